//! Sampled powers, and their local maxima.

use super::region::Region;
use rayon::prelude::*;

/// A cell that no neighbour exceeds. There may be millions, so it is small.
#[derive(Clone, Copy)]
pub(super) struct SampledMaximum {
    pub(super) cell: u32,
    pub(super) power: f32,
}

/// The local maxima of `cells`, highest first. Of equal neighbours the first stands.
pub(super) fn local_maxima(region: &Region, cells: &[f32]) -> Vec<SampledMaximum> {
    let width = region.columns;
    let row_at = |row: usize| &cells[row.min(region.rows - 1) * width..][..width];
    let in_row = |highest: &mut Vec<f32>, row: usize| {
        let (above, own, below) = (row_at(row.saturating_sub(1)), row_at(row), row_at(row + 1));
        let [before, after] = [region.beside(0)[0], region.beside(width - 1)[1]];
        let in_column = |n: usize| higher(own[n], higher(above[n], below[n]));
        // The highest of each column's three cells, from the one before the first onwards.
        highest.clear();
        highest.push(in_column(before));
        highest.extend((0..width).map(in_column));
        highest.push(in_column(after));
        let mut found = Vec::new();
        for (column, (&power, near)) in own.iter().zip(highest.windows(3)).enumerate() {
            let cell = row * width + column;
            if power >= higher(higher(near[0], near[1]), higher(near[2], f32::MIN_POSITIVE))
                && region.neighbours(cell).all(|n| n >= cell || cells[n] < power)
            {
                found.push(SampledMaximum { cell: cell as u32, power });
            }
        }
        found
    };
    let rows = (0..region.rows).into_par_iter().with_min_len(1 + 16_384 / width);
    let mut maxima: Vec<_> = rows.map_init(Vec::new, in_row).flatten_iter().collect();
    maxima.par_sort_unstable_by_key(|maximum| (!maximum.power.to_bits(), maximum.cell));
    maxima
}

/// Unlike `f32::max`, this is one instruction.
#[inline]
fn higher(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Marks the cells that can be reached from `start` while staying above `level`.
pub(super) fn flood(region: &Region, cells: &[f32], start: usize, level: f32, marks: &mut [bool]) {
    let mut front = vec![start];
    while let Some(cell) = front.pop() {
        for next in region.neighbours(cell) {
            if cells[next] > level && !marks[next] {
                marks[next] = true;
                front.push(next);
            }
        }
    }
}
