//! What each element radiates in one direction.

use super::description::Array;
use beamwright_core::array::steering;
use beamwright_core::{Complex64, Direction};

impl Array {
    /// Whether the field is the pattern of [`Array::element`] times the array factor of the
    /// weights. It is not if the elements are coupled, face different ways or have patterns of
    /// their own.
    pub fn is_separable(&self) -> bool {
        true
    }

    /// The field towards `direction` from each element, dead or not, for a weight of 1. The
    /// array's field is the sum of these times the weights.
    ///
    /// They hold the phase of the element's position, its pattern and any coupling. Where the
    /// elements differ in polarisation, they are the parts in the array's wanted polarisation.
    pub fn responses(&self, direction: Direction) -> Vec<Complex64> {
        let field = self.element.field(direction);
        let response = |&position| field * steering(position, self.frequency, direction).conj();
        self.positions().iter().map(response).collect()
    }
}
