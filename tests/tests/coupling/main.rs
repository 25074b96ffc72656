//! Wires, scattering matrices and embedded patterns.

mod against_nec;
mod nec;

use beamwright::array::{Array, Beam, PhaseReference};
use beamwright::coupling::Network;
use beamwright::field::{FarField, Grid};
use beamwright::{Angle, Complex64};
use beamwright_tests::{Desk, assert_near, desk, sample};

const LINE: &str = "kind = 'linear'\nnx = 8\ndx = '0.5 lambda'\n";
const PAIR: &str = "kind = 'linear'\nnx = 2\ndx = '0.5 lambda'\n";
const PLANE: &str = "kind = 'rectangular'\nnx = 8\nny = 8\ndx = '0.5 lambda'\n";
const RING: &str = "kind = 'ring'\nn = 8\nspacing = '0.5 lambda'\n";
const WIRE: &str = "[element]\nkind = 'wire'\nlength = '0.475 lambda'\nradius = '0.001 lambda'\n";

/// Writes `a.toml`, at a wavelength of 1 m, whose `[geometry]` table goes on with `rest`.
fn write(desk: &Desk, rest: &str) {
    desk.write("a.toml", format!("frequency = '299.792458 MHz'\n[geometry]\n{rest}"));
}

fn load(desk: &Desk, rest: &str) -> Array {
    write(desk, rest);
    Array::load(desk.path("a.toml")).unwrap()
}

