//! What the weights were meant to do.

use crate::engine::frame::Basis;
use beamwright_core::{Angle, Direction, Vec3};

/// What the weights were meant to do. It settles ties between equal lobes, tells beams from side
/// lobes, and names the plane of the beamwidth.
#[derive(Clone, Debug)]
pub struct Aim {
    theta: Angle,
    phi: Angle,
    /// The axes to which θ and φ refer.
    pub(super) basis: Basis,
    pub(super) others: Vec<Direction>,
    pub(super) is_difference: bool,
}

impl Aim {
    /// One beam towards (`theta`, `phi`), with its width taken along the plane φ = `phi`.
    pub fn new(theta: Angle, phi: Angle) -> Self {
        Self { theta, phi, basis: Basis::GLOBAL, others: Vec::new(), is_difference: false }
    }

    /// The same with θ and φ taken in an array's own frame, whose x, y and z are the orthogonal
    /// unit vectors `axes`. Further beams and all results stay in the global frame.
    #[must_use]
    pub fn turned(self, axes: [Vec3; 3]) -> Self {
        Self { basis: Basis(axes), ..self }
    }

    /// The same with further beams.
    #[must_use]
    pub fn with_beams(mut self, others: &[Direction]) -> Self {
        self.others.extend(others);
        self
    }

    /// The same as a difference beam: a null with a main lobe on either side.
    #[must_use]
    pub fn difference(self) -> Self {
        Self { is_difference: true, ..self }
    }

    pub(super) fn vector(&self) -> Vec3 {
        self.basis.polar(self.theta.sin_cos(), self.phi.sin_cos())
    }

    /// The direction from which θ is measured.
    pub(super) fn boresight(&self) -> Vec3 {
        self.basis.0[2]
    }

    /// The point of the horizon in the plane of the beamwidth.
    pub(super) fn horizon(&self) -> Vec3 {
        self.basis.polar((1.0, 0.0), self.phi.sin_cos())
    }
}
