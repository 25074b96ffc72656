//! The classes `ApertureBudget` and `ArrayBudget`.

use super::wanted::{Given, angle_pair};
use crate::arrays::SteeredBeam;
use crate::convert::{degrees, finite, hertz, list, record, rows};
use crate::error::{OrRaise, invalid, warn};
use crate::figure::Figure;
use beamwright::core::statistics::{Correlation, Shape};
use beamwright::quantity::Distance;
use beamwright::tolerance::{
    self, ApertureTolerance, ArrayTolerance, CorrelationRadius, ErrorSweep, IntensitySample,
    Limits, MeanPattern, PhaseErrorSize, PhaseErrorSpec,
};
use beamwright::{Angle, charts};
use numpy::PyArray1;
use pyo3::prelude::*;
use std::path::PathBuf;

type Reals<'py> = Bound<'py, PyArray1<f64>>;

fn number(name: &str, value: Option<f64>) -> PyResult<Option<f64>> {
    value.map(|value| finite(name, value)).transpose()
}

fn length(name: &str, metres: Option<f64>) -> PyResult<Option<Distance>> {
    Ok(number(name, metres)?.map(Distance::Metres))
}

/// A file's name, or rows of θ and intensity.
fn mean_pattern(fit: &Bound<'_, PyAny>) -> PyResult<MeanPattern> {
    if let Ok(path) = fit.extract::<PathBuf>() {
        return MeanPattern::read(&path).or_raise();
    }
    let points = rows::<2>("fit", fit)?.into_iter();
    let (thetas, levels) = points.map(|[theta, level]| (Angle::from_degrees(theta), level)).unzip();
    MeanPattern::new(thetas, levels).or_blame("fit")
}

fn phase_errors(
    [variance, phase_rms, path_rms, surface_rms]: [Option<f64>; 4],
    fit: Given<'_, '_>,
    [correlation, correlation_length]: [Option<f64>; 2],
    law: Option<&str>,
) -> PyResult<PhaseErrorSpec> {
    let sizes = [
        number("variance", variance)?.map(PhaseErrorSize::Variance),
        number("phase_rms", phase_rms)?.map(Angle::from_degrees).map(PhaseErrorSize::Rms),
        length("path_rms", path_rms)?.map(PhaseErrorSize::PathRms),
        length("surface_rms", surface_rms)?.map(PhaseErrorSize::SurfaceRms),
        fit.map(mean_pattern).transpose()?.map(PhaseErrorSize::Fit),
    ];
    if sizes.iter().flatten().count() > 1 {
        let cause = "give only one of it, phase_rms, path_rms, surface_rms and fit";
        return Err(invalid("variance", cause));
    }
    if correlation.and(correlation_length).is_some() {
        return Err(invalid("correlation", "give either it or correlation_length"));
    }
    let mut spec = PhaseErrorSpec::default();
    spec.size = sizes.into_iter().flatten().next();
    spec.correlation = (number("correlation", correlation)?.map(CorrelationRadius::HalfWidths))
        .or(length("correlation_length", correlation_length)?.map(CorrelationRadius::Length));
    spec.law = match law {
        None => None,
        Some("gaussian") => Some(Correlation::Gaussian),
        Some("exponential") => Some(Correlation::Exponential),
        Some(_) => return Err(invalid("law", "it must be 'gaussian' or 'exponential'")),
    };
    Ok(spec)
}

fn limits(max_loss: Option<f64>, sidelobe_limit: Option<f64>) -> Limits {
    let mut limits = Limits::default();
    (limits.max_loss, limits.sidelobe_limit) = (max_loss, sidelobe_limit);
    limits
}

fn sweep(variances: Given<'_, '_>, correlations: Given<'_, '_>) -> PyResult<ErrorSweep> {
    let values = |name, given: Given<'_, '_>| given.map_or(Ok(Vec::new()), |v| list(name, v));
    let mut sweep = ErrorSweep::default();
    sweep.variances = values("sweep_variance", variances)?;
    sweep.correlations = values("sweep_correlation", correlations)?;
    Ok(sweep)
}

/// The places, and the error-free and mean intensities.
fn columns<'py>(
    py: Python<'py>,
    samples: &[IntensitySample],
) -> (Reals<'py>, Reals<'py>, Reals<'py>) {
    let column =
        |part: fn(&IntensitySample) -> f64| PyArray1::from_iter(py, samples.iter().map(part));
    (
        column(|sample| sample.place),
        column(|sample| sample.error_free),
        column(|sample| sample.mean),
    )
}

