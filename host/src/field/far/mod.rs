//! A far field sampled on a grid of θ and φ.

mod axis;
mod completion;
mod components;
mod coverage;
mod figures;
mod fold;
mod sample;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use crate::{Error, Result};
pub(crate) use axis::AngleAxis;
use beamwright_core::{Angle, Complex64, Frequency};
pub use components::{Components, axial_ratio_db, polarisation_name};
pub(crate) use coverage::{Coverage, POWER_TOLERANCE};
pub(crate) use figures::GridPoint;
use rayon::prelude::*;
use sample::Meridian;
use std::borrow::Cow;

/// (Eθ, Eφ) in one direction.
pub(crate) type Sample = [Complex64; 2];

/// The most directions in one pattern; a whole sphere in steps of 0.1° has 6.5 million.
pub(crate) const MAX_SAMPLES: usize = super::grid::MAX_POLARISED_DIRECTIONS;
/// Squares and sums of values up to this stay finite.
pub(crate) const MAX_VALUE: f64 = 1e100;

/// What a file or a solver states about the power, in watts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Powers {
    /// Leaves the antenna; the reference for directivity.
    pub(crate) radiated: Option<f64>,
    /// Enters the antenna; the reference for gain.
    pub(crate) accepted: Option<f64>,
    /// Is offered to the antenna; the reference for realised gain.
    pub(crate) stimulated: Option<f64>,
}

/// The complex far field (Eθ, Eφ) of an antenna on a grid of θ and φ.
///
/// Values are in √W with the time factor e^{+iωt}: |Eθ|² + |Eφ|² is the power per steradian,
/// and so the directivity if 4π W are radiated.
///
/// ```
/// use beamwright::field::FarField;
/// use beamwright_core::{Angle, Complex64};
///
/// let dipole = FarField::from_fn((37, 73), Angle::from_degrees(180.0), |theta, _| {
///     [Complex64::from(theta.sin_cos().0), Complex64::ZERO]
/// })?;
/// assert!((dipole.directivity().unwrap() - 1.5).abs() < 1e-8);
/// # Ok::<(), beamwright::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FarField {
    pub(crate) theta: AngleAxis,
    pub(crate) phi: AngleAxis,
    /// A row for each θ.
    values: Vec<Sample>,
    /// Whether θ ≥ 0 and φ goes once round in equal steps, without its end.
    pub(crate) is_closed: bool,
    meridian: Meridian,
    pub(crate) frequency: Option<Frequency>,
    pub(crate) powers: Powers,
    has_phase: bool,
}

impl FarField {
    /// Evaluates `field` at (θ, φ) on a grid of `shape` = (NT, NP) points, with θ from 0 to
    /// `theta_max` and φ from 0 to 360°, ends included.
    pub fn from_fn(
        shape: (usize, usize),
        theta_max: Angle,
        field: impl Fn(Angle, Angle) -> [Complex64; 2] + Sync,
    ) -> Result<Self> {
        let (theta, phi) = axes(shape, theta_max)?;
        let values = (0..shape.0 * shape.1).into_par_iter().map(|index| {
            let (row, column) = (index / shape.1, index % shape.1);
            field(Angle::from_degrees(theta[row]), Angle::from_degrees(phi[column]))
        });
        let values = values.collect();
        Self::new(theta, phi, values)
    }

    /// Takes the values on the grid of [`from_fn`](Self::from_fn), with φ running fastest.
    pub fn from_samples(
        shape: (usize, usize),
        theta_max: Angle,
        values: Vec<[Complex64; 2]>,
    ) -> Result<Self> {
        let (theta, phi) = axes(shape, theta_max)?;
        Self::new(theta, phi, values)
    }

    /// Takes a scalar field on the grid of [`from_fn`](Self::from_fn) as polarised along x in
    /// Ludwig's third definition.
    pub fn from_copolar(
        shape: (usize, usize),
        theta_max: Angle,
        values: &[Complex64],
    ) -> Result<Self> {
        let (theta, phi) = axes(shape, theta_max)?;
        let values = values
            .iter()
            .zip(phi.iter().cycle())
            .map(|(&co, &phi)| Components::Linear.to_spherical([co, Complex64::ZERO], phi));
        let values = values.collect();
        Self::new(theta, phi, values)
    }

