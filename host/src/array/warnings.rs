//! Beams that can be computed but will disappoint.

use super::{Array, Beam};
use crate::{Error, Result};
use beamwright_core::array::array_factor;
use beamwright_core::{Complex64, Direction};

impl Array {
    /// Whether the base weights differ in phase, which can move the peak.
    pub(crate) fn is_shaped(&self) -> bool {
        let sum: Complex64 = self.base_weights.iter().sum();
        sum.norm() < 0.99 * self.base_weights.iter().map(|weight| weight.norm()).sum::<f64>()
    }

    /// What the user should know about `beam`. A null on the beam itself is refused.
    pub(crate) fn cautions(&self, beam: &Beam) -> Result<Vec<String>> {
        let mut cautions = Vec::new();
        if self.element.power(beam.direction()) < 0.01 {
            cautions
                .push("the element's own pattern is over 20 dB down where the beam points".into());
        }
        if beam.nulls.is_empty() {
            return Ok(cautions);
        }
        let weights = self.weights(beam)?;
        let shallow = beam.nulls.iter().filter(|&&null| self.gain(&weights, null) > 1e-10).count();
        if shallow > 0 {
            cautions.push(format!(
                "{shallow} of the nulls are less than 100 dB deep even with exact weights; \
                 subarrays that share a phase make exact nulls only if they are all alike"
            ));
        }
        if self.is_difference(beam) || self.is_shaped() || beam.focus.is_some() {
            return Ok(cautions);
        }
        let plain = self.weights(&Beam { nulls: Vec::new(), ..beam.clone() })?;
        let [before, after] =
            [&plain, &weights].map(|weights| self.gain(weights, beam.direction()));
        match 10.0 * (before / after).log10() {
            loss if loss > 100.0 => {
                return Err(Error::input(
                    "a null lies on the beam, or on a direction that the array cannot tell from it",
                ));
            }
            loss if loss > 3.0 => {
                cautions.push(format!(
                    "the nulls cost the beam {loss:.1} dB; one is in or near the main lobe"
                ));
            }
            _ => {}
        }
        Ok(cautions)
    }

    /// |AF|² towards `direction`, as a share of the most that weights of this power can give.
    fn gain(&self, weights: &[Complex64], direction: Direction) -> f64 {
        let elements = self.positions.iter().copied().zip(weights.iter().copied());
        let power: f64 = weights.iter().map(Complex64::norm_sqr).sum();
        array_factor(elements, self.frequency, direction).norm_sqr()
            / (power * weights.len() as f64)
    }
}
