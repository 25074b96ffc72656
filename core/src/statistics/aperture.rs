//! The mean field and intensity of an aperture with phase errors.
//!
//! Each mean is an integral over pairs of points. The errors depend only on a pair's distance,
//! so the integral over its midpoint is done first, and leaves one dimension (two for a square).

use super::lit::Lit;
use super::{Correlation, PhaseErrors, Scatter, Shape, doubling, panels};
use crate::Complex64;
use crate::error::{Error, Result, require};
use crate::taper::Taper;
use core::f64::consts::LN_10;
use libm::{asin, cos, exp, expm1, hypot, sincos};

/// An aperture with random errors, whose correlation radius is in units of its own radius.
///
/// Results hold for any variance. They are within 1e-11 of the error-free focal intensity for a
/// uniform aperture, 1e-6 for a smooth taper, and 1e-4 for one with a ridge or a sheer edge.
#[derive(Clone, Debug)]
pub struct RandomAperture {
    pub(super) lit: Lit,
    pub(super) errors: PhaseErrors,
    /// The variance β of the amplitude's logarithm.
    pub(super) log_variance: f64,
}

impl RandomAperture {
    /// The largest |ζ|.
    pub const MAX_ZETA: f64 = 300.0;
    /// The largest |ψ|.
    pub const MAX_PSI: f64 = 1e4;

    /// An aperture of this shape with these errors.
    pub fn new(shape: Shape, errors: PhaseErrors) -> Self {
        Self { lit: Lit::new(shape), errors, log_variance: 0.0 }
    }

    /// The same aperture under a `taper`: along a line, along both sides of a square, or along the
    /// radius of a disc.
    pub fn with_taper(self, taper: Taper) -> Result<Self> {
        Ok(Self { lit: Lit::tapered(self.lit.shape, taper)?, ..self })
    }

    /// The same aperture with amplitude errors that are normal in decibels, up to 10 dB rms.
    ///
    /// They have the correlation of the phase errors but are independent of them, and they leave
    /// the mean power as it is. With β the variance of the amplitude's logarithm, the mean
    /// intensity is that of the phase variance α + β.
    pub fn with_amplitude_errors(self, rms_db: f64) -> Result<Self> {
        require((0.0..=10.0).contains(&rms_db), "the rms gain error", "from 0 to 10 dB")?;
        let nepers = rms_db * LN_10 / 20.0;
        Ok(Self { log_variance: nepers * nepers, ..self })
    }

    /// The same aperture with no errors at all.
    pub fn without_errors(&self) -> Result<Self> {
        self.with_variance(0.0)?.with_amplitude_errors(0.0)
    }

    /// The illumination at (x, y) within the aperture. Its mean is 1.
    pub fn illumination(&self, x: f64, y: f64) -> f64 {
        self.lit.at([x, y])
    }

    /// Whether the illumination is other than uniform.
    pub fn is_tapered(&self) -> bool {
        self.lit.is_tapered()
    }

    /// The variance β of the amplitude's logarithm.
    pub const fn log_amplitude_variance(&self) -> f64 {
        self.log_variance
    }

    /// The phase errors that scatter as much as all the errors do.
    fn scattering(&self) -> PhaseErrors {
        self.errors.with_amplitude(self.log_variance)
    }

    /// The same aperture with another phase variance.
    pub fn with_variance(&self, variance: f64) -> Result<Self> {
        Ok(Self { errors: self.errors.with_variance(variance)?, ..self.clone() })
    }

    /// The shape.
    pub const fn shape(&self) -> Shape {
        self.lit.shape
    }

    /// The phase errors.
    pub const fn errors(&self) -> PhaseErrors {
        self.errors
    }

    /// The field F₀(ζ, ψ) without errors.
    pub fn error_free_field(&self, zeta: f64, psi: f64) -> Result<Complex64> {
        check(zeta, psi)?;
        Ok(self.lit.field(zeta, psi))
    }

    /// The mean field, e^{−(α + β)/2} F₀.
    pub fn mean_field(&self, zeta: f64, psi: f64) -> Result<Complex64> {
        Ok(self.error_free_field(zeta, psi)? * self.scattering().mean_phasor())
    }

