//! The `tolerance` command.

use beamwright_core::math::GaussLegendre;
use beamwright_tests::{Desk, assert_near, desk};
use serde_json::Value;
use std::f64::consts::PI;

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

#[track_caller]
fn assert_holds(estimate: &Value, exact: f64) {
    assert!(
        (number(&estimate["low"])..=number(&estimate["high"])).contains(&exact),
        "{exact} is outside {estimate}"
    );
}

#[test]
fn reference_values_come_through_the_flags() {
    let desk = desk!();
    for (flags, expected, within) in [
        ("disc --variance 0.3 --correlation 0.2 --zeta 1.5 --psi 4", 0.057_542_360, 5e-10),
        ("line --variance 1 --correlation 0.5 --psi -3.14159265359", 0.138_887, 5e-7),
        ("line --phase-rms 57.29577951 --correlation 0.5 --law exponential", 0.558_416, 5e-7),
    ] {
        let found = desk.json(&format!("tolerance --shape {flags} --trials 2000"));
        assert_near(&found["mean_intensity"], expected, within);
        assert_holds(&found["monte_carlo"]["mean_intensity"], expected);
    }
}

#[test]
fn the_ends_of_the_range_give_ruzes_law_and_no_loss() {
    let desk = desk!();
    for (shape, share) in
        [("line", 0.01 * PI.sqrt() / 2.0), ("square", 1e-4 * PI / 4.0), ("disc", 1e-4)]
    {
        let focus = |alpha: f64, c: f64| {
            number(
                &desk.json(&format!(
                    "tolerance --shape {shape} --variance {alpha} --correlation {c}"
                ))["mean_intensity"],
            )
        };
        assert!((focus(0.0, 0.01) - 1.0).abs() < 1e-14);
        assert!((focus(1.0, 0.01) - (-1f64).exp()).abs() < share);
        assert!((0.997..1.0).contains(&focus(20.0, 100.0)));
        // Large errors are coherent over c/√α alone.
        let patch = share / if shape == "line" { 20f64.sqrt() } else { 20.0 };
        assert!((focus(20.0, 0.01) / patch - 1.0).abs() < 0.07, "{shape}");
    }
}

#[test]
fn physical_inputs_reduce_to_the_dimensionless_ones() {
    let found = desk!().json(
        "tolerance --shape disc --diameter 2m --frequency 29.9792458GHz --focus 40m --distance 25m \
         --theta 0.2 --surface-rms 0.5mm --correlation 30cm",
    );
    assert_near(&found["variance"], (0.2 * PI).powi(2), 1e-12);
    assert_near(&found["correlation"], 0.3, 1e-12);
    assert_near(&found["chi0"], 0.05, 1e-12);
    assert_near(&found["zeta"], PI / 16.0 * (20.0 - 32.0), 1e-12);
    assert_near(&found["psi"], 200.0 * PI * 0.2f64.to_radians().sin(), 1e-12);
    assert_near(
        &found["mean_intensity_with_spreading"],
        number(&found["mean_intensity"]) * 2.56,
        1e-12,
    );
    assert_near(
        &found["wander_across_m"],
        40.0 * number(&found["pointing_rms_deg"]).to_radians(),
        1e-8,
    );
    let [near, peak, far] =
        ["near", "peak", "far"].map(|end| number(&found[format!("spot_{end}_m")]));
    assert!(near < peak && peak < 40.0 && 40.0 < far);
}

#[test]
fn independent_errors_have_the_textbook_loss_floor_and_pointing() {
    let found = with_line(16, "")
        .json("tolerance a.toml --theta -30 --phase-rms 10 --dead-fraction 0.1 --at 0,0");
    let (variance, live) = (10f64.to_radians().powi(2), 0.9);
    let coherent = live * live * (-variance).exp();
    let floor = (live - coherent) / 16.0;
    assert_near(&found["peak_theta_deg"], -30.0, 1e-9);
    assert_near(&found["mean_intensity"], coherent + floor, 1e-12);
    assert_near(&found["at"][0]["mean_intensity"], floor, 1e-12);
    assert_near(&found["gain_loss_db"], -10.0 * ((coherent + floor) / live).log10(), 1e-10);
    let pointing = (12.0 * variance.sinh() / live / (16.0 * 255.0)).sqrt() / (PI * 0.75f64.sqrt());
    assert_near(&found["pointing_rms_deg"], pointing.to_degrees(), 1e-6);
    assert_eq!(found["cross_pointing_rms_deg"], Value::Null);
}

#[test]
fn a_dense_array_with_correlated_errors_is_the_line_source() {
    let desk = with_line(400, "");
    let array = desk.json("tolerance a.toml --variance 1 --correlation 50lambda");
    assert_near(&array["mean_intensity"], 0.578_019, 5e-6);
    let line = desk.json("tolerance --shape line --length 200lambda --frequency 10GHz --variance 1 --correlation 0.5");
    assert_near(&array["pointing_rms_deg"], number(&line["pointing_rms_deg"]), 1e-5);
}

