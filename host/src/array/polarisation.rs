//! The frames in which an array's polarisations are defined.

use super::description::Array;
use super::element::Vector;
use super::section::choice;
use crate::Result;
use beamwright_core::array::Polarisation;
use beamwright_core::{Complex64, Direction};

/// The polarisation that `word` names: `x`, `y`, `theta`, `phi`, `right` or `left`.
pub fn parse_polarisation(word: &str) -> Result<Polarisation> {
    use Polarisation::{Left, Phi, Right, Theta, X, Y};
    let names = [
        ("x", X),
        ("y", Y),
        ("theta", Theta),
        ("phi", Phi),
        ("right", Right),
        ("left", Left),
        ("rhcp", Right),
        ("lhcp", Left),
    ];
    choice(&word.into(), &names)
}

pub(super) fn power<const PARTS: usize>(field: [Complex64; PARTS]) -> f64 {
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

    /// The co-polar and cross-polar parts of the elements' `fields` towards `direction`: in the
    /// wanted polarisation, or else in the one that holds most of their power.
    pub(super) fn resolve(
        &self,
        fields: &[Vector],
        direction: Direction,
        beam: Direction,
    ) -> Vec<[Complex64; 2]> {
        let split = self.splitter(self.steering.polarisation.unwrap_or(Polarisation::X), beam);
        let mut parts: Vec<_> = fields.iter().map(|&field| split(field, direction)).collect();
        if self.steering.polarisation.is_none() {
            let [x, y] = dominant(&parts);
            parts
                .iter_mut()
                .for_each(|[a, b]| (*a, *b) = (x.conj() * *a + y.conj() * *b, x * *b - y * *a));
        }
        parts
    }

    /// The wanted polarisation, or else the named one that best describes `field`, which travels
    /// towards `direction`.
    pub(super) fn co_polarisation(&self, field: Vector, direction: Direction) -> Polarisation {
        use Polarisation::{Left, Phi, Right, Theta, X, Y};
        let purity =
            |kind| self.splitter(kind, direction)(field, direction)[0].norm_sqr() / power(field);
        // An array that sends nothing along its z axis is described by vertical and horizontal.
        let axis = self.layout.turn.global_direction(Direction::BORESIGHT);
        let is_spherical = |&kind: &Polarisation| {
            purity(kind) > 0.99 && self.element_power(axis) < 0.01 * self.element_power(direction)
        };
        let better = |best, other| if purity(other) > purity(best) + 1e-9 { other } else { best };
        let spherical = || [Theta, Phi].into_iter().find(is_spherical);
        self.steering
            .polarisation
            .or_else(spherical)
            .unwrap_or_else(|| [Y, Right, Left].into_iter().fold(X, better))
    }

    /// The power of the strongest element towards `direction`, which is about 1 or more at its peak.
    pub(super) fn element_power(&self, direction: Direction) -> f64 {
        match &self.radiation.unlike {
            Some(radiators) => {
                radiators.responses(direction).into_iter().map(power).fold(0.0, f64::max)
            }
            None => self.element().power(direction),
        }
    }
}

/// The unit vector along which `fields` have the most power: the leading eigenvector of their
/// coherency matrix.
fn dominant(fields: &[[Complex64; 2]]) -> [Complex64; 2] {
    let excess: f64 = fields.iter().map(|[a, b]| a.norm_sqr() - b.norm_sqr()).sum();
    let product: Complex64 = fields.iter().map(|[a, b]| a.conj() * b).sum();
    let (sin, cos) = (0.5 * (2.0 * product.norm()).atan2(excess)).sin_cos();
    let lead = Complex64::cis(product.arg());
    // The common phase is free. Taking it from a part that is not small keeps it steady.
    if cos > 0.3 { [cos.into(), lead * sin] } else { [lead.conj() * cos, sin.into()] }
}
