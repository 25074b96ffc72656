//! The step and impulse responses at a point.

use super::arcs::{End, edges, visit_arcs};
use crate::aperture::{Illumination, Outline, Panels, Rules, Shape, dot, minus};
use crate::error::{Result, require};
use crate::math::special::{EllipticE, cis_pi};
use crate::taper::Taper;
use crate::{Length, Vec3};
use core::f64::consts::{FRAC_PI_2, PI, TAU};
use libm::{atan2, hypot, sqrt};

/// What each element of the aperture radiates like. The ray leaves it at γ from the normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radiator {
    /// α = 1.
    Isotropic,
    /// α = cos γ. Its transform is the Rayleigh-Sommerfeld field without the term in 1/kr.
    Cosine,
    /// α = (1 + cos γ)/2.
    Huygens,
    /// α = √(1 − sin²γ sin²φ), a short dipole along y.
    Dipole,
}

impl Radiator {
    /// α and its derivative by cos γ.
    fn factor(self, cos_gamma: f64, sin_phi: f64, cos_phi: f64) -> (f64, f64) {
        match self {
            Self::Isotropic => (1.0, 0.0),
            Self::Cosine => (cos_gamma, 1.0),
            Self::Huygens => ((1.0 + cos_gamma) / 2.0, 0.5),
            Self::Dipole => {
                let alpha =
                    sqrt(dot([cos_phi, cos_gamma * sin_phi], [cos_phi, cos_gamma * sin_phi]));
                (alpha, cos_gamma * sin_phi * sin_phi / alpha)
            }
        }
    }
}

/// A point in front of an aperture.
///
/// Uniform illumination is answered in closed form and a taper by quadrature. The step response
/// is within 1e-9 either way; a taper with a fractional exponent is checked to 1e-5.
#[derive(Clone, Debug)]
pub struct Probe<'a> {
    outline: Outline<'a>,
    illumination: Illumination,
    foot: [f64; 2],
    pub(super) z: f64,
    pub(super) rules: Rules,
}

/// The circle that is heard at one instant.
#[derive(Clone, Copy)]
struct Ring {
    radiator: Radiator,
    ct: f64,
    radius: f64,
    cos_gamma: f64,
}

impl<'a> Probe<'a> {
    /// A probe at `point`, in metres, before a disc, a rectangle or a polygon.
    pub fn new(outline: Outline<'a>, taper: impl Into<Taper>, point: Vec3) -> Result<Self> {
        require(!outline.is_line(), "a pulsed aperture", "a disc, a rectangle or a polygon")?;
        let illumination = Illumination::new(taper.into(), &outline)?;
        let (size, [x, y]) = (outline.extent().metres(), outline.centre());
        require(point.z >= 1e-6 * size, "the probe's z", "at least 1e-6 of the aperture's size")?;
        let range = (point - Vec3::new(x, y, 0.0)).norm();
        require(
            range <= 1e6 * size,
            "the probe's distance",
            "at most 1e6 times the aperture's size",
        )?;
        Ok(Self {
            outline,
            illumination,
            foot: [point.x, point.y],
            z: point.z,
            rules: Rules::default(),
        })
    }

    /// Ê at the time ct. At a jump it takes the value just after.
    pub fn step_response(&self, radiator: Radiator, ct: Length) -> f64 {
        self.respond(radiator, ct.metres() - self.z).0
    }

    /// ∂Ê/∂(ct) in reciprocal metres, without the [`impulses`](Self::impulses). It grows as an
    /// inverse square root where the circle touches an edge.
    pub fn impulse_response(&self, radiator: Radiator, ct: Length) -> f64 {
        self.respond(radiator, ct.metres() - self.z).1
    }