    /// Takes a row of `values` for each of `theta`, with a column for each of `phi`. The angles
    /// are in degrees, in any order and steps, and θ may be negative.
    pub fn from_degrees(theta: &[f64], phi: &[f64], values: &[[Complex64; 2]]) -> Result<Self> {
        check_shape((theta.len(), phi.len()))?;
        let (expected, actual) = (theta.len() * phi.len(), values.len());
        if expected != actual {
            return Err(beamwright_core::Error::Count { what: "samples", expected, actual }.into());
        }
        if !theta.iter().chain(phi).all(|angle| angle.is_finite()) {
            return Err(Error::input("an angle is not a finite number"));
        }
        let angles = theta.iter().flat_map(|&t| phi.iter().map(move |&p| (t, p)));
        Self::from_rows(&angles.zip(values).map(|((t, p), &v)| (t, p, v)).collect::<Vec<_>>())
    }

    /// Takes a row of `values` for each θ.
    pub(crate) fn new(theta: AngleAxis, phi: AngleAxis, values: Vec<Sample>) -> Result<Self> {
        let (expected, actual) = (theta.len() * phi.len(), values.len());
        if expected != actual {
            return Err(beamwright_core::Error::Count { what: "samples", expected, actual }.into());
        }
        if !values.as_flattened().iter().all(|value| value.l1_norm() <= MAX_VALUE) {
            return Err(Error::input("the field is too large, or not a number, in some direction"));
        }
        let folded = fold::fold(&theta, &phi, &values);
        let is_closed = folded.is_some();
        let (theta, phi, values) = folded.unwrap_or((theta, phi, values));
        let horizon = theta.find(90.0).filter(|&row| {
            let (above, below) = values.split_at((row + 1) * phi.len());
            let is_zero = |ring: &[Sample]| ring.iter().all(|&value| intensity(value) == 0.0);
            is_closed
                && row > 0
                && !below.is_empty()
                && is_zero(below)
                && !is_zero(&above[row * phi.len()..])
        });
        let meridian = Meridian::new(&theta, is_closed, horizon);
        Ok(Self {
            theta,
            phi,
            values,
            is_closed,
            meridian,
            frequency: None,
            powers: Powers::default(),
            has_phase: true,
        })
    }

    /// Takes (θ, φ, value) in any order. Every pair of a θ and a φ must be present.
    pub(crate) fn from_rows(rows: &[(f64, f64, Sample)]) -> Result<Self> {
        let theta = AngleAxis::through(rows.iter().map(|row| row.0))?;
        let phi = AngleAxis::through(rows.iter().map(|row| row.1))?;
        let no_grid = || {
            Error::input(format!(
                "{} rows do not fill the grid of their {} values of θ and {} of φ",
                rows.len(),
                theta.len(),
                phi.len()
            ))
        };
        if theta.len() * phi.len() > rows.len() {
            return Err(no_grid());
        }
        let mut values = vec![None; theta.len() * phi.len()];
        for &(t, p, value) in rows {
            values[theta.nearest(t) * phi.len() + phi.nearest(p)].get_or_insert(value);
        }
        let values = values.into_iter().collect::<Option<_>>().ok_or_else(no_grid)?;
        Self::new(theta, phi, values)
    }

    /// Only the levels of this field: its size, polarised along x in Ludwig's third definition.
    pub(crate) fn without_phase(mut self) -> Self {
        for (value, &phi) in self.values.iter_mut().zip(self.phi.iter().cycle()) {
            *value = along_x(intensity(*value).sqrt(), phi);
        }
        self.has_phase = false;
        self
    }

    /// The same samples, with what is known about `other`.
    fn described_like(mut self, other: &Self) -> Self {
        (self.frequency, self.powers, self.has_phase) =
            (other.frequency, other.powers, other.has_phase);
        self
    }

    /// The same field, known to be at `frequency`.
    pub fn with_frequency(mut self, frequency: Frequency) -> Self {
        self.frequency = Some(frequency);
        self
    }

    /// The same field, known to radiate `watts` in all, inside the grid and beyond it.
    pub fn with_radiated_power(mut self, watts: f64) -> Self {
        self.powers.radiated = power(watts);
        self
    }

    /// The frequency, if it is known.
    pub fn frequency(&self) -> Option<Frequency> {
        self.frequency
    }

    /// The power that enters the antenna in watts, which its gain refers to, if it is known.
    pub fn accepted_power(&self) -> Option<f64> {
        self.powers.accepted
    }

    /// The power offered to the antenna in watts, which its realised gain refers to, if it is known.
    pub fn incident_power(&self) -> Option<f64> {
        self.powers.stimulated
    }

    /// False if only the levels are known. The field is then real, and polarised along x in
    /// Ludwig's third definition.
    pub fn has_phase(&self) -> bool {
        self.has_phase
    }

