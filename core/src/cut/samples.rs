//! The figures of a cut that is known only at equal steps.

use core::ops::RangeInclusive;

/// Powers at equal steps, such as a measurement or one trial of a simulation. A place is an
/// index, with a fraction if it lies between two samples. An index past the end reads as no power.
///
/// ```
/// use beamwright_core::cut::Samples;
///
/// let cut = Samples(&[0.1, 0.0, 0.5, 1.0, 0.5, 0.0, 0.2, 0.0]);
/// let peak = cut.climb(2);
/// assert_eq!(cut.half_power(peak), Some([2.0, 4.0]));
/// assert_eq!(cut.sidelobe(&cut.main_lobe(peak)), Some((6.0, 0.2)));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Samples<'a>(pub &'a [f64]);

impl Samples<'_> {
    fn power(&self, index: usize) -> f64 {
        self.0.get(index).copied().unwrap_or(0.0)
    }

    /// The highest sample among `indices`; of equals, the last.
    pub fn highest(&self, indices: impl IntoIterator<Item = usize>) -> Option<usize> {
        indices.into_iter().max_by(|&a, &b| self.power(a).total_cmp(&self.power(b)))
    }

    /// The highest sample of the lobe that holds `index`.
    pub fn climb(&self, mut index: usize) -> usize {
        while let Some(next) = (self.highest([index.saturating_sub(1), index.saturating_add(1)]))
            .filter(|&next| self.power(next) > self.power(index))
        {
            index = next;
        }
        index
    }

    /// The place and the power of the top of the parabola through a local maximum. Any other
    /// sample is returned as it is.
    pub fn vertex(&self, index: usize) -> (f64, f64) {
        match self.0.get(index.wrapping_sub(1)..index.saturating_add(2)) {
            Some(&[before, top, after]) if top > before && top >= after => {
                let offset = 0.5 * (after - before) / (2.0 * top - before - after);
                (index as f64 + offset, top + 0.25 * offset * (after - before))
            }
            _ => (index as f64, self.power(index)),
        }
    }

    /// The first samples below and above `peak` that are at half its power or less.
    fn past_half_power(&self, peak: usize) -> [Option<usize>; 2] {
        let half = 0.5 * self.vertex(peak).1;
        let is_low = |&index: &usize| self.power(index) <= half;
        [(0..peak.min(self.0.len())).rfind(is_low), (peak..self.0.len()).skip(1).find(is_low)]
    }

    /// The places of the first half-power points on either side of `peak`, by linear interpolation.
    pub fn half_power(&self, peak: usize) -> Option<[f64; 2]> {
        let half = Some(0.5 * self.vertex(peak).1).filter(|&half| half > 0.0)?;
        let [Some(below), Some(above)] = self.past_half_power(peak) else { return None };
        let inwards =
            |outer, inner| (half - self.power(outer)) / (self.power(inner) - self.power(outer));
        Some([below as f64 + inwards(below, below + 1), above as f64 - inwards(above, above - 1)])
    }

    /// The main beam at `peak` with its skirts, out to the first minima past half power.
    pub fn main_lobe(&self, peak: usize) -> RangeInclusive<usize> {
        let last = self.0.len().saturating_sub(1);
        let [below, above] = self.past_half_power(peak);
        let start = (1..=below.unwrap_or(0)).rfind(|&n| self.power(n - 1) > self.power(n));
        let end = (above.unwrap_or(last)..last).find(|&n| self.power(n + 1) > self.power(n));
        start.unwrap_or(0)..=end.unwrap_or(last)
    }

    /// The place and the power of the highest level outside `main_lobe`.
    pub fn sidelobe(&self, main_lobe: &RangeInclusive<usize>) -> Option<(f64, f64)> {
        let outside = (0..self.0.len()).filter(|index| !main_lobe.contains(index));
        self.highest(outside).map(|index| self.vertex(index))
    }
}
