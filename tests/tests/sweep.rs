//! The `sweep` command.

use beamwright_tests::{Desk, assert_near, desk};
use serde_json::Value;
use std::f64::consts::PI;
use std::process::Command;

const LINE: &str =
    "frequency = \"10 GHz\"\n[geometry]\nkind = \"linear\"\nnx = 8\ndx = \"0.5 lambda\"\n";

fn with_line() -> Desk {
    let desk = desk!();
    desk.write("line.toml", LINE);
    desk
}

fn column(result: &Value, key: &str) -> Vec<f64> {
    result["beams"].as_array().unwrap().iter().map(|beam| beam[key].as_f64().unwrap()).collect()
}

/// The loss in decibels of that line at `offset` from its beam in sin θ.
fn line_loss_db(offset: f64) -> f64 {
    -20.0 * ((4.0 * PI * offset).sin() / (8.0 * (0.5 * PI * offset).sin())).log10()
}

#[test]
fn each_beam_has_the_figures_that_pattern_gives_it() {
    let desk = desk!();
    let result =
        desk.json("sweep examples/cn0566.toml --theta -40:50:45 --phi 0,180 --frequency 10.3GHz");
    assert_eq!(column(&result, "theta_deg"), [-40.0, -40.0, 5.0, 5.0, 50.0, 50.0]);
    assert_eq!(column(&result, "az_deg"), [-40.0, 40.0, 5.0, -5.0, 50.0, -50.0]);
    let single = desk.json("pattern examples/cn0566.toml --theta 50 --phi 180 --frequency 10.3GHz");
    let last = &result["beams"][5];
    for key in ["directivity_dbi", "sidelobe_db", "hpbw_deg"] {
        assert_near(&last[key], single[key].as_f64().unwrap(), 1e-9);
    }
    let pulled = 50.0 - single["peak_theta_deg"].as_f64().unwrap();
    assert_near(&last["pointing_error_deg"], pulled, 1e-4);
    let least = column(&result, "directivity_dbi").into_iter().fold(f64::MAX, f64::min);
    assert_near(&result["worst"]["directivity_dbi"], least, 1e-9);
    assert_near(&result["worst_at"]["directivity_dbi"]["theta_deg"], 50.0, 0.0);
}

#[test]
fn coverage_is_worst_halfway_between_two_beams_in_sine_space() {
    let result = with_line().json("sweep line.toml --ideal --az -5,3,15");
    let [low, high] = [3f64, 15.0].map(|az| az.to_radians().sin());
    let (coverage, loss) = (&result["coverage"], line_loss_db((high - low) / 2.0));
    assert_near(&coverage["crossover_db"], loss, 1e-3);
    assert_near(&coverage["least_gain_dbi"], 10.0 * 8f64.log10() - loss, 1e-3);
    assert_near(&coverage["least_theta_deg"], ((low + high) / 2.0).asin().to_degrees(), 1e-3);
    assert_near(&coverage["least_phi_deg"], 0.0, 1e-6);
}

#[test]
fn a_sector_gets_the_fewest_beams_that_keep_the_crossover() {
    for crossover in [0.5, 3.0] {
        let result = with_line()
            .json(&format!("sweep line.toml --ideal --az -20:55 --crossover {crossover}"));
        let span = 55f64.to_radians().sin() + 20f64.to_radians().sin();
        let fewest = (3..).find(|&n| line_loss_db(span / f64::from(2 * n)) <= crossover).unwrap();
        assert_eq!(column(&result, "az_deg").len(), fewest as usize);
        assert_near(
            &result["coverage"]["crossover_db"],
            line_loss_db(span / f64::from(2 * fewest)),
            0.02,
        );
    }
}

#[test]
fn a_ring_is_covered_all_the_way_round() {
    let desk = desk!();
    desk.write(
        "ring.toml",
        "frequency = \"1 GHz\"\n[geometry]\nkind = \"ring\"\nn = 12\nradius = \"0.8 lambda\"\n",
    );
    let result = desk.json("sweep ring.toml --ideal --theta 90 --phi 0:360 --crossover 3");
    // J₀(2kr sin(Δφ/2)) loses 3 dB at 12.84°, so 14 beams just fall short.
    assert_eq!(column(&result, "phi_deg").len(), 15);
    let listed = desk.json("sweep ring.toml --ideal --theta 90 --phi 0:270:90");
    assert!(listed["coverage"]["crossover_db"].as_f64().unwrap() > 8.0);
}

#[test]
fn limits_set_the_exit_status_and_name_the_beam() {
    let desk = with_line();
    let sweep = "sweep line.toml --ideal --theta 0:60:30";
    assert_eq!(
        desk.json(&format!("{sweep} --sidelobe-limit 2 --directivity-limit 9"))["passed"],
        true
    );
    for limit in ["12", "-12dB"] {
        desk.fails(
            &format!("{sweep} --sidelobe-limit {limit}"),
            1,
            &["-12 dB", "1 of 3", "θ 60.00°"],
        );
    }
    desk.fails(&format!("{sweep} --beamwidth-limit 14"), 1, &["beamwidth", "2 of 3"]);
    desk.fails(&format!("{sweep} --coverage-limit 5"), 1, &["coverage"]);
    desk.fails(
        &format!("{sweep} --frequency 10GHz:14GHz:4GHz --grating-limit 10"),
        1,
        &["grating", "14 GHz"],
    );
}

