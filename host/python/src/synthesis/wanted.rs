//! The class `WantedPattern`, and the arguments that say where on an array it is wanted.

use crate::convert::{degrees, list, record};
use crate::error::{OrRaise, invalid, warn};
use beamwright::core::synthesis::Profile;
use beamwright::synthesis::{Across, Placement, Realisability, Target};
use beamwright::{Angle, Complex64};
use pyo3::prelude::*;
use std::path::PathBuf;

/// An argument that may be left out.
pub(super) type Given<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// A wanted field against θ in degrees. It is zero beyond its ends.
///
/// `field` may be complex, and `weight` says how much each angle counts. Both are joined by
/// straight lines. `transition` leaves the pattern free for that many degrees beyond each end.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct WantedPattern(pub(super) Target);

impl WantedPattern {
    fn of(target: Target, transition: f64) -> PyResult<Self> {
        target.with_transition(degrees("transition", transition)?).or_blame("transition").map(Self)
    }
}

#[pymethods]
impl WantedPattern {
    #[new]
    #[pyo3(signature = (theta, field, *, weight=None, transition=0.0))]
    fn new<'py>(
        theta: &Bound<'py, PyAny>,
        field: &Bound<'py, PyAny>,
        weight: Given<'_, 'py>,
        transition: f64,
    ) -> PyResult<Self> {
        let weight = weight.map(|weight| list("weight", weight)).transpose()?;
        let field: Vec<Complex64> = list("field", field)?;
        let target = Target::from_points(&angles("theta", theta)?, &field, weight.as_deref());
        Self::of(target.or_raise()?, transition)
    }

    /// A flat top between two angles.
    #[staticmethod]
    #[pyo3(signature = (start, end, *, transition=0.0))]
    fn sector(start: f64, end: f64, transition: f64) -> PyResult<Self> {
        let target = Target::sector(degrees("start", start)?, degrees("end", end)?);
        Self::of(target.or_raise()?, transition)
    }

    /// A flat top from b to c, with straight sides that reach zero at a and d.
    #[staticmethod]
    #[pyo3(signature = (a, b, c, d, *, transition=0.0))]
    fn trapezoid(a: f64, b: f64, c: f64, d: f64, transition: f64) -> PyResult<Self> {
        let corners = [degrees("a", a)?, degrees("b", b)?, degrees("c", c)?, degrees("d", d)?];
        Self::of(Target::trapezoid(corners).or_raise()?, transition)
    }

    /// A power that falls as csc² of the angle from broadside, between two angles on one side.
    #[staticmethod]
    #[pyo3(signature = (start, end, *, transition=0.0))]
    fn cosecant(start: f64, end: f64, transition: f64) -> PyResult<Self> {
        let target = Target::cosecant_squared(degrees("start", start)?, degrees("end", end)?);
        Self::of(target.or_raise()?, transition)
    }

    /// A field of cos θ.
    #[staticmethod]
    fn cosine() -> Self {
        Self(Target::standard(Profile::COSINE))
    }

    /// A table of theta_deg and amplitude or level_db, and optionally phase_deg and weight.
    #[staticmethod]
    #[pyo3(signature = (path, *, transition=0.0))]
    fn load(py: Python<'_>, path: PathBuf, transition: f64) -> PyResult<Self> {
        let target = Target::read(&path).or_raise()?;
        warn(py, target.warnings())?;
        Self::of(target, transition)
    }

    /// How long a line source this pattern needs.
    fn lengths<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "Realisability", &py.detach(|| Realisability::of(&self.0)).or_raise()?)
    }
}

/// A list of angles in degrees.
pub(super) fn angles(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<Angle>> {
    Ok(list(name, value)?.into_iter().map(Angle::from_degrees).collect())
}

/// Two angles in degrees.
pub(super) fn angle_pair(name: &str, value: &Bound<'_, PyAny>) -> PyResult<[Angle; 2]> {
    angles(name, value)?.try_into().map_err(|_| invalid(name, "it must be two angles"))
}

pub(super) fn placement(phi: Option<f64>, across: Given<'_, '_>) -> PyResult<Placement> {
    let shape = |across: &Bound<'_, PyAny>| match across.extract::<String>().as_deref() {
        Ok("pencil") => Ok(Across::Pencil),
        Ok("round") => Ok(Across::Round),
        Ok(_) => Err(invalid("across", "it must be 'pencil', 'round' or two angles")),
        Err(_) => {
            let [from, to] = angle_pair("across", across)?;
            Profile::sector(from, to).map(Across::Shaped).or_blame("across")
        }
    };
    let mut placement = Placement::default();
    placement.phi = phi.map(|phi| degrees("phi", phi)).transpose()?;
    placement.across = across.map(shape).transpose()?;
    Ok(placement)
}
