//! Python's arguments as parts of a beam.

use crate::convert::{broadcast, degrees, list, numbers, wrong_shape};
use crate::error::invalid;
use beamwright::array::Beam;
use beamwright::{Angle, Direction};
use pyo3::prelude::*;

/// An argument that may be left out.
pub(super) type Given<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// A plain beam towards (θ, φ) or towards (azimuth, elevation), in degrees.
pub(crate) fn pointed([theta, phi, az, el]: [Option<f64>; 4]) -> PyResult<Beam> {
    let angle = |name, value: Option<f64>, limit: f64| match value.unwrap_or_default() {
        value if value.abs() > limit => {
            Err(invalid(name, format!("it must be from -{limit} to {limit} degrees")))
        }
        value => degrees(name, value),
    };
    match (theta.or(phi), az.or(el)) {
        (Some(_), Some(_)) => {
            Err(invalid("az", "give `theta` and `phi`, or `az` and `el`, not both"))
        }
        (_, None) => Ok(Beam::new(angle("theta", theta, 180.0)?, angle("phi", phi, 1e9)?)),
        (None, _) => {
            Ok(Beam::towards(Direction::from_az_el(angle("az", az, 1e9)?, angle("el", el, 90.0)?)))
        }
    }
}

/// Rows of θ and φ in degrees, each with a level in decibels if `has_levels` allows a third
/// column. One row may stand alone. The levels come back as ratios of fields.
pub(crate) fn aims(
    name: &str,
    value: &Bound<'_, PyAny>,
    has_levels: bool,
) -> PyResult<Vec<(Direction, f64)>> {
    let (shape, values) = numbers::<f64>(name, value)?;
    let width = match shape[..] {
        [0] => return Ok(Vec::new()),
        [width] | [_, width] if width == 2 || (has_levels && width == 3) => width,
        _ => {
            return Err(wrong_shape(
                name,
                if has_levels { "(N, 2) or (N, 3)" } else { "(N, 2)" },
                &shape,
            ));
        }
    };
    let aim = |row: &[f64]| {
        let direction =
            Direction::from_theta_phi(Angle::from_degrees(row[0]), Angle::from_degrees(row[1]));
        Beam::other(direction, row.get(2).copied().unwrap_or_default())
            .map_err(|cause| invalid(name, cause))
    };
    values.chunks(width).map(aim).collect()
}

/// Whole numbers from 0.
pub(super) fn indices(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
    let whole = |number: f64| match number >= 0.0 && number.fract() == 0.0 {
        true => Ok(number as usize),
        false => Err(invalid(name, format!("{number} is not a whole number from 0 up"))),
    };
    if value
        .getattr("dtype")
        .and_then(|dtype| dtype.getattr("kind"))
        .is_ok_and(|kind| kind.to_string() == "b")
    {
        return Err(invalid(
            name,
            "it must list numbers, not be a mask; `numpy.flatnonzero` converts one",
        ));
    }
    list::<f64>(name, value)?.into_iter().map(whole).collect()
}

/// The common shape of θ and φ in degrees, and their directions.
pub(super) fn directions<'py>(
    theta: &Bound<'py, PyAny>,
    phi: &Bound<'py, PyAny>,
) -> PyResult<(Vec<usize>, Vec<Direction>)> {
    let (shape, [thetas, phis]) = broadcast([("theta", theta), ("phi", phi)])?;
    let direction = |(theta, phi)| {
        Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi))
    };
    Ok((shape, theta.py().detach(|| thetas.into_iter().zip(phis).map(direction).collect())))
}