#[test]
fn coupled_wires_give_realised_gain_and_the_worst_port() {
    let desk = desk!();
    let wire = "[element]\nkind = \"wire\"\nlength = \"0.475 lambda\"\nradius = \"0.001 lambda\"\naxis = \"y\"\n";
    desk.write("wires.toml", format!("{LINE}{wire}"));
    let (result, single) =
        (desk.json("sweep wires.toml --theta 0,50"), desk.json("pattern wires.toml --theta 50"));
    let ports =
        single["ports"].as_array().unwrap().iter().map(|port| port["vswr"].as_f64().unwrap());
    assert_near(&result["beams"][1]["vswr"], ports.fold(0.0, f64::max), 1e-9);
    assert_near(
        &result["worst"]["vswr"],
        column(&result, "vswr").into_iter().fold(0.0, f64::max),
        0.0,
    );
    assert_near(
        &result["beams"][1]["realised_gain_dbi"],
        single["realised_gain_dbi"].as_f64().unwrap(),
        1e-6,
    );
    desk.fails("sweep wires.toml --theta 0,50 --vswr-limit 1.1", 1, &["VSWR"]);
}

#[test]
fn every_table_that_a_sweep_writes_is_a_list_of_the_same_beams() {
    let desk = desk!();
    let sweep = "sweep examples/cn0566.toml --az -30,10 --frequency 10.4GHz,10.5GHz";
    let first = desk.json(&format!("{sweep} --out beams.csv --out book.json"));
    desk.json(&format!("{sweep} --out codes.csv --table codes"));
    desk.write("level.csv", "az_deg,el_deg\n-30,0\n10,0\n");
    for file in ["beams.csv", "book.json", "codes.csv", "level.csv"] {
        let again = desk.json(&format!(
            "sweep examples/cn0566.toml --beams {file} --frequency 10.4GHz,10.5GHz"
        ));
        assert_eq!(
            (&again["beams"], &again["warnings"]),
            (&first["beams"], &first["warnings"]),
            "{file}"
        );
        assert_near(
            &again["coverage"]["crossover_db"],
            first["coverage"]["crossover_db"].as_f64().unwrap(),
            1e-9,
        );
    }
    let steered = desk.json("steer examples/cn0566.toml --az 10 --frequency 10.5GHz");
    let book: Value = serde_json::from_str(&desk.read("book.json")).unwrap();
    for (n, key) in
        (0..8).flat_map(|n| ["chip", "channel", "phase_code", "gain_code"].map(|key| (n, key)))
    {
        assert_eq!(book["beams"][3]["elements"][n][key], steered["elements"][n][key], "{key}");
    }
}

#[test]
fn scattered_beams_are_judged_only_between_themselves() {
    let desk = desk!();
    desk.write(
        "panel.toml",
        LINE.replace("linear", "rectangular") + "ny = 8\ndy = \"0.5 lambda\"\n",
    );
    desk.write("three.csv", "az_deg,el_deg\n0,0\n10,0\n0,10\n");
    let within = desk.json("sweep panel.toml --ideal --beams three.csv --out map.svg");
    let square = desk.json("sweep panel.toml --ideal --beams three.csv --az 0:10 --el 0:10");
    // The middle of the long side is 5° from each beam in both planes.
    assert_near(
        &within["coverage"]["crossover_db"],
        2.0 * line_loss_db(5f64.to_radians().sin()),
        0.1,
    );
    assert!(square["coverage"]["crossover_db"].as_f64().unwrap() > 7.0);
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let desk = with_line();
    desk.write("far.csv", "theta_deg\n10\n200\n");
    let cases: [(&str, &[&str]); 11] = [
        ("", &["--theta", "--beams"]),
        ("--theta 0:60", &["--theta", "step"]),
        ("--theta 0:60:0", &["--theta", "not zero"]),
        ("--theta 0:200:50", &["--theta", "200"]),
        ("--theta 0:90:0.01 --phi 0:359:1", &["limit of 100000"]),
        ("--az 0:30:5 --crossover 3", &["--az", "FROM:TO"]),
        ("--az 10 --crossover 3", &["--crossover", "range"]),
        ("--beams far.csv", &["far.csv", "line 3"]),
        ("--theta 0 --vswr-limit 2", &["--vswr-limit", "scattering"]),
        ("--theta 0 --crossover-limit 2", &["--crossover-limit"]),
        ("--theta 0 --table codes", &["--table", ".csv"]),
    ];
    for (flags, words) in cases {
        desk.fails(&format!("sweep line.toml {flags}"), 2, words);
    }
    assert!(
        desk.json("sweep line.toml --theta 0:10:4")["warnings"][0].as_str().unwrap().contains("8°")
    );
}

#[test]
fn the_rust_module_compiles_and_holds_the_codes_whatever_the_array_is_called() {
    let desk = desk!();
    desk.write("a \\ b.toml", format!("{LINE}[hardware]\nchip = \"adar1000\"\n"));
    let mut sweep = desk.command();
    sweep.args(["sweep", "a \\ b.toml", "--theta", "0,30", "-o", "beams.rs"]);
    assert!(sweep.output().unwrap().status.success());
    desk.write(
        "main.rs",
        "mod beams;\nfn main() { print!(\"{:?} {:?}\", beams::PHASE_CODES[1], beams::WIRING[5]); }\n",
    );
    let mut rustc = Command::new("rustc");
    rustc.args(["-D", "warnings", "main.rs", "-o", "main"]).current_dir(desk.path(""));
    assert!(rustc.status().unwrap().success());
    let printed =
        String::from_utf8(Command::new(desk.path("main")).output().unwrap().stdout).unwrap();
    // At 30° each element lags the last by a quarter of the 128 steps.
    assert_eq!(printed, "[112, 80, 48, 16, 112, 80, 48, 16] (1, 2)");
}
