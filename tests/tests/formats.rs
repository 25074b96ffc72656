//! `inspect` and `convert`, and the files of other tools.

use beamwright::field::FarField;
use beamwright::formats::read_embedded;
use beamwright_core::{Angle, Complex64, Direction, Frequency};
use beamwright_tests::{Desk, assert_near, desk, sample};
use serde_json::Value;

/// A desk with copies of these sample files.
fn desk_with(names: &[&str]) -> Desk {
    let desk = desk!();
    for name in names {
        std::fs::copy(sample(name), desk.path(name)).unwrap();
    }
    desk
}

/// The complex numbers in the rows of a `.cut` file.
fn cut_values(text: &str) -> Vec<Complex64> {
    let rows = text.lines().filter_map(|line| {
        let numbers: Option<Vec<f64>> =
            line.split_whitespace().map(|word| word.parse().ok()).collect();
        let [a, b, c, d] = numbers?[..] else { return None };
        Some([Complex64::new(a, b), Complex64::new(c, d)])
    });
    rows.flatten().collect()
}

#[test]
fn each_frequency_can_be_selected_and_the_choice_is_shown() {
    let desk = desk!();
    let first = desk.json("inspect examples/patch.ffd");
    let second = desk.json("inspect examples/patch.ffd --frequency 10.5ghz");
    assert_eq!(
        (first["frequency_hz"].as_f64(), second["frequency_hz"].as_f64()),
        (Some(10e9), Some(10.5e9))
    );
    assert!(first["warnings"][0].as_str().unwrap().contains("10 GHz, 10.5 GHz"));
    assert!(second["directivity_dbi"].as_f64() > first["directivity_dbi"].as_f64());
    assert_eq!(second, desk.json("inspect examples/patch.ffd --set 2"));
    desk.fails(
        "inspect examples/patch.ffd --frequency 11GHz",
        2,
        &["no pattern at 11 GHz", "10.5 GHz"],
    );
    desk.fails("inspect examples/patch.ffd --set 1 --frequency 10.5GHz", 2, &["is at 10 GHz"]);
}

#[test]
fn a_beam_on_the_axis_is_measured_in_its_principal_planes() {
    // The half-power angles of the closed form from which the example was sampled.
    let report = desk!().json("inspect examples/patch.ffd --set 1");
    assert_near(&report["hpbw_deg"], 83.37, 0.05);
    assert_near(&report["hpbw_across_deg"], 98.46, 0.05);
}

#[test]
fn a_chain_through_every_format_keeps_the_field() {
    let desk = desk!();
    let inspect = |name: &str| desk.json(&format!("inspect {name} --frequency 10.5GHz --at 45,30"));
    let original = inspect("examples/patch.ffd");
    let names = ["examples/patch.ffd", "a.cut", "a.ffs", "a.ffe", "a.sph", "a.FFD"];
    for pair in names.windows(2) {
        desk.json(&format!("convert {} {}", pair[0], pair[1]));
        let copy = inspect(pair[1]);
        assert_near(&copy["directivity_dbi"], original["directivity_dbi"].as_f64().unwrap(), 1e-3);
        for key in ["e_theta_v", "e_phi_v", "e_theta_phase_deg"] {
            assert_near(&copy["at"][0][key], original["at"][0][key].as_f64().unwrap(), 1e-3);
        }
    }
}

#[test]
fn a_conversion_says_what_it_loses() {
    let desk = desk!();
    for (arguments, loss) in [
        ("a.msi", "phase and polarisation are lost"),
        ("a.msi", "only the first of 2 sets"),
        ("a.cut", "takes it as dBi"),
        ("a.ffe --grid 4x5", "the new grid is off"),
        ("a.ffs --grid 7x25 --theta-max 90", "beyond θ = 90.0° is lost"),
    ] {
        let losses =
            desk.json(&format!("convert examples/patch.ffd {arguments}"))["losses"].to_string();
        assert!(losses.contains(loss), "{arguments}: {losses}");
    }
    assert_eq!(desk.json("convert examples/patch.ffd a.ffs")["losses"].to_string(), "[]");
}

