//! Quadrature over an aperture.

use super::outline::{Shape, cross, dot, minus};
use super::{Aperture, Panels};
use crate::error::{Error, Result};
use crate::math::special::cis_pi;
use crate::{Complex64, Vec3};
use core::f64::consts::{PI, TAU};
use libm::{atan2, hypot, sqrt};

/// What a quadrature must resolve in the function that multiplies the aperture's field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Detail {
    /// The direction cosines (u, v) about which the function is a wave e^{+ik(xu + yv)}.
    pub ray: [f64; 2],
    /// How far its local u and v stray from those.
    pub spread: [f64; 2],
    /// A point above the aperture from which the function falls as a power of the distance.
    pub near: Option<Vec3>,
}

/// One integral may take this many nodes, which is about a minute's work.
const MAX_NODES: f64 = 2e9;

impl Aperture<'_> {
    /// Calls `visit` with each node (x, y) and the field there times its weight. The sum
    /// integrates the field times a function of this `detail` within 1e-9 of ∫|integrand|.
    pub fn visit_nodes(
        &self,
        detail: Detail,
        mut visit: impl FnMut([f64; 2], Complex64),
    ) -> Result<()> {
        self.visit_weights(detail, |point, weight| visit(point, self.value(point) * weight))
    }

    /// Roughly how many nodes [`visit_nodes`](Self::visit_nodes) takes.
    pub fn node_count(&self, detail: Detail) -> f64 {
        let [across, up] = self.nodes_per_side(detail);
        let height = 4.0 * self.outline.half_sides()[1];
        match self.outline.shape {
            Shape::Line => across,
            Shape::Disc => across * up,
            _ => {
                let strips =
                    self.outline.edges().map(|(a, b)| up * (b[1] - a[1]).abs() / height + 4.0);
                across * strips.sum::<f64>()
            }
        }
    }

    /// ∫|F|² over the aperture; `None` if the taper makes it infinite.
    pub fn power(&self) -> Result<Option<f64>> {
        // The phases play no part, and squaring doubles the taper's bandwidth.
        let bare = Self { steer: [0.0; 2], lag: [0.0; 2], focus: None, ..self.clone() };
        let spread = self.taper_rate().map(|rate| rate * self.wavelength);
        let mut sum = 0.0;
        bare.visit_weights(Detail { spread, ..Detail::default() }, |point, weight| {
            sum += bare.value(point).norm_sqr() * weight;
        })?;
        Ok((!self.illumination.profile.is_singular()).then_some(sum))
    }

    pub(super) fn nodes_per_side(&self, detail: Detail) -> [f64; 2] {
        let (rate, half, samples) =
            (self.rate(detail), self.outline.half_sides(), self.sample_counts());
        let graded =
            detail.near.map_or(0.0, |p| 32.0 * libm::log2(1.0 + self.outline.reach() / p.z));
        let ends = if self.illumination.profile.is_rough() { 64.0 } else { 0.0 };
        [0, 1]
            .map(|axis| 16.0 * rate[axis] * half[axis] + 5.0 * samples[axis] as f64 + graded + ends)
    }

    /// The cycles per metre, along x and y, that stand for the taper's variation.
    fn taper_rate(&self) -> [f64; 2] {
        let cycles = self.illumination.profile.cycles();
        self.outline.half_sides().map(|half| if half > 0.0 { cycles / half } else { 0.0 })
    }

    /// The most cycles per metre, along x and y, in the field times a function of this detail.
    pub(super) fn rate(&self, detail: Detail) -> [f64; 2] {
        let (slip, own, taper) =
            (minus(detail.ray, self.central_ray()), self.ray_spread(), self.taper_rate());
        let slip =
            if self.outline.shape == Shape::Disc { [sqrt(dot(slip, slip)); 2] } else { slip };
        let focusing = self.focus.map_or(0.0, |p| 1.0 / p.z);
        [0, 1].map(|axis| {
            (slip[axis].abs() + detail.spread[axis] + own[axis]) / self.wavelength
                + taper[axis]
                + focusing
        })
    }

    /// The plan for an integral along x or a radius (`axis` 0), or along y.
    pub(super) fn panels_along<'p>(
        &'p self,
        axis: usize,
        rate: f64,
        ridge: &'p [f64; 1],
    ) -> Panels<'p> {
        let ridge = if self.illumination.profile.has_ridge() { &ridge[..] } else { &[] };
        let knots = self.samples.map_or(ridge, |samples| samples.knots[axis]);
        Panels { knots, rough: self.illumination.profile.is_rough(), ..self.rules.panels(rate) }
    }

    /// Visits the nodes across the bounding box along one axis.
    pub(super) fn across(
        &self,
        axis: usize,
        rate: f64,
        poles: &[(f64, f64)],
        visit: impl FnMut(f64, f64),
    ) {
        let (centre, half) = ([self.outline.centre()[axis]], self.outline.half_sides()[axis]);
        let from = if self.outline.shape == Shape::Disc { 0.0 } else { centre[0] - half };
        Panels { poles, ..self.panels_along(axis, rate, &centre) }.visit(
            from,
            centre[0] + half,
            visit,
        );
    }

    fn visit_weights(&self, detail: Detail, mut visit: impl FnMut([f64; 2], f64)) -> Result<()> {
        check_work(self.node_count(detail))?;
        let rate = self.rate(detail);
        let near = detail.near.unwrap_or(Vec3::new(0.0, 0.0, f64::INFINITY));
        match self.outline.shape {
            Shape::Line => {
                self.across(0, rate[0], &[(near.x, near.z)], |x, weight| visit([x, 0.0], weight))
            }
            Shape::Rectangle => self.across(1, rate[1], &[(near.y, near.z)], |y, height| {
                let pole = [(near.x, hypot(y - near.y, near.z))];
                self.across(0, rate[0], &pole, |x, width| visit([x, y], width * height));
            }),
            Shape::Disc => self.across(
                0,
                rate[0].max(rate[1]),
                &[(hypot(near.x, near.y), near.z)],
                |radius, width| {
                    self.around(radius, rate[0].max(rate[1]), near, |point, angle| {
                        visit(point, angle * radius * width)
                    });
                },
            ),
            Shape::Polygon(_) => {
                self.outline
                    .edges()
                    .for_each(|edge| self.beside_edge(edge, rate, near, &mut visit));
            }
        }
        Ok(())
    }

    /// Visits the nodes of a circle about the origin, with their weights in radians.
    pub(super) fn around(
        &self,
        radius: f64,
        rate: f64,
        near: Vec3,
        mut visit: impl FnMut([f64; 2], f64),
    ) {
        let (off_axis, bearing) = (hypot(near.x, near.y), atan2(near.y, near.x));
        let gap = hypot(radius - off_axis, near.z) / sqrt(radius * off_axis);
        let poles = &[(0.0, 2.0 * libm::asinh(gap / 2.0))];
        Panels { poles, ..self.rules.panels(rate * radius + 6.0 / TAU) }.visit(
            -PI,
            PI,
            |angle, weight| {
                let phasor = cis_pi((bearing + angle) / PI) * radius;
                visit([phasor.re, phasor.im], weight);
            },
        );
    }

    /// Visits the strip between an edge and the upright through the centre. The strips are
    /// signed, so that what lies outside a concave polygon cancels.
    fn beside_edge(
        &self,
        (from, to): ([f64; 2], [f64; 2]),
        rate: [f64; 2],
        near: Vec3,
        visit: &mut impl FnMut([f64; 2], f64),
    ) {
        let (along, centre) = (minus(to, from), self.outline.centre());
        if along[1] == 0.0 {
            return;
        }
        let poles = &[
            edge_pole((from, to), near),
            ((near.y - from[1]) / along[1], near.z / along[1].abs()),
        ];
        let ridges = [0, 1].map(|axis| ((centre[axis] - from[axis]) / along[axis]).max(-1.0));
        let ridges = [ridges[0].min(ridges[1]), ridges[0].max(ridges[1])];
        let knots = if self.illumination.profile.has_ridge() { &ridges[..] } else { &[] };
        let plan = Panels {
            rough: self.illumination.profile.is_rough(),
            ..self.rules.panels(dot(rate, along.map(f64::abs)))
        };
        Panels { poles, knots, ..plan }.visit(0.0, 1.0, |t, fraction| {
            let (end, y) = (from[0] + t * along[0], from[1] + t * along[1]);
            let height = fraction * along[1] * (end - centre[0]).signum();
            let poles = &[(near.x, hypot(y - near.y, near.z))];
            Panels { poles, rate: rate[0], ..plan }.visit(
                end.min(centre[0]),
                end.max(centre[0]),
                |x, width| {
                    visit([x, y], width * height);
                },
            );
        });
    }
}

/// Where the distance from a point vanishes, in the complex fraction of the way along an edge.
pub(super) fn edge_pole((from, to): ([f64; 2], [f64; 2]), near: Vec3) -> (f64, f64) {
    let (along, offset) = (minus(to, from), minus([near.x, near.y], from));
    let length = sqrt(dot(along, along));
    (dot(offset, along) / (length * length), hypot(cross(along, offset) / length, near.z) / length)
}

pub(super) fn check_work(nodes: f64) -> Result<()> {
    if nodes <= MAX_NODES {
        return Ok(());
    }
    Err(Error::NoSolution {
        why: "the integral would take over 2e9 nodes; move further away or nearer the beam, or use a smaller aperture",
    })
}