    /// The variance of the field, which is the intensity that the errors scatter.
    pub fn field_variance(&self, zeta: f64, psi: f64) -> Result<f64> {
        check(zeta, psi)?;
        let mut sum = 0.0;
        self.for_each_separation(zeta, psi, |s, weight| {
            sum += weight * self.lit.shape.wave(psi * s)
        });
        Ok(sum.max(0.0))
    }

    /// The mean intensity. At the focus it is also the ratio of mean to error-free directivity.
    pub fn mean_intensity(&self, zeta: f64, psi: f64) -> Result<f64> {
        Ok(self.mean_field(zeta, psi)?.norm_sqr() + self.field_variance(zeta, psi)?)
    }

    /// The mean intensity at each ψ of `psis`; far quicker than asking for them one by one.
    pub fn mean_pattern(&self, zeta: f64, psis: &[f64], intensities: &mut [f64]) -> Result<()> {
        let widest = check_all(zeta, psis, intensities)?;
        intensities.fill(0.0);
        self.for_each_separation(zeta, widest, |s, weight| {
            for (sum, psi) in intensities.iter_mut().zip(psis) {
                *sum += weight * self.lit.shape.wave(psi * s);
            }
        });
        for (sum, &psi) in intensities.iter_mut().zip(psis) {
            *sum = sum.max(0.0) + self.mean_field(zeta, psi)?.norm_sqr();
        }
        Ok(())
    }

    /// The derivative in ψ of the mean intensity on the focal sphere, ζ = 0.
    pub fn mean_slope(&self, psi: f64) -> Result<f64> {
        let mut slope = [0.0];
        self.mean_slopes(&[psi], &mut slope).map(|()| slope[0])
    }

    /// The same at each ψ of `psis`.
    pub fn mean_slopes(&self, psis: &[f64], slopes: &mut [f64]) -> Result<()> {
        let widest = check_all(0.0, psis, slopes)?;
        let coherent = exp(-self.scattering().variance());
        for (slope, &psi) in slopes.iter_mut().zip(psis) {
            *slope = coherent * self.lit.intensity_slope(psi);
        }
        self.for_each_separation(0.0, widest, |s, weight| {
            for (sum, psi) in slopes.iter_mut().zip(psis) {
                *sum += weight * s * self.lit.shape.wave_slope(psi * s);
            }
        });
        Ok(())
    }

    /// How the field scatters about its mean on the focal sphere, ζ = 0.
    ///
    /// For a disc and a small α, the two variances are the odd and the even orders of the Bessel
    /// series. The time taken grows as ψ², so |ψ| may be up to 1000 only, or 100 under a taper.
    pub fn scatter(&self, psi: f64) -> Result<Scatter> {
        require(psi.abs() <= 1e3, "for the field's distribution, |ψ|", "1000 or less")?;
        require(psi.abs() <= 1e2 || !self.is_tapered(), "under a taper, that |ψ|", "100 or less")?;
        let variance = self.field_variance(0.0, psi)?;
        // The covariance of the error at one point with the conjugate of that at another.
        let (alpha, beta) = (self.errors.variance(), self.log_variance);
        let kernel = |distance| {
            exp(-alpha - beta) * expm1((beta - alpha) * self.errors.correlation(distance))
        };
        let across = self.across(0.0, kernel);
        let density = |s| self.lit.sum_overlap(s, psi) * across(s);
        let excess: f64 = self.distances(2.0 * psi).map(|(s, ds)| ds * density(s)).sum();
        Ok(Scatter {
            mean: self.mean_field(0.0, psi)?.norm(),
            in_phase_variance: (0.5 * (variance + excess)).max(0.0),
            quadrature_variance: (0.5 * (variance - excess)).max(0.0),
        })
    }

    /// Visits the terms of a sum for the field's variance, Σ weight · wave(ψs), that holds for
    /// every ψ up to `psi`.
    fn for_each_separation(&self, zeta: f64, psi: f64, mut visit: impl FnMut(f64, f64)) {
        let kernel = |distance| self.scattering().covariance(distance);
        if self.scattering().variance() == 0.0 {
            return;
        }
        let across = self.across(zeta, kernel);
        for (s, ds) in self.distances(psi.abs() + 4.0 * zeta.abs()) {
            visit(s, ds * self.lit.overlap(s, zeta) * across(s));
        }
    }

