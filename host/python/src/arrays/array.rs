//! The class `Array`.

use super::beam::SteeredBeam;
use super::keywords::{oriented, with_coupling, with_embedded, with_table};
use super::request::{Given, aims, directions, indices, pointed};
use crate::convert::{hertz, list, metres, points, shaped};
use crate::error::{OrRaise, invalid, warn};
use crate::files::FarField;
use beamwright::Vec3;
use beamwright::array::{self, Shared, parse_polarisation};
use beamwright::coupling::Network;
use numpy::PyArray1;
use pyo3::prelude::*;
use std::path::{Path, PathBuf};

/// An antenna array, from `Array.load` or from its elements' `positions`, shaped (N, 3), in metres.
///
/// `frequency` is in hertz. `weights` are complex, and `taper` multiplies them. `taper`, `element`
/// and `hardware` take a dict with the keys of that table of an array file, in which lengths are
/// in metres, or just the kind or the chip. `dead` lists elements that are off. `subarrays` gives
/// each element the number of its subarray, whose elements have a `shared` "phase" or "delay".
///
/// `normals`, shaped (N, 3), and `roll`, in degrees, turn the elements, and `rotate` turns the whole
/// array by so many degrees about x, y and z. `active_within` switches off elements that face more
/// than so many degrees away from a beam. `polarisation` is the one that beams are formed in.
///
/// `embedded` lists a `FarField` for each element, with a `phase_reference` of "origin" or "element".
/// `coupling` is a scattering matrix for 50 ohms, a Touchstone file, or a dict of that table's keys.
/// `match_phases` steers by the coupled patterns' phases, and `compensate` undoes the coupling.
///
///     array = Array(positions, 10e9, element="cosine", taper={"kind": "taylor", "sidelobe_db": 30})
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct Array(pub(crate) array::Array);

impl Array {
    /// Wraps `array`, and issues its warnings but for those that are `known`.
    fn warned(py: Python<'_>, array: array::Array, known: &[String]) -> PyResult<Self> {
        warn(py, array.warnings().iter().filter(|warning| !known.contains(warning)))?;
        Ok(Self(array))
    }
}

