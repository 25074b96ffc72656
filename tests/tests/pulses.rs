//! The `pulse` command.

use beamwright_core::{Complex64, SPEED_OF_LIGHT};
use beamwright_tests::{assert_near, desk};
use std::f64::consts::TAU;

#[test]
fn the_papers_disc_has_its_known_step_responses() {
    let desk = desk!();
    let probe = "pulse --shape disc --diameter 2m --at-point 0.14142135624m,0.14142135624m,0.2m";
    for (radiator, value) in
        [("isotropic", 0.5), ("cosine", 0.1), ("huygens", 0.3), ("dipole", 0.334_385)]
    {
        assert_near(
            &desk.json(&format!("{probe} --radiator {radiator} --ct 1m"))["step_response"],
            value,
            5e-7,
        );
    }
}

#[test]
fn a_dipole_along_y_radiates_more_towards_x() {
    let desk = desk!();
    let step = |point: &str| {
        desk.json(&format!("pulse --diameter 1m --at-point {point} --ct 1m"))["step_response"]
            .as_f64()
            .unwrap()
    };
    assert!(step("1m,0m,0.1m") > 2.0 * step("0m,1m,0.1m"));
}

#[test]
fn a_probe_over_a_concave_corner_sees_three_quarters_of_the_pulse() {
    let desk = desk!();
    let report = desk.json("pulse --vertices examples/l-shape.csv --at-point 0m,0m,2cm --radiator isotropic --out wave.csv --out wave.svg");
    assert_near(&report["peak_field"], 0.75, 1e-5);
    assert_eq!(desk.read("wave.csv").lines().count(), 4097);
    assert!(
        ["isotropic", "cosine", "huygens", "dipole"]
            .iter()
            .all(|name| desk.read("wave.svg").contains(name))
    );
}

#[test]
fn a_sampled_pulse_arrives_whole_after_its_time_of_flight() {
    let report = desk!().json("pulse --diameter 2m --at-point 0m,0m,299.792458mm --radiator isotropic --signal examples/pulse-150ps.csv");
    assert_near(&report["peak_field"], 1.0, 1e-3);
    assert_near(&report["peak_time_s"], 1.24e-9, 1e-12);
}

#[test]
fn impossible_requests_are_refused() {
    let desk = desk!();
    desk.write("back.csv", "time_ns,amplitude\n0,0\n2,1\n1,0\n");
    desk.write("bare.csv", "time,amplitude\n0,0\n1,1\n2,0\n");
    for (flags, words) in [
        ("--diameter 2lambda --at-point 0m,0m,1m", "no wavelength"),
        ("--length 1m --at-point 0m,0m,1m", "a disc, a rectangle or a polygon"),
        ("--diameter 1m --at-point 0m,0m,0m", "z"),
        ("--diameter 1m --at-point 0m,0m,1m --ct -1m", "--ct"),
        ("--diameter 1m --at-point 0m,0m,1m --samples 10", "--samples"),
        ("--diameter 1km --at-point 0m,0m,1m --band-edge 1THz", "limit"),
        ("--diameter 1m --at-point 0m,0m,1m --signal back.csv", "line 4"),
        ("--diameter 1m --at-point 0m,0m,1m --signal bare.csv", "unit"),
    ] {
        desk.fails(&format!("pulse {flags}"), 2, &[words]);
    }
}

#[test]
fn the_frequency_response_on_a_discs_axis_is_two_waves() {
    let probe = "pulse --diameter 2m --at-point 0m,0m,0.75m --radiator isotropic";
    let report = desk!().json(&format!("{probe} --band 0.1GHz,3GHz,7"));
    for value in report["spectrum"].as_array().unwrap() {
        let k = TAU * value["frequency_hz"].as_f64().unwrap() / SPEED_OF_LIGHT;
        let expected = Complex64::cis(-0.75 * k) - Complex64::cis(-1.25 * k);
        assert_near(&value["response_re"], expected.re, 1e-9);
        assert_near(&value["response_im"], expected.im, 1e-9);
    }
}

#[test]
fn the_spectrum_is_the_transform_of_the_waveform() {
    let desk = desk!();
    desk.write("step.csv", "time_ps,amplitude\n0,0\n20,0\n60,0.3\n100,0.9\n140,1\n160,1\n");
    for pulse in ["--band-edge 8GHz", "--signal examples/pulse-150ps.csv", "--signal step.csv"] {
        let probe =
            format!("pulse --vertices examples/l-shape.csv --at-point 3cm,-2cm,10cm {pulse}");
        let value =
            &desk.json(&format!("{probe} --frequency 2.3GHz --out wave.csv"))["spectrum"][0];
        let cells = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let rows: Vec<Vec<f64>> = desk.read("wave.csv").lines().skip(1).map(cells).collect();
        let terms = rows.iter().map(|row| Complex64::cis(-TAU * 2.3 * row[0]) * row[5]);
        let transform = terms.sum::<Complex64>() * (rows[1][0] - rows[0][0]) * 1e-9;
        assert_near(&value["spectrum_s"], transform.norm(), 1e-4 * transform.norm());
        assert_near(&value["spectrum_phase_deg"], transform.arg().to_degrees(), 0.01);
    }
    desk.json("pulse --diameter 20cm --at-point 0m,0m,1m --band 1GHz,9GHz --out s.csv --out s.svg");
    assert_eq!(desk.read("s.csv").lines().count(), 202);
    assert!(desk.read("s.svg").contains("Frequency response"));
}
