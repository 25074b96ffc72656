//! The vector field on a sphere around an aperture.

use super::plan::{NODE_COST, check_cost};
use super::planes::{Axis, each};
use crate::{Error, Result, progress};
use beamwright_core::aperture::{Aperture, Model};
use beamwright_core::waves::{Field, Hand, IMPEDANCE, Triad};
use beamwright_core::{Angle, Complex64, Length};

/// The field at one point of a sphere, relative to the aperture's own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpherePoint {
    /// The right-hand component about the radius, with its phase by Ludwig's third definition.
    pub(crate) right: Complex64,
    /// The size of the left-hand component about the radius.
    pub(crate) left: f64,
    /// The size of the radial component.
    pub(crate) radial: f64,
    /// The outward power density.
    pub(crate) flux: f64,
}

/// The field at each θ and, faster, each φ, both in degrees, on a sphere about the origin.
pub(crate) fn on_sphere(
    aperture: &Aperture,
    radius: Length,
    theta: Axis,
    phi: Axis,
) -> Result<Vec<SpherePoint>> {
    let ([x, y], radius) = (aperture.outline().centre(), radius.metres());
    let least = x.hypot(y) + aperture.outline().reach();
    if radius <= least * (1.0 + 1e-6) {
        return Err(Error::input(format!(
            "the sphere must enclose the aperture, so its radius must be above {least:.6} m"
        )));
    }
    let distinct = if aperture.is_symmetric() { 1 } else { phi.count };
    let triad = |n: usize| {
        Triad::new(
            Angle::from_degrees(theta.at(n / distinct)),
            Angle::from_degrees(phi.at(n % distinct)),
        )
    };
    let count = theta.count * distinct;
    let aslant = Triad::new(Angle::from_degrees(60.0), Angle::from_degrees(45.0)).radial * radius;
    check_cost(2.0 * NODE_COST * count as f64 * aperture.field_work(Model::Vector, aslant))?;
    let points = each(count, &progress::bar("Sphere", count), |n| {
        let e = aperture.vector_field(triad(n).radial * radius)?;
        let [right, radial, left] = triad(n).resolve(Hand::Right, e);
        let flow = Field::from_e_h(e, e * (Complex64::I / IMPEDANCE)).power_flow();
        Ok(SpherePoint {
            right: right * Complex64::cis(phi.at(n % distinct).to_radians()),
            left: left.norm(),
            radial: radial.norm(),
            flux: 2.0 * IMPEDANCE * flow.dot(triad(n).radial),
        })
    })?;
    Ok(points
        .into_iter()
        .flat_map(|point| std::iter::repeat_n(point, phi.count / distinct))
        .collect())
}
