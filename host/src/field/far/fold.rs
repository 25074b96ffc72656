//! Bringing every way of covering a sphere or a cap to one form.

use super::{AngleAxis, Sample};

/// The grid with θ from 0 up and φ once round from 0, or `None` if it does not go round in at
/// least three equal steps. (−θ, φ) is the direction (θ, φ + 180°) with both components negated.
pub(super) fn fold(
    theta: &AngleAxis,
    phi: &AngleAxis,
    values: &[Sample],
) -> Option<(AngleAxis, AngleAxis, Vec<Sample>)> {
    let signed = || theta.iter().map(|angle| 180.0 - (180.0 - angle).rem_euclid(360.0));
    let off_axis = theta.tolerance()..180.0 - theta.tolerance();
    let has_negative = signed().any(|angle| off_axis.contains(&-angle));
    let rings = AngleAxis::distinct(signed().map(f64::abs), theta.tolerance())?;
    let rings = AngleAxis::through(rings.iter().copied()).ok()?;
    let turn = whole_turn(phi, has_negative)?;

    let columns: Vec<_> = turn.iter().map(|&p| (phi.find(p), phi.find(p + 180.0))).collect();
    let mut folded = Vec::with_capacity(values.len());
    for &ring in rings.iter() {
        let (row, mirrored_row) = (theta.find(ring), theta.find(-ring));
        for &(column, mirrored_column) in &columns {
            let value = |(row, column): (usize, usize)| values[row * phi.len() + column];
            let mirrored = || mirrored_row.zip(mirrored_column).map(|at| value(at).map(|v| -v));
            folded.push(row.zip(column).map(value).or_else(mirrored)?);
        }
    }
    Some((rings, turn, folded))
}

fn whole_turn(phi: &AngleAxis, with_opposites: bool) -> Option<AngleAxis> {
    let tolerance = phi.tolerance();
    let opposites = phi.iter().filter(|_| with_opposites).map(|angle| angle + 180.0);
    let wrapped = phi.iter().copied().chain(opposites);
    let wrapped = wrapped.map(|angle| angle - 360.0 * ((angle + tolerance) / 360.0).floor());
    let found = AngleAxis::distinct(wrapped, tolerance)?;
    let start = if found[0].abs() <= tolerance { 0.0 } else { found[0] };
    let turn =
        AngleAxis::regular(start, start + 360.0 - 360.0 / found.len() as f64, found.len()).ok()?;
    (found.len() >= 3 && found.is_like(&turn)).then_some(turn)
}
