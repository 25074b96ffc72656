//! An array at one frequency: from positions and a direction to phases.

use super::lattice::Rows;
use super::site::{ONE, SiteBounds, scale};
use super::{Cosines, Site, Turn};
use crate::error::{Result, require};
use crate::{Frequency, Length};

/// What the kernels need to know about a set of sites at one frequency.
///
/// With R the reach of the coordinates (2³⁰ steps) in wavelengths, a phase from the fast
/// kernels is within 1e-5° × R of its true value.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// R × 2^(34 − `whole_bits`).
    scale: i32,
    /// The bits that a 32-bit sum of products gives up to hold whole turns.
    pub(super) whole_bits: u32,
    /// 2^`whole_bits`. A multiply-and-add is one instruction, where a shift and an add are two.
    pub(super) multiplier: u32,
    pub(super) step: Length,
    pub(super) frequency: Frequency,
    pub(super) bounds: SiteBounds,
    pub(super) rows: Rows,
    count: usize,
}

impl Tuning {
    /// The farthest that a coordinate may lie from the origin, in wavelengths.
    pub const MAX_REACH: f64 = 500.0;

    /// Examines `sites`, which every kernel must then be given unchanged.
    pub fn new(sites: &[Site], step: Length, frequency: Frequency) -> Result<Self> {
        let tuning = Self::for_steering(sites, step, frequency)?;
        Ok(Self { rows: Rows::find(sites), ..tuning })
    }

    /// The same without the search for a lattice, which only speeds up a
    /// [`Pattern`](super::Pattern). It is quicker, takes less flash and cannot panic.
    pub fn for_steering(sites: &[Site], step: Length, frequency: Frequency) -> Result<Self> {
        let bounds = SiteBounds::of(sites);
        let untuned = Self {
            scale: 0,
            whole_bits: 0,
            multiplier: 1,
            step,
            frequency,
            bounds,
            rows: Rows::NONE,
            count: sites.len(),
        };
        let tuning = untuned.retuned(frequency)?;
        require(bounds.is_in_range(), "every coordinate", "within 2^30 steps of the origin")?;
        Ok(tuning)
    }

    /// The same sites at another frequency.
    pub fn retuned(self, frequency: Frequency) -> Result<Self> {
        let reach = self.step.wavelengths(frequency) * f64::from(ONE);
        require(
            reach > 0.0 && reach <= Self::MAX_REACH,
            "every coordinate",
            "within 500 wavelengths of the origin",
        )?;
        // The scale stays a little under 2³¹, so that a rounded cosine cannot overflow it.
        let whole_bits = (libm::ilogb(reach * 1.001) + 4).max(0) as u32;
        let scale = libm::round(libm::ldexp(reach, 34 - whole_bits as i32)) as i32;
        Ok(Self { scale, whole_bits, multiplier: 1 << whole_bits, frequency, ..self })
    }

    /// A bound on the array's length in wavelengths, as projected onto the plane at this φ. No
    /// lobe of its pattern in that plane is narrower than those of a line so long.
    pub fn extent_in_plane(&self, phi: Turn) -> f64 {
        let (size, (sin, cos)) = (self.bounds.size(self.step), phi.angle().sin_cos());
        let along = size.x * cos.abs() + size.y * sin.abs();
        Length::from_metres(libm::hypot(along, size.z)).wavelengths(self.frequency)
    }

    /// The phase k r·û of a site seen from a direction, in 64-bit arithmetic.
    #[inline]
    pub fn phase(&self, site: Site, direction: Cosines) -> Turn {
        self.phase_of_path(direction.along(site))
    }

    /// The phase that a wave gains over so many `steps`.
    #[inline(always)]
    pub(super) fn phase_of_path(&self, steps: i64) -> Turn {
        let turns = steps.wrapping_mul(self.scale.into());
        Turn((turns.wrapping_mul(self.multiplier.into()) >> 32) as u32)
    }

    /// The wave vector towards `direction`, for [`project`].
    #[inline]
    pub(super) fn wave(&self, direction: Cosines) -> [i32; 3] {
        direction.0.map(|cosine| scale(self.scale, cosine))
    }

    /// The wave vector towards `direction`, to twice as many bits.
    #[inline]
    pub(super) fn wide_wave(&self, direction: Cosines) -> WideWave {
        let to_a_step =
            |cosine| (i64::from(self.scale) * i64::from(cosine)) >> (30 - self.whole_bits);
        let [x, y, z] = direction.0.map(to_a_step);
        WideWave {
            halves: [x, y, z].map(|turns| ((turns >> 32) as u32, turns as u32)),
            at_corner: (-(x + y + z) >> 1) as u32,
        }
    }

    pub(super) fn check_count(&self, what: &'static str, actual: usize) -> Result<()> {
        match actual == self.count {
            true => Ok(()),
            false => Err(crate::Error::Count { what, expected: self.count, actual }),
        }
    }
}

/// A wave vector in 2⁻⁶⁴ turn to a step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WideWave {
    /// The high and the low half of each component.
    halves: [(u32, u32); 3],
    /// The phase at −2³¹ steps along every axis. Counting from there keeps the products unsigned,
    /// and only those does the compiler keep to one instruction inside a loop.
    at_corner: u32,
}

impl WideWave {
    /// k r·û to within two units of a [`Turn`], for two multiplications an axis.
    #[inline(always)]
    pub(super) fn phase(&self, site: &Site) -> Turn {
        let (mut whole, mut fraction) = (self.at_corner, 1u64 << 31);
        for (steps, (high, low)) in [site.x, site.y, site.z].into_iter().zip(self.halves) {
            let from_corner = steps as u32 ^ (1 << 31);
            whole = whole.wrapping_add(from_corner.wrapping_mul(high));
            fraction = fraction.wrapping_add(u64::from(from_corner) * u64::from(low));
        }
        Turn(whole.wrapping_add((fraction >> 32) as u32))
    }
}

/// `start` plus k r·û in turns, both divided by the tuning's multiplier. Each term is the high
/// half of a 32 × 32 product, which a Cortex-M4 accumulates in one instruction.
#[inline(always)]
pub(super) fn project<const PLANAR: bool>(site: &Site, wave: [i32; 3], start: i32) -> u32 {
    let high = |a: i32, b: i32| ((i64::from(a) * i64::from(b)) >> 32) as i32;
    let sum = start.wrapping_add(high(site.x, wave[0])).wrapping_add(high(site.y, wave[1]));
    (if PLANAR { sum } else { sum.wrapping_add(high(site.z, wave[2])) }) as u32
}
