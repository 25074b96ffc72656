//! A band of frequencies as it is typed.

use crate::{Error, Result, quantity};
use beamwright_core::Frequency;
use std::str::FromStr;

/// `FROM,TO` or `FROM,TO,COUNT`.
#[derive(Clone, Copy, Debug)]
pub(in crate::cli) struct Band {
    pub(in crate::cli) from: Frequency,
    pub(in crate::cli) to: Frequency,
    pub(in crate::cli) count: Option<usize>,
}

impl FromStr for Band {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (from, to, count) = match text.split(',').collect::<Vec<_>>()[..] {
            [from, to] => (from, to, None),
            [from, to, count] => (from, to, Some(count)),
            _ => return Err(Error::input("write FROM,TO or FROM,TO,COUNT, as in 8GHz,12GHz,9")),
        };
        let count = count.map(|count| count.trim().parse()).transpose();
        let count = count.map_err(|_| Error::input("the count must be a whole number"))?;
        Ok(Self { from: quantity::frequency(from)?, to: quantity::frequency(to)?, count })
    }
}
