//! An array's beam, seen in one plane through its broadside.

use crate::array::Array;
use crate::engine::ElementPower;
use crate::synthesis::{Lags, Layout, PatternPlane, in_plane};
use crate::{Error, Result};
use beamwright_core::cut::Samples;
use beamwright_core::math::find_maximum;
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::RangeInclusive;
use std::sync::OnceLock;

/// The greatest width in wavelengths.
const WIDEST: f64 = 4000.0;
/// The job that needs the lags.
pub(super) const CORRELATED: &str = "a budget with correlated errors";

/// A beam in the plane that holds it and a line of elements, or else the array's broadside.
///
/// It is sampled evenly to 90° on both sides of broadside: at 721 points, or at ten to a side lobe
/// if that is more. Intensities are relative to the peak of the ideal beam.
#[derive(Debug)]
pub struct BeamPlane<'a> {
    pub(super) array: &'a Array,
    /// Directions are in its axes, and angles are from its broadside.
    pub(super) layout: Layout,
    pub(super) weights: Vec<Complex64>,
    pub(crate) thetas: Vec<f64>,
    /// The intensity at each θ, without random errors.
    pub(crate) error_free: Vec<f64>,
    /// The θ of the ideal beam's peak.
    pub(crate) aim: f64,
    /// The θ of the peak once the weights are rounded.
    pub(crate) peak: f64,
    /// Whether the weights are those of the hardware.
    pub(crate) is_built: bool,
    /// The samples that are not side lobes.
    pub(super) main_lobe: RangeInclusive<usize>,
    lags: OnceLock<Result<Lags>>,
}

impl<'a> BeamPlane<'a> {
    /// The beam of the ideal `weights` that is nearest to (`theta`, `phi`).
    pub fn new(array: &'a Array, weights: &[Complex64], theta: Angle, phi: Angle) -> Result<Self> {
        let plane = PatternPlane::through(array, theta, phi)?;
        let aim = plane.angle_of(Direction::from_theta_phi(theta, phi));
        let layout = Layout::new(array, plane, aim);
        if weights.len() != layout.positions.len() {
            return Err(Error::input("there must be one weight for each element"));
        }
        let width = layout.span() / TAU;
        if width > WIDEST {
            return Err(Error::input(format!(
                "an error budget takes arrays up to {WIDEST} wavelengths across"
            )));
        }
        let lobes = PI * (width + array.element().extent().min(WIDEST));
        let steps = 720 * (10.0 * lobes / 720.0).ceil().max(1.0) as usize;
        let thetas = (0..=steps).map(|step| PI * (step as f64 / steps as f64 - 0.5)).collect();
        let mut cut = Self {
            array,
            layout,
            weights: weights.to_vec(),
            thetas,
            error_free: Vec::new(),
            aim,
            peak: 0.0,
            is_built: false,
            main_lobe: 0..=0,
            lags: OnceLock::new(),
        };
        cut.survey();
        cut.aim = cut.peak;
        let (peak, sum) = (cut.intensity(cut.peak), weights.iter().map(|w| w.norm()).sum::<f64>());
        if peak.is_nan() || peak <= 1e-20 * sum * sum {
            return Err(Error::input(
                "the array radiates nothing in the plane of this cut; choose another plane φ",
            ));
        }
        cut.weights.iter_mut().for_each(|weight| *weight /= peak.sqrt());
        cut.error_free.iter_mut().for_each(|intensity| *intensity /= peak);
        Ok(cut)
    }

    /// The same beam with the weights that the hardware makes of it, fed with the same power.
    pub(crate) fn into_built(mut self, radiated: &[Complex64]) -> Self {
        let scale = (power(&self.weights) / power(radiated)).sqrt();
        self.weights = radiated.iter().map(|weight| weight * scale).collect();
        self.survey();
        Self { is_built: true, ..self }
    }

    /// The same beam, with everything outside these angles counted as side lobes.
    pub(crate) fn with_main_lobe(self, ends: [Angle; 2]) -> Result<Self> {
        let [from, to] = ends.map(|end| end.radians() - self.layout.plane.broadside);
        if !(from..=to).contains(&self.peak) {
            let peak = self.layout.plane.degrees(self.peak);
            return Err(Error::input(format!(
                "the angles must rise, and hold the peak at {peak:.2}°"
            )));
        }
        Ok(Self { main_lobe: self.index(from)..=self.index(to), ..self })
    }

    /// The angles between which the main lobe lies.
    pub(crate) fn main_lobe(&self) -> [f64; 2] {
        [self.thetas[*self.main_lobe.start()], self.thetas[*self.main_lobe.end()]]
    }

    /// Half the array's greatest width, in wavelengths.
    pub(crate) fn half_width(&self) -> f64 {
        0.5 * self.layout.span() / TAU
    }

    /// The direction of each sample.
    pub(super) fn directions(&self) -> Vec<Vec3> {
        self.thetas.iter().map(|&theta| in_plane(theta)).collect()
    }

    pub(super) fn lags(&self) -> Result<&Lags> {
        let lags = self.lags.get_or_init(|| Lags::new(&self.layout.positions, CORRELATED));
        lags.as_ref().map_err(Clone::clone)
    }

    /// The angle at which a pattern that is sampled at the plane's angles has its main peak.
    pub(super) fn main_peak(&self, pattern: &[f64]) -> f64 {
        self.thetas[0] + self.vertex(pattern).0 * self.step()
    }

    /// The highest side lobe of such a pattern, relative to its main lobe.
    pub(crate) fn sidelobe(&self, pattern: &[f64]) -> Option<f64> {
        let (lobe, peak) = (Samples(pattern).sidelobe(&self.main_lobe)?.1, self.vertex(pattern).1);
        // An array whose every element is dead meets no limit.
        Some(if peak > 0.0 { lobe / peak } else { 1.0 })
    }

    fn vertex(&self, pattern: &[f64]) -> (f64, f64) {
        let samples = Samples(pattern);
        samples.vertex(samples.highest(self.main_lobe.clone()).unwrap_or_default())
    }

    fn step(&self) -> f64 {
        self.thetas[1] - self.thetas[0]
    }

    fn index(&self, theta: f64) -> usize {
        (((theta + FRAC_PI_2) / self.step()).round() as usize).min(self.thetas.len() - 1)
    }

    fn intensity(&self, theta: f64) -> f64 {
        self.layout.powers(&self.weights, &[in_plane(theta)])[0]
    }

    /// Finds the pattern, its peak and its main lobe.
    fn survey(&mut self) {
        self.error_free = self.layout.powers(&self.weights, &self.directions());
        let (pattern, last) = (&self.error_free, self.thetas.len() - 1);
        // A grating lobe may outshine the beam, and a shaped beam may be far from the aim.
        let samples = Samples(pattern);
        let top = samples.climb(self.index(self.aim));
        let top = samples
            .highest(0..=last)
            .filter(|&best| pattern[best] > 4.0 * pattern[top])
            .unwrap_or(top);
        self.main_lobe = samples.main_lobe(top);
        let (from, to) = (self.thetas[top.saturating_sub(1)], self.thetas[last.min(top + 1)]);
        let (theta, height) = find_maximum(from, to, 1e-10, |theta| self.intensity(theta));
        self.peak = if height > pattern[top] * (1.0 + 1e-14) { theta } else { self.thetas[top] };
    }
}

/// Σ|w|².
pub(super) fn power(weights: &[Complex64]) -> f64 {
    weights.iter().map(Complex64::norm_sqr).sum()
}
