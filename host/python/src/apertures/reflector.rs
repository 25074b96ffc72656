//! Reflectors.

use super::horn::Horn;
use super::keywords::{self, Keywords, choose, places, towards};
use super::near::{NearField, vectors};
use crate::convert::{hertz, metres, record, shaped};
use crate::error::{OrRaise, invalid, warn};
use crate::figure::Figure;
use crate::files::FarField;
use beamwright::core::waves::{FeedShape, Paraboloid};
use beamwright::reflector::{self, FeedFigures, FeedKind, FeedSpec, Polarisation, RadiationMethod};
use beamwright::reflector::{Radiation, ReflectorBeam};
use beamwright::waves::{self, PointFields};
use beamwright::{Angle, Complex64, charts};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use std::sync::Arc;

const METHODS: [(RadiationMethod, &str); 2] =
    [(RadiationMethod::PhysicalOptics, "po"), (RadiationMethod::SourceMatching, "source-matching")];
const SHAPES: [(FeedShape, &str); 3] = [
    (FeedShape::Cosine, "cosine"),
    (FeedShape::Gaussian, "gaussian"),
    (FeedShape::Potter, "potter"),
];

/// A paraboloid with its vertex at the origin and its beam along +z. Its feed radiates one watt.
///
/// `feed` is "cosine", "gaussian" or "potter", sized by `edge_taper` at `taper_angle`, by
/// `exponent` or by `feed_radius`; or it is a `Horn`, a `FarField` or a pattern file.
/// `polarisation` is the beam's: "x", "y", "right" or "left". `feed_tilt` and `phase_centre` mount
/// the feed, and `method` is "po" or "source-matching".
#[pyclass(frozen, module = "beamwright")]
pub(super) struct Reflector {
    antenna: Arc<reflector::Reflector>,
    feed: FeedFigures,
    method: RadiationMethod,
    polarisation: Option<Polarisation>,
}

#[pymethods]
impl Reflector {
    #[new]
    #[pyo3(signature = (frequency, diameter, focal_length, *, offset=0.0, method="po", **feed))]
    fn new(
        py: Python<'_>,
        frequency: f64,
        diameter: f64,
        focal_length: f64,
        offset: f64,
        method: &str,
        feed: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let (diameter, focal_length) =
            (metres("diameter", diameter)?, metres("focal_length", focal_length)?);
        let dish = Paraboloid::new(diameter, focal_length, metres("offset", offset)?).or_raise()?;
        let (frequency, method) =
            (hertz("frequency", frequency)?, choose("method", method, &METHODS)?);
        let spec = feed_spec(Keywords::new(py, feed)?)?;
        let (antenna, feed) = py.detach(|| spec.build(frequency, dish)).or_raise()?;
        warn(py, antenna.warnings())?;
        Ok(Self { antenna: Arc::new(antenna), feed, method, polarisation: spec.polarisation })
    }

