//! The `aperture` command. The wavelength is 1 m throughout.

use beamwright_core::Complex64;
use beamwright_tests::{Desk, assert_near, desk};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;
use std::f64::consts::{PI, TAU};

fn aperture(desk: &Desk, flags: &str) -> Value {
    desk.json(&format!("aperture --frequency 299.792458MHz {flags}"))
}

fn field(desk: &Desk, flags: &str) -> Complex64 {
    let report = aperture(desk, flags);
    Complex64::new(report["field_re"].as_f64().unwrap(), report["field_im"].as_f64().unwrap())
}

fn table(desk: &Desk, name: &str) -> Vec<Vec<f64>> {
    desk.read(name)
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect()
}

#[test]
fn the_zones_follow_the_phase_limit() {
    let desk = desk!();
    let dish = aperture(&desk, "--shape disc --diameter 300m");
    assert_near(&dish["fresnel_from_m"], 1004.0, 0.5);
    assert_near(&dish["far_field_from_m"], 180_000.0, 1e-6);
    assert_near(&dish["sidelobe_db"], -17.57, 0.005);
    assert_near(
        &aperture(&desk, "--width 3m --height 4m --phase-limit 45")["far_field_from_m"],
        25.0,
        1e-9,
    );
}

#[test]
fn each_model_has_its_closed_form_on_a_discs_axis() {
    let (desk, z, a) = (desk!(), 30.3f64, 10.0f64);
    let (r, direct) = (z.hypot(a), Complex64::cis(-TAU * z));
    let rim = Complex64::new((1.0 + z / r).powi(2), a * a / (TAU * r.powi(3))) / 4.0;
    for (model, expected) in [
        ("fraunhofer", direct * Complex64::I * PI * a * a / z),
        ("fresnel", direct * (1.0 - Complex64::cis(-PI * a * a / z))),
        ("exact", direct - Complex64::cis(-TAU * r) * z / r),
        ("vector", direct - Complex64::cis(-TAU * r) * rim),
    ] {
        let found = field(
            &desk,
            &format!("--shape disc --diameter 20m --at-point 0m,0m,30.3m --model {model}"),
        );
        assert!((found - expected).norm() < 1e-9, "{model}");
    }
}

#[test]
fn a_quadratic_phase_is_the_same_as_standing_in_the_fresnel_zone() {
    let desk = desk!();
    let near = field(&desk, "--length 20m --at-point 0m,0m,100m --model fresnel");
    let bent =
        field(&desk, "--length 20m --quadratic-phase 180 --at-point 0m,0m,100m --model fraunhofer");
    assert!((near - bent).norm() < 1e-9);
}

#[test]
fn a_focus_off_the_axis_lands_on_the_right_side_of_a_plane() {
    let desk = desk!();
    let lens = "--width 16m --height 10m --taper cosine --focus 13m --theta 22.619865 --phi -90";
    let plane = aperture(
        &desk,
        &format!("{lens} --plane 12m --span 20m --samples 21x41 --out plane.csv --out plane.npy"),
    );
    assert_near(&plane["max_x_m"], 0.0, 1e-9);
    assert_near(&plane["max_y_m"], -5.0, 1e-9);
    let row = &table(&desk, "plane.csv")[9 * 21 + 11];
    let point = field(&desk, &format!("{lens} --at-point {}m,{}m,12m", row[0], row[1]));
    assert!((point - Complex64::new(row[3], row[4])).norm() < 1e-5);
    assert!(
        String::from_utf8_lossy(&std::fs::read(desk.path("plane.npy")).unwrap())
            .contains("(41, 21)")
    );
}

#[test]
fn every_scan_is_drawn_and_tabulated() {
    let desk = desk!();
    for (flags, rows) in [
        ("--diameter 4m --axis 1m,9m --samples 9", 9),
        ("--diameter 4m --section 1m,9m --samples 5x3 --model vector", 15),
        ("--diameter 4m --sphere 9m --samples 7x4", 28),
        ("--length 4m --plane 2m", 1001),
    ] {
        aperture(&desk, &format!("{flags} --out scan.csv --out scan.svg"));
        assert_eq!(table(&desk, "scan.csv").len(), rows, "{flags}");
        assert!(desk.read("scan.svg").contains("Level (dB)"));
    }
    aperture(&desk, "--vertices examples/l-shape.csv --out all.svg");
    assert!(desk.read("all.svg").contains("Zone chart"));
}

