//! An array's beam and its errors.

use super::means::ArrayErrors;
use super::plane::{BeamPlane, CORRELATED};
use super::reverse::ErrorKind;
use crate::array::{Array, Beam, SteeredBeam};
use crate::synthesis::{Lags, in_plane};
use crate::tolerance::fit::fit;
use crate::tolerance::measured::Abscissae;
use crate::tolerance::{
    CorrelationRadius, ErrorSweep, FitQuality, Limits, MeanPattern, PhaseErrorSpec, Sampling,
};
use crate::{Error, Result};
use beamwright_core::statistics::{ElementErrors, PhaseErrors};
use beamwright_core::{Angle, Frequency, Vec3};

/// The question that an [`ArrayBudget`](super::ArrayBudget) answers. The default is a broadside
/// beam whose only error is its rounding to the chips' codes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ArrayTolerance {
    /// The beam, which may not be focused.
    pub beam: Beam,
    /// The phase errors, correlated or independent.
    pub phase: PhaseErrorSpec,
    /// An independent rms phase error, on top of a correlated one.
    pub independent_rms: Option<Angle>,
    /// The rms gain error in dB.
    pub gain_rms: f64,
    /// The probability that an element is dead.
    pub dead_fraction: f64,
    /// Whether to leave out the rounding of weights to the chips' codes.
    pub ideal: bool,
    /// In place of that rounding, the random error of a phase shifter with this many bits.
    pub phase_bits: Option<u8>,
    /// In place of that rounding, the random error of an attenuator with this step in dB.
    pub gain_step: Option<f64>,
    /// The angles between which there are no side lobes. The default is the nulls beside the peak.
    pub main_lobe: Option<[Angle; 2]>,
    /// The θ and φ of directions in which to give the mean level.
    pub at: Vec<(Angle, Angle)>,
    /// The error whose largest size within the limits is to be found. A limit on the loss finds
    /// the phase error by default.
    pub largest: Option<ErrorKind>,
    /// What the beam must still do.
    pub limits: Limits,
    /// Other phase errors for which to give the main figures.
    pub sweep: ErrorSweep,
    /// Random trials, which find the side lobes of single arrays.
    pub sampling: Sampling,
}

impl ArrayTolerance {
    fn correlation(&self) -> Option<CorrelationRadius> {
        self.phase.correlation.or(self.sweep.last_radius())
    }

    fn is_correlated(&self) -> Result<bool> {
        Ok(self.correlation().is_some() || self.phase.measured()?.is_some())
    }

    /// Refuses an array that has too many elements for these errors.
    pub(super) fn check_size(&self, array: &Array) -> Result<()> {
        if self.is_correlated()? {
            Lags::check(array.positions().len(), CORRELATED)
        } else {
            Ok(())
        }
    }

    pub(super) fn plane<'a>(
        &self,
        steered: &'a SteeredBeam,
        warnings: &mut Vec<String>,
    ) -> Result<BeamPlane<'a>> {
        let (array, beam) = (steered.array(), &self.beam);
        if beam.focus.is_some() {
            return Err(Error::argument(
                "focus",
                "an array's budget is for the far field; on its focal sphere a focused array has \
                 much the same pattern",
            ));
        }
        let mut plane = BeamPlane::new(array, steered.weights(), beam.theta, beam.phi)?;
        warnings.extend_from_slice(array.warnings());
        warnings.extend(plane.layout.plane.warning());
        if self.ideal || self.phase_bits.is_some() || self.gain_step.is_some() {
            warnings.extend_from_slice(steered.ideal_warnings());
        } else {
            warnings.extend(steered.warnings());
            plane = plane.into_built(&steered.quantised(array.frequency()));
        }
        if self.main_lobe.is_none() && (array.is_difference(beam) || !beam.others.is_empty()) {
            let warning = "only one lobe is taken to be the beam; give the main lobe's ends to \
                           keep the others out of the side lobes";
            warnings.push(warning.into());
        }
        if array.subarray_count().is_some() {
            let warning = "errors are drawn for each element; those that a subarray shares need a \
                           correlation radius";
            warnings.push(warning.into());
        }
        match self.main_lobe {
            Some(ends) => plane.with_main_lobe(ends).map_err(|error| error.about("main_lobe")),
            None => Ok(plane),
        }
    }

    pub(super) fn stated(&self, frequency: Frequency, plane: &BeamPlane) -> Result<ArrayErrors> {
        let phase = &self.phase;
        let (correlation, is_correlated) = (self.correlation(), self.is_correlated()?);
        if !is_correlated && (phase.law.is_some() || self.independent_rms.is_some()) {
            let name = if phase.law.is_some() { "law" } else { "independent_rms" };
            return Err(Error::argument(name, "it needs `correlation` or `fit`"));
        }
        let variance = phase.variance(Some(frequency))?.or(self.sweep.variances.last().copied());
        if correlation.is_some() && variance.is_none() && self.limits.is_empty() {
            let cause = "it needs the size of the errors, such as `phase_rms`";
            return Err(Error::argument("correlation", cause));
        }
        if self.phase_bits.is_some_and(|bits| !(1..=24).contains(&bits)) {
            return Err(Error::argument("phase_bits", "it must be from 1 to 24"));
        }
        let variance = variance.unwrap_or(0.0);
        let own = Angle::from_radians(if is_correlated { 0.0 } else { variance.sqrt() });
        let phase_step = self.phase_bits.map_or(0.0, |bits| 360.0 / f64::from(1 << bits));
        let independent = ElementErrors {
            phase_rms: self.independent_rms.unwrap_or(own),
            gain_rms_db: self.gain_rms,
            phase_step: Angle::from_degrees(phase_step),
            gain_step_db: self.gain_step.unwrap_or(0.0),
            dead_fraction: self.dead_fraction,
        };
        independent.moments()?;
        let radius = correlation.map(|radius| match radius {
            CorrelationRadius::HalfWidths(fraction) => fraction * plane.half_width(),
            CorrelationRadius::Length(length) => length.at(frequency).wavelengths(frequency),
        });
        let correlated = radius.map(|radius| PhaseErrors::new(variance, radius, phase.law()));
        Ok(ArrayErrors { independent, correlated: correlated.transpose()? })
    }

    /// Sets the correlated `errors` from a measured pattern, and returns the pattern's degrees and
    /// intensities on the model's scale.
    pub(super) fn fit(
        &self,
        measured: &MeanPattern,
        plane: &BeamPlane,
        errors: &mut ArrayErrors,
    ) -> Result<(FitQuality, Vec<(f64, f64)>)> {
        let Abscissae::Theta(thetas) = &measured.places else {
            return Err(Error::argument("fit", "an array's pattern needs the column theta_deg"));
        };
        if plane.half_width() < 0.01 {
            return Err(Error::argument("fit", "it needs an array of more than one element"));
        }
        let broadside = plane.layout.plane.broadside;
        let directions: Vec<Vec3> =
            thetas.iter().map(|theta| in_plane(theta.radians() - broadside)).collect();
        let with = |variance, radius| -> Result<_> {
            let correlated = Some(PhaseErrors::new(variance, radius, self.phase.law())?);
            Ok(ArrayErrors { correlated, ..*errors })
        };
        let found = fit(&measured.intensities, plane.half_width(), |variance, radius| {
            plane.means(&with(variance, radius)?, &directions)
        })?;
        *errors = with(found.variance, found.radius)?;
        let degrees = thetas.iter().map(|theta| theta.degrees());
        Ok((found.quality(), degrees.zip(found.rescaled(&measured.intensities)).collect()))
    }
}
