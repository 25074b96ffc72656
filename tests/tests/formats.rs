//! `inspect` and `convert`, and the files of other tools.

use beamwright_core::Complex64;
use beamwright_tests::{Desk, assert_near, desk, sample};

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
    desk.json("convert examples/patch.ffd a.msi");
    desk.write("one.cut", "one cut\n0 10 2 0 1 1 2\n1 0 0 0\n1 0 0 0\n");
    desk.fails("convert a.msi b.cut", 2, &["holds no field"]);
    desk.fails("convert one.cut b.sph", 2, &["φ all round"]);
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
