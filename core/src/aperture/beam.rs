//! Figures of a pattern cut.

use crate::Angle;
use crate::math::{find_maximum, find_root};

/// The figures of one cut through a pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Beam {
    /// Where the power is greatest.
    pub peak: Angle,
    /// The power there.
    pub peak_power: f64,
    /// The angle between the outermost points at half of that power, if the cut has both.
    pub width: Option<Angle>,
    /// The power of the highest lobe outside those points, as a part of the peak's.
    pub sidelobe: Option<f64>,
}

impl Beam {
    /// The figures of `power` for |θ| ≤ `limit` radians, from a source `extent` wavelengths across.
    pub fn of_cut(extent: f64, limit: f64, power: impl Fn(Angle) -> f64) -> Self {
        Cut::new(extent, limit, |theta| power(Angle::from_radians(theta))).beam()
    }

    /// The same for a cut that is even in θ. Of two equal peaks, the one at θ > 0 is given.
    pub(crate) fn of_even_cut(extent: f64, limit: f64, power: impl Fn(Angle) -> f64) -> Self {
        let beam = Self::of_cut(extent, limit, power);
        Self { peak: Angle::from_radians(beam.peak.radians().abs()), ..beam }
    }
}

/// Samples at θ = n · `step` for |n| ≤ `last`, eight to the narrowest lobe.
struct Cut<F> {
    power: F,
    step: f64,
    last: i32,
}

/// A lobe's best sample is never further below its top than this ratio.
const SAMPLING_LOSS: f64 = 0.9;

impl<F: Fn(f64) -> f64> Cut<F> {
    fn new(extent: f64, limit: f64, power: F) -> Self {
        let last = (8.0 * extent * limit).clamp(64.0, 1e7) as i32;
        Self { power, step: limit / f64::from(last), last }
    }

    fn sample(&self, n: i32) -> f64 {
        (self.power)(f64::from(n) * self.step)
    }

    fn beam(&self) -> Beam {
        let (peak, peak_power) = self.highest_lobe(-self.last, self.last).unwrap_or_default();
        let edge = |side: i32| {
            let outward = (-self.last..=self.last).rev().map(|n| n * side);
            let n = outward.into_iter().find(|&n| self.sample(n) >= peak_power / 2.0)?;
            let (inner, outer) = (f64::from(n) * self.step, f64::from(n + side) * self.step);
            let excess = |theta| (self.power)(theta) - peak_power / 2.0;
            let root = find_root(inner, outer, 1e-12 * self.step, excess)?;
            (n * side < self.last).then_some((n + side, root))
        };
        let (low, high) = (edge(-1), edge(1));
        let lobes = [
            low.and_then(|(n, _)| self.highest_lobe(-self.last, n)),
            high.and_then(|(n, _)| self.highest_lobe(n, self.last)),
        ];
        Beam {
            peak: Angle::from_radians(peak),
            peak_power,
            width: low.zip(high).map(|(low, high)| Angle::from_radians(high.1 - low.1)),
            sidelobe: lobes.into_iter().flatten().map(|lobe| lobe.1 / peak_power).reduce(f64::max),
        }
    }

    /// The place and height of the highest local maximum among the samples `from..=to`.
    fn highest_lobe(&self, from: i32, to: i32) -> Option<(f64, f64)> {
        let value = |n: i32| if n.abs() > self.last { 0.0 } else { self.sample(n) };
        let (mut best, mut before, mut here) = (None::<(f64, f64)>, value(from - 1), value(from));
        for n in from..=to {
            let after = value(n + 1);
            let record = best.map_or(0.0, |lobe| lobe.1);
            if here > before && here >= after && here > SAMPLING_LOSS * record {
                let lobe = self.top(n, here);
                best = if lobe.1 > record * (1.0 - 1e-12) { Some(lobe) } else { best };
            }
            (before, here) = (here, after);
        }
        best
    }

    /// The top of the lobe around a sample. A sample that is the top, as on the axis, stays.
    fn top(&self, n: i32, power: f64) -> (f64, f64) {
        let angle = |n: i32| f64::from(n.clamp(-self.last, self.last)) * self.step;
        let top = find_maximum(angle(n - 1), angle(n + 1), 1e-7 * self.step, &self.power);
        if top.1 > power * (1.0 + 1e-12) { top } else { (angle(n), power) }
    }
}
