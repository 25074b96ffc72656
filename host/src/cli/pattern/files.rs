//! What `pattern` writes.

use super::{Args, Study};
use crate::Result;
use crate::array::pattern::{Page, Pattern, Pictures, View};
use crate::array::{ArrayPattern, CutPlane, PatternCut};
use crate::cli::Report;
use crate::field::Grid;
use crate::input::read_text;
use beamwright_core::Angle;
use std::path::Path;

/// The most elements that a report lists.
const MAX_LISTED: usize = 4096;

impl Args {
    pub(super) fn write(&self, study: &Study, grid: &Grid, report: &mut Report) -> Result<()> {
        if self.writes_grid() {
            report.row("Grid", format!("{} x {}", grid.rows(), grid.columns()));
        }
        let pattern = &study.pattern;
        self.out.write(report, |path, extension, report| match (extension, &study.squint) {
            ("npy", _) => pattern.write_grid_npy(grid, path),
            ("csv", Some(squint)) => squint.write_csv(path),
            ("csv", _) if self.grid.shape().is_some() => pattern.write_grid_csv(grid, path),
            ("csv", _) => pattern.write_cut_csv(&self.cut(pattern, report)?, path),
            ("svg" | "png" | "html", _) => self.draw(study, path, extension, report),
            _ => {
                pattern.write_far_field(grid, path)?.into_iter().for_each(|loss| report.warn(loss));
                Ok(())
            }
        })
    }

    fn cut(&self, pattern: &ArrayPattern, report: &mut Report) -> Result<PatternCut> {
        let cut = pattern.plane(CutPlane::Beam)?;
        cut.warnings.iter().for_each(|warning| report.warn(warning));
        cut.adjusted(self.grid.theta_max().map(Angle::degrees), self.step)
    }

    fn draw(&self, study: &Study, path: &Path, extension: &str, report: &mut Report) -> Result<()> {
        let pattern = &study.pattern;
        let sidelobe = if self.no_figures { None } else { pattern.lobes()?.sidelobe };
        let below_lobes = sidelobe.map_or(0.0, |lobe| (lobe.level_db / 10.0).floor() * 10.0 - 20.0);
        let ideal = if self.ideal { None } else { pattern.counterpart()? };
        let ideal = ideal.as_ref().map(Pattern::of);
        let pictures = Pictures {
            beam: pattern.beam(),
            shown: &Pattern::of(pattern),
            ideal: ideal.as_ref(),
            weights: pattern.weights(),
            thetas: &self.cut(pattern, report)?.angles_deg,
            squint: study.squint.as_ref(),
            floor_db: self.floor.unwrap_or(below_lobes.min(-60.0)),
        };
        match extension {
            "html" => study.page(&pictures, &self.array.path, report)?.save(path),
            _ => pictures.figure(self.views())?.save(path),
        }
    }

    fn views(&self) -> &[View] {
        match (&self.plot[..], self.band) {
            ([], None) => &[View::Cut],
            ([], Some(_)) => &[View::Squint],
            (views, _) => views,
        }
    }
}

impl Study {
    fn page(&self, pictures: &Pictures, array_file: &Path, report: &Report) -> Result<Page> {
        let mut page = Page::new(&format!("Pattern of {}", self.steered.array().name()));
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
        if self.steered.weights().len() <= MAX_LISTED {
            page.listing("Settings of the elements", self.steered.table_lines());
        }
        page.listing("Array file", read_text(array_file)?.lines());
        Ok(page)
    }
}
