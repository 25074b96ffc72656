//! Charts of reflectors.

use super::Figure;
use super::waves::{degrees, near_field_with};
use crate::Result;
use crate::plot::{Chart, Colours, HeatMap, ellipse};
use crate::quantity::decibels;
use crate::reflector::{CurrentMap, Radiation, RadiationMethod, Reflector, ReflectorBeam};
use crate::waves::{Linspace, NearField, Surface, angles_to};
use beamwright_core::Angle;
use beamwright_core::waves::{ComplexVec3, Paraboloid};
use std::f64::consts::PI;

/// Cuts through the main beam and out to wide angles, the current, and the power in each degree
/// if the method found a series.
pub fn pattern(radiation: &Radiation, beam: &ReflectorBeam) -> Result<Figure> {
    let antenna = radiation.antenna;
    let narrow = radiation.narrowed()?;
    let main =
        ShownCuts { title: "Main beam", limit: antenna.beam_cone(), planes: &[0.0, 45.0, 90.0] };
    let figure = Figure::of(main.draw(narrow.as_ref().unwrap_or(radiation), beam, 60.0)?);
    let cone = if radiation.waves().is_some() { radiation.cone } else { antenna.quick_cone() };
    let prepare = || antenna.radiation(RadiationMethod::PhysicalOptics, cone);
    let prepared = (radiation.cone != cone).then(prepare).transpose()?;
    let (wide, limit) = (prepared.as_ref().unwrap_or(radiation), cone.radians().min(PI));
    let title =
        if limit < PI { "Wide angles, with the feed" } else { "Whole sphere, with the feed" };
    let figure = figure
        .with(ShownCuts { title, limit, planes: &[0.0, 90.0] }.draw(wide, beam, 80.0)?)
        .with(total_current(&antenna.current_map(161)?));
    Ok(radiation
        .waves()
        .map(|waves| degrees(waves, waves.degree()))
        .into_iter()
        .fold(figure, Figure::with))
}

/// Cuts from −`limit` to `limit` radians in some `planes` of φ.
struct ShownCuts<'a> {
    title: &'a str,
    limit: f64,
    planes: &'a [f64],
}

impl ShownCuts<'_> {
    fn draw(&self, radiation: &Radiation, beam: &ReflectorBeam, range_db: f64) -> Result<Chart> {
        let count = radiation.antenna.cut_samples(Angle::from_radians(self.limit));
        let thetas = angles_to(self.limit, count);
        let phis = self.planes.iter().flat_map(|&phi| [phi + 180.0, phi]);
        let phis: Vec<_> = phis.map(Angle::from_degrees).collect();
        let field = radiation.far_field(&thetas, &phis)?;
        let floor = 10.0 * ((decibels(beam.gain) - range_db) / 10.0).floor();
        let curve = |plane: usize, part: usize| -> Vec<_> {
            let point = |row: usize, side: usize| {
                let column = 2 * plane + side;
                let gains =
                    beam.polarisation.gains_dbi(field[row * phis.len() + column], phis[column]);
                ([-1.0, 1.0][side] * thetas[row].degrees(), gains[part].max(floor - 100.0))
            };
            let rows = 0..thetas.len();
            rows.clone()
                .rev()
                .map(|row| point(row, 0))
                .chain(rows.map(|row| point(row, 1)))
                .collect()
        };
        let mut chart = Chart::new(self.title, "θ (°)", "Gain (dBi)").floor(floor);
        for (plane, phi) in self.planes.iter().enumerate() {
            let (label, cross) = (format!("Co-polar, φ = {phi}°"), curve(plane, 1));
            chart = chart.line(&label, curve(plane, 0));
            if cross.iter().any(|point| point.1 > floor) {
                chart = chart.dashed_like(&label, &format!("Cross-polar, φ = {phi}°"), cross);
            }
        }
        Ok(chart)
    }
}

/// The whole surface current, and its three components.
pub fn currents(map: &CurrentMap) -> Figure {
    let part =
        |(title, axis): (&str, usize)| current(map, title, 60.0, |j| j.components()[axis].norm());
    let parts = [("Current along x", 0), ("Current along y", 1), ("Current along z", 2)].map(part);
    parts.into_iter().fold(Figure::of(total_current(map)), Figure::with)
}

fn total_current(map: &CurrentMap) -> HeatMap {
    current(map, "Surface current", 25.0, ComplexVec3::norm)
}

fn current(
    map: &CurrentMap,
    title: &str,
    range_db: f64,
    size: impl Fn(ComplexVec3) -> f64,
) -> HeatMap {
    let db = |size: f64| 20.0 * size.max(1e-100).log10();
    let currents = map.samples.iter().map(|sample| sample.1);
    let top = db(currents.clone().flatten().map(ComplexVec3::norm).fold(0.0, f64::max));
    let levels = currents.map(|current| current.map_or(f64::NAN, |j| db(size(j))));
    let (middle, radius) = (map.dish.offset(), map.dish.radius());
    let (x, y) = (("x (m)", (middle - radius, middle + radius)), ("y (m)", (-radius, radius)));
    let colours = Colours::between("Current for 1 W (dB A/m)", top - range_db, top);
    HeatMap::new(title, x, y, map.side, levels.collect(), colours).within(rim(&map.dish))
}

/// The rim, seen along the axis.
fn rim(dish: &Paraboloid) -> Vec<(f64, f64)> {
    ellipse((dish.offset(), 0.0), (dish.radius(), dish.radius()))
}

/// The near field of dish and feed. A plane shows the rim, and a section the dish and its focus.
pub fn near_field(antenna: &Reflector, near: &NearField) -> Figure {
    let dish = antenna.dish();
    let across = Linspace::centred(dish.offset(), 2.0 * dish.radius(), 101).values();
    let profile = across.map(|x| (x, dish.point(x, 0.0).z));
    near_field_with(near, &|map| match near.surface {
        Surface::Plane { .. } => map.outline(rim(dish)),
        Surface::Section { .. } => {
            map.outline(profile.clone()).dots([(0.0, dish.focus().z)]).to_scale()
        }
        _ => map,
    })
}