    /// The jumps of Ê, as the time and the weight of each δ in the impulse response: the direct
    /// wave in front of the aperture, and the rim's wave on a disc's axis.
    pub fn impulses(&self, radiator: Radiator) -> impl Iterator<Item = (Length, f64)> {
        let rim = (self.outline.shape == Shape::Disc && self.foot == [0.0; 2]).then(|| {
            let ring = self.ring(radiator, self.delay(self.outline.reach()));
            let whole = self.even_arc(ring, self.elliptic(ring), 0.0, TAU).0 / TAU;
            (ring.ct, -whole * self.illumination.on_rim())
        });
        let jumps = [Some((self.z, self.respond(radiator, 0.0).0)), rim].into_iter().flatten();
        jumps
            .filter(|jump| jump.1.abs() > 1e-7)
            .map(|(ct, weight)| (Length::from_metres(ct), weight))
    }

    /// The times at which the response begins and ends.
    pub fn span(&self) -> [Length; 2] {
        self.delays().map(|delay| Length::from_metres(self.z + delay))
    }

    /// The same, counted from ct = z.
    pub(super) fn delays(&self) -> [f64; 2] {
        let (first, last) = self.contacts().fold((f64::MAX, 0f64), |s, r| (s.0.min(r), s.1.max(r)));
        [if self.outline.contains(self.foot) { 0.0 } else { self.delay(first) }, self.delay(last)]
    }

    /// The first delay after this one at which the response is not smooth.
    pub(super) fn next_kink(&self, after: f64) -> Option<f64> {
        let [x, y] = minus(self.outline.centre(), self.foot);
        let ridges = [x.abs(), y.abs(), hypot(x, y)]
            .into_iter()
            .filter(|_| self.illumination.profile.has_ridge());
        let delays = self.contacts().chain(ridges).map(|radius| self.delay(radius));
        delays.filter(|&delay| delay > after * (1.0 + 1e-12)).reduce(f64::min)
    }

    /// The radii at which the circle grazes an edge or meets a corner.
    fn contacts(&self) -> impl Iterator<Item = f64> {
        let (off_axis, rim) = (hypot(self.foot[0], self.foot[1]), self.outline.reach());
        let round =
            (self.outline.shape == Shape::Disc).then_some([(rim - off_axis).abs(), rim + off_axis]);
        let straight = edges(&self.outline, self.foot).map(|edge| {
            [edge.span[0], 0f64.max(edge.span[0]).min(edge.span[1])].map(|s| hypot(edge.gap, s))
        });
        straight.chain(round).flatten()
    }

    /// ct − z for a circle of this radius. Far away, ct itself would round the difference off.
    fn delay(&self, radius: f64) -> f64 {
        radius * radius / (hypot(radius, self.z) + self.z)
    }

    fn ring(&self, radiator: Radiator, delay: f64) -> Ring {
        // The first instant needs a circle large enough to tell an edge from a corner.
        let radius = sqrt(delay * (delay + 2.0 * self.z)).max(1e-9 * self.outline.reach());
        Ring { radiator, ct: self.z + delay, radius, cos_gamma: self.z / (self.z + delay) }
    }

    /// Ê and its derivative at ct = z + `delay`.
    pub(super) fn respond(&self, radiator: Radiator, delay: f64) -> (f64, f64) {
        if delay < 0.0 || delay > 1e9 * self.outline.reach() {
            return (0.0, 0.0);
        }
        let ring = self.ring(radiator, delay);
        let elliptic = self.elliptic(ring).filter(|_| self.illumination.is_uniform());
        let (mut step, mut slope) = (0.0, 0.0);
        visit_arcs(&self.outline, self.foot, ring.radius, |from, to| {
            let (value, change) = if self.illumination.is_uniform() {
                self.even_arc(ring, elliptic, from.angle, to.angle)
            } else {
                self.tapered_arc(ring, from.angle, to.angle)
            };
            let sweep = |end: End| self.integrand(ring, end.angle).0 * end.drift;
            step += value;
            slope += change + (sweep(to) - sweep(from)) * ring.ct / ring.radius;
        });
        (step / TAU, slope / TAU)
    }

