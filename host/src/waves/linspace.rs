//! Evenly spaced values.

use beamwright_core::Angle;

/// Evenly spaced values, both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linspace {
    /// The first value.
    pub from: f64,
    /// The last value, unless there is only one.
    pub to: f64,
    /// How many there are.
    pub count: usize,
}

impl Linspace {
    /// One value.
    pub const fn single(value: f64) -> Self {
        Self { from: value, to: value, count: 1 }
    }

    /// `count` values over `width`, about `middle`.
    pub(crate) fn centred(middle: f64, width: f64, count: usize) -> Self {
        Self { from: middle - 0.5 * width, to: middle + 0.5 * width, count }
    }

    /// The value of this index.
    pub fn at(&self, index: usize) -> f64 {
        let fraction = index as f64 / (self.count.max(2) - 1) as f64;
        if self.from == self.to {
            return self.from;
        }
        self.from * (1.0 - fraction) + self.to * fraction
    }

    /// Every value in turn.
    pub fn values(self) -> impl ExactSizeIterator<Item = f64> + Clone {
        (0..self.count).map(move |index| self.at(index))
    }
}

/// `count` angles in equal steps from 0 to `last` radians.
pub(crate) fn angles_to(last: f64, count: usize) -> Vec<Angle> {
    Linspace { from: 0.0, to: last, count }.values().map(Angle::from_radians).collect()
}
