//! The `waves` command.

use beamwright_core::Complex64;
use beamwright_tests::{Desk, assert_near, desk, sample};
use serde_json::Value;
use std::f64::consts::{PI, TAU};

const DIPOLES: &str = "waves examples/dipoles.csv --currents --frequency 3GHz";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn warns(report: &Value, words: &str) -> bool {
    report["warnings"].as_array().unwrap().iter().any(|w| w.as_str().unwrap().contains(words))
}

#[track_caller]
fn assert_same_point(actual: &Value, expected: &Value, tolerance: f64) {
    for key in ["e_v_m", "h_a_m"] {
        let parts = |point: &Value| -> Vec<f64> {
            (0..6).map(|i| number(&point[key][i / 2][i % 2])).collect()
        };
        let size = parts(expected).iter().map(|part| part * part).sum::<f64>().sqrt();
        for (a, b) in parts(actual).into_iter().zip(parts(expected)) {
            assert!((a - b).abs() < tolerance * size, "{actual} is not {expected}");
        }
    }
}

/// Eθ at the distance `r` from a z dipole of 1 A·m, at a wavelength of 1 m and θ = 90°.
fn broadside(r: f64) -> Complex64 {
    let t = Complex64::new(0.0, TAU * r).inv();
    Complex64::from_polar(376.730_313 / (2.0 * r), 0.5 * PI - TAU * r) * (1.0 + t + t * t)
}

/// A table of Eθ = `value`(θ) in steps of 5° and 30°.
fn table(value: impl Fn(f64) -> Complex64) -> String {
    let mut text = String::from("theta_deg,phi_deg,e_theta_re,e_theta_im,e_phi_re,e_phi_im\n");
    for (theta, phi) in (0..=36).flat_map(|row| (0..12).map(move |column| (5 * row, 30 * column))) {
        let e = value(f64::from(theta).to_radians());
        text += &format!("{theta},{phi},{},{},0,0\n", e.re, e.im);
    }
    text
}

#[test]
fn a_dipole_measured_close_up_gives_its_far_field_and_its_field_elsewhere() {
    let desk = desk!();
    desk.write("scan.csv", table(|theta| broadside(0.2) * theta.sin()));
    let report =
        desk.json("waves scan.csv --radius 20cm --frequency 299.792458MHz --at-point 0.7m,0,0");
    assert_near(&report["directivity_dbi"], 10.0 * 1.5f64.log10(), 1e-6);
    assert_near(&report["radiated_power_w"], 394.511, 1e-3);
    assert_near(&report["points"][0]["e_v_m"][2][0], -broadside(0.7).re, 1e-8);
    assert_near(&report["points"][0]["e_v_m"][2][1], -broadside(0.7).im, 1e-8);
    assert_eq!((&report["significant_degree"], &report["mmax"]), (&1.into(), &0.into()));
    assert_eq!(report["warnings"], Value::Array(Vec::new()));
}

#[test]
fn near_field_turns_into_far_field_and_back() {
    let desk = desk!();
    let point = "--at-point 10cm,-20cm,15cm";
    let first =
        desk.json(&format!("{DIPOLES} {point} --sphere 12cm --samples 37x73 --out near.csv"));
    assert_eq!(first["polarisation"], "right-hand");
    let files = ["far.sph", "far.csv", "far.cut", "far.ffe", "far.ffd", "far.ffs"];
    let outs = files.map(|name| format!("--out {name}")).join(" ");
    desk.json(&format!("waves near.csv --frequency 3GHz --grid 37x73 {outs} --out far.svg"));
    for name in files {
        let again = desk.json(&format!("waves {name} --frequency 3GHz {point}"));
        assert_near(&again["directivity_dbi"], number(&first["directivity_dbi"]), 1e-5);
        assert_same_point(&again["points"][0], &first["points"][0], 1e-6);
    }
    assert!(desk.read("far.svg").contains("Power in each degree"));
}

#[test]
fn a_point_inside_the_minimum_sphere_gets_a_warning_and_no_wild_number() {
    let desk = desk!();
    desk.json(&format!("{DIPOLES} --out a.sph"));
    let report = desk.json("waves a.sph --at-point 0,1cm,0 --at-point 0,0,0 --at-point 0,1m,0");
    assert!(warns(&report, "2 points are inside the minimum sphere"));
    let known = [0, 1, 2].map(|index| !report["points"][index]["e_v_m"].is_null());
    assert_eq!(known, [false, false, true]);
}

#[test]
fn known_currents_give_the_field_on_both_sides_of_them_and_between() {
    let desk = desk!();
    desk.write("one.csv", "x_m,y_m,z_m,j_z_re\n2,0,0,1\n");
    let points = [0.0, 1.1, 1.95, 2.05, 5.0].map(|x| (x, format!("--at-point {x}m,0,0")));
    let flags = points.clone().map(|point| point.1).join(" ");
    let report = desk.json(&format!(
        "waves one.csv --currents --frequency 299.792458MHz {flags} --at-point 2m,0,0"
    ));
    for (index, (x, _)) in points.into_iter().enumerate() {
        let expected = -broadside(f64::abs(x - 2.0));
        assert_near(&report["points"][index]["e_v_m"][2][0], expected.re, 1e-6 * expected.norm());
    }
    assert!(report["points"][5]["e_v_m"].is_null() && warns(&report, "minimum sphere"));
}