#[test]
fn a_table_in_any_order_steers_as_its_phase_says() {
    let desk = desk!();
    let rows = (0..41 * 21).map(|n| n * 5 % (41 * 21)).map(|n| {
        let (x, y) = (f64::from(n % 41) / 5.0, f64::from(n / 41) / 5.0);
        format!("{y},{x},0,{}\n", -360.0 * (0.1 * x - 0.2 * y))
    });
    desk.write(
        "field.csv",
        format!("Y (m),X (m),amplitude_db,phase_deg\n{}", rows.collect::<String>()),
    );
    let report = aperture(&desk, "--distribution field.csv");
    assert_near(&report["peak_theta_deg"], 0.05f64.sqrt().asin().to_degrees(), 0.03);
    assert_near(&report["peak_phi_deg"], 296.565, 0.05);
}

#[test]
fn an_exported_beam_keeps_its_direction_and_directivity() {
    let desk = desk!();
    let own = aperture(
        &desk,
        "--diameter 6m --taper parabolic --theta 20 --phi 60 --out beam.ffd --grid 91x121",
    );
    let read = desk.json("inspect beam.ffd");
    assert_near(&read["directivity_dbi"], own["directivity_dbi"].as_f64().unwrap(), 0.1);
    assert_near(&read["peak_phi_deg"], 60.0, 0.1);
}

#[test]
fn a_model_outside_its_range_gets_a_warning() {
    let desk = desk!();
    let warnings =
        |flags: &str| aperture(&desk, &format!("--diameter 20m {flags}"))["warnings"].to_string();
    assert!(warnings("--at-point 0m,0m,799m --model fraunhofer").contains("holds only from"));
    assert!(warnings("--at-point 30m,0m,30m --model fresnel").contains("off the axis"));
    assert_eq!(warnings("--at-point 0m,0m,800m --model fraunhofer"), "[]");
}

#[test]
fn impossible_requests_are_refused() {
    let desk = desk!();
    desk.write("twice.csv", "x_m,amplitude\n0,1\n1,1\n0,2\n");
    desk.write("nan.csv", "x_m,amplitude\n0,1\nnan,1\n");
    for (flags, words) in [
        ("", "--shape"),
        ("--shape disc", "--diameter"),
        ("--shape disc --diameter 2m --width 1m", "--width does not apply"),
        ("--diameter 0m", "diameter"),
        ("--diameter 2m --at-point 0m,0m,0m", "--at-point"),
        ("--diameter 2m --exponent 2", "--exponent"),
        ("--diameter 2m --taper parabolic --exponent -0.5", "line"),
        ("--diameter 2m --theta 100", "90°"),
        ("--diameter 2m --focus -1m", "focus"),
        ("--diameter 2m --model fresnel", "--model needs"),
        ("--diameter 2m --sphere 0.9m", "enclose"),
        ("--diameter 2m --plane 1m --samples 9999", "number of points"),
        ("--diameter 9000m --taper cosine --plane 1m", "limit of ten minutes"),
        ("--length 2m --at-point 0m,0m,1m --model vector", "not a line"),
        ("--vertex 0m,0m --vertex 2m,2m --vertex 2m,0m --vertex 0m,1m", "cross"),
        ("--distribution twice.csv", "line 4"),
        ("--distribution nan.csv", "line 3"),
        ("--distribution examples/blocked-dish.csv --shape line", "spans a disc"),
    ] {
        desk.fails(&format!("aperture --frequency 299.792458MHz {flags}"), 2, &[words]);
    }
}

