//! The `synth` command, and its weights in the other commands.

use beamwright_core::math::sinc;
use beamwright_tests::{Desk, assert_near, desk};
use serde_json::Value;
use std::f64::consts::PI;

const COSECANT: &str =
    "synth examples/line32.toml --cosecant 5,40 --transition 4 --out shaped.toml";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// θ from −90° to 90° in tenths of a degree.
fn tenths() -> impl DoubleEndedIterator<Item = f64> {
    (-900..=900).map(|step| f64::from(step) / 10.0)
}

/// The level that `pattern` finds in each direction, relative to the first.
fn levels(desk: &Desk, arguments: &str, directions: &[(f64, f64)]) -> Vec<f64> {
    let flags: String =
        directions.iter().map(|(theta, phi)| format!(" --at {theta},{phi}")).collect();
    let found = desk.json(&format!("pattern {arguments}{flags}"));
    let levels: Vec<f64> =
        found["at"].as_array().unwrap().iter().map(|at| number(&at["level_db"])).collect();
    levels.iter().map(|level| level - levels[0]).collect()
}

#[test]
fn a_table_of_the_cosine_gives_the_reference_values() {
    let desk = desk!();
    let rows: String =
        tenths().map(|theta| format!("{theta},{}\n", theta.to_radians().cos())).collect();
    desk.write("cos.csv", format!("theta_deg,amplitude\n{rows}"));
    let found =
        desk.json("synth --desired cos.csv --length 5lambda --method regularised --mu 1e-2");
    assert_near(&found["residual"], 5.1027e-3, 1e-7);
    assert_near(&found["total_power"], 20.658, 5e-4);
    assert_near(&found["q_factor"], 1.00646, 5e-6);
    assert_eq!(found["warnings"], serde_json::json!([]));
    let wild =
        desk.json("synth --desired cos.csv --length 149.896229mm --frequency 10GHz --mu 1e-6");
    assert_near(&wild["q_factor"], 5.4309, 5e-4);
    assert!(wild["warnings"][0].as_str().unwrap().contains("superdirective"));
}

#[test]
fn a_phase_that_rises_with_the_angle_lights_the_positive_end() {
    let desk = desk!();
    // sinc²(z/4) e^{iz/2} is a triangle from y = 0 to 1, with its top at 4. The phase wraps.
    let rows = tenths().rev().map(|theta| {
        let z = 40.0 * PI * theta.to_radians().sin();
        format!("{theta},{},{}\n", sinc(z / 4.0).powi(2), (z / 2.0).to_degrees().rem_euclid(360.0))
    });
    desk.write("moved.csv", format!("theta_deg,amplitude,phase_deg\n{}", rows.collect::<String>()));
    desk.json("synth --desired moved.csv --length 40lambda --method fourier --out f.csv");
    let table = desk.read("f.csv");
    let amplitude = |y: &str| -> f64 {
        table
            .lines()
            .find(|row| row.starts_with(y))
            .unwrap()
            .split(',')
            .nth(2)
            .unwrap()
            .parse()
            .unwrap()
    };
    assert!((amplitude("0.25,") - 2.0).abs() < 0.01 && amplitude("-0.25,") < 0.01);
}

#[test]
fn weights_in_a_table_buy_lower_side_lobes() {
    let desk = desk!();
    desk.write("even.csv", desk.read("examples/flat-top.csv").replace(",10\n", ",1\n"));
    let [heavy, even] = ["examples/flat-top.csv", "even.csv"]
        .map(|file| desk.json(&format!("synth --desired {file} --length 12lambda")));
    assert!(number(&heavy["sidelobe_db"]) < number(&even["sidelobe_db"]) - 3.0);
    assert!(number(&heavy["ripple_db"]) > number(&even["ripple_db"]));
}

