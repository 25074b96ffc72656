//! Fields for tests.

use super::FarField;
use super::Sample;
use beamwright_core::math::cis;
use beamwright_core::{Angle, Complex64};

/// A short dipole with an oblique, elliptical moment, away from the origin: it has no symmetry
/// that could hide a swapped axis, sign or hand.
pub(crate) fn lopsided(theta: f64, phi: f64) -> Sample {
    let ((st, ct), (sp, cp)) = (theta.to_radians().sin_cos(), phi.to_radians().sin_cos());
    let [x, y, z] = [Complex64::new(1.0, 0.2), Complex64::new(-0.3, 0.6), Complex64::new(0.4, 0.0)];
    let shift = cis(0.9 * st * cp - 0.5 * st * sp + 0.7 * ct);
    [(x * ct * cp + y * ct * sp - z * st) * shift, (y * cp - x * sp) * shift]
}

/// `field`, a function of degrees, over the whole sphere.
pub(crate) fn sphere(shape: (usize, usize), field: impl Fn(f64, f64) -> Sample + Sync) -> FarField {
    let whole = Angle::from_degrees(180.0);
    FarField::from_fn(shape, whole, |theta, phi| field(theta.degrees(), phi.degrees())).unwrap()
}
