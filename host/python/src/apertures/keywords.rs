//! The groups of keyword arguments that several classes share.

use crate::convert::{broadcast, degrees, finite, list, metres, rows, wrong_shape};
use crate::error::{OrRaise, invalid};
use beamwright::aperture::{ApertureShape, TaperSpec};
use beamwright::core::taper::Taper;
use beamwright::core::waves::Hand;
use beamwright::field::Grid;
use beamwright::quantity::Distance;
use beamwright::waves::{Placement, SurfaceSpec};
use beamwright::{Angle, Direction, Vec3};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The keyword arguments that are still to be taken.
pub(super) struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub(super) fn new(py: Python<'py>, given: Option<&Bound<'py, PyDict>>) -> PyResult<Self> {
        given.map_or(Ok(PyDict::new(py)), |given| given.copy()).map(Self)
    }

    /// The argument, unless it is absent or `None`.
    pub(super) fn any(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = self.0.call_method1("pop", (name, self.0.py().None()))?;
        Ok(Some(value).filter(|value| !value.is_none()))
    }

    /// The argument as a `T`, which is `what` in words.
    pub(super) fn take<T: FromPyObjectOwned<'py>>(
        &self,
        name: &str,
        what: &str,
    ) -> PyResult<Option<T>> {
        let Some(value) = self.any(name)? else { return Ok(None) };
        let taken = value.extract::<T>().ok();
        taken.map(Some).ok_or_else(|| PyTypeError::new_err(format!("{name}: it must be {what}")))
    }

    pub(super) fn text(&self, name: &str) -> PyResult<Option<String>> {
        self.take(name, "a string")
    }

    pub(super) fn number(&self, name: &str) -> PyResult<Option<f64>> {
        self.take(name, "a number")?.map(|value| finite(name, value)).transpose()
    }

    pub(super) fn count(&self, name: &str) -> PyResult<Option<usize>> {
        self.take(name, "a whole number that is not negative")
    }

    pub(super) fn distance(&self, name: &str) -> PyResult<Option<Distance>> {
        Ok(self.number(name)?.map(Distance::Metres))
    }

    pub(super) fn angle(&self, name: &str) -> PyResult<Option<Angle>> {
        Ok(self.number(name)?.map(Angle::from_degrees))
    }

    /// Refuses whatever was not taken.
    pub(super) fn finish(self) -> PyResult<()> {
        match self.0.keys().iter().next() {
            Some(name) => {
                Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'")))
            }
            None => Ok(()),
        }
    }

    pub(super) fn taper(&self) -> PyResult<Taper> {
        let (exponent, edge_taper) = (self.number("exponent")?, self.number("edge_taper")?);
        let (sidelobe_db, nbar) = (self.number("sidelobe_db")?, self.count("nbar")?);
        taper(self.text("taper")?.as_deref(), exponent, edge_taper, sidelobe_db, nbar)
    }

    /// The shape that `diameter`, `width` and `height`, `length` or `vertices` give, if any.
    pub(super) fn shape(&self) -> PyResult<Option<ApertureShape>> {
        let size = |name| self.number(name)?.map(|value| metres(name, value)).transpose();
        let sides = (size("width")?, size("height")?);
        Ok(Some(match (size("diameter")?, sides, size("length")?, self.any("vertices")?) {
            (None, (None, None), None, None) => return Ok(None),
            (Some(diameter), (None, None), None, None) => ApertureShape::Disc(diameter),
            (None, (Some(width), Some(height)), None, None) => {
                ApertureShape::Rectangle(width, height)
            }
            (None, (None, None), Some(length), None) => ApertureShape::Line(length),
            (None, (None, None), None, Some(corners)) => {
                ApertureShape::polygon(rows("vertices", &corners)?).or_blame("vertices")?
            }
            _ => return Err(no_shape()),
        }))
    }

    /// The surface that `axis`, `plane`, `section` or `sphere` give, with `span` and `samples`.
    pub(super) fn surface(&self) -> PyResult<SurfaceSpec> {
        let ends = |name| {
            let pair = |value| match list::<f64>(name, &value)?[..] {
                [from, to] => Ok([from, to].map(Distance::Metres)),
                ref other => Err(wrong_shape(name, "(2,)", &[other.len()])),
            };
            self.any(name)?.map(pair).transpose()
        };
        let placements = [
            ends("axis")?.map(Placement::Axis),
            self.distance("plane")?.map(Placement::Plane),
            ends("section")?.map(Placement::Section),
            self.distance("sphere")?.map(Placement::Sphere),
        ];
        let [placement] = placements.into_iter().flatten().collect::<Vec<_>>()[..] else {
            return Err(invalid("axis, plane, section, sphere", "give exactly one of them"));
        };
        let mut spec = SurfaceSpec::new(placement);
        spec.span = self.distance("span")?;
        let counts = |value: Bound<PyAny>| {
            let pair = value.extract().map(|count| (count, count)).or_else(|_| value.extract());
            pair.map_err(|_| invalid("samples", "it must be a count, or a pair of counts"))
        };
        spec.samples = self.any("samples")?.map(counts).transpose()?;
        Ok(spec)
    }
}

