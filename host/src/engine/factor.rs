//! An array ready to be summed.

use super::direct::Sources;
use super::frame::{Basis, Span, Z, fitted};
use super::{MAX_ELEMENTS, MAX_WAVELENGTHS};
use crate::{Error, Result};
use beamwright_core::{Complex64, Direction, Frequency, Length, Vec3};

/// The function Σ wₙ e^{+ik rₙ·û} of direction.
#[derive(Clone, Debug)]
pub struct ArrayFactor {
    /// The positions in wavelengths, without those of weight zero.
    pub(super) points: Vec<Vec3>,
    pub(super) weights: Vec<Complex64>,
    pub(super) frame: Basis,
    /// The span along each axis of the frame, longest first.
    pub(super) spans: [Span; 3],
    /// The same elements in the frame's coordinates.
    pub(super) sources: Sources,
    /// The number of elements, counting those of weight zero.
    pub(super) elements: usize,
    pub(super) wavelength: Length,
}

impl ArrayFactor {
    /// The array factor of elements at `positions`, in metres, with one weight each.
    pub fn new(positions: &[Vec3], weights: &[Complex64], frequency: Frequency) -> Result<Self> {
        Self::at_wavelength(positions, weights, frequency.wavelength())
    }

    /// The same for positions in wavelengths. Its figures take the wavelength to be one metre.
    pub fn in_wavelengths(positions: &[Vec3], weights: &[Complex64]) -> Result<Self> {
        Self::at_wavelength(positions, weights, Length::from_metres(1.0))
    }

    pub(super) fn at_wavelength(
        positions: &[Vec3],
        weights: &[Complex64],
        wavelength: Length,
    ) -> Result<Self> {
        check(positions, weights, wavelength)?;
        let silent = weights.iter().all(|&weight| weight == Complex64::ZERO);
        let (points, weights) = (positions.iter().zip(weights))
            .filter(|&(_, &weight)| silent || weight != Complex64::ZERO)
            .map(|(&position, &weight)| (position * wavelength.metres().recip(), weight))
            .unzip();
        Ok(Self::assemble(points, weights, positions.len(), wavelength))
    }

    fn assemble(
        points: Vec<Vec3>,
        weights: Vec<Complex64>,
        elements: usize,
        wavelength: Length,
    ) -> Self {
        let (frame, spans) = fitted(&points);
        let sources = Sources::new(points.iter().map(|&point| frame.local(point)), &weights);
        Self { points, weights, frame, spans, sources, elements, wavelength }
    }

    /// The value in one direction, by the direct sum.
    pub fn at(&self, direction: Direction) -> Complex64 {
        self.sources.sum(self.frame.local(direction.vector()))
    }

    /// Σ|wₙ|, which no value exceeds and to which tolerances are relative.
    pub fn weight_sum(&self) -> f64 {
        self.weights.iter().map(|weight| weight.norm_sqr().sqrt()).sum()
    }

    /// The middle of the box round the elements, in wavelengths.
    pub(super) fn centre(&self) -> Vec3 {
        let [x, y, z] = self.spans.map(Span::middle);
        self.frame.global(Vec3::new(x, y, z))
    }

    /// The same array, centred, with the axes of `frame` as its x, y and z.
    pub(super) fn seen_from(&self, frame: &Basis) -> Self {
        let centre = self.centre();
        let mut points: Vec<_> =
            self.points.iter().map(|&point| frame.local(point - centre)).collect();
        // Turning leaves rounding errors in a plane's heights, which would hide that it is one.
        if Span::along(Z, &points).length() < 1e-14 * self.spans[0].length() {
            points.iter_mut().for_each(|point| point.z = 0.0);
        }
        Self::assemble(points, self.weights.clone(), self.elements, self.wavelength)
    }
}

fn check(positions: &[Vec3], weights: &[Complex64], wavelength: Length) -> Result<()> {
    let count = positions.len();
    if !(1..=MAX_ELEMENTS).contains(&count) {
        return Err(Error::input(format!(
            "a pattern needs from 1 to {MAX_ELEMENTS} elements, but the array has {count}"
        )));
    }
    if weights.len() != count {
        return Err(Error::input(format!("expected {count} weights, but got {}", weights.len())));
    }
    let farthest = MAX_WAVELENGTHS * wavelength.metres();
    if let Some(n) =
        positions.iter().position(|p| !p.is_finite() || p.dot(*p) > farthest * farthest)
    {
        return Err(Error::input(format!(
            "element {n} must lie within {MAX_WAVELENGTHS:e} wavelengths of the origin"
        )));
    }
    if let Some(n) = weights.iter().position(|w| !w.is_finite() || w.l1_norm() > 1e100) {
        return Err(Error::input(format!(
            "the weight of element {n} must be a number below 1e100"
        )));
    }
    Ok(())
}
