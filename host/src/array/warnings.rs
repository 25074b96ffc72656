//! Beams that can be computed but will disappoint.

use super::alignment::Alignment;
use super::beam::Beam;
use super::description::Array;
use super::polarisation::power;
use crate::{Error, Result};
use beamwright_core::array::steering;
use beamwright_core::{Complex64, Direction};

impl Array {
    /// What the user should know about `beam`, whose ideal weights are `weights`. A null on the
    /// beam itself is refused.
    pub(super) fn beam_warnings(&self, beam: &Beam, weights: &[Complex64]) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        if !beam.unsteered {
            warnings.extend(self.weak_elements(beam.direction())?.map(String::from));
            warnings.extend(self.steered_again(beam).map(String::from));
            warnings.extend(self.unequal_halves(beam, weights));
        }
        if !beam.nulls.is_empty() {
            warnings.extend(self.shallow_nulls(beam, weights));
            warnings.extend(self.cross_polar_leak(beam, weights).map(String::from));
            warnings.extend(self.cost_of_nulls(beam, weights)?);
        }
        Ok(warnings)
    }

    fn weak_elements(&self, direction: Direction) -> Result<Option<&'static str>> {
        if self.element_power(direction) < 0.01 {
            return Ok(Some("the element's own pattern is over 20 dB down where the beam points"));
        }
        if self.aligns()
            && matches!(
                self.alignment(direction, &self.amplitudes_towards(direction)?),
                Alignment::Ambiguous
            )
        {
            return Ok(Some(
                "the elements have no polarisation in common, so their phases are not corrected; name the wanted polarisation, such as right",
            ));
        }
        let Some(wanted) = self.steering.polarisation else { return Ok(None) };
        let parts = match self.radiation.unlike {
            Some(_) => self.polarised_responses(direction, &Beam::towards(direction)),
            None => {
                vec![self.splitter(wanted, direction)(self.element().vector(direction), direction)]
            }
        };
        let co: f64 = parts.iter().map(|parts| parts[0].norm_sqr()).sum();
        let is_crossed = co < 0.1 * parts.into_iter().map(power).sum::<f64>();
        Ok(is_crossed
            .then_some("the elements send under a tenth of their power in the wanted polarisation"))
    }

    /// Says so if weights that were given with their phases seem to be pointed a second time.
    fn steered_again(&self, beam: &Beam) -> Option<&'static str> {
        if !self.has_given_phases {
            return None;
        }
        let phasors: Vec<_> = self.path_phasors(beam, beam.direction()).collect();
        let is_changed = phasors.iter().any(|phasor| (phasor - phasors[0]).norm() > 0.1);
        if !is_changed {
            return None;
        }
        if beam.theta.radians() == 0.0 && beam.focus.is_none() {
            return Some(
                "the given weights are steered to +z, which changes their phases because the elements differ in z; leave them unsteered to use them as they are",
            );
        }
        (self.is_shaped() && self.coherence(self.base_weights(), beam.direction()) > 0.5).then_some(
            "the given weights already point this way, and are steered again; leave them unsteered to use them as they are",
        )
    }

    fn unequal_halves(&self, beam: &Beam, weights: &[Complex64]) -> Option<String> {
        if !self.is_difference(beam) || beam.focus.is_some() || !beam.others.is_empty() {
            return None;
        }
        let depth = -10.0 * self.coherence(weights, beam.direction()).log10();
        (depth < 60.0).then(|| {
            format!(
                "the two halves of the difference beam are unequal, so its null is only {depth:.1} dB below a sum beam; a null in the beam's own direction would even them out"
            )
        })
    }

    fn shallow_nulls(&self, beam: &Beam, weights: &[Complex64]) -> Option<String> {
        self.phase_groups()?;
        let shallow =
            beam.nulls.iter().filter(|&&null| self.coherence(weights, null) > 1e-10).count();
        (shallow > 0).then(|| {
            format!(
                "{shallow} of the nulls are less than 100 dB deep even with exact weights; \
                 subarrays that share a phase make exact nulls only if they are all alike"
            )
        })
    }

    /// Says so if a cross-polar field is left in a null, less than 60 dB below the most there can be.
    fn cross_polar_leak(&self, beam: &Beam, weights: &[Complex64]) -> Option<&'static str> {
        self.radiation.unlike.as_ref()?;
        let most: f64 = self.terms(weights, beam.direction()).map(Complex64::norm).sum();
        let leaks = |&null: &Direction| {
            let parts = self.polarised_responses(null, beam).into_iter().zip(weights);
            parts.map(|(parts, weight)| parts[1] * weight).sum::<Complex64>().norm() > 1e-3 * most
        };
        beam.nulls.iter().any(leaks).then_some("a null holds for the co-polar field only, and its level is that of the cross-polar field")
    }

    fn cost_of_nulls(&self, beam: &Beam, weights: &[Complex64]) -> Result<Option<String>> {
        if self.is_difference(beam) || self.is_shaped() || beam.focus.is_some() || beam.unsteered {
            return Ok(None);
        }
        let plain = self.weights(&Beam { nulls: Vec::new(), ..beam.clone() })?;
        let [before, after] = [&plain, weights].map(|weights| {
            let field: Complex64 = self.terms(weights, beam.direction()).sum();
            field.norm_sqr() / weights.iter().map(Complex64::norm_sqr).sum::<f64>()
        });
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

    /// Each element's field towards `direction`, less any pattern that they all share.
    fn terms(
        &self,
        weights: &[Complex64],
        direction: Direction,
    ) -> impl Iterator<Item = Complex64> + Clone {
        let responses = match self.is_separable() {
            true => self
                .positions()
                .iter()
                .map(|&at| steering(at, self.frequency, direction).conj())
                .collect(),
            false => self.responses(direction),
        };
        responses.into_iter().zip(weights).map(|(response, weight)| response * weight)
    }

    /// The power towards `direction`, as a fraction of what it would be with every element in phase.
    fn coherence(&self, weights: &[Complex64], direction: Direction) -> f64 {
        let terms = self.terms(weights, direction);
        terms.clone().sum::<Complex64>().norm_sqr()
            / terms.map(Complex64::norm).sum::<f64>().powi(2)
    }
}
