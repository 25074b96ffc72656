//! The `reflector` command.

use beamwright_core::Complex64;
use beamwright_tests::{assert_near, desk, sample};
use serde_json::Value;

const DISH: &str = "reflector --frequency 10GHz --diameter 20lambda --focal-length 16lambda";
const OFFSET: &str =
    "--diameter 1m --focal-length 600mm --offset 520mm --feed gaussian --edge-taper 12";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn rows(text: &str) -> Vec<Vec<f64>> {
    let cells = |line: &str| line.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
    text.lines().skip(1).map(cells).collect()
}

#[test]
fn the_twenty_wavelength_dish_has_its_gain_by_both_methods() {
    let desk = desk!();
    for method in ["po", "source-matching"] {
        for polarisation in ["x", "y", "right", "left"] {
            let beam = desk.json(&format!(
                "{DISH} --edge-taper 11 --method {method} --polarisation {polarisation}"
            ));
            assert_near(&beam["gain_dbi"], 35.0658, 1e-4);
            assert_near(&beam["efficiency"], 0.81323, 1e-5);
            assert_near(&beam["peak_theta_deg"], 0.0, 0.0);
            assert!(number(&beam["cross_polar_db"]) < -40.0, "{beam}");
        }
        let potter =
            desk.json(&format!("{DISH} --feed potter --edge-taper -11dB --method {method}"));
        assert_near(&potter["gain_dbi"], 34.98, 0.03);
        assert_near(&potter["feed_radius_m"], 1.0011 * 0.029_979_245_8, 1e-5);
    }
}

/// A `.ffd` file of the Gaussian beam e^{b(cos θ − 1)}(1 + cos θ)/2 in the left hand, with its
/// phase centre at kz = `kz`.
fn gaussian_file(b: f64, kz: f64) -> String {
    let mut text = String::from("0 180 61\n0 360 13\n");
    for theta in (0..=60).map(|row| f64::from(3 * row).to_radians()) {
        for phi in (0..=12).map(|column| f64::from(30 * column).to_radians()) {
            let level = (b * (theta.cos() - 1.0)).exp() * (1.0 + theta.cos());
            let e = Complex64::from_polar(level, phi + kz * theta.cos());
            text += &format!("{:e} {:e} {:e} {:e}\n", e.re, e.im, -e.im, e.re);
        }
    }
    text
}

#[test]
fn a_file_feeds_the_dish_as_its_model_does_and_its_hand_is_swapped() {
    let desk = desk!();
    let dish = format!("{DISH} --offset 12lambda --at 4,30");
    let model = desk.json(&format!("{dish} --feed gaussian --edge-taper 10 --polarisation right"));
    desk.write(
        "feed.ffd",
        gaussian_file(number(&model["feed_exponent"]), -2.0 * std::f64::consts::TAU),
    );
    let file = desk.json(&format!("{dish} --feed feed.ffd --phase-centre -2lambda"));
    assert_eq!(file["polarisation"], "right");
    for key in ["gain_dbi", "spillover_efficiency", "edge_taper_db", "peak_theta_deg", "hpbw_x_deg"]
    {
        assert_near(&file[key], number(&model[key]), 1e-4);
    }
    assert_near(&file["at"][0]["co_dbi"], number(&model["at"][0]["co_dbi"]), 1e-3);
    let defocused = desk.json(&format!("{dish} --feed feed.ffd"));
    assert!(number(&defocused["gain_dbi"]) < number(&model["gain_dbi"]) - 0.5);
}

#[test]
fn a_horn_s_wide_side_gives_the_wide_beam_whichever_way_it_is_turned() {
    let desk = desk!();
    let horn = format!("{DISH} --feed horn --horn-a 3lambda --horn-b 0.8lambda");
    let (x, y) = (desk.json(&horn), desk.json(&format!("{horn} --polarisation y")));
    assert!(number(&y["hpbw_x_deg"]) > 1.1 * number(&y["hpbw_y_deg"]));
    assert_near(&x["hpbw_y_deg"], number(&y["hpbw_x_deg"]), 1e-6);
    assert_near(&x["gain_dbi"], number(&y["gain_dbi"]), 1e-6);
}

#[test]
fn every_pattern_file_holds_the_same_gain() {
    let desk = desk!();
    let names = ["a.cut", "a.sph", "a.ffe", "a.ffd", "a.ffs", "a.msi"];
    let dish =
        "reflector --frequency 3GHz --diameter 8lambda --focal-length 4lambda --offset 5lambda";
    let outs = names.map(|name| format!("--out {name}")).join(" ");
    let flags = "--feed gaussian --edge-taper 12 --grid 91x121 --at -30,180 --out a.csv --out a.npy --out a.svg";
    let beam = desk.json(&format!("{dish} {flags} {outs}"));
    for name in names {
        // Physical optics conserves power to about a per cent on so small a dish.
        assert_near(
            &desk.json(&format!("inspect {name}"))["directivity_dbi"],
            number(&beam["gain_dbi"]),
            0.05,
        );
    }
    let row = &rows(&desk.read("a.csv"))[15 * 121];
    assert_eq!(row[..2], [30.0, 0.0]);
    assert_near(&beam["at"][0]["co_dbi"], row[6], 1e-6);
    assert_eq!(std::fs::read(desk.path("a.npy")).unwrap().len(), 128 + 16 * 91 * 121);
    assert!(desk.read("a.svg").contains("Whole sphere"));
}