fn beam(theta: f64, phi: f64) -> Beam {
    Beam::new(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

#[test]
fn wires_give_the_values_of_a_numerical_integration_of_the_same_model() {
    let desk = desk!();
    let alone = load(&desk, &format!("kind = 'linear'\nnx = 1\ndx = '1 m'\n{WIRE}"));
    let s = alone.network().unwrap().s(0, 0);
    assert!((50.0 * (1.0 + s) / (1.0 - s) - Complex64::new(69.80, -4.90)).norm() < 0.01);

    let line = load(&desk, &format!("{LINE}{WIRE}axis = 'y'"));
    let plane = load(&desk, &format!("{PLANE}{WIRE}axis = 'y'\nground = '0.25 lambda'"));
    for (array, port, beam, (size, degrees), gain) in [
        (&line, 3, beam(0.0, 0.0), (0.370, -71.5), 11.76),
        (&line, 3, beam(60.0, 0.0), (0.531, 24.0), 8.61),
        (&plane, 27, beam(45.0, 0.0), (0.654, 10.3), 19.79),
        (&plane, 27, beam(60.0, 90.0), (0.478, -123.9), 18.93),
    ] {
        let pattern = array.steer(&beam).unwrap().ideal_pattern().unwrap();
        let port = pattern.ports().unwrap().ports[port];
        assert!((port.reflection.unwrap() - size).abs() < 0.001, "{port:?}");
        assert!((port.reflection_deg.unwrap() - degrees).abs() < 0.1, "{port:?}");
        assert!((pattern.gain_dbi(beam.direction()).unwrap() - gain).abs() < 0.01);
    }
}

#[test]
fn lossless_wires_radiate_the_power_that_they_accept() {
    let desk = desk!();
    desk.write("g.csv", "x,y,roll_deg\n0,0,0\n0.3,0.1,180\n-0.4,0.55,0\n");
    let table = "kind = 'csv'\nfile = 'g.csv'\nunit = 'lambda'\nrotate = [10, 50, -20]\n";
    let elements =
        ["axis = 'x'", "axis = 'y'\nground = '0.1 lambda'", "axis = 'z'\nground = '0.3 lambda'"];
    for (layout, element) in
        [PAIR, table].into_iter().flat_map(|layout| elements.map(|element| (layout, element)))
    {
        let array = load(&desk, &format!("{layout}{WIRE}{element}\n[coupling]\nimpedance = 30"));
        let (beam, aside) = (beam(40.0, 15.0), beam(55.0, -30.0).direction());
        let pattern = array.steer(&beam).unwrap().ideal_pattern().unwrap();
        let efficiency = pattern.gain_dbi(aside).unwrap() - pattern.directivity_dbi(aside).unwrap();
        let mismatch = pattern.ports().unwrap().mismatch_db;
        assert!(
            mismatch < -0.1 && (efficiency - mismatch).abs() < 0.01,
            "{layout}{element}: {efficiency}, {mismatch}"
        );
    }
}

#[test]
fn the_command_reports_gain_ports_eirp_and_blindness() {
    let desk = desk!();
    let blind =
        desk.json("pattern examples/wires.toml --ideal --theta 60 --power 10W --at 60,0 --dead 5");
    assert!(blind["warnings"].to_string().contains("blindness"));
    let gain = blind["realised_gain_dbi"].as_f64().unwrap();
    assert_near(&blind["eirp_dbm"], gain + 40.0, 1e-9);
    assert_near(&blind["mismatch_db"], gain - blind["directivity_dbi"].as_f64().unwrap(), 0.01);
    let reflection = blind["ports"][27]["reflection"].as_f64().unwrap();
    assert_near(&blind["ports"][27]["vswr"], (1.0 + reflection) / (1.0 - reflection), 1e-9);
    assert!(
        blind["ports"][5]["reflection"].is_null()
            && blind["ports"][5]["returned_fraction"].as_f64().unwrap() > 0.0
    );
}

#[test]
fn compensation_makes_the_currents_follow_the_taper() {
    let taper = "[taper]\nkind = 'chebyshev'\nsidelobe_db = 30\n";
    let array = load(&desk!(), &format!("{LINE}dead = [2]\n{taper}{WIRE}axis = 'y'"));
    let wanted = array.weights(&beam(30.0, 0.0)).unwrap();
    let array = array.with_compensation().unwrap();
    let (waves, network) = (array.weights(&beam(30.0, 0.0)).unwrap(), array.network().unwrap());
    let current =
        |n: usize| waves[n] - (0..8).map(|m| network.s(n, m) * waves[m]).sum::<Complex64>();
    assert_eq!(waves[2], Complex64::ZERO);
    assert!(
        [1, 3, 7].iter().all(|&n| (current(n) / current(0) - wanted[n] / wanted[0]).norm() < 1e-12)
    );
    assert!(array.needs_desktop(&Beam::default()).is_some());
}

#[test]
fn a_change_of_reference_agrees_with_the_impedance_matrix() {
    let z = [(70.0, 10.0), (-12.0, -30.0), (-11.0, -28.0), (55.0, -20.0)]
        .map(|(re, im)| Complex64::new(re, im));
    let at = |ohms: [f64; 2]| Network::from_impedance(2, z.to_vec(), ohms.to_vec()).unwrap();
    let (changed, direct) = (at([50.0, 20.0]).renormalised(73.0).unwrap(), at([73.0; 2]));
    assert!((0..4).all(|n| (changed.s(n / 2, n % 2) - direct.s(n / 2, n % 2)).norm() < 1e-14));
}

/// The embedded patterns of `array`, with their phase at the origin.
fn embedded_patterns(array: &Array) -> Vec<FarField> {
    let (count, grid) =
        (array.positions().len(), Grid::new(31, 61, Angle::from_degrees(180.0)).unwrap());
    let alone =
        |port| (0..count).map(|n| Complex64::from(f64::from(n == port))).collect::<Vec<_>>();
    (0..count)
        .map(|port| {
            array.pattern(&Beam::default(), &alone(port)).unwrap().far_field(&grid).unwrap()
        })
        .collect()
}

#[test]
fn embedded_patterns_rebuild_their_array_and_a_wrong_reference_is_noticed() {
    let wires =
        load(&desk!(), &format!("kind = 'linear'\nnx = 4\ndx = '0.45 lambda'\n{WIRE}axis = 'y'"));
    let patterns = embedded_patterns(&wires);
    let bare = Array::new(wires.positions().to_vec(), wires.frequency()).unwrap();
    let embedded = bare.clone().with_embedded(patterns.clone(), PhaseReference::Origin).unwrap();
    assert_eq!(embedded.warnings(), [""; 0]);
    let mut aim = beam(37.0, 10.0);
    let gain = |array: &Array, aim: &Beam| {
        array.steer(aim).unwrap().ideal_pattern().unwrap().gain_dbi(aim.direction()).unwrap()
    };
    assert!((gain(&embedded, &aim) - gain(&wires, &aim)).abs() < 1e-3);
    assert!(
        gain(&embedded.clone().with_matched_phases().unwrap(), &aim) > gain(&embedded, &aim) + 1e-3
    );

    aim.nulls.push(beam(-22.0, 17.0).direction());
    let in_wires = wires.pattern(&aim, &embedded.weights(&aim).unwrap()).unwrap();
    assert!(in_wires.gain_dbi(aim.nulls[0]).unwrap() < -70.0);

    let wrong = bare.with_embedded(patterns, PhaseReference::Element).unwrap();
    assert!(wrong.warnings().concat().contains("\"origin\""));
}

#[test]
fn faulty_files_are_named_with_their_cause() {
    let desk = desk!();
    let matrix = |frequency: &str, coupling: f64| {
        format!("# MHz S MA R 50\n{frequency} 0.3 0 {coupling} 0 {coupling} 0 0.3 0\n")
    };
    desk.write("good.s2p", matrix("299.792458", 0.2));
    desk.write("active.s2p", matrix("299.792458", 0.9));
    desk.write("far.s2p", matrix("900", 0.2));
    write(&desk, &format!("{PAIR}[coupling]\ntouchstone = 'good.s2p'"));
    let good = desk.json("pattern a.toml --ideal --grid 7x13 --out p.ffd");
    assert!(good["warnings"].to_string().contains("approximate"));
    assert_near(&good["ports"][1]["vswr"], 3.0, 1e-12);
    assert_near(&good["realised_gain_dbi"], 10.0 * (2.0 * 0.75f64).log10(), 1e-9);
    write(&desk, PAIR);
    desk.json("pattern a.toml --no-figures --grid 9x13 --out finer.ffd");
    desk.json("pattern a.toml --no-figures --frequency 450MHz --grid 7x13 --out higher.ffd");

    let embedded = |files: &str| {
        format!("{PAIR}[element]\nkind = 'embedded'\nphase_reference = 'origin'\nfiles = [{files}]")
    };
    let cases: [(String, &[&str]); 10] = [
        (
            format!("{LINE}[coupling]\ntouchstone = 'good.s2p'"),
            &["good.s2p", "2 ports", "8 elements"],
        ),
        (format!("{PAIR}[coupling]\ntouchstone = 'active.s2p'"), &["active.s2p", "not passive"]),
        (format!("{PAIR}[coupling]\ntouchstone = 'far.s2p'"), &["far.s2p", "900 MHz"]),
        (format!("{PAIR}[coupling]\nimpedance = 75"), &["touchstone"]),
        (embedded("'p.ffd', 'p.ffd', 'p.ffd'"), &["p.ffd", "3 patterns", "2 elements"]),
        (embedded("'p.ffd', 'finer.ffd'"), &["finer.ffd", "grid"]),
        (embedded("'p.ffd', 'higher.ffd'"), &["higher.ffd", "450 MHz"]),
        (
            embedded("'p.ffd', 'p.ffd'").replace("phase_reference = 'origin'\n", ""),
            &["phase_reference"],
        ),
        (format!("{PAIR}{}", WIRE.replace("0.475", "0.6")), &["wires 0 and 1 touch"]),
        (format!("{RING}facing = 'outward'\n{WIRE}"), &["parallel"]),
    ];
    for (rest, words) in cases {
        write(&desk, &rest);
        desk.fails("steer a.toml", 2, words);
    }
}

#[test]
#[ignore = "needs BEAMWRIGHT_DATA"]
fn sample_hfss_patches_have_their_gains_from_the_index_alone() {
    let desk = desk!();
    let mut tar = std::process::Command::new("tar");
    assert!(
        tar.arg("xzf")
            .arg(sample("hfss_patch_array.tar.gz"))
            .current_dir(desk.path(""))
            .status()
            .unwrap()
            .success()
    );
    let array = Array::load(desk.path("hfss_patch_array/exportelement.txt")).unwrap();
    assert_eq!(array.warnings(), [""; 0]);
    for (theta, phi, gain, directivity) in [
        (0.0, 0.0, 22.76, 22.99),
        (32.0, 0.0, 21.87, 22.11),
        (32.0, 88.0, 22.03, 22.16),
        (60.0, 0.0, 18.31, 18.97),
        (60.0, 88.0, 18.14, 19.47),
    ] {
        let (beam, towards) = (beam(theta, phi), beam(theta, phi).direction());
        let pattern = array.steer(&beam).unwrap().ideal_pattern().unwrap();
        let found = [pattern.gain_dbi(towards).unwrap(), pattern.directivity_dbi(towards).unwrap()];
        println!("θ {theta}, φ {phi}: {found:.3?}");
        assert!(
            (found[0] - gain).abs() < 0.02 && (found[1] - directivity).abs() < 0.1,
            "{found:?}"
        );
    }
    // Cancelling the weak cross-polar field too would cost this beam 3 dB.
    let mut aim = beam(32.0, 0.0);
    aim.nulls.push(beam(-20.0, 0.0).direction());
    let nulled = array.steer(&aim).unwrap().ideal_pattern().unwrap();
    assert!(nulled.gain_dbi(aim.direction()).unwrap() > 21.0);
    let wrong = "frequency = '3.5 GHz'\n[element]\nkind = 'embedded'\nindex = 'exportelement.txt'\nphase_reference = 'origin'";
    let wrong = Array::parse(wrong, &desk.path("hfss_patch_array/a.toml")).unwrap();
    assert!(wrong.warnings().concat().contains("\"element\""));
}
