//! The panels that show an array's weights, and its pattern over u and v.

use super::{BUILT, EXACT, level};
use crate::plot::{Chart, Colours, Figure, HeatMap, Scatter, ellipse};
use crate::quantity::decibels;
use crate::synthesis::Layout;
use beamwright_core::{Complex64, Vec3};

/// Adds the amplitudes and the phases of the `exact` weights, and on a line of the `built` ones.
pub(super) fn with_weights(
    figure: Figure,
    layout: &Layout,
    exact: &[Complex64],
    built: &[Complex64],
) -> Figure {
    // A factor common to all weights changes nothing, so both sets are shown on one scale.
    let largest =
        exact.iter().copied().max_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap_or_default();
    let exact: Vec<Complex64> = exact.iter().map(|weight| weight / largest).collect();
    let overlap: Complex64 =
        built.iter().zip(&exact).map(|(built, exact)| built.conj() * exact).sum();
    let scale = overlap / built.iter().map(Complex64::norm_sqr).sum::<f64>();
    let built: Vec<Complex64> = built.iter().map(|weight| weight * scale).collect();
    let places = layout.places();
    let phase = |weight: &Complex64| {
        if weight.norm() > 1e-9 { weight.arg().to_degrees() } else { f64::NAN }
    };
    if layout.is_line {
        let chart = |title: &str, label: &str, part: &dyn Fn(&Complex64) -> f64| {
            let points = |weights: &[Complex64]| -> Vec<_> {
                places.iter().zip(weights).map(|(p, w)| (p.x, part(w))).collect()
            };
            Chart::new(title, "Place along the line (λ)", label)
                .markers(EXACT, points(&exact))
                .markers(BUILT, points(&built))
        };
        let amplitudes =
            chart("Amplitudes", "Amplitude", &|weight| weight.norm()).y_range(0.0, 1.1);
        return figure
            .with(amplitudes)
            .with(chart("Phases", "Phase (°)", &phase).y_range(-185.0, 185.0));
    }
    let map = |title: &str, colours, part: &dyn Fn(&Complex64) -> f64| {
        let dots = places.iter().zip(&exact).map(|(p, w)| (p.x, p.y, part(w)));
        Scatter::new(title, "Along the plane (λ)", "Across it (λ)", dots, colours)
    };
    figure
        .with(map("Amplitudes", Colours::between("dB", -40.0, 0.0), &|&weight| level(weight)))
        .with(map("Phases", Colours::phase("Phase (°)"), &phase))
}

pub(super) fn footprint(layout: &Layout, built: &[Complex64]) -> HeatMap {
    const HALF: i32 = 150;
    let axis = || (-HALF..=HALF).map(|step| f64::from(step) / f64::from(HALF));
    let places: Vec<(f64, f64)> = axis().flat_map(|v| axis().map(move |u| (u, v))).collect();
    let lifted = |&(u, v): &(f64, f64)| {
        Vec3::new(u, v, (1.0 - u * u - v * v).max(0.0).sqrt()) * u.hypot(v).max(1.0).recip()
    };
    let powers = layout.powers(built, &places.iter().map(lifted).collect::<Vec<_>>());
    let peak = powers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let levels = powers
        .iter()
        .zip(&places)
        .map(|(power, (u, v))| if u.hypot(*v) < 1.0 { decibels(power / peak) } else { f64::NAN });
    HeatMap::new(
        "Pattern after quantisation",
        ("u, along the plane", (-1.0, 1.0)),
        ("v, across it", (-1.0, 1.0)),
        axis().count(),
        levels.collect::<Vec<_>>(),
        Colours::between("dB", -50.0, 0.0),
    )
    .within(ellipse((0.0, 0.0), (1.0, 1.0)))
}