#[pymethods]
impl Array {
    #[new]
    #[pyo3(signature = (
        positions, frequency, *, weights=None, taper=None, element=None, hardware=None, dead=None,
        subarrays=None, shared="phase", normals=None, roll=None, rotate=None, active_within=None,
        polarisation=None, embedded=None, phase_reference=None, coupling=None, match_phases=false,
        compensate=false, name="array",
    ))]
    #[allow(clippy::too_many_arguments)]
    fn new<'py>(
        positions: &Bound<'py, PyAny>,
        frequency: f64,
        weights: Given<'_, 'py>,
        taper: Given<'_, 'py>,
        element: Given<'_, 'py>,
        hardware: Given<'_, 'py>,
        dead: Given<'_, 'py>,
        subarrays: Given<'_, 'py>,
        shared: &str,
        normals: Given<'_, 'py>,
        roll: Given<'_, 'py>,
        rotate: Given<'_, 'py>,
        active_within: Option<f64>,
        polarisation: Option<&str>,
        embedded: Option<Vec<Py<FarField>>>,
        phase_reference: Option<&str>,
        coupling: Given<'_, 'py>,
        match_phases: bool,
        compensate: bool,
        name: &str,
    ) -> PyResult<Self> {
        let py = positions.py();
        let array =
            array::Array::new(points("positions", positions)?, hertz("frequency", frequency)?);
        let mut array =
            oriented(array.or_raise()?.with_name(name), [normals, roll, rotate], active_within)?;
        if let Some(weights) = weights {
            array = array.with_weights(list("weights", weights)?).or_blame("weights")?;
        }
        if element.is_some() && embedded.is_some() {
            return Err(invalid("embedded", "give it or `element`, not both"));
        }
        array = with_table(with_table(array, "taper", "kind", taper)?, "element", "kind", element)?;
        array = with_coupling(with_embedded(py, array, embedded, phase_reference)?, coupling)?;
        array = with_table(array, "hardware", "chip", hardware)?;
        if let Some(name) = polarisation {
            array = array.with_polarisation(parse_polarisation(name).or_blame("polarisation")?);
        }
        if match_phases {
            array = array.with_matched_phases().or_raise()?;
        }
        if compensate {
            array = array.with_compensation().or_raise()?;
        }
        if let Some(labels) = subarrays {
            let shared: Shared = shared.parse().or_blame("shared")?;
            array = array.with_subarrays(&indices("subarrays", labels)?, shared).or_raise()?;
        }
        if let Some(dead) = dead {
            array = array.with_dead(&indices("dead", dead)?).or_blame("dead")?;
        }
        Self::warned(py, array, &[])
    }

    /// Reads an array file, and the files that it names.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::warned(py, py.detach(|| array::Array::load(path)).or_raise()?, &[])
    }

    /// Reads the text of an array file. Files that it names are sought in the working folder.
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        Self::warned(
            py,
            py.detach(|| array::Array::parse(text, Path::new("array"))).or_raise()?,
            &[],
        )
    }

    /// The name that titles and the controller show.
    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    /// The frequency in hertz for which phases are set.
    #[getter]
    fn frequency(&self) -> f64 {
        self.0.frequency().hz()
    }

    /// The elements' positions in metres, shaped (N, 3).
    #[getter]
    fn positions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        vectors(py, self.0.positions().iter().copied())
    }

    /// The unit vector along which each element faces, shaped (N, 3).
    #[getter]
    fn normals<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        vectors(py, (0..self.__len__()).map(|n| self.0.orientation(n).z()))
    }

    /// The complex weights before steering, with a largest size of 1.
    #[getter]
    fn base_weights<'py>(&self, py: Python<'py>) -> Bound<'py, PyAny> {
        PyArray1::from_slice(py, self.0.base_weights()).into_any()
    }

    /// The ports' scattering matrix at the sources' impedance, or None if they are not coupled.
    #[getter]
    fn scattering_matrix<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let count = self.__len__();
        let matrix = |network: &Network| {
            (0..count * count).map(|n| network.s(n / count, n % count)).collect()
        };
        self.0.network().map(|network| shaped(py, &[count, count], matrix(network))).transpose()
    }

    /// The numbers of the dead elements.
    #[getter]
    fn dead(&self) -> Vec<usize> {
        (0..self.__len__()).filter(|&n| self.0.dead()[n]).collect()
    }

    /// The same array with these complex weights in place of its taper.
    fn with_weights(&self, weights: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.0.clone().with_weights(list("weights", weights)?).or_blame("weights").map(Self)
    }

    /// The same array with these elements dead as well, counted from 0.
    fn with_dead(&self, dead: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.0.clone().with_dead(&indices("dead", dead)?).or_blame("dead").map(Self)
    }

    /// The same metal, with phases set for another frequency in hertz.
    fn retuned(&self, py: Python<'_>, frequency: f64) -> PyResult<Self> {
        let frequency = hertz("frequency", frequency)?;
        let array = py.detach(|| self.0.clone().retuned(frequency)).or_blame("frequency")?;
        Self::warned(py, array, self.0.warnings())
    }

    /// Each element's complex field towards `theta` and `phi` for a weight of 1, along a last axis.
    ///
    /// The angles are in degrees, and broadcast. The array's field is `responses @ weights`.
    #[pyo3(signature = (theta, phi))]
    fn responses<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, (mut shape, directions)) = (theta.py(), directions(theta, phi)?);
        if directions.len().saturating_mul(self.__len__()) > beamwright::field::MAX_DIRECTIONS {
            return Err(invalid("theta", "there are too many directions for so many elements"));
        }
        let values = py.detach(|| directions.iter().flat_map(|&at| self.0.responses(at)).collect());
        shape.push(self.__len__());
        shaped(py, &shape, values)
    }

    /// The weights and chip codes for a beam towards `theta` and `phi`, or `az` and `el`, in degrees.
    ///
    /// `nulls` lists up to eight pairs (theta, phi). `focus` is a distance in metres. `monopulse`,
    /// "x" or "y", makes a difference beam. `beams` adds rows (theta, phi) or (theta, phi, dB).
    /// `weights` replace the taper, and are steered too unless `unsteered` is set. With `ideal`, the
    /// beam's pattern is that of exact weights, and not of the chips'. `frequency` steers at
    /// another frequency than the array's, and `observe` looks at the beam at another, in hertz.
    #[pyo3(signature = (
        theta=None, phi=None, *, az=None, el=None, nulls=None, focus=None, monopulse=None, beams=None,
        true_time_delay=false, weights=None, unsteered=false, ideal=false, frequency=None, observe=None,
    ))]
    #[allow(clippy::too_many_arguments)]
    fn steer<'py>(
        &self,
        py: Python<'py>,
        theta: Option<f64>,
        phi: Option<f64>,
        az: Option<f64>,
        el: Option<f64>,
        nulls: Given<'_, 'py>,
        focus: Option<f64>,
        monopulse: Option<&str>,
        beams: Given<'_, 'py>,
        true_time_delay: bool,
        weights: Given<'_, 'py>,
        unsteered: bool,
        ideal: bool,
        frequency: Option<f64>,
        observe: Option<f64>,
    ) -> PyResult<SteeredBeam> {
        let mut array =
            frequency.map_or_else(|| Ok(Self(self.0.clone())), |hz| self.retuned(py, hz))?;
        if let Some(weights) = weights {
            array = array.with_weights(weights)?;
        }
        let mut beam = match [theta, phi, az, el] {
            [None, None, None, None] => array.0.default_beam(),
            angles => pointed(angles)?,
        };
        if let Some(nulls) = nulls {
            beam.nulls = aims("nulls", nulls, false)?.into_iter().map(|aim| aim.0).collect();
        }
        beam.others =
            beams.map(|beams| aims("beams", beams, true)).transpose()?.unwrap_or_default();
        beam.focus = focus.map(|distance| metres("focus", distance)).transpose()?;
        beam.monopulse =
            monopulse.map(|name| array.0.monopulse_axis(name)).transpose().or_raise()?;
        (beam.true_time_delay, beam.unsteered) = (true_time_delay, unsteered);
        let observed = observe.map_or(Ok(array.0.frequency()), |hz| hertz("observe", hz))?;

        let steered = py.detach(|| array.0.steer(&beam)).or_raise()?;
        if ideal {
            warn(py, steered.ideal_warnings())?
        } else {
            warn(py, steered.warnings())?
        }
        Ok(SteeredBeam::new(steered, observed, ideal))
    }

    fn __len__(&self) -> usize {
        self.0.positions().len()
    }

    fn __repr__(&self) -> String {
        format!("<Array {:?}: {} elements at {}>", self.name(), self.__len__(), self.0.frequency())
    }
}

fn vectors(py: Python<'_>, vectors: impl Iterator<Item = Vec3>) -> PyResult<Bound<'_, PyAny>> {
    let values: Vec<_> = vectors.flat_map(|vector| [vector.x, vector.y, vector.z]).collect();
    shaped(py, &[values.len() / 3, 3], values)
}
