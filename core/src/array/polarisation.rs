//! The polarisations in which an array's field is measured.

use crate::{Complex64, Direction, Vec3};
use core::f64::consts::FRAC_1_SQRT_2;

/// A polarisation, defined for every direction of a frame.
///
/// ```
/// use beamwright_core::array::Polarisation;
/// use beamwright_core::{Complex64, Direction};
///
/// // Along +z, a field whose y part lags its x part by 90° is right-handed.
/// let field = [Complex64::ONE, -Complex64::I, Complex64::ZERO];
/// let [right, left] = Polarisation::Right.split(field, Direction::BORESIGHT);
/// assert!((right.norm_sqr() - 2.0).abs() < 1e-15 && left.norm() < 1e-15);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Polarisation {
    /// Linear along x, in Ludwig's third definition.
    X,
    /// Linear along y, in Ludwig's third definition.
    Y,
    /// Along θ̂, which is vertical on the horizon.
    Theta,
    /// Along φ̂, which is horizontal.
    Phi,
    /// Right-hand circular.
    Right,
    /// Left-hand circular.
    Left,
}

impl Polarisation {
    /// The co-polar and the cross-polar part of a Cartesian `field` that travels in `direction`.
    /// The circular parts take their phase from Ludwig's x.
    pub fn split(self, field: [Complex64; 3], direction: Direction) -> [Complex64; 2] {
        let axes = match self {
            Self::Theta | Self::Phi => spherical_axes(direction),
            _ => ludwig_axes(direction),
        };
        let [a, b] = axes.map(|axis| field[0] * axis.x + field[1] * axis.y + field[2] * axis.z);
        let hand = |sense: f64| (a + b * Complex64::new(0.0, sense)) * FRAC_1_SQRT_2;
        match self {
            Self::X | Self::Theta => [a, b],
            Self::Y | Self::Phi => [b, a],
            Self::Right => [hand(1.0), hand(-1.0)],
            Self::Left => [hand(-1.0), hand(1.0)],
        }
    }
}

/// sin θ, and the cosine and sine of φ, which is 0 on the axis.
#[inline]
fn polar(unit: Vec3) -> (f64, f64, f64) {
    let sin_theta = libm::sqrt(unit.x * unit.x + unit.y * unit.y);
    if sin_theta > 1e-150 {
        (sin_theta, unit.x / sin_theta, unit.y / sin_theta)
    } else {
        (0.0, 1.0, 0.0)
    }
}

/// The unit vectors θ̂ and φ̂ in `direction`.
#[inline]
pub fn spherical_axes(direction: Direction) -> [Vec3; 2] {
    let unit = direction.vector();
    let (sin_theta, cos_phi, sin_phi) = polar(unit);
    [Vec3::new(unit.z * cos_phi, unit.z * sin_phi, -sin_theta), Vec3::new(-sin_phi, cos_phi, 0.0)]
}

/// The unit vectors x and y of Ludwig's third definition in `direction`.
#[inline]
pub fn ludwig_axes(direction: Direction) -> [Vec3; 2] {
    let Vec3 { x: u, y: v, z: w } = direction.vector();
    if w > -0.9 {
        let scale = (1.0 + w).recip();
        let shear = -u * v * scale;
        return [
            Vec3::new(1.0 - u * u * scale, shear, -u),
            Vec3::new(shear, 1.0 - v * v * scale, -v),
        ];
    }
    let ([theta, phi], (_, cos, sin)) = (spherical_axes(direction), polar(direction.vector()));
    [theta * cos - phi * sin, theta * sin + phi * cos]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Angle;

    #[test]
    fn ludwigs_axes_are_theta_and_phi_turned_back_by_phi() {
        for theta in [0.0, 40.0, 120.0, 170.0] {
            let (theta, phi) = (Angle::from_degrees(theta), Angle::from_degrees(65.0));
            let ((sin_theta, cos_theta), (sin, cos)) = (theta.sin_cos(), phi.sin_cos());
            let down = Vec3::new(cos_theta * cos, cos_theta * sin, -sin_theta);
            let round = Vec3::new(-sin, cos, 0.0);
            let [x, y] = ludwig_axes(Direction::from_theta_phi(theta, phi));
            assert!((x - (down * cos - round * sin)).norm() < 1e-14);
            assert!((y - (down * sin + round * cos)).norm() < 1e-14);
        }
    }

    #[test]
    fn a_vertical_field_on_the_horizon_is_all_theta() {
        let east = Direction::of(Vec3::new(1.0, 2.0, 0.0)).unwrap();
        let up = [0.0, 0.0, 1.0].map(Complex64::from);
        let [co, cross] = Polarisation::Theta.split(up, east);
        assert!((co.re + 1.0).abs() < 1e-15 && cross.norm() < 1e-15);
    }
}