#[test]
fn a_cosecant_beam_is_radiated_and_can_be_steered() {
    let desk = desk!();
    desk.json(&format!("{COSECANT} --out weights.csv"));
    let directions = [10.0, 20.0, 30.0, -20.0].map(|theta| (theta, 0.0));
    let found = levels(&desk, "shaped.toml", &directions);
    for index in [1, 2] {
        let wanted =
            20.0 * (10f64.to_radians().sin() / directions[index].0.to_radians().sin()).log10();
        assert!((found[index] - wanted).abs() < 1.0, "{found:?}");
    }
    assert!(found[3] < -20.0, "{found:?}");
    assert_eq!(levels(&desk, "examples/line32.toml --weights weights.csv", &directions), found);
    let steered =
        levels(&desk, "shaped.toml --theta -30", &[(-19.0, 0.0), (0.0, 0.0), (30.0, 0.0)]);
    assert!((-10.0..-7.5).contains(&steered[1]) && steered[2] < -20.0, "{steered:?}");
}

#[test]
fn the_far_field_is_written_for_other_tools() {
    let desk = desk!();
    desk.json(&format!("{COSECANT} --out shaped.ffd"));
    let (written, computed) = (desk.json("inspect shaped.ffd"), desk.json("pattern shaped.toml"));
    assert_near(&written["directivity_dbi"], number(&computed["directivity_dbi"]), 0.02);
    assert_near(&written["peak_theta_deg"], number(&computed["peak_theta_deg"]), 0.2);
}

#[test]
fn a_pattern_that_runs_wild_in_a_free_band_is_reported() {
    let found = desk!().json("synth --cosecant 5,40 --length 20lambda --transition 15 --mu 1e-6");
    assert!(found["warnings"].to_string().contains("above the wanted peak"), "{found}");
}

#[test]
fn a_cosecant_beam_passes_verify() {
    let desk = desk!();
    desk.json(COSECANT);
    assert_eq!(desk.json("verify shaped.toml")["code_mismatches"], 0);
    desk.json("device load shaped.toml");
}

#[test]
#[ignore = "needs QEMU and the image that BEAMWRIGHT_FIRMWARE names"]
fn emulated_controller_passes_verify_with_a_cosecant_beam() {
    let desk = desk!();
    desk.json(COSECANT);
    let found = desk.json("verify shaped.toml --target qemu");
    assert!(found["code_mismatches"] == 0 && number(&found["beams"]) > 0.0, "{found}");
}

#[test]
fn a_planar_array_puts_its_sectors_in_the_plane_that_was_named() {
    let desk = desk!();
    desk.write("p.toml", "frequency = '5 GHz'\ngeometry = { kind = 'rectangular', nx = 16, ny = 14, dx = '0.5 lambda' }");
    desk.json("synth p.toml --sector 0,40 --phi 90 --across -10,35 --out box.toml --out box.png");
    // Across the plane φ = 90°, positive angles lean towards −x.
    let found = levels(
        &desk,
        "box.toml --ideal",
        &[(20.0, 90.0), (28.0, 135.0), (35.0, 40.0), (20.0, 270.0)],
    );
    assert!(found[1].abs() < 2.0 && found[2] < -15.0 && found[3] < -15.0, "{found:?}");
    desk.json("synth p.toml --sector -25,25 --out fan.toml");
    let found = levels(&desk, "fan.toml --ideal", &[(0.0, 0.0), (15.0, 180.0), (15.0, 90.0)]);
    assert!(found[1].abs() < 1.5 && found[2] < -12.0, "{found:?}");
}

