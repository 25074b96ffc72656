//! `synth` with `--pencil`, `--mask` and `--phase-only`.

use beamwright_core::Complex64;
use beamwright_tests::{Desk, assert_near, desk, root};
use serde_json::Value;
use std::f64::consts::{PI, TAU};
use std::process::Command;

const WAVELENGTH: f64 = 0.029_979_245_8;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// A desk with `a.toml`, an array at 10 GHz.
fn with_array(geometry: &str, rest: &str) -> Desk {
    let desk = desk!();
    desk.write("a.toml", format!("frequency = '10 GHz'\ngeometry = {{ {geometry} }}\n{rest}"));
    desk
}

fn with_line(count: usize, rest: &str) -> Desk {
    with_array(&format!("kind = 'linear', nx = {count}, dx = '0.5 lambda'"), rest)
}

/// The level of a design's weights towards (u, v) over that of one element with the same power, by
/// the plain sum.
fn gain_db(design: &Value, u: f64, v: f64) -> f64 {
    let (mut field, mut power) = (Complex64::ZERO, 0.0);
    for element in design["elements"].as_array().unwrap() {
        let [x, y, amplitude, phase] =
            ["x_m", "y_m", "amplitude", "phase_deg"].map(|key| number(&element[key]));
        field += Complex64::from_polar(
            amplitude,
            phase.to_radians() + TAU * (x * u + y * v) / WAVELENGTH,
        );
        power += amplitude * amplitude;
    }
    10.0 * (field.norm_sqr() / power).log10()
}

/// The least and the greatest level between two angles in the plane φ = 0.
fn range_db(design: &Value, from: f64, to: f64) -> (f64, f64) {
    let angles = (0..=2000).map(|step| from + (to - from) * f64::from(step) / 2000.0);
    let levels = angles.map(|theta| gain_db(design, theta.to_radians().sin(), 0.0));
    levels.fold((f64::MAX, f64::MIN), |(low, high), level| (low.min(level), high.max(level)))
}

#[test]
fn a_pencil_beam_on_a_half_wave_line_reaches_dolphs_level() {
    for (count, half_width) in [(8, 20.0), (21, 4.0), (32, 5.0), (32, 11.0), (64, 3.0)] {
        let found = with_line(count, "").json(&format!("synth a.toml --pencil {half_width}"));
        let stretch = (0.5 * PI * f64::to_radians(half_width).sin()).cos().recip();
        let dolph = -20.0 * ((count - 1) as f64 * stretch.acosh()).cosh().log10();
        assert_near(&found["sidelobe_db"], dolph, 0.02);
        let direct = range_db(&found, half_width, 90.0).1 - gain_db(&found, 0.0, 0.0);
        assert!((direct - dolph).abs() < 0.02, "{count} elements: {direct}, {dolph}");
    }
}

#[test]
fn a_limit_on_the_loss_of_gain_is_kept_and_used() {
    let found = with_line(8, "").json("synth a.toml --pencil 20 --max-loss 0.2");
    let loss = 10.0 * 8f64.log10() - gain_db(&found, 0.0, 0.0);
    assert!((loss - 0.2).abs() < 0.04, "{loss}");
}

#[test]
fn dead_elements_are_designed_round() {
    let desk = with_line(32, "");
    desk.json("synth a.toml --pencil 5 --out whole.csv");
    let unrepaired = desk.json("pattern a.toml --weights whole.csv --dead 7,20 --ideal");
    let found = desk.json("synth a.toml --pencil 5 --dead 7,20");
    assert!(number(&found["sidelobe_db"]) < number(&unrepaired["sidelobe_db"]) - 2.0);
    assert!(found["elements"][7]["amplitude"] == 0.0 && found["elements"][20]["amplitude"] == 0.0);
    assert_eq!(found, desk.json("synth a.toml --pencil 5 --dead 7,20"));
}

#[test]
#[ignore = "needs the Python with CVXPY that BEAMWRIGHT_PYTHON names"]
fn pencil_beams_match_the_optimum_of_cvxpy() {
    let python = std::env::var("BEAMWRIGHT_PYTHON").unwrap_or("python3".into());
    let script = root().join("benches/cvxpy_masks.py");
    for (job, geometry, flags) in [
        ("dead-32", "kind = 'linear', nx = 32, dx = '0.5 lambda', dead = [7, 20]", "--pencil 5"),
        (
            "steered-32",
            "kind = 'linear', nx = 32, dx = '0.5 lambda', dead = [3, 16]",
            "--pencil 6 --theta 25",
        ),
        (
            "panel-6",
            "kind = 'rectangular', nx = 6, ny = 6, dx = '0.5 lambda', dead = [8]",
            "--pencil 28 --max-loss 3",
        ),
    ] {
        let output = Command::new(&python).arg(&script).arg(job).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let reference: Value = serde_json::from_slice(&output.stdout).unwrap();
        let found = with_array(geometry, "").json(&format!("synth a.toml {flags}"));
        assert_near(&found["sidelobe_db"], number(&reference["level_db"]), 0.1);
    }
}

