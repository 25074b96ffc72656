//! The Rayleigh-Sommerfeld integral.

use super::nodes::{check_work, edge_pole};
use super::outline::{Shape, cross, dot, minus};
use super::{Aperture, Detail, Panels};
use crate::error::Result;
use crate::math::special::cis_pi;
use crate::{Complex64, Vec3};
use core::f64::consts::{PI, TAU};
use libm::{hypot, sqrt};

impl Aperture<'_> {
    /// The field at `offset` from a unit of area, (z/r)(ik + 1/r) e^{−ikr}/2πr; for a line, from
    /// a unit of width, −ikz H₁⁽²⁾(kr)/2r.
    #[inline]
    pub(super) fn exact_kernel(&self, offset: Vec3) -> Complex64 {
        let k = TAU / self.wavelength;
        if self.outline.is_line() {
            let r = hypot(offset.x, offset.z);
            return Complex64::new(libm::y1(k * r), libm::j1(k * r)) * (-k * offset.z / (2.0 * r));
        }
        let r = offset.norm();
        let inverse = r.recip();
        Complex64::new(inverse, k) * cis_pi(-r * (k / PI)) * (offset.z * inverse * inverse / TAU)
    }

    /// How a spherical wave about `point` varies over the aperture.
    pub fn spherical_detail(&self, point: Vec3) -> Detail {
        let ([x, y], reach) = (self.outline.centre(), self.outline.reach());
        let path =
            Vec3::new(point.x - x, if self.outline.is_line() { 0.0 } else { point.y - y }, point.z);
        let spread = reach / (path.norm() - reach).max(point.z);
        if spread > 0.7 {
            let side = hypot(path.x, path.y) + reach;
            return Detail {
                ray: [0.0; 2],
                spread: [side / hypot(side, point.z); 2],
                near: Some(point),
            };
        }
        Detail {
            ray: [path.x, path.y].map(|part| part / path.norm()),
            spread: [spread; 2],
            near: Some(point),
        }
    }

    fn is_plane_wave(&self) -> bool {
        self.is_even() && self.steer == [0.0; 2] && self.lag == [0.0; 2] && !self.outline.is_line()
    }

    fn is_on_round_axis(&self, point: Vec3) -> bool {
        self.is_symmetric() && point.x == 0.0 && point.y == 0.0
    }

    pub(super) fn exact_work(&self, point: Vec3) -> f64 {
        let detail = self.spherical_detail(point);
        let [across, up] = self.nodes_per_side(detail);
        if self.is_plane_wave() {
            2.0 * (across + up) + 8.0 * self.outline.edges().count() as f64
        } else if self.is_on_round_axis(point) {
            across
        } else {
            self.node_count(detail)
        }
    }

    pub(super) fn exact_field(&self, point: Vec3) -> Result<Complex64> {
        check_work(self.exact_work(point))?;
        let detail = self.spherical_detail(point);
        let kernel = |[x, y]: [f64; 2]| self.exact_kernel(point - Vec3::new(x, y, 0.0));
        let mut sum = Complex64::ZERO;
        if self.is_plane_wave() {
            sum = self.rim_integral(point, self.rate(detail));
        } else if self.is_on_round_axis(point) {
            self.across(0, self.rate(detail)[0], &[(0.0, point.z)], |radius, width| {
                sum += self.value([radius, 0.0]) * kernel([radius, 0.0]) * (TAU * radius * width);
            });
        } else {
            self.visit_nodes(detail, |node, field| sum += field * kernel(node))?;
        }
        Ok(sum)
    }

    /// The kernel integrates along each ray from the point's foot, which leaves
    /// ∮ [e^{−ikz} − (z/r) e^{−ikr}] dφ/2π. The bracket vanishes where dφ blows up, so the foot
    /// may lie on the rim.
    fn rim_integral(&self, point: Vec3, rate: [f64; 2]) -> Complex64 {
        let mut sum = Complex64::ZERO;
        let mut add = |place: [f64; 2], step: [f64; 2]| {
            let ray = minus(place, [point.x, point.y]);
            let square = dot(ray, ray).max(1e-200);
            let r = sqrt(square + point.z * point.z);
            let excess = square / (r + point.z);
            // Half angles keep 1 − e^{−ik·excess} exact when it is small.
            let half = cis_pi(-excess / self.wavelength);
            let bracket = half * (Complex64::new(0.0, -2.0 * half.im) + half * (excess / r));
            sum += bracket * (cross(ray, step) / square);
        };
        if self.outline.shape == Shape::Disc {
            self.around(self.outline.reach(), rate[0], point, |[x, y], angle| {
                add([x, y], [-y * angle, x * angle])
            });
        }
        for (from, to) in self.outline.edges() {
            let (along, poles) = (minus(to, from), &[edge_pole((from, to), point)]);
            Panels { poles, ..self.rules.panels(dot(rate, along.map(f64::abs))) }.visit(
                0.0,
                1.0,
                |t, fraction| {
                    add(
                        [from[0] + t * along[0], from[1] + t * along[1]],
                        along.map(|part| part * fraction),
                    );
                },
            );
        }
        sum * cis_pi(-2.0 * point.z / self.wavelength) / TAU
    }
}
