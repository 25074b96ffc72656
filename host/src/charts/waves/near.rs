//! E and H on a surface.

use crate::charts::Figure;
use crate::plot::{Chart, Colours, HeatMap};
use crate::waves::{NearField, Surface, hand_strengths};
use beamwright_core::waves::{Field, axial_ratio};

/// How far below the strongest point the colours reach, in dB.
const RANGE_DB: f64 = 50.0;
const STRENGTH: &str = "Peak field (dB V/m)";
const DENSITY: &str = "Power density (dB W/m²)";

/// The strength of E, the power flow, the phase of the strongest component, and the axial ratio.
/// Where the two hands differ, each has a map of its own too.
pub fn near_field(near: &NearField) -> Figure {
    near_field_with(near, &|map| map)
}

/// The same, with the antenna drawn over each map by `mark`.
pub(in crate::charts) fn near_field_with(
    near: &NearField,
    mark: &dyn Fn(HeatMap) -> HeatMap,
) -> Figure {
    let values = |value: &dyn Fn(&Field) -> f64| -> Vec<f64> {
        near.fields.iter().map(|field| field.as_ref().map_or(f64::NAN, value)).collect()
    };
    let db = |power: f64| 10.0 * power.max(1e-300).log10();
    let strength = values(&|field| db(field.e().norm_sqr()));
    let flow = values(&|field| db(field.power_flow().norm()));
    if let Surface::Axis { z } = near.surface {
        let along = |title, label, levels| {
            Chart::new(title, "z (m)", label).line("", z.values().zip(levels))
        };
        return Figure::of(along("Electric field on the axis", STRENGTH, strength)).with(along(
            "Power flow on the axis",
            DENSITY,
            flow,
        ));
    }
    let power = |part: usize| -> f64 {
        near.fields.iter().flatten().map(|field| field.e().components()[part].norm_sqr()).sum()
    };
    let part = (0..3).max_by(|&a, &b| power(a).total_cmp(&power(b))).unwrap_or(0);
    let phase = values(&|field| field.e().components()[part].arg().to_degrees());
    let ratio = values(&|f| axial_ratio(f.e()).map_or(f64::NAN, |r| 20.0 * r.min(1e3).log10()));
    let panel = |title: &str, values, colours| mark(map(title, &near.surface, values, colours));
    let hands = [0, 1].map(|hand| values(&|field| db(hand_strengths(field)[hand].powi(2))));
    let hand_maps = hands.iter().zip(["Right-hand part of E", "Left-hand part of E"]);
    let hand_maps: Vec<_> = hand_maps
        .filter(|_| hands_differ(near))
        .map(|(levels, title)| panel(title, levels.clone(), fitted(STRENGTH, &strength)))
        .collect();
    let (strengths, flows) = (fitted(STRENGTH, &strength), fitted(DENSITY, &flow));
    let phase_title = format!("Phase of E{}", ["x", "y", "z"][part]);
    let figure = Figure::of(panel("Electric field", strength, strengths))
        .with(panel("Power flow", flow, flows))
        .with(panel(&phase_title, phase, Colours::phase("Phase (°)")))
        .with(panel("Axial ratio", ratio, Colours::between("Axial ratio (dB)", 0.0, 40.0)));
    hand_maps.into_iter().fold(figure, Figure::with)
}

/// Whether both hands are present, and are not alike as in a linearly polarised field.
fn hands_differ(near: &NearField) -> bool {
    let strengths = near.fields.iter().flatten().map(hand_strengths);
    let add = |sums: [f64; 3], [a, b]: [f64; 2]| {
        [sums[0] + a * a, sums[1] + b * b, sums[2] + (a * a - b * b).abs()]
    };
    let [right, left, difference] = strengths.fold([0.0; 3], add);
    right.min(left) > 0.0 && difference > 0.2 * (right + left)
}

fn fitted(label: &str, levels: &[f64]) -> Colours {
    let top = levels.iter().copied().fold(f64::MIN, f64::max);
    let bottom = levels.iter().copied().fold(top - 1.0, f64::min).max(top - RANGE_DB);
    Colours::between(label, bottom, top)
}

/// The label and the ends of a surface's columns, and of its rows.
pub(in crate::charts) fn surface_axes(surface: &Surface) -> [(&'static str, (f64, f64)); 2] {
    match *surface {
        Surface::Axis { z } => [("z (m)", (z.from, z.to)), ("", (0.0, 0.0))],
        Surface::Plane { x, y, .. } => [("x (m)", (x.from, x.to)), ("y (m)", (y.from, y.to))],
        Surface::Section { x, z } => [("x (m)", (x.from, x.to)), ("z (m)", (z.from, z.to))],
        Surface::Sphere { grid, .. } => {
            [("φ (°)", (0.0, 360.0)), ("θ (°)", (0.0, grid.theta_max().degrees()))]
        }
    }
}

/// One value for each point of a surface, as colours.
pub(in crate::charts) fn map(
    title: &str,
    surface: &Surface,
    values: Vec<f64>,
    colours: Colours,
) -> HeatMap {
    let [x, y] = surface_axes(surface);
    HeatMap::new(title, x, y, surface.shape().1, values, colours)
}
