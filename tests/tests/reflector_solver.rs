//! The reflector solver through the library. The wavelength is one metre.

use beamwright::reflector::{Feed, Mount, Polarisation, RadiationMethod, Reflector};
use beamwright_core::math::{GaussLegendre, cis};
use beamwright_core::waves::{FeedPattern, FeedShape, Paraboloid, Triad};
use beamwright_core::{Angle, Frequency, Length, SPEED_OF_LIGHT, Vec3};
use std::f64::consts::{PI, TAU};

const METHODS: [RadiationMethod; 2] =
    [RadiationMethod::PhysicalOptics, RadiationMethod::SourceMatching];

/// `size` is the diameter, the focal length and the offset.
fn antenna(size: [f64; 3], shape: FeedShape, beam: Polarisation) -> Reflector {
    let [diameter, focal_length, offset] = size.map(Length::from_metres);
    let dish = Paraboloid::new(diameter, focal_length, offset).unwrap();
    let feed = Feed::ideal(FeedPattern::with_taper(shape, 11.0, dish.rim_angle()).unwrap(), beam);
    let frequency = Frequency::from_hz(SPEED_OF_LIGHT).unwrap();
    Reflector::new(frequency, dish, feed.unwrap(), Mount::facing(&dish)).unwrap()
}

fn degrees<const N: usize>(values: [f64; N]) -> [Angle; N] {
    values.map(Angle::from_degrees)
}

#[test]
fn a_large_dish_has_the_efficiencies_of_geometrical_optics() {
    let dish = antenna([3000.0, 1200.0, 0.0], FeedShape::Cosine, Polarisation::Y);
    let figures = dish.main_beam(RadiationMethod::PhysicalOptics).unwrap().figures(None).unwrap();
    let rim = dish.dish().rim_angle().radians();
    let q = -0.55 / rim.cos().log10();
    let rule = GaussLegendre::<16>::new();
    let sum = rule.integrate(0.0, rim, 4, |theta| theta.cos().powf(q) * (theta / 2.0).tan());
    let efficiency = 2.0 * (2.0 * q + 1.0) * (sum / (rim / 2.0).tan()).powi(2);
    assert!((figures.efficiency - efficiency).abs() < 1e-9);
    assert!((figures.spillover_efficiency - 1.0 + rim.cos().powf(2.0 * q + 1.0)).abs() < 1e-9);
    assert_eq!(figures.polarisation, Polarisation::Y);
}

#[test]
fn both_methods_meet_the_near_field_far_away_in_every_direction() {
    let (thetas, phis) = (degrees([0.0, 4.0, 37.0, 90.0, 141.0, 180.0]), degrees([20.0, 255.0]));
    // Centre-fed, offset over the axis, offset with the rim on the axis, and clear of it.
    for offset in [0.0, 1.5, 4.0, 5.5] {
        let dish = antenna([8.0, 6.0, offset], FeedShape::Potter, Polarisation::Right);
        let triads: Vec<_> = thetas.iter().flat_map(|&t| phis.map(|p| Triad::new(t, p))).collect();
        let points: Vec<_> =
            triads.iter().map(|at| dish.dish().centre() + at.radial * 1e8).collect();
        let near = dish.near_fields(&points).unwrap();
        for method in METHODS {
            let radiation = dish.radiation(method, Angle::from_radians(PI)).unwrap();
            let far = radiation.far_field(&thetas, &phis).unwrap();
            let peak = triads[0].vector(far[0]).norm();
            for ((at, far), near) in triads.iter().zip(far).zip(&near) {
                let near = near.unwrap().e() * (cis(TAU * 1e8) * 1e8);
                let error = (at.vector(far) - near).norm() / peak;
                assert!(error < 1e-6, "{method:?}, offset {offset}, {:?}: {error:e}", at.radial);
            }
        }
    }
}

#[test]
fn the_two_methods_agree_over_the_sphere_and_conserve_power() {
    let dish = antenna([20.0, 12.0, 11.0], FeedShape::Gaussian, Polarisation::X);
    let nodes: Vec<_> = GaussLegendre::<16>::new().points(0.0, PI, 24).collect();
    let thetas: Vec<_> = nodes.iter().map(|node| Angle::from_radians(node.0)).collect();
    let phis: Vec<_> = (0..360).map(|phi| Angle::from_degrees(phi.into())).collect();
    let [direct, matched] = METHODS.map(|method| {
        dish.radiation(method, Angle::from_radians(PI)).unwrap().far_field(&thetas, &phis).unwrap()
    });
    let errors = direct.iter().zip(matched).map(|(&a, b)| (a + b * (-1.0).into()).intensity());
    assert!(errors.fold(0.0, f64::max) < 1e-16 * direct[0].intensity());
    let rings = direct.chunks(360).zip(nodes).map(|(ring, (theta, weight))| {
        ring.iter().map(|value| value.intensity()).sum::<f64>() * weight * theta.sin() * TAU / 360.0
    });
    // Physical optics conserves power only as far as its current is the true one.
    let power: f64 = rings.sum();
    assert!((power - 1.0).abs() < 0.005, "{power}");
}

#[test]
fn an_offset_dish_squints_each_hand_by_adatia_and_rudge_s_angle() {
    let squint = |beam| {
        let dish = antenna([60.0, 36.0, 33.0], FeedShape::Gaussian, beam);
        let figures =
            dish.main_beam(RadiationMethod::PhysicalOptics).unwrap().figures(None).unwrap();
        assert_eq!(figures.polarisation, beam);
        figures.peak.vector().y
    };
    let expected = (2.0 * f64::atan(33.0 / 72.0)).sin() / (4.0 * PI * 36.0);
    let (right, left) = (squint(Polarisation::Right), squint(Polarisation::Left));
    assert!((right.abs() / expected - 1.0).abs() < 0.03, "{right} {expected}");
    assert!((right + left).abs() < 0.01 * expected);
}

#[test]
fn the_dish_is_a_conductor_that_casts_a_shadow() {
    let dish = antenna([20.0, 16.0, 0.0], FeedShape::Gaussian, Polarisation::X);
    let on = dish.dish().point(2.0, 1.0);
    let up = dish.dish().normal(on) * dish.dish().normal(on).norm().recip();
    let points = [on + up * 1e-3, on - up * 1e-3, on, Vec3::new(0.0, 0.0, 16.0)];
    let fields = dish.near_fields(&points).unwrap();
    let (front, back) = (fields[0].unwrap(), fields[1].unwrap());
    let current = dish.current(2.0, 1.0).unwrap();
    assert!(((front.h() - back.h()).crossed_by(up) - current).norm() < 1e-3 * current.norm());
    assert!(back.h().norm() < 0.1 * front.h().norm());
    assert_eq!(fields[2..], [None, None]);
    assert_eq!(dish.current(8.0, 7.0), None);
}
