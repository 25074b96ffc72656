//! A sampled far field.

use super::one_of;
use crate::convert;
use crate::error::{OrRaise, warn};
use crate::figure::Figure;
use beamwright::formats::{Components, StoredPattern, Up, WriteOptions};
use beamwright::{Angle, Complex64, charts, field};
use pyo3::prelude::*;
use std::path::PathBuf;

/// The complex far field of an antenna on a grid of theta and phi.
///
/// `theta` and `phi` are lists of angles in degrees. `e_theta` and `e_phi` have a row for each
/// theta and a column for each phi. They are in square roots of watts, with the time factor
/// exp(+iwt), so that their squared sizes add up to the power per steradian.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct FarField(pub(crate) field::FarField);

#[pymethods]
impl FarField {
    #[new]
    #[pyo3(signature = (theta, phi, e_theta, e_phi, *, frequency=None))]
    fn new(
        theta: &Bound<'_, PyAny>,
        phi: &Bound<'_, PyAny>,
        e_theta: &Bound<'_, PyAny>,
        e_phi: &Bound<'_, PyAny>,
        frequency: Option<f64>,
    ) -> PyResult<Self> {
        let (theta, phi) =
            (convert::list::<f64>("theta", theta)?, convert::list::<f64>("phi", phi)?);
        let component = |name, value| match convert::numbers::<Complex64>(name, value)? {
            (shape, values) if shape == [theta.len(), phi.len()] => Ok(values),
            (shape, _) => Err(convert::wrong_shape(
                name,
                &format!("({}, {})", theta.len(), phi.len()),
                &shape,
            )),
        };
        let pairs = component("e_theta", e_theta)?.into_iter().zip(component("e_phi", e_phi)?);
        let samples: Vec<[Complex64; 2]> = pairs.map(Into::into).collect();
        let field = field::FarField::from_degrees(&theta, &phi, &samples).or_raise()?;
        Ok(Self(match frequency {
            Some(hertz) => field.with_frequency(convert::hertz("frequency", hertz)?),
            None => field,
        }))
    }

    /// Reads the pattern nearest to `frequency`, or else the first, for use in any direction.
    #[staticmethod]
    #[pyo3(signature = (path, *, frequency=None))]
    fn read(py: Python<'_>, path: PathBuf, frequency: Option<f64>) -> PyResult<Self> {
        let frequency = frequency.map(|hertz| convert::hertz("frequency", hertz)).transpose()?;
        let (field, warnings) = py.detach(|| field::FarField::read(&path, frequency)).or_raise()?;
        warn(py, warnings)?;
        Ok(Self(field))
    }

    /// Writes the format that the extension names, and warns of what that format loses.
    ///
    /// `components` is "theta-phi", "circular" or "linear", for .cut. `up` is "y" or "z", for MSI.
    #[pyo3(signature = (path, *, components=None, up=None))]
    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        components: Option<&str>,
        up: Option<&str>,
    ) -> PyResult<()> {
        let options = write_options(components, up)?;
        warn(py, py.detach(|| self.0.write_with(&path, &options)).or_raise()?)
    }

    /// The frequency in hertz, if it is known.
    #[getter]
    fn frequency(&self) -> Option<f64> {
        self.0.frequency().map(|frequency| frequency.hz())
    }

    /// False if the file gave only levels.
    #[getter]
    fn has_phase(&self) -> bool {
        self.0.has_phase()
    }

    /// The grid's values of theta.
    #[getter]
    fn theta<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        convert::shaped(py, &[self.0.theta_deg().len()], self.0.theta_deg().to_vec())
    }

    /// The grid's values of phi. A whole turn is listed without its end.
    #[getter]
    fn phi<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        convert::shaped(py, &[self.0.phi_deg().len()], self.0.phi_deg().to_vec())
    }

    /// The samples of the theta component.
    #[getter]
    fn e_theta<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.component(py, 0)
    }

    /// The samples of the phi component.
    #[getter]
    fn e_phi<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.component(py, 1)
    }

    /// The components (e_theta, e_phi) at any angles, which broadcast. Outside the data they are 0.
    fn field<'py>(
        &self,
        py: Python<'py>,
        theta: &Bound<'py, PyAny>,
        phi: &Bound<'py, PyAny>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
        let (shape, [theta, phi]) = convert::broadcast([("theta", theta), ("phi", phi)])?;
        let (e_theta, e_phi): (Vec<_>, Vec<_>) = py.detach(|| {
            let at =
                |(&theta, &phi)| self.0.at(Angle::from_degrees(theta), Angle::from_degrees(phi));
            theta.iter().zip(&phi).map(at).map(|[e_theta, e_phi]| (e_theta, e_phi)).unzip()
        });
        Ok((convert::shaped(py, &shape, e_theta)?, convert::shaped(py, &shape, e_phi)?))
    }

    /// The directivity, the peak, the beamwidths and the polarisation.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let found = py.detach(|| StoredPattern::Field(self.0.clone()).figures());
        let (figures, warnings) = found.or_raise()?;
        warn(py, warnings)?;
        convert::record(py, "FarFieldFigures", &figures)
    }

    /// The principal cuts, and a map of the level.
    fn plot(&self, py: Python<'_>) -> Figure {
        Figure(py.detach(|| charts::formats::far_field(&self.0)))
    }

    fn __repr__(&self) -> String {
        format!("FarField({} x {} directions)", self.0.theta_deg().len(), self.0.phi_deg().len())
    }
}

impl FarField {
    fn component<'py>(&self, py: Python<'py>, part: usize) -> PyResult<Bound<'py, PyAny>> {
        let shape = [self.0.theta_deg().len(), self.0.phi_deg().len()];
        convert::shaped(py, &shape, self.0.samples().iter().map(|sample| sample[part]).collect())
    }
}

pub(super) fn write_options(components: Option<&str>, up: Option<&str>) -> PyResult<WriteOptions> {
    let pairs = [
        ("theta-phi", Components::ThetaPhi),
        ("circular", Components::Circular),
        ("linear", Components::Linear),
    ];
    let mut options = WriteOptions::default();
    options.components = one_of("components", components, &pairs)?;
    options.up = one_of("up", up, &[("y", Up::Y), ("z", Up::Z)])?;
    Ok(options)
}