#[test]
fn the_two_hands_share_the_power() {
    let desk = desk!();
    let both = desk.json(&format!("{DIPOLES} --out a.ffe --grid 37x73"));
    let (watts, share) = (number(&both["radiated_power_w"]), number(&both["right_hand_share"]));
    for source in [DIPOLES, "waves a.ffe"] {
        let left = desk.json(&format!("{source} --hand left"));
        assert_near(&left["radiated_power_w"], watts * (1.0 - share), 1e-7 * watts);
        assert_near(&left["right_hand_share"], 0.0, 0.0);
    }
    assert!(share > 0.6);
}

#[test]
fn noise_is_cut_off_and_a_coarse_grid_is_noticed() {
    let desk = desk!();
    desk.write(
        "noisy.csv",
        table(|theta| (theta.sin() + 1e-4 * (1e4 * theta * theta).sin()).into()),
    );
    assert!(number(&desk.json("waves noisy.csv")["nmax"]) <= 5.0);
    desk.write("large.csv", table(|theta| Complex64::from_polar(theta.sin(), 45.0 * theta.cos())));
    assert!(warns(&desk.json("waves large.csv"), "too coarse"));
    assert!(warns(&desk.json(&format!("{DIPOLES} --degree 2")), "left out"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let desk = desk!();
    desk.write("far.csv", table(|theta| theta.sin().into()));
    desk.write("zero.csv", table(|_| Complex64::ZERO));
    desk.write("gap.csv", table(|theta| theta.sin().into()).replace("\n90,30,1,0,0,0", ""));
    desk.write("idle.csv", "x_m,y_m,z_m\n0,0,0\n");
    desk.write("nan.csv", "x_m,y_m,z_m,j_z_re\n0,0,0,1\n0,0,0,nan\n");
    desk.write("wide.csv", "x_m,y_m,z_m,j_z_re\n1e6,0,0,1\n");
    assert!(warns(&desk.json("waves gap.csv"), "interpolated"));
    desk.json("waves far.csv --out far.sph");
    for (flags, word) in [
        ("far.csv --at-point 0,0,1m", "--frequency"),
        ("far.csv --radius 1m", "--frequency"),
        ("far.csv --radius -1m --frequency 1GHz", "radius"),
        ("far.csv --min-radius -1m --frequency 1GHz", "--min-radius"),
        ("far.csv --threshold 2", "below 1"),
        ("far.csv --degree 0", "--degree"),
        ("far.csv --set 2", "set 2"),
        ("far.csv --section 2m,1m --frequency 1GHz --out a.csv", "--section"),
        ("far.sph --radius 1m", "--radius"),
        ("zero.csv", "zero"),
        ("idle.csv --currents --frequency 1GHz", "no current"),
        ("nan.csv --currents --frequency 1GHz", "line 3"),
        ("wide.csv --currents --frequency 1GHz", "highest degree"),
        ("wide.csv --currents", "--frequency"),
        ("missing.cut", "missing.cut"),
    ] {
        desk.fails(&format!("waves {flags}"), 2, &[word]);
    }
}

fn sample_json(desk: &Desk, name: &str, flags: &str) -> Value {
    std::fs::copy(sample(name), desk.path(name)).unwrap();
    desk.json(&format!("waves {name} {flags}"))
}

#[test]
#[ignore = "needs the sample files"]
fn sample_ticra_s_cuts_give_the_power_in_each_degree_of_its_own_series() {
    let desk = desk!();
    let [given, found] =
        ["sph", "cut"].map(|kind| sample_json(&desk, &format!("ticra_rhcp_element.{kind}.gz"), ""));
    assert_near(&given["directivity_dbi"], 11.316, 0.005);
    assert_near(&found["directivity_dbi"], number(&given["directivity_dbi"]), 1e-4);
    for n in 0..170 {
        let watts = number(&given["degree_powers_w"][n]);
        assert_near(&found["degree_powers_w"][n], watts, 1e-5 * watts + 1e-12);
    }
}

#[test]
#[ignore = "needs the sample files"]
fn sample_feko_s_dipole_has_the_textbook_near_field() {
    let report = sample_json(&desk!(), "feko_x_hertzian.sph", "--at-point 0,0,0.3m");
    assert_near(&report["points"][0]["e_v_m"][0][0], -broadside(0.3).re, 0.01);
    assert_near(&report["points"][0]["e_v_m"][0][1], -broadside(0.3).im, 0.01);
}

#[test]
fn a_tables_frequency_column_chooses_its_rows() {
    let desk = desk!().with_cases();
    for (ghz, dbi) in [(3, 1.76), (4, 4.77)] {
        let report = desk.json(&format!("waves two-frequencies.csv --frequency {ghz}GHz"));
        assert_near(&report["directivity_dbi"], dbi, 0.005);
    }
    desk.fails("waves two-frequencies.csv --frequency 5GHz", 2, &["5 GHz"]);
}

#[test]
fn a_series_that_ends_one_empty_degree_after_its_field_has_converged() {
    let desk = desk!();
    let header = "A z dipole\nFrequency = 299792458 Hz\n6 4 2 0\n-\n0 0 0 0 0\n0 0 0 0 0\n-\n-\n";
    desk.write("dipole.sph", format!("{header}0 0.5\n0 0 1 0\n0 0 0 0\n"));
    let report = desk.json("waves dipole.sph --at-point 1m,0m,0m");
    assert!(!warns(&report, "converged"), "{report}");
    // A last degree that is faint far away, but not close up, still counts.
    desk.write("dipole.sph", format!("{header}0 0.500004\n0 0 1 0\n0 0 0.003 0\n"));
    assert!(warns(&desk.json("waves dipole.sph --at-point 0.161m,0m,0m"), "converged"));
}
