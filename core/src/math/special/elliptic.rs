//! Elliptic integrals of the second kind.

use crate::error::{Result, require};
use core::f64::consts::PI;
use libm::sqrt;

/// E(φ|m) = ∫₀^φ √(1 − m sin²t) dt for one parameter m, within 3e-14 · max(1, |φ|).
///
/// ```
/// use beamwright_core::math::special::EllipticE;
///
/// let e = EllipticE::new(0.5)?;
/// assert!((e.complete() - 1.350_643_881_047_675_5).abs() < 1e-14);
/// assert!((e.incomplete(core::f64::consts::PI) - 2.0 * e.complete()).abs() < 1e-14);
/// # Ok::<(), beamwright_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EllipticE {
    m: f64,
    complete: f64,
    /// dE(m)/dm.
    derivative: f64,
}

impl EllipticE {
    /// The integrals of the parameter m = k², from 0 to 1.
    pub fn new(m: f64) -> Result<Self> {
        require((0.0..=1.0).contains(&m), "the parameter of an elliptic integral", "from 0 to 1")?;
        Ok(Self::clamped(m))
    }

    /// The same for an m that only rounding can put out of range.
    pub(crate) fn clamped(m: f64) -> Self {
        let m = m.clamp(0.0, 1.0);
        // At m = 1 Carlson's forms diverge together, though their difference does not.
        let (first, second) = if m == 1.0 { (1.0, 0.0) } else { carlson(0.0, 1.0 - m) };
        Self { m, complete: first - m * second / 3.0, derivative: -second / 6.0 }
    }

    /// E(m) = E(π/2|m).
    pub fn complete(&self) -> f64 {
        self.complete
    }

    /// E(φ|m) for any amplitude in radians.
    pub fn incomplete(&self, phi: f64) -> f64 {
        self.with_derivative(phi).0
    }

    /// E(φ|m) and, for m < 1, its derivative by m.
    pub(crate) fn with_derivative(&self, phi: f64) -> (f64, f64) {
        let half_turns = libm::round(phi / PI);
        let (sin, cos) = libm::sincos(phi - half_turns * PI);
        let (first, second) = if self.m == 1.0 {
            (1.0, 0.0)
        } else {
            carlson(cos * cos, cos * cos + (1.0 - self.m) * sin * sin)
        };
        let cubic = sin * sin * sin * second / 3.0;
        (
            2.0 * half_turns * self.complete + sin * first - self.m * cubic,
            2.0 * half_turns * self.derivative - cubic / 2.0,
        )
    }
}

/// Carlson's R_F(x, y, 1) and R_D(x, y, 1) for x ≤ y ≤ 1, which share their duplication steps.
fn carlson(mut x: f64, mut y: f64) -> (f64, f64) {
    let (mut z, mut scale, mut tail) = (1.0, 1.0, 0.0);
    // The series below leave out the sixth power of this spread.
    while z - x > 4e-3 * z {
        let (root_x, root_y, root_z) = (sqrt(x), sqrt(y), sqrt(z));
        let shift = root_x * root_y + root_z * (root_x + root_y);
        tail += scale / (root_z * (z + shift));
        (x, y, z, scale) = ((x + shift) / 4.0, (y + shift) / 4.0, (z + shift) / 4.0, scale / 4.0);
    }
    let mean = (x + y + z) / 3.0;
    let (dx, dy) = (1.0 - x / mean, 1.0 - y / mean);
    let (e2, e3) = (dx * dy - (dx + dy) * (dx + dy), -dx * dy * (dx + dy));
    let first = (1.0 - e2 / 10.0 + e3 / 14.0 + e2 * e2 / 24.0 - 3.0 * e2 * e3 / 44.0) / sqrt(mean);

    let mean = (x + y + 3.0 * z) / 5.0;
    let (product, dz) = ((1.0 - x / mean) * (1.0 - y / mean), 1.0 - z / mean);
    let (e2, e3) = (product - 6.0 * dz * dz, (3.0 * product - 8.0 * dz * dz) * dz);
    let (e4, e5) = (3.0 * (product - dz * dz) * dz * dz, product * dz * dz * dz);
    let series = 1.0 - 3.0 * e2 / 14.0 + e3 / 6.0 + 9.0 * e2 * e2 / 88.0 - 3.0 * e4 / 22.0
        + (3.0 * e5 - 4.5 * e2 * e3) / 26.0;
    (first, 3.0 * tail + scale * series / (mean * sqrt(mean)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::GaussLegendre;
    use core::f64::consts::FRAC_PI_2;

    /// The integral for 0 ≤ φ ≤ π/2, on panels that shrink towards the kink that m = 1 has there.
    fn direct(phi: f64, m: f64) -> f64 {
        let rule = GaussLegendre::<16>::new();
        let edge = |n: i32| phi * (1.0 - 0.5f64.powi(n));
        let slope = |t: f64| (t.cos().powi(2) + (1.0 - m) * t.sin().powi(2)).sqrt();
        (0..55).rev().map(|n| rule.integrate(edge(n), edge(n + 1), 1, slope)).sum()
    }

    #[test]
    fn meets_its_stated_error_up_to_the_singular_corner() {
        for m in [0.0, 1e-12, 0.1, 0.5, 0.84, 0.99, 1.0 - 1e-6, 1.0 - 1e-12, 1.0 - 2e-16, 1.0] {
            let (e, complete) = (EllipticE::new(m).unwrap(), direct(FRAC_PI_2, m));
            assert!((e.complete() - complete).abs() < 3e-14, "m {m}");
            for phi in (0..=40).map(|n| f64::from(n) * FRAC_PI_2 / 40.0).chain([FRAC_PI_2 - 1e-7]) {
                let part = direct(phi, m);
                assert!((e.incomplete(-phi) + part).abs() < 3e-14, "m {m}, φ {phi}");
                let beyond = e.incomplete(3.0 * PI - phi) - (6.0 * complete - part);
                assert!(beyond.abs() < 3e-14 * (3.0 * PI - phi), "m {m}, φ {phi}");
            }
        }
    }

    #[test]
    fn refuses_a_parameter_out_of_range() {
        assert!([-0.1, 1.1, f64::NAN].into_iter().all(|m| EllipticE::new(m).is_err()));
    }
}
