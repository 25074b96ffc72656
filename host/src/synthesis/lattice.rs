//! Elements on an even grid, whose matrices are convolutions.

use super::plane::IN_PLANE;
use beamwright_core::array::Orientation;
use beamwright_core::{Complex64, Vec3};
use rustfft::{Fft, FftPlanner};
use std::fmt;
use std::sync::Arc;

/// The places of elements on a grid, which need not be full.
#[derive(Clone, Debug)]
pub(super) struct Cells {
    steps: [Vec3; 2],
    /// The lengths of a transform that no convolution wraps round.
    lengths: [usize; 2],
    /// Each element's index in that transform.
    indices: Vec<usize>,
}

impl Cells {
    /// The grid of `positions`, whose rows run along the `axes`, if they fill a quarter of one.
    pub(super) fn find(positions: &[Vec3], axes: Orientation) -> Option<Self> {
        let mut ranks = Vec::new();
        let (mut steps, mut counts) = ([Vec3::ZERO; 2], [0; 2]);
        for (index, axis) in [axes.x(), axes.y()].into_iter().enumerate() {
            let places: Vec<f64> = positions.iter().map(|p| p.dot(axis)).collect();
            let (pitch, along) = even_ranks(&places)?;
            (steps[index], counts[index]) = (axis * pitch, along.iter().max()? + 1);
            ranks.push(along);
        }
        let is_flat = positions.iter().all(|p| p.dot(axes.z()).abs() < 1e-9);
        if !is_flat || counts[0].checked_mul(counts[1])? > 4 * positions.len() {
            return None;
        }
        let lengths = counts.map(|count| if count > 1 { 2 * count.next_multiple_of(4) } else { 1 });
        let indices = ranks[0].iter().zip(&ranks[1]).map(|(x, y)| y * lengths[0] + x).collect();
        Some(Self { steps, lengths, indices })
    }

    /// The lag rₘ − rₙ for each index of n less that of m.
    pub(super) fn lags(&self) -> Vec<Vec3> {
        let [width, height] = self.lengths;
        let signed = |k: usize, length: usize| match 2 * k > length {
            true => (length - k) as f64,
            false => -(k as f64),
        };
        let lag = |k| {
            self.steps[0] * signed(k % width, width) + self.steps[1] * signed(k / width, height)
        };
        (0..width * height).map(lag).collect()
    }
}

/// The pitch of `places`, and how many pitches each is from the least.
fn even_ranks(places: &[f64]) -> Option<(f64, Vec<usize>)> {
    let mut sorted = places.to_vec();
    sorted.sort_by(f64::total_cmp);
    let (first, length) = (sorted[0], sorted[sorted.len() - 1] - sorted[0]);
    let gaps = sorted.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > IN_PLANE);
    let pitch = gaps.reduce(f64::min).map_or(1.0, |gap| length / (length / gap).round());
    let rank = |place: &f64| {
        let rank = ((place - first) / pitch).round();
        ((place - first - rank * pitch).abs() < 1e-9).then_some(rank as usize)
    };
    Some((pitch, places.iter().map(rank).collect::<Option<_>>()?))
}

/// A matrix whose entry for two elements depends on their lag alone.
#[derive(Clone)]
pub(super) struct Convolution {
    cells: Cells,
    spectrum: Vec<Complex64>,
    /// Along the rows, and along the columns.
    transforms: [Arc<dyn Fft<f64>>; 2],
}

impl fmt::Debug for Convolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Convolution").field("cells", &self.cells).finish_non_exhaustive()
    }
}

// A planned transform is never changed, so a panic cannot leave one broken.
impl std::panic::UnwindSafe for Convolution {}
impl std::panic::RefUnwindSafe for Convolution {}

impl Convolution {
    /// The matrix with these `entries` for [`Cells::lags`].
    pub(super) fn new(cells: &Cells, entries: &[Complex64]) -> Self {
        let mut planner = FftPlanner::new();
        let transforms = cells.lengths.map(|length| planner.plan_fft_forward(length));
        let scaled = entries.iter().map(|entry| entry / entries.len() as f64).collect();
        let spectrum = transformed(scaled, &transforms[0], &transforms[1]);
        Self { cells: cells.clone(), spectrum, transforms }
    }

    pub(super) fn times(&self, x: &[Complex64]) -> Vec<Complex64> {
        let [rows, columns] = &self.transforms;
        let mut grid = vec![Complex64::ZERO; self.spectrum.len()];
        self.cells.indices.iter().zip(x).for_each(|(&index, value)| grid[index] += value);
        let mut product = transformed(grid, rows, columns);
        // Conjugating before and after turns a forward transform into the inverse.
        product.iter_mut().zip(&self.spectrum).for_each(|(a, b)| *a = (*a * b).conj());
        let grid = transformed(product, columns, rows);
        self.cells.indices.iter().map(|&index| grid[index].conj()).collect()
    }
}

/// The transform of a grid along both axes, with its rows and columns exchanged.
fn transformed(
    mut grid: Vec<Complex64>,
    rows: &Arc<dyn Fft<f64>>,
    columns: &Arc<dyn Fft<f64>>,
) -> Vec<Complex64> {
    rows.process(&mut grid);
    let width = rows.len();
    let mut exchanged = Vec::with_capacity(grid.len());
    (0..width).for_each(|column| exchanged.extend(grid[column..].iter().step_by(width)));
    columns.process(&mut exchanged);
    exchanged
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::math::cis;

    #[test]
    fn a_convolution_is_the_matrix_product_on_a_turned_grid_with_gaps() {
        let axes = Orientation::IDENTITY.rolled(beamwright_core::Angle::from_degrees(20.0));
        let place =
            |n: usize| axes.x() * (1.3 * (n % 5) as f64) + axes.y() * (2.1 * (n / 5) as f64);
        let positions: Vec<Vec3> = (0..15).filter(|n| n % 4 != 2).map(place).collect();
        let entry = |lag: Vec3| cis(0.7 * lag.x - 0.2 * lag.y) / (1.0 + lag.norm());
        let cells = Cells::find(&positions, axes).unwrap();
        let entries: Vec<Complex64> = cells.lags().into_iter().map(entry).collect();
        let x: Vec<Complex64> = (0..positions.len()).map(|n| cis((n * n) as f64)).collect();
        for (found, &own) in Convolution::new(&cells, &entries).times(&x).iter().zip(&positions) {
            let direct: Complex64 =
                positions.iter().zip(&x).map(|(&m, x)| entry(m - own) * x).sum();
            assert!((found - direct).norm() < 1e-13);
        }
    }
}
