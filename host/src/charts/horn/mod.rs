//! Charts of horns.

use super::Figure;
use crate::aperture::level_db;
use crate::horn::{Exposure, HornPattern, HornSweep, HornSweepPoint, RectangularHorn};
use crate::horn::{PLANES, cut_angles};
use crate::plot::{Chart, Polar};
use crate::quantity::decibels;
use crate::waves::Linspace;
use beamwright_core::horn::PARAXIAL_DEGREES;
use beamwright_core::{Angle, Direction, Vec3};

const DENSITY: &str = "Power density (W/m²)";

/// The pattern in both principal planes, on straight and on polar axes.
pub fn pattern(horn: &dyn HornPattern) -> Figure {
    let cut = |plane| {
        let level = move |theta| level_db(horn.cut(plane, Angle::from_degrees(theta)));
        cut_angles(horn.extent()).map(move |theta| (theta, level(theta)))
    };
    let ends = PLANES.map(|(plane, _)| {
        let beam = horn.beam(plane);
        6.0 * beam.width.map_or(90.0, Angle::degrees) + 2.0 * beam.peak.degrees().abs()
    });
    let limit = ends[0].max(ends[1]).min(90.0);
    let title = format!("Horn pattern, {:.2} dBi on the axis", decibels(horn.directivity()));
    let mut chart = Chart::new(&title, "θ (°)", "Level (dB)").floor(-50.0);
    let mut polar = Polar::new("Principal planes", -50.0);
    for (plane, name) in PLANES {
        let label = format!("{name} plane");
        chart = chart.line(&label, cut(plane).filter(|point| point.0.abs() <= limit));
        polar = polar.line(&label, cut(plane));
    }
    let diagonal =
        |theta| Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(45.0));
    let cross = cut_angles(horn.extent()).filter(|theta| theta.abs() <= limit);
    let cross: Vec<_> = cross
        .filter_map(|theta| Some((theta, level_db(horn.cross_polar(diagonal(theta))?))))
        .collect();
    if !cross.is_empty() {
        chart = chart.dashed("Cross-polar, φ = 45°", cross);
    }
    Figure::of(chart).with(polar)
}

/// The directivity and the widths over a band.
pub fn sweep(sweep: &HornSweep) -> Figure {
    let curve = |value: fn(&HornSweepPoint) -> Option<f64>| {
        sweep.sweep.iter().map(move |at| (at.frequency_hz / 1e9, value(at).unwrap_or(f64::NAN)))
    };
    let chart = |title, label| Chart::new(title, "Frequency (GHz)", label);
    let directivity = chart("Directivity over the band", "Directivity (dBi)")
        .line("On the axis", curve(|point| Some(point.directivity_dbi)));
    let widths = chart("Half-power widths", "Width (°)")
        .line("H plane", curve(|point| point.hpbw_h_deg))
        .line("E plane", curve(|point| point.hpbw_e_deg));
    Figure::of(directivity).with(widths)
}

/// The power density against distance, and across the beam at the point or at the safe distance.
pub fn exposure(horn: &RectangularHorn, exposure: &Exposure) -> Figure {
    let watts = exposure.power_w;
    let density = |x, y, z| watts * horn.model.density(Vec3::new(x, y, z)).unwrap_or(f64::NAN);
    let (valid_from, safe) = (exposure.flux_valid_from_m, exposure.safe_distance_m);
    let z = exposure.point.map(|point| point.z).or(safe).unwrap_or(0.0).max(valid_from);
    let to = (3.0 * z.max(safe.unwrap_or(0.0))).max(30.0 * valid_from);
    let distances =
        |count| Linspace { from: valid_from.ln(), to: to.ln(), count }.values().map(f64::exp);
    let along = Chart::new("Power density against distance", "Distance (m)", DENSITY)
        .line("On the axis", distances(600).map(|z| (z, density(0.0, 0.0, z))))
        .dashed(
            "In the strongest direction",
            distances(150).map(|r| (r, watts * horn.model.peak_density(r).1)),
        );
    let along = safe.into_iter().fold(along, |chart, at| chart.vertical("Safe distance", at));

    let angle =
        PARAXIAL_DEGREES.max(1.5 * exposure.safe_distance_theta_deg.unwrap_or(0.0)).min(60.0);
    let offsets = Linspace::centred(0.0, 2.0 * z * angle.to_radians().tan(), 601).values();
    let across = Chart::new(&format!("Across the beam at z = {z:.3} m"), "Offset (m)", DENSITY)
        .line("H plane", offsets.clone().map(|x| (x, density(x, 0.0, z))))
        .line("E plane", offsets.map(|y| (y, density(0.0, y, z))));
    let limit = exposure.limit_w_m2;
    let with_limit =
        |chart| limit.into_iter().fold(chart, |c: Chart, at| c.horizontal("Limit", at));
    Figure::of(with_limit(along.log_x().log_y())).with(with_limit(across))
}
