//! One pattern, in the form in which its file holds it.

use super::{Coverage, Planes, Up};
use crate::field::FarField;
use crate::field::far::{Sample, volts};
use crate::waves::Expansion;
use crate::{Error, Result};
use beamwright_core::{Angle, Frequency};
use std::borrow::Cow;
use std::f64::consts::PI;

/// A pattern at one frequency.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum StoredPattern {
    /// Samples of the far field.
    Field(FarField),
    /// Spherical waves, and their frequency if it is known.
    Waves(Expansion, Option<Frequency>),
    /// The level in a horizontal and a vertical cut.
    Planes(Planes),
}

impl StoredPattern {
    /// The frequency, if it is known.
    pub fn frequency(&self) -> Option<Frequency> {
        match self {
            Self::Field(field) => field.frequency,
            Self::Waves(_, frequency) => *frequency,
            Self::Planes(planes) => planes.frequency,
        }
    }

    /// Gives a frequency to a pattern that has none.
    pub(crate) fn assume(&mut self, frequency: Frequency) {
        let own = match self {
            Self::Field(field) => &mut field.frequency,
            Self::Waves(_, own) => own,
            Self::Planes(planes) => &mut planes.frequency,
        };
        own.get_or_insert(frequency);
    }

    /// The field on a grid on which it can be interpolated. From two planes, it is an estimate.
    pub fn field(&self) -> Result<Cow<'_, FarField>> {
        match self {
            Self::Field(field) => Ok(Cow::Borrowed(field)),
            Self::Waves(series, _) => Ok(Cow::Owned(self.label(FarField::finely_from(series)?))),
            Self::Planes(planes) => planes.field(planes.up()).map(Cow::Owned),
        }
    }

    /// The field in every direction round the z axis, and a sentence on what that assumed.
    pub(crate) fn all_round(&self) -> Result<(Cow<'_, FarField>, Option<String>)> {
        match self {
            Self::Field(field) => match Planes::of_horizontal_cut(field) {
                Some(planes) => {
                    let note = "the data are one cut round the z axis, so the vertical cut is taken \
                                to be like it, and only the levels are used";
                    Ok((Cow::Owned(planes.field(Up::Z)?), Some(note.into())))
                }
                None => field.all_round(),
            },
            Self::Waves(..) => Ok((self.field()?, None)),
            Self::Planes(planes) => Ok((self.field()?, Some(planes.up().assumption()))),
        }
    }

    /// The field on the grid that it has, or for spherical waves on one of 1° or as much finer
    /// as their degree needs.
    pub(super) fn samples(&self) -> Result<Cow<'_, FarField>> {
        let Self::Waves(series, _) = self else { return self.field() };
        let rings = series.degree().next_multiple_of(180);
        let columns = (2 * series.order() + 1).next_multiple_of(360);
        let field =
            FarField::from_expansion(series, (rings + 1, columns + 1), Angle::from_degrees(180.0));
        Ok(Cow::Owned(self.label(field?)))
    }

    /// The pattern's `field` in one direction, if the data cover it; spherical waves are summed there.
    pub(crate) fn exactly(
        &self,
        field: &FarField,
        theta: Angle,
        phi: Angle,
    ) -> Result<Option<Sample>> {
        let Self::Waves(series, _) = self else {
            return Ok(field.get(theta.degrees(), phi.degrees()));
        };
        let value = series.far_field(&[theta], &[phi])?[0];
        Ok(Some([value.theta, value.phi].map(|part| part / volts())))
    }

    /// The field on another grid, which by default ends where the data do, and what is lost.
    pub(crate) fn regridded(
        &self,
        shape: (usize, usize),
        theta_max: Option<Angle>,
    ) -> Result<(FarField, Vec<String>)> {
        let (old, assumed) = self.all_round()?;
        let theta_max = theta_max.unwrap_or(old.theta_max());
        let new = match self {
            Self::Waves(series, _) => {
                self.label(FarField::from_expansion(series, shape, theta_max)?)
            }
            _ => old.resampled(shape, theta_max)?,
        };
        let (old_end, new_end) = (old.theta.end(), new.theta.end());
        let mut losses = Vec::from_iter(assumed);
        if new_end < old_end - 1e-6 {
            losses.push(format!("the field beyond θ = {new_end:.1}° is lost"));
        } else if new_end > old_end + 1e-6 && old.coverage() != Coverage::Sphere {
            losses.push(format!("the field beyond θ = {old_end:.1}° is made zero"));
        }
        let misfit = old.misfit(&new);
        if misfit > 1e-4 {
            let level = 20.0 * misfit.log10();
            losses.push(format!(
                "between its points the new grid is off by up to {level:.0} dB of the peak"
            ));
        }
        Ok((new, losses))
    }

    /// The pattern scaled to radiate 4π W, so that its squared field is its directivity.
    pub(crate) fn normalised(self) -> Result<Self> {
        let unknown = || Error::input("the radiated power is not known, or is zero");
        if let Self::Waves(series, frequency) = &self {
            let scale =
                (4.0 * PI / crate::field::far::power(series.power()).ok_or_else(unknown)?).sqrt();
            let q: Vec<_> = series.to_ticra().iter().map(|pair| pair.map(|q| q * scale)).collect();
            return Ok(Self::Waves(
                Expansion::from_ticra(series.degree(), series.order(), &q)?,
                *frequency,
            ));
        }
        let field = self.field()?;
        let watts = field.radiated_power().ok_or_else(unknown)?;
        Ok(Self::Field(field.into_owned().scaled(4.0 * PI / watts)))
    }

    fn label(&self, mut field: FarField) -> FarField {
        field.frequency = self.frequency();
        field
    }
}
