//! The focal spot along the axis, and the errors that it survives.

use super::reverse::{Largest, largest};
use crate::Result;
use beamwright_core::math::{find_maximum, find_root};
use beamwright_core::statistics::{Focus, RandomAperture};
use std::f64::consts::PI;
use std::iter::successors;

/// How far from the focus, in ζ, the ends of the spot are sought.
const REACH: f64 = 60.0;

/// The mean intensity along the axis, spreading included. Places are values of ζ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    /// The brightest place.
    pub(crate) peak: f64,
    /// The intensity there, relative to the error-free focus.
    pub(crate) intensity: f64,
    /// Where the intensity has halved on the side of the aperture.
    pub(crate) near: f64,
    /// Where it has halved on the far side.
    pub(crate) far: Option<f64>,
}

fn axial(aperture: &RandomAperture, focus: Focus, zeta: f64) -> f64 {
    aperture.mean_intensity(zeta, 0.0).map_or(f64::NAN, |level| level * focus.spreading(zeta))
}

/// Distances from the focus in steps that resolve the ripple, whose period is π.
fn steps() -> impl Iterator<Item = f64> {
    successors(Some(0.0), |&zeta: &f64| Some(zeta + (0.05 * zeta).clamp(PI / 24.0, PI / 4.0)))
        .take_while(|&zeta| zeta < REACH)
}

/// The first peak on the way from the focus to the aperture, and then the first place at which
/// the intensity has halved or else stops falling; each with its intensity.
fn near_side(aperture: &RandomAperture, focus: Focus) -> Option<[(f64, f64); 2]> {
    let level = |zeta| axial(aperture, focus, zeta);
    let mut samples = steps().map(|zeta| (-zeta, level(-zeta)));
    let mut last = samples.next()?;
    let (mut before, mut peak) = (last.0, None);
    for next in samples {
        match peak {
            None if next.1 < last.1 => peak = Some(find_maximum(next.0, before, 1e-7, level)),
            Some(peak) if next.1 <= 0.5 * peak.1 => return Some([peak, next]),
            Some(peak) if next.1 > last.1 => {
                let dip = find_maximum(next.0, before, 1e-3, |zeta| -level(zeta));
                return Some([peak, (dip.0, -dip.1)]);
            }
            _ => {}
        }
        (before, last) = (last.0, next);
    }
    None
}

/// The focal spot; `None` unless the intensity falls to half before the first dip on its near side.
pub(crate) fn focal_spot(aperture: &RandomAperture, focus: Focus) -> Option<Spot> {
    let [(peak, intensity), (dip, _)] = near_side(aperture, focus)?;
    let excess = |zeta| axial(aperture, focus, zeta) - 0.5 * intensity;
    let near = find_root(dip, peak, 1e-9, excess)?;
    let beyond = steps().find(|&zeta| excess(zeta) < 0.0);
    let far = beyond.and_then(|zeta| find_root(peak, zeta, 1e-9, excess));
    Some(Spot { peak, intensity, near, far })
}

/// The largest variance, up to 20 rad², at which there is still a spot. The aperture's own
/// variance is ignored.
pub(crate) fn largest_variance_with_spot(like: &RandomAperture, focus: Focus) -> Result<Largest> {
    largest(20.0, 1e-3, |variance| {
        let side = near_side(&like.with_variance(variance)?, focus);
        Ok(side.is_some_and(|[peak, dip]| dip.1 <= 0.5 * peak.1))
    })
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
    }
}
