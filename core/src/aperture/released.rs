//! The name under which the tapers of apertures were released.

use crate::Result;
use crate::taper;

/// A [`taper::Taper`] of the kinds that apertures had first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Taper(taper::Taper);

impl Taper {
    /// 1 everywhere.
    pub const UNIFORM: Self = Self(taper::Taper::Uniform);
    /// 1 − |y|.
    pub const TRIANGULAR: Self = Self(taper::Taper::Triangular);

    /// See [`taper::Taper::cosine`].
    pub fn cosine(n: f64) -> Result<Self> {
        taper::Taper::cosine(n).map(Self)
    }

    /// See [`taper::Taper::parabolic`].
    pub fn parabolic(m: f64) -> Result<Self> {
        taper::Taper::parabolic(m).map(Self)
    }

    /// See [`taper::Taper::gaussian`].
    pub fn gaussian(edge_db: f64) -> Result<Self> {
        taper::Taper::gaussian(edge_db).map(Self)
    }

    /// See [`taper::Taper::on_pedestal`].
    pub fn on_pedestal(self, edge_db: f64) -> Result<Self> {
        self.0.on_pedestal(edge_db).map(Self)
    }
}

impl From<Taper> for taper::Taper {
    fn from(released: Taper) -> Self {
        released.0
    }
}
