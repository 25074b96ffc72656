//! Cuts against closed forms.

use super::*;
use crate::math::sinc;
use core::f64::consts::PI;

fn figures(range: [f64; 3], preferred: f64, field: impl Fn(f64) -> f64) -> CutFigures {
    let [from, to, step] = range.map(Angle::from_degrees);
    let power = |angle: Angle| field(angle.radians()).powi(2);
    Cut::new(from, to, step).unwrap().figures(Angle::from_degrees(preferred), power).unwrap()
}

#[test]
fn a_line_source_has_its_textbook_figures_at_any_step() {
    for step in [1.4, 0.37, 0.01] {
        let found = figures([-90.0, 90.0, step], 0.0, |t| sinc(10.0 * PI * (t.sin() - 0.3)));
        let half = 1.391_557_378_251_51 / (10.0 * PI);
        let width = (0.3 + half).asin() - (0.3 - half).asin();
        assert!((found.peak.radians() - 0.3f64.asin()).abs() < 1e-8);
        assert!((found.beamwidth.unwrap().radians() - width).abs() < 1e-10);
        assert!((found.sidelobe_db.unwrap() + 13.261_459).abs() < 1e-6);
    }
}

#[test]
fn a_lobe_across_the_seam_is_one_lobe() {
    for peak in [0.0f64, 0.3, 40.0, 180.0, 320.0, 359.6] {
        let cardioid = |t: f64| 0.5 + 0.5 * (t - peak.to_radians()).cos();
        let found = figures([0.0, 360.0, 1.0], 77.0, cardioid);
        assert!(libm::remainder(found.peak.degrees() - peak, 360.0).abs() < 1e-5, "{peak}");
        assert!((found.beamwidth.unwrap().degrees() - 131.0604).abs() < 1e-4);
        assert_eq!(found.sidelobe_db, None);
    }
}

#[test]
fn an_end_fire_beam_is_followed_past_the_end_even_in_single_precision() {
    let field = |t: f64| sinc(5.0 * PI * (t.sin() - 1.0));
    let noisy = |t: f64| field(t) + 1e-5 * (1e6 * t).sin();
    let width = 2.0 * (1.0 - 1.391_557_378 / (5.0 * PI)).acos();
    for found in
        [&field as &dyn Fn(f64) -> f64, &noisy].map(|f| figures([-90.0, 90.0, 0.1], 90.0, f))
    {
        assert!((found.beamwidth.unwrap().radians() - width).abs() < 1e-4);
        assert!((found.sidelobe_db.unwrap() + 13.2615).abs() < 1e-3);
    }
}

#[test]
fn equal_lobes_go_to_the_preferred_side() {
    for side in [-1.0, 1.0] {
        let found = figures([-80.0, 80.0, 1.0], side * 20.0, |t| (2.0 * t).sin());
        assert!((found.peak.degrees() - side * 45.0).abs() < 1e-5);
        assert!(found.sidelobe_db.unwrap() > -1e-6);
    }
}

#[test]
fn a_flat_cut_has_no_width_and_a_silent_one_no_figures() {
    for range in [[-90.0, 90.0, 1.0], [0.0, 360.0, 1.0]] {
        let found = figures(range, 25.0, |t| 1.0 + 1e-6 * (1e3 * t).sin());
        assert!((found.peak.degrees() - 25.0).abs() < 1e-12);
        assert_eq!((found.beamwidth, found.sidelobe_db), (None, None));
    }
    let [zero, one] = [0.0, 1.0].map(Angle::from_radians);
    for power in [0.0, f64::NAN] {
        assert!(Cut::new(zero, one, one).unwrap().figures(zero, |_| power).is_err());
    }
    assert!(Cut::new(zero, one, zero).is_err() && Cut::new(one, zero, one).is_err());
}

/// Two bell-shaped beams of unit width parameter, at 0 and at `apart` degrees.
fn twin(apart: f64, second: f64) -> impl Fn(f64) -> f64 {
    let bell = |degrees: f64| (-(degrees / 10.0).powi(2)).exp();
    move |t| (bell(t.to_degrees()) + second * bell(t.to_degrees() - apart)).sqrt()
}

