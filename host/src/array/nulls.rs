//! Nulls, by the least change to the weights.

use super::beam::Beam;
use super::description::Array;
use crate::{Error, Result};
use beamwright_core::array::Nulls;
use beamwright_core::{Complex64, Direction};

/// What is left of a response, as a fraction of its size, once it is implied by other nulls.
const IMPLIED: f64 = 1e-7;
/// A cross-polar response below this fraction of the co-polar one is not worth a null.
const FAINT: f64 = 1e-3;
/// A cross-polar null may take away this fraction of the weights' power, or 0.1 dB.
const CHEAP: f64 = 0.023;

impl Array {
    /// Changes `weights` so that the field vanishes in the nulls of `beam`. Those that are zero
    /// stay so.
    pub(super) fn place_nulls(&self, beam: &Beam, weights: &mut [Complex64]) -> Result<()> {
        if self.is_separable() {
            let positions = self.steering_positions();
            let elements = positions.iter().copied().zip(weights.iter().copied());
            let nulls = Nulls::solve(&beam.nulls, self.frequency, elements)?;
            weights.iter_mut().zip(positions).for_each(|(w, &at)| *w = nulls.apply(at, *w));
            return Ok(());
        }
        let live: Vec<_> =
            weights.iter().map(|&weight| f64::from(weight != Complex64::ZERO)).collect();
        let parts = |&null: &Direction| {
            let responses = self.polarised_responses(null, beam);
            [0, 1].map(|part| self.controllable(responses.iter().map(|r| r[part].conj()), &live))
        };
        let rows: Vec<_> = beam.nulls.iter().map(parts).collect();
        let (before, mut basis) = (size(weights), Vec::new());
        for [co, _] in &rows {
            let unit = new_direction(co, &basis, IMPLIED * size(co));
            basis.extend(unit);
        }
        project_out(weights, &basis);
        // With no polarisation named, the cross-polar part is cancelled too where that is cheap.
        for [co, cross] in rows.iter().filter(|_| self.steering.polarisation.is_none()) {
            let is_cheap =
                |unit: &Vec<_>| inner(unit, weights).norm_sqr() < CHEAP * size(weights).powi(2);
            let unit = new_direction(cross, &basis, FAINT * size(co)).filter(is_cheap);
            basis.extend(unit);
            project_out(weights, &basis);
        }
        if size(weights) < 1e-5 * before {
            return Err(Error::input(
                "the nulls cancel the whole beam: one lies on the beam or a grating lobe, or there are too few elements for so many",
            ));
        }
        Ok(())
    }

    /// The nearest to `values` that the `live` elements' controls can give.
    pub(super) fn controllable(
        &self,
        values: impl Iterator<Item = Complex64>,
        live: &[f64],
    ) -> Vec<Complex64> {
        let values: Vec<_> = values.zip(live).map(|(value, live)| value * live).collect();
        let Some(subarrays) = self.phase_groups() else { return values };
        let means = subarrays.means(&values).into_iter().zip(subarrays.means(live)).zip(live);
        means
            .map(
                |((mean, fraction), &live)| {
                    if live > 0.0 { mean / fraction } else { Complex64::ZERO }
                },
            )
            .collect()
    }
}

fn size(values: &[Complex64]) -> f64 {
    values.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

fn inner(unit: &[Complex64], values: &[Complex64]) -> Complex64 {
    unit.iter().zip(values).map(|(unit, value)| unit.conj() * value).sum()
}

/// The unit vector along what `basis` leaves of `row`, if that is longer than `least`.
fn new_direction(
    row: &[Complex64],
    basis: &[Vec<Complex64>],
    least: f64,
) -> Option<Vec<Complex64>> {
    let mut row = row.to_vec();
    project_out(&mut row, basis);
    let left = size(&row);
    (left > least).then(|| row.into_iter().map(|value| value / left).collect())
}

/// Takes from `values` their parts along an orthonormal `basis`. The second pass removes the
/// rounding of the first.
fn project_out(values: &mut [Complex64], basis: &[Vec<Complex64>]) {
    for unit in basis.iter().chain(basis) {
        let part = inner(unit, values);
        values.iter_mut().zip(unit).for_each(|(value, unit)| *value -= unit * part);
    }
}