#[test]
fn impossible_conversions_are_refused_and_write_nothing() {
    let desk = desk!();
    desk.write("one.cut", "one cut\n0 10 2 0 1 1 2\n1 0 0 0\n1 0 0 0\n");
    desk.write("band.cut", "off the axis\n40 10 2 0 1 1 2\n1 0 0 0\n1 0 0 0\n");
    desk.fails("convert band.cut b.sph", 2, &["φ all round"]);
    desk.fails("convert one.cut b.txt", 2, &["must end in"]);
    desk.fails("convert one.cut b.ffe --components linear", 2, &["only a .cut"]);
    desk.fails("convert examples/patch.ffd b.cut --grid 99999x99999", 2, &["--grid"]);
    desk.fails("convert one.cut ./one.cut", 2, &["same file"]);
    desk.fails("inspect one.cut --at 5,90", 2, &["outside the data"]);
    assert!(["b.cut", "b.sph", "b.txt", "b.ffe"].iter().all(|name| !desk.path(name).exists()));
}

#[test]
#[ignore = "needs the sample files"]
fn sample_ticra_waves_evaluate_to_their_cuts() {
    let desk = desk_with(&["ticra_rhcp_element.sph.gz", "ticra_rhcp_element.cut.gz"]);
    let waves =
        desk.json("convert ticra_rhcp_element.sph.gz a.cut --grid 181x73 --components circular");
    let cuts = desk.json("convert ticra_rhcp_element.cut.gz b.cut --components circular");
    let [ours, theirs] = ["a.cut", "b.cut"].map(|name| cut_values(&desk.read(name)));
    assert_eq!((ours.len(), theirs.len()), (2 * 181 * 72, 2 * 181 * 72));
    // The first number in TICRA's file, so that a fault in reading cannot cancel one in writing.
    assert!((ours[0] - Complex64::new(-3.34217, 1.24939)).norm() < 1e-6);
    let worst = ours.iter().zip(theirs).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
    println!("largest difference {worst:e}");
    assert!(worst < 1e-6);
    for report in [waves, cuts] {
        assert_near(&report["directivity_dbi"], 11.316, 0.003);
        assert_eq!(report["polarisation"], "right-hand");
    }
}

#[test]
#[ignore = "needs the sample files"]
fn sample_feko_dipole_has_its_published_volts_and_phases() {
    let report =
        desk_with(&["feko_x_hertzian.sph"]).json("inspect feko_x_hertzian.sph --at 0,0 --at 90,90");
    for (index, part, phase) in [(0, "e_theta", -90.0), (1, "e_phi", 90.0)] {
        assert_near(&report["at"][index][format!("{part}_v")], 188.365, 1e-3);
        assert_near(&report["at"][index][format!("{part}_phase_deg")], phase, 1e-6);
    }
    assert_near(&report["radiated_power_w"], 394.511, 1e-3);
}

#[test]
#[ignore = "needs the sample files"]
fn sample_feko_waves_and_far_field_agree_in_phase() {
    let names = ["feko_z_dipole_array.sph", "feko_z_dipole_array_xy.ffe"];
    let desk = desk_with(&names);
    let [waves, field] =
        names.map(|name| desk.json(&format!("inspect {name} --at 90,60"))["at"][0].clone());
    assert_near(&waves["e_theta_v"], field["e_theta_v"].as_f64().unwrap(), 9.4);
    assert_near(&waves["e_theta_phase_deg"], field["e_theta_phase_deg"].as_f64().unwrap(), 0.01);
}

