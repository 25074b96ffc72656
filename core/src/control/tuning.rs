//! An array at one frequency: from positions and a direction to phases.

use super::lattice::Rows;
use super::site::{ONE, scale};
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
    pub(super) planar: bool,
    pub(super) rows: Rows,
    count: usize,
}

impl Tuning {
    /// The farthest that a coordinate may lie from the origin, in wavelengths.
    pub const MAX_REACH: f64 = 500.0;

    /// Examines `sites`, which every kernel must then be given unchanged.
    pub fn new(sites: &[Site], step: Length, frequency: Frequency) -> Result<Self> {
        let reach = step.wavelengths(frequency) * f64::from(ONE);
        require(
            reach > 0.0 && reach <= Self::MAX_REACH,
            "every coordinate",
            "within 500 wavelengths of the origin",
        )?;
        let in_range =
            sites.iter().flat_map(|site| site.wide()).all(|steps| steps.abs() <= ONE.into());
        require(in_range, "every coordinate", "within 2^30 steps of the origin")?;
        // The scale stays a little under 2³¹, so that a rounded cosine cannot overflow it.
        let whole_bits = (libm::ilogb(reach * 1.001) + 4).max(0) as u32;
        Ok(Self {
            scale: libm::round(libm::ldexp(reach, 34 - whole_bits as i32)) as i32,
            whole_bits,
            multiplier: 1 << whole_bits,
            planar: sites.iter().all(|site| site.z == 0),
            rows: Rows::find(sites),
            count: sites.len(),
        })
    }

    /// The phase k r·û of a site seen from a direction, in 64-bit arithmetic.
    #[inline]
    pub fn phase(&self, site: Site, direction: Cosines) -> Turn {
        let along: i64 =
            site.wide().iter().zip(direction.0).map(|(c, cosine)| c * i64::from(cosine)).sum();
        let turns = ((along + i64::from(ONE / 2)) >> 30) * i64::from(self.scale);
        Turn((turns >> (32 - self.whole_bits)) as u32)
    }

    /// The wave vector towards `direction`, for [`project`].
    #[inline]
    pub(super) fn wave(&self, direction: Cosines) -> [i32; 3] {
        direction.0.map(|cosine| scale(self.scale, cosine))
    }

    pub(super) fn check_count(&self, what: &'static str, actual: usize) -> Result<()> {
        match actual == self.count {
            true => Ok(()),
            false => Err(crate::Error::Count { what, expected: self.count, actual }),
        }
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
