//! The largest error that still meets a limit.

use crate::Result;

/// How much of an error can be borne.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Largest {
    /// The limit is missed even without this error.
    Nothing,
    /// The limit is met up to this size.
    At(f64),
    /// The limit is met over the whole range, which ends at this size.
    Beyond(f64),
}

/// The size, from 0 to `most` and within the fraction `precision`, at which `passes` first fails.
pub(crate) fn largest(
    most: f64,
    precision: f64,
    mut passes: impl FnMut(f64) -> Result<bool>,
) -> Result<Largest> {
    if !passes(0.0)? {
        return Ok(Largest::Nothing);
    }
    // Coming from below finds the first failure even where larger errors pass again.
    let (mut good, mut bad) = (0.0, most / 256.0);
    while passes(bad)? {
        if bad >= most {
            return Ok(Largest::Beyond(most));
        }
        (good, bad) = (bad, 2.0 * bad);
    }
    while bad - good > precision * bad && bad > 1e-12 * most {
        let middle = 0.5 * (good + bad);
        if passes(middle)? { good = middle } else { bad = middle }
    }
    Ok(Largest::At(good))
}
