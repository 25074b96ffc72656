//! A line source fitted to a wanted pattern, with all its figures.

use super::export::write_trade_off;
use super::flatness::Flatness;
use super::line::{LineDesign, LineSource};
use super::method::{FitOptions, MethodKind};
use super::ridge::TradeOffPoint;
use super::summary::{FitSummary, Outcome, cut_degrees};
use super::target::Target;
use crate::output::write_csv;
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::{Angle, Complex64, Frequency};
use serde::Serialize;
use std::f64::consts::PI;
use std::path::Path;

/// The distribution of a line source whose pattern comes near a wanted one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LineFit {
    /// How well it does.
    #[serde(flatten)]
    pub summary: FitSummary,
    /// The fraction of the wanted pattern's energy whose spectrum lies within the aperture.
    pub spectrum_share: f64,
    /// The largest |F(y)|.
    pub peak_distribution: f64,
    /// The eigenvalues of the prolate functions, in falling order, for a regularised design.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub prolate_eigenvalues: Vec<f64>,
    /// What the user should know before trusting the design.
    pub warnings: Vec<String>,
    /// The distribution, and its pattern at any z.
    #[serde(skip)]
    pub design: LineDesign,
    #[serde(skip)]
    pub(crate) target: Target,
}

impl LineFit {
    /// Fits a source of this `length` to `target`. A length in metres needs the `frequency`.
    pub fn new(
        target: &Target,
        length: Distance,
        frequency: Option<Frequency>,
        options: FitOptions,
    ) -> Result<Self> {
        let wavelengths = match (length, frequency) {
            (Distance::Wavelengths(count), _) => count,
            (_, Some(frequency)) => length.at(frequency).wavelengths(frequency),
            (_, None) => {
                return Err(Error::argument("length", "it needs `frequency`, or the unit lambda"));
            }
        };
        let (mut target, mut warnings) = (target.about(0.0)?.into_owned(), Vec::new());
        if options.method == MethodKind::EqualRipple && target.has_sheer_end() {
            let width = Angle::from_radians((1.0 / wavelengths).min(0.5));
            target = target.with_transition(width).map_err(|error| error.about("length"))?;
            warnings.push(format!(
                "no pattern comes nearer to a step than half its height, so each end was given a \
                 transition of {:.2}°",
                width.degrees()
            ));
        }
        let target = &target;
        let source = LineSource::new(target, wavelengths).map_err(|e| e.about("length"))?;
        let method = options.resolve(wavelengths)?;
        let design = source.design(method)?;
        let cut = |thetas: &[f64]| {
            thetas.iter().map(|theta| design.pattern(PI * wavelengths * theta.sin())).collect()
        };
        let outcome = Outcome {
            target,
            wavelengths,
            kind: options.method,
            method,
            choice: design.choice,
            figures: design.figures,
            flatness: Flatness::of(target, wavelengths, cut),
        };
        let is_regularised = options.method == MethodKind::Regularised;
        Ok(Self {
            summary: outcome.summary()?,
            spectrum_share: source.realisable_fraction(),
            peak_distribution: design.peak_distribution(),
            prolate_eigenvalues: if is_regularised { source.eigenvalues() } else { &[] }.to_vec(),
            warnings: [warnings, outcome.warnings()].concat(),
            design,
            target: target.clone(),
        })
    }

    /// The field at the angle `theta` from broadside.
    pub fn field(&self, theta: Angle) -> Complex64 {
        self.design.pattern(PI * self.summary.length_lambda * theta.radians().sin())
    }

    /// The regularised designs of the same source, as μ falls.
    pub fn trade_off(&self) -> Result<Vec<TradeOffPoint>> {
        Ok(LineSource::new(&self.target, self.summary.length_lambda)?.trade_off())
    }

    /// Writes the distribution as CSV.
    pub fn write_distribution(&self, path: &Path) -> Result<()> {
        let half = 0.5 * self.summary.length_lambda;
        let rows = (self.design.sampled_distribution().into_iter())
            .map(|(y, field)| [y, y * half, field.norm(), field.arg().to_degrees()]);
        write_csv(path, &["y", "x_lambda", "amplitude", "phase_deg"], rows)
    }

    /// Writes the pattern and the wanted one against θ, as CSV.
    pub fn write_pattern(&self, path: &Path) -> Result<()> {
        let rows = cut_degrees(self.summary.length_lambda).into_iter().map(|degrees| {
            let theta = Angle::from_degrees(degrees);
            let (field, wanted) = (self.field(theta), self.target.at(theta.radians()).field);
            [degrees, field.norm(), field.arg().to_degrees(), wanted.norm()]
        });
        write_csv(path, &["theta_deg", "amplitude", "phase_deg", "wanted"], rows)
    }

    /// Writes [`LineFit::trade_off`] as CSV.
    pub fn write_trade_off(&self, path: &Path) -> Result<()> {
        write_trade_off(path, &self.trade_off()?)
    }
}
