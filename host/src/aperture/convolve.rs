//! The field on a plane as the convolution of a grid of sources with the kernel.

use super::Plane;
use super::sources::{Layout, Ruler, SourceGrid};
use beamwright_core::aperture::{Aperture, Model};
use beamwright_core::{Complex64, Vec3};
use rayon::prelude::*;
use rustfft::{FftDirection, FftPlanner};

/// The shape of one convolution.
#[derive(Clone, Copy, Debug)]
pub(super) struct Convolution {
    /// Where the field is found, at the sources' pitch.
    window: [Ruler; 2],
    /// Long enough that nothing wraps into the window.
    lengths: [usize; 2],
}

impl Convolution {
    pub(super) fn new(layout: &Layout, plane: &Plane) -> Self {
        let window = [0, 1].map(|axis| {
            let side = [plane.x, plane.y][axis];
            let (first, last) = (side.at(0), side.at(side.count - 1));
            Ruler::over(first.min(last), first.max(last), layout.rulers[axis].pitch)
        });
        let lengths =
            [0, 1].map(|axis| quick_length(window[axis].count + layout.rulers[axis].count - 1));
        Self { window, lengths }
    }

    pub(super) fn cells(&self) -> f64 {
        self.lengths[0] as f64 * self.lengths[1] as f64
    }

    /// The field at the plane's points, row after row.
    pub(super) fn run(
        &self,
        aperture: &Aperture,
        model: Model,
        grid: &SourceGrid,
        plane: &Plane,
    ) -> Vec<Complex64> {
        let ([width, height], [x, y]) = (self.lengths, grid.layout.rulers);
        let forward = |cells| transform(cells, self.lengths, FftDirection::Forward);
        let mut kernel = vec![Complex64::ZERO; width * height];
        kernel.par_chunks_mut(width).enumerate().for_each(|(row, line)| {
            let up = self.window[1].at(row) - y.at(y.count - 1);
            for (column, cell) in line.iter_mut().enumerate() {
                let across = self.window[0].at(column) - x.at(x.count - 1);
                *cell = aperture.kernel(model, Vec3::new(across, up, plane.z));
            }
        });
        let mut product = forward(kernel);
        let mut padded = vec![Complex64::ZERO; width * height];
        padded
            .chunks_mut(width)
            .zip(grid.rows())
            .for_each(|(line, row)| line[..x.count].copy_from_slice(row));
        product
            .iter_mut()
            .zip(forward(padded))
            .for_each(|(cell, source)| *cell *= source / self.cells());
        let field = transform(product, [height, width], FftDirection::Inverse);
        self.interpolate(&field[(y.count - 1) * width + x.count - 1..], grid, plane)
    }

    /// From the window to the plane's points, first along x and then along y.
    fn interpolate(&self, field: &[Complex64], grid: &SourceGrid, plane: &Plane) -> Vec<Complex64> {
        // The weights take out the wave that carries the field, and put it back at the point.
        let stencils = |axis: usize| -> Vec<(usize, Vec<Complex64>)> {
            let (ruler, side) = (self.window[axis], [plane.x, plane.y][axis]);
            let stencil = |place: f64| {
                let (first, weights) = ruler.stencil(place);
                let carrier =
                    |n| grid.layout.carrier().factor(axis, ruler.at(n) - place, grid.wavelength);
                (
                    first,
                    (first..ruler.count)
                        .zip(weights)
                        .map(|(n, weight)| carrier(n) * weight)
                        .collect(),
                )
            };
            side.values().map(stencil).collect()
        };
        let (across, up) = (stencils(0), stencils(1));
        let along_x = |row: usize| -> Vec<Complex64> {
            let line = &field[row * self.lengths[0]..];
            across
                .iter()
                .map(|(first, weights)| {
                    line[*first..].iter().zip(weights).map(|(f, w)| f * w).sum()
                })
                .collect()
        };
        let rows: &Vec<_> = &(0..self.window[1].count).into_par_iter().map(along_x).collect();
        up.par_iter()
            .flat_map_iter(|(first, weights)| {
                (0..plane.x.count).map(move |n| {
                    rows[*first..].iter().zip(weights).map(|(row, w)| row[n] * w).sum::<Complex64>()
                })
            })
            .collect()
    }
}

/// The least length from `least` on that is a power of two times a small odd number.
pub(super) fn quick_length(least: usize) -> usize {
    [1, 3, 5, 9, 15, 27]
        .map(|odd| odd * least.div_ceil(odd).next_power_of_two())
        .into_iter()
        .fold(usize::MAX, usize::min)
}

/// The two-dimensional transform of rows of `width`, returned transposed.
fn transform(
    mut cells: Vec<Complex64>,
    [width, height]: [usize; 2],
    direction: FftDirection,
) -> Vec<Complex64> {
    const BLOCK: usize = 8;
    let mut planner = FftPlanner::new();
    let (along, across) = (planner.plan_fft(width, direction), planner.plan_fft(height, direction));
    cells.par_chunks_mut(BLOCK * width).for_each(|rows| along.process(rows));
    let mut turned = vec![Complex64::ZERO; cells.len()];
    turned.par_chunks_mut(BLOCK * height).enumerate().for_each(|(block, columns)| {
        for (row, line) in cells.chunks_exact(width).enumerate() {
            columns
                .chunks_exact_mut(height)
                .zip(&line[block * BLOCK..])
                .for_each(|(column, &cell)| column[row] = cell);
        }
        across.process(columns);
    });
    turned
}
