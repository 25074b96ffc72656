//! Pictures of a pattern file.

use crate::Result;
use crate::field::FarField;
use crate::field::far::{Components, Coverage, intensity};
use crate::formats::{Planes, StoredPattern};
use crate::plot::{Chart, Colours, Figure, HeatMap, Polar};
use std::f64::consts::PI;

/// How far below the peak the scales reach, in dB.
const RANGE: f64 = 50.0;
const MAP_RINGS: usize = 361;
const MAP_COLUMNS: usize = 361;
const MAX_CUTS: usize = 4;

/// Levels in dBi where a power is known, and otherwise in dB below the peak.
struct Scale {
    label: &'static str,
    reference: f64,
    top: f64,
}

impl Scale {
    fn of(field: &FarField) -> Self {
        let peak = field.peak().1;
        let (label, reference) = match (field.radiated_power(), field.accepted_power()) {
            (Some(watts), _) => ("Directivity (dBi)", watts / (4.0 * PI)),
            (_, Some(watts)) => ("Gain (dBi)", watts / (4.0 * PI)),
            _ => ("Level (dB)", peak),
        };
        Self { label, reference, top: 10.0 * (peak / reference).log10() }
    }

    fn db(&self, intensity: f64) -> f64 {
        (10.0 * (intensity / self.reference).log10()).max(self.top - 4.0 * RANGE)
    }

    fn chart(&self, title: &str, x_label: &str) -> Chart {
        Chart::new(title, x_label, self.label).floor(10.0 * ((self.top - RANGE) / 10.0).floor())
    }
}

/// A pattern of a file: its two planes if that is all it has, and else as [`far_field`] draws it.
pub fn pattern(pattern: &StoredPattern) -> Result<Figure> {
    Ok(match pattern {
        StoredPattern::Planes(two) => planes(two),
        _ => far_field(&*pattern.field()?),
    })
}

/// The principal cuts in the pair of components that suits the field, and a map of its level.
pub fn far_field(field: &FarField) -> Figure {
    let scale = Scale::of(field);
    let peak = field.find_peak();
    let cuts: Vec<_> = match field.coverage() {
        Coverage::Cuts if field.theta.len() < field.phi.len() => {
            evenly(&field.theta).map(ShownCut::Conical).collect()
        }
        Coverage::Cuts => evenly(&field.phi).map(ShownCut::Polar).collect(),
        _ if peak.theta < 20.0 || peak.theta > 160.0 => {
            vec![ShownCut::Polar(peak.phi % 180.0), ShownCut::Polar((peak.phi + 90.0) % 180.0)]
        }
        _ => vec![ShownCut::Polar(peak.phi), ShownCut::Conical(peak.theta)],
    };
    // Levels without phase are all in the first of Ludwig's components.
    let components =
        if field.has_phase() { purest(field, peak.theta, peak.phi) } else { Components::Linear };
    let charts = cuts.into_iter().map(|cut| cut.chart(field, components, &scale));
    let figure = charts.fold(Figure::default(), Figure::with);
    match field.coverage() {
        Coverage::Cuts => figure,
        _ => figure.with(map(field, &scale)),
    }
}

fn evenly(angles: &[f64]) -> impl Iterator<Item = f64> {
    angles.iter().copied().step_by(angles.len().div_ceil(MAX_CUTS))
}

/// The pair in which one component holds most of the field in this direction.
fn purest(field: &FarField, theta: f64, phi: f64) -> Components {
    let value = field.get(theta, phi).unwrap_or_default();
    let leak = |pair: &Components| {
        let [a, b] = pair.of(value, phi);
        (100.0 * a.norm_sqr().min(b.norm_sqr()) / intensity(value)) as u32
    };
    let linear = [Components::Linear, Components::ThetaPhi];
    let [first, second] = if theta.abs() < 60.0 { linear } else { [linear[1], linear[0]] };
    [first, second, Components::Circular].into_iter().min_by_key(leak).unwrap_or(first)
}

enum ShownCut {
    /// At this φ.
    Polar(f64),
    /// At this θ.
    Conical(f64),
}

impl ShownCut {
    fn chart(&self, field: &FarField, components: Components, scale: &Scale) -> Chart {
        let (fixed, swept, angle, axis) = match *self {
            Self::Polar(phi) => ("φ", "θ (°)", phi, &field.theta),
            Self::Conical(theta) => ("θ", "φ (°)", theta, &field.phi),
        };
        let (start, end) = match self {
            Self::Polar(_) if field.is_closed => (-axis.end(), axis.end()),
            Self::Conical(_) if field.is_closed => (0.0, 360.0),
            _ => (axis[0], axis.end()),
        };
        let steps = (8 * axis.len()).clamp(720, 7200);
        let curve = |part: usize| {
            (0..=steps).map(move |step| {
                let x = start + (end - start) * step as f64 / steps as f64;
                let (theta, phi) = if let Self::Polar(_) = self { (x, angle) } else { (angle, x) };
                let value = field.get(theta, phi).map(|value| components.of(value, phi)[part]);
                (x, value.map_or(f64::NAN, |value| scale.db(value.norm_sqr())))
            })
        };
        let names = match components {
            Components::ThetaPhi => ["Eθ", "Eφ"],
            Components::Circular => ["Right hand", "Left hand"],
            Components::Linear => ["Ludwig 3, x", "Ludwig 3, y"],
        };
        let chart = scale.chart(&format!("Cut at {fixed} = {angle:.1}°"), swept);
        if !field.has_phase() {
            return chart.line("", curve(0));
        }
        // A component that stays below the chart gets no place in its legend.
        let is_seen = |&part: &usize| curve(part).any(|point| point.1 > scale.top - RANGE - 10.0);
        (0..2).filter(is_seen).fold(chart, |chart, part| chart.line(names[part], curve(part)))
    }
}

fn map(field: &FarField, scale: &Scale) -> HeatMap {
    let end = field.theta.end();
    let levels = (0..MAP_RINGS * MAP_COLUMNS).map(|index| {
        let theta = end * (index / MAP_COLUMNS) as f64 / (MAP_RINGS - 1) as f64;
        let phi = 360.0 * (index % MAP_COLUMNS) as f64 / (MAP_COLUMNS - 1) as f64;
        field.get(theta, phi).map_or(f64::NAN, |value| scale.db(intensity(value)))
    });
    let colours = Colours::between(scale.label, scale.top - 0.8 * RANGE, scale.top);
    let (x, y) = (("φ (°)", (0.0, 360.0)), ("θ (°)", (0.0, end)));
    HeatMap::new("Total field", x, y, MAP_COLUMNS, levels.collect(), colours)
}

/// The two cuts of an MSI file.
fn planes(planes: &Planes) -> Figure {
    let cuts = [
        ("Horizontal, from above (dB)", &planes.horizontal),
        ("Vertical, downwards from the horizon (dB)", &planes.vertical),
    ];
    let polars = cuts.map(|(title, plane)| {
        let round = plane.0.iter().chain(&plane.0[..1]);
        Polar::new(title, -40.0).line("", round.map(|&(angle, loss)| (angle, -loss)))
    });
    polars.into_iter().fold(Figure::default(), Figure::with)
}
