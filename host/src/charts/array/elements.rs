//! The elements in their places, coloured by weight or by chip.

use crate::array::{Array, Beam, Span, SteeredBeam};
use crate::plot::{Cloud, Colours, Dot, Figure, Scatter};
use beamwright_core::array::{Axis, Bounds};
use beamwright_core::{Complex64, Vec3};

/// The most dots in one panel.
const MAX_DOTS: usize = 20_000;

/// The elements, coloured by phase and by amplitude, and their wiring if the array names its
/// chips. An element that is off is hollow, and an array that is not flat is drawn in three
/// dimensions.
pub fn layout(steered: &SteeredBeam) -> Figure {
    let (array, beam) = (steered.array(), steered.beam());
    weights(array, beam, steered.settings()).beside(wiring(array, beam).unwrap_or_default())
}

pub(super) fn weights(array: &Array, beam: &Beam, weights: &[Complex64]) -> Figure {
    let draw = |title, colours, value: fn(Complex64) -> f64| {
        let value = |n: usize| if weights[n].norm() < 1e-12 { f64::NAN } else { value(weights[n]) };
        panel(array, beam, title, colours, |n| (value(n), n.to_string()))
    };
    draw("Phase of each element", Colours::phase("Phase (°)"), |weight| weight.arg().to_degrees())
        .beside(draw(
            "Amplitude of each element",
            Colours::between("Amplitude", 0.0, 1.0),
            Complex64::norm,
        ))
}

pub(super) fn wiring(array: &Array, beam: &Beam) -> Option<Figure> {
    let hardware = array.hardware();
    hardware.channel(0)?;
    let place = |n| match hardware.channel(n) {
        Some(place) => (place.chip as f64, format!("{}:{}", place.chip, place.channel)),
        None => (f64::NAN, String::new()),
    };
    Some(panel(array, beam, "Chip and channel of each element", Colours::counting("Chip"), place))
}

/// One panel, in which element `n` has the value and the label that `describe` gives.
fn panel(
    array: &Array,
    beam: &Beam,
    title: &str,
    colours: Colours,
    describe: impl Fn(usize) -> (f64, String),
) -> Figure {
    let positions = array.positions();
    let size = Bounds::of(positions.iter().copied()).size();
    let (scale, unit) = if size.norm() < 2.0 { (1e3, "mm") } else { (1.0, "m") };
    let stride = positions.len().div_ceil(MAX_DOTS);
    let title = if stride > 1 { format!("{title}, one in {stride}") } else { title.into() };
    let shown = || (0..positions.len()).step_by(stride);
    let Some([across, up]) = plane(array, beam, size) else {
        let dot = |n| Dot {
            position: positions[n] * scale,
            normal: array.orientation(n).z(),
            value: describe(n).0,
        };
        return Figure::of(Cloud { title, unit, dots: shown().map(dot).collect(), colours });
    };
    let dot = |n: usize| {
        (positions[n].dot(across.1) * scale, positions[n].dot(up.1) * scale, describe(n).0)
    };
    let [x, y] = [across, up].map(|(name, _)| format!("{name} ({unit})"));
    let scatter = Scatter::new(&title, &x, &y, shown().map(dot), colours);
    Figure::of(scatter.labels(shown().map(|n| describe(n).1)))
}

/// The names and the directions of two axes whose plane holds the array, if it is flat.
fn plane(array: &Array, beam: &Beam, size: Vec3) -> Option<[(&'static str, Vec3); 2]> {
    let [x, y, z] = [
        ("x", Vec3::new(1.0, 0.0, 0.0)),
        ("y", Vec3::new(0.0, 1.0, 0.0)),
        ("z", Vec3::new(0.0, 0.0, 1.0)),
    ];
    let is_thin = |axis: Axis| axis.of(size) <= 1e-9 * size.norm();
    let global = [(Axis::Z, [x, y]), (Axis::Y, [x, z]), (Axis::X, [y, z])];
    let own = || {
        let frame = array.frame(beam);
        [("Along the array's own x", frame.x()), ("Along the array's own y", frame.y())]
    };
    let found = global.into_iter().find(|pair| is_thin(pair.0)).map(|pair| pair.1);
    found.or_else(|| (array.span() != Span::Volume).then(own))
}