#[test]
#[ignore = "needs the sample files"]
fn sample_files_have_their_known_directivity() {
    for (name, choice, expected, tolerance) in [
        ("feko_z_dipole_array_xy.ffe", "", 5.487, 1e-3),
        ("feko_z_dipole_array.sph", "", 5.64, 5e-3),
        ("grasp_offset_reflector.cut", "--set 1", 39.281, 1e-3),
        ("grasp_offset_reflector.cut", "--set 2", 40.865, 1e-3),
        ("grasp_offset_reflector.cut", "--set 3", 42.204, 1e-3),
        ("hfss_dipole_10deg.ffd", "", 2.219, 1e-3),
        ("nec2c_lofar_dipole.out", "--frequency 30MHz", 2.01, 1e-2),
        ("nec2c_lofar_dipole.out", "--frequency 40MHz", 2.00, 1e-2),
        ("anonymous.msi", "", 9.84, 1e-9),
    ] {
        let desk = desk_with(&[name]);
        let copy = if name.ends_with("msi") { "copy.msi" } else { "copy.cut" };
        assert_near(
            &desk.json(&format!("convert {name} {copy} {choice}"))["directivity_dbi"],
            expected,
            tolerance,
        );
        assert_near(&desk.json(&format!("inspect {copy}"))["directivity_dbi"], expected, tolerance);
    }
}

/// Runs nec2c on a deck of the cases, and returns the name of its output.
fn nec(desk: &Desk, deck: &str) -> String {
    let mut command = std::process::Command::new("nec2c");
    command.current_dir(desk.path("")).args([
        "-i",
        &format!("{deck}.nec"),
        "-o",
        &format!("{deck}.out"),
    ]);
    assert!(command.status().expect("nec2c is installed").success());
    format!("{deck}.out")
}

#[test]
#[ignore = "needs nec2c"]
fn what_a_real_ground_absorbs_lowers_the_gain_but_not_the_directivity() {
    let desk = desk!().with_cases();
    for (deck, directivity, gain) in
        [("nec-ground", 6.35, 0.275), ("dipole-real-ground", 8.61, 7.29)]
    {
        let report = desk.json(&format!("inspect {}", nec(&desk, deck)));
        assert_near(&report["directivity_dbi"], directivity, 0.02);
        assert_near(&report["gain_dbi"], gain, 0.01);
    }
}

#[test]
#[ignore = "needs nec2c"]
fn every_frequency_of_a_nec_sweep_is_read() {
    let desk = desk!().with_cases();
    let output = nec(&desk, "nec-sweep");
    for (set, expected) in [(1, 2.10), (2, 2.12)] {
        assert_near(
            &desk.json(&format!("inspect {output} --set {set}"))["directivity_dbi"],
            expected,
            0.01,
        );
    }
}

#[test]
#[ignore = "needs nec2c"]
fn embedded_patterns_from_nec_radiate_what_their_ports_accept() {
    let desk = desk!();
    let wires = "GW 1 11 0 0 -.2375 0 0 .2375 .001\nGW 2 11 5 0 -.2375 5 0 .2375 .001\nGE 0";
    let loads = "LD 4 1 6 6 200 0\nLD 4 2 6 6 200 0\nFR 0 1 0 0 299.8 0";
    let run = |tag: u8, volts: u8| format!("EX 0 {tag} 6 0 {volts} 0\nRP 0 19 73 1000 0 0 10 5\n");
    desk.write("pair.nec", format!("CM\nCE\n{wires}\n{loads}\n{}{}EN\n", run(1, 1), run(2, 3)));
    let paths = [desk.path(&nec(&desk, "pair"))];
    let (fields, _) = read_embedded(&paths, Frequency::from_hz(299.8e6).unwrap()).unwrap();
    assert_eq!(fields.len(), 2);
    for field in fields {
        // A resonant dipole of 72 Ω takes 1 − (128/272)² of the power from 200 Ω.
        assert!(
            (field.radiated_power().unwrap() - 0.7785).abs() < 0.01,
            "{:?}",
            field.radiated_power()
        );
    }
}

