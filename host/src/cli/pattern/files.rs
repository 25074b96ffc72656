//! What `pattern` writes.

use super::{Args, Study};
use crate::Result;
use crate::array::pattern::{Page, Pictures, View, cut_angles};
use crate::cli::Report;
use crate::cli::beam::tidy;
use crate::cli::steer::Elements;
use crate::engine::Grid;
use crate::input::read_text;
use crate::output::{write_csv, write_npy};
use beamwright_core::{Angle, Complex64};
use std::path::Path;

/// The most elements that a report lists.
const MAX_LISTED: usize = 4096;
const COLUMNS: [&str; 6] =
    ["theta_deg", "phi_deg", "level_db", "phase_deg", "field_re", "field_im"];

impl Args {
    pub(super) fn write(
        &self,
        study: &Study,
        grid: &Grid,
        sidelobe_db: Option<f64>,
        report: &mut Report,
    ) -> Result<()> {
        let reach =
            self.theta_max.map_or_else(|| study.array.cut_reach(study.beam), Angle::degrees);
        let thetas = cut_angles(
            reach,
            self.step.unwrap_or_else(|| study.array.cut_step().min(reach / 100.0).max(1e-9)),
        );
        let below_lobes = sidelobe_db.map_or(0.0, |db| (db / 10.0).floor() * 10.0 - 20.0);
        let pictures = Pictures {
            beam: study.beam,
            shown: &study.shown,
            ideal: study.ideal(),
            weights: study.weights,
            thetas: &thetas,
            squint: study.squint.as_ref(),
            floor_db: self.floor.unwrap_or(below_lobes.min(-60.0)),
        };
        if self.writes_grid() {
            report.row("Grid", format!("{} x {}", grid.rows(), grid.columns()));
        }
        self.out.write(report, |path, extension, report| match (extension, &study.squint) {
            ("npy", _) => {
                write_npy(path, (grid.rows(), grid.columns()), &study.shown.on_grid(grid)?)
            }
            ("csv", Some(squint)) => write_csv(
                path,
                &squint.columns().iter().map(String::as_str).collect::<Vec<_>>(),
                squint.rows(),
            ),
            ("csv", _) if self.grid.is_some() => study.write_grid(grid, path),
            ("csv", _) => study.write_cut(&thetas, path),
            ("svg" | "png", _) => pictures.figure(self.views())?.save(path),
            ("html", _) => study.page(&pictures, &self.array.path, report)?.save(path),
            _ => study.write_far_field(grid, path, report),
        })
    }

    fn views(&self) -> &[View] {
        match (&self.plot[..], self.band) {
            ([], None) => &[View::Cut],
            ([], Some(_)) => &[View::Squint],
            (views, _) => views,
        }
    }
}

/// The values under [`COLUMNS`].
fn row(theta_deg: f64, phi: Angle, field: Complex64, level_db: f64) -> [f64; 6] {
    [theta_deg, tidy(phi), level_db, field.arg().to_degrees(), field.re, field.im]
}

impl Study<'_> {
    fn write_cut(&self, thetas: &[f64], path: &Path) -> Result<()> {
        let (fields, level) = (self.shown.cut(thetas, self.beam.phi)?, self.shown.scale()?);
        let ideal = self.ideal().unwrap_or(&self.shown);
        let ideal_levels = ideal.cut(thetas, self.beam.phi)?.into_iter().map(ideal.scale()?);
        let rows = thetas.iter().zip(fields).zip(ideal_levels).map(|((&theta, field), ideal)| {
            [&row(theta, self.beam.phi, field, level(field))[..], &[ideal]].concat()
        });
        write_csv(path, &[&COLUMNS[..], &["ideal_level_db"]].concat(), rows)
    }

    fn write_grid(&self, grid: &Grid, path: &Path) -> Result<()> {
        let level = self.shown.scale()?;
        let rows = self.shown.on_grid(grid)?.into_iter().enumerate().map(|(n, field)| {
            row(
                tidy(grid.theta(n / grid.columns())),
                grid.phi(n % grid.columns()),
                field,
                level(field),
            )
        });
        write_csv(path, &COLUMNS, rows)
    }

    fn write_far_field(&self, grid: &Grid, path: &Path, report: &mut Report) -> Result<()> {
        let needed = self.array.lobe_width() / 2.0;
        if grid.theta(1).radians().max(grid.phi(1).radians()) > needed {
            let count = |span: Angle| (span.radians() / needed / 90.0).ceil() * 90.0 + 1.0;
            let (rows, columns) =
                (count(grid.theta(grid.rows() - 1)), count(Angle::from_degrees(360.0)));
            report.warn(format!(
                "the grid is too coarse to hold this array's lobes; use --grid {rows}x{columns}"
            ));
        }
        self.shown.far_field(grid)?.write(path)?.into_iter().for_each(|loss| report.warn(loss));
        Ok(())
    }

    fn page(&self, pictures: &Pictures, array_file: &Path, report: &Report) -> Result<Page> {
        let mut page = Page::new(&format!("Pattern of {}", self.array.name()));
        report.warnings().iter().for_each(|warning| page.warning(warning));
        page.values(report.rows());
        let mut parts = vec![
            ("Cut in the beam's plane", &[View::Cut, View::Polar][..]),
            ("Map", &[View::Uv]),
            ("Elements", &[View::Layout]),
        ];
        parts.extend(self.squint.is_some().then_some(("Over the band", &[View::Squint][..])));
        for (heading, views) in parts {
            page.heading(heading);
            page.plot(&pictures.figure(views)?);
        }
        page.heading("Details");
        if self.weights.len() <= MAX_LISTED {
            let elements = Elements::new(self.array, self.drive, self.beam.true_time_delay);
            page.listing("Settings of the elements", elements.lines());
        }
        page.listing("Array file", read_text(array_file)?.lines());
        Ok(page)
    }
}
