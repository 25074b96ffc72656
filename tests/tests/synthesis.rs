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

#[test]
fn a_side_lobe_close_to_the_beam_or_out_of_its_plane_is_found() {
    let desk = desk!().with_cases();
    let found = desk.json("synth square-8.toml --sector -20,20 --across -10,10 --out s.toml");
    assert_near(&found["sidelobe_db"], -18.20, 0.01);
    let sphere = desk.json("pattern s.toml --ideal");
    assert_near(&found["hemisphere_sidelobe_db"], number(&sphere["sidelobe_db"]), 0.02);
}

#[test]
fn a_line_along_z_takes_its_angles_from_0_to_180_degrees() {
    let desk = desk!().with_cases();
    for (wanted, inside, outside) in
        [("--sector 50,80", 65.0, 115.0), ("--cosecant 97,130", 104.0, 70.0)]
    {
        let found = desk.json(&format!("synth z-line.toml {wanted} --out s.toml"));
        assert_near(&found["broadside_deg"], 90.0, 1e-9);
        let found = levels(&desk, "s.toml --ideal --unsteered", &[(inside, 0.0), (outside, 0.0)]);
        assert!(found[1] < -20.0, "{wanted}: {found:?}");
    }
    desk.fails("synth z-line.toml --sector -20,20", 2, &["0 to 180"]);
}

#[test]
fn turning_or_moving_a_line_changes_no_figure() {
    let desk = desk!();
    let figures = |theta: f64, phi: f64, shift: f64| {
        // A line along θ, φ has its broadside at θ − 90°, in the plane φ.
        let ((sin, cos), (y, x)) = (theta.to_radians().sin_cos(), phi.to_radians().sin_cos());
        let place = |n: i32| 0.47 * f64::from(n) + 0.01 * f64::from(n * n);
        let rows = (0..12).map(place).map(|s| {
            format!(
                "{},{},{}\n",
                s * sin * x + shift,
                s * sin * y - 2.0 * shift,
                s * cos + 3.0 * shift
            )
        });
        desk.write("l.csv", format!("x,y,z\n{}", rows.collect::<String>()));
        desk.write(
            "l.toml",
            "frequency = '3 GHz'\ngeometry = { kind = 'csv', file = 'l.csv', unit = 'lambda' }",
        );
        let at = |angle: f64| angle + theta - 90.0;
        let fit = desk.json(&format!(
            "synth l.toml --phi {phi} --trapezoid {},{},{},{}",
            at(-10.0),
            at(5.0),
            at(30.0),
            at(50.0)
        ));
        let beam = format!("--theta {} --phi {phi}", at(20.0));
        let pencil = desk.json(&format!("synth l.toml --pencil 14 {beam}"));
        let errors = desk.json(&format!(
            "tolerance l.toml --ideal {beam} --phase-rms 9 --correlation 0.4 --gain-rms 1"
        ));
        let found = [
            &fit["residual"],
            &fit["q_factor"],
            &fit["sidelobe_db"],
            &pencil["sidelobe_db"],
            &errors["mean_sidelobe_db"],
            &errors["pointing_rms_deg"],
        ];
        found.map(number)
    };
    let along_x = figures(90.0, 0.0, 0.0);
    for (theta, phi, shift) in [
        (90.0, 90.0, 0.0),
        (180.0, 0.0, 1.3),
        (180.0, 70.0, 0.0),
        (131.0, -33.0, -7.7),
        (52.0, 12.0, 0.4),
    ] {
        let found = figures(theta, phi, shift);
        let is_same = found.iter().zip(along_x).all(|(a, b)| (a / b - 1.0).abs() < 5e-4);
        assert!(is_same, "θ {theta}, φ {phi}: {found:?}, {along_x:?}");
    }
}