#[test]
fn real_rounding_loses_what_random_rounding_predicts() {
    let desk = with_line(200, "hardware = { phase_bits = 3 }");
    let textbook = ((PI / 8.0).sin() / (PI / 8.0)).powi(2);
    let intensity = |flags| {
        number(&desk.json(&format!("tolerance a.toml --theta 17 {flags}"))["mean_intensity"])
    };
    assert!((intensity("") - textbook).abs() < 2e-3);
    assert!((intensity("--phase-bits 3") - textbook - (1.0 - textbook) / 200.0).abs() < 1e-12);
    assert!((intensity("--ideal") - 1.0).abs() < 1e-12);
}

#[test]
fn monte_carlo_confirms_every_kind_of_error_at_once_on_any_number_of_threads() {
    let desk = with_array(
        "kind = 'triangular', nx = 12, ny = 7, dx = '0.55 lambda'",
        "taper = { kind = 'hamming' }\nelement = { kind = 'cosine' }",
    );
    let run = |more: &str| {
        desk.json(&format!(
            "tolerance a.toml --theta 25 --phi 110 --phase-rms 8 --correlation 2lambda --law exponential \
             --independent-rms 4 --gain-rms 0.7 --gain-step 1 --phase-bits 5 --dead-fraction 0.01 \
             --trials 4000 --out mean.csv {more}"
        ))
    };
    assert_ne!(
        run("--seed 2")["monte_carlo"]["mean_intensity"],
        run("")["monte_carlo"]["mean_intensity"]
    );
    let (found, table) = (run("--threads 1"), desk.read("mean.csv"));
    assert!(run("--threads 3") == found && desk.read("mean.csv") == table);
    for key in ["mean_intensity", "pointing_rms_deg"] {
        assert_holds(&found["monte_carlo"][key], number(&found[key]));
    }
    let rows = table
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>());
    assert!(rows.filter(|row| (row[4]..=row[5]).contains(&row[2])).count() > 680);
}

#[test]
fn the_probability_of_a_limit_is_that_of_two_elements_in_closed_form() {
    // Beyond ±60°, two elements whose phases differ by δ reach cos²((π sin 60° − |δ|)/2).
    let found = with_line(2, "").json(
        "tolerance a.toml --phase-rms 10 --main-lobe -60,60 --sidelobe-limit 10 --trials 20000",
    );
    let edge = PI * 60.25f64.to_radians().sin();
    let sigmas = (edge - 2.0 * 0.1f64.sqrt().acos()) / (10f64.to_radians() * 2f64.sqrt());
    let exact = GaussLegendre::<16>::new().integrate(-sigmas, sigmas, 2, |x| (-0.5 * x * x).exp())
        / (2.0 * PI).sqrt();
    assert_holds(&found["monte_carlo"]["probability"], exact);
}

#[test]
fn the_largest_error_just_meets_its_limit() {
    let desk = with_line(32, "taper = { kind = 'chebyshev', sidelobe_db = 30 }");
    for (kind, key) in [
        ("phase-rms", "phase_rms_deg"),
        ("gain-rms", "gain_rms_db"),
        ("dead-fraction", "dead_fraction"),
    ] {
        let unknown = kind.split('-').next().unwrap();
        let size = &desk.json(&format!("tolerance a.toml --max-loss 0.5 --largest {unknown}"))
            [format!("largest_{key}")];
        assert_near(
            &desk.json(&format!("tolerance a.toml --{kind} {size}"))["gain_loss_db"],
            0.5,
            1e-6,
        );
    }
    let limit = "tolerance a.toml --gain-rms 0.2 --sidelobe-limit -25";
    let size =
        &desk.json(&format!("{limit} --probability 0.8 --largest phase"))["largest_phase_rms_deg"];
    assert_near(
        &desk.json(&format!("{limit} --phase-rms {size} --seed 9 --trials 10000"))["probability"],
        0.8,
        0.03,
    );
    desk.fails("tolerance a.toml --sidelobe-limit 35 --largest phase", 1, &["missed even without"]);

    let ruze = desk.json("tolerance --shape disc --correlation 0.001 --max-loss 1");
    assert_near(&ruze["largest_variance"], 0.1 * 10f64.ln(), 1e-6);
    let size = &desk.json("tolerance --shape disc --correlation 0.3 --sidelobe-limit 15")["largest_variance"];
    let found = desk.json(&format!("tolerance --shape disc --correlation 0.3 --variance {size}"));
    assert!((10.0 * number(&found["sidelobes"][0]["level"]).log10() + 15.0).abs() < 1e-4);
}