    fn elliptic(&self, ring: Ring) -> Option<EllipticE> {
        (ring.radiator == Radiator::Dipole)
            .then(|| EllipticE::clamped(1.0 - ring.cos_gamma * ring.cos_gamma))
    }

    /// ∫α dφ and its derivative by ct between fixed ends.
    fn even_arc(&self, ring: Ring, elliptic: Option<EllipticE>, from: f64, to: f64) -> (f64, f64) {
        let Some(elliptic) = elliptic else {
            let (alpha, slope) = ring.radiator.factor(ring.cos_gamma, 0.0, 1.0);
            return (alpha * (to - from), -slope * ring.cos_gamma / ring.ct * (to - from));
        };
        let (start, end) = (elliptic.with_derivative(from), elliptic.with_derivative(to));
        (end.0 - start.0, (end.1 - start.1) * 2.0 * ring.cos_gamma * ring.cos_gamma / ring.ct)
    }

    /// ∫gα dφ and its derivative by ct between fixed ends.
    fn tapered_arc(&self, ring: Ring, from: f64, to: f64) -> (f64, f64) {
        // The dipole's null lies along ±y, and is the sharper the flatter the ray.
        let depth = if ring.radiator == Radiator::Dipole {
            libm::atanh(ring.cos_gamma)
        } else {
            f64::INFINITY
        };
        let mut poles =
            [-3.0, -1.0, 1.0, 3.0, 5.0, 0.0].map(|quarters| (quarters * FRAC_PI_2, depth));
        poles[5] = self.apex(ring.radius);
        let (ridges, half) = (self.ridges(ring.radius), self.outline.half_sides());
        let plan = Panels {
            poles: &poles,
            knots: ridges.as_ref().map_or(&[], |angles| angles),
            rough: self.illumination.profile.is_rough(),
            ..self.rules.panels(
                1.0 + self.illumination.profile.cycles() * ring.radius / half[0].min(half[1]),
            )
        };
        let mut sum = (0.0, 0.0);
        plan.visit(from, to, |angle, weight| {
            let (value, slope) = self.integrand(ring, angle);
            sum = (sum.0 + value * weight, sum.1 + slope * weight);
        });
        sum
    }

    /// The singular φ that the tip of a disc's conical taper makes.
    fn apex(&self, radius: f64) -> (f64, f64) {
        let [x, y] = self.foot;
        let is_cone = self.illumination.profile.has_ridge() && self.outline.shape == Shape::Disc;
        if is_cone {
            (atan2(-y, -x), libm::log(radius / hypot(x, y)).abs())
        } else {
            (0.0, f64::INFINITY)
        }
    }

    /// The angles, over two turns, at which the circle crosses a triangular taper's ridges.
    fn ridges(&self, radius: f64) -> Option<[f64; 8]> {
        (self.illumination.profile.has_ridge() && self.outline.shape != Shape::Disc).then(|| {
            let [x, y] =
                minus(self.outline.centre(), self.foot).map(|gap| (gap / radius).clamp(-1.0, 1.0));
            let (across, up) = (libm::acos(x), libm::asin(y));
            let first = [across, -across, up, PI.copysign(up) - up];
            let mut angles: [f64; 8] =
                core::array::from_fn(|n| first[n % 4] + TAU * (n / 4) as f64);
            angles.sort_unstable_by(f64::total_cmp);
            angles
        })
    }

    /// gα at φ, and its derivative by ct.
    #[inline]
    fn integrand(&self, ring: Ring, angle: f64) -> (f64, f64) {
        let phasor = cis_pi(angle / PI);
        let (alpha, slope) = ring.radiator.factor(ring.cos_gamma, phasor.im, phasor.re);
        let point =
            [self.foot[0] + ring.radius * phasor.re, self.foot[1] + ring.radius * phasor.im];
        let (g, gradient) = self.illumination.with_gradient(&self.outline, point);
        let outward = dot(gradient, [phasor.re, phasor.im]) * ring.ct / ring.radius;
        (g * alpha, outward * alpha - g * slope * ring.cos_gamma / ring.ct)
    }
}