/// `--vertex` flags for `corners`, turned by `angle` degrees and then moved.
fn placed(corners: &[(f64, f64)], angle: f64, shift: (f64, f64)) -> String {
    let turn = Complex64::cis(angle.to_radians());
    let flags = corners.iter().map(|&(x, y)| {
        let corner = Complex64::new(x, y) * turn + Complex64::new(shift.0, shift.1);
        format!("--vertex {}m,{}m ", corner.re, corner.im)
    });
    flags.collect()
}

#[test]
fn a_side_lobe_is_found_in_any_plane() {
    let desk = desk!();
    let diamond =
        aperture(&desk, "--vertex 10m,0m --vertex 0m,10m --vertex -10m,0m --vertex 0m,-10m");
    assert_near(&diamond["sidelobe_db"], -13.26, 0.005);
    // A triangular taper along the strip leaves only the broad lobes across it.
    let strip = [(-30.0, 0.0), (0.0, -1.0), (30.0, 0.0), (0.0, 1.0)];
    let level = aperture(&desk, &placed(&strip, 0.0, (0.0, 0.0)))["sidelobe_db"].as_f64().unwrap();
    assert_near(&aperture(&desk, &placed(&strip, 45.0, (0.0, 0.0)))["sidelobe_db"], level, 0.005);
}

#[test]
fn turning_or_moving_an_aperture_changes_no_figure() {
    let (desk, mut random) = (desk!(), Pcg64::seed_from_u64(14));
    for _ in 0..5 {
        let corner = |n: i32| {
            let corner =
                Complex64::from_polar(random.random_range(2.0..5.0), TAU * f64::from(n) / 5.0);
            (corner.re, corner.im)
        };
        let corners: Vec<_> = (0..5).map(corner).collect();
        let (angle, theta) = (random.random_range(0.0..360.0), random.random_range(5.0..40.0));
        let shift = (random.random_range(-50.0..50.0), random.random_range(-50.0..50.0));
        let report = |angle: f64, shift| {
            let point = placed(&[(1.0, 2.0)], angle, shift).replace("--vertex", "--at-point");
            let shape = placed(&corners, angle, shift);
            aperture(
                &desk,
                &format!("{shape} --theta {theta} --phi {} {},7m", angle + 20.0, point.trim()),
            )
        };
        let (first, turned, moved) =
            (report(0.0, (0.0, 0.0)), report(angle, shift), report(0.0, shift));
        let same = [
            "directivity_dbi",
            "efficiency",
            "sidelobe_db",
            "peak_theta_deg",
            "field_db",
            "far_field_from_m",
        ];
        for key in same {
            assert_near(&turned[key], first[key].as_f64().unwrap(), 1e-3);
        }
        assert_near(&turned["peak_phi_deg"], (angle + 20.0) % 360.0, 1e-3);
        for key in ["hpbw_x_deg", "hpbw_y_deg"].iter().chain(&same) {
            assert_near(&moved[key], first[key].as_f64().unwrap(), 1e-3);
        }
        assert_eq!(moved["zone"], first["zone"]);

        // No direction beyond the main beam's first null is above the side lobe.
        let outside = (0..400)
            .map(|_| (random.random_range(0.0..90.0f64), random.random_range(0.0..360.0f64)));
        let ray = |(theta, phi): (f64, f64)| {
            Complex64::from_polar(theta.to_radians().sin(), phi.to_radians())
        };
        let outside = outside.filter(|&at| (ray(at) - ray((theta, 20.0))).norm() > 0.3);
        let flags: String = outside.map(|(theta, phi)| format!("--at {theta},{phi} ")).collect();
        let sampled = aperture(
            &desk,
            &format!("{} --theta {theta} --phi 20 {flags}", placed(&corners, 0.0, shift)),
        );
        let levels =
            sampled["at"].as_array().unwrap().iter().map(|at| at["level_db"].as_f64().unwrap());
        assert!(levels.fold(f64::MIN, f64::max) < first["sidelobe_db"].as_f64().unwrap() + 1e-3);
    }
}

