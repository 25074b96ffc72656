//! Groups of elements, and the `[subarrays]` table.

use super::geometry::Geometry;
use super::section::{Section, choice, count, text};
use crate::{Error, Result};
use beamwright_core::Vec3;
use std::collections::HashMap;
use std::hash::Hash;
use std::ops::{Add, Mul};
use std::str::FromStr;

/// What the elements of a subarray have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shared {
    /// One gain and one phase.
    Phase,
    /// One delay line, behind which each element has its own gain and phase.
    Delay,
}

impl FromStr for Shared {
    type Err = Error;

    /// Reads `phase` or `delay`.
    fn from_str(word: &str) -> Result<Self> {
        choice(&word.into(), &[("phase", Self::Phase), ("delay", Self::Delay)])
    }
}

/// A division of the elements into groups.
#[derive(Clone, Debug)]
pub(crate) struct Subarrays {
    pub(crate) shared: Shared,
    pub(crate) count: usize,
    /// Each element's subarray, counted from 0.
    pub(crate) numbers: Vec<usize>,
    /// The centre of each element's subarray.
    pub(crate) centres: Vec<Vec3>,
}

impl Subarrays {
    /// Each element's label and what those of one label share, if the file groups the elements.
    pub(super) fn read(
        section: Option<Section>,
        geometry: &Geometry,
    ) -> Result<Option<(Vec<usize>, Shared)>> {
        let named = geometry.extras.subarrays.as_deref().map(numbered);
        let Some(section) = section else {
            return Ok(named.map(|numbers| (numbers, Shared::Phase)));
        };
        section.allow(&["nx", "ny", "shared"])?;
        let shared = section.get("shared", |value| text(value)?.parse())?;
        let size = (section.get("nx", count)?, section.get("ny", count)?);
        let numbers = match (geometry.layout.lattice, named, size) {
            (_, Some(numbers), (None, None)) => numbers,
            (None, ..) => {
                let cause = "`nx` and `ny` divide a lattice; other layouts need a \
                             `subarray` column in their CSV file instead";
                return Err(section.refuse(cause));
            }
            (.., (None, None)) => {
                return Err(section.refuse("give the size of one subarray as `nx` and `ny`"));
            }
            (Some(lattice), _, (nx, ny)) => {
                let (nx, ny) = (nx.unwrap_or(1), ny.unwrap_or(1));
                for (key, part, whole) in [("nx", nx, lattice.nx()), ("ny", ny, lattice.ny())] {
                    if !whole.is_multiple_of(part) {
                        return Err(section
                            .error(key, format!("{part} does not divide the array's {whole}")));
                    }
                }
                let across = lattice.nx() / nx;
                (0..lattice.count())
                    .map(|n| n / lattice.nx() / ny * across + n % lattice.nx() / nx)
                    .collect()
            }
        };
        Ok(Some((numbers, shared.unwrap_or(Shared::Phase))))
    }

    pub(super) fn new(shared: Shared, labels: &[usize], positions: &[Vec3]) -> Self {
        let numbers = numbered(labels);
        let count = numbers.iter().max().map_or(0, |last| last + 1);
        let subarrays = Self { shared, count, numbers, centres: Vec::new() };
        Self { centres: subarrays.means(positions), ..subarrays }
    }

    /// For each element, the mean of `values` over its subarray.
    pub(super) fn means<T>(&self, values: &[T]) -> Vec<T>
    where
        T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>,
    {
        let mut sums = vec![(T::default(), 0.0); self.count];
        for (&number, &value) in self.numbers.iter().zip(values) {
            sums[number] = (sums[number].0 + value, sums[number].1 + 1.0);
        }
        self.numbers.iter().map(|&number| sums[number].0 * (1.0 / sums[number].1)).collect()
    }
}

/// Numbers the names in the order in which they first appear.
fn numbered<T: Eq + Hash>(names: &[T]) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |name| {
        let next = numbers.len();
        *numbers.entry(name).or_insert(next)
    };
    names.iter().map(number).collect()
}