    /// `kernel` as a function of distance, or for a square its mean over the pairs that are that
    /// far apart along one side.
    fn across(&self, zeta: f64, kernel: impl Fn(f64) -> f64) -> impl Fn(f64) -> f64 {
        // Under a taper each overlap is an integral, so as many as fit are kept.
        let mut kept = [0.0; 512];
        if self.lit.shape == Shape::Square {
            let nodes = kept.iter_mut().zip(self.distances(4.0 * zeta));
            nodes.for_each(|(overlap, (s, _))| *overlap = self.lit.overlap(s, zeta));
        }
        move |along| {
            if self.lit.shape != Shape::Square {
                return kernel(along);
            }
            let term = |(index, (s, ds)): (usize, (f64, f64))| {
                let overlap = kept.get(index).copied().unwrap_or_else(|| self.lit.overlap(s, zeta));
                ds * overlap * kernel(hypot(along, s))
            };
            self.distances(4.0 * zeta).enumerate().map(term).sum()
        }
    }

    /// A quadrature rule over the distances at which errors are correlated, for an integrand
    /// whose phase turns at `rate`.
    pub(super) fn distances(&self, rate: f64) -> impl Iterator<Item = (f64, f64)> {
        // Over a square, the cusp of the exponential law is the tip of a cone.
        let has_cone =
            self.lit.shape == Shape::Square && self.errors.law() == Correlation::Exponential;
        let first = self.scattering().scale().min(2.0) / if has_cone { 32.0 } else { 1.0 };
        doubling(first, self.errors.extent().min(2.0)).flat_map(move |(from, to)| {
            // s = 2 sin t smooths the way in which two discs part.
            let (from, to) = (asin(0.5 * from), asin(0.5 * to));
            let count = panels(2.0 * (rate.abs() + self.lit.rate()) * cos(from) * (to - from));
            self.lit.rule.points(from, to, count).map(|(t, dt)| {
                let (sin_t, cos_t) = sincos(t);
                (2.0 * sin_t, 2.0 * cos_t * dt)
            })
        })
    }
}

/// Checks a pattern's arguments, and returns the largest |ψ|.
fn check_all(zeta: f64, psis: &[f64], results: &[f64]) -> Result<f64> {
    if results.len() != psis.len() {
        let (expected, actual) = (psis.len(), results.len());
        return Err(Error::Count { what: "intensities", expected, actual });
    }
    psis.iter().try_for_each(|&psi| check(zeta, psi))?;
    Ok(psis.iter().fold(0.0, |widest, psi| psi.abs().max(widest)))
}

fn check(zeta: f64, psi: f64) -> Result<()> {
    require(zeta.abs() <= RandomAperture::MAX_ZETA, "the defocus ζ", "from −300 to 300")?;
    require(psi.abs() <= RandomAperture::MAX_PSI, "ψ = kR sin θ", "from −10000 to 10000")
}

#[cfg(test)]
mod tests {
    use super::super::Rule;
    use super::*;
    use crate::math::{cis, gauss_legendre};
    use Correlation::{Exponential, Gaussian};
    use core::f64::consts::PI;

    fn aperture(shape: Shape, alpha: f64, c: f64, law: Correlation) -> RandomAperture {
        RandomAperture::new(shape, PhaseErrors::new(alpha, c, law).unwrap())
    }

    #[test]
    fn reference_values_are_reproduced() {
        for (law, psi, expected) in
            [(Gaussian, 0.0, 0.578019), (Exponential, 0.0, 0.558416), (Gaussian, PI, 0.138887)]
        {
            let line = aperture(Shape::Line, 1.0, 0.5, law).mean_intensity(0.0, psi).unwrap();
            assert!((line - expected).abs() < 5e-7, "{line}");
        }
        for (alpha, c, zeta, psi, expected) in [
            (1.0, 0.5, 0.0, 0.0, 0.458023767),
            (1.0, 0.5, 0.0, 3.83170597, 0.048132263),
            (1.0, 0.5, PI, 0.0, 0.018992303),
            (0.3, 0.2, 1.5, 4.0, 0.057542360),
            (3.0, 1.0, 0.0, 2.0, 0.191560321),
        ] {
            let disc = aperture(Shape::Disc, alpha, c, Gaussian).mean_intensity(zeta, psi).unwrap();
            assert!((disc - expected).abs() < 5e-10, "{disc}");
        }
    }

