//! Finds equal steps in a list of coordinates.

use super::factor::ArrayFactor;

/// The fewest equal intervals of the span along `axis` whose ends hold every element, to within
/// `slack` wavelengths or the rounding of the positions; `None` if that takes more than `most`.
pub(super) fn intervals(factor: &ArrayFactor, axis: usize, slack: f64, most: f64) -> Option<usize> {
    let largest = factor.spans.iter().fold(0.0, |m, span| span.high.max(-span.low).max(m));
    let slack = slack.max(4.0 * f64::EPSILON * largest);
    let span = factor.spans[axis];
    if span.length() <= slack {
        return Some(0);
    }
    let (per_length, mut count) = (span.length().recip(), 1.0);
    for coordinate in factor.sources.coordinates(axis) {
        let place = (coordinate - span.low) * per_length * count;
        count *= denominator(place, slack * per_length * count, most / count)?;
    }
    Some(count as usize)
}

/// A small q, at most `most`, for which `value` is within `slack` of a multiple of 1/q. The
/// candidates are the denominators of its continued fraction.
fn denominator(value: f64, slack: f64, most: f64) -> Option<f64> {
    let whole = |x: f64| x as u64 as f64;
    let (mut before, mut q, mut rest) = (0.0, 1.0, value);
    while (value * q - whole(value * q + 0.5)).abs() > slack * q {
        rest = (rest - whole(rest)).recip();
        (before, q) = (q, whole(rest) * q + before);
        if q > most {
            return None;
        }
    }
    Some(q)
}

#[cfg(test)]
mod tests {
    use super::super::tests::uniform;
    use super::*;
    use beamwright_core::Vec3;

    fn count(coordinates: &[f64], slack: f64) -> Option<usize> {
        let points: Vec<_> = coordinates.iter().map(|&x| Vec3::new(x, 0.0, 0.0)).collect();
        intervals(&uniform(&points), 0, slack, 1e5)
    }

    #[test]
    fn finds_the_step_of_a_thinned_and_shuffled_row() {
        assert_eq!(count(&[15.0, 0.0, 6.0, 30.0, 10.0].map(|n| 0.37 * n - 4.1), 0.0), Some(30));
        let long: Vec<_> = (0..20_000).map(|n| 0.4789 * (f64::from(n) - 9999.5)).collect();
        assert_eq!(count(&long, 0.0), Some(19_999));
    }

    #[test]
    fn a_displaced_element_is_on_the_lattice_only_within_the_slack() {
        let row = [0.0, 0.5, 1.0 + 1e-8, 1.5];
        assert_eq!((count(&row, 1e-7), count(&row, 1e-9)), (Some(3), None));
    }
}