#[test]
#[ignore = "needs the sample files"]
fn sample_sweep_and_plain_export_are_read() {
    let desk = desk_with(&["nec2c_lofar_sweep.out.gz", "cst_ascii_patch.txt.gz"]);
    assert_eq!(desk.json("inspect nec2c_lofar_sweep.out.gz")["sets"], 22);
    let patch = desk.json("inspect cst_ascii_patch.txt.gz --at 0,0");
    assert_near(&patch["at"][0]["directivity_dbi"], 6.986, 1e-3);
    assert_near(&patch["at"][0]["e_phi_phase_deg"], 97.888, 1e-6);
}

fn warnings(report: &Value) -> String {
    report["warnings"].to_string()
}

/// Writes `one.toml`, an array of one element with this pattern file.
fn single_element(desk: &Desk, file: &str) {
    let geometry = "[geometry]\nkind = 'linear'\nnx = 1\ndx = '1 lambda'";
    desk.write(
        "one.toml",
        format!("frequency = '3 GHz'\n{geometry}\n[element]\nkind = 'file'\nfile = '{file}'"),
    );
}

#[test]
fn two_planes_are_not_integrated_as_a_sphere() {
    let desk = desk!().with_cases();
    let report = desk.json("inspect two-planes.cut");
    assert_near(&report["directivity_dbi"], 19.27, 0.005);
    assert!(warnings(&report).contains("14.86 dBi"));
    single_element(&desk, "two-planes.cut");
    let element = desk.json("pattern one.toml --ideal");
    assert_near(&element["directivity_dbi"], 19.27, 0.05);
    assert!(warnings(&element).contains("between the planes"));
    // A format without a level of its own can only warn.
    desk.json("convert two-planes.cut a.ffd");
    assert!(warnings(&desk.json("inspect a.ffd")).contains("only an estimate"));
}

#[test]
fn a_quadrant_is_completed_by_symmetry() {
    let desk = desk!().with_cases();
    let report = desk.json("inspect quadrant.cut");
    assert_near(&report["directivity_dbi"], 13.22, 0.005);
    assert_near(&report["hpbw_deg"], 42.5, 0.05);
    let (field, notes) = FarField::read(&desk.path("quadrant.cut"), None).unwrap();
    assert!(notes.concat().contains("symmetry about the xz and yz planes"));
    let at = |phi| field.at(Angle::from_degrees(20.0), Angle::from_degrees(phi));
    // The field is along x everywhere, so Eθ goes as cos φ and Eφ as −sin φ.
    let (sin, cos) = 200f64.to_radians().sin_cos();
    assert!(
        (at(200.0)[0] - at(0.0)[0] * cos).norm() + (at(200.0)[1] + at(0.0)[0] * sin).norm() < 1e-6
    );
    let feed = desk.json(
        "reflector --frequency 3GHz --diameter 6lambda --focal-length 6lambda --feed quadrant.cut",
    );
    assert!(warnings(&feed).contains("symmetry"));
}

#[test]
fn one_circular_cut_keeps_its_hand_all_round() {
    let desk = desk!();
    let rows: String = (0..=36)
        .map(|n| format!("{} 0 0 0\n", (1.0 + (f64::from(n) * 5f64.to_radians()).cos()).powi(2)))
        .collect();
    desk.write("a.cut", format!("one cut\n0 5 37 0 2 1 2\n{rows}"));
    desk.json("convert a.cut b.cut --grid 37x9 --components circular");
    for pair in cut_values(&desk.read("b.cut")).chunks(2) {
        assert!(pair[1].norm() + pair[0].im.abs() < 1e-9, "{pair:?}");
    }
}

#[test]
fn polarisation_is_named_by_its_axial_ratio() {
    let desk = desk!().with_cases();
    assert_eq!(desk.json("inspect nearly-linear.ffd")["polarisation"], "linear");
    for (left, name) in
        [(0.1, "right-hand"), (0.6, "right-hand elliptical"), (0.9, "linear"), (9.0, "left-hand")]
    {
        desk.write("a.cut", format!("one point\n0 1 1 0 2 1 2\n1 0 {left} 0\n"));
        assert_eq!(desk.json("inspect a.cut")["polarisation"], name);
    }
}

