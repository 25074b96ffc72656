//! What the fits of line sources and of arrays both report.

use super::figures::FitFigures;
use super::flatness::Flatness;
use super::method::{MethodKind, SynthesisMethod};
use super::realisability::Realisability;
use super::ridge::{Limit, MuChoice};
use super::target::Target;
use crate::Result;
use crate::quantity::decibels;
use serde::Serialize;

/// Above this Q, more power is stored beside the aperture than is radiated.
const SUPERDIRECTIVE: f64 = 2.0;

/// How a pattern R was fitted to the wanted pattern D with the weight W, and how well.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FitSummary {
    /// The length of the source in the plane of the pattern, in wavelengths.
    pub length_lambda: f64,
    /// The lengths that the wanted pattern needs.
    #[serde(flatten)]
    pub needs: Realisability,
    /// Whether the source is at least the least length.
    pub passes_slope_test: bool,
    /// The name of the method.
    pub method: &'static str,
    /// The polynomial's degree κ.
    pub degree: Option<usize>,
    /// The order m of its envelope.
    pub order: Option<usize>,
    /// The μ of a regularised design. There is none if no μ gives so low a Q as was asked for.
    pub mu: Option<f64>,
    /// J = ∫W|D − R|² over visible space.
    pub residual: f64,
    /// J as a fraction of ∫W|D|².
    pub relative_residual: f64,
    /// The largest W|D − R|.
    pub chebyshev_residual: f64,
    /// P, the power in visible and invisible space together.
    pub total_power: f64,
    /// Q, the ratio of P to the visible power.
    pub q_factor: f64,
    /// See [`FitFigures::sensitivity`].
    pub sensitivity: f64,
    /// The level, relative to the peak, that phase errors of 1° rms scatter.
    pub error_floor_db: f64,
    /// The rms of independent phase errors that doubles J.
    pub tolerable_phase_rms_deg: f64,
    /// Whether Q is above 2.
    pub superdirective: bool,
    /// The spread of R/D where D is within 30 dB of its peak.
    pub ripple_db: Option<f64>,
    /// The highest side lobe in the plane of the pattern, relative to the peak.
    pub sidelobe_db: Option<f64>,
}

/// A design and the way in which it was found.
pub(super) struct Outcome<'a> {
    pub(super) target: &'a Target,
    pub(super) wavelengths: f64,
    pub(super) kind: MethodKind,
    pub(super) method: SynthesisMethod,
    pub(super) choice: Option<MuChoice>,
    pub(super) figures: FitFigures,
    pub(super) flatness: Flatness,
}

impl Outcome<'_> {
    pub(super) fn summary(&self) -> Result<FitSummary> {
        let (figures, needs) = (self.figures, Realisability::of(self.target)?);
        let (degree, order) = match self.method {
            SynthesisMethod::Polynomial { degree, order } => (Some(degree), Some(order)),
            _ => (None, None),
        };
        Ok(FitSummary {
            length_lambda: self.wavelengths,
            needs,
            passes_slope_test: needs.least_length_lambda.is_some_and(|l| self.wavelengths >= l),
            method: self.kind.name(),
            degree,
            order,
            mu: match self.choice {
                Some(MuChoice::Mu(mu) | MuChoice::LeastMu(mu)) => Some(mu),
                _ => None,
            },
            residual: figures.residual,
            relative_residual: figures.relative_residual,
            chebyshev_residual: figures.chebyshev_residual,
            total_power: figures.total_power,
            q_factor: figures.q_factor,
            sensitivity: figures.sensitivity,
            error_floor_db: decibels(figures.sensitivity * 1f64.to_radians().powi(2)),
            tolerable_phase_rms_deg: figures.tolerable_error.to_degrees(),
            superdirective: figures.q_factor > SUPERDIRECTIVE,
            ripple_db: self.flatness.ripple_db,
            sidelobe_db: self.flatness.sidelobe_db,
        })
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.target.warnings().to_vec();
        warnings.extend(match (self.method, self.choice) {
            (SynthesisMethod::Regularised(Limit::Mu(_)), Some(MuChoice::LeastMu(mu))) => {
                Some(format!("μ was raised to {mu:e}, the least that rounding allows"))
            }
            (_, Some(MuChoice::LeastMu(mu))) => {
                Some(format!("the limit has no effect: it is not reached even at μ = {mu:e}"))
            }
            (SynthesisMethod::Fourier | SynthesisMethod::Partial, _) => {
                self.target.is_weighted().then(|| {
                    format!(
                        "the {} method ignores weights and transitions; they count only in the \
                         residuals",
                        self.kind.name()
                    )
                })
            }
            _ => None,
        });
        if self.figures.q_factor > SUPERDIRECTIVE {
            warnings.push(format!(
                "the design is superdirective: Q is {:.2}, so it is narrow in band and sensitive \
                 to errors; use the regularised method with a limit on Q, or a longer source",
                self.figures.q_factor
            ));
        }
        if let Some(excess) = self.flatness.free_db.filter(|&excess| excess > 1.0) {
            warnings.push(format!(
                "where it has no weight, the pattern rises {excess:.1} dB above the wanted peak; \
                 narrow that band, or raise μ"
            ));
        }
        warnings
    }
}

/// θ from −90° to 90°, in steps that follow the lobes of a source `wavelengths` long.
pub(crate) fn cut_degrees(wavelengths: f64) -> Vec<f64> {
    let per_degree = 4 * (wavelengths / 40.0).ceil().max(1.0) as i32;
    (-90 * per_degree..=90 * per_degree)
        .map(|step| f64::from(step) / f64::from(per_degree))
        .collect()
}
