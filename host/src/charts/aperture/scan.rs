//! An aperture's field on a surface.

use super::RELATIVE_FIELD;
use super::overview::{boundary, with_zones};
use crate::aperture::{ApertureScan, FlatAperture, level_db};
use crate::charts::Figure;
use crate::charts::waves::{map, surface_axes};
use crate::field::Grid;
use crate::plot::{Chart, Colours, HeatMap};
use crate::waves::{Linspace, Surface};
use beamwright_core::Complex64;

/// How far below their peak the maps go.
const RANGE_DB: f64 = 50.0;

/// The field that `aperture` has on a surface.
pub fn scan(aperture: &FlatAperture, scan: &ApertureScan) -> Figure {
    match scan.surface {
        Surface::Axis { z } => {
            let [size, level] = along_line(scan, "Field on the axis", z);
            Figure::of(with_zones(size, aperture)).with(level)
        }
        Surface::Plane { x, y, z } if y.count == 1 => {
            let [size, level] = along_line(scan, &format!("Field at z = {z:.4} m"), x);
            Figure::of(size).with(level)
        }
        Surface::Plane { z, .. } => {
            let phases = scan.field.iter().map(|field| field.arg().to_degrees()).collect();
            let phase = map("Phase", &scan.surface, phases, Colours::phase("Phase (°)"));
            let edge =
                aperture.source().map(|source| boundary(aperture, &source)).unwrap_or_default();
            let level = levels(scan, &format!("Field at z = {z:.4} m"));
            Figure::of(level.outline(edge.clone())).with(phase.outline(edge))
        }
        Surface::Section { .. } => Figure::of(levels(scan, "Field in the xz plane")),
        Surface::Sphere { radius, grid } => {
            Figure::of(meridian(scan, radius, &grid)).with(levels(scan, "Right-hand component"))
        }
    }
}

fn strongest_db(scan: &ApertureScan) -> f64 {
    level_db(scan.field[scan.strongest()])
}

fn along_line(scan: &ApertureScan, title: &str, places: Linspace) -> [Chart; 2] {
    let label = surface_axes(&scan.surface)[0].0;
    let points =
        |part: fn(Complex64) -> f64| places.values().zip(scan.field.iter().copied().map(part));
    [
        Chart::new(title, label, RELATIVE_FIELD).line("", points(Complex64::norm)),
        Chart::new("The same in decibels", label, "Level (dB)")
            .floor(strongest_db(scan) - RANGE_DB)
            .line("", points(level_db)),
    ]
}

fn levels(scan: &ApertureScan, title: &str) -> HeatMap {
    let (levels, top) = (scan.field.iter().copied().map(level_db).collect(), strongest_db(scan));
    map(title, &scan.surface, levels, Colours::between("Level (dB)", top - RANGE_DB, top))
}

/// Each component along the meridian that holds the strongest sample.
fn meridian(scan: &ApertureScan, radius: f64, grid: &Grid) -> Chart {
    let column = scan.strongest() % grid.columns();
    let points = scan.components[column..].iter().step_by(grid.columns());
    let cut = || grid.thetas().into_iter().map(|theta| theta.degrees()).zip(points.clone());
    let title = format!("Sphere of radius {radius:.4} m, φ = {:.0}°", grid.phi(column).degrees());
    Chart::new(&title, "θ (°)", "Level (dB)")
        .line("Right hand", cut().map(|(theta, p)| (theta, level_db(p.right))))
        .line("Left hand", cut().map(|(theta, p)| (theta, level_db(p.left.into()))))
        .line("Radial", cut().map(|(theta, p)| (theta, level_db(p.radial.into()))))
        .dashed("Outward power", cut().map(|(theta, p)| (theta, 10.0 * p.flux.log10())))
        .floor(strongest_db(scan) - 80.0)
}
