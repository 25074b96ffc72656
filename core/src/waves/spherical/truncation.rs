//! Where to stop a series.

use super::Radial;

/// A degree that carries less than this share of the power no longer shapes the pattern.
pub const SIGNIFICANT: f64 = 1e-5;

/// The degree that gives about `digits` correct digits in the far field of sources within the
/// radius `x`/k. It serves as well for the order of a ring of that radius.
pub fn degree_for(x: f64, digits: f64) -> usize {
    libm::ceil(x + 1.8 * libm::cbrt(digits * digits * x) + 0.5 * digits) as usize
}

/// The degree that carries the field of any source on one sphere to another within about
/// `tolerance`, if the slices reach that far. `regular` is for the inner of the two spheres, whose
/// radius is `inner`/k, and `outgoing` for the outer.
pub fn degree_between(
    inner: f64,
    regular: &[Radial],
    outgoing: &[Radial],
    tolerance: f64,
) -> Option<usize> {
    let floor = tolerance * tolerance * outgoing.first()?.norm_sqr();
    let terms = (1usize..).zip(regular.iter().zip(outgoing));
    let mut beyond = terms.skip(inner as usize);
    beyond.find(|(n, (j, h))| j.norm_sqr() * h.norm_sqr() * (n * n) as f64 <= floor).map(|t| t.0)
}

/// The last degree that carries more than `share` of the sum of `powers`, which start at n = 1.
///
/// Looking from the far end means that a gap in the spectrum cannot stop a series early.
pub fn last_degree_above(powers: &[f64], share: f64) -> usize {
    let floor = share * powers.iter().sum::<f64>();
    powers.iter().rposition(|&power| power > floor).map_or(1, |index| index + 1)
}

/// A share of the power just above the floor on which the last third of `powers` lies, if it has
/// stopped falling and is not [`SIGNIFICANT`].
pub fn noise_share(powers: &[f64]) -> Option<f64> {
    let sixth = Some(powers.len() / 6).filter(|&sixth| sixth >= 3)?;
    let tail = &powers[powers.len() - 2 * sixth..];
    let sum = |powers: &[f64]| powers.iter().sum::<f64>();
    let share = 4.0 * tail.iter().copied().fold(0.0, f64::max) / sum(powers);
    (sum(&tail[sixth..]) >= 0.7 * sum(&tail[..sixth]) && share < SIGNIFICANT).then_some(share)
}

/// The degree at which to stop an outgoing series at the radius of `radial`, and the size of its
/// last two terms relative to the root mean square field there. If only one degree follows the
/// significant ones, it is the size of that one.
///
/// Near the minimum sphere the terms first fall and then, being noise, grow without bound. The
/// sum stops where they are smallest, but never before the last [`SIGNIFICANT`] degree.
pub fn best_degree(powers: &[f64], radial: &[Radial]) -> (usize, f64) {
    let count = powers.len().min(radial.len());
    let term = |n: usize| if n <= count { powers[n - 1] * radial[n - 1].norm_sqr() } else { 0.0 };
    let first = last_degree_above(powers, SIGNIFICANT).min(count);
    let whole: f64 = (1..=first).map(term).sum();
    if first == count || whole == 0.0 {
        return (count, 0.0);
    }
    if first + 1 == count {
        return (count, libm::sqrt(term(count) / whole));
    }
    // Two degrees together, since a symmetric source may leave every other one empty.
    let tail = |n: usize| term(n) + term(n.max(2) - 1);
    let least = (first + 1..=count).map(tail).fold(f64::INFINITY, f64::min);
    // Degrees that still propagate do no harm, however noisy.
    let harmless = |n: usize| radial[n - 1].norm_sqr() <= 4.0 * radial[0].norm_sqr();
    let stop = (first + 1..=count).rfind(|&n| harmless(n) || tail(n) <= least).unwrap_or(first);
    (stop, libm::sqrt(tail(stop) / whole))
}