#[test]
fn a_shallow_dip_stays_within_one_beam_and_is_flagged() {
    let found = figures([-90.0, 90.0, 1.0], 0.0, twin(21.0, 0.9));
    let split = found.split.unwrap();
    assert!(found.beamwidth.unwrap().degrees() > 35.0);
    assert_eq!((found.sidelobe_db, split.outer_width), (None, None));
    assert!((split.dip_db + 2.07).abs() < 0.02 && (split.other.degrees() - 21.0).abs() < 1.5);
}

#[test]
fn a_dip_below_half_power_ends_the_beam_and_the_twin_is_a_side_lobe() {
    let found = figures([-90.0, 90.0, 1.0], 0.0, twin(-30.0, 0.9));
    let single = 20.0 * 2f64.ln().sqrt();
    assert!((found.beamwidth.unwrap().degrees() - single).abs() < 0.15);
    assert!((found.sidelobe_db.unwrap() - 10.0 * 0.9f64.log10()).abs() < 1e-3);
    assert!((found.sidelobe_at.unwrap().degrees() + 30.0).abs() < 0.01);
    let half = 0.5 * (1.0 + 0.9 * (-9f64).exp());
    let outer = 30.0 + 10.0 * ((1.0 / half).ln().sqrt() + (0.9 / half).ln().sqrt());
    assert!((found.split.unwrap().outer_width.unwrap().degrees() - outer).abs() < 1e-3);
}

#[test]
fn a_dip_that_passes_half_power_between_samples_is_seen_at_any_step() {
    let widths = [0.01, 2.9, 4.1, 5.3].map(|step| {
        figures([-90.0, 90.0, step], 0.0, twin(23.7, 0.99)).beamwidth.unwrap().degrees()
    });
    assert!(widths.iter().all(|width| (width - widths[0]).abs() < 1e-6 && *width < 21.0));
}

#[test]
fn a_figure_of_eight_and_a_line_source_are_not_split() {
    assert_eq!(figures([0.0, 360.0, 1.0], 90.0, f64::sin).split, None);
    assert_eq!(figures([-90.0, 90.0, 0.5], 0.0, |t| sinc(10.0 * PI * t.sin())).split, None);
}

#[test]
fn a_bounded_cut_gives_no_width_to_a_beam_that_spills_over() {
    let cut = |to| Cut::for_extent(Angle::from_degrees(-90.0), Angle::from_degrees(to), 1.0);
    let width = |cut: Cut| {
        let found = cut.figures(Angle::ZERO, |t| t.radians().cos().powi(2)).unwrap();
        found.half_power.map(|ends| ends.map(|end| (end.degrees() * 1e6).round() / 1e6))
    };
    assert_eq!(width(cut(40.0).unwrap()), Some([-45.0, 45.0]));
    assert_eq!(width(cut(40.0).unwrap().bounded()), None);
    assert_eq!(width(cut(45.01).unwrap().bounded()), Some([-45.0, 45.0]));
}

#[test]
fn the_beam_near_an_aim_may_be_lower_than_its_side_lobe() {
    let [from, to, aim] = [-90.0, 90.0, 55.0].map(Angle::from_degrees);
    let power = |t: Angle| twin(60.0, 0.25)(t.radians()).powi(2);
    let found = Cut::for_extent(from, to, 5.0).unwrap().figures_near(aim, power).unwrap();
    assert!((found.peak.degrees() - 60.0).abs() < 1e-5);
    assert!((found.sidelobe_db.unwrap() - 6.0206).abs() < 1e-4);
}

#[test]
fn samples_agree_with_the_function() {
    let powers: [f64; 801] = core::array::from_fn(|n| sinc(0.02 * (n as f64 - 333.3)).powi(2));
    let cut = Samples(&powers);
    let peak = cut.climb(250);
    let [below, above] = cut.half_power(peak).unwrap();
    assert!((cut.vertex(peak).0 - 333.3).abs() < 1e-3);
    assert!((0.01 * (above - below) - 1.391_557).abs() < 1e-4);
    assert_eq!(cut.main_lobe(peak), 176..=490);
    assert!((cut.sidelobe(&cut.main_lobe(peak)).unwrap().1 - 0.047_190).abs() < 1e-6);
    let offset = half_power_offset(0.5, 10.0, |x| sinc(x).powi(2)).unwrap();
    assert!((offset - 1.391_557_378_251_51).abs() < 1e-11);
    assert_eq!(Samples(&[]).half_power(3), None);
}
