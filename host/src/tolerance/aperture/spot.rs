//! The focal spot along the axis, and the errors that it survives.

use super::scale::Scale;
use crate::Result;
use crate::tolerance::largest::{Largest, largest};
use beamwright_core::math::{find_maximum, find_root};
use beamwright_core::statistics::{Focus, RandomAperture};
use rayon::prelude::*;
use serde::Serialize;
use std::f64::consts::PI;

/// The largest variance at which a spot is sought.
const MOST_VARIANCE: f64 = 20.0;

/// The focal spot along the axis. It exists while the intensity falls to half on its near side.
/// Distances χ are in units of 2D²/λ.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct FocalSpot {
    /// The focal distance χ₀.
    pub chi0: Option<f64>,
    /// Whether there is a spot.
    pub spot_exists: bool,
    /// Its mean intensity relative to the error-free focus, spreading included.
    pub spot_intensity: Option<f64>,
    /// Its near half-power point.
    pub spot_near_chi: Option<f64>,
    /// Its brightest point.
    pub spot_peak_chi: Option<f64>,
    /// Its far half-power point.
    pub spot_far_chi: Option<f64>,
    /// The near half-power point in metres, if the aperture has a size.
    pub spot_near_m: Option<f64>,
    /// The brightest point in metres.
    pub spot_peak_m: Option<f64>,
    /// The far half-power point in metres.
    pub spot_far_m: Option<f64>,
    /// The largest phase variance that leaves a spot.
    pub largest_variance_with_spot: Option<f64>,
    /// Whether there is still a spot at that variance, where the search ends.
    pub largest_variance_with_spot_is_lower_bound: bool,
}

impl FocalSpot {
    pub(super) fn of(
        aperture: &RandomAperture,
        focus: Focus,
        scale: Option<Scale>,
    ) -> Result<Self> {
        let spot = focal_spot(aperture, focus);
        let zetas = [spot.map(|s| s.near), spot.map(|s| s.peak), spot.and_then(|s| s.far)];
        let chis = zetas.map(|zeta| focus.chi(zeta?));
        let metres = chis.map(|chi| Some(chi? * scale?.far_field()));
        let largest = largest_variance_with_spot(aperture, focus)?.named("");
        Ok(Self {
            chi0: focus.chi(0.0),
            spot_exists: spot.is_some(),
            spot_intensity: spot.map(|spot| spot.intensity),
            spot_near_chi: chis[0],
            spot_peak_chi: chis[1],
            spot_far_chi: chis[2],
            spot_near_m: metres[0],
            spot_peak_m: metres[1],
            spot_far_m: metres[2],
            largest_variance_with_spot: largest.size,
            largest_variance_with_spot_is_lower_bound: largest.is_lower_bound,
        })
    }
}

/// The mean intensity along the axis, spreading included. Abscissae are values of ζ.
#[derive(Clone, Copy, Debug)]
struct Spot {
    /// The brightest place.
    peak: f64,
    /// The intensity there, relative to the error-free focus.
    intensity: f64,
    /// Where the intensity has halved on the side of the aperture.
    near: f64,
    /// Where it has halved on the far side.
    far: Option<f64>,
}

fn axial(aperture: &RandomAperture, focus: Focus, zeta: f64) -> f64 {
    aperture.mean_intensity(zeta, 0.0).map_or(f64::NAN, |level| level * focus.spreading(zeta))
}

/// Values of |ζ|. They follow the ripple, whose dips are at multiples of π, for two periods;
/// after that only the dips matter.
fn steps() -> impl Iterator<Item = f64> {
    let dips = [2, 3, 4, 5, 6, 8, 10, 13, 16, 19].map(|turns| 24 * turns);
    (0..48).chain(dips).map(|step| PI * f64::from(step) / 24.0)
}

/// The mean intensity at each step, without spreading. It is the same on both sides of any focus.
fn levels(aperture: &RandomAperture) -> impl Iterator<Item = f64> {
    steps().map(|zeta| aperture.mean_intensity(zeta, 0.0).unwrap_or(f64::NAN))
}

/// For each step towards the aperture: the brightest step so far, and the fraction of its intensity
/// that is left.
fn falls(levels: impl Iterator<Item = f64>, focus: Focus) -> impl Iterator<Item = (usize, f64)> {
    let intensities = steps().zip(levels).map(move |(zeta, level)| level * focus.spreading(-zeta));
    intensities.enumerate().scan((0, 0.0), |brightest, here| {
        if here.1 > brightest.1 {
            *brightest = here;
        }
        Some((brightest.0, here.1 / brightest.1))
    })
}