pub(super) fn no_shape() -> PyErr {
    invalid("diameter, width and height, length, vertices", "give exactly one shape")
}

/// The taper that these keyword arguments describe.
pub(crate) fn taper(
    kind: Option<&str>,
    exponent: Option<f64>,
    edge_taper: Option<f64>,
    sidelobe_db: Option<f64>,
    nbar: Option<usize>,
) -> PyResult<Taper> {
    let mut spec = TaperSpec::default();
    spec.kind = kind.map(str::parse).transpose().or_raise()?.unwrap_or_default();
    (spec.exponent, spec.edge_taper) = (exponent, edge_taper);
    (spec.sidelobe_db, spec.nbar) = (sidelobe_db, nbar);
    spec.build().or_raise()
}

/// The one of `choices` that `word` names.
pub(super) fn choose<T: Copy>(name: &str, word: &str, choices: &[(T, &str)]) -> PyResult<T> {
    let chosen = choices.iter().find(|choice| choice.1.eq_ignore_ascii_case(word));
    chosen.map(|choice| choice.0).ok_or_else(|| {
        let words: Vec<_> = choices.iter().map(|choice| choice.1).collect();
        invalid(name, format!("\"{word}\" is not one of {}", words.join(", ")))
    })
}

pub(super) fn hand(word: Option<&str>) -> PyResult<Option<Hand>> {
    word.map(|word| choose("hand", word, &[(Hand::Right, "right"), (Hand::Left, "left")]))
        .transpose()
}

/// The grid of `shape`, or else the `default` one, out to `theta_max`.
pub(super) fn grid(
    shape: Option<(usize, usize)>,
    theta_max: f64,
    default: impl FnOnce(Angle) -> beamwright::Result<Grid>,
) -> PyResult<Grid> {
    let theta_max = degrees("theta_max", theta_max)?;
    Grid::new(2, 2, theta_max).or_blame("theta_max")?;
    let grid = shape.map_or_else(|| default(theta_max), |(nt, np)| Grid::new(nt, np, theta_max));
    grid.and_then(Grid::polarised).or_blame("grid")
}

/// θ and φ in degrees, broadcast: their common shape, and the directions.
pub(super) fn towards(
    theta: &Bound<'_, PyAny>,
    phi: &Bound<'_, PyAny>,
) -> PyResult<(Vec<usize>, Vec<Direction>)> {
    let (shape, [thetas, phis]) = broadcast([("theta", theta), ("phi", phi)])?;
    let direction =
        |(t, p)| Direction::from_theta_phi(Angle::from_degrees(t), Angle::from_degrees(p));
    Ok((shape, thetas.into_iter().zip(phis).map(direction).collect()))
}

/// An array whose last axis holds x, y and z: the shape of the other axes, and the points.
pub(super) fn places(name: &str, value: &Bound<'_, PyAny>) -> PyResult<(Vec<usize>, Vec<Vec3>)> {
    let (shape, values) = crate::convert::numbers::<f64>(name, value)?;
    let Some((3, outer)) = shape.split_last() else {
        return Err(wrong_shape(name, "(..., 3)", &shape));
    };
    let points = values.as_chunks().0.iter().map(|&[x, y, z]| Vec3::new(x, y, z));
    Ok((outer.to_vec(), points.collect()))
}

/// One point.
pub(super) fn place(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec3> {
    match list::<f64>(name, value)?[..] {
        [x, y, z] => Ok(Vec3::new(x, y, z)),
        ref other => Err(wrong_shape(name, "(3,)", &[other.len()])),
    }
}