    #[test]
    fn small_errors_split_into_the_reference_amplitude_and_phase_variances() {
        let scatter = aperture(Shape::Disc, 1e-8, 0.5, Gaussian).scatter(2.0).unwrap();
        assert!((scatter.in_phase_variance / 1e-8 - 0.065214).abs() < 5e-7);
        assert!((scatter.quadrature_variance / 1e-8 - 0.082208).abs() < 5e-7);
    }

    /// The points and weights of a plain product rule over an aperture.
    fn points(shape: Shape) -> Vec<(f64, f64, f64)> {
        let rule = || gauss_legendre(24);
        let polar = |(r, dr): (f64, f64), spoke: i32| {
            let (radius, angle) = (0.5 + 0.5 * r, f64::from(spoke) * PI / 18.0);
            (radius * angle.cos(), radius * angle.sin(), radius * dr / 36.0)
        };
        match shape {
            Shape::Line => rule().map(|(x, dx)| (x, 0.0, dx / 2.0)).collect(),
            Shape::Square => {
                rule().flat_map(|x| rule().map(move |y| (x.0, y.0, x.1 * y.1 / 4.0))).collect()
            }
            Shape::Disc => rule().flat_map(|r| (0..36).map(move |k| polar(r, k))).collect(),
        }
    }

    #[test]
    fn every_shape_agrees_with_the_sum_over_pairs_of_points() {
        for shape in [Shape::Line, Shape::Square, Shape::Disc] {
            let (random, points) = (aperture(shape, 0.7, 1.1, Gaussian), points(shape));
            // The mean of E(ζ, ψ) times E or its conjugate.
            let moment = |zeta: f64, sign: f64| {
                let phase = |p: &(f64, f64, f64)| 2.0 * zeta * (p.0 * p.0 + p.1 * p.1) + 2.3 * p.0;
                let pairs = points.iter().flat_map(|p| points.iter().map(move |q| (p, q)));
                let terms = pairs.map(|(p, q)| {
                    let r = random.errors.correlation((p.0 - q.0).hypot(p.1 - q.1));
                    cis(phase(p) + sign * phase(q)) * p.2 * q.2 * (-0.7 * (1.0 + sign * r)).exp()
                });
                terms.sum::<Complex64>().re
            };
            assert!((random.mean_intensity(1.2, 2.3).unwrap() - moment(1.2, -1.0)).abs() < 1e-10);
            let quadrature = 0.5 * (moment(0.0, -1.0) - moment(0.0, 1.0));
            assert!((random.scatter(2.3).unwrap().quadrature_variance - quadrature).abs() < 1e-10);
        }
    }

    #[test]
    fn tapers_and_amplitude_errors_agree_with_the_sum_over_pairs_of_points() {
        for shape in [Shape::Line, Shape::Square, Shape::Disc] {
            let taper = Taper::Gaussian { edge_db: 12.0 };
            let random = aperture(shape, 0.7, 1.1, Gaussian).with_taper(taper).unwrap();
            let random = random.with_amplitude_errors(4.0).unwrap();
            let lit =
                |p: (f64, f64, f64)| (p.0, p.1, p.2 * 10f64.powf(-0.6 * (p.0 * p.0 + p.1 * p.1)));
            let points: Vec<_> = points(shape).into_iter().map(lit).collect();
            let (total, beta) = (points.iter().map(|p| p.2).sum::<f64>(), (0.2 * LN_10).powi(2));
            let moment = |zeta: f64, sign: f64| {
                let phase = |p: &(f64, f64, f64)| 2.0 * zeta * (p.0 * p.0 + p.1 * p.1) + 2.3 * p.0;
                let pairs = points.iter().flat_map(|p| points.iter().map(move |q| (p, q)));
                let terms = pairs.map(|(p, q)| {
                    let r = random.errors.correlation((p.0 - q.0).hypot(p.1 - q.1));
                    let errors = (-0.7 * (1.0 + sign * r) - beta * (1.0 - r)).exp();
                    cis(phase(p) + sign * phase(q)) * p.2 * q.2 * errors
                });
                terms.sum::<Complex64>().re / (total * total)
            };
            for zeta in [1.2, 5.0] {
                let error = random.mean_intensity(zeta, 2.3).unwrap() - moment(zeta, -1.0);
                assert!(error.abs() < 1e-6, "{shape:?}, ζ = {zeta}: {error}");
            }
            let quadrature = 0.5 * (moment(0.0, -1.0) - moment(0.0, 1.0));
            assert!((random.scatter(2.3).unwrap().quadrature_variance - quadrature).abs() < 1e-6);
        }
    }

