//! Searches of patterns with known lobes.

use super::*;
use crate::field::Grid;
use beamwright_core::math::sinc;
use std::f64::consts::PI;

const FIRST_SIDELOBE: f64 = 0.047_190_449;

fn degrees(value: f64) -> Angle {
    Angle::from_degrees(value)
}

/// A uniform square ten wavelengths wide, turned by 30° and steered to u = 0.3, v = −0.1.
fn square(direction: Direction) -> f64 {
    let (at, (sin, cos)) = (direction.vector(), degrees(30.0).sin_cos());
    let (u, v) = (10.0 * PI * (at.x - 0.3), 10.0 * PI * (at.y + 0.1));
    if at.z < 0.0 { f64::NAN } else { (sinc(u * cos + v * sin) * sinc(v * cos - u * sin)).powi(2) }
}

#[test]
fn every_kind_of_region_finds_the_peak_and_the_lobe_off_the_principal_planes() {
    let axis = Direction::from_theta_phi(degrees(20.0), degrees(-10.0));
    let regions = [
        Region::sphere(degrees(1.7)).unwrap(),
        Region::cap(axis, degrees(30.0), degrees(1.7)).unwrap(),
        Region::grid(&Grid::new(61, 241, degrees(90.0)).unwrap()),
        Region::window([-0.2, 1.1], [-0.9, 0.4], [45, 41]).unwrap(),
    ];
    for region in regions {
        let survey = Survey::from_samples(region, region.directions().map(square), &square);
        let found = survey.unwrap().figures(Direction::BORESIGHT, Angle::ZERO).unwrap();
        let peak = found.peak.direction.vector();
        assert!((peak.x - 0.3).abs() < 1e-7 && (peak.y + 0.1).abs() < 1e-7, "{region:?}");
        assert!((found.sidelobe.unwrap().power - FIRST_SIDELOBE).abs() < 1e-8, "{region:?}");
        assert_eq!(found.split, None);
    }
}

#[test]
fn a_peak_outside_the_region_is_found_at_its_edge() {
    let rising = |direction: Direction| 2.0 + direction.vector().y;
    let cap = Region::cap(Direction::BORESIGHT, degrees(30.0), degrees(2.0)).unwrap();
    let window = Region::window([-0.3, 0.4], [-0.5, 0.5], [9, 9]).unwrap();
    for region in [cap, window] {
        let peak = Survey::new(region, &rising).unwrap().peak(Direction::BORESIGHT).unwrap();
        assert!((peak.power - 2.5).abs() < 1e-6, "{peak:?}");
    }
}

#[test]
fn the_highest_level_outside_a_sector_may_be_on_the_main_beam() {
    let line = |direction: Direction| {
        let at = direction.vector();
        sinc(10.0 * PI * at.x).powi(2) * (1.0 - (at.y - 0.2).powi(2) / 2.0)
    };
    let survey = Survey::new(Region::sphere(degrees(1.7)).unwrap(), &line).unwrap();
    let beyond = |u: f64| survey.highest_where(|at| at.vector().x.abs() >= u).unwrap().power;
    assert!((beyond(0.05) / sinc(0.5 * PI).powi(2) - 1.0).abs() < 1e-3);
    assert!((beyond(0.1) - FIRST_SIDELOBE).abs() < 1e-7);
    assert_eq!(survey.highest_where(|_| false), None);
}

#[test]
fn ties_go_to_the_preferred_direction_and_silence_has_no_peak() {
    let ring = |direction: Direction| 1.0 - direction.vector().z.powi(2);
    let region = Region::sphere(degrees(5.0)).unwrap();
    let preferred = Direction::from_theta_phi(degrees(90.0), degrees(123.4));
    let found = Survey::new(region, &ring).unwrap().figures(preferred, degrees(123.4)).unwrap();
    assert_eq!((found.peak.direction, found.sidelobe), (preferred, None));
    assert!((found.beamwidth.unwrap().degrees() - 90.0).abs() < 1e-8);
    assert!(Survey::new(region, &|_| 0.0).unwrap().peak(preferred).is_err());
    assert!(Region::sphere(degrees(1e-3)).is_err());
}

#[test]
fn the_principal_circles_run_with_theta_and_with_phi() {
    let peak = Direction::from_theta_phi(degrees(40.0), degrees(70.0));
    let [along, across] = GreatCircle::principal(peak, degrees(70.0));
    assert!((along.direction(degrees(5.0)).theta().degrees() - 45.0).abs() < 1e-12);
    assert!(across.direction(degrees(5.0)).phi().degrees() > 75.0);
    let start = Direction::from_theta_phi(degrees(17.0), degrees(345.0));
    assert!((climb(start, degrees(1.5), &square).power - 1.0).abs() < 1e-12);
}
