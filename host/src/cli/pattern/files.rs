//! What `pattern` writes.

use super::{Args, Study};
use crate::Result;
use crate::array::{ArrayPattern, CutPlane, PatternCut};
use crate::charts;
use crate::charts::array::{PatternPlot, View};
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
            ("csv", _) => pattern.write_cut_csv(&self.cuts(pattern, report)?[0], path),
            ("svg" | "png" | "pdf" | "html", _) => self.draw(study, path, extension, report),
            _ => {
                pattern.write_far_field(grid, path)?.into_iter().for_each(|loss| report.warn(loss));
                Ok(())
            }
        })
    }

    fn cuts(&self, pattern: &ArrayPattern, report: &mut Report) -> Result<Vec<PatternCut>> {
        let cut = |&plane| {
            let cut = pattern.plane(plane)?;
            cut.warnings.iter().for_each(|warning| report.warn(warning));
            cut.adjusted(self.grid.theta_max().map(Angle::degrees), self.step)
        };
        if self.cut.is_empty() { &[CutPlane::Beam][..] } else { &self.cut }
            .iter()
            .map(cut)
            .collect()
    }

    /// The patterns of the same beam in the directions of `--overlay`.
    fn overlaid(&self, study: &Study) -> Result<Vec<ArrayPattern>> {
        let pattern = |&(theta, phi)| {
            let mut beam = study.steered.beam().clone();
            (beam.theta, beam.phi) = (theta, phi);
            study
                .steered
                .array()
                .steer(&beam)?
                .pattern_at(study.pattern.array().frequency(), self.ideal)
        };
        self.overlay
            .iter()
            .map(pattern)
            .collect::<Result<_>>()
            .map_err(|error| error.about("overlay"))
    }

    fn draw(&self, study: &Study, path: &Path, extension: &str, report: &mut Report) -> Result<()> {
        let pattern = &study.pattern;
        let others = self.overlaid(study)?;
        let ideal = if self.ideal || !others.is_empty() { None } else { pattern.counterpart()? };
        let mut plot = PatternPlot::new(pattern);
        (plot.ideal, plot.squint) = (ideal.as_ref(), study.squint.as_ref());
        (plot.floor_db, plot.dbi) = (self.floor, self.dbi);
        (plot.others, plot.markers) =
            (others.iter().collect(), !self.no_figures && !self.no_markers);
        if extension == "html"
            || self.views().iter().any(|view| [View::Cut, View::Polar].contains(view))
        {
            plot.cuts = self.cuts(pattern, report)?;
        }
        plot.measured = study.comparison.as_ref().map_or(&[], |comparison| &comparison.samples);
        if extension != "html" {
            // Unless the picture is specified, it shows the cuts that were measured.
            let is_default =
                self.plot.is_empty() && self.cut.is_empty() && others.is_empty() && !self.dbi;
            let measured =
                study.comparison.as_ref().filter(|_| is_default).map(charts::formats::comparison);
            return self.out.save(measured.map_or_else(|| plot.figure(self.views()), Ok)?, path);
        }
        let rows: Vec<_> = report.rows().collect();
        let mut page = plot.report(self.out.title(), &rows, report.warnings())?;
        page.heading("Details");
        if pattern.weights().len() <= MAX_LISTED {
            page.listing("Settings of the elements", study.steered.table_lines());
        }
        page.listing("Array file", read_text(&self.array.path)?.lines());
        page.save(path)
    }

    fn views(&self) -> &[View] {
        match (&self.plot[..], self.band) {
            ([], None) => &[View::Cut],
            ([], Some(_)) => &[View::Squint],
            (views, _) => views,
        }
    }
}