#[test]
fn a_steered_pencil_beam_on_a_panel_has_no_lobe_above_its_figure() {
    let desk = with_array("kind = 'triangular', nx = 6, ny = 6, dx = '0.55 lambda'", "");
    let found = desk.json("synth a.toml --pencil 28 --theta 20 --phi 130");
    let (sin, cos) = 20f64.to_radians().sin_cos();
    let beam = [sin * 130f64.to_radians().cos(), sin * 130f64.to_radians().sin(), cos];
    let axis = || (-100..=100).map(|step| f64::from(step) / 100.0);
    let outside = axis().flat_map(|u| axis().map(move |v| (u, v))).filter(|&(u, v)| {
        let w = (1.0 - u * u - v * v).sqrt();
        u * beam[0] + v * beam[1] + w * beam[2] < 28f64.to_radians().cos()
    });
    let highest = outside.map(|(u, v)| gain_db(&found, u, v)).fold(f64::MIN, f64::max);
    let level = highest - gain_db(&found, beam[0], beam[1]);
    assert!(level < -18.0);
    assert_near(&found["sidelobe_db"], level, 0.05);
}

#[test]
fn an_upper_mask_puts_its_beam_and_its_deep_sector_on_their_own_sides() {
    let desk = with_line(24, "");
    desk.write("m.csv", "theta_deg,upper_db,lower_db\n-90,-25,\n-50,-25,\n-50,-60,\n-35,-60,\n-35,-25,\n12,-25,\n12,0,\n28,0,\n28,-25,\n90,-25,\n");
    let found = desk.json("synth a.toml --mask m.csv");
    let beam = gain_db(&found, 20f64.to_radians().sin(), 0.0);
    let margins = [(-90.0, 12.0, -25.0), (-50.0, -35.0, -60.0), (28.0, 90.0, -25.0)]
        .map(|(from, to, bound)| bound + beam - range_db(&found, from, to).1);
    assert!(margins.iter().all(|&margin| margin > 0.0), "{margins:?}");
    margins.iter().for_each(|&margin| assert_near(&found["mask_margin_db"], margin, 0.03));
}

#[test]
fn a_shaped_beam_lies_between_its_bounds_by_the_margin_that_is_reported() {
    let found = with_line(24, "").json("synth a.toml --mask examples/mask.csv --out m.svg");
    let (low, high) = (range_db(&found, -15.0, 15.0).0 + 1.5, range_db(&found, -22.0, 22.0).1);
    let sides = [(-90.0, -22.0, 25.0), (22.0, 90.0, 25.0), (40.0, 50.0, 40.0)];
    let high =
        sides.iter().fold(high, |high, side| high.max(range_db(&found, side.0, side.1).1 + side.2));
    assert!(low > high && found["is_met"] == true);
    assert_near(&found["mask_margin_db"], 0.5 * (low - high), 0.005);
}

#[test]
fn a_mask_that_cannot_be_met_gets_the_best_design_and_its_shortfall() {
    let desk = with_line(16, "");
    desk.write("m.csv", "theta_deg,upper_db\n-90,-40\n-8,-40\n0,\n8,-40\n90,-40\n");
    let output = desk.run("synth a.toml --mask m.csv --out w.csv --json");
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    let best = number(&desk.json("synth a.toml --pencil 8")["sidelobe_db"]);
    assert_eq!((output.status.code(), desk.read("w.csv").lines().count()), (Some(1), 17));
    assert_near(&found["shortfall_db"], best + 40.0, 0.01);
    assert_near(&found["mask_margin_db"], -best - 40.0, 0.01);
}

#[test]
fn phases_alone_keep_gain_over_a_wide_beam_and_dig_a_deep_sector() {
    let desk = with_line(16, "");
    let wide = desk.json("synth a.toml --sector -30,30 --phase-only");
    assert!(range_db(&wide, -30.0, 30.0).0 > 1.9, "{}", wide["least_gain_db"]);
    assert_near(&wide["least_gain_db"], range_db(&wide, -30.0, 30.0).0, 0.01);
    desk.write("m.csv", "theta_deg,upper_db\n30,-45\n36,-45\n");
    let null = desk.json("synth a.toml --mask m.csv --phase-only --max-loss 1");
    assert!(gain_db(&null, 0.0, 0.0) > 10.9 && range_db(&null, 30.0, 36.0).1 < 11.0 - 45.0);
    for design in [wide, null] {
        design["elements"]
            .as_array()
            .unwrap()
            .iter()
            .for_each(|e| assert_near(&e["amplitude"], 1.0, 1e-12));
    }
}

