//! The beam in one cut, as measured and as predicted.

use super::track::Track;
use crate::Result;
use crate::array::ArrayPattern;
use crate::quantity::decibels;
use beamwright_core::Direction;
use beamwright_core::cut::Samples;
use serde::Serialize;

/// A lobe within this factor, 1 dB, of the highest is as high, as a grating lobe may be.
pub(super) const AS_HIGH: f64 = 0.79;

/// About how many points make a smooth curve.
const CURVE_POINTS: usize = 1500;

/// One cut of a comparison. Both patterns are sampled at the measured angles, so that coarse
/// steps affect their figures alike.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparedCut {
    /// Where the cut lies, such as `φ = 0°`.
    pub title: String,
    /// What the angle along it is called, such as `θ`.
    pub axis: &'static str,
    /// The middle of the measured beam less that of the predicted one.
    pub pointing_error_deg: f64,
    /// The measured half-power width.
    pub measured_hpbw_deg: Option<f64>,
    /// The predicted half-power width.
    pub predicted_hpbw_deg: Option<f64>,
    /// The highest measured side lobe in this cut.
    pub measured_sidelobe_db: Option<f64>,
    /// The highest predicted side lobe in this cut.
    pub predicted_sidelobe_db: Option<f64>,
    /// The angles along the cut.
    #[serde(skip)]
    pub angles_deg: Vec<f64>,
    /// The measured levels, relative to the highest in the whole measurement.
    #[serde(skip)]
    pub measured_db: Vec<f64>,
    /// The predicted levels, relative to the highest in the measured directions.
    #[serde(skip)]
    pub predicted_db: Vec<f64>,
    /// The prediction as (angle, level), also between the measured angles, for drawing.
    #[serde(skip)]
    pub predicted_curve: Vec<(f64, f64)>,
}

struct LobeFigures {
    centre_deg: f64,
    width_deg: Option<f64>,
    sidelobe_db: Option<f64>,
}

impl ComparedCut {
    /// `peaks` are the measured and the predicted power that levels refer to.
    pub(super) fn new(track: &Track, pattern: &ArrayPattern, peaks: [f64; 2]) -> Result<Self> {
        let directions: Vec<_> = track.readings.iter().map(|reading| reading.direction).collect();
        let angles_deg: Vec<_> = track.readings.iter().map(|reading| reading.angle_deg).collect();
        let measured: Vec<_> = track.readings.iter().map(|reading| reading.power).collect();
        let predicted = powers(pattern, &directions)?;
        let peak = pattern.peak()?.0;
        let aim = track.nearest(peak).unwrap_or_default();
        let images: Vec<_> =
            image(pattern)?.and_then(|image| track.nearest(image)).into_iter().collect();
        let [found, expected] =
            [&measured, &predicted].map(|powers| lobe_figures(&angles_deg, powers, aim, &images));
        let levels =
            |powers: &[f64], peak: f64| powers.iter().map(|power| decibels(power / peak)).collect();
        Ok(Self {
            title: track.title.clone(),
            axis: track.axis,
            pointing_error_deg: found.centre_deg - expected.centre_deg,
            measured_hpbw_deg: found.width_deg,
            predicted_hpbw_deg: expected.width_deg,
            measured_sidelobe_db: found.sidelobe_db,
            predicted_sidelobe_db: expected.sidelobe_db,
            measured_db: levels(&measured, peaks[0]),
            predicted_db: levels(&predicted, peaks[1]),
            predicted_curve: smooth_curve(track, pattern, peaks[1])?,
            angles_deg,
        })
    }
}

/// The predicted level relative to `peak`, at the readings and at equal steps between them.
fn smooth_curve(track: &Track, pattern: &ArrayPattern, peak: f64) -> Result<Vec<(f64, f64)>> {
    let parts = CURVE_POINTS.div_ceil(track.readings.len());
    let between = track.readings.windows(2).flat_map(|pair| {
        let (from, to) = (pair[0], pair[1]);
        (0..parts).map(move |part| {
            let way = part as f64 / parts as f64;
            let vector = from.direction.vector() * (1.0 - way) + to.direction.vector() * way;
            let angle = from.angle_deg + (to.angle_deg - from.angle_deg) * way;
            (angle, Direction::of(vector).unwrap_or(from.direction))
        })
    });
    let end = track.readings.last().map(|last| (last.angle_deg, last.direction));
    let (angles, directions): (Vec<_>, Vec<_>) = between.chain(end).unzip();
    let levels = powers(pattern, &directions)?.into_iter().map(|power| decibels(power / peak));
    Ok(angles.into_iter().zip(levels).collect())
}

pub(super) fn powers(pattern: &ArrayPattern, directions: &[Direction]) -> Result<Vec<f64>> {
    Ok(pattern.fields(directions)?.iter().map(|field| field.norm_sqr()).collect())
}

/// The beam's image behind a flat array whose elements radiate to both sides. It is no side lobe.
pub(super) fn image(pattern: &ArrayPattern) -> Result<Option<Direction>> {
    let (peak, power) = pattern.peak()?;
    let normal = pattern.array().frame(pattern.beam()).z();
    let image = Direction::of(peak.vector() - normal * (2.0 * peak.vector().dot(normal)))?;
    Ok(Some(image).filter(|&image| pattern.field(image).norm_sqr() > 0.99 * power))
}

/// The figures of the lobe at the index `aim`, or of the highest if that is clearly higher. Lobes
/// as high as it at the indices `images` are left out.
fn lobe_figures(angles: &[f64], powers: &[f64], aim: usize, images: &[usize]) -> LobeFigures {
    let samples = Samples(powers);
    let (aimed, highest) =
        (samples.climb(aim), samples.highest(0..powers.len()).unwrap_or_default());
    let top = if powers[aimed] >= AS_HIGH * powers[highest] { aimed } else { highest };
    let angle = |place: f64| {
        let below = (place.max(0.0) as usize).min(angles.len() - 2);
        angles[below] + (angles[below + 1] - angles[below]) * (place - below as f64)
    };
    let (place, power) = samples.vertex(top);
    let edges = samples.half_power(top).map(|edges| edges.map(angle));
    let mut outside = powers.to_vec();
    for image in images
        .iter()
        .map(|&index| samples.climb(index))
        .filter(|&index| powers[index] > 0.5 * power)
    {
        outside[samples.main_lobe(image)].fill(0.0);
    }
    let sidelobe = Samples(&outside).sidelobe(&samples.main_lobe(top)).filter(|lobe| lobe.1 > 0.0);
    LobeFigures {
        // Noise moves the flat top of a beam far more than it moves the steep half-power points.
        centre_deg: edges.map_or(angle(place), |[low, high]| 0.5 * (low + high)),
        width_deg: edges.map(|[low, high]| high - low),
        sidelobe_db: sidelobe.map(|lobe| decibels(lobe.1 / power)),
    }
}
