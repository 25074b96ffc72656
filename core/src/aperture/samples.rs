//! A field given by samples.

use super::Outline;
use crate::error::{Error, Result, require};
use crate::{Complex64, Length};

/// A complex field at rising positions in metres, taken as linear between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Samples<'a> {
    pub(super) outline: Outline<'a>,
    /// The positions along x, or the radii, and along y.
    pub(super) knots: [&'a [f64]; 2],
    values: &'a [Complex64],
}

impl<'a> Samples<'a> {
    /// A line from the first `x` to the last.
    pub fn line(x: &'a [f64], values: &'a [Complex64]) -> Result<Self> {
        let (centre, length) = span(x)?;
        Self::new(Outline::line(length)?.moved_to([centre, 0.0]), [x, &[]], values)
    }

    /// A disc out to the last of the `radii`, which start at 0.
    pub fn disc(radii: &'a [f64], values: &'a [Complex64]) -> Result<Self> {
        let radius = span(radii)?.1.metres();
        require(radii[0] == 0.0, "the first radius", "zero")?;
        Self::new(Outline::disc(Length::from_metres(2.0 * radius))?, [radii, &[]], values)
    }

    /// The rectangle that a grid spans. The `values` run along `x` first.
    pub fn grid(x: &'a [f64], y: &'a [f64], values: &'a [Complex64]) -> Result<Self> {
        let ((centre_x, width), (centre_y, height)) = (span(x)?, span(y)?);
        Self::new(Outline::rectangle(width, height)?.moved_to([centre_x, centre_y]), [x, y], values)
    }

    fn new(outline: Outline<'a>, knots: [&'a [f64]; 2], values: &'a [Complex64]) -> Result<Self> {
        let expected = knots[0].len().saturating_mul(knots[1].len().max(1));
        if values.len() != expected {
            return Err(Error::Count { what: "samples", expected, actual: values.len() });
        }
        require(values.iter().all(|v| v.l1_norm() < 1e50), "every sample", "below 1e50")?;
        require(values.iter().any(|v| v.l1_norm() > 1e-50), "at least one sample", "above zero")?;
        Ok(Self { outline, knots, values })
    }

    /// The field at x, or a radius, and y.
    pub(super) fn at(&self, x: f64, y: f64) -> Complex64 {
        let (column, across) = locate(self.knots[0], x);
        let row = |row: usize| {
            let pair = &self.values[row * self.knots[0].len() + column..];
            pair[0] + (pair[1] - pair[0]) * across
        };
        if self.knots[1].is_empty() {
            return row(0);
        }
        let (below, up) = locate(self.knots[1], y);
        row(below) * (1.0 - up) + row(below + 1) * up
    }
}

/// The middle and the length of a list of positions.
fn span(knots: &[f64]) -> Result<(f64, Length)> {
    let rises = knots.len() >= 2 && knots.windows(2).all(|pair| pair[0] < pair[1]);
    require(rises, "the samples' positions", "two or more on each axis, and rising")?;
    let (first, last) = (knots[0], knots[knots.len() - 1]);
    Ok(((first + last) / 2.0, Length::from_metres(last - first)))
}

/// The interval that holds `x`, and how far across it `x` is.
pub(crate) fn locate(knots: &[f64], x: f64) -> (usize, f64) {
    let index = knots.partition_point(|&knot| knot <= x).clamp(1, knots.len() - 1) - 1;
    (index, (x - knots[index]) / (knots[index + 1] - knots[index]))
}
