//! The Fresnel integrals, and the integral of a chirp that they give in closed form.
//!
//! Everything rests on the auxiliary function A(x) = g(x) − i f(x), which does not oscillate:
//! U(x) = (1 − i)/2 − A(x) e^{−iπx²/2} for x ≥ 0.

use super::fresnel_table::{KNOTS_PER_UNIT, LAST_KNOT};
use super::real::{Real, cis_pi};
use crate::Complex;
use core::f64::consts::{FRAC_1_PI, PI};

/// How the Fresnel integrals are evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Method {
    /// To rounding error.
    #[default]
    Exact,
    /// By the rational form of Abramowitz and Stegun, 7.3.32 and 7.3.33: within 2.3e-3.
    Fast,
}

/// U(x) = C(x) − iS(x) = ∫₀ˣ e^{−iπt²/2} dt.
///
/// The exact method is within 1e-15 · max(2, |x|) in `f64`, and 2e-7 · max(2, |x|) in `f32`.
///
/// ```
/// use beamwright_core::math::special::{Method, fresnel};
///
/// let u = fresnel(1.0f64, Method::Exact);
/// assert!((u.re - 0.779_893_400_376_823).abs() < 1e-15);
/// assert!((u.im + 0.438_259_147_390_355).abs() < 1e-15);
/// ```
pub fn fresnel<T: Real>(x: T, method: Method) -> Complex<T> {
    let (half, size) = (T::of(0.5), x.abs());
    let limit = Complex::new(half, -half);
    let value = if size * T::epsilon() > T::one() {
        limit
    } else {
        limit - auxiliary(size, method) * cis_pi(-half * size * size)
    };
    if x < T::zero() { -value } else { value }
}

/// A(x) for x ≥ 0.
#[inline(always)]
fn auxiliary<T: Real>(x: T, method: Method) -> Complex<T> {
    match method {
        Method::Exact if x < T::of(LAST_KNOT) => tabulated(x),
        Method::Exact => asymptotic(x),
        Method::Fast => rational(x),
    }
}

#[inline(always)]
fn rational<T: Real>(x: T) -> Complex<T> {
    let c = T::of;
    Complex::new(
        (c(2.0) + x * (c(4.142) + x * (c(3.492) + x * c(6.67)))).recip(),
        (c(-1.0) - c(0.926) * x) / (c(2.0) + x * (c(1.792) + x * c(3.104))),
    )
}

#[inline]
fn tabulated<T: Real>(x: T) -> Complex<T> {
    let (knots, knot) = (x * T::of(KNOTS_PER_UNIT) + T::of(0.5)).whole();
    let step = x - knots * T::of(1.0 / KNOTS_PER_UNIT);
    let terms = T::auxiliary_series(knot).iter().rev().map(|&[re, im]| Complex::new(re, im));
    terms.reduce(|sum, term| sum * step + term).unwrap_or(Complex::new(x, x))
}

/// A ~ (−i/πx) Σ (2n − 1)!! (i/πx²)ⁿ, to as many terms as the table has.
#[inline]
fn asymptotic<T: Real>(x: T) -> Complex<T> {
    const DOUBLE_FACTORIALS: [f64; 12] = {
        let (mut values, mut n) = ([1.0; 12], 1);
        while n < 12 {
            values[n] = values[n - 1] * (2 * n - 1) as f64;
            n += 1;
        }
        values
    };
    let inverse = x.recip();
    let lead = inverse * T::of(FRAC_1_PI);
    let ratio = lead * inverse;
    let (mut even, mut odd) = (T::zero(), T::zero());
    for n in (0..T::auxiliary_series(0).len() / 2).rev() {
        even = T::of(DOUBLE_FACTORIALS[2 * n]) - even * (ratio * ratio);
        odd = T::of(DOUBLE_FACTORIALS[2 * n + 1]) - odd * (ratio * ratio);
    }
    Complex::new(odd * ratio * lead, -even * lead)
}

/// The far field of a line with quadratic phase: ½ ∫₋₁¹ F(y) e^{−iπγ²y²/2} e^{iπhy} dy.
///
/// The exact method is within 3e-10 in `f64` and 1e-4 in `f32` for every γ ≥ 0, and the fast
/// method within 2.3e-3/γ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chirp<T> {
    gamma: T,
    /// 1/γ, or 0 where the quadratic phase is lost in the rounding of the closed form.
    inverse: T,
    /// e^{−iπγ²/2}.
    edge: Complex<T>,
    method: Method,
}

impl<T: Real> Chirp<T> {
    pub(crate) fn new(gamma: T, method: Method) -> Self {
        Self {
            gamma,
            inverse: if gamma < T::CBRT_EPSILON { T::zero() } else { gamma.recip() },
            edge: cis_pi(T::of(-0.5) * gamma * gamma),
            // The closed form divides the rational form's error by γ.
            method: if gamma < T::of(0.3) { Method::Exact } else { method },
        }
    }

    pub(crate) fn gamma(&self) -> T {
        self.gamma
    }

    /// The integral for F = 1.
    #[inline]
    pub(crate) fn uniform(&self, h: T) -> Complex<T> {
        self.with_phasor(h.abs(), cis_pi(h.abs()))
    }

