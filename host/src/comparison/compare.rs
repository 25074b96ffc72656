//! The differences between a measurement and a prediction.

use super::cut::{ComparedCut, powers};
use super::measurement::{Measured, Measurement};
use super::sphere;
use super::track::{Reading, Track};
use crate::array::{ArrayPattern, CutPlane};
use crate::quantity::decibels;
use crate::{Error, Result};
use beamwright_core::{Direction, Vec3};
use serde::Serialize;

const DEFAULT_FLOOR_DB: f64 = -30.0;
/// The fewest readings in which a beam can be found.
const LEAST_READINGS: usize = 3;
/// The signs that a wrong phase sign, or rows or columns wired in reverse, give a direction in the
/// array's own frame.
const MIRRORS: [[f64; 3]; 4] =
    [[-1.0, -1.0, 1.0], [-1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [-1.0, -1.0, -1.0]];

/// How a measurement differs from the prediction. Every difference is measured less predicted,
/// with each pattern relative to its own highest level in the measured directions.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// In a cut, the shift of the beam along it. On a sphere, the angle between the two beams,
    /// which is negative if the measured one has the smaller θ.
    pub pointing_error_deg: f64,
    /// The difference in half-power width.
    pub hpbw_difference_deg: Option<f64>,
    /// The difference in the highest side lobe.
    pub sidelobe_difference_db: Option<f64>,
    /// The rms difference in level, where either pattern is above the floor.
    pub rms_db: f64,
    /// The floor. Lower levels count as this one.
    pub floor_db: f64,
    /// Whether the measurement fits the mirror image of the prediction much better.
    pub is_mirrored: bool,
    /// Each cut, with the one nearest to the beam first. For a sphere, the two principal cuts.
    pub cuts: Vec<ComparedCut>,
    /// The measured directions and their levels, for drawing.
    #[serde(skip)]
    pub samples: Vec<(Direction, f64)>,
    /// What was assumed, and what looks wrong.
    pub warnings: Vec<String>,
}

/// Compares `measurement` with the `predicted` pattern, down to `floor_db` below the peak, which is
/// 30 dB by default. The floor's sign does not matter.
pub fn compare(
    measurement: &Measurement,
    predicted: &ArrayPattern,
    floor_db: Option<f64>,
) -> Result<Comparison> {
    let floor_db = -floor_db.unwrap_or(DEFAULT_FLOOR_DB).abs();
    if !(-300.0..0.0).contains(&floor_db) {
        return Err(Error::argument(
            "measured_floor",
            "it must be from 0 to 300 dB below the peak",
        ));
    }
    let mut warnings = measurement.warnings.clone();
    let tracks = tracks(&measurement.extent, predicted, &mut warnings)?;
    let along_tracks = || tracks.iter().flat_map(|track| &track.readings);
    let readings = match &measurement.extent {
        Measured::Surface(field) => sphere::readings(field),
        _ => along_tracks().map(|&reading| (reading, 1.0)).collect(),
    };
    let fit = Fit::new(&readings, predicted, floor_db)?;
    let (rms_db, predicted_peak) = fit.misfit(|direction| direction)?;
    if predicted_peak < 0.5 * predicted.peak()?.1 {
        warnings.push(
            "the measured directions miss the predicted beam; check the plane of the cut".into(),
        );
    }
    let is_mirrored = fit.mirrored(rms_db, &mut warnings)?;

    let cuts =
        tracks.iter().map(|track| ComparedCut::new(track, predicted, [fit.peak, predicted_peak]));
    let cuts = cuts.collect::<Result<Vec<_>>>()?;
    let first = &cuts[0];
    let (pointing_error_deg, sidelobes) = match &measurement.extent {
        Measured::Surface(field) => (
            sphere::pointing_error_deg(field, predicted, &cuts)?,
            sphere::sidelobes_db(field, predicted)?,
        ),
        _ => (first.pointing_error_deg, [first.measured_sidelobe_db, first.predicted_sidelobe_db]),
    };
    let difference = |[measured, predicted]: [Option<f64>; 2]| Some(measured? - predicted?);
    Ok(Comparison {
        pointing_error_deg,
        hpbw_difference_deg: difference([first.measured_hpbw_deg, first.predicted_hpbw_deg]),
        sidelobe_difference_db: difference(sidelobes),
        rms_db,
        floor_db,
        is_mirrored,
        samples: along_tracks()
            .map(|reading| (reading.direction, decibels(reading.power / fit.peak)))
            .collect(),
        cuts,
        warnings,
    })
}