#[test]
fn an_array_file_written_elsewhere_keeps_its_files_and_loses_its_old_weights() {
    let desk = desk!();
    let rows: String =
        (0..12).map(|n| format!("100,{},{},{}\n", 200 + 15 * n, n + 1, 40 * n)).collect();
    desk.write("line.csv", format!("x,y,amplitude,phase_deg\n{rows}"));
    let rows: String = (0..12).map(|n| format!("{n},1,{}\n", 7 * n)).collect();
    desk.write("cal.csv", format!("# Corrections\nelement,gain,phase_deg\n{rows}"));
    desk.write(
        "a.toml",
        "frequency = '10 GHz'\ngeometry = { kind = 'csv', file = 'line.csv', unit = 'mm', dead = [2] }\n\
         taper = { kind = 'hamming' }\nhardware = { chip = 'adar1000', calibration = 'cal.csv' }",
    );
    let designed = desk.json("synth a.toml --sector 10,40 --out examples/b.toml");
    assert_near(&designed["phi_deg"], 90.0, 1e-12);
    assert_eq!(designed["elements"][2]["amplitude"], 0.0);
    let loaded = desk.json("steer examples/b.toml");
    for n in 0..12 {
        assert_near(
            &loaded["elements"][n]["amplitude"],
            number(&designed["elements"][n]["amplitude"]),
            1e-12,
        );
        assert_eq!(loaded["elements"][n]["phase_code"], designed["elements"][n]["phase_code"]);
    }
    desk.fails("synth a.toml --cosine --out ./a.toml", 2, &["overwrite"]);
}

#[test]
fn partial_patterns_on_an_array_pass_through_their_samples() {
    let desk = desk!();
    desk.write("l.toml", "frequency = '5 GHz'\ngeometry = { kind = 'linear', nx = 16, dx = '0.5 lambda' }\nelement = { kind = 'cosine' }");
    desk.json("synth l.toml --sector -10,40 --method partial --out s.toml");
    let directions = [0.0f64, 0.5, -0.125, -0.49999].map(|u| (u.asin().to_degrees(), 0.0));
    let found = levels(&desk, "s.toml --ideal", &directions);
    assert!(found[..3].iter().all(|level| level.abs() < 1e-6) && found[3] < -60.0, "{found:?}");
}

#[test]
fn bad_flags_are_refused_with_the_cause() {
    let desk = desk!();
    for (arguments, cause) in [
        ("--length 5lambda", "--desired"),
        ("--cosine --length 0lambda", "--length"),
        ("--cosine --length 1e9lambda", "500 wavelengths"),
        ("--cosine --length 2m", "--frequency"),
        ("--cosine --mu 1", "--length"),
        ("--cosine --length 5lambda --mu -1", "μ must be"),
        ("--cosine --length 5lambda --mu nan", "finite"),
        ("--cosine --length 5lambda --mu 1 --max-q 2", "cannot be used"),
        ("--cosine --length 5lambda --max-q 0.5", "the least"),
        ("--cosine --length 5lambda --method fourier --mu 1", "--method regularised"),
        ("--cosine --length 5lambda --degree 4", "--method polynomial"),
        ("--cosine --length 5lambda --method polynomial --degree 40", "rounding"),
        ("--cosine --length 5lambda --phi 3", "--phi"),
        ("--cosine --length 5lambda --out a.toml", ".csv"),
        ("--sector 30,10", "rising order"),
        ("--cosecant -5,40", "same side"),
        ("--sector 1,2 --length 2lambda --method partial", "between the partial patterns"),
        ("examples/line32.toml --cosine --phi 90", "no length"),
        ("examples/line32.toml --cosine --across round", "--across"),
        ("examples/line32.toml --cosine --method fourier", "regularised or the partial"),
    ] {
        desk.fails(&format!("synth {arguments}"), 2, &[cause]);
    }
}

#[test]
fn bad_tables_are_refused_with_the_line() {
    let desk = desk!();
    for (rows, words) in [
        ("0,1,1\n120,1,1", ["line 3", "−90 to 90"]),
        ("0,1,1\n10,nan,1", ["line 3", "amplitude"]),
        ("0,1,1\n10,1,-1", ["line 3", "weight"]),
        ("0,1,1\n10,1,1\n0,2,1", ["line 4", "repeated"]),
        ("0,0,1\n10,-20,1", ["line 1", "level_db"]),
        ("0,0,1\n10,0,1", ["d.csv", "nothing is wanted"]),
        ("0,1,1", ["d.csv", "rows"]),
    ] {
        desk.write("d.csv", format!("theta_deg,amplitude,weight\n{rows}\n"));
        desk.fails("synth --desired d.csv --length 5lambda", 2, &words);
    }
}