#[test]
fn no_title_of_a_cut_has_seven_words() {
    let desk = desk!().with_cases();
    for source in [
        "seven-word-title.ffd",
        "nearly-linear.ffd",
        "two-planes.cut",
        "cst-ascii.txt",
        "quadrant.cut --frequency 1GHz",
    ] {
        let (file, flags) = source.split_once(' ').unwrap_or((source, ""));
        desk.json(&format!("convert {file} a.cut {flags}"));
        assert_ne!(desk.read("a.cut").lines().next().unwrap().split_whitespace().count(), 7);
    }
}

#[test]
fn a_collinear_array_stands_upright_in_an_msi_file() {
    let desk = desk!().with_cases();
    desk.json("pattern collinear.toml --ideal --theta 96 --grid 181x37 --out c.msi");
    let report = desk.json("inspect c.msi");
    assert_near(&report["downtilt_deg"], 6.0, 0.01);
    assert!(report["hpbw_h_deg"].is_null());
}

#[test]
fn an_msi_file_gives_back_both_of_its_cuts_as_an_element() {
    let desk = desk!();
    desk.json("convert examples/patch.ffd a.msi --set 1");
    let [original, estimate] = ["examples/patch.ffd", "a.msi"]
        .map(|name| FarField::read(&desk.path(name), None).unwrap().0);
    for (theta, phi, tolerance) in [(50.0, 0.0, 0.01), (70.0, 270.0, 0.01), (40.0, 45.0, 0.5)] {
        let direction =
            Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi));
        let level = |field: &FarField| 10.0 * (field.power_at(direction) / field.peak().1).log10();
        assert!((level(&original) - level(&estimate)).abs() < tolerance, "{theta}, {phi}");
    }
}

#[test]
fn no_command_overwrites_a_file_that_it_reads_or_that_is_read_only() {
    let desk = desk!().with_cases();
    desk.write("locked.csv", "mine");
    let mut permissions = desk.path("locked.csv").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(desk.path("locked.csv"), permissions).unwrap();
    for (command, file) in [
        ("pattern yz-panel.toml --out", "yz-panel.csv"),
        ("steer line-3.toml --theta 0 --weights w-gain.csv --out", "./w-gain.csv"),
        ("synth yz-panel.toml --sector -20,20 --out", "yz-panel.toml"),
        ("waves two-frequencies.csv --frequency 3GHz --out", "two-frequencies.csv"),
        (
            "pulse --diameter 1m --signal examples/pulse-150ps.csv --at-point 0m,0m,5m --out",
            "examples/pulse-150ps.csv",
        ),
        ("aperture --frequency 1GHz --vertices examples/l-shape.csv --out", "examples/l-shape.csv"),
        ("pattern line-3.toml --out", "locked.csv"),
        ("convert examples/patch.ffd", "locked.csv"),
    ] {
        let before = desk.read(file);
        desk.fails(&format!("{command} {file}"), 2, &["cannot write", "overwrit"]);
        assert_eq!(desk.read(file), before);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_write_leaves_nothing() {
    let shell = |line: &str| std::process::Command::new("sh").args(["-c", line]).status().unwrap();
    // Under `nohup`, or in the background of a script, the tool leaves the signals as they are.
    if ["INT", "TERM", "HUP"].iter().any(|name| shell(&format!("kill -{name} $$")).success()) {
        return println!("not run: this process ignores a signal");
    }
    let desk = desk!();
    std::fs::create_dir(desk.path("out")).unwrap();
    let is_empty = || desk.path("out").read_dir().unwrap().next().is_none();
    let mut command = desk.command();
    command.args(["convert", "examples/patch.ffd", "out/a.ffe", "--set", "1", "--grid", "361x721"]);
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    while is_empty() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert!(shell(&format!("kill -INT {}", child.id())).success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(is_empty());
}
