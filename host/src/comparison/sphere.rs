//! The beam of a measurement that covers a part of the sphere.

use super::cut::{AS_HIGH, ComparedCut, image, powers};
use super::track::{Reading, Track};
use crate::Result;
use crate::array::ArrayPattern;
use crate::field::far::intensity;
use crate::field::{FarField, GreatCircle, Maximum, Region, Survey, climb};
use crate::quantity::decibels;
use beamwright_core::{Angle, Direction, Vec3};

/// The measured power in `direction`, or NaN. A level of exactly nothing was not measured.
fn measured(field: &FarField, direction: Direction) -> f64 {
    Some(field.known_power(direction)).filter(|&power| power > 0.0).unwrap_or(f64::NAN)
}

/// Each sample, and the solid angle that it stands for, up to a common factor.
pub(super) fn readings(field: &FarField) -> Vec<(Reading, f64)> {
    let angles = field
        .theta
        .iter()
        .flat_map(|&t| field.phi.iter().map(move |&p| [t, p].map(Angle::from_degrees)));
    let least = field.theta.step().to_radians() / 8.0;
    let reading = |([theta, phi], &value): ([Angle; 2], _)| {
        let direction = Direction::from_theta_phi(theta, phi);
        (
            Reading { angle_deg: 0.0, direction, power: intensity(value) },
            theta.sin_cos().0.abs().max(least),
        )
    };
    angles.zip(field.samples()).map(reading).filter(|pair| pair.0.power > 0.0).collect()
}

/// The two principal cuts through the predicted peak.
pub(super) fn tracks(field: &FarField, pattern: &ArrayPattern) -> Result<Vec<Track>> {
    let peak = pattern.peak()?.0;
    let phi = if peak.theta().degrees() < 1.0 { pattern.beam().phi } else { peak.phi() };
    let steps = (180.0 / (field.theta.step() / 4.0).clamp(0.02, 0.5)).ceil() as i32;
    let track = |circle: GreatCircle, title: &str| {
        let readings = (-steps..steps).map(|step| {
            let angle_deg = 180.0 * f64::from(step) / f64::from(steps);
            let direction = circle.direction(Angle::from_degrees(angle_deg));
            Reading { angle_deg, direction, power: measured(field, direction) }
        });
        let known = readings.filter(|reading| !reading.power.is_nan());
        Track::new(title.into(), "Angle from the predicted peak", known)
    };
    let [along, across] = GreatCircle::principal(peak, phi);
    Ok(vec![track(along, "the beam's plane"), track(across, "the plane across it")])
}

/// The angle between the centres of the two beams; negative if the measured θ is the smaller.
pub(super) fn pointing_error_deg(
    field: &FarField,
    pattern: &ArrayPattern,
    cuts: &[ComparedCut],
) -> Result<f64> {
    let widths =
        cuts.iter().flat_map(|cut| [cut.measured_hpbw_deg, cut.predicted_hpbw_deg]).flatten();
    let radius = Angle::from_degrees(widths.reduce(f64::max).unwrap_or(90.0).min(90.0));
    let found = |direction| measured(field, direction);
    let expected = |direction| {
        if found(direction).is_nan() { f64::NAN } else { pattern.field(direction).norm_sqr() }
    };
    let (aim, power) = pattern.peak()?;
    let aimed = climb(aim, Angle::from_degrees(field.theta.step() / 2.0), &found);
    let (highest, most) = field.peak();
    let top = if aimed.power >= AS_HIGH * most {
        (aimed.direction, aimed.power)
    } else {
        (highest, most)
    };
    let (measured, predicted) =
        (centre(top, radius, found), centre((aim, power), radius, expected));
    Ok(measured
        .angle_to(predicted)
        .degrees()
        .copysign(measured.theta().degrees() - predicted.theta().degrees()))
}

/// The centroid of what rises above half power within `radius` of the `top` of a beam. Noise moves
/// it far less than it moves the top.
fn centre(top: (Direction, f64), radius: Angle, power: impl Fn(Direction) -> f64) -> Direction {
    const RINGS: u32 = 40;
    const SPOKES: u32 = 60;
    let [along, across] = GreatCircle::principal(top.0, top.0.phi());
    let [x, y] = [along, across].map(|circle| circle.direction(Angle::from_degrees(90.0)).vector());
    let mut sum = Vec3::ZERO;
    for spoke in 0..SPOKES {
        let (sin, cos) = Angle::from_degrees(f64::from(360 * spoke / SPOKES)).sin_cos();
        let circle = GreatCircle::new(top.0, x * cos + y * sin);
        for ring in 0..RINGS {
            let angle = radius.radians() * (f64::from(ring) + 0.5) / f64::from(RINGS);
            let direction = circle.direction(Angle::from_radians(angle));
            sum = sum
                + direction.vector() * (angle.sin() * (power(direction) / top.1 - 0.5).max(0.0));
        }
    }
    Direction::of(sum).unwrap_or(top.0)
}

/// The highest side lobe within the measured directions: as measured, and as predicted.
pub(super) fn sidelobes_db(field: &FarField, pattern: &ArrayPattern) -> Result<[Option<f64>; 2]> {
    let region = || Region::sphere(Angle::from_degrees(field.theta.step().clamp(0.25, 3.0)));
    let (aim, image) = (pattern.peak()?.0, image(pattern)?);
    let level = |survey: Survey| {
        let peak = survey.peak(aim).ok()?;
        let is_beam = |other: &Maximum| other.power > 0.5 * peak.power;
        let beams: Vec<_> =
            [peak].into_iter().chain(image.map(|at| survey.climb(at)).filter(is_beam)).collect();
        survey.sidelobe(&beams).map(|lobe| decibels(lobe.power / peak.power))
    };
    let found = |direction| measured(field, direction);
    let mask = |direction, power: f64| if found(direction).is_nan() { f64::NAN } else { power };
    let expected = |direction| mask(direction, pattern.field(direction).norm_sqr());
    let directions: Vec<_> = region()?.directions().collect();
    let samples =
        directions.iter().zip(powers(pattern, &directions)?).map(|(&at, power)| mask(at, power));
    Ok([
        level(Survey::new(region()?, &found)?),
        level(Survey::from_samples(region()?, samples, &expected)?),
    ])
}
