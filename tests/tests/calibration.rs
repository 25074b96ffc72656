//! `calibrate` and `init`.

use beamwright_core::{Complex64, SPEED_OF_LIGHT};
use beamwright_tests::{Desk, assert_near, desk};
use serde_json::Value;

/// Writes `a.toml`: a line at 10 GHz with these keys under `[hardware]`.
fn line(desk: &Desk, elements: usize, hardware: &str) {
    let geometry = format!("[geometry]\nkind = 'linear'\nnx = {elements}\ndx = '15 mm'");
    desk.write("a.toml", format!("frequency = '10 GHz'\n{geometry}\n[hardware]\n{hardware}"));
}

fn column(rows: &Value, key: &str) -> Vec<f64> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_f64().unwrap()).collect()
}

#[track_caller]
fn assert_corrections(report: &Value, key: &str, expected: &[f64], tolerance: f64) {
    assert_eq!(column(&report["corrections"], key).len(), expected.len());
    for (n, &expected) in expected.iter().enumerate() {
        assert_near(&report["corrections"][n][key], expected, tolerance);
    }
}

#[test]
fn a_leading_element_is_held_back_and_frequencies_are_interpolated() {
    let desk = desk!();
    desk.write("m.csv", "Element;Freq (GHz);S21 (dB);Phase (°)\n0;9;-30;170\n1;9;-28,5;-160\n0;11;-30;0\n1;11;-30;60\n");
    let report = desk.json("calibrate m.csv --out c.csv --out c.svg");
    assert_corrections(&report, "phase_deg", &[0.0, -30.0, 0.0, -60.0], 1e-9);
    assert_corrections(&report, "gain_db", &[0.0, -1.5, 0.0, 0.0], 1e-9);
    line(&desk, 2, "calibration = 'c.csv'");
    // Half way the correction is −45°, which is 32 of 256 steps back.
    assert_eq!(
        column(&desk.json("steer a.toml --theta 0")["elements"], "phase_code"),
        [0.0, 224.0]
    );
}

#[test]
fn measurements_and_corrections_cannot_change_places() {
    let desk = desk!();
    desk.write("m.csv", "element,gain,phase_deg\n0,1,0\n1,0.9,20\n");
    line(&desk, 2, "calibration = 'm.csv'");
    desk.fails("steer a.toml --theta 0", 2, &["m.csv, line 1", "beamwright calibrate"]);
    desk.json("calibrate m.csv --out c.csv");
    desk.fails("calibrate c.csv", 2, &["already holds corrections"]);
    desk.fails("calibrate examples/cn0566-calibration.csv", 2, &["already holds corrections"]);
    desk.fails("calibrate m.csv --out m.csv", 2, &["overwrite its input"]);
}

#[test]
fn touchstone_files_sorted_by_a_shell_reach_the_right_elements() {
    let desk = desk!();
    let mut names: Vec<_> = (1..=12).map(|n| format!("e{n}.s2p")).collect();
    for (n, name) in names.iter().enumerate() {
        let row = |ghz: usize| format!("{ghz} -20 0 -6 {} -50 {} -20 0\n", n * ghz, -(n as f64));
        desk.write(name, format!("# GHz S DB R 50\n{}{}", row(9), row(10)));
    }
    names.sort();
    let times = |step: f64| (0..12).map(|n| step * f64::from(n)).collect::<Vec<_>>();
    let run = |flags: &str| {
        desk.json(&format!("calibrate {} --band 9.5GHz,11GHz {flags}", names.join(" ")))
    };
    assert_corrections(&run(""), "phase_deg", &times(-10.0), 1e-9);
    assert_corrections(&run("--parameter S12"), "phase_deg", &times(1.0), 1e-9);
    desk.write("short.s2p", "# GHz S DB R 50\n9 0 0 0 0 0 0 0 0\n");
    desk.fails("calibrate e1.s2p short.s2p", 2, &["short.s2p has 9 GHz", "one sweep"]);
}

#[test]
fn powers_alone_give_the_corrections_of_the_complex_measurement() {
    let desk = desk!();
    let complex = desk.json("calibrate examples/measured.csv --band 10.25GHz,10.25GHz");
    let powers = desk.json("calibrate --powers examples/powers.csv");
    for (key, tolerance) in [("phase_deg", 0.1), ("gain_db", 0.02)] {
        assert_corrections(&powers, key, &column(&complex["corrections"], key), tolerance);
    }
    assert_eq!(powers["warnings"].to_string(), "[]");
}

