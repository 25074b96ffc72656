//! The frames in which an array's polarisations are defined.

use super::description::Array;
use beamwright_core::array::Polarisation;
use beamwright_core::{Complex64, Direction};

/// A Cartesian far field.
pub(super) type Vector = [Complex64; 3];

pub(super) fn power(field: Vector) -> f64 {
    field.iter().map(Complex64::norm_sqr).sum()
}

impl Array {
    /// A function from a field and its direction to its co-polar and cross-polar parts, around a
    /// beam towards `beam`. θ and φ turn with the array, and x and y are level at its broadside.
    pub(super) fn splitter(
        &self,
        polarisation: Polarisation,
        beam: Direction,
    ) -> impl Fn(Vector, Direction) -> [Complex64; 2] + Sync + use<> {
        let frame = match polarisation {
            Polarisation::Theta | Polarisation::Phi => self.layout.turn,
            _ => self.layout.level_frame(beam),
        };
        move |field, at| polarisation.split(frame.local_field(field), frame.local_direction(at))
    }

    /// The named polarisation that best describes `field`, which travels towards `direction`.
    pub(super) fn nearest_polarisation(&self, field: Vector, direction: Direction) -> Polarisation {
        use Polarisation::{Left, Phi, Right, Theta, X, Y};
        let purity =
            |kind| self.splitter(kind, direction)(field, direction)[0].norm_sqr() / power(field);
        // An array that sends nothing along its z axis is described by vertical and horizontal.
        let axis = self.layout.turn.global_direction(Direction::BORESIGHT);
        let is_spherical = |&kind: &Polarisation| {
            purity(kind) > 0.99 && self.strength(axis) < 0.01 * self.strength(direction)
        };
        let better = |best, other| if purity(other) > purity(best) + 1e-9 { other } else { best };
        [Theta, Phi]
            .into_iter()
            .find(is_spherical)
            .unwrap_or_else(|| [Y, Right, Left].into_iter().fold(X, better))
    }

    /// The mean power of the elements towards `direction`.
    pub(super) fn strength(&self, direction: Direction) -> f64 {
        self.element.power(direction)
    }
}
