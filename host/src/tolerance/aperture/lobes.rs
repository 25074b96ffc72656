//! The figures of an aperture's mean pattern on the focal sphere.

use crate::Result;
use beamwright_core::cut::half_power_offset;
use beamwright_core::math::find_root;
use beamwright_core::statistics::RandomAperture;

/// A null or a side lobe, and what the errors make of it.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Extremum {
    /// Where it is without errors.
    pub psi: f64,
    /// Its intensity without errors.
    pub error_free_level: f64,
    /// How far it moves outwards; `None` if the errors smooth it away.
    pub shift: Option<f64>,
    /// Its mean intensity relative to the mean pattern's peak.
    pub level: f64,
}

/// The full width in ψ at half the mean intensity of the focus; `None` past the range of ψ.
pub(super) fn half_power_width(aperture: &RandomAperture) -> Option<f64> {
    let peak = aperture.mean_intensity(0.0, 0.0).ok()?;
    let level = |psi| aperture.mean_intensity(0.0, psi).map_or(f64::NAN, |level| level / peak);
    // The power stays the same, so a beam that is much weaker is much wider too.
    let step = 0.5 / peak.sqrt().clamp(0.02, 1.0);
    half_power_offset(step, RandomAperture::MAX_PSI, level).map(|psi| 2.0 * psi)
}

/// The first `count` nulls, each with the side lobe that follows it.
pub(super) fn extrema(aperture: &RandomAperture, count: usize) -> Result<Vec<[Extremum; 2]>> {
    let perfect = aperture.without_errors()?;
    // A taper widens the beam, and pushes the lobes out.
    let widening = half_power_width(&perfect).map_or(0.0, |width| 3.0 * (width - 3.3).max(0.0));
    let end = (count + 1) as f64 * std::f64::consts::PI + 1.0 + widening;
    let (peak, moved) = (aperture.mean_intensity(0.0, 0.0)?, turning_points(aperture, end)?);
    let describe = |(psi, is_null): (f64, bool)| -> Result<Extremum> {
        let survivor = moved.iter().find(|turn| turn.1 == is_null && (turn.0 - psi).abs() < 1.5);
        Ok(Extremum {
            psi,
            error_free_level: if is_null { 0.0 } else { perfect.mean_intensity(0.0, psi)? },
            shift: survivor.map(|turn| turn.0 - psi),
            level: aperture.mean_intensity(0.0, survivor.map_or(psi, |turn| turn.0))? / peak,
        })
    };
    let places = turning_points(&perfect, end)?;
    places.chunks_exact(2).take(count).map(|p| Ok([describe(p[0])?, describe(p[1])?])).collect()
}

/// The highest level of the mean pattern, relative to its peak, at its first nulls and side lobes.
pub(super) fn highest_lobe(aperture: &RandomAperture) -> Result<Option<f64>> {
    // Without a taper no later side lobe is as high as the first.
    let pairs = extrema(aperture, if aperture.is_tapered() { 4 } else { 1 })?;
    Ok(pairs.iter().flatten().map(|extremum| extremum.level).reduce(f64::max))
}

/// The highest of the first side lobes; `None` once the errors have smoothed the first one away.
pub(super) fn distinct_lobe(aperture: &RandomAperture) -> Result<Option<f64>> {
    let pairs = extrema(aperture, if aperture.is_tapered() { 4 } else { 1 })?;
    let survives = pairs.first().is_some_and(|[_, lobe]| lobe.shift.is_some());
    Ok(pairs.iter().map(|[_, lobe]| lobe.level).reduce(f64::max).filter(|_| survives))
}

