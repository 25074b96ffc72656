//! The faults that fuzzing found, each in its smallest form.

use beamwright_tests::{Desk, desk};

/// A short dipole in CST's format, with these radiated and accepted powers and this field in volts.
fn dipole(desk: &Desk, [radiated, accepted]: [f64; 2], volts: f64) {
    let mut text = format!(
        "3.0\nFarfield\n1\n0 0 0\n0 0 1\n1 0 0\n{radiated:e}\n{accepted:e}\n-1\n1e9\n5 13\n"
    );
    for (phi, theta) in (0..5).flat_map(|phi| (0..13).map(move |theta| (90 * phi, 15 * theta))) {
        text += &format!("{phi} {theta} {} 0 0 0\n", volts * f64::from(theta).to_radians().sin());
    }
    desk.write("in.ffs", text);
}

#[test]
fn whatever_the_level_a_file_is_refused_or_can_be_read_back() {
    let desk = desk!();
    let cases: [(_, _, &[&str]); 5] = [
        ([1e-100, -1.0], 9.0, &["csv", "msi"]),
        ([1.0, 1e-170], 9.0, &["csv", "msi"]),
        ([1e150, 1e150], 9.0, &["msi"]),
        ([-1.0, -1.0], 1e99, &["sph"]),
        ([-1.0, -1.0], 1e-90, &[]),
    ];
    for (powers, volts, refused) in cases {
        dipole(&desk, powers, volts);
        for format in ["cut", "sph", "ffe", "ffd", "ffs", "msi", "csv"] {
            let (name, convert) = (format!("out.{format}"), format!("convert in.ffs out.{format}"));
            if refused.contains(&format) {
                desk.fails(&convert, 2, &["cannot write", &name]);
                assert!(!desk.path(&name).exists());
            } else {
                desk.json(&convert);
                desk.json(&format!("inspect {name}"));
                std::fs::remove_file(desk.path(&name)).unwrap();
            }
        }
    }
}

#[test]
fn a_gain_above_the_directivity_gets_a_warning() {
    let desk = desk!();
    // 9.4835 V at broadside radiates 1 W.
    for (accepted, excess) in
        [(2.0, None), (1.0, None), (0.5, Some("3.01 dB")), (1e-3, Some("30.00 dB"))]
    {
        dipole(&desk, [1.0, accepted], 9.4835);
        let warnings = desk.json("inspect in.ffs")["warnings"].to_string();
        assert!(excess.map_or(warnings == "[]", |excess| warnings.contains(excess)), "{warnings}");
    }
}

#[test]
fn a_whole_last_line_is_not_taken_for_one_that_was_cut_off() {
    let desk = desk!();
    let cut = "Field\n0 90 2 0 1 1 2\n1 0 0 0\n1.0E-155 1.0E-155 1.0E-155 2.7E+02";
    desk.write("a.cut", format!("{cut}\n"));
    assert_eq!(desk.json("inspect a.cut")["peak_theta_deg"], 90.0);
    desk.write("a.cut", &cut[..cut.len() - 1]);
    desk.fails("inspect a.cut", 2, &["line 4", "cut off"]);
}