/// What random errors do to the field of a "line", a "square" or a "disc".
///
/// The phase errors' size is one of `variance` (rad²), `phase_rms` (degrees), `path_rms` and
/// `surface_rms` (metres), or comes from `fit`: a file, or rows of θ and mean intensity. Their
/// radius is `correlation` in half-widths or `correlation_length` in metres. `gain_rms` (dB) adds
/// amplitude errors of the same radius. The point is at `zeta` and `psi`, or, given `diameter` and
/// `frequency`, at `distance` and `theta`. With `max_loss` or `sidelobe_limit` it finds the largest
/// variance that meets them.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct ApertureBudget(tolerance::ApertureBudget);

#[pymethods]
impl ApertureBudget {
    #[new]
    #[pyo3(signature = (
        shape, *, variance=None, phase_rms=None, path_rms=None, surface_rms=None, fit=None,
        correlation=None, correlation_length=None, law=None, gain_rms=0.0, taper=None,
        exponent=None, edge_taper=None, sidelobe_db=None, nbar=None, diameter=None, frequency=None,
        zeta=None, psi=None, chi0=None, distance=None, theta=None, focus=None, max_loss=None,
        sidelobe_limit=None, sweep_variance=None, sweep_correlation=None, trials=None, seed=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "Python's keyword arguments")]
    fn new<'py>(
        py: Python<'py>,
        shape: &str,
        variance: Option<f64>,
        phase_rms: Option<f64>,
        path_rms: Option<f64>,
        surface_rms: Option<f64>,
        fit: Given<'_, 'py>,
        correlation: Option<f64>,
        correlation_length: Option<f64>,
        law: Option<&str>,
        gain_rms: f64,
        taper: Option<&str>,
        exponent: Option<f64>,
        edge_taper: Option<f64>,
        sidelobe_db: Option<f64>,
        nbar: Option<usize>,
        diameter: Option<f64>,
        frequency: Option<f64>,
        zeta: Option<f64>,
        psi: Option<f64>,
        chi0: Option<f64>,
        distance: Option<f64>,
        theta: Option<f64>,
        focus: Option<f64>,
        max_loss: Option<f64>,
        sidelobe_limit: Option<f64>,
        sweep_variance: Given<'_, 'py>,
        sweep_correlation: Given<'_, 'py>,
        trials: Option<usize>,
        seed: Option<u64>,
    ) -> PyResult<Self> {
        let mut request = ApertureTolerance::new(match shape {
            "line" => Shape::Line,
            "square" => Shape::Square,
            "disc" | "disk" => Shape::Disc,
            _ => return Err(invalid("shape", "it must be 'line', 'square' or 'disc'")),
        });
        let sizes = [variance, phase_rms, path_rms, surface_rms];
        request.phase = phase_errors(sizes, fit, [correlation, correlation_length], law)?;
        request.gain_rms = finite("gain_rms", gain_rms)?;
        request.taper = crate::apertures::taper(taper, exponent, edge_taper, sidelobe_db, nbar)?;
        request.diameter = length("diameter", diameter)?;
        request.frequency = frequency.map(|hz| hertz("frequency", hz)).transpose()?;
        (request.zeta, request.psi) = (number("zeta", zeta)?, number("psi", psi)?);
        request.chi0 = number("chi0", chi0)?;
        (request.distance, request.focus) =
            (length("distance", distance)?, length("focus", focus)?);
        request.theta = number("theta", theta)?.map(Angle::from_degrees);
        request.limits = limits(max_loss, sidelobe_limit);
        request.sweep = sweep(sweep_variance, sweep_correlation)?;
        (request.sampling.trials, request.sampling.seed) = (trials, seed);
        let budget = py.detach(|| tolerance::ApertureBudget::new(&request)).or_raise()?;
        warn(py, &budget.warnings).map(|()| Self(budget))
    }

    /// The mean intensity, the loss, the width, the wander and the other figures.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "ApertureBudgetFigures", &self.0)
    }

    /// ψ, and the error-free and the mean intensity there, at the point's ζ.
    fn across_axis<'py>(&self, py: Python<'py>) -> PyResult<(Reals<'py>, Reals<'py>, Reals<'py>)> {
        Ok(columns(py, &py.detach(|| self.0.across_axis()).or_raise()?))
    }

    /// ζ, and the error-free and the mean intensity there, at the point's ψ.
    fn along_axis<'py>(&self, py: Python<'py>) -> PyResult<(Reals<'py>, Reals<'py>, Reals<'py>)> {
        Ok(columns(py, &py.detach(|| self.0.along_axis()).or_raise()?))
    }

    /// The intensity across and along the axis, or the sweep if there is one.
    fn plot(&self, py: Python<'_>) -> PyResult<Figure> {
        py.detach(|| charts::tolerance::aperture_budget(&self.0)).or_raise().map(Figure)
    }
}