#[test]
fn the_search_among_codes_wins_back_decibels_and_its_file_gives_those_codes() {
    for hardware in ["phase_bits = 4", "chip = 'adar1000'"] {
        let desk = with_line(24, &format!("hardware = {{ {hardware} }}"));
        let found = desk.json("synth a.toml --pencil 9 --theta 17 --out b.toml");
        let [exact, rounded, best] =
            ["", "rounded_", "quantised_"].map(|key| number(&found[format!("{key}sidelobe_db")]));
        assert!(exact <= best && best < rounded - 1.0, "{hardware}: {exact} {rounded} {best}");
        let loaded = desk.json("steer b.toml");
        for (n, key) in (0..24).flat_map(|n| [(n, "phase_code"), (n, "gain_code")]) {
            assert_eq!(loaded["elements"][n][key], found["elements"][n][key], "{hardware}");
        }
        assert!(number(&desk.json("pattern b.toml")["sidelobe_db"]) < best + 0.05);
    }
}

#[test]
fn coupled_and_turned_elements_are_designed_as_they_are() {
    let wires = "element = { kind = 'wire', length = '0.475 lambda', radius = '0.001 lambda', axis = 'y', ground = '0.25 lambda' }";
    let desk = with_line(8, wires);
    let found = desk.json("synth a.toml --pencil 22 --theta 15 --out w.csv");
    let levels = |array: &str, weights: &str| {
        let at: String =
            (-90..=-7).chain(37..=90).map(|theta| format!(" --at {theta},0")).collect();
        let found = desk.json(&format!(
            "pattern {array} --weights {weights} --unsteered --ideal --at 15,0{at}"
        ));
        let levels: Vec<f64> =
            found["at"].as_array().unwrap().iter().map(|at| number(&at["level_db"])).collect();
        levels[1..].iter().fold(f64::MIN, |high, level| high.max(level - levels[0]))
    };
    assert_near(&found["sidelobe_db"], levels("a.toml", "w.csv"), 0.05);
    desk.write("plain.toml", desk.read("a.toml").replace(wires, "element = { kind = 'cosine' }"));
    desk.json("synth plain.toml --pencil 22 --theta 15 --out plain.csv");
    assert!(levels("a.toml", "plain.csv") > number(&found["sidelobe_db"]) + 1.0);

    let ring = with_array(
        "kind = 'ring', n = 24, spacing = '0.5 lambda', facing = 'outward'",
        "element = { kind = 'cosine' }",
    );
    let found = ring.json("synth a.toml --pencil 22 --theta 90 --phi 40 --out w.csv");
    let at: String = (62..=378).step_by(2).map(|phi| format!(" --at 90,{phi}")).collect();
    let seen =
        ring.json(&format!("pattern a.toml --weights w.csv --unsteered --ideal --at 90,40{at}"));
    let levels: Vec<f64> =
        seen["at"].as_array().unwrap().iter().map(|at| number(&at["level_db"])).collect();
    let highest = levels[1..].iter().fold(f64::MIN, |high, level| high.max(level - levels[0]));
    assert!(highest < -20.0);
    assert_near(&found["sidelobe_db"], highest, 0.05);
}

#[test]
fn bad_requests_are_refused_with_the_cause() {
    let desk = with_line(8, "");
    desk.write("big.toml", "frequency = '10 GHz'\ngeometry = { kind = 'rectangular', nx = 40, ny = 40, dx = '0.5 lambda', dead = [5] }");
    for (rows, words) in [
        ("0,0,1\n10,0,", ["line 2", "above the upper"]),
        ("0,0,\n10,x,", ["line 3", "upper_db"]),
        ("0,,\n10,,", ["m.csv", "no bound"]),
        ("0,0,\n200,0,", ["line 3", "180"]),
        ("-90,-20,\n90,-20,", ["--mask", "forbids"]),
        ("100,0,-1\n120,0,-1", ["--mask", "90"]),
    ] {
        desk.write("m.csv", format!("theta_deg,upper_db,lower_db\n{rows}\n"));
        desk.fails("synth a.toml --mask m.csv", 2, &words);
    }
    for (arguments, cause) in [
        ("a.toml --pencil 0", "--pencil"),
        ("a.toml --pencil 5 --theta 120", "--theta"),
        ("a.toml --pencil 5 --mu 1", "cannot be used"),
        ("a.toml --pencil 5 --max-loss -1", "--max-loss"),
        ("a.toml --pencil 5 --dead 9", "--dead"),
        ("a.toml --sector -9,9 --phase-only --theta 3", "--theta"),
        ("a.toml --sector -9,9 --theta 3", "--pencil"),
        ("--length 5lambda --pencil 5", "--length"),
        ("big.toml --pencil 5", "unknowns"),
    ] {
        desk.fails(&format!("synth {arguments}"), 2, &[cause]);
    }
}
