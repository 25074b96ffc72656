//! What a faultless array would give at the probe.

use crate::array::Array;
use crate::{Error, Result};
use beamwright_core::math::cis;
use beamwright_core::{Complex64, Direction, Frequency, Vec3};
use rayon::prelude::*;

/// An element this far below the strongest, 30 dB, is not seen by the probe.
const UNSEEN: f64 = 0.03;

/// Each element's response up to a common factor, for a probe at a point or else far away on the
/// broadside. It is `None` for an element that hardly radiates that way.
pub(super) fn expected_responses(
    array: &Array,
    frequency: Frequency,
    probe: Option<Vec3>,
) -> Result<Vec<Option<Complex64>>> {
    let positions = array.positions();
    let path = |position: &Vec3| match probe {
        Some(probe) => spherical_wave((probe - *position).norm(), frequency),
        None => Ok(Complex64::ONE),
    };
    let paths = positions.iter().map(path).collect::<Result<Vec<_>>>()?;
    if array.is_separable() {
        return Ok(paths.into_iter().map(Some).collect());
    }
    let array = array.clone().retuned(frequency).map_err(|cause| {
        let advice = "keep to the frequencies that the array's files have with `band`";
        Error::argument("array", format!("{cause}; {advice}"))
    })?;
    let patterns = match probe {
        None => array.responses(Direction::of(array.frame(&array.default_beam()).z())?),
        // Each element sees a near probe in a direction of its own, and its path is counted apart.
        Some(probe) => {
            let own = |(n, position): (usize, &Vec3)| {
                let direction = Direction::of(probe - *position)?;
                let lead = cis(frequency.wavenumber() * position.dot(direction.vector()));
                Ok(array.responses(direction)[n] / lead)
            };
            positions.par_iter().enumerate().map(own).collect::<Result<_>>()?
        }
    };
    let strongest = patterns.iter().map(|pattern| pattern.norm()).fold(0.0, f64::max);
    let seen = |(pattern, path): (Complex64, Complex64)| {
        (pattern.norm() > UNSEEN * strongest).then(|| pattern / strongest * path)
    };
    Ok(patterns.into_iter().zip(paths).map(seen).collect())
}

/// e^{−ikr}/r.
fn spherical_wave(metres: f64, frequency: Frequency) -> Result<Complex64> {
    if !(1.0..=1e9).contains(&(metres / frequency.wavelength().metres())) {
        let cause = "it must be from 1 to 1e9 wavelengths from every element";
        return Err(Error::argument("probe", cause));
    }
    Ok(cis(-frequency.wavenumber() * metres) / metres)
}