#[test]
fn a_mean_pattern_gives_its_errors_back() {
    let desk = with_line(24, "taper = { kind = 'hamming' }");
    for antenna in ["--shape disc", "a.toml --theta 10 --gain-rms 0.3"] {
        desk.json(&format!("tolerance {antenna} --variance 0.4 --correlation 0.35 --out mean.csv"));
        let found = desk.json(&format!("tolerance {antenna} --fit mean.csv --out fit.svg"));
        assert_near(&found["variance"], 0.4, 1e-4);
        assert_near(&found["correlation"], 0.35, 1e-4);
    }
}

#[test]
fn levels_may_carry_their_unit_and_a_vanishing_error_stays_finite() {
    let desk = with_line(8, "");
    let [bare, with_units] = ["", "dB"].map(|unit| {
        desk.json(&format!(
            "tolerance a.toml --ideal --gain-rms 1e-9{unit} --sidelobe-limit 12{unit}"
        ))
    });
    assert_eq!(bare, with_units);
    assert!(number(&bare["sources"][0]["scattered_level_db"]) < -150.0, "{bare}");
}

#[test]
fn bad_input_is_refused_with_the_cause() {
    let desk = with_line(8, "");
    desk.write("db.csv", "theta_deg,intensity\n0,0\n1,-3\n2,-9\n3,-20\n4,-15\n");
    for (arguments, cause) in [
        ("--variance 1", "--shape"),
        ("--shape disc --variance 1", "--correlation"),
        ("--shape disc --correlation 1", "--variance"),
        ("--shape disc --variance -1 --correlation 1", "negative"),
        ("--shape disc --variance 1e9 --correlation 1", "400"),
        ("--shape disc --variance 1 --correlation 0", "correlation radius"),
        ("--shape disc --variance 1 --correlation 3cm", "--diameter"),
        ("--shape disc --variance 1 --correlation 1 --theta 2", "--diameter"),
        ("--shape disc --variance 1 --correlation 1 --psi 1e9", "10000"),
        ("--shape disc --variance 1 --correlation 1 --chi0 1 --zeta 5", "beyond infinity"),
        ("--shape disc --variance 1 --correlation 1 --dead-fraction 0.1", "cannot be used"),
        ("--shape disc --variance 1 --correlation 1 --phi 1", "cannot be used"),
        ("--shape disc --variance 1 --correlation 1 --seed 4", "--trials"),
        ("a.toml --zeta 1", "cannot be used"),
        ("a.toml --phase-rms -3", "negative"),
        ("a.toml --phase-rms 3 --law exponential", "--correlation"),
        ("a.toml --dead-fraction 5", "below 1"),
        ("a.toml --trials 0", "--trials"),
        ("a.toml --focus 1m", "far field"),
        ("a.toml --largest phase", "--max-loss"),
        ("a.toml --sidelobe-limit 10 --probability 95", "between 0 and 1"),
        ("a.toml --sidelobe-limit 1e300", "±300 dB"),
        ("a.toml --main-lobe 10,20", "--main-lobe"),
        ("a.toml --fit db.csv", "line 3"),
    ] {
        desk.fails(&format!("tolerance {arguments}"), 2, &[cause]);
    }
}

#[test]
fn the_wander_along_the_axis_allows_for_the_focal_depth() {
    let found =
        desk!().json("tolerance --shape disc --variance 0.01 --correlation 0.55 --chi0 0.1");
    assert_near(&found["wander_zeta_variance"], 0.00134, 3e-5);
}

#[test]
fn the_figures_are_those_at_the_error_that_was_sought() {
    let desk = with_line(16, "");
    assert_near(&desk.json("tolerance a.toml --max-loss 1")["gain_loss_db"], 1.0, 1e-5);
    let disc = desk.json("tolerance --shape disc --correlation 0.3 --max-loss 1");
    assert_near(&disc["directivity_loss_db"], 1.0, 1e-5);
    assert_eq!(disc["variance"], disc["largest_variance"]);
    let found = desk.json("tolerance a.toml --sidelobe-limit 11 --probability 0.8 --largest phase");
    assert_near(&found["probability"], 0.8, 0.01);
}

#[test]
fn lines_along_y_and_z_have_the_figures_of_one_along_x() {
    let desk = desk!().with_cases();
    let found = desk.json(
        "tolerance z-line.toml --ideal --theta 90 --phase-rms 10 --gain-rms 1 --sidelobe-limit 22",
    );
    assert_near(&found["error_free_sidelobe_db"], -30.05, 0.01);
    assert_near(&found["probability"], 0.026, 0.012);
    assert_near(&found["peak_theta_deg"], 90.0, 1e-6);
    let found = desk.json("tolerance y-line.toml --ideal --phase-rms 10 --trials 2000");
    assert_holds(&found["monte_carlo"]["pointing_rms_deg"], number(&found["pointing_rms_deg"]));
    assert_eq!(found["cross_pointing_rms_deg"], Value::Null);
}

