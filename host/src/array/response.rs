//! What each element radiates in one direction.

use super::beam::Beam;
use super::description::Array;
use super::element::Vector;
use beamwright_core::array::steering;
use beamwright_core::{Complex64, Direction};

impl Array {
    /// Whether the field is the pattern of [`Array::element`] times the array factor of the
    /// weights. It is not if the elements are coupled, face different ways or have patterns of
    /// their own.
    pub fn is_separable(&self) -> bool {
        self.radiation.unlike.is_none() && self.radiation.transfer.is_none()
    }

    /// Whether steering changes only the phases of the weights.
    pub(crate) fn keeps_its_amplitudes(&self) -> bool {
        self.is_separable() && self.steering.active_within.is_none()
    }

    /// The field towards `direction` from each element, dead or not, for a weight of 1. The
    /// array's field is the sum of these times the weights.
    ///
    /// They hold the phase of the element's position, its pattern and any coupling. Where the
    /// elements differ in polarisation, they are the parts in the array's wanted polarisation, or
    /// else in the one that the elements have most of in that direction.
    pub fn responses(&self, direction: Direction) -> Vec<Complex64> {
        match self.unlike_responses(direction) {
            Some(vectors) => self
                .resolve(&vectors, direction, direction)
                .into_iter()
                .map(|parts| parts[0])
                .collect(),
            None => self.alike_responses(direction),
        }
    }

    /// [`Array::responses`] with the cross-polar parts as well, which are zero if the elements
    /// share a polarisation. The frame of a wanted polarisation is that for `beam`.
    pub fn polarised_responses(&self, direction: Direction, beam: &Beam) -> Vec<[Complex64; 2]> {
        match self.unlike_responses(direction) {
            Some(vectors) => self.resolve(&vectors, direction, beam.direction()),
            None => self
                .alike_responses(direction)
                .into_iter()
                .map(|co| [co, Complex64::ZERO])
                .collect(),
        }
    }

    fn alike_responses(&self, direction: Direction) -> Vec<Complex64> {
        let field = self.element().field(direction);
        let response = |&position| field * steering(position, self.frequency, direction).conj();
        self.radiation.per_port(self.source_positions().iter().map(response).collect())
    }

    /// Each port's field, if the elements have no pattern in common.
    fn unlike_responses(&self, direction: Direction) -> Option<Vec<Vector>> {
        let vectors = self.radiation.unlike.as_ref()?.responses(direction);
        if self.radiation.transfer.is_none() {
            return Some(vectors);
        }
        let [x, y, z] = [0, 1, 2].map(|part| {
            self.radiation.per_port(vectors.iter().map(|vector| vector[part]).collect())
        });
        Some((0..x.len()).map(|n| [x[n], y[n], z[n]]).collect())
    }
}
