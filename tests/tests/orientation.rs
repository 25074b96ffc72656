//! Arrays that do not face +z, and elements that are turned or polarised.

use beamwright::array::{Array, ArrayFigures, Beam, CutPlane};
use beamwright::core::array::{Axis, Lattice, Orientation};
use beamwright::core::taper::{SidelobeLevel, Taper};
use beamwright::{Angle, Complex64, Direction, Frequency, Length, Vec3};
use beamwright_tests::{Desk, assert_near, desk};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;
use std::f64::consts::PI;

fn load(desk: &Desk, rest: &str) -> Array {
    desk.write("a.toml", format!("frequency = '299.792458 MHz'\n[geometry]\n{rest}"));
    Array::load(desk.path("a.toml")).unwrap()
}

fn beam(theta: f64, phi: f64) -> Beam {
    Beam::new(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

fn figures(array: &Array, beam: &Beam) -> ArrayFigures {
    array.steer(beam).unwrap().ideal_pattern().unwrap().figures().unwrap()
}

fn warns(report: &Value, words: &str) -> bool {
    report["warnings"].to_string().contains(words)
}

fn turned(beam: &Beam, turn: &Orientation) -> Beam {
    let mut turned = Beam::towards(turn.global_direction(beam.direction()));
    turned.nulls = beam.nulls.iter().map(|&null| turn.global_direction(null)).collect();
    turned.monopulse = beam.monopulse;
    turned
}

#[track_caller]
fn assert_same(a: &ArrayFigures, b: &ArrayFigures, case: &str) {
    let values = |f: &ArrayFigures| {
        let cross = Some(f.parts.cross_polar_db.max(-50.0));
        [
            Some(f.directivity_dbi),
            f.realised_gain_dbi,
            f.hpbw_deg,
            f.hpbw_cross_deg,
            f.sidelobe_db,
            f.scan_loss_db,
            Some(f.taper_efficiency),
            cross,
        ]
    };
    let is_same =
        |(a, b): (Option<f64>, Option<f64>)| a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 5e-3);
    assert!(
        values(a).into_iter().zip(values(b)).all(is_same),
        "{case}:\n{:?}\n{:?}",
        values(a),
        values(b)
    );
}

#[test]
fn turning_an_array_and_its_beam_together_changes_no_figure() {
    let (desk, mut random) = (desk!(), Pcg64::seed_from_u64(13));
    desk.write("g.csv", "x,y,roll_deg\n0,0,0\n0.55,0,90\n0.55,0.55,180\n0,0.55,270\n");
    let panel = "kind = 'rectangular'\nnx = 5\nny = 3\ndx = '0.5 lambda'\n";
    let mut split = beam(15.0, 20.0);
    split.monopulse = Some(Axis::X);
    let mut nulled = beam(80.0, 40.0);
    nulled.nulls.push(beam(70.0, 110.0).direction());
    let cases = [
        (
            panel,
            "[taper]\nkind = 'chebyshev'\nsidelobe_db = 25\n[element]\nkind = 'cosine'",
            beam(30.0, 55.0),
        ),
        (panel, "[element]\nkind = 'dipole'\nground = '0.2 lambda'", split),
        (
            "kind = 'cylinder'\nn = 12\nrows = 2\nspacing = '0.5 lambda'\nactive_within = 70\n",
            "[taper]\nkind = 'cosine'\npedestal = 0.5\n[element]\nkind = 'cosine'",
            nulled,
        ),
        (
            "kind = 'csv'\nfile = 'g.csv'\nunit = 'lambda'\n",
            "[element]\nkind = 'cosine'",
            beam(20.0, 100.0),
        ),
        (
            "kind = 'linear'\nnx = 3\ndx = '0.4 lambda'\n",
            "[element]\nkind = 'wire'\naxis = 'y'\nlength = '0.47 m'\nradius = '1 mm'",
            beam(35.0, 0.0),
        ),
    ];
    for (layout, rest, beam) in cases {
        let at = |angles: [f64; 3]| {
            let array = load(&desk, &format!("{layout}rotate = {angles:?}\n{rest}"));
            let array = if layout.contains("csv") {
                array.with_polarisation(beamwright::core::array::Polarisation::Left)
            } else {
                array
            };
            figures(
                &array,
                &turned(&beam, &Orientation::from_euler(angles.map(Angle::from_degrees))),
            )
        };
        let still = at([0.0; 3]);
        for _ in 0..2 {
            let angles = [(); 3].map(|()| random.random_range(-180.0..180.0));
            assert_same(&still, &at(angles), &format!("{layout}{rest} turned by {angles:?}"));
        }
    }
}

#[test]
fn bare_positions_that_are_turned_and_moved_keep_their_taper_and_figures() {
    let mut random = Pcg64::seed_from_u64(14);
    let taper = Taper::Chebyshev { level: SidelobeLevel::from_db(25.0).unwrap() };
    let (dx, dy) = (Length::from_metres(0.5), Length::from_metres(0.4));
    for (lattice, beam) in [
        (Lattice::rectangular(6, 4, dx, dy), beam(25.0, 70.0)),
        (Lattice::linear(7, dx), beam(35.0, 0.0)),
    ] {
        let build = |turn: &Orientation, shift: Vec3| {
            let positions =
                lattice.unwrap().positions().map(|at| turn.global(at) + shift).collect();
            Array::new(positions, Frequency::from_hz(299_792_458.0).unwrap())
                .unwrap()
                .with_taper(taper)
                .unwrap()
        };
        let still = build(&Orientation::IDENTITY, Vec3::ZERO);
        let expected = figures(&still, &beam);
        for _ in 0..4 {
            let [x, y, z] = [(); 3].map(|()| random.random_range(-3.0..3.0));
            let turn = Orientation::from_euler([x, y, z].map(Angle::from_radians));
            let moved = build(&turn, Vec3::new(z, 10.0 * x, y));
            assert!(
                moved
                    .base_weights()
                    .iter()
                    .zip(still.base_weights())
                    .all(|(a, b)| (a - b).norm() < 1e-12)
            );
            // Isotropic elements have no polarisation to turn.
            let mut found = figures(&moved, &turned(&beam, &turn));
            found.parts = expected.parts;
            assert_same(&expected, &found, &format!("{turn:?}"));
        }
    }
}

#[test]
fn a_cylinder_is_the_plain_sum_of_the_elements_that_face_the_beam() {
    let layout = "kind = 'cylinder'\nn = 10\nrows = 2\nradius = '0.9 lambda'\ndz = '0.6 lambda'\nactive_within = 60\n";
    let array = load(
        &desk!(),
        &format!("{layout}[element]\nkind = 'short-dipole'\naxis = 'y'\nground = '0.25 lambda'"),
    );
    assert!(
        (array.positions()[11] - Vec3::new(0.9 * (PI / 5.0).cos(), 0.9 * (PI / 5.0).sin(), 0.3))
            .norm()
            < 1e-12
    );
    let (aim, seen) = (beam(85.0, 50.0), beam(70.0, 95.0).direction());
    let steered = array.steer(&aim).unwrap();
    let active: Vec<_> = (0..20).filter(|&n| steered.weights()[n] != Complex64::ZERO).collect();
    assert_eq!(active, [0, 1, 2, 3, 10, 11, 12, 13]);
    let term = |&n: &usize| {
        let (at, unit) = (array.positions()[n], seen.vector());
        let facing = ((at.x * unit.x + at.y * unit.y) / 0.9).max(0.0);
        Complex64::cis(2.0 * PI * at.dot(unit - aim.direction().vector()))
            * (PI / 2.0 * facing).sin()
            * unit.x.hypot(unit.y)
    };
    let expected: Complex64 = active.iter().map(term).sum();
    assert!((steered.ideal_pattern().unwrap().field(seen).norm() - expected.norm()).abs() < 1e-6);
    assert!(array.needs_desktop(&Beam::default()).is_some());
}

#[test]
fn a_short_dipole_close_over_ground_has_the_textbook_directivity() {
    for (axis, directivity) in [("z", 3.0f64), ("x", 7.5)] {
        let single = "kind = 'linear'\nnx = 1\ndx = '1 m'\n[element]\nkind = 'short-dipole'\nground = '1 mm'";
        let array = load(&desk!(), &format!("{single}\naxis = '{axis}'"));
        assert!(
            (figures(&array, &Beam::default()).directivity_dbi - 10.0 * directivity.log10()).abs()
                < 1e-3
        );
    }
}

#[test]
fn crossed_dipoles_are_phased_for_the_hand_that_is_asked_for() {
    let desk = desk!();
    // A right-handed wave along +z has its y part 90° behind its x part.
    for (flag, lag, hand, other) in [
        ("", 90.0, "right_hand_db", "left_hand_db"),
        ("--polarisation left", -90.0, "left_hand_db", "right_hand_db"),
    ] {
        let elements = &desk.json(&format!("steer examples/crossed.toml {flag}"))["elements"];
        assert_near(
            &elements[1]["phase_deg"],
            elements[0]["phase_deg"].as_f64().unwrap() - lag,
            1e-9,
        );
        let pattern = desk.json(&format!("pattern examples/crossed.toml --ideal --at 40,0 {flag}"));
        assert_near(&pattern[hand], 0.0, 1e-6);
        assert!(
            pattern[other].as_f64().unwrap() < -100.0
                && pattern["cross_polar_db"] == pattern[other]
        );
        // In the plane of the x dipoles, they alone are foreshortened.
        let (sin, cos) = 40f64.to_radians().sin_cos();
        assert_near(
            &pattern["at"][0]["axial_ratio_db"],
            -20.0 * ((PI / 2.0 * sin).cos() / cos).log10(),
            1e-6,
        );
    }
    desk.write(
        "examples/vague.toml",
        desk.read("examples/crossed.toml").replace("polarisation = \"right\"", ""),
    );
    assert!(warns(&desk.json("steer examples/vague.toml"), "no polarisation in common"));
}

#[test]
fn elements_fed_the_other_way_round_are_corrected_once() {
    let desk = desk!();
    for table in
        ["x,y,roll_deg\n0,0,0\n0.5,0,180\n", "x,y,roll_deg,phase_deg\n0,0,0,0\n0.5,0,180,180\n"]
    {
        desk.write("g.csv", table);
        let array = load(
            &desk,
            "kind = 'csv'\nfile = 'g.csv'\nunit = 'lambda'\n[element]\nkind = 'dipole'\naxis = 'y'",
        );
        let field = array
            .steer(&Beam::default())
            .unwrap()
            .ideal_pattern()
            .unwrap()
            .field(Direction::BORESIGHT);
        assert!((field.norm() - 2.0).abs() < 1e-6, "{table}");
    }
}

#[test]
fn a_null_of_unlike_elements_holds_for_the_whole_field() {
    let array = Array::load(desk!().path("examples/cylinder.toml")).unwrap();
    let mut aim = beam(80.0, 10.0);
    aim.nulls.push(beam(55.0, 45.0).direction());
    let pattern = array.steer(&aim).unwrap().ideal_pattern().unwrap();
    assert!(pattern.field(aim.nulls[0]).norm() < 1e-6 * pattern.field(aim.direction()).norm());
}

#[test]
fn panels_on_a_wall_are_tapered_measured_and_split_in_their_own_frame() {
    let desk = desk!().with_cases();
    let wall = desk.json("pattern wall-panel.toml --ideal --theta 90 --phi 110");
    for (key, value) in [
        ("sidelobe_db", -30.0),
        ("hpbw_deg", 16.44),
        ("hpbw_cross_deg", 16.44),
        ("scan_loss_db", 0.0),
    ] {
        assert_near(&wall[key], value, 0.005);
    }
    let scanned = desk.json("pattern yz-panel.toml --ideal --theta 90 --phi 45 --band 9GHz,11GHz");
    assert_near(&scanned["scan_loss_db"], 1.56, 0.005);
    assert_near(&scanned["band"][0]["phase_squint_deg"], 6.78, 0.005);
    assert_near(&scanned["band"][20]["phase_squint_deg"], -5.00, 0.005);
    for (name, coordinate) in [("az", "y_m"), ("el", "z_m")] {
        let split = desk.json(&format!("steer yz-panel.toml --theta 90 --monopulse {name}"));
        let is_right = |e: &Value| {
            (e["phase_deg"].as_f64().unwrap().abs() > 90.0)
                == (e[coordinate].as_f64().unwrap() < 0.0)
        };
        assert!(split["elements"].as_array().unwrap().iter().all(is_right), "{name}");
    }
}

#[test]
fn a_width_is_taken_through_the_peak_and_a_cut_leaves_a_null() {
    let desk = desk!().with_cases();
    let square = desk.json("pattern four-square.toml --ideal");
    assert_near(&square["hpbw_deg"], 71.144, 0.001);
    assert!(warns(&square, "through the peak"));

    let mut split = beam(30.0, 0.0);
    split.monopulse = Some(Axis::Y);
    let pattern =
        Array::load(desk.path("square-8.toml")).unwrap().steer(&split).unwrap().pattern().unwrap();
    let cut = pattern.plane(CutPlane::Beam).unwrap();
    assert!(cut.warnings[0].contains("null"));
    assert!(pattern.levels_db(&cut.directions()).unwrap().iter().any(|&level| level > -0.01));
}

#[test]
fn azimuth_and_elevation_cuts_pass_through_the_beam() {
    let array = load(
        &desk!(),
        "kind = 'rectangular'\nnx = 4\nny = 4\ndx = '0.5 lambda'\nrotate = [90, 0, 30]",
    );
    let local = Direction::from_az_el(Angle::from_degrees(-25.0), Angle::from_degrees(10.0));
    let aim = Beam::towards(array.orientation(0).global_direction(local));
    let pattern = array.steer(&aim).unwrap().pattern().unwrap();
    for (plane, angle) in [(CutPlane::Azimuth, -25.0), (CutPlane::Elevation, 10.0)] {
        assert!(
            (pattern.plane(plane).unwrap().angle_of(aim.direction()).unwrap() - angle).abs() < 1e-9
        );
    }
}

#[test]
fn given_weights_are_not_steered_again_in_silence() {
    let desk = desk!().with_cases();
    desk.json("steer yz-panel.toml --theta 90 --phi 20 --out w.csv");
    for command in [
        "pattern yz-panel.toml --ideal --weights w.csv --at 90,20",
        "pattern dipole-image.toml --ideal --at 0,0",
    ] {
        assert!(warns(&desk.json(command), "unsteered"), "{command}");
        let as_given = desk.json(&format!("{command} --unsteered"));
        assert_near(&as_given["at"][0]["level_db"], 0.0, 1e-6);
        assert!(!warns(&as_given, "unsteered") && !warns(&as_given, "not used"));
    }
    assert!(warns(
        &desk.json("steer yz-panel.toml --weights w.csv --theta 90 --phi 20"),
        "steered again"
    ));
}

#[test]
fn unequal_monopulse_halves_are_flagged() {
    let desk = desk!().with_cases();
    for name in ["triangular-5x5", "ring-5"] {
        assert!(warns(&desk.json(&format!("steer {name}.toml --monopulse x")), "unequal"));
        let evened = desk.json(&format!("pattern {name}.toml --ideal --monopulse x --null 0,0"));
        assert!(
            evened["beams"][0]["level_db"].as_f64().unwrap() < -200.0 && !warns(&evened, "unequal")
        );
    }
    assert!(!warns(&desk.json("steer square-8.toml --theta 20 --monopulse x"), "unequal"));
}

#[test]
fn a_collinear_array_stands_upright_in_an_msi_file() {
    let desk = desk!().with_cases();
    desk.json("pattern collinear.toml --ideal --theta 96 --out c.msi");
    let text = desk.read("c.msi");
    let losses = |plane: &str| -> Vec<f64> {
        let rows = text.lines().skip_while(|line| !line.starts_with(plane)).skip(1).take(360);
        rows.map(|row| row.split_whitespace().nth(1).unwrap().parse().unwrap()).collect()
    };
    assert!(losses("HORIZONTAL").iter().all(|loss| (loss - losses("HORIZONTAL")[0]).abs() < 0.02));
    assert!(losses("VERTICAL")[6] < 0.02 && losses("VERTICAL")[0] > 3.0);
}
