//! The link to a controller.

use super::cut::ControllerCut;
use crate::arrays::{Array, SteeredBeam, aims, pointed};
use crate::convert::{broadcast, degrees, hertz, metres, record};
use crate::error::{ControllerError, OrRaise, invalid, warn};
use beamwright::array::Beam;
use beamwright::link::{DEFAULT_TIMEOUT, Link, Target, Tile, timed_pace};
use beamwright::protocol::{Pace, Restart, TABLE_SIZE};
use beamwright::sweep::BeamList;
use pyo3::prelude::*;
use pyo3::types::{PyRange, PyRangeMethods, PyTuple};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// A controller: "sim", "qemu", a serial port such as "/dev/ttyACM0" or "COM3", or "tcp://HOST:PORT".
///
/// `firmware` names the image for "qemu". A controller that is silent for `timeout` seconds raises
/// `ControllerError`, and one that has restarted raises `RestartError`, once. Closing it, as a
/// `with` block does, leaves the beam and the transmitter as they are.
#[pyclass(frozen, module = "beamwright")]
pub(super) struct Controller {
    target: Target,
    link: Mutex<Option<Link>>,
}

impl Controller {
    /// Does `work` without the interpreter's lock. Threads that share a controller take turns.
    pub(super) fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Link) -> beamwright::Result<T> + Send,
    ) -> PyResult<T> {
        let outcome = py
            .detach(|| self.link.lock().unwrap_or_else(PoisonError::into_inner).as_mut().map(work));
        outcome
            .ok_or_else(|| ControllerError::new_err("the controller has been closed"))?
            .or_raise()
    }

    fn form<'py>(&self, py: Python<'py>, beam: &Beam) -> PyResult<Bound<'py, PyAny>> {
        let (warnings, formed) =
            self.with(py, |link| Ok((link.steer(beam)?, link.formed_beam()?)))?;
        warn(py, warnings)?;
        record(py, "FormedBeam", &formed)
    }
}

#[pymethods]
impl Controller {
    #[new]
    #[pyo3(signature = (target = "sim", *, firmware = None, timeout = None))]
    pub(super) fn new(
        py: Python<'_>,
        target: &str,
        firmware: Option<PathBuf>,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        let target = match (target.parse::<Target>().or_blame("target")?, firmware) {
            (Target::Qemu(_), image) => Target::Qemu(image),
            (target, None) => target,
            _ => return Err(invalid("firmware", "it is only for the target \"qemu\"")),
        };
        let timeout = match timeout.map(Duration::try_from_secs_f64) {
            None => DEFAULT_TIMEOUT,
            Some(Ok(timeout)) if !timeout.is_zero() => timeout,
            Some(_) => return Err(invalid("timeout", "it must be a number of seconds above zero")),
        };
        let link = py.detach(|| Link::open_with_timeout(&target, timeout)).or_raise()?;
        Ok(Self { target, link: Mutex::new(Some(link)) })
    }

    /// Puts an array in force, at boresight and with the transmitter off. A `range` of `elements`
    /// makes the controller one tile of it.
    #[pyo3(signature = (array, *, elements = None))]
    fn load(
        &self,
        py: Python<'_>,
        array: &Array,
        elements: Option<&Bound<'_, PyRange>>,
    ) -> PyResult<()> {
        let tile = tile(array, elements)?;
        warn(py, self.with(py, |link| link.load_tile(&tile))?)
    }

    /// Names the array that the controller already holds, and leaves the controller as it is. Beams
    /// that it cannot compute itself need this, unless the array was loaded through this object.
    fn assume_loaded(&self, py: Python<'_>, array: &Array) -> PyResult<()> {
        self.with(py, |link| link.assume_loaded(&array.0))
    }

    /// Latches the codes of a beam from `Array.steer` as they are, or puts them at a `position` of
    /// the table. This serves for several beams at once, and for weights of your own.
    #[pyo3(signature = (beam, *, position = None))]
    fn send_codes(
        &self,
        py: Python<'_>,
        beam: &SteeredBeam,
        position: Option<i64>,
    ) -> PyResult<()> {
        let position = position.map(|position| place("position", position)).transpose()?;
        self.with(py, |link| link.send_codes(&beam.0, position))
    }

