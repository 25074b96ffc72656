//! The specification that a sweep is checked against.

use super::beam::SweptBeam;
use super::coverage::Coverage;
use super::warnings::place;
use super::worst::Merit;
use crate::{Error, Result};

/// Limits that every beam must meet. Side lobes, grating lobes and the crossover may be given with
/// either sign.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SweepLimits {
    /// The least directivity at a peak.
    pub directivity_dbi: Option<f64>,
    /// The least gain in a wanted direction: the realised gain where that is known.
    pub gain_dbi: Option<f64>,
    /// The highest side lobe.
    pub sidelobe_db: Option<f64>,
    /// The highest grating lobe.
    pub grating_lobe_db: Option<f64>,
    /// The greatest half-power width, in either plane.
    pub beamwidth_deg: Option<f64>,
    /// The greatest pointing error.
    pub pointing_error_deg: Option<f64>,
    /// The greatest active VSWR.
    pub vswr: Option<f64>,
    /// The least gain that the best beam gives anywhere in the scan volume.
    pub coverage_dbi: Option<f64>,
    /// The greatest crossover loss.
    pub crossover_db: Option<f64>,
}

impl SweepLimits {
    pub(super) fn check(&self, has_coverage: bool) -> Result<()> {
        const ANY: f64 = f64::MIN;
        let limits = [
            ("directivity_limit", self.directivity_dbi, ANY),
            ("gain_limit", self.gain_dbi, ANY),
            ("sidelobe_limit", self.sidelobe_db, ANY),
            ("grating_limit", self.grating_lobe_db, ANY),
            ("beamwidth_limit", self.beamwidth_deg, 0.0),
            ("pointing_limit", self.pointing_error_deg, 0.0),
            ("vswr_limit", self.vswr, 1.0),
            ("coverage_limit", self.coverage_dbi, ANY),
            ("crossover_limit", self.crossover_db, ANY),
        ];
        for (name, limit, least) in limits {
            let cause = match limit {
                Some(limit) if !limit.is_finite() => "it must be a finite number".into(),
                Some(limit) if limit < least => format!("it must be at least {least}"),
                Some(_)
                    if !has_coverage && matches!(name, "coverage_limit" | "crossover_limit") =>
                {
                    "it needs beams that span a range of angles".into()
                }
                _ => continue,
            };
            return Err(Error::argument(name, cause));
        }
        Ok(())
    }

    /// The limit on one figure of a beam, with its usual sign.
    pub(crate) fn on(&self, merit: Merit) -> Option<f64> {
        self.each().into_iter().find(|own| own.0.name == merit.name)?.1
    }

    fn each(&self) -> [(Merit, Option<f64>); 8] {
        let below_peak = |level: Option<f64>| level.map(|level| -level.abs());
        [
            (Merit::DIRECTIVITY, self.directivity_dbi),
            (Merit::GAIN, self.gain_dbi),
            (Merit::SIDELOBE, below_peak(self.sidelobe_db)),
            (Merit::GRATING_LOBE, below_peak(self.grating_lobe_db)),
            (Merit::WIDTH, self.beamwidth_deg),
            (Merit::CROSS_WIDTH, self.beamwidth_deg),
            (Merit::POINTING, self.pointing_error_deg),
            (Merit::VSWR, self.vswr),
        ]
    }

    /// A sentence for each limit that is not met.
    pub(super) fn failures(&self, beams: &[SweptBeam], coverage: Option<&Coverage>) -> Vec<String> {
        let on_beams = self.each().into_iter().filter_map(|(merit, limit)| {
            let limit = limit?;
            let fails = |beam: &&SweptBeam| (merit.value)(beam).is_some_and(|v| merit.is_worse(v, limit));
            let (value, worst) = merit.worst(beams.iter().filter(fails))?;
            let (count, unit) = (beams.iter().filter(fails).count(), spaced(merit.unit));
            Some(format!(
                "the {} limit of {limit}{unit} is missed by {count} of {} beams; the worst has {value:.2}{unit} at {}",
                merit.name[..1].to_lowercase() + &merit.name[1..],
                beams.len(),
                place(worst, beams),
            ))
        });
        let mut failures: Vec<_> = on_beams.collect();
        // A beam that never halves is wider than any limit.
        let is_unbounded = |beam: &&SweptBeam| beam.hpbw_deg.or(beam.hpbw_cross_deg).is_none();
        if let Some(beam) = beams.iter().find(is_unbounded).filter(|_| self.beamwidth_deg.is_some())
        {
            failures.push(format!("the beam at {} never falls to half power", place(beam, beams)));
        }
        failures.extend(coverage.into_iter().flat_map(|coverage| self.coverage_failures(coverage)));
        failures
    }

    fn coverage_failures(&self, found: &Coverage) -> impl Iterator<Item = String> {
        let gain = self.coverage_dbi.filter(|&limit| found.least_gain_dbi < limit).map(|limit| {
            format!(
                "the coverage limit of {limit} dBi is missed: the best beam gives {:.2} dBi at θ {:.2}°, φ {:.2}°",
                found.least_gain_dbi, found.least_theta_deg, found.least_phi_deg
            )
        });
        let crossover = self.crossover_db.map(f64::abs).filter(|&limit| found.crossover_db > limit);
        let crossover = crossover.map(|limit| {
            format!(
                "the crossover limit of {limit} dB is missed: the loss is {:.2} dB at θ {:.2}°, φ {:.2}°",
                found.crossover_db, found.crossover_theta_deg, found.crossover_phi_deg
            )
        });
        gain.into_iter().chain(crossover)
    }
}

fn spaced(unit: &str) -> String {
    if unit.starts_with("dB") { format!(" {unit}") } else { unit.into() }
}
