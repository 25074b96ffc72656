use super::testing::{lopsided, sphere};
use super::*;

fn error(field: &FarField, theta: f64, phi: f64) -> f64 {
    let (actual, exact) = (field.get(theta, phi).unwrap(), lopsided(theta, phi));
    intensity([actual[0] - exact[0], actual[1] - exact[1]]).sqrt()
}

#[test]
fn interpolation_holds_between_samples_across_the_seam_and_through_the_poles() {
    let field = sphere((37, 73), lopsided);
    for theta in [0.0, 0.7, -3.1, 41.3, 92.5, 178.9, 180.0, 183.0] {
        for phi in [0.0, 1.9, 133.3, 358.4, -77.0] {
            assert!(error(&field, theta, phi) < 1e-6, "{theta}, {phi}");
        }
    }
}

#[test]
fn four_cuts_give_a_feed_of_the_first_order_exactly() {
    let feed = |theta: f64, phi: f64| {
        let (sin, cos) = phi.to_radians().sin_cos();
        [(cos * theta.to_radians().cos()).into(), (-sin).into()]
    };
    let value = sphere((181, 5), feed).get(30.0, 17.0).unwrap();
    assert!(
        (value[0] - feed(30.0, 17.0)[0]).norm() + (value[1] - feed(30.0, 17.0)[1]).norm() < 1e-14
    );
}

#[test]
fn every_way_of_covering_the_sphere_folds_to_one() {
    let grids = [
        ((-180.0, 180.0, 73), (0.0, 175.0, 36)),
        ((-180.0, 175.0, 72), (-90.0, 90.0, 37)),
        ((0.0, 360.0, 73), (0.0, 180.0, 37)),
        ((0.0, 180.0, 37), (-180.0, 180.0, 73)),
        ((-180.0, 180.0, 73), (0.0, 360.0, 73)),
    ];
    for (t, p) in grids {
        let (theta, phi) = (
            AngleAxis::regular(t.0, t.1, t.2).unwrap(),
            AngleAxis::regular(p.0, p.1, p.2).unwrap(),
        );
        let values = theta.iter().flat_map(|&t| phi.iter().map(move |&p| lopsided(t, p))).collect();
        let field = FarField::new(theta.clone(), phi.clone(), values).unwrap();
        assert_eq!(
            (field.coverage(), field.theta.len(), field.phi.len()),
            (Coverage::Sphere, 37, 72)
        );
        assert!(error(&field, 2.0, 250.0) + error(&field, 177.0, 200.0) < 1e-6, "{t:?} {p:?}");
    }
}

#[test]
fn a_tilted_beam_has_its_closed_form_figures() {
    let axis = beamwright_core::Direction::from_theta_phi(
        Angle::from_degrees(21.3),
        Angle::from_degrees(297.7),
    );
    let field = FarField::from_fn((61, 91), Angle::from_degrees(180.0), |theta, phi| {
        let cos =
            beamwright_core::Direction::from_theta_phi(theta, phi).vector().dot(axis.vector());
        let co = ((1.0 + cos) / 2.0).powi(10);
        Components::Linear.to_spherical([co.into(), Complex64::ZERO], phi.degrees())
    });
    let field = field.unwrap();
    let peak = field.find_peak();
    assert!((peak.theta - 21.3).abs() < 0.02 && (peak.phi - 297.7).abs() < 0.05, "{peak:?}");
    assert!((field.directivity().unwrap() / 21.0 - 1.0).abs() < 1e-6);
    let width = 4.0 * 0.5f64.powf(1.0 / 40.0).acos().to_degrees();
    for found in field.beamwidths(peak, &mut Vec::new()) {
        assert!((found.unwrap() - width).abs() < 1e-3);
    }
}

#[test]
fn a_narrow_cap_has_a_directivity_only_with_a_stated_power() {
    let cap =
        FarField::from_copolar((11, 9), Angle::from_degrees(10.0), &[Complex64::ONE; 99]).unwrap();
    assert_eq!((cap.directivity(), cap.get(10.1, 0.0)), (None, None));
    assert!(
        (cap.with_radiated_power(std::f64::consts::PI).directivity().unwrap() - 4.0).abs() < 1e-9
    );
}

#[test]
fn a_monopole_on_a_ground_plane_does_not_overshoot_at_the_horizon() {
    let above = |theta: f64| if theta < 90.1 { theta.to_radians().sin() } else { 0.0 };
    let field = sphere((37, 9), |theta, _| [above(theta).into(), Complex64::ZERO]);
    assert!((field.directivity().unwrap() - 3.0).abs() < 1e-4);
    assert_eq!(
        (field.coverage(), field.get(92.0, 0.0)),
        (Coverage::Sphere, Some(Sample::default()))
    );
}

#[test]
fn a_ripple_of_eight_steps_is_interpolated_to_2e_4() {
    let ripple =
        |theta: f64, phi: f64| [beamwright_core::math::cis((9.0 * (theta + phi)).to_radians()); 2];
    let field = sphere((37, 73), ripple);
    for (theta, phi) in [(62.5, 40.0), (60.0, 42.5), (60.0, 357.5)] {
        assert!((field.get(theta, phi).unwrap()[0] - ripple(theta, phi)[0]).norm() < 2e-4);
    }
}