#[test]
fn the_current_at_the_vertex_is_twice_the_feed_s_magnetic_field() {
    let desk = desk!();
    desk.json(&format!("{DISH} --exponent 2 --currents --out j.csv --out j.svg"));
    let vertex = rows(&desk.read("j.csv")).into_iter().find(|row| row[..2] == [0.0, 0.0]).unwrap();
    // A cos² feed has a directivity of 10.
    let flux = 10.0 / (4.0 * std::f64::consts::PI * (16.0 * 0.029_979_245_8f64).powi(2));
    assert!((vertex[3] - 2.0 * (2.0 * flux / 376.730_313).sqrt()).abs() < 1e-9, "{vertex:?}");
}

#[test]
fn a_plane_holds_the_fields_of_its_points_and_the_feed_is_left_blank() {
    let desk = desk!();
    let flags = "--plane 16lambda --span 8lambda --samples 5x3 --at-point 2lambda,4lambda,16lambda";
    let near =
        desk.json(&format!("{DISH} --feed potter --edge-taper 11 {flags} --out e.csv --out e.svg"));
    let table = rows(&desk.read("e.csv"));
    assert_near(&near["points"][0]["e_v_m"][0][1], table[13][4], 1e-9);
    assert!(table.len() == 15 && table[7][3].is_nan());
    assert!(near["warnings"][0].as_str().unwrap().contains("minimum sphere"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let desk = desk!();
    desk.write("zero.ffd", format!("0 180 5\n0 360 5\n{}", "0 0 0 0\n".repeat(25)));
    for (flags, word) in [
        ("", "--edge-taper"),
        ("--edge-taper nan", "finite"),
        ("--edge-taper 250", "edge taper"),
        ("--edge-taper 500", "±300 dB"),
        ("--edge-taper 11 --offset -1m", "offset"),
        ("--feed gaussian --edge-taper 0", "broadest"),
        ("--feed potter --feed-radius 1mm", "cut-off"),
        ("--feed gaussian --exponent 2", "--exponent"),
        ("--feed poter --edge-taper 11", "potter"),
        ("--feed zero.ffd", "nothing"),
        ("--feed zero.ffd --edge-taper 11", "own taper"),
        ("--edge-taper 11 --horn-a 1m", "--feed horn"),
        ("--edge-taper 11 --phase-centre 9m", "phase centre"),
        ("--edge-taper 11 --grid 19x37", "--out"),
        ("--edge-taper 11 --grid 99999x99999 --out a.csv", "past the limit"),
        ("--edge-taper 11 --theta-max 0 --out a.csv", "--theta-max"),
        ("--edge-taper 11 --sphere 0 --out a.csv", "--sphere"),
        ("--edge-taper 11 --plane 1m --out a.cut", ".csv"),
        ("--edge-taper 11 --at-point 0,0,1e300m", "--at-point"),
    ] {
        desk.fails(&format!("{DISH} {flags}"), 2, &[word]);
    }
    for (size, word) in [
        ("0m --focal-length 1m", "diameter"),
        ("1m --focal-length 0m", "focal length"),
        ("1m --focal-length 0.2m", "90°"),
        ("1e9m --focal-length 1e9m", "20000"),
        ("30m --focal-length 20m --method source-matching", "method po"),
        ("30m --focal-length 20m --offset 20m --out a.cut", "--theta-max"),
        ("300m --focal-length 200m --at-point 0,0,1m", "too large"),
    ] {
        desk.fails(
            &format!("reflector --frequency 10GHz --edge-taper 11 --diameter {size}"),
            2,
            &[word],
        );
    }
}

#[test]
#[ignore = "needs the sample files"]
fn sample_grasp_s_offset_reflector_agrees_in_gain_and_pattern() {
    let text = std::fs::read_to_string(sample("grasp_offset_reflector.cut")).unwrap();
    let lines: Vec<_> = text.lines().collect();
    let numbers =
        |line: &str| line.split_whitespace().map(|n| n.parse().unwrap()).collect::<Vec<f64>>();
    let desk = desk!();
    for (cuts, (ghz, gain)) in lines.chunks(3 * 163).zip([(10, 39.281), (12, 40.865), (14, 42.204)])
    {
        for method in ["po", "source-matching"] {
            let grid = "--grid 81x9 --theta-max 7.1570178 --out cuts.csv";
            let beam = desk.json(&format!(
                "reflector --frequency {ghz}GHz {OFFSET} --method {method} {grid} --at 0,0"
            ));
            assert_near(&beam["at"][0]["co_dbi"], gain, 0.002);
            let (ours, mut worst, mut apart) = (rows(&desk.read("cuts.csv")), 0.0f64, 0.0f64);
            for (plane, cut) in cuts.chunks(163).enumerate() {
                for (index, theirs) in cut[2..].iter().map(|line| numbers(line)).enumerate() {
                    let ours =
                        &ours[9 * index.abs_diff(80) + plane + if index < 80 { 4 } else { 0 }];
                    for part in 0..2 {
                        let level = 20.0 * theirs[2 * part].hypot(theirs[2 * part + 1]).log10();
                        if level > gain - 30.0 {
                            worst = worst.max((ours[6 + part] - level).abs());
                        }
                    }
                    // GRASP's field has the opposite sign throughout.
                    let (sin, cos) = ours[1].to_radians().sin_cos();
                    let co = Complex64::new(
                        ours[2] * cos - ours[4] * sin,
                        ours[3] * cos - ours[5] * sin,
                    );
                    if ours[6] > gain - 10.0 {
                        apart = apart.max((-co / Complex64::new(theirs[0], theirs[1])).arg().abs());
                    }
                }
            }
            assert!(apart.to_degrees() < 0.5, "{ghz} GHz: {apart} rad");
            assert!(worst < 0.3, "{ghz} GHz: {worst} dB");
        }
    }
}

#[test]
fn the_series_gives_the_near_field_of_the_direct_integral_in_each_hand() {
    let desk = desk!();
    for offset in [0, 4] {
        let dish = format!(
            "reflector --frequency 299.792458MHz --diameter 6m --focal-length 4m --offset {offset}m \
             --feed potter --edge-taper 11 --polarisation right"
        );
        let point = |flags: &str| {
            desk.json(&format!("{dish} --at-point 0m,12m,0m --at-point 1m,0m,2m {flags}"))
        };
        let direct = point("");
        let summed = point("--method source-matching --sphere 12m --samples 3x5 --out ball.csv");
        let [right, left] =
            ["right", "left"].map(|hand| point(&format!("--method source-matching --hand {hand}")));
        for (index, part, phase) in (0..12).map(|n| (n / 6, n / 2 % 3, n % 2)) {
            let e = |report: &Value| report["points"][index]["e_v_m"][part][phase].clone();
            assert_near(&e(&summed), number(&e(&direct)), 1e-6);
            assert_near(&e(&direct), number(&e(&right)) + number(&e(&left)), 1e-6);
        }
        assert_near(&right["points"][0]["e_left_v_m"], 0.0, 0.0);
        let on_sphere = &rows(&desk.read("ball.csv"))[6];
        assert_near(&direct["points"][0]["e_v_m"][1][0], on_sphere[3], 1e-6);
        assert_near(&direct["points"][0]["e_right_v_m"], on_sphere[18], 1e-6);
    }
}

#[test]
fn no_direction_is_above_the_side_lobe_not_even_the_spillover() {
    let desk = desk!();
    let dish =
        "reflector --frequency 10GHz --diameter 8lambda --focal-length 10lambda --edge-taper 3";
    let beam = desk.json(&format!("{dish} --grid 181x9 --out all.csv"));
    let outside = rows(&desk.read("all.csv")).into_iter().filter(|row| row[0] > 9.0);
    let highest = outside.map(|row| row[6]).fold(f64::MIN, f64::max) - number(&beam["gain_dbi"]);
    assert_near(&beam["sidelobe_db"], highest + 0.05, 0.05 + 1e-6);
    assert!(number(&beam["sidelobe_theta_deg"]) > 90.0);
}

#[test]
fn a_quadrant_of_cuts_and_a_table_of_levels_feed_a_dish() {
    let desk = desk!().with_cases();
    for name in ["quadrant.cut", "hfss-gain.csv"] {
        let beam = desk.json(&format!("{DISH} --feed {name}"));
        assert!(beam["warnings"].to_string().contains(name), "{beam}");
        if name == "quadrant.cut" {
            // The file holds a cos^q pattern with 13.22 dBi, which is 2(2q + 1).
            let q = (10f64.powf(1.322) / 2.0 - 1.0) / 2.0;
            let model = desk.json(&format!("{DISH} --exponent {q}"));
            assert_near(&beam["gain_dbi"], number(&model["gain_dbi"]), 0.1);
        }
    }
}

#[test]
#[ignore = "slow without optimisation"]
fn a_large_offset_dish_has_a_picture() {
    let desk = desk!();
    let dish = "--diameter 200lambda --focal-length 150lambda --offset 120lambda --edge-taper 11";
    desk.json(&format!("reflector --frequency 10GHz {dish} --out dish.svg"));
    assert!(desk.read("dish.svg").contains("Wide angles"));
}
