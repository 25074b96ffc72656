//! The array factor of bare positions and weights.

use crate::convert::{self, wrong_shape};
use crate::error::{OrRaise, invalid};
use beamwright::Complex64;
use beamwright::engine::{ArrayFactor, Engine};
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;
use std::cell::RefCell;

/// An engine on that many threads. Starting them takes as long as a small job, so each of Python's
/// threads keeps the last that it used.
fn engine(threads: Option<i64>) -> PyResult<Engine> {
    thread_local! {
        /// The process, the number of threads, and their engine.
        static KEPT: RefCell<Option<(u32, usize, Engine)>> = const { RefCell::new(None) };
    }
    let threads = match threads {
        Some(threads) => usize::try_from(threads).unwrap_or(0),
        None => std::thread::available_parallelism().map_or(1, usize::from),
    };
    let process = std::process::id();
    KEPT.with_borrow_mut(|kept| {
        if kept.as_ref().is_some_and(|kept| kept.0 != process) {
            // A forked child has none of its parent's threads, so it must not wait for them.
            std::mem::forget(kept.take());
        }
        if let Some((.., engine)) = kept.as_ref().filter(|kept| kept.1 == threads) {
            return Ok(engine.clone());
        }
        let engine = Engine::default().with_threads(threads).or_blame("threads")?;
        *kept = Some((process, threads, engine.clone()));
        Ok(engine)
    })
}

/// The array factor: the sum of `weights[n] * exp(2j * pi * positions[n] @ direction)`.
///
/// `positions` has shape (N, 3), in wavelengths, and `weights` has shape (N,). `directions` holds
/// unit vectors, with shape (M, 3) or any other that ends in 3; the result has the rest of that
/// shape. Its error is at most `tolerance` times the sum of the weights' sizes, where `tolerance`
/// is from 1e-14 to 0.1. `threads=None` uses every core.
#[pyfunction]
#[pyo3(signature = (positions, weights, directions, tolerance = 1e-6, threads = Some(1)))]
#[pyo3(text_signature = "(positions, weights, directions, tolerance=1e-6, threads=1)")]
pub(super) fn array_factor<'py>(
    py: Python<'py>,
    positions: &Bound<'py, PyAny>,
    weights: &Bound<'py, PyAny>,
    directions: &Bound<'py, PyAny>,
    tolerance: f64,
    threads: Option<i64>,
) -> PyResult<Bound<'py, PyAny>> {
    let positions = convert::points("positions", positions)?;
    let weights = convert::list::<Complex64>("weights", weights)?;
    if weights.len() != positions.len() {
        let (weights, positions) = (weights.len(), positions.len());
        return Err(invalid("weights", format!("there are {weights} for {positions} positions")));
    }
    let engine = engine(threads)?.with_tolerance(tolerance).or_blame("tolerance")?;
    let factor =
        ArrayFactor::in_wavelengths(&positions, &weights).or_blame("positions, weights")?;
    let directions = convert::array::<f64>("directions", directions)?;
    let [shape @ .., 3] = directions.shape() else {
        return Err(wrong_shape("directions", "(M, 3)", directions.shape()));
    };
    let vectors = directions.as_slice()?.as_chunks::<3>().0;
    let field = py.detach(|| engine.towards_vectors(&factor, vectors)).or_blame("directions")?;
    convert::shaped(py, shape, field)
}
