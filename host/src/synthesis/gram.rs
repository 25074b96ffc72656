//! The matrices that give an array's visible power and its residual from its weights.

use super::algebra::{Hermitian, Vector};
use super::lags::Lags;
use super::lattice::{Cells, Convolution};
use super::layout::Layout;
use crate::{Error, Result, progress};
use beamwright_core::array::Orientation;
use beamwright_core::math::sinc;
use beamwright_core::{Complex64, Direction, Vec3};
use nalgebra::DMatrix;
use rayon::prelude::*;

/// The most pairs of a lag and a direction; they take about a minute.
const MOST_TERMS: f64 = 1e11;
const MOST_ON_LATTICE: usize = 16_384;

/// The mean over directions of a density times the conjugate field of one element and the field of
/// another.
#[derive(Clone, Debug)]
pub(super) struct Gram {
    /// The mean of the diagonal.
    pub(super) diagonal: f64,
    entries: Entries,
}

#[derive(Clone, Debug)]
enum Entries {
    Paired(Hermitian),
    Lattice(Convolution),
    Full(DMatrix<Complex64>),
}

impl Gram {
    /// For elements that differ, with the weight `densities` in `directions`.
    pub(super) fn of_responses(layout: &Layout, directions: &[Vec3], densities: &[f64]) -> Self {
        let count = layout.positions.len();
        let (mut real, mut mixed) = (DMatrix::zeros(count, count), DMatrix::zeros(count, count));
        let bar = progress::bar("Synthesis", directions.len());
        for (directions, densities) in directions.chunks(512).zip(densities.chunks(512)) {
            let columns: Vec<_> = directions.par_iter().map(|&d| layout.responses(d)).collect();
            let entry = |n: usize, d: usize| columns[d][n] * densities[d].sqrt();
            let block = DMatrix::from_fn(count, columns.len(), entry);
            let (re, im) = (block.map(|entry| entry.re), block.map(|entry| entry.im));
            real += &re * re.transpose() + &im * im.transpose();
            mixed += &re * im.transpose();
            bar.inc(columns.len() as u64);
        }
        let full = real.zip_map(&(&mixed - mixed.transpose()), Complex64::new);
        Self { diagonal: real.trace() / count as f64, entries: Entries::Full(full) }
    }

    pub(super) fn times(&self, x: &Vector) -> Vector {
        match &self.entries {
            Entries::Paired(matrix) => matrix.times(x),
            Entries::Lattice(convolution) => convolution.times(x.as_slice()).into(),
            Entries::Full(matrix) => matrix * x,
        }
    }
}

/// The pairs of an array's elements, by the lag between them.
pub(super) enum Pairs {
    Listed(Lags),
    /// A large grid, and its lags.
    Lattice(Cells, Vec<Vec3>),
}

impl Pairs {
    pub(super) fn new(layout: &Layout) -> Result<Self> {
        let (own, axes) = (layout.array.frame(&layout.array.default_beam()), layout.plane.axes);
        let rows =
            Orientation::from_axes(axes.local(own.x()), Direction::of(axes.local(own.z()))?)?;
        let is_large = (200..=MOST_ON_LATTICE).contains(&layout.positions.len());
        Ok(match is_large.then(|| Cells::find(&layout.positions, rows)).flatten() {
            Some(cells) => {
                let lags = cells.lags();
                Self::Lattice(cells, lags)
            }
            None => Self::Listed(Lags::new(&layout.positions, "synthesis off a lattice")?),
        })
    }

    fn lags(&self) -> &[Vec3] {
        match self {
            Self::Listed(lags) => &lags.vectors,
            Self::Lattice(_, lags) => lags,
        }
    }

    fn gram(&self, diagonal: f64, entries: &[Complex64]) -> Gram {
        let entries = match self {
            Self::Listed(lags) => Entries::Paired(lags.matrix(diagonal, entries)),
            Self::Lattice(cells, _) => Entries::Lattice(Convolution::new(cells, entries)),
        };
        Gram { diagonal, entries }
    }

    /// For isotropic elements, with the weight `densities` in `directions`.
    pub(super) fn weighted(&self, layout: &Layout, directions: &[Vec3], densities: &[f64]) -> Gram {
        let terms: Vec<Complex64> = densities.iter().map(Complex64::from).collect();
        let bar = progress::bar("Synthesis", self.lags().len());
        let sums = |lags: &[Vec3]| {
            let sums = layout.sums(directions, &terms, lags);
            bar.inc(lags.len() as u64);
            sums
        };
        let mutual: Vec<Complex64> = self.lags().chunks(1 << 16).flat_map(sums).collect();
        self.gram(densities.iter().sum(), &mutual)
    }

    /// The same with an even weight over visible space, which has a closed form if the array is flat.
    pub(super) fn visible(&self, layout: &Layout) -> Option<Gram> {
        let mean = |lag: &Vec3| match lag.norm() {
            _ if layout.is_line => sinc(lag.x),
            distance if distance < 1e-8 => 1.0,
            distance => 2.0 * libm::j1(distance) / distance,
        };
        let entries = || self.lags().iter().map(|lag| mean(lag).into()).collect::<Vec<_>>();
        layout.is_level.then(|| self.gram(1.0, &entries()))
    }

    /// Refuses a fit in this many `directions` if it would take over about a minute.
    pub(super) fn check_work(&self, layout: &Layout, directions: f64) -> Result<()> {
        let (lags, elements) = (self.lags().len(), layout.positions.len());
        let terms = if layout.array.is_separable() { lags } else { elements * (elements + 400) };
        if directions > 1e7 || directions * terms as f64 > MOST_TERMS {
            return Err(Error::input(format!(
                "this needs about {directions:.0} directions for {elements} elements with {lags} \
                 distinct spacings, which is too much; use fewer elements, a lattice, or fewer \
                 rows in the wanted pattern"
            )));
        }
        Ok(())
    }
}