    /// The values of θ in degrees.
    pub fn theta_deg(&self) -> &[f64] {
        &self.theta
    }

    /// The values of φ in degrees. A whole turn is listed without its end.
    pub fn phi_deg(&self) -> &[f64] {
        &self.phi
    }

    /// (Eθ, Eφ) at every θ and φ, with φ running fastest.
    pub fn samples(&self) -> &[[Complex64; 2]] {
        &self.values
    }

    /// The largest θ on the grid.
    pub fn theta_max(&self) -> Angle {
        Angle::from_degrees(self.theta.end())
    }

    /// The counts of θ and φ.
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.theta.len(), self.phi.len())
    }

    /// The frequency as a file gives it: 0 if it is not known.
    pub(crate) fn hertz(&self) -> f64 {
        self.frequency.map_or(0.0, Frequency::hz)
    }

    /// The field on the grid of [`from_fn`](Self::from_fn), and zero beyond its own.
    pub(crate) fn resampled(&self, shape: (usize, usize), theta_max: Angle) -> Result<Self> {
        let mut field =
            Self::from_fn(shape, theta_max, |theta, phi| self.at(theta, phi))?.described_like(self);
        field.powers.radiated = self.radiated_power();
        Ok(field)
    }

    /// The field over the whole sphere in steps like its own, and zero beyond its own grid.
    pub(crate) fn on_whole_sphere(&self) -> Result<Cow<'_, Self>> {
        self.require_all_round()?;
        if (self.theta[0], self.theta.end(), self.phi[0]) == (0.0, 180.0, 0.0)
            && self.theta.is_regular()
        {
            return Ok(Cow::Borrowed(self));
        }
        let rings = (180.0 / self.theta.step()).round() as usize + 1;
        self.resampled((rings, self.phi.len() + 1), Angle::from_degrees(180.0)).map(Cow::Owned)
    }

    /// The same pattern with every power multiplied by `factor`.
    pub(crate) fn scaled(mut self, factor: f64) -> Self {
        self.values.as_flattened_mut().iter_mut().for_each(|value| *value *= factor.sqrt());
        let Powers { radiated, accepted, stimulated } = &mut self.powers;
        [radiated, accepted, stimulated].into_iter().flatten().for_each(|watts| *watts *= factor);
        self
    }

    /// The value at these indices of θ and φ. The index of φ may go round again.
    pub(crate) fn value(&self, row: usize, column: usize) -> Sample {
        self.values[row * self.phi.len() + column % self.phi.len()]
    }

    /// The values of φ, with the first again at the end of a whole turn, as most formats want.
    pub(crate) fn phi_with_end(&self) -> Vec<f64> {
        self.phi.iter().copied().chain(self.is_closed.then(|| self.phi[0] + 360.0)).collect()
    }
}

/// √(2·Z₀): the peak volts of r·E that carry one watt per steradian.
pub(crate) fn volts() -> f64 {
    (2.0 * beamwright_core::waves::IMPEDANCE).sqrt()
}

/// `watts`, if that is a usable power. Files give 0 or −1 for one that is not known.
pub(crate) fn power(watts: f64) -> Option<f64> {
    Some(watts).filter(|watts| (1e-200..1e200).contains(watts))
}

/// A real field of this `size` at `phi` degrees, polarised along x in Ludwig's third definition.
pub(crate) fn along_x(size: f64, phi: f64) -> Sample {
    Components::Linear.to_spherical([size.into(), Complex64::ZERO], phi)
}

/// The power per steradian.
pub(crate) fn intensity([theta, phi]: Sample) -> f64 {
    theta.norm_sqr() + phi.norm_sqr()
}

/// Refuses a grid that is empty or too large.
pub(crate) fn check_shape((rows, columns): (usize, usize)) -> Result<()> {
    if (1..=MAX_SAMPLES).contains(&rows.saturating_mul(columns)) {
        return Ok(());
    }
    Err(Error::input(format!(
        "a pattern must have from 1 to {MAX_SAMPLES} directions, not {rows} × {columns}"
    )))
}

pub(crate) fn axes(shape: (usize, usize), theta_max: Angle) -> Result<(AngleAxis, AngleAxis)> {
    check_shape(shape)?;
    if !(0.0..=180.0 + 1e-9).contains(&theta_max.degrees()) {
        return Err(Error::input("the largest θ must be from 0 to 180°"));
    }
    Ok((
        AngleAxis::regular(0.0, theta_max.degrees(), shape.0)?,
        AngleAxis::regular(0.0, 360.0, shape.1)?,
    ))
}