#[test]
fn turned_chip_phases_give_corrections_of_chip_phases() {
    let desk = desk!();
    desk.write("p.csv", desk.read("examples/powers.csv").replace("phase_deg", "chip_phase_deg"));
    assert_near(
        &desk.json("calibrate --powers p.csv")["corrections"][1]["chip_phase_deg"],
        -25.0,
        0.1,
    );
    line(&desk, 8, "phase_sign = -1\ncalibration = 'c.csv'");
    let codes = |flags: &str| {
        desk.json(&format!("calibrate --powers p.csv --out c.csv {flags}"));
        column(&desk.json("steer a.toml --theta 0")["elements"], "phase_code")
    };
    let plain = codes("");
    assert_eq!((plain[1], &plain), (238.0, &codes("--array a.toml")));
}

#[test]
fn a_near_probe_and_an_applied_calibration_are_taken_out() {
    let desk = desk!();
    desk.write("old.csv", "# Corrections\nelement,gain,phase_deg\n0,1,0\n1,1,45\n2,1,0\n");
    line(&desk, 3, "calibration = 'old.csv'");
    let x = column(&desk.json("steer a.toml --theta 0")["elements"], "x_m");
    // Element 1 has an error of +20°, which the old calibration makes worse.
    let rows = [0.0f64, 65.0, 0.0].into_iter().enumerate().map(|(n, degrees)| {
        let path = (0.1 - x[n]).hypot(0.2);
        let phase = degrees.to_radians() - std::f64::consts::TAU * 10e9 * path / SPEED_OF_LIGHT;
        let value = Complex64::from_polar(1.0 / path, phase);
        format!("{n},{},{}\n", value.re, value.im)
    });
    desk.write("m.csv", format!("element,re,im\n{}", rows.collect::<String>()));
    let report = desk.json("calibrate m.csv --array a.toml --probe 0.1m,0,0.2m --applied");
    assert_corrections(&report, "phase_deg", &[0.0, -20.0, 0.0], 1e-3);
    assert_corrections(&report, "gain_db", &[0.0; 3], 1e-3);
}

#[test]
fn a_broken_element_does_not_drag_the_rest_down() {
    let desk = desk!();
    desk.write("m.csv", "element,gain_db,phase\n0,-70,99\n1,-20,10\n2,-21,30\n");
    let report = desk.json("calibrate m.csv");
    assert_corrections(&report, "gain_db", &[0.0, -1.0, 0.0], 1e-9);
    assert_corrections(&report, "phase_deg", &[0.0, 0.0, -20.0], 1e-9);
    assert!(report["warnings"][0].as_str().unwrap().contains("element 0"));
    desk.fails("calibrate m.csv --reference 0", 2, &["working element"]);
}

#[test]
fn incomplete_measurements_are_refused_with_the_cause() {
    let desk = desk!();
    for (rows, cause) in [
        ("2,1,0\n3,1,0", "number the elements from 0"),
        ("0,1,0\n2,1,0", "no row for element 1"),
        ("0,1,0\n1,1,0\n1,1,5", "line 4: an earlier row"),
        ("0,-3,0\n1,-4,0", "add (dB)"),
        ("0,0,0\n1,0,0", "no element responds"),
    ] {
        desk.write("m.csv", format!("element,magnitude,phase\n{rows}"));
        desk.fails("calibrate m.csv", 2, &[cause]);
    }
    desk.fails("calibrate examples/measured.csv --seed 3", 2, &["--seed"]);
    desk.fails("calibrate examples/measured.csv --band 1GHz,2GHz", 2, &["--band"]);
}

#[test]
fn hidden_errors_are_recovered_within_one_step_on_every_chip() {
    let desk = desk!();
    let chips = ["chip = 'adar1000'\nphase_sign = -1", "chip = 'pe44820'", "phase_bits = 3"];
    for (hardware, elements) in chips.into_iter().flat_map(|chip| [3, 8, 32].map(|n| (chip, n))) {
        line(&desk, elements, hardware);
        for seed in 1..=6 {
            let report = desk.json(&format!("calibrate --simulate a.toml --seed {seed}"));
            assert_near(
                &report["max_phase_error_deg"],
                0.0,
                report["phase_step_deg"].as_f64().unwrap(),
            );
            assert_near(&report["max_gain_error_db"], 0.0, 0.25);
            assert_near(&report["after_db"], 0.0, 0.7);
        }
    }
    desk.fails("calibrate --simulate examples/cn0566.toml --snr 5", 1, &["not recovered"]);
}