#[test]
fn a_panel_on_a_wall_and_a_large_lattice_get_the_designs_of_plain_ones() {
    let desk = desk!();
    let residual = |geometry: &str, sector: &str| {
        desk.write(
            "p.toml",
            format!(
                "frequency = '5 GHz'\nelement = {{ kind = 'cosine' }}\ngeometry = {{ {geometry} }}"
            ),
        );
        number(&desk.json(&format!("synth p.toml --sector {sector} --across -10,25"))["residual"])
    };
    let panel = "kind = 'rectangular', nx = 15, ny = 14, dx = '0.5 lambda'";
    let flat = residual(panel, "0,30");
    assert!(
        (residual(&format!("{panel}, rotate = [0, 90, 20]"), "90,120") / flat - 1.0).abs() < 1e-6
    );
    // One element that is a hair off its place makes the lattice an irregular array.
    let place = |n: i32| {
        format!(
            "{},{}\n",
            0.5 * f64::from(n % 15) + if n == 9 { 1e-7 } else { 0.0 },
            0.5 * f64::from(n / 15)
        )
    };
    desk.write("p.csv", format!("x,y\n{}", (0..210).map(place).collect::<String>()));
    assert!(
        (residual("kind = 'csv', file = 'p.csv', unit = 'lambda'", "0,30") / flat - 1.0).abs()
            < 1e-6
    );
}

#[test]
fn a_fit_with_coupled_elements_has_its_pattern_with_the_coupling() {
    let desk = desk!();
    desk.write("w.toml", "frequency = '1 GHz'\ngeometry = { kind = 'linear', nx = 12, dx = '0.4 lambda' }\nelement = { kind = 'wire', length = '0.475 lambda', radius = '0.001 lambda', axis = 'y' }");
    let wanted = "--sector 0,40 --transition 14 --mu 1e-4";
    let fit = desk.json(&format!("synth w.toml {wanted} --out s.toml --table pattern --out p.csv"));
    assert!(number(&fit["relative_residual"]) < 0.01, "{}", fit["relative_residual"]);
    let table = desk.read("p.csv");
    let designed = |theta: f64| {
        let row = table.lines().find(|row| row.starts_with(&format!("{theta},"))).unwrap();
        20.0 * row.split(',').nth(1).unwrap().parse::<f64>().unwrap().log10()
    };
    let directions = [20.0, 10.0, 30.0, -25.0, -50.0, 70.0].map(|theta| (theta, 0.0));
    let radiated = levels(&desk, "s.toml --ideal --unsteered", &directions);
    for ((theta, _), level) in directions.into_iter().zip(radiated) {
        assert!((designed(theta) - designed(20.0) - level).abs() < 0.01, "θ = {theta}: {level}");
    }
}

#[test]
fn a_given_residual_is_reached_with_the_least_power() {
    let desk = desk!();
    let found = desk.json("synth --cosine --length 5lambda --max-residual 4.0686e-4");
    assert_near(&found["total_power"], 113.74, 0.05);
    assert_near(&found["mu"], 1e-6, 2e-9);
    let array = desk.json("synth examples/line32.toml --sector -20,20 --max-residual 0.05");
    assert_near(&array["residual"], 0.05, 1e-7);
    desk.fails(
        "synth --sector -9,9 --length 5lambda --max-residual 1e-9",
        2,
        &["--max-residual", "the least"],
    );
}

#[test]
fn the_equal_ripple_fit_touches_its_residual_in_every_lobe() {
    let desk = desk!();
    let wanted = "synth --sector -15,25 --transition 8 --length 10lambda";
    let found = desk.json(&format!("{wanted} --method equal-ripple --table pattern --out p.csv"));
    let worst = number(&found["chebyshev_residual"]);
    assert!(worst < 0.7 * number(&desk.json(wanted)["chebyshev_residual"]));
    let table = desk.read("p.csv");
    let rows = table
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>());
    let misses: Vec<(f64, f64)> = rows.map(|row| (row[0], (row[1] - row[3]).abs())).collect();
    let is_weighted =
        |theta: f64| !(-23.0..-15.0).contains(&theta) && !(25.0..33.0).contains(&theta);
    let tops =
        misses.windows(3).filter(|m| is_weighted(m[1].0) && m[1].1 > m[0].1 && m[1].1 > m[2].1);
    let tops: Vec<f64> = tops.map(|m| m[1].1 / worst).collect();
    assert!(tops.len() > 14 && tops.iter().all(|top| (0.98..1.001).contains(top)), "{tops:?}");
}
