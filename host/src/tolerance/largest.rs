//! The largest error that still meets a limit.

use crate::Result;
use serde::ser::{Serialize, SerializeMap, Serializer};

/// How much of an error can be borne.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Largest {
    /// The limit is missed even without this error.
    Nothing,
    /// The limit is met up to this size.
    At(f64),
    /// The limit is met over the whole range, which ends at this size.
    Beyond(f64),
}

impl Largest {
    pub(super) fn named(self, key: &'static str) -> LargestError {
        let size = match self {
            Self::Nothing => None,
            Self::At(size) | Self::Beyond(size) => Some(size),
        };
        LargestError { key, size, is_lower_bound: matches!(self, Self::Beyond(_)) }
    }
}

/// The largest error that meets the limits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LargestError {
    /// The JSON key of its size, which names the error and its unit: `largest_gain_rms_db`.
    pub key: &'static str,
    /// The size; `None` if the limits are missed even without this error.
    pub size: Option<f64>,
    /// Whether the limits are still met at that size, where the search ends.
    pub is_lower_bound: bool,
}

impl Serialize for LargestError {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry(self.key, &self.size)?;
        if self.is_lower_bound {
            map.serialize_entry(&format!("{}_is_lower_bound", self.key), &true)?;
        }
        map.end()
    }
}

/// The size, from 0 to `most` and within the fraction `precision`, at which `passes` first fails.
pub(super) fn largest(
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