    /// Forms a beam, and returns it with the codes that the controller reports.
    ///
    /// It points towards `theta` and `phi`, or `az` and `el`. `focus` is a distance in metres,
    /// `nulls` has up to 8 rows of θ and φ, and `monopulse` is "x", "y" or "z". A beam that the
    /// controller cannot compute is computed here and sent as codes, with a warning that says so.
    #[pyo3(signature = (theta = None, phi = None, *, az = None, el = None, focus = None, nulls = None, monopulse = None))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn steer<'py>(
        &self,
        py: Python<'py>,
        theta: Option<f64>,
        phi: Option<f64>,
        az: Option<f64>,
        el: Option<f64>,
        focus: Option<f64>,
        nulls: Option<&Bound<'py, PyAny>>,
        monopulse: Option<&str>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.form(py, &shaped(pointed([theta, phi, az, el])?, focus, nulls, monopulse)?)
    }

    /// Changes the frequency, in hertz, keeping the direction of the beam and of those in the table.
    fn tune(&self, py: Python<'_>, frequency: f64) -> PyResult<()> {
        let frequency = hertz("frequency", frequency)?;
        warn(py, self.with(py, |link| link.tune(frequency))?)
    }

    /// Turns the transmitter on or off.
    fn transmit(&self, py: Python<'_>, on: bool) -> PyResult<()> {
        self.with(py, |link| link.transmit(on))
    }

    /// Replaces the beam table, from position 0 on. The angles broadcast; an empty list empties it.
    #[pyo3(signature = (theta, phi = None))]
    fn set_table(
        &self,
        py: Python<'_>,
        theta: &Bound<'_, PyAny>,
        phi: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let zero = 0f64.into_pyobject(py)?.into_any();
        let (_, [thetas, phis]) = broadcast([("theta", theta), ("phi", phi.unwrap_or(&zero))])?;
        let beam = |(theta, phi)| pointed([Some(theta), Some(phi), None, None]);
        let beams: Vec<_> = thetas.into_iter().zip(phis).map(beam).collect::<PyResult<_>>()?;
        warn(py, self.with(py, |link| link.set_table(&beams))?)
    }

    /// Replaces the beam table with the beams in a file: a table in `theta_deg` and `phi_deg` or in
    /// `az_deg` and `el_deg`, or a sweep's codebook.
    fn load_table(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let list = BeamList::read(path).or_raise()?;
        warn(py, list.warnings())?;
        warn(py, self.with(py, |link| link.set_table(list.beams()))?)
    }

    /// Puts one beam at a position of the table, from 0 to 120. The keywords are those of `steer`.
    #[pyo3(signature = (position, theta = None, phi = None, *, az = None, el = None, focus = None, nulls = None, monopulse = None))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn store(
        &self,
        py: Python<'_>,
        position: i64,
        theta: Option<f64>,
        phi: Option<f64>,
        az: Option<f64>,
        el: Option<f64>,
        focus: Option<f64>,
        nulls: Option<&Bound<'_, PyAny>>,
        monopulse: Option<&str>,
    ) -> PyResult<()> {
        let position = place("position", position)?;
        let beam = shaped(pointed([theta, phi, az, el])?, focus, nulls, monopulse)?;
        warn(py, self.with(py, |link| link.store(position, &beam))?)
    }

    /// Forms the beam at a position of the table.
    fn recall(&self, py: Python<'_>, position: i64) -> PyResult<()> {
        let position = place("position", position)?;
        self.with(py, |link| link.recall(position))
    }

    /// Walks round the table from `first` to `last`, or else to its last beam: on `step`, `every`
    /// so many seconds, or on each rising edge of the `trigger` pin.
    #[pyo3(signature = (first = 0, last = None, *, every = None, trigger = false))]
    fn scan(
        &self,
        py: Python<'_>,
        first: i64,
        last: Option<i64>,
        every: Option<f64>,
        trigger: bool,
    ) -> PyResult<()> {
        let (first, last) =
            (place("first", first)?, last.map(|last| place("last", last)).transpose()?);
        let pace = match (every, trigger) {
            (Some(_), true) => return Err(invalid("every", "give it or `trigger`, not both")),
            (Some(period), false) => timed_pace(period).or_raise()?,
            (None, true) => Pace::Trigger,
            (None, false) => Pace::Command,
        };
        self.with(py, |link| link.scan(first, last, pace))
    }

    /// Moves the scan to its next beam.
    fn step(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, Link::step)
    }

    /// Stops the scan, leaving its beam in force.
    fn stop_scan(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, Link::stop_scan)
    }

    /// Keeps the array, its calibration and the beam table in flash.
    fn save(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, Link::save)
    }

    /// Empties the set-up in flash.
    fn forget(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, Link::forget)
    }

    /// Starts chips that were powered late, and returns to boresight and the array's own frequency,
    /// with the transmitter off. The table stays.
    fn preset(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, Link::preset)
    }

    /// Restarts the controller. `by` rehearses a "panic", a "fault" or a "hang" instead.
    #[pyo3(signature = (*, by = None))]
    fn reset(&self, py: Python<'_>, by: Option<&str>) -> PyResult<()> {
        let how = match by {
            None => Restart::Reset,
            Some("panic") => Restart::Panic,
            Some("fault") => Restart::Fault,
            Some("hang") => Restart::Hang,
            Some(_) => return Err(invalid("by", "it must be \"panic\", \"fault\" or \"hang\"")),
        };
        self.with(py, |link| link.restart(how))
    }

    /// What the controller holds, and why it last started.
    fn status(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        record(py, "ControllerState", &self.with(py, Link::state)?).map(Bound::unbind)
    }

    /// The beam in force, with every element's codes.
    fn beam(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        record(py, "FormedBeam", &self.with(py, Link::formed_beam)?).map(Bound::unbind)
    }

    /// Has the controller compute a cut at `phi`, or else in the plane of the beam in force.
    #[pyo3(signature = (phi = None, *, points = 721))]
    fn pattern(&self, py: Python<'_>, phi: Option<f64>, points: i64) -> PyResult<ControllerCut> {
        let phi = phi.map(|phi| degrees("phi", phi)).transpose()?;
        let cut = self.with(py, |link| link.cut(phi, points.try_into().unwrap_or(usize::MAX)))?;
        warn(py, &cut.warnings).map(|()| ControllerCut(cut))
    }

    /// Reads the temperature of each ADAR1000.
    fn temperatures(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        record(py, "Temperatures", &self.with(py, Link::temperatures)?).map(Bound::unbind)
    }

    /// Checks that every ADAR1000 answers and holds its set-up, without disturbing the beam.
    fn test_chips(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        record(py, "ChipTest", &self.with(py, Link::test_chips)?).map(Bound::unbind)
    }

    /// Frees the port, and ends the simulator or the emulator.
    fn close(&self, py: Python<'_>) {
        py.detach(|| *self.link.lock().unwrap_or_else(PoisonError::into_inner) = None);
    }

    fn __enter__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) {
        self.close(py);
    }

    fn __repr__(&self) -> String {
        format!("Controller('{}')", self.target)
    }
}

