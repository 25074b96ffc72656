//! What `pattern` reports.

use super::Study;
use crate::Result;
use crate::cli::Report;
use crate::cli::beam::{angles, tidy};
use crate::cli::report::measure;
use crate::engine::{Engine, Figures};
use crate::quantity::DEEPEST_DB;
use beamwright_core::{Angle, Direction};
use serde_json::{Map, Value, json};

/// θ and φ of a direction that a search found, whose blur must not turn φ = 0 into 360°.
fn pair(direction: Direction) -> (Angle, Angle) {
    let phi = direction.phi();
    (direction.theta(), if phi.degrees() > 360.0 - 1e-4 { Angle::ZERO } else { phi })
}

fn entry((theta, phi): (Angle, Angle), level_db: f64) -> Value {
    json!({ "theta_deg": tidy(theta), "phi_deg": tidy(phi), "level_db": level_db })
}

fn level_text(level: f64) -> String {
    if level <= DEEPEST_DB { format!("below {DEEPEST_DB} dB") } else { measure(level, 2, "dB") }
}

impl Study<'_> {
    pub(super) fn report_weights(&self, report: &mut Report) {
        report.data("ideal", self.is_ideal);
        if self.is_ideal {
            return report.row("Weights", "ideal");
        }
        report.row("Weights", "quantised, as the hardware sets them");
        self.drive.realised.warnings.iter().for_each(|warning| report.warn(warning));
    }

    /// Reports the figures, and returns the side-lobe level.
    pub(super) fn report_figures(
        &self,
        engine: &Engine,
        report: &mut Report,
    ) -> Result<Option<f64>> {
        let figures = self.shown.figures()?;
        report.number("directivity_dbi", "Directivity", figures.directivity_dbi(), 2, "dBi");
        report.row("Peak", angles(pair(figures.peak)));
        report.data("peak_theta_deg", tidy(figures.peak.theta()));
        report.data("peak_phi_deg", tidy(pair(figures.peak).1));
        self.report_widths(&figures, report)?;
        self.report_lobes(&figures, report);
        report.number("effective_area_m2", "Effective area", figures.effective_area_m2, 5, "m²");
        report.number("taper_efficiency", "Taper efficiency", figures.taper_efficiency, 3, "");
        report.number(
            "scan_loss_db",
            "Scan loss",
            self.array.scan_loss_db(engine, self.beam)?,
            2,
            "dB",
        );
        self.report_beams(report)?;
        Ok(figures.sidelobe.map(|lobe| lobe.level_db))
    }

    fn report_widths(&self, figures: &Figures, report: &mut Report) -> Result<()> {
        let widths = [
            ("hpbw_deg", "Half-power width", figures.beamwidth),
            ("hpbw_cross_deg", "  across that plane", figures.cross_beamwidth),
        ];
        for (key, label, width) in widths {
            let width = width.map(Angle::degrees);
            let decimals = width.map_or(0.0, |width| 2.0 - width.log10().floor()).clamp(2.0, 9.0);
            report.number(key, label, width, decimals as usize, "°");
        }
        let (theta, phi) = pair(figures.peak);
        let off_plane = theta.sin_cos().0 * (phi.radians() - self.beam.phi.radians()).sin();
        if figures.beamwidth.is_none() && off_plane.abs() > self.array.lobe_width() / 2.0 {
            report.warn(
                "the peak lies outside the plane of --phi, where the cut and width are taken",
            );
        }
        let horizon = Direction::from_theta_phi(Angle::from_degrees(90.0), phi);
        let gap = (90.0 - theta.degrees()).abs();
        let spills =
            figures.beamwidth.is_some_and(|width| gap > 0.01 && width.degrees() > 2.0 * gap);
        if spills && self.array.is_flat() && self.shown.level_db(horizon)? > -3.0 {
            report.warn(
                "the beam merges with its mirror image behind the array, so the width spans both",
            );
        }
        Ok(())
    }

    fn report_lobes(&self, figures: &Figures, report: &mut Report) {
        let lobe = figures.sidelobe.as_ref();
        let place =
            |direction, level| format!("{} at {}", level_text(level), angles(pair(direction)));
        report.row(
            "Highest side lobe",
            lobe.map_or("none".into(), |l| place(l.direction, l.level_db)),
        );
        report.data("sidelobe_db", lobe.map(|lobe| lobe.level_db));
        report.data("sidelobe_theta_deg", lobe.map(|lobe| tidy(lobe.direction.theta())));
        report.data("sidelobe_phi_deg", lobe.map(|lobe| tidy(pair(lobe.direction).1)));

        let gratings = &figures.grating_lobes;
        report.data(
            "grating_lobes",
            gratings.iter().map(|l| entry(pair(l.direction), l.level_db)).collect::<Value>(),
        );
        if let Some(first) = gratings.first() {
            let others = if gratings.len() > 1 { ", and there are more" } else { "" };
            report.warn(format!(
                "a grating lobe reaches {}{others}; the spacing is too wide for this \
                 direction and frequency",
                place(first.direction, first.level_db)
            ));
        }
    }

    /// The level where each beam is aimed, unless that is simply the peak.
    fn report_beams(&self, report: &mut Report) -> Result<()> {
        let others = self.beam.others.iter().map(|other| pair(other.0));
        let mut entries = Vec::new();
        for aim in [(self.beam.theta, self.beam.phi)].into_iter().chain(others) {
            let level = self.shown.level_db(Direction::from_theta_phi(aim.0, aim.1))?;
            if level < -0.1 || !self.beam.others.is_empty() {
                report
                    .row("Level where aimed", format!("{} at {}", level_text(level), angles(aim)));
            }
            entries.push(entry(aim, level));
        }
        report.data("beams", entries);
        if self.beam.focus.is_some() {
            report.warn(
                "these are the figures of the far field, where a focused beam has spread again",
            );
        }
        Ok(())
    }

    /// The depth of each null, with exact weights and with the hardware's.
    pub(super) fn report_nulls(&self, nulls: &[(Angle, Angle)], report: &mut Report) -> Result<()> {
        let mut entries = Vec::new();
        for (&null, &direction) in nulls.iter().zip(&self.beam.nulls) {
            let shown = self.shown.level_db(direction)?;
            let other = self.other.as_ref().map_or(Ok(shown), |other| other.level_db(direction))?;
            let (ideal, quantised) = if self.is_ideal { (shown, other) } else { (other, shown) };
            report.row(
                "Null",
                format!(
                    "{} ideal, {} quantised, at {}",
                    level_text(ideal),
                    level_text(quantised),
                    angles(null)
                ),
            );
            let mut entry = entry(null, shown);
            (entry["ideal_db"], entry["quantised_db"]) = (ideal.into(), quantised.into());
            entries.push(entry);
        }
        report.data("nulls", entries);
        Ok(())
    }

    pub(super) fn report_levels(&self, at: &[(Angle, Angle)], report: &mut Report) -> Result<()> {
        let mut entries = Vec::new();
        for &(theta, phi) in at {
            let field = self.shown.field(Direction::from_theta_phi(theta, phi));
            let level = self.shown.scale()?(field);
            report.row("Level", format!("{} at {}", level_text(level), angles((theta, phi))));
            let mut entry = entry((theta, phi), level);
            (entry["field_re"], entry["field_im"]) = (field.re.into(), field.im.into());
            entries.push(entry);
        }
        report.data("at", entries);
        Ok(())
    }

    pub(super) fn report_squint(&self, report: &mut Report) {
        let Some(squint) = &self.squint else { return };
        let last = squint.frequencies.len() - 1;
        report.row(
            "Squint",
            format!("at {} and at {}", squint.frequencies[0], squint.frequencies[last]),
        );
        for track in &squint.tracks {
            let [low, high] = [0, last].map(|n| measure(track.points[n].squint_deg, 2, "°"));
            let loss = track.points.iter().map(|point| -point.level_db).fold(0.0, f64::max);
            report.row(
                &format!("  {}", track.label.to_lowercase()),
                format!("{low} and {high}, losing up to {}", level_text(loss)),
            );
        }
        let object = |row: Vec<f64>| {
            squint
                .columns()
                .into_iter()
                .zip(row.into_iter().map(Value::from))
                .collect::<Map<_, _>>()
        };
        report.data("band", squint.rows().map(object).collect::<Value>());
    }
}
