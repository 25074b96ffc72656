//! The pattern engine: the array factor over the whole sphere, and the figures of a pattern.
//!
//! The engine finds lines, planes and lattices from the positions alone. It then picks the
//! cheapest method that keeps to the tolerance: a direct sum, a factored sum, or an FFT with
//! interpolation.
//!
//! ```
//! use beamwright::engine::{Aim, ArrayFactor, Engine, Isotropic};
//! use beamwright::field::Grid;
//! use beamwright_core::{Angle, Complex64, Frequency, Vec3};
//!
//! // Sixteen elements, half a wavelength apart.
//! let frequency = Frequency::from_hz(10e9)?;
//! let pitch = 0.5 * frequency.wavelength().metres();
//! let positions: Vec<_> = (0..16).map(|n| Vec3::new(f64::from(n) * pitch, 0.0, 0.0)).collect();
//! let factor = ArrayFactor::new(&positions, &[Complex64::ONE; 16], frequency)?;
//!
//! let engine = Engine::default().with_tolerance(1e-9)?;
//! let field = engine.on_grid(&factor, &Grid::new(91, 361, Angle::from_degrees(90.0))?)?;
//! assert!((field[0].re - 16.0).abs() < 16e-9);
//!
//! let figures = engine.figures(&factor, &Isotropic, &Aim::new(Angle::ZERO, Angle::ZERO))?;
//! assert!((figures.directivity - 16.0).abs() < 1e-9);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod direct;
mod factor;
mod fft;
mod figures;
mod frame;
mod lattice;
mod lattice_sum;
mod mesh;
mod phase_spread;
mod rings;
mod sampling;
pub(crate) mod simd;
mod solve;
mod summation;
#[cfg(test)]
mod tests;
mod vector;

#[doc(hidden)]
#[deprecated(note = "use `field::Grid` and `field::MAX_DIRECTIONS`")]
pub use crate::field::{Grid, MAX_DIRECTIONS};
pub(crate) use direct::phasor_sums;
pub use factor::ArrayFactor;
#[doc(hidden)]
#[deprecated(note = "use `PatternFigures`")]
pub use figures::PatternFigures as Figures;
pub use figures::{Aim, ElementPower, Isotropic, Lobe, PatternFigures};
pub(crate) use phase_spread::PhaseSpread;
pub(crate) use solve::solve;
pub(crate) use vector::{ElementField, Radiators, VectorSum};

use crate::{Error, Result};
use indicatif::ProgressBar;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::Arc;

/// The most elements in an array.
pub const MAX_ELEMENTS: usize = 1 << 20;
/// The farthest that an element may lie from the origin, in wavelengths.
const MAX_WAVELENGTHS: f64 = 1e7;
const MAX_THREADS: usize = 1024;
/// The longest job, in nanoseconds on one core by the cost model, and the shortest with a bar.
const MAX_COST: f64 = 1e12;
const NOTICEABLE_COST: f64 = 5e8;

/// How patterns are computed. One engine serves any number of arrays.
///
/// By default the tolerance is 1e-6 and the threads are those of the caller's `rayon` pool.
/// The result has the same bits on any number of threads.
#[derive(Clone, Debug)]
pub struct Engine {
    tolerance: f64,
    pool: Option<Arc<ThreadPool>>,
}

impl Default for Engine {
    fn default() -> Self {
        Self { tolerance: 1e-6, pool: None }
    }
}

impl Engine {
    /// Bounds the error of the array factor by `tolerance` times Σ|wₙ|; from 1e-14 to 0.1.
    ///
    /// The rounding of the phases themselves comes on top, whatever the method: up to 1e-14 for
    /// each wavelength between the origin and the farthest element.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self> {
        if !(1e-14..=0.1).contains(&tolerance) {
            return Err(Error::input("the tolerance must be from 1e-14 to 0.1"));
        }
        Ok(Self { tolerance, ..self })
    }

    /// Works on threads of its own, from 1 to 1024.
    pub fn with_threads(self, threads: usize) -> Result<Self> {
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Error::input(format!(
                "the number of threads must be from 1 to {MAX_THREADS}"
            )));
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        let pool =
            pool.map_err(|cause| Error::input(format!("cannot start {threads} threads: {cause}")))?;
        Ok(Self { pool: Some(Arc::new(pool)), ..self })
    }

    fn install<T: Send>(&self, job: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(pool) => pool.install(job),
            // Entering the pool once saves a hand-over at every parallel step.
            None => rayon::scope(|_| job()),
        }
    }

    /// Refuses a job of too high a `cost`, and otherwise starts to count its `steps`.
    fn admit(&self, cost: f64, steps: usize) -> Result<Progress> {
        if cost > MAX_COST {
            return Err(Error::input(format!(
                "the pattern would take about {:.0} s on one core, past the limit of {:.0} s; \
                 ask for fewer directions or a looser tolerance",
                cost * 1e-9,
                MAX_COST * 1e-9
            )));
        }
        let shown = cost > NOTICEABLE_COST;
        Ok(Progress(shown.then(|| crate::progress::bar("Pattern", steps))))
    }
}

/// A bar, if the job has one.
struct Progress(Option<ProgressBar>);

impl Progress {
    fn advance(&self, steps: usize) {
        if let Some(bar) = &self.0 {
            bar.inc(steps as u64);
        }
    }
}