/// At least one cut, with those that pass nearest to the predicted peak first.
fn tracks(
    extent: &Measured,
    predicted: &ArrayPattern,
    warnings: &mut Vec<String>,
) -> Result<Vec<Track>> {
    let peak = predicted.peak()?.0;
    let mut tracks = match extent {
        Measured::Surface(field) => sphere::tracks(field, predicted)?,
        Measured::Cuts(tracks) => {
            tracks.iter().map(|track| track.clone().centred_on(peak)).collect()
        }
        Measured::Unplaced(track) => {
            let plane = predicted.plane(CutPlane::Beam)?;
            warnings.push(format!(
                "the measurement names no plane, and is taken to be at {}",
                plane.title
            ));
            let place = |reading: &Reading| Reading {
                direction: plane.direction(reading.angle_deg),
                ..*reading
            };
            vec![
                Track::new(plane.title.clone(), plane.axis, track.readings.iter().map(place))
                    .centred_on(peak),
            ]
        }
    };
    tracks.retain(|track| track.readings.len() >= LEAST_READINGS);
    if tracks.is_empty() {
        return Err(Error::input(
            "the measurement has no cut of 3 directions or more through the beam",
        ));
    }
    // Whole degrees, so that cuts which all pass through the peak keep their order.
    tracks.sort_by_cached_key(|track| {
        track
            .nearest(peak)
            .map(|index| track.readings[index].direction.angle_to(peak).degrees().round() as u32)
    });
    Ok(tracks)
}

/// The readings, each with its weight, against a prediction.
struct Fit<'a> {
    readings: &'a [(Reading, f64)],
    predicted: &'a ArrayPattern,
    floor_db: f64,
    /// The highest measured power.
    peak: f64,
}

impl<'a> Fit<'a> {
    fn new(
        readings: &'a [(Reading, f64)],
        predicted: &'a ArrayPattern,
        floor_db: f64,
    ) -> Result<Self> {
        let peak = readings.iter().map(|pair| pair.0.power).fold(0.0, f64::max);
        if !peak.is_normal() {
            return Err(Error::input("the measured level is zero in every direction"));
        }
        Ok(Self { readings, predicted, floor_db, peak })
    }

    /// The rms difference in dB from the prediction in the directions that `map` gives, and the
    /// highest predicted power among those.
    fn misfit(&self, map: impl Fn(Direction) -> Direction) -> Result<(f64, f64)> {
        let directions: Vec<_> = self.readings.iter().map(|pair| map(pair.0.direction)).collect();
        let expected = powers(self.predicted, &directions)?;
        let peak = expected.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let (mut squares, mut total) = (0.0, 0.0);
        for ((reading, weight), power) in self.readings.iter().zip(expected) {
            let levels =
                [reading.power / self.peak, power / peak].map(|p| decibels(p).max(self.floor_db));
            if levels != [self.floor_db; 2] {
                squares += weight * (levels[0] - levels[1]).powi(2);
                total += weight;
            }
        }
        Ok(((squares / total).sqrt(), peak))
    }

    /// Whether a mirror image fits much better than the prediction, which misses by `rms_db`.
    fn mirrored(&self, rms_db: f64, warnings: &mut Vec<String>) -> Result<bool> {
        let frame = self.predicted.array().frame(self.predicted.beam());
        let mut best = rms_db;
        for [x, y, z] in MIRRORS {
            let mirror = |direction: Direction| {
                let local = frame.local(direction.vector());
                let image = frame.global(Vec3::new(x * local.x, y * local.y, z * local.z));
                Direction::of(image).unwrap_or(direction)
            };
            best = best.min(self.misfit(mirror)?.0);
        }
        let is_mirrored = best < 0.7 * rms_db && best < rms_db - 1.0;
        if is_mirrored {
            warnings.push(format!(
                "the measurement fits the mirrored beam better, to {best:.1} dB rms against \
                 {rms_db:.1} dB; check `phase_sign`, the wiring, and the sense of the turntable"
            ));
        }
        Ok(is_mirrored)
    }
}