/// What random errors do to a beam that `Array.steer` gave.
///
/// Phase errors are given as for `ApertureBudget`, and are independent unless they have a
/// correlation radius. The rounding to the chips' codes counts unless `ideal`, `phase_bits` or
/// `gain_step` replaces it. `sidelobe_limit` finds the probability of meeting it. `largest` names
/// the error, "phase", "gain" or "dead", whose largest size within the limits is to be found.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct ArrayBudget(tolerance::ArrayBudget);

#[pymethods]
impl ArrayBudget {
    #[new]
    #[pyo3(signature = (
        beam, *, variance=None, phase_rms=None, path_rms=None, surface_rms=None, fit=None,
        correlation=None, correlation_length=None, law=None, independent_rms=None, gain_rms=0.0,
        dead_fraction=0.0, ideal=false, phase_bits=None, gain_step=None, main_lobe=None, at=None,
        largest=None, max_loss=None, sidelobe_limit=None, probability=0.9, sweep_variance=None,
        sweep_correlation=None, trials=None, seed=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "Python's keyword arguments")]
    fn new<'py>(
        py: Python<'py>,
        beam: &SteeredBeam,
        variance: Option<f64>,
        phase_rms: Option<f64>,
        path_rms: Option<f64>,
        surface_rms: Option<f64>,
        fit: Given<'_, 'py>,
        correlation: Option<f64>,
        correlation_length: Option<f64>,
        law: Option<&str>,
        independent_rms: Option<f64>,
        gain_rms: f64,
        dead_fraction: f64,
        ideal: bool,
        phase_bits: Option<u8>,
        gain_step: Option<f64>,
        main_lobe: Given<'_, 'py>,
        at: Given<'_, 'py>,
        largest: Option<&str>,
        max_loss: Option<f64>,
        sidelobe_limit: Option<f64>,
        probability: f64,
        sweep_variance: Given<'_, 'py>,
        sweep_correlation: Given<'_, 'py>,
        trials: Option<usize>,
        seed: Option<u64>,
    ) -> PyResult<Self> {
        let mut request = ArrayTolerance::default();
        request.beam = beam.0.beam().clone();
        let sizes = [variance, phase_rms, path_rms, surface_rms];
        request.phase = phase_errors(sizes, fit, [correlation, correlation_length], law)?;
        request.independent_rms =
            independent_rms.map(|rms| degrees("independent_rms", rms)).transpose()?;
        request.gain_rms = finite("gain_rms", gain_rms)?;
        request.dead_fraction = finite("dead_fraction", dead_fraction)?;
        (request.ideal, request.phase_bits) = (ideal || beam.is_ideal(), phase_bits);
        request.gain_step = number("gain_step", gain_step)?;
        request.main_lobe = main_lobe.map(|ends| angle_pair("main_lobe", ends)).transpose()?;
        let directions = at.map(|at| rows::<2>("at", at)).transpose()?.unwrap_or_default();
        request.at =
            directions.into_iter().map(|row| row.map(Angle::from_degrees).into()).collect();
        request.largest = largest.map(str::parse).transpose().or_blame("largest")?;
        request.limits = limits(max_loss, sidelobe_limit);
        request.limits.probability = probability;
        request.sweep = sweep(sweep_variance, sweep_correlation)?;
        (request.sampling.trials, request.sampling.seed) = (trials, seed);
        let array = beam.0.array();
        let budget = py.detach(|| tolerance::ArrayBudget::new(array, &request)).or_raise()?;
        warn(py, &budget.warnings).map(|()| Self(budget))
    }

    /// The loss, the pointing error, the side lobes and each source's part in them.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "ArrayBudgetFigures", &self.0)
    }

    /// The angles in the plane of the beam, and the error-free and the mean intensity at each.
    fn pattern<'py>(&self, py: Python<'py>) -> (Reals<'py>, Reals<'py>, Reals<'py>) {
        let column = |values: &[f64]| PyArray1::from_slice(py, values);
        let budget = &self.0;
        (
            column(&budget.angles_deg),
            column(&budget.error_free_pattern),
            column(&budget.mean_pattern),
        )
    }

    /// The mean pattern, the probability of meeting each side-lobe limit, and any sweep.
    fn plot(&self, py: Python<'_>) -> Figure {
        Figure(py.detach(|| charts::tolerance::array_budget(&self.0)))
    }
}
