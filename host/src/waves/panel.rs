//! Parts of a patch that are small enough for one Gauss-Legendre rule.

use super::Patch;
use beamwright_core::Vec3;
use beamwright_core::math::gauss_legendre;
use std::sync::LazyLock;

/// A rule on [0, 1], and how far it can be trusted to about 1e-10.
pub(super) struct Rule {
    nodes: Vec<(f64, f64)>,
    /// The radians through which the integrand may turn across a panel.
    pub(super) phase: f64,
    /// The least distance of a point from a panel, in units of the panel's longer side.
    clearance: f64,
}

impl Rule {
    fn new(order: usize, phase: f64, clearance: f64) -> Self {
        let nodes = gauss_legendre(order).map(|(x, weight)| (0.5 + 0.5 * x, 0.5 * weight));
        Self { nodes: nodes.collect(), phase, clearance }
    }
}

pub(super) static FINE: LazyLock<Rule> = LazyLock::new(|| Rule::new(16, 20.0, 0.45));
static COARSE: LazyLock<Rule> = LazyLock::new(|| Rule::new(8, 5.0, 1.3));

/// A rectangle of a patch's (u, v).
pub(super) struct Panel<'a, P> {
    patch: &'a P,
    corner: [f64; 2],
    span: [f64; 2],
    /// The greatest length along u and along v, in metres.
    pub(super) sides: [f64; 2],
    /// Nine points that outline the panel; the centre is the fifth.
    marks: [Vec3; 9],
    rule: &'static Rule,
}

impl<'a, P: Patch> Panel<'a, P> {
    /// A whole patch, on which the integrand turns through at most `rate` radians a metre.
    pub(super) fn whole(patch: &'a P, rate: f64) -> Self {
        let mut panel = Self::new(patch, [0.0; 2], [1.0; 2], &FINE);
        if P::IS_FACET && panel.size() * rate <= COARSE.phase {
            panel.rule = &COARSE;
        }
        panel
    }

    fn new(patch: &'a P, corner: [f64; 2], span: [f64; 2], rule: &'static Rule) -> Self {
        let places: [_; 9] = std::array::from_fn(|index| {
            let (u, v) = ((index / 3) as f64 / 2.0, (index % 3) as f64 / 2.0);
            patch.place(corner[0] + span[0] * u, corner[1] + span[1] * v)
        });
        let sides = places.iter().fold([0.0f64; 2], |sides, place| {
            [sides[0].max(place.du.norm() * span[0]), sides[1].max(place.dv.norm() * span[1])]
        });
        Self { patch, corner, span, sides, marks: places.map(|place| place.position), rule }
    }

    /// The longer side.
    pub(super) fn size(&self) -> f64 {
        self.sides[0].max(self.sides[1])
    }

    /// `count` equal parts along u (`axis` 0) or v (1).
    pub(super) fn split(
        &self,
        axis: usize,
        count: usize,
    ) -> impl Iterator<Item = Self> + use<'a, P> {
        let (patch, corner, mut span, rule) = (self.patch, self.corner, self.span, self.rule);
        span[axis] /= count as f64;
        (0..count).map(move |index| {
            let mut corner = corner;
            corner[axis] += span[axis] * index as f64;
            Self::new(patch, corner, span, rule)
        })
    }

    /// Whether the rule holds for the field at `point`.
    pub(super) fn is_clear_of(&self, point: Vec3) -> bool {
        // No part of the panel is further from a mark than a quarter of its diagonal.
        let slack = 0.0625 * (self.sides[0].powi(2) + self.sides[1].powi(2));
        let needed = (self.rule.clearance * self.size()).powi(2) + slack;
        self.marks.iter().all(|&mark| (point - mark).dot(point - mark) >= needed)
    }

    /// The position of each node, and its area times the normal.
    pub(super) fn nodes(&self) -> impl Iterator<Item = (Vec3, Vec3)> {
        let rule = &self.rule.nodes;
        rule.iter().flat_map(move |&(u, u_weight)| {
            rule.iter().map(move |&(v, v_weight)| {
                let place = self.place(u, v);
                let weight = u_weight * v_weight * self.span[0] * self.span[1];
                (place.position, place.du.cross(place.dv) * weight)
            })
        })
    }

    /// The position of each node on the outline, and its step anticlockwise.
    pub(super) fn outline(&self) -> impl Iterator<Item = (Vec3, Vec3)> {
        self.rule.nodes.iter().flat_map(move |&(t, weight)| {
            let along_u = |v, sign: f64| {
                let place = self.place(t, v);
                (place.position, place.du * (sign * weight * self.span[0]))
            };
            let along_v = |u, sign: f64| {
                let place = self.place(u, t);
                (place.position, place.dv * (sign * weight * self.span[1]))
            };
            [along_u(0.0, 1.0), along_v(1.0, 1.0), along_u(1.0, -1.0), along_v(0.0, -1.0)]
        })
    }

    fn place(&self, u: f64, v: f64) -> super::Place {
        self.patch.place(self.corner[0] + self.span[0] * u, self.corner[1] + self.span[1] * v)
    }
}