#[test]
fn turning_a_panel_with_its_beam_changes_no_figure() {
    let figures = |turn: &str, beam: &str| {
        let desk = with_array(
            &format!("kind = 'rectangular', nx = 9, ny = 5, dx = '0.5 lambda'{turn}"),
            "element = { kind = 'cosine' }",
        );
        let found = desk
            .json(&format!("tolerance a.toml --ideal {beam} --phase-rms 12 --correlation 1lambda"));
        ["gain_loss_db", "mean_sidelobe_db", "pointing_rms_deg", "cross_pointing_rms_deg"]
            .map(|key| number(&found[key]))
    };
    for (flat, wall) in
        [("--theta 25", "--theta 115 --phi 20"), ("--theta 25 --phi 90", "--theta 90 --phi 45")]
    {
        let (flat, wall) = (figures("", flat), figures(", rotate = [0, 90, 20]", wall));
        assert!(
            flat.iter().zip(wall).all(|(a, b)| (a / b - 1.0).abs() < 1e-5),
            "{flat:?} {wall:?}"
        );
    }
}

#[test]
fn monte_carlo_confirms_coupled_and_turned_elements() {
    let wires = with_line(
        8,
        "element = { kind = 'wire', length = '0.475 lambda', radius = '0.001 lambda', axis = 'y' }",
    );
    let cylinder = with_array(
        "kind = 'cylinder', n = 16, spacing = '0.5 lambda', rows = 3, dz = '0.5 lambda', active_within = 70",
        "element = { kind = 'cosine' }",
    );
    for (desk, beam, aside) in
        [(wires, "--theta 30", "-20,0"), (cylinder, "--theta 80 --phi 30", "70,75")]
    {
        let exact = desk.json(&format!("tolerance a.toml --ideal {beam} --at {aside}"));
        let seen = desk.json(&format!("pattern a.toml --ideal {beam} --at {aside}"));
        assert_near(&exact["at"][0]["level_db"], number(&seen["at"][0]["level_db"]), 0.01);
        let found = desk.json(&format!("tolerance a.toml --ideal {beam} --phase-rms 9 --correlation 1lambda --gain-rms 0.8 --trials 3000"));
        for key in ["mean_intensity", "pointing_rms_deg"] {
            assert_holds(&found["monte_carlo"][key], number(&found[key]));
        }
    }
}

#[test]
fn tapers_and_amplitude_errors_agree_with_monte_carlo() {
    let desk = desk!();
    for flags in [
        "disc --taper gaussian --edge-taper 11 --variance 1 --correlation 0.5",
        "disc --taper parabolic --variance 0.3 --correlation 0.3 --gain-rms 2 --psi 5 --zeta 1",
        "line --taper taylor --sidelobe-db 30 --variance 0.2 --correlation 0.4 --law exponential --psi 4.5",
        "square --taper cosine --variance 0 --correlation 0.8 --gain-rms 3 --psi 2",
    ] {
        let found = desk.json(&format!("tolerance --shape {flags} --trials 4000"));
        assert_holds(&found["monte_carlo"]["mean_intensity"], number(&found["mean_intensity"]));
    }
    let plain = desk.json("tolerance --shape disc --taper parabolic --variance 0 --correlation 1");
    assert_near(&plain["nulls"][0]["psi"], 5.135_622, 1e-4);
    assert!((10.0 * number(&plain["sidelobes"][0]["level"]).log10() + 24.64).abs() < 0.01);
}

#[test]
fn a_sweep_gives_the_figures_of_its_points_one_by_one() {
    let desk = with_line(12, "");
    for (antenna, loss) in [("--shape disc", "directivity_loss_db"), ("a.toml", "gain_loss_db")] {
        let sweep = "--sweep-variance 0:0.6:0.2 --sweep-correlation 0.3,2 --out s.csv --out s.svg";
        let found = desk.json(&format!("tolerance {antenna} {sweep}"));
        let single = desk.json(&format!("tolerance {antenna} --variance 0.4 --correlation 2"));
        assert_near(&found["sweep"][6]["loss_db"], number(&single[loss]), 1e-12);
        assert_eq!(desk.read("s.csv").lines().count(), 9);
    }
}

#[test]
fn charts_are_in_metres_and_degrees_when_the_aperture_has_a_size() {
    let desk = desk!();
    desk.json("tolerance --shape line --length 1m --frequency 30GHz --focus 15m --variance 0.2 --correlation 0.3 --out c.svg");
    let chart = desk.read("c.svg");
    assert!(chart.contains("Distance (m)") && !chart.contains(['ψ', 'ζ']));
}
