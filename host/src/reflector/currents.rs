//! The dish's current, cut into circles and arcs about the axis.
//!
//! Every point of such a ring is equally far from the focus, so the current along it is smooth and
//! a few samples of the feed describe it, however large the dish is.

use super::Reflector;
use crate::{Error, Result, progress};
use beamwright_core::math::{GaussLegendre, gauss_legendre};
use beamwright_core::waves::ComplexVec3;
use beamwright_core::waves::ring_current::{RingCurrent, arc_terms, circle_terms, radiating_order};
use beamwright_core::waves::spherical::degree_for;
use beamwright_core::{Angle, Vec3};
use rayon::prelude::*;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The radians that a 16-point panel follows to 1e-10.
const PANEL_PHASE: f64 = 20.0;
/// The most Fourier terms over all rings, of 48 bytes each.
pub(super) const MAX_TERMS: usize = 12_000_000;

/// What a ring costs besides its terms, in terms.
pub(super) const RING_OVERHEAD: usize = 20;

/// The current on a dish.
pub(super) struct RingCurrents {
    pub(super) rings: Vec<RingCurrent<Vec<ComplexVec3>>>,
    /// The watts that fall on the dish.
    pub(super) captured: f64,
}

/// A ring before its current is known.
struct Ring {
    radius: f64,
    width: f64,
    /// Half of its angle, unless it is a whole circle.
    arc: Option<Angle>,
    order: usize,
}

impl Reflector {
    /// The current, in enough detail for directions up to `cone` from the axis.
    pub(super) fn currents(&self, cone: Angle) -> Result<RingCurrents> {
        let rings = self.rings(cone);
        if rings.iter().map(|ring| 2 * ring.order + 1).sum::<usize>() > MAX_TERMS {
            return Err(Error::argument(
                "theta_max",
                format!(
                    "this offset dish is too large for a pattern out to θ = {:.4}°; make it \
                 smaller. The whole sphere takes up to about 250 wavelengths across",
                    cone.degrees()
                ),
            ));
        }
        let widest = rings.iter().filter_map(|ring| ring.arc).fold(0.0, |a, b| b.radians().max(a));
        let rule: Vec<_> =
            gauss_legendre((self.feed_order() as f64 * widest) as usize + 16).collect();
        let bar = progress::bar("Finding currents", rings.len());
        let currents =
            rings.par_iter().map(|ring| self.ring_current(ring, &rule)).inspect(|_| bar.inc(1));
        let (rings, watts): (Vec<_>, Vec<_>) = currents.collect::<Result<_>>()?;
        Ok(RingCurrents { rings, captured: watts.iter().sum() })
    }

    /// The work of summing the far field at one θ within `cone`, in Fourier terms.
    pub(super) fn terms(&self, cone: Angle) -> f64 {
        self.rings(cone).iter().map(|ring| (2 * ring.order + 1 + RING_OVERHEAD) as f64).sum()
    }

    /// The highest Fourier order of the feed's field round the dish's axis.
    pub(super) fn feed_order(&self) -> usize {
        let (degree, order) = self.feed.band;
        if self.mount.tilt == Angle::ZERO { order } else { degree + self.shift_degree() }
    }

    /// The degrees that moving the feed off the focus adds to its field.
    pub(super) fn shift_degree(&self) -> usize {
        degree_for(self.frequency.wavenumber() * self.mount.phase_centre.metres().abs(), 6.0)
    }

    fn rings(&self, cone: Angle) -> Vec<Ring> {
        let (k, focal_length) = (self.frequency.wavenumber(), self.dish.focus().z);
        let (a, h) = (self.dish.radius(), self.dish.offset());
        let (sin, cos) = (cone.radians().min(FRAC_PI_2).sin(), cone.radians().cos());
        // How fast the integrand turns with the radius: the path to the far field, then the feed.
        let rate = k * (sin + (1.0 - cos) * (h + a) / (2.0 * focal_length))
            + (self.feed.band.0 + self.shift_degree()) as f64 / focal_length;
        let panels = |length: f64| (length * rate / PANEL_PHASE) as usize + 2;
        let order = |radius: f64| radiating_order(k * radius * sin);
        let rule = GaussLegendre::<16>::new();

        // A cos^q feed has a kink at 90°, which is where the radius is twice the focal length.
        let kink = (2.0 * focal_length).min(a - h);
        let spans = [(0.0, kink), (kink, a - h)].into_iter().filter(|span| span.1 > span.0);
        let circles = spans.flat_map(|(from, to)| rule.points(from, to, panels(to - from)));
        let circles = circles.map(|(radius, width)| Ring {
            radius,
            width,
            arc: None,
            order: order(radius).min(self.feed_order()),
        });
        // An arc grows as a square root from each end of its range, which the cosine smooths.
        let (middle, half) = (h.max(a), h.min(a));
        let arcs =
            rule.points(0.0, PI, panels(PI * a) + 2).filter(|_| half > 0.0).map(|(t, step)| {
                let radius = middle - half * t.cos();
                let arc = Some(self.dish.half_arc(radius));
                Ring { radius, width: half * t.sin() * step, arc, order: order(radius) }
            });
        circles.chain(arcs).collect()
    }

    /// The ring, and the watts that fall on it. `rule` is the Gauss-Legendre rule for arcs.
    fn ring_current(
        &self,
        ring: &Ring,
        rule: &[(f64, f64)],
    ) -> Result<(RingCurrent<Vec<ComplexVec3>>, f64)> {
        let mut watts = 0.0;
        let mut moment = |phi: f64, step: f64| {
            let (sin, cos) = phi.sin_cos();
            let point = self.dish.point(ring.radius * cos, ring.radius * sin);
            let area = self.dish.normal(point) * (ring.radius * ring.width * step);
            let incident = self.incident(point);
            watts -= incident.power_flow().dot(area);
            let j = incident.h().crossed_by(area) * 2.0;
            ComplexVec3::new(
                j.along(Vec3::new(cos, sin, 0.0)),
                j.along(Vec3::new(-sin, cos, 0.0)),
                j.z,
            )
        };
        let mut terms = vec![ComplexVec3::ZERO; 2 * ring.order + 1];
        if let Some(arc) = ring.arc {
            let half = arc.radians();
            let nodes: Vec<_> =
                rule.iter().map(|&(t, w)| (t, moment(half * t, half * w))).collect();
            let (mut series, mut scratch) =
                (vec![ComplexVec3::ZERO; rule.len()], vec![0.0; rule.len()]);
            arc_terms(arc, &nodes, &mut terms, &mut series, &mut scratch)?;
        } else {
            let count = 2 * self.feed_order() + 1;
            let step = TAU / count as f64;
            let moments: Vec<_> =
                (0..count).map(|index| moment(step * index as f64, step)).collect();
            circle_terms(&moments, &mut terms);
        }
        let height = self.dish.point(ring.radius, 0.0).z;
        Ok((RingCurrent { radius: ring.radius, height, terms }, watts))
    }
}
