//! The phases that make unlike elements add in the wanted polarisation.

use super::beam::Beam;
use super::description::Array;
use super::radiation::Antennas;
use crate::engine::ElementPower;
use beamwright_core::array::steering;
use beamwright_core::{Complex64, Direction};

/// What steering does about the elements' own phases.
pub(super) enum Alignment {
    /// Nothing: they need no correction, or the given weights make it already.
    None,
    /// Nothing, because the elements have no polarisation in common and none is named.
    Ambiguous,
    /// Each weight is turned by this phasor.
    By(Vec<Complex64>),
}

impl Array {
    /// Whether steering matches the phases of the ports' whole responses, coupling and all.
    fn matches_responses(&self) -> bool {
        let is_embedded = matches!(self.antennas, Antennas::Embedded(_));
        !self.is_separable()
            && (self.steering.matches_phases
                || (is_embedded && self.steering.polarisation.is_some()))
    }

    fn has_turned_elements(&self) -> bool {
        self.layout.orientations.len() > 1 && !self.element().is_isotropic()
    }

    /// Whether steering may correct the elements' own phases.
    pub(super) fn aligns(&self) -> bool {
        self.matches_responses() || self.has_turned_elements()
    }

    /// The alignment for a beam towards `direction` from elements with these `amplitudes`.
    pub(super) fn alignment(&self, direction: Direction, amplitudes: &[f64]) -> Alignment {
        let mut parts = if self.matches_responses() {
            let responses = self.polarised_responses(direction, &Beam::towards(direction));
            let own = |(parts, &at): ([Complex64; 2], _)| {
                parts.map(|part| part * steering(at, self.frequency, direction))
            };
            responses.into_iter().zip(self.positions()).map(own).collect()
        } else if self.has_turned_elements() {
            let vectors = self
                .layout
                .orientations
                .iter()
                .map(|axes| self.element().vector_with(axes, direction));
            self.resolve(&vectors.collect::<Vec<_>>(), direction, direction)
        } else {
            return Alignment::None;
        };
        parts
            .iter_mut()
            .zip(amplitudes)
            .for_each(|(parts, amplitude)| *parts = parts.map(|part| part * amplitude.abs()));
        let [co_power, cross_power] =
            [0, 1].map(|n| parts.iter().map(|parts| parts[n].norm_sqr()).sum::<f64>());
        if self.steering.polarisation.is_none() && cross_power > 0.5 * co_power {
            return if self.has_given_phases { Alignment::None } else { Alignment::Ambiguous };
        }
        let mut fields: Vec<_> = parts.into_iter().map(|parts| parts[0]).collect();
        if let Some(subarrays) = self.phase_groups() {
            fields = subarrays.means(&fields);
        }
        let phasors = corrections(&fields);
        let terms = || fields.iter().zip(self.base_weights()).map(|(field, weight)| field * weight);
        let corrected: Complex64 = terms().zip(&phasors).map(|(term, phasor)| term * phasor).sum();
        if self.has_given_phases
            && terms().sum::<Complex64>().norm() > corrected.norm() * (1.0 + 1e-6)
        {
            return Alignment::None;
        }
        Alignment::By(phasors)
    }
}

/// The phasors that bring `fields` into phase with the first strong one.
fn corrections(fields: &[Complex64]) -> Vec<Complex64> {
    let largest = fields.iter().map(|field| field.norm()).fold(0.0, f64::max);
    let reference =
        fields.iter().find(|field| field.norm() >= 0.4 * largest).map_or(0.0, |field| field.arg());
    let phasor = |field: &Complex64| {
        if field.norm() > 1e-9 * largest {
            Complex64::cis(reference - field.arg())
        } else {
            Complex64::ONE
        }
    };
    fields.iter().map(phasor).collect()
}
