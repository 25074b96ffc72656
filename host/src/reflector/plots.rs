//! Pictures and tables of a reflector's pattern and current.

use super::{Figures, Radiation, Reflector};
use crate::Result;
use crate::output::write_csv;
use crate::plot::{Chart, Colours, Figure, HeatMap};
use crate::waves::{plot_degrees, steps};
use beamwright_core::waves::ComplexVec3;
use beamwright_core::{Angle, Vec3};
use rayon::prelude::*;
use std::f64::consts::PI;
use std::path::Path;

/// The current on a square grid over the aperture.
pub(crate) struct CurrentMap {
    columns: usize,
    /// Each point of the parent surface, with its current if it is on the dish.
    samples: Vec<(Vec3, Option<ComplexVec3>)>,
}

impl Reflector {
    pub(crate) fn current_map(&self, (rows, columns): (usize, usize)) -> CurrentMap {
        let across =
            |at: usize, of: usize| (2.0 * at as f64 / (of - 1) as f64 - 1.0) * self.dish.radius();
        let sample = |index: usize| {
            let x = self.dish.offset() + across(index % columns, columns);
            let y = across(index / columns, rows);
            (self.dish.point(x, y), self.current(x, y))
        };
        CurrentMap { columns, samples: (0..rows * columns).into_par_iter().map(sample).collect() }
    }
}

impl CurrentMap {
    /// Writes the points on the dish and their current in A/m.
    pub(crate) fn write_csv(&self, path: &Path) -> Result<()> {
        let names =
            ["x_m", "y_m", "z_m", "js_x_re", "js_x_im", "js_y_re", "js_y_im", "js_z_re", "js_z_im"];
        let rows = self.samples.iter().filter_map(|&(at, current)| {
            let ComplexVec3 { x, y, z } = current?;
            Some([at.x, at.y, at.z, x.re, x.im, y.re, y.im, z.re, z.im])
        });
        write_csv(path, &names, rows)
    }

    /// The whole current and its three components.
    pub(crate) fn figure(&self) -> Figure {
        let part =
            |(title, axis): (&str, usize)| self.panel(title, 60.0, |j| j.components()[axis].norm());
        let parts = [("Along x", 0), ("Along y", 1), ("Along z", 2)].map(part);
        parts.into_iter().fold(Figure::default().with(self.total()), Figure::with)
    }

    fn total(&self) -> HeatMap {
        self.panel("Surface current", 25.0, ComplexVec3::norm)
    }

    fn panel(&self, title: &str, range: f64, size: impl Fn(ComplexVec3) -> f64) -> HeatMap {
        let db = |size: f64| 20.0 * size.max(1e-100).log10();
        let top =
            db(self.samples.iter().filter_map(|s| s.1).map(ComplexVec3::norm).fold(0.0, f64::max));
        let levels = self.samples.iter().map(|sample| sample.1.map_or(f64::NAN, |j| db(size(j))));
        let (first, last) = (self.samples[0].0, self.samples[self.samples.len() - 1].0);
        let (x, y) = (("x (m)", (first.x, last.x)), ("y (m)", (first.y, last.y)));
        let colours = Colours::between("dB A/m, for 1 W", top - range, top);
        HeatMap::new(title, x, y, self.columns, levels.collect(), colours)
    }
}

impl Radiation<'_> {
    /// Cuts through the main beam and through all of the prepared cone, the current, and the power
    /// in each degree if there is a series.
    pub(crate) fn figure(&self, figures: &Figures) -> Result<Figure> {
        let (beam, cone) = (self.antenna.beam_cone(), self.cone.radians());
        let wide = if cone < PI { "Wide angles" } else { "Whole sphere, with the feed" };
        let narrow = self.narrowed()?;
        let figure = Figure::default()
            .with(narrow.as_ref().unwrap_or(self).cuts(
                "Main beam",
                beam,
                &[0.0, 45.0, 90.0],
                60.0,
                figures,
            )?)
            .with(self.cuts(wide, cone, &[0.0, 90.0], 80.0, figures)?)
            .with(self.antenna.current_map((161, 161)).total());
        Ok(match self.waves() {
            Some(waves) => figure.with(plot_degrees(waves, waves.degree())),
            None => figure,
        })
    }

    /// Cuts from −`limit` to `limit` radians in these `planes` of φ, over `range` decibels.
    fn cuts(
        &self,
        title: &str,
        limit: f64,
        planes: &[f64],
        range: f64,
        figures: &Figures,
    ) -> Result<Chart> {
        let count = (8.0 * self.antenna.wavelengths_across() * limit).clamp(400.0, 3000.0);
        let thetas = steps(limit, count as usize);
        let phis: Vec<_> =
            planes.iter().flat_map(|&phi| [phi + 180.0, phi]).map(Angle::from_degrees).collect();
        let field = self.far_field(&thetas, &phis)?;
        let floor = 10.0 * ((10.0 * figures.gain.log10() - range) / 10.0).floor();
        let mut chart = Chart::new(title, "θ (°)", "Gain (dBi)").floor(floor);
        for (part, name) in ["Co", "Cross"].into_iter().enumerate() {
            for (plane, phi) in planes.iter().enumerate() {
                let point = |row: usize, side: usize| {
                    let column = 2 * plane + side;
                    let gains = figures
                        .polarisation
                        .gains_dbi(field[row * phis.len() + column], phis[column]);
                    ([-1.0, 1.0][side] * thetas[row].degrees(), gains[part].max(floor - 100.0))
                };
                let rows = 0..thetas.len();
                let back = rows.clone().rev().map(|row| point(row, 0));
                let curve: Vec<_> = back.chain(rows.map(|row| point(row, 1))).collect();
                let label = format!("{name}, φ = {phi}°");
                chart = match part {
                    _ if curve.iter().all(|point| point.1 < floor) => chart,
                    0 => chart.line(&label, curve),
                    _ => chart.dashed(&label, curve),
                };
            }
        }
        Ok(chart)
    }
}