/// The focal spot; `None` unless the intensity falls to half on its near side.
fn focal_spot(aperture: &RandomAperture, focus: Focus) -> Option<Spot> {
    let (halved, (top, _)) =
        falls(levels(aperture), focus).enumerate().find(|fall| fall.1.1 <= 0.5)?;
    let near_side: Vec<f64> = steps().map(|zeta| -zeta).collect();
    let level = |zeta| axial(aperture, focus, zeta);
    let (peak, intensity) =
        find_maximum(near_side[top + 1], near_side[top.saturating_sub(1)], 1e-7, level);
    let excess = |zeta| level(zeta) - 0.5 * intensity;
    let near = find_root(near_side[halved], peak, 1e-9, excess)?;
    let beyond = steps().find(|&zeta| excess(zeta) < 0.0);
    let far = beyond.and_then(|zeta| find_root(peak, zeta, 1e-9, excess));
    Some(Spot { peak, intensity, near, far })
}

/// The largest variance, up to 20 rad², at which there is still a spot. The aperture's own
/// variance is ignored.
fn largest_variance_with_spot(like: &RandomAperture, focus: Focus) -> Result<Largest> {
    largest(MOST_VARIANCE, 2e-3, |variance| {
        Ok(falls(levels(&like.with_variance(variance)?), focus).any(|fall| fall.1 <= 0.5))
    })
}

/// The same for many foci at once, within a few per cent.
pub(crate) fn spot_boundary(like: &RandomAperture, foci: &[Focus]) -> Result<Vec<f64>> {
    let rung = |step: i32| {
        let variance = MOST_VARIANCE * 0.8f64.powi(20 - step);
        Ok((variance, levels(&like.with_variance(variance)?).collect()))
    };
    let ladder: Vec<(f64, Vec<f64>)> = (0..=20).into_par_iter().map(rung).collect::<Result<_>>()?;
    let boundary = |&focus: &Focus| {
        let mut below = (0.0, 0.0);
        for (variance, levels) in &ladder {
            let least = falls(levels.iter().copied(), focus).map(|fall| fall.1).fold(1.0, f64::min);
            if least > 0.5 {
                return below.0 + (variance - below.0) * (0.5 - below.1) / (least - below.1);
            }
            below = (*variance, least);
        }
        MOST_VARIANCE
    };
    Ok(foci.iter().map(boundary).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::math::sinc;
    use beamwright_core::statistics::{Correlation, PhaseErrors, Shape};

    fn disc(alpha: f64) -> RandomAperture {
        let errors = PhaseErrors::new(alpha, 0.5, Correlation::Gaussian).unwrap();
        RandomAperture::new(Shape::Disc, errors)
    }

    #[test]
    fn without_errors_the_spot_is_that_of_the_closed_form() {
        let spot = focal_spot(&disc(0.0), Focus::at(0.05).unwrap()).unwrap();
        let level = |zeta: f64| (sinc(zeta) * (1.0 - 0.8 * zeta / PI)).powi(2);
        assert!(
            spot.peak < -0.5 && (level(spot.peak - 1e-4) - level(spot.peak + 1e-4)).abs() < 1e-9
        );
        for end in [spot.near, spot.far.unwrap()] {
            assert!((level(end) - 0.5 * spot.intensity).abs() < 1e-8);
        }
    }

    #[test]
    fn shallow_focusing_loses_its_spot_first() {
        let limit = |chi| match largest_variance_with_spot(&disc(0.0), Focus::at(chi).unwrap()) {
            Ok(Largest::At(variance)) => variance,
            other => panic!("{other:?}"),
        };
        let (deep, shallow) = (limit(0.12), limit(0.4));
        assert!(shallow < deep, "{shallow} {deep}");
        let focus = Focus::at(0.4).unwrap();
        assert!(focal_spot(&disc(0.99 * shallow), focus).is_some());
        assert!(focal_spot(&disc(1.01 * shallow), focus).is_none());
        assert!((spot_boundary(&disc(0.0), &[focus]).unwrap()[0] / shallow - 1.0).abs() < 0.02);
    }
}