    /// The integral for F = cos(πy/2), which is two uniform lines scanned apart.
    #[inline]
    pub(crate) fn cosine(&self, h: T) -> Complex<T> {
        let (half, h) = (T::of(0.5), h.abs());
        let below = (h - half).abs();
        let phasor = cis_pi(below);
        let opposite = if h < half { -phasor.conj() } else { -phasor };
        (self.with_phasor(below, phasor) + self.with_phasor(h + half, opposite)) * half
    }

    /// The integral for F = 1, given h ≥ 0 and e^{iπh}.
    fn with_phasor(&self, h: T, phasor: Complex<T>) -> Complex<T> {
        let half = T::of(0.5);
        if self.inverse == T::zero() {
            let sinc = if h < T::epsilon() { T::one() } else { phasor.im / (T::of(PI) * h) };
            return Complex::new(sinc, T::zero());
        }
        let t = h * self.inverse;
        let far = auxiliary(t + self.gamma, self.method) * phasor.conj();
        let near = auxiliary((t - self.gamma).abs(), self.method) * phasor;
        // The stationary point adds its term only while it lies on the line. Beyond, the two
        // limits of U cancel, and so the large phase πt²/2 is never formed.
        let sum = if t < self.gamma {
            let ray = cis_pi(half * t * t);
            Complex::new(ray.re + ray.im, ray.im - ray.re) - (near + far) * self.edge
        } else {
            (near - far) * self.edge
        };
        sum * (half * self.inverse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex64;
    use crate::math::{GaussLegendre, cis};

    fn widen(value: Complex<f32>) -> Complex64 {
        Complex64::new(value.re.into(), value.im.into())
    }

    #[test]
    fn both_methods_meet_their_stated_error() {
        let rule = GaussLegendre::<16>::new();
        let mut worst_fast = 0f64;
        for x in (0..3000).map(|n| f64::from(n as f32 * 0.0067)) {
            let panels = 1 + (x * x / 2.0) as usize;
            let direct = rule.integrate(0.0, x, panels, |t| cis(-PI * t * t / 2.0));
            // The direct integral rounds each phase, and so is itself the less exact.
            assert!((fresnel(x, Method::Exact) - direct).norm() < 1e-15 * (2.0 + x * x), "{x}");
            assert!((widen(fresnel(-x as f32, Method::Exact)) + direct).norm() < 2e-7 * x.max(2.0));
            worst_fast = worst_fast.max((fresnel(x, Method::Fast) - direct).norm());
        }
        assert!((worst_fast - 2.2e-3).abs() < 5e-5, "{worst_fast}");
    }

    #[test]
    fn the_exact_method_matches_mpmath() {
        let table = [
            (0.0625, 0.062499764690704396, 0.0001278313885522459),
            (0.7, 0.6596523519045103, 0.17213645786347742),
            (1.9375, 0.4273106606114466, 0.3554085800047269),
            (3.3, 0.4056944037062585, 0.5192860849820631),
            (5.5, 0.4784214149253145, 0.5536840627790217),
            (7.99, 0.48990702618650817, 0.461463736974552),
            (8.0, 0.49980218037719715, 0.46021421439301446),
            (12.7, 0.5225294540372064, 0.5109819881681291),
            (1000.3, 0.5000448367037948, 0.49968496017986497),
        ];
        for (x, c, s) in table {
            let error = (fresnel(x, Method::Exact) - Complex64::new(c, -s)).norm();
            assert!(error < 1e-15 * f64::max(x, 2.0), "{x}: {error}");
        }
        assert_eq!(fresnel(f64::NEG_INFINITY, Method::Fast), Complex64::new(-0.5, 0.5));
    }

    #[test]
    fn a_chirp_meets_its_stated_error_however_flat_or_steep() {
        let rule = GaussLegendre::<16>::new();
        for gamma in (0..150).map(|n| f64::from(1e-7 * 1.135f32.powi(n))).chain([0.0]) {
            let seams = [0.0, 1e-9, gamma, 3.0 * gamma, 9.0 * gamma, gamma * gamma, 0.5, 0.5001];
            for h in seams.into_iter().chain([-0.37, 1.0, -7.3]).map(|h| f64::from(h as f32)) {
                let panels = 2 + (gamma * gamma + h.abs()) as usize;
                let wave = |y: f64| cis(PI * y * (h - gamma * gamma * y / 2.0)) / 2.0;
                let uniform = rule.integrate(-1.0, 1.0, panels, wave);
                let cosine = rule.integrate(-1.0, 1.0, panels, |y| wave(y) * (PI * y / 2.0).cos());
                let check = |values: [Complex64; 2], bound: f64| {
                    let error = (values[0] - uniform).norm().max((values[1] - cosine).norm());
                    assert!(error < bound, "γ {gamma}, h {h}: {error}");
                };
                let (exact, fast) =
                    (Chirp::new(gamma, Method::Exact), Chirp::new(gamma, Method::Fast));
                let single = Chirp::new(gamma as f32, Method::Exact);
                check([exact.uniform(h), exact.cosine(h)], 3e-10);
                check([fast.uniform(h), fast.cosine(h)], 2.3e-3 / gamma.max(0.3));
                check([single.uniform(h as f32), single.cosine(h as f32)].map(widen), 1e-4);
            }
        }
    }
}
