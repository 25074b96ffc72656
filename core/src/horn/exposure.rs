//! The power density all round a horn, and the distance beyond which it is below a limit.

use super::model::flare;
use super::{Horn, Plane};
use crate::error::{Result, require};
use crate::math::{find_maximum, find_root};
use crate::{Direction, Vec3};
use libm::{asin, hypot, sqrt};

/// Up to this angle from the axis the density is that of the paraxial formula, which is about
/// 1 dB out there.
pub const PARAXIAL_DEGREES: f64 = 20.0;
/// Over this further angle it passes to the formula for wide angles.
const BLEND_DEGREES: f64 = 5.0;
/// The maxima in each principal plane from which the strongest direction is sought.
const CANDIDATES: usize = 3;
/// A safe distance that is set off the axis is lengthened by this factor, to cover the search.
const MARGIN: f64 = 1.001;

/// Where a horn's power density last reaches a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SafeDistance {
    /// The distance from the aperture's centre beyond which every point is below the limit.
    pub distance: f64,
    /// The direction in which the limit is met last. Its mirror images in the principal planes
    /// are equal to it.
    pub towards: Direction,
}

impl Horn<f64> {
    /// The power density at a point in front of the aperture, for a radiated power of 1.
    ///
    /// Near the axis it is [`flux`](Self::flux). At wide angles it is the Fresnel field about the
    /// ray to the point, which becomes the far field at a great distance.
    pub fn density(&self, point: Vec3) -> Result<f64> {
        self.flux(point.x, point.y, point.z)?;
        let range = point.norm();
        Ok(self.densities([point.x / range, point.y / range], range / self.wavelength)[0])
    }

    /// The greatest density on the sphere of this `radius`, and its direction. Near the axis it
    /// is the larger of the two formulas of [`density`](Self::density).
    pub fn peak_density(&self, radius: f64) -> (Direction, f64) {
        let (ray, density) = self.strongest_ray(radius / self.wavelength);
        (in_front(ray), density)
    }

    /// The distance beyond which the density for a radiated power of 1 is below `limit` in every
    /// direction; `None` if it is below already at [`flux_valid_from`](Self::flux_valid_from).
    ///
    /// ```
    /// use beamwright_core::horn::{Dimensions, Horn, Method};
    ///
    /// // This beam has a dip on its axis, where the limit is met at 48 wavelengths.
    /// let horn = Horn::new(Dimensions { a: 6.0, b: 13.0, lh: 50.0, le: 50.0 }, 1.0, Method::Exact)?;
    /// assert!((horn.safe_distance(0.0022)?.unwrap().distance - 87.0).abs() < 1.0);
    /// # Ok::<(), beamwright_core::Error>(())
    /// ```
    pub fn safe_distance(&self, limit: f64) -> Result<Option<SafeDistance>> {
        let nearest = self.flux_valid_from() / self.wavelength;
        let range =
            self.last_crossing(limit, nearest, true, |range| self.strongest_ray(range).1)?;
        Ok(range.map(|range| {
            let ray = self.strongest_ray(range).0;
            let margin = if ray == [0.0; 2] { 1.0 } else { MARGIN };
            SafeDistance { distance: margin * range * self.wavelength, towards: in_front(ray) }
        }))
    }

    /// The same for the [`density`](Self::density) in one direction in front of the aperture.
    pub fn safe_distance_towards(&self, limit: f64, towards: Direction) -> Result<Option<f64>> {
        let (unit, nearest) = (towards.vector(), self.flux_valid_from() / self.wavelength);
        require(unit.z > 0.0, "the direction", "in front of the aperture")?;
        let density = |range| self.densities([unit.x, unit.y], range)[0];
        Ok(self.last_crossing(limit, nearest, false, density)?.map(|range| range * self.wavelength))
    }

    /// The z beyond which [`flux`](Self::flux) stays below `limit` on the line through the
    /// aperture's centre and `through`. It is 0 if the flux is below the limit all the way from
    /// the aperture. Other lines may reach farther: see [`safe_distance`](Self::safe_distance).
    pub fn distance_to_flux(&self, limit: f64, through: Vec3) -> Result<f64> {
        self.flux(through.x, through.y, through.z)?;
        let flux = |z| self.flux_at(through.x / through.z, through.y / through.z, z);
        let nearest = 1e-4 * (self.size.a * self.size.a + self.size.b * self.size.b);
        Ok(self.last_crossing(limit, nearest, false, flux)?.map_or(0.0, |z| z * self.wavelength))
    }

    /// The density at `range` wavelengths along the direction cosines `ray`, and that by the
    /// formula for wide angles alone.
    fn densities(&self, [u, v]: [f64; 2], range: f64) -> [f64; 2] {
        let (size, sine) = (self.size, hypot(u, v));
        if sine > 1.0 {
            return [0.0; 2];
        }
        let w = sqrt(1.0 - sine * sine);
        let curved = |side, apex: f64, cosine: f64| {
            flare(side, (apex.recip() + (1.0 - cosine * cosine) / range).recip(), self.method)
        };
        let mean = curved(size.a, size.lh, u).cosine(size.a * u)
            * curved(size.b, size.le, v).uniform(size.b * v)
            * (0.5 * (1.0 + w) / (range * self.wavelength));
        let wide = 2.0 * size.a * size.b * mean.norm_sqr();
        let blend = ((asin(sine).to_degrees() - PARAXIAL_DEGREES) / BLEND_DEGREES).max(0.0);
        match blend < 1.0 {
            true => [(1.0 - blend) * self.flux_at(u / w, v / w, range * w) + blend * wide, wide],
            false => [wide; 2],
        }
    }

