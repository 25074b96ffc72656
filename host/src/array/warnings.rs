//! Beams that can be computed but will disappoint.

use super::beam::Beam;
use super::description::Array;
use crate::{Error, Result};
use beamwright_core::array::array_factor;
use beamwright_core::{Complex64, Direction};

impl Array {
    /// What the user should know about `beam`, whose ideal weights are `weights`. A null on the
    /// beam itself is refused.
    pub(super) fn beam_warnings(&self, beam: &Beam, weights: &[Complex64]) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        if !beam.unsteered && self.strength(beam.direction()) < 0.01 {
            warnings
                .push("the element's own pattern is over 20 dB down where the beam points".into());
        }
        if !beam.nulls.is_empty() {
            warnings.extend(self.shallow_nulls(beam, weights));
            warnings.extend(self.cost_of_nulls(beam, weights)?);
        }
        Ok(warnings)
    }

    fn shallow_nulls(&self, beam: &Beam, weights: &[Complex64]) -> Option<String> {
        let shallow =
            beam.nulls.iter().filter(|&&null| self.coherence(weights, null) > 1e-10).count();
        (shallow > 0).then(|| {
            format!(
                "{shallow} of the nulls are less than 100 dB deep even with exact weights; \
                 subarrays that share a phase make exact nulls only if they are all alike"
            )
        })
    }

    fn cost_of_nulls(&self, beam: &Beam, weights: &[Complex64]) -> Result<Option<String>> {
        if self.is_difference(beam) || self.is_shaped() || beam.focus.is_some() || beam.unsteered {
            return Ok(None);
        }
        let plain = self.weights(&Beam { nulls: Vec::new(), ..beam.clone() })?;
        let [before, after] =
            [&plain, weights].map(|weights| self.coherence(weights, beam.direction()));
        let loss = 10.0 * (before / after).log10();
        if loss > 100.0 {
            return Err(Error::input(
                "a null lies on the beam, or on a direction that the array cannot tell from it",
            ));
        }
        Ok((loss > 3.0).then(|| {
            format!("the nulls cost the beam {loss:.1} dB; one is in or near the main lobe")
        }))
    }

    /// |AF|² towards `direction`, as a fraction of the most that weights of this power can give.
    fn coherence(&self, weights: &[Complex64], direction: Direction) -> f64 {
        let elements = self.positions().iter().copied().zip(weights.iter().copied());
        let power: f64 = weights.iter().map(Complex64::norm_sqr).sum();
        array_factor(elements, self.frequency, direction).norm_sqr()
            / (power * weights.len() as f64)
    }
}