/// Each ψ up to `end` at which the mean pattern turns, and whether it is a minimum.
fn turning_points(aperture: &RandomAperture, end: f64) -> Result<Vec<(f64, bool)>> {
    const STEP: f64 = 0.1;
    let places: Vec<f64> = (10..(end / STEP) as u32).map(|i| f64::from(i) * STEP).collect();
    let mut slopes = vec![0.0; places.len()];
    aperture.mean_slopes(&places, &mut slopes)?;
    let precision = if aperture.is_tapered() { 1e-5 } else { 1e-15 };
    let slope = |psi| aperture.mean_slope(psi).unwrap_or(f64::NAN);
    let turns = places.windows(2).zip(slopes.windows(2)).filter(|(_, s)| s[0] * s[1] < 0.0);
    Ok(turns
        .filter_map(|(p, s)| Some((find_root(p[0], p[1], precision, slope)?, s[0] < 0.0)))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::statistics::{Correlation, PhaseErrors, Shape};
    use libm::{j1, jn};
    use std::f64::consts::PI;

    /// Loss, broadening, null level, side-lobe change and the two shifts, each divided by α; and
    /// the first null and side lobe.
    fn effects(shape: Shape, c: f64) -> ([f64; 6], [Extremum; 2]) {
        const ALPHA: f64 = 1e-3;
        let with = |alpha| {
            RandomAperture::new(shape, PhaseErrors::new(alpha, c, Correlation::Gaussian).unwrap())
        };
        let aperture = with(ALPHA);
        let [null, lobe] = extrema(&aperture, 1).unwrap()[0];
        let effects = [
            1.0 - aperture.mean_intensity(0.0, 0.0).unwrap(),
            half_power_width(&aperture).unwrap() - half_power_width(&with(0.0)).unwrap(),
            null.level,
            lobe.level - lobe.error_free_level,
            null.shift.unwrap(),
            lobe.shift.unwrap(),
        ];
        (effects.map(|effect| effect / ALPHA), [null, lobe])
    }

    #[track_caller]
    fn assert_approached(found: [f64; 6], table: [f64; 6], within: [f64; 6]) {
        let ratios: Vec<f64> = found.iter().zip(table).map(|(a, b)| a / b).collect();
        assert!(ratios.iter().zip(within).all(|(r, most)| (r - 1.0).abs() < most), "{ratios:?}");
    }

    #[test]
    fn the_disc_approaches_the_small_error_table() {
        // For small c the errors add an even floor, which widens the beam by the floor over the
        // pattern's slope at half power: 2.19c², where the table has 2.04c². The table also leaves
        // the factor 1 − P₀ out of the side lobe's change.
        let c = 0.005;
        let (mut found, [null, lobe]) = effects(Shape::Disc, c);
        found[3] /= 1.0 - lobe.error_free_level;
        let slope = 8f64.sqrt() * jn(2, 1.616_34) / 1.616_34;
        let (first, second, square) = (null.psi, lobe.psi, c * c);
        let table = [
            1.0 - square,
            square / slope,
            square,
            square,
            first.powi(3) * square * square / (16.0 * jn(2, first).powi(2)),
            -second.powi(3) * square * square / (16.0 * j1(second).powi(2)),
        ];
        assert_approached(found, table, [0.01; 6]);

        let table = [
            1.0,
            1.2,
            8.0 * (jn(2, first) / first).powi(2),
            -lobe.error_free_level,
            8.0 / first,
            2.0 / second,
        ];
        // The table gives the width to 6 %.
        let within = [0.01, 0.06, 0.01, 0.01, 0.01, 0.01];
        assert_approached(effects(Shape::Disc, 100.0).0, table.map(|x| x / 1e4), within);
    }

    #[test]
    fn the_line_approaches_the_small_error_table() {
        // For small c the table leaves out the factor 1 − P₀ = 0.953 in the side lobe's change,
        // and 1/sin²ψ₀ = 1.05 in its shift. Its growth of the width, 1.63c, is really 1.65c.
        let c = 0.002;
        let (mut found, [null, lobe]) = effects(Shape::Line, c);
        found[3] /= 1.0 - lobe.error_free_level;
        found[5] *= lobe.psi.sin().powi(2);
        let slope = (1.0 - 2f64.sqrt() * 1.391_56f64.cos()) / 1.391_56;
        let (root, first, second) = (PI.sqrt(), null.psi, lobe.psi);
        let table = [
            1.0 - c * root / 2.0,
            c * root / 2.0 / slope,
            c * root / 2.0,
            c * root / 2.0,
            root * (first * c).powi(3) / 8.0,
            -root * (second * c).powi(3) / 8.0,
        ];
        assert_approached(found, table, [0.01; 6]);

        let table = [
            2.0 / 3.0,
            1.46,
            2.0 / (first * first),
            -4.0 / (3.0 * second * second) * second.sin().powi(2),
            6.0 / first,
            2.0 / second,
        ];
        assert_approached(effects(Shape::Line, 100.0).0, table.map(|x| x / 1e4), [0.01; 6]);
    }
}
