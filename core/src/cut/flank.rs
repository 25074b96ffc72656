//! Follows a beam from its peak down to half power, and on into the lobes that adjoin it.
//!
//! Levels are powers over the peak's, and offsets are distances from the peak.

use super::RIPPLE;
use crate::math::{find_maximum, find_root};

/// A rise by this factor (0.5 dB) within the main beam makes a second maximum.
const RISE: f64 = 1.122;
/// A gap parts two beams if it falls below this level and spans this fraction of a beamwidth.
const NULL_LEVEL: f64 = 0.1;
const NULL_WIDTH: f64 = 0.8;

type Level<'a> = dyn FnMut(f64) -> f64 + 'a;

/// The first offset above 0 at which `level`, a power over its value at 0, falls to a half.
///
/// The offset may be an angle, a length or a phase. It is sought in steps of `step`, which must
/// not pass over a lobe, up to `limit` or until `level` answers NaN.
pub fn half_power_offset(step: f64, limit: f64, mut level: impl FnMut(f64) -> f64) -> Option<f64> {
    let flank = Flank::follow(0.0, step, limit, &mut level);
    flank.halves.then_some(flank.length)
}

/// A minimum between two maxima.
#[derive(Clone, Copy)]
pub(super) struct Dip {
    pub(super) level: f64,
    /// An offset on the farther maximum.
    pub(super) beyond: f64,
}

/// One side of a beam.
pub(super) struct Flank {
    /// The offset of the half-power point, or else of the last level that is known.
    pub(super) length: f64,
    pub(super) halves: bool,
    /// The dip on the way after which the level rises most.
    pub(super) dip: Option<Dip>,
}

impl Flank {
    /// Walks outwards from `start`, where the level is above a half.
    pub(super) fn follow(start: f64, step: f64, limit: f64, level: &mut Level) -> Self {
        let first = (start, level(start));
        let (mut before, mut last) = (first, first);
        let (mut lowest, mut rise, mut dip) = (first.1, RISE, None);
        for offset in offsets(start, step, limit) {
            let here = level(offset);
            if here.is_nan() {
                break;
            }
            let mut bracket = (last.0, offset);
            lowest = lowest.min(here);
            if last.1 < before.1 && here > last.1 * (1.0 + RIPPLE) {
                // The bottom of a dip may pass half power between two samples.
                let bottom = find_maximum(before.0, offset, 1e-4 * step, |x| -level(x));
                (bracket, lowest) = ((before.0, bottom.0), lowest.min(-bottom.1));
            }
            if lowest <= 0.5 {
                let end = find_root(bracket.0, bracket.1, 1e-12 * step, |x| level(x) - 0.5);
                return Self { length: end.unwrap_or(bracket.1), halves: true, dip };
            }
            if here > rise * lowest {
                (rise, dip) = (here / lowest, Some(Dip { level: lowest, beyond: offset }));
            }
            (before, last) = (last, (offset, here));
        }
        Self { length: last.0, halves: false, dip }
    }

    /// The dip before the next lobe, if that rises above half power, and the offset at which the
    /// run of such lobes ends. The beam is `width` wide.
    pub(super) fn adjoining_lobes(
        &self,
        width: f64,
        step: f64,
        limit: f64,
        level: &mut Level,
    ) -> (Option<Dip>, f64) {
        let (mut first, mut end) = (None, self.length);
        while let Some(dip) = next_high_lobe(end, width, step, limit, level) {
            first = first.or(Some(dip));
            end = Self::follow(dip.beyond, step, limit, level).length;
        }
        (first, end)
    }
}

/// The dip between the half-power point at `edge` and the next lobe, if that passes half power.
fn next_high_lobe(edge: f64, width: f64, step: f64, limit: f64, level: &mut Level) -> Option<Dip> {
    let (mut lowest, mut highest_since) = (0.5, 0.5);
    for offset in offsets(edge, step, limit) {
        let here = level(offset);
        if here > 0.5 {
            return Some(Dip { level: lowest, beyond: offset });
        }
        let has_risen = highest_since > lowest * (1.0 + RIPPLE);
        let is_past_lobe = has_risen && here < highest_since * (1.0 - RIPPLE);
        let is_parted = lowest < NULL_LEVEL && offset - edge > NULL_WIDTH * width;
        if here.is_nan() || is_past_lobe || is_parted {
            break;
        }
        highest_since = if here < lowest { here } else { here.max(highest_since) };
        lowest = here.min(lowest);
    }
    None
}

/// Equal steps after `start`, the last of which is cut short at `limit`.
fn offsets(start: f64, step: f64, limit: f64) -> impl Iterator<Item = f64> {
    let count = libm::ceil((limit - start) / step) as u32;
    (1..=count).map(move |n| (start + f64::from(n) * step).min(limit))
}
