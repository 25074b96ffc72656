//! The vector field on a sphere around an aperture.

use super::plan::{MAX_COST, NODE_COST, check_cost};
use super::planes::each;
use super::polar::PolarGrid;
use crate::field::Grid;
use crate::{Error, Result, progress};
use beamwright_core::aperture::{Aperture, Model};
use beamwright_core::waves::{ComplexVec3, Field, Hand, IMPEDANCE, Triad};
use beamwright_core::{Angle, Complex64};

/// The field at one point of a sphere, relative to the aperture's own.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SpherePoint {
    /// The right-hand component about the radius, with its phase by Ludwig's third definition.
    pub right: Complex64,
    /// The size of the left-hand component about the radius.
    pub left: f64,
    /// The size of the radial component.
    pub radial: f64,
    /// The outward power density.
    pub flux: f64,
}

/// The field in each direction of `grid`, on a sphere about the origin.
pub(super) fn on_sphere(aperture: &Aperture, radius: f64, grid: &Grid) -> Result<Vec<SpherePoint>> {
    let [x, y] = aperture.outline().centre();
    let least = x.hypot(y) + aperture.outline().reach();
    if radius <= least * (1.0 + 1e-6) {
        return Err(Error::input(format!(
            "the sphere must enclose the aperture, so its radius must be above {least:.6} m"
        )));
    }
    let distinct = if aperture.is_symmetric() { 1 } else { grid.columns() };
    let (count, angles) =
        (grid.rows() * distinct, |n: usize| (grid.theta(n / distinct), grid.phi(n % distinct)));
    let aslant = Triad::new(Angle::from_degrees(60.0), Angle::from_degrees(45.0)).radial * radius;
    let direct_cost = 2.0 * NODE_COST * count as f64 * aperture.field_work(Model::Vector, aslant);
    let polar = PolarGrid::new(aperture, least);
    if polar.suits(radius)
        && polar.cost(aperture, grid) < direct_cost.min(MAX_COST)
        && let Some(fields) = polar.on_sphere(aperture, radius, grid)?
    {
        let point =
            |(index, field): (usize, &Field)| SpherePoint::new(field.e(), grid.angles(index));
        return Ok(fields.iter().enumerate().map(point).collect());
    }
    check_cost(direct_cost)?;
    let points = each(count, &progress::bar("Sphere", count), |n| {
        let (theta, phi) = angles(n);
        let e = aperture.vector_field(Triad::new(theta, phi).radial * radius)?;
        Ok(SpherePoint::new(e, (theta, phi)))
    })?;
    let repeats = grid.columns() / distinct;
    Ok(points.into_iter().flat_map(|point| std::iter::repeat_n(point, repeats)).collect())
}

impl SpherePoint {
    fn new(e: ComplexVec3, (theta, phi): (Angle, Angle)) -> Self {
        let triad = Triad::new(theta, phi);
        let [right, radial, left] = triad.resolve(Hand::Right, e);
        let flow = Field::from_e_h(e, e * (Complex64::I / IMPEDANCE)).power_flow();
        Self {
            right: right * Complex64::cis(phi.radians()),
            left: left.norm(),
            radial: radial.norm(),
            flux: 2.0 * IMPEDANCE * flow.dot(triad.radial),
        }
    }
}