    #[test]
    fn errors_that_are_the_same_everywhere_leave_any_tapers_pattern_alone() {
        for taper in [
            Taper::TRIANGULAR,
            Taper::Parabolic { exponent: 0.5, pedestal: 0.0 },
            Taper::Cosine { exponent: 0.3, pedestal: 0.0 },
            Taper::Hamming,
        ] {
            for shape in [Shape::Line, Shape::Disc] {
                let random = aperture(shape, 5.0, 1e6, Gaussian).with_taper(taper).unwrap();
                for (zeta, psi) in [(0.0, 0.0), (0.0, 7.0), (9.0, 1.0)] {
                    let perfect = random.error_free_field(zeta, psi).unwrap().norm_sqr();
                    let error = random.mean_intensity(zeta, psi).unwrap() - perfect;
                    assert!(error.abs() < 1e-4, "{taper:?} on {shape:?}: {error}");
                }
            }
        }
    }

    #[test]
    fn defocus_advances_the_phase_of_the_field() {
        let field = aperture(Shape::Disc, 0.0, 1.0, Gaussian).mean_field(0.7, 0.0).unwrap();
        assert!((field - cis(0.7) * (0.7f64.sin() / 0.7)).norm() < 1e-14);
    }

    #[test]
    fn exponential_errors_on_a_square_agree_with_a_polar_integral() {
        for (alpha, c) in [(1.0, 0.5), (20.0, 0.01), (20.0, 100.0), (0.01, 0.01)] {
            let (square, rule) = (aperture(Shape::Square, alpha, c, Exponential), Rule::new());
            let polar = 2.0
                * rule.integrate(0.0, PI / 4.0, 2, |angle| {
                    rule.integrate(0.0, 2.0 / angle.cos(), 2000, |d| {
                        let overlap = (1.0 - 0.5 * d * angle.cos()) * (1.0 - 0.5 * d * angle.sin());
                        d * overlap * (-alpha * (1.0 - (-d / c).exp())).exp()
                    })
                });
            let error = square.mean_intensity(0.0, 0.0).unwrap() / polar - 1.0;
            assert!(error.abs() < 1e-11, "α = {alpha}, c = {c}: {error}");
        }
    }

    #[test]
    fn a_pattern_equals_its_points_and_the_slope_is_its_derivative() {
        for shape in [Shape::Line, Shape::Square, Shape::Disc] {
            let random = aperture(shape, 2.0, 0.3, Exponential);
            let (psis, mut pattern) = ([4.0 - 1e-5, 4.0 + 1e-5, -90.0], [0.0; 3]);
            random.mean_pattern(0.0, &psis, &mut pattern).unwrap();
            assert!((pattern[2] - random.mean_intensity(0.0, 90.0).unwrap()).abs() < 1e-14);
            let slope = (pattern[1] - pattern[0]) / 2e-5;
            assert!((slope - random.mean_slope(4.0).unwrap()).abs() < 1e-9);
        }
    }

    #[test]
    fn bad_parameters_are_refused() {
        assert!(PhaseErrors::new(f64::NAN, 1.0, Gaussian).is_err());
        assert!(PhaseErrors::new(1.0, 0.0, Gaussian).is_err());
        let line = aperture(Shape::Line, 1.0, 1.0, Gaussian);
        assert!(line.mean_intensity(f64::NAN, 0.0).is_err());
        assert!(line.mean_pattern(0.0, &[0.0, 1e9], &mut [0.0; 2]).is_err());
        assert!(line.mean_pattern(0.0, &[0.0], &mut []).is_err());
    }
}