#[test]
fn init_writes_a_file_that_verifies_and_never_overwrites_unasked() {
    let desk = desk!();
    desk.json("init");
    let report = desk.json("verify array.toml");
    assert_eq!(
        (report["code_mismatches"].as_u64(), report["warnings"].to_string()),
        (Some(0), "[]".into())
    );

    let template = desk.read("array.toml");
    let keys = ["dead", "direction", "phase_sign", "chip_select"];
    let uncommented = keys.iter().fold(template.clone(), |text, key| {
        text.replace(&format!("# {key} ="), &format!("{key} ="))
    });
    desk.write("array.toml", &uncommented);
    assert_near(&desk.json("steer array.toml --theta 0")["elements"][17]["amplitude"], 0.0, 0.0);
    desk.fails("init array.toml", 2, &["exists", "--force"]);
    assert_eq!(desk.read("array.toml"), uncommented);
    desk.json("init array.toml --force");
    assert_eq!(desk.read("array.toml"), template);
}

#[test]
fn measurements_are_read_as_instruments_and_people_write_them() {
    let desk = desk!().with_cases();
    for name in ["meas-s21.csv", "meas-from-1.csv"] {
        let report = desk.json(&format!("calibrate {name}"));
        assert_corrections(&report, "phase_deg", &[0.0, -20.0, -50.0], 1e-9);
        assert_corrections(&report, "gain_db", &[-2.0, -1.0, 0.0], 1e-9);
        assert_eq!(
            report["warnings"].to_string().contains("numbered from 1"),
            name.contains("from-1")
        );
    }
}

#[test]
fn one_port_of_a_multi_port_file_is_the_probe() {
    let desk = desk!().with_cases();
    assert_corrections(&desk.json("calibrate three-port.s3p"), "phase_deg", &[0.0, -30.0], 1e-9);
    desk.write("a.s3p", "# GHz S MA\n10 0 0 1 5 1 0\n1 20 0 0 1 70\n1 0 1 45 0 0\n");
    for (flags, expected) in [("", -40.0), ("--parameter s12", -50.0)] {
        let report = desk.json(&format!("calibrate a.s3p --probe-port 2 {flags}"));
        assert_corrections(&report, "phase_deg", &[0.0, expected], 1e-9);
    }
    desk.fails("calibrate a.s3p --probe-port 4", 2, &["--probe-port", "ports 1 to 3"]);
}

#[test]
#[ignore = "needs nec2c"]
fn calibrating_a_faultless_coupled_array_leaves_its_side_lobes() {
    let desk = desk!();
    let mut deck = String::from("CM\nCE\n");
    for n in 0..8 {
        let x = 0.5 * f64::from(n) - 1.75;
        deck += &format!("GW {} 21 {x} -.2375 0 {x} .2375 0 .001\n", n + 1);
    }
    deck += "GE 0\nFR 0 1 0 0 299.8 0\n";
    deck.extend((1..=8).map(|tag| format!("LD 4 {tag} 11 11 50 0\n")));
    deck.extend((1..=8).map(|tag| format!("EX 0 {tag} 11 0 1 0\nRP 0 46 46 1000 0 0 4 8\n")));
    desk.write("line.nec", deck + "EN\n");
    let mut nec = std::process::Command::new("nec2c");
    assert!(
        nec.current_dir(desk.path(""))
            .args(["-i", "line.nec", "-o", "line.out"])
            .status()
            .unwrap()
            .success()
    );

    // A probe on the boresight sees Eφ in the first row of each port's table.
    let output = desk.read("line.out");
    let rows = output.split("RADIATION PATTERNS").skip(1).enumerate().map(|(n, table)| {
        let row: Vec<_> = table.lines().nth(5).unwrap().split_whitespace().collect();
        format!("{n},{},{}\n", row[10], row[11])
    });
    desk.write("m.csv", format!("element,magnitude,phase_deg\n{}", rows.collect::<String>()));
    let array = "frequency = '299.8 MHz'\n[geometry]\nkind = 'linear'\nnx = 8\ndx = '0.5 m'\n\
        [taper]\nkind = 'chebyshev'\nsidelobe_db = 30\n\
        [element]\nkind = 'embedded'\nfiles = ['line.out']\nphase_reference = 'origin'\n";
    desk.write("a.toml", array);
    let largest = |flags: &str| {
        let report = desk.json(&format!("calibrate m.csv {flags}"));
        let sizes =
            |key| column(&report["corrections"], key).into_iter().map(f64::abs).fold(0.0, f64::max);
        (sizes("gain_db"), sizes("phase_deg"))
    };
    // Errors of 1e-4 move a lobe at −30 dB by under 0.03 dB.
    for flags in ["--array a.toml", "--array a.toml --probe 0m,0m,1000km"] {
        let (db, degrees) = largest(flags);
        assert!(db < 8e-4 && degrees < 5e-3, "{flags}: {db} dB, {degrees}°");
    }
    assert!(largest("").0 > 0.5);
}
