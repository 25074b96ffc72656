//! The Fraunhofer and Fresnel integrals.

use super::nodes::check_work;
use super::outline::{Shape, cross, dot, minus};
use super::{Aperture, Detail};
use crate::error::Result;
use crate::math::sinc;
use crate::math::special::{Chirp, Method, cis_pi};
use crate::{Complex64, Length};
use core::f64::consts::{PI, TAU};
use libm::{j0, j1, sqrt};

/// The kernel e^{+ik(xu + yv)} e^{−ik(x² + y²)/2R}.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paraxial {
    /// The direction cosines (u, v).
    pub ray: [f64; 2],
    /// 1/R in reciprocal metres; 0 for the Fraunhofer kernel.
    pub curvature: f64,
}

impl Paraxial {
    /// The factor of the kernel that depends on x (`axis` 0) or on y (1).
    #[inline]
    pub fn factor(&self, axis: usize, position: f64, wavelength: Length) -> Complex64 {
        cis_pi(position * (2.0 * self.ray[axis] - position * self.curvature) / wavelength.metres())
    }
}

/// The cheapest way to an integral.
#[derive(Clone, Copy, PartialEq)]
enum Route {
    /// Fresnel integrals along each side.
    Chirps,
    /// 2J₁(x)/x.
    Airy,
    /// A sinc for each edge.
    Edges,
    /// A quadrature along each side.
    Sides,
    /// A Hankel transform.
    Rings,
    Area,
}

impl Aperture<'_> {
    /// ∫ F × `kernel` over the aperture, within 1e-9 of ∫|F|.
    pub fn integral(&self, kernel: Paraxial) -> Result<Complex64> {
        check_work(self.integral_work(kernel))?;
        let detail = self.paraxial_detail(kernel);
        let slip = minus(kernel.ray, self.steer).map(|part| part / self.wavelength);
        let axes = if self.outline.is_line() { 0..1 } else { 0..2 };
        let mut sum = Complex64::ZERO;
        match self.route(kernel) {
            Route::Chirps => sum = axes.map(|axis| self.chirp(axis, kernel)).product(),
            Route::Airy => {
                let x = TAU * sqrt(dot(slip, slip)) * self.outline.reach();
                sum += self.outline.area() * if x < 1e-8 { 1.0 } else { 2.0 * j1(x) / x };
            }
            Route::Edges => sum = self.edge_sum(slip),
            Route::Sides => sum = self.side_product(kernel, axes),
            Route::Rings => {
                let unsteered = Paraxial { ray: [self.steer[0], 0.0], ..kernel };
                let rate = TAU * sqrt(dot(slip, slip));
                self.across(0, self.rate(detail)[0], &[], |radius, width| {
                    let field =
                        self.value([radius, 0.0]) * unsteered.factor(0, radius, self.wavelength());
                    sum += field * (TAU * radius * width * j0(rate * radius));
                });
            }
            Route::Area => self.visit_nodes(detail, |point, field| {
                let path = 2.0 * dot(point, kernel.ray) - dot(point, point) * kernel.curvature;
                sum += field * cis_pi(path / self.wavelength);
            })?,
        }
        Ok(sum)
    }

    /// Roughly how many nodes [`integral`](Self::integral) takes.
    pub fn integral_work(&self, kernel: Paraxial) -> f64 {
        let detail = self.paraxial_detail(kernel);
        match self.route(kernel) {
            Route::Chirps | Route::Airy => 4.0,
            Route::Edges => 2.0 * self.outline.edges().count() as f64,
            Route::Sides | Route::Rings => self.nodes_per_side(detail).iter().sum(),
            Route::Area => self.node_count(detail),
        }
    }

    /// How a kernel varies over the aperture.
    pub fn paraxial_detail(&self, kernel: Paraxial) -> Detail {
        Detail {
            ray: minus(kernel.ray, self.outline.centre().map(|place| place * kernel.curvature)),
            spread: self.outline.half_sides().map(|half| half * kernel.curvature.abs()),
            near: None,
        }
    }

    fn route(&self, kernel: Paraxial) -> Route {
        let is_flat = self.is_even() && self.lag == [0.0; 2] && kernel.curvature == 0.0;
        let slip = minus(kernel.ray, self.steer);
        let cycles =
            sqrt(dot(slip, slip)) * self.outline.area() / (self.outline.reach() * self.wavelength);
        match self.outline.shape {
            Shape::Line | Shape::Rectangle if self.is_even() => Route::Chirps,
            Shape::Line => Route::Sides,
            Shape::Rectangle if self.illumination.is_odd() => Route::Area,
            Shape::Rectangle if self.samples.is_none() && self.focus.is_none() => Route::Sides,
            Shape::Disc if is_flat => Route::Airy,
            Shape::Disc if self.is_round() => Route::Rings,
            // The edges' terms cancel towards the beam's centre.
            Shape::Polygon(_) if is_flat && cycles > 1e-4 => Route::Edges,
            _ => Route::Area,
        }
    }

    /// The integral along one side of a centred, evenly lit line or rectangle.
    fn chirp(&self, axis: usize, kernel: Paraxial) -> Complex64 {
        let half = self.outline.half_sides()[axis];
        let square = 2.0 * half * half * (self.lag[axis] + kernel.curvature / self.wavelength);
        let scan = 2.0 * half * (kernel.ray[axis] - self.steer[axis]) / self.wavelength;
        let mean = Chirp::new(sqrt(square.abs()), Method::Exact).uniform(scan);
        2.0 * half * if square < 0.0 { mean.conj() } else { mean }
    }

    /// The divergence theorem turns a plane wave's integral into one around the edge.
    fn edge_sum(&self, cycles: [f64; 2]) -> Complex64 {
        let centre = self.outline.centre();
        let terms = self.outline.edges().map(|(from, to)| {
            let (along, ends) = (
                minus(to, from),
                dot(cycles, minus(from, centre)) + dot(cycles, minus(to, centre)),
            );
            cis_pi(ends) * (cross(cycles, along) * sinc(PI * dot(cycles, along)))
        });
        terms.sum::<Complex64>() * cis_pi(2.0 * dot(cycles, centre) - 0.5)
            / (TAU * dot(cycles, cycles))
    }

    /// The product of the integrals along the axes, which an unsampled rectangle is centred on.
    fn side_product(&self, kernel: Paraxial, axes: core::ops::Range<usize>) -> Complex64 {
        let rate = self.rate(self.paraxial_detail(kernel));
        let side = |axis: usize| {
            let mut sum = Complex64::ZERO;
            self.across(axis, rate[axis], &[], |position, width| {
                let point = if axis == 0 { [position, 0.0] } else { [0.0, position] };
                sum += self.value(point) * kernel.factor(axis, position, self.wavelength()) * width;
            });
            sum
        };
        axes.map(side).product()
    }
}