    /// The feed's size, taper and tilt.
    #[getter]
    fn feed<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        record(py, "FeedFigures", &self.feed)
    }

    /// The gain, the efficiencies, the widths and the lobes.
    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let figures =
            self.within(py, Angle::ZERO, |radiation, beam| radiation.describe(beam, &[]))?;
        record(py, "ReflectorFigures", &figures)
    }

    /// The complex co-polar field, or the `cross`-polar one, whose square is the gain. The angles
    /// broadcast.
    #[pyo3(signature = (theta, phi, *, cross=false))]
    fn field<'py>(
        &self,
        theta: &Bound<'py, PyAny>,
        phi: &Bound<'py, PyAny>,
        cross: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, (shape, directions)) = (theta.py(), towards(theta, phi)?);
        let cone = directions.iter().map(|at| at.theta().radians()).fold(0.0, f64::max);
        let fields = self.within(py, Angle::from_radians(cone), |radiation, beam| {
            radiation.components(beam, &directions)
        })?;
        shaped(py, &shape, fields.iter().map(|both| both[usize::from(cross)]).collect::<Vec<_>>())
    }

    /// The far field on a grid of (θ, φ) samples, scaled so that its square is the gain.
    #[pyo3(signature = (*, grid=None, theta_max=180.0))]
    fn far_field(
        &self,
        py: Python<'_>,
        grid: Option<(usize, usize)>,
        theta_max: f64,
    ) -> PyResult<FarField> {
        let grid =
            keywords::grid(grid, theta_max, |theta_max| self.antenna.fitting_grid(theta_max))?;
        let pattern = py.detach(|| {
            let radiation = self.antenna.radiation_for(self.method, &[], Some(&grid))?;
            radiation.on_grid(&radiation.figures(self.polarisation)?, &grid)
        });
        let pattern = pattern.or_raise()?;
        warn(py, &pattern.warnings)?;
        py.detach(|| pattern.far_field()).map(FarField).or_raise()
    }

    /// E and H of dish and feed at `points` of shape (..., 3), or their part of one `hand`.
    #[pyo3(signature = (points, *, hand=None))]
    fn near_field(&self, points: &Bound<'_, PyAny>, hand: Option<&str>) -> PyResult<NearField> {
        let (py, hand, (shape, points)) =
            (points.py(), keywords::hand(hand)?, places("points", points)?);
        let fields = py.detach(|| self.antenna.fields_at(self.method, &points)).or_raise()?;
        NearField::at_points(py, shape, hand.into_iter().fold(fields, PointFields::only))
    }

    /// The same on a regular grid: `axis=(z0, z1)`, `plane=z`, `section=(z0, z1)` or
    /// `sphere=radius`, and if you like its `span` and `samples`.
    #[pyo3(signature = (*, hand=None, **surface))]
    fn scan(
        &self,
        py: Python<'_>,
        hand: Option<&str>,
        surface: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<NearField> {
        let (given, hand) = (Keywords::new(py, surface)?, keywords::hand(hand)?);
        let spec = given.surface();
        let surface = self.antenna.surface(&given.finish().and(spec)?).or_raise()?;
        let near = py.detach(|| self.antenna.near_field(self.method, &surface)).or_raise()?;
        let near = hand.into_iter().fold(near, waves::NearField::only);
        NearField::on_surface(py, near, Some(Arc::clone(&self.antenna)))
    }

    /// The points of the surface and their current in A/m, each of shape (samples, samples, 3).
    /// Beyond the rim the current is NaN.
    #[pyo3(signature = (samples=201))]
    fn currents<'py>(
        &self,
        py: Python<'py>,
        samples: usize,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
        let map = py.detach(|| self.antenna.current_map(samples)).or_raise()?;
        let unknown = [Complex64::new(f64::NAN, f64::NAN); 3];
        let points = map.samples.iter().map(|(at, _)| [at.x, at.y, at.z]);
        let currents = map.samples.iter().map(|(_, j)| j.map_or(unknown, |j| j.components()));
        Ok((vectors(py, &[samples; 2], points)?, vectors(py, &[samples; 2], currents)?))
    }

    /// Cuts through the beam and out to wide angles, and the surface current.
    fn plot(&self, py: Python<'_>) -> PyResult<Figure> {
        self.within(py, Angle::ZERO, charts::reflector::pattern).map(Figure)
    }

    /// The surface current and its three components.
    fn plot_currents(&self, py: Python<'_>) -> PyResult<Figure> {
        let map = py.detach(|| self.antenna.current_map(201)).or_raise()?;
        Ok(Figure(charts::reflector::currents(&map)))
    }
}

impl Reflector {
    /// Runs `work` on the field within `cone` of the axis, and on its beam.
    fn within<T: Send>(
        &self,
        py: Python<'_>,
        cone: Angle,
        work: impl FnOnce(&Radiation, &ReflectorBeam) -> beamwright::Result<T> + Send,
    ) -> PyResult<T> {
        let result = py.detach(|| {
            let radiation = self.antenna.radiation(self.method, cone)?;
            work(&radiation, &radiation.figures(self.polarisation)?)
        });
        result.or_raise()
    }
}

fn feed_spec(given: Keywords) -> PyResult<FeedSpec> {
    let mut spec = FeedSpec::default();
    if let Some(feed) = given.any("feed")? {
        spec.feed = feed_kind(&feed)?;
    }
    let kinds = [Polarisation::X, Polarisation::Y, Polarisation::Right, Polarisation::Left];
    let polarisation =
        |word: String| choose("polarisation", &word, &kinds.map(|kind| (kind, kind.name())));
    spec.polarisation = given.text("polarisation")?.map(polarisation).transpose()?;
    (spec.edge_taper, spec.taper_angle) =
        (given.number("edge_taper")?, given.angle("taper_angle")?);
    (spec.exponent, spec.feed_radius) = (given.number("exponent")?, given.distance("feed_radius")?);
    (spec.feed_tilt, spec.phase_centre) =
        (given.angle("feed_tilt")?, given.distance("phase_centre")?);
    given.finish().map(|()| spec)
}

fn feed_kind(feed: &Bound<'_, PyAny>) -> PyResult<FeedKind> {
    if let Ok(horn) = feed.cast::<Horn>() {
        return Ok(FeedKind::Horn(*horn.get().horn.body()));
    }
    if let Ok(field) = feed.cast::<FarField>() {
        return Ok(FeedKind::Field(Box::new(field.get().0.clone())));
    }
    let refusal =
        || invalid("feed", "it must be cosine, gaussian, potter, a Horn, a FarField or a file");
    let path: PathBuf = feed.extract().map_err(|_| refusal())?;
    match choose("feed", &path.to_string_lossy(), &SHAPES) {
        Ok(shape) => Ok(FeedKind::Ideal(shape)),
        Err(_) if path.exists() => Ok(FeedKind::File(path)),
        Err(_) => Err(refusal()),
    }
}
