//! The far field of an array: its figures, its cuts and its polarisation.

mod bearing;
mod cut;
mod far_field;
mod figures;
mod html;
mod plots;
mod polarisation;

pub use cut::{CutPlane, PatternCut};
pub use far_field::ArrayPattern;
pub use figures::{ArrayFigures, FieldSample, Level, NullDepth};
pub(crate) use html::Page;
pub(crate) use plots::{Pictures, View, layout_plot};

use super::{Array, Beam, Squint};
use crate::Result;
use crate::engine::Engine;
use crate::field::{FarField, Grid};
use beamwright_core::{Angle, Complex64, Direction};

/// [`ArrayPattern`] as the pictures take it.
pub(crate) struct Pattern<'a> {
    array: &'a Array,
    inner: ArrayPattern,
}

impl<'a> Pattern<'a> {
    pub(crate) fn new(
        engine: &Engine,
        array: &'a Array,
        beam: &Beam,
        weights: &[Complex64],
    ) -> Result<Self> {
        Ok(Self { array, inner: array.pattern(beam, weights)?.with_engine(engine.clone()) })
    }

    pub(crate) fn of(pattern: &'a ArrayPattern) -> Self {
        Self { array: pattern.array(), inner: pattern.clone() }
    }

    fn scale(&self) -> Result<impl Fn(Complex64) -> f64 + use<>> {
        self.inner.level_scale()
    }

    fn fields(&self, directions: &[Direction]) -> Result<Vec<Complex64>> {
        self.inner.fields(directions)
    }

    fn cut(&self, thetas: &[f64], phi: Angle) -> Result<Vec<Complex64>> {
        let direction = |&theta: &f64| Direction::from_theta_phi(Angle::from_degrees(theta), phi);
        self.fields(&thetas.iter().map(direction).collect::<Vec<_>>())
    }

    pub(crate) fn far_field(&self, grid: &Grid) -> Result<FarField> {
        self.inner.far_field(grid)
    }
}

fn cut_angles(reach: f64, step: f64) -> Vec<f64> {
    let count = (reach / step + 1e-9) as i32;
    (-count..=count).map(|n| (f64::from(n) * step * 1e9).round() / 1e9).collect()
}