    /// The direction cosines and the density of the strongest point at `range` wavelengths.
    ///
    /// The density is nearly a product of one factor for each plane, so its peak lies where one
    /// of the highest maxima in the H plane crosses one of those in the E plane.
    fn strongest_ray(&self, range: f64) -> ([f64; 2], f64) {
        let density = |ray| {
            let [blended, wide] = self.densities(ray, range);
            blended.max(wide)
        };
        let [across, up] = [Plane::H, Plane::E].map(|plane| self.maxima(plane, range, &density));
        let steps = [self.size.a, self.size.b].map(cosine_step);
        let mut best = ([0.0; 2], density([0.0; 2]));
        for u in across.into_iter().flatten() {
            for v in up.into_iter().flatten() {
                let top = climb([u, v], steps, &density);
                best = if top.1 > best.1 * (1.0 + 1e-9) { top } else { best };
            }
        }
        best
    }

    /// The cosines of the highest sampled maxima in one plane that could lead to the peak.
    fn maxima(
        &self,
        plane: Plane,
        range: f64,
        density: &impl Fn([f64; 2]) -> f64,
    ) -> [Option<f64>; CANDIDATES] {
        let (side, apex) = self.size.in_plane(plane);
        // Beyond the ray from the aperture's edge there are only ever weaker side lobes.
        let end = (0.5 * side * (apex.recip() + range.recip()) + 2.0 / side).min(1.0);
        let step = cosine_step(side);
        let sample = |n: usize| {
            let cosine = n as f64 * step;
            density(if plane == Plane::H { [cosine, 0.0] } else { [0.0, cosine] })
        };
        let mut highest = [(0.0, 0.0); CANDIDATES];
        let (mut before, mut here) = (0.0, sample(0));
        for n in 0..=(end / step) as usize {
            let after = sample(n + 1);
            if here > before && here >= after && here > highest[CANDIDATES - 1].1 {
                highest[CANDIDATES - 1] = (n as f64 * step, here);
                highest.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            }
            (before, here) = (here, after);
        }
        highest.map(|(cosine, level)| (level > 0.7 * highest[0].1).then_some(cosine))
    }

    /// The greatest range in wavelengths, down to `nearest`, at which `density` reaches `limit`.
    /// An envelope, which is the density's maximum over directions, has no deep ripples.
    fn last_crossing(
        &self,
        limit: f64,
        nearest: f64,
        is_envelope: bool,
        density: impl Fn(f64) -> f64,
    ) -> Result<Option<f64>> {
        let per_square_wavelength = limit * self.wavelength * self.wavelength;
        let holds = per_square_wavelength > 1e-24 && limit.is_finite();
        require(holds, "the exposure limit", "above 1e-24 of the power per λ²")?;
        let (a, b) = (self.size.a, self.size.b);
        // Even an aperture that is wholly in phase stays below the limit from here, at any angle.
        let mut range = 1.2 * sqrt(a * b / per_square_wavelength);
        let (mut outer, mut outer_density, mut here) = (range, 0.0, density(range));
        while range > nearest {
            // A step turns the phase at the aperture's corner by at most 0.2 rad.
            let fine = f64::max(0.98 * range, 1.0 / (1.0 / range + 0.25 / (a * a + b * b)));
            let inner = match is_envelope {
                true if here < 0.5 * limit => 0.92 * range,
                true => fine.min(0.995 * range),
                false => fine,
            };
            let inner = inner.max(nearest);
            let inner_density = density(inner);
            let is_hump = here > inner_density && here >= outer_density && here > 0.9 * limit;
            let (top, height) = match is_hump {
                true => find_maximum(inner, outer, 1e-7 * range, &density),
                false => (inner, inner_density),
            };
            if height >= limit {
                let crossing = find_root(top, outer, 1e-12 * outer, |at| density(at) - limit);
                return Ok(Some(crossing.unwrap_or(outer)));
            }
            (outer, outer_density, range, here) = (range, here, inner, inner_density);
        }
        Ok(None)
    }
}

/// Eight samples to a lobe of a side that is this many wavelengths long.
fn cosine_step(side: f64) -> f64 {
    (0.125 / side).min(0.02)
}

/// The top of the lobe within a few `steps` of `ray`, by searches along u and v in turn.
fn climb(ray: [f64; 2], steps: [f64; 2], density: &impl Fn([f64; 2]) -> f64) -> ([f64; 2], f64) {
    let mut best = (ray, density(ray));
    for _ in 0..8 {
        let before = best.1;
        for (axis, step) in steps.into_iter().enumerate() {
            let start = best.0;
            let moved = |cosine| if axis == 0 { [cosine, start[1]] } else { [start[0], cosine] };
            let (from, to) = ((start[axis] - step).max(0.0), start[axis] + step);
            let (cosine, top) = find_maximum(from, to, 1e-4 * step, |at| density(moved(at)));
            best = if top > best.1 * (1.0 + 1e-9) { (moved(cosine), top) } else { best };
        }
        if best.1 <= before * (1.0 + 1e-7) {
            break;
        }
    }
    best
}

fn in_front([u, v]: [f64; 2]) -> Direction {
    let w = sqrt((1.0 - u * u - v * v).max(0.0));
    Direction::of(Vec3::new(u, v, w)).unwrap_or(Direction::BORESIGHT)
}