fn tile(array: &Array, elements: Option<&Bound<'_, PyRange>>) -> PyResult<Tile> {
    let Some(range) = elements else { return Tile::whole(&array.0).or_blame("array") };
    match (usize::try_from(range.start()?), usize::try_from(range.stop()?), range.step()?) {
        (Ok(start), Ok(stop), 1) => Tile::new(&array.0, start..stop).or_blame("elements"),
        _ => Err(invalid("elements", "it must count up in ones from 0 or more")),
    }
}

fn place(name: &str, position: i64) -> PyResult<u8> {
    let position =
        u8::try_from(position).ok().filter(|&position| usize::from(position) < TABLE_SIZE);
    position.ok_or_else(|| invalid(name, format!("it must be from 0 to {}", TABLE_SIZE - 1)))
}

fn shaped(
    mut beam: Beam,
    focus: Option<f64>,
    nulls: Option<&Bound<'_, PyAny>>,
    monopulse: Option<&str>,
) -> PyResult<Beam> {
    beam.focus = focus.map(|distance| metres("focus", distance)).transpose()?;
    beam.monopulse = monopulse.map(Beam::monopulse_axis).transpose().or_blame("monopulse")?;
    if let Some(nulls) = nulls {
        beam.nulls = aims("nulls", nulls, false)?.into_iter().map(|aim| aim.0).collect();
    }
    Ok(beam)
}