#[test]
fn a_taper_and_a_quadratic_phase_move_with_their_aperture() {
    let (desk, mut random) = (desk!(), Pcg64::seed_from_u64(41));
    let corners = [(-4.0, -2.0), (5.0, -3.0), (3.0, 2.5), (-1.0, 3.5)];
    for lighting in ["--taper cosine --edge-taper 12", "--taper hamming", "--quadratic-phase 70"] {
        // Both follow x and y, so they turn with the aperture by right angles.
        let angle = 90.0 * f64::from(random.random_range(1..4));
        let shift = (random.random_range(-50.0..50.0), random.random_range(-50.0..50.0));
        let [first, second] = [(0.0, (0.0, 0.0)), (angle, shift)].map(|(angle, shift)| {
            let point = placed(&[(1.0, 2.0)], angle, shift).replace("--vertex", "--at-point");
            let (shape, phi) = (placed(&corners, angle, shift), angle + 20.0);
            aperture(
                &desk,
                &format!("{shape} {lighting} --theta 15 --phi {phi} {},7m", point.trim()),
            )
        });
        for key in ["directivity_dbi", "sidelobe_db", "peak_theta_deg", "field_db"] {
            assert_near(&second[key], first[key].as_f64().unwrap(), 1e-3);
        }
    }
}

#[test]
fn a_distant_shape_a_wide_scan_and_a_split_beam_get_a_warning() {
    let desk = desk!();
    let square = "--vertex 32m,1m --vertex 36m,1m --vertex 36m,5m --vertex 32m,5m";
    for (flags, words) in [
        (format!("{square} --at-point 0m,0m,70m --model fresnel"), "phase limit"),
        (format!("{square} --axis 60m,70m --samples 3 --model fraunhofer"), "Fraunhofer"),
        ("--diameter 20m --theta 70".into(), "rough"),
        ("--diameter 1.5m".into(), "rough"),
        ("--length 20m --quadratic-phase 300".into(), "split"),
        ("--length 20m --taper chebyshev --sidelobe-db 30".into(), "Taylor"),
        ("--length 20m --taper taylor --sidelobe-db 50 --nbar 2".into(), "only"),
    ] {
        assert!(aperture(&desk, &flags)["warnings"].to_string().contains(words), "{flags}");
    }
    assert_eq!(aperture(&desk, "--diameter 20m --theta 45")["warnings"].to_string(), "[]");
}

#[test]
fn the_tapers_of_arrays_reach_their_level_on_apertures() {
    let desk = desk!();
    for flags in [
        "--length 40m --taper taylor --sidelobe-db 30 --nbar 6",
        "--diameter 40m --taper taylor --sidelobe-db 30 --nbar 6",
        "--width 40m --height 30m --taper chebyshev --sidelobe-db 30",
        "--length 40m --taper bayliss --sidelobe-db 30 --nbar 6",
    ] {
        assert_near(&aperture(&desk, flags)["sidelobe_db"], -30.0, 0.9);
    }
    assert_near(&aperture(&desk, "--length 40m --taper hamming")["sidelobe_db"], -42.7, 0.1);
}

#[test]
fn a_sphere_by_spherical_waves_holds_the_direct_field() {
    let desk = desk!();
    let shape = format!(
        "{} --theta 20 --phi 70",
        placed(&[(0.0, -2.0), (3.0, 1.0), (-1.0, 2.0)], 0.0, (0.0, 0.0))
    );
    // So many points take the series, and so few the direct integral.
    aperture(&desk, &format!("{shape} --sphere 7m --samples 61x61 --out many.csv"));
    aperture(&desk, &format!("{shape} --sphere 7m --samples 4x4 --out few.csv"));
    let (many, few) = (table(&desk, "many.csv"), table(&desk, "few.csv"));
    for (index, direct) in few.iter().enumerate() {
        let summed = &many[61 * 20 * (index / 4) + 20 * (index % 4)];
        for column in [0, 1, 2, 3, 6, 7, 8] {
            assert!((summed[column] - direct[column]).abs() < 1e-5, "{summed:?} {direct:?}");
        }
    }
}
