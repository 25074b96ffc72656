//! The `horn` command.

use beamwright_tests::{assert_near, desk};
use std::f64::consts::PI;

const TEXTBOOK: &str = "horn --frequency 299.792458MHz --a 5.5m --b 2.75m --lh 6m --le 6lambda";
const FLANN: &str = "horn --frequency 10.5GHz --a 109.25mm --b 79mm --flare 232.5mm --guide WR-90";

#[test]
fn the_textbook_horn_has_its_known_figures() {
    let horn = desk!().json(&format!(
        "{TEXTBOOK} --at-point 1.3m,0.7m,12m --power 30dBm --at 10.3919,0 --at -9.38095,90"
    ));
    assert_near(&horn["directivity_dbi"], 18.82783, 5e-6);
    assert_near(&horn["hpbw_h_deg"], 20.7838, 5e-5);
    assert_near(&horn["hpbw_e_deg"], 18.7619, 5e-5);
    assert_near(&horn["flux_w_m2"], 0.020_262_486_8, 5e-11);
    assert_near(&horn["at"][0]["level_db"], -3.0103, 1e-4);
    assert_near(&horn["at"][1]["level_db"], -3.0103, 1e-4);
    assert_eq!(horn["warnings"].as_array().unwrap().len(), 0);
}

#[test]
fn a_sweep_of_the_flann_horn_meets_its_data_sheet() {
    let desk = desk!();
    let horn =
        desk.json(&format!("{FLANN} --sweep 8.2GHz,12.5GHz,44 --out sweep.csv --out horn.svg"));
    for (index, sheet) in [(0, 17.94), (23, 19.93), (43, 21.28)] {
        assert_near(&horn["sweep"][index]["directivity_dbi"], sheet, 0.1);
    }
    assert_eq!(desk.read("sweep.csv").lines().count(), 45);
    assert!(desk.read("horn.svg").contains("Directivity over the band"));
}

#[test]
fn a_design_analyses_back_to_its_gain() {
    let desk = desk!();
    let design = desk.json("horn --frequency 11GHz --gain 22.6 --guide WR-90");
    let [a, b, flare] = ["a_m", "b_m", "flare_m"].map(|key| &design[key]);
    let horn = desk
        .json(&format!("horn --frequency 11GHz --a {a}m --b {b}m --flare {flare}m --guide wr90"));
    assert_near(&horn["directivity_dbi"], 22.6, 1e-9);
}

#[test]
fn what_is_left_out_picks_the_kind_of_horn() {
    let desk = desk!();
    for (flags, kind) in [
        ("--guide WR-90", "open waveguide"),
        ("--guide WR-90 --lh 20cm", "H-plane sectoral"),
        ("--guide WR-90 --a 22.86mm --b 80mm --flare 20cm", "E-plane sectoral"),
        ("--guide WR-90 --flare 20cm", "pyramidal"),
    ] {
        assert_eq!(desk.json(&format!("horn --frequency 10GHz {flags}"))["kind"], kind);
    }
    let optimum = desk.json("horn --frequency 299.792458MHz --lh 50m --le 50m --method fast");
    assert_near(&optimum["a_m"], 12.515, 5e-4);
    assert_near(&optimum["b_m"], 10.253, 5e-4);
}

#[test]
fn a_distant_exposure_limit_follows_the_inverse_square_law() {
    let horn = desk!().json(&format!("{FLANN} --power 2MW --limit 1mW/cm2"));
    let gain = 10f64.powf(horn["directivity_dbi"].as_f64().unwrap() / 10.0);
    assert_near(&horn["safe_distance_m"], (2e6 * gain / (40.0 * std::f64::consts::PI)).sqrt(), 0.2);
}

#[test]
fn an_exported_pattern_keeps_its_directivity() {
    let desk = desk!();
    let horn = desk.json(&format!("{FLANN} --out horn.ffd --grid 91x73"));
    assert_near(
        &desk.json("inspect horn.ffd")["directivity_dbi"],
        horn["directivity_dbi"].as_f64().unwrap(),
        0.2,
    );
}

#[test]
fn doubtful_horns_get_a_warning() {
    let desk = desk!();
    for (command, words) in [
        (format!("{FLANN} --at-point 0m,0m,0.2m"), "near-zone formula's limit"),
        (format!("{FLANN} --at-point 1m,0m,1m"), "off the axis"),
        (format!("{FLANN} --power 1mW --limit 10W/m2"), "already met"),
        (format!("{FLANN} --sweep 9GHz,15GHz"), "second mode"),
        ("horn --frequency 10GHz --a 12cm --b 24cm --lh 60cm --le 27cm".into(), "split"),
        (
            "horn --frequency 10GHz --a 12cm --b 9cm --lh 30cm --le 20cm --guide WR-90".into(),
            "cannot be built",
        ),
    ] {
        assert!(desk.json(&command)["warnings"].to_string().contains(words), "{command}");
    }
}

#[test]
fn impossible_horns_are_refused() {
    let desk = desk!();
    for (flags, words) in [
        ("--guide WR-42", "cut-off of WR-42"),
        ("--a 10mm --b 10mm", "cut-off"),
        ("--guide WR-91", "WR-90"),
        ("--guide WR-90 --sweep 6GHz,9GHz", "--sweep"),
        ("--guide WR-90 --a 20mm --flare 1m", "--a"),
        ("--a 10cm --b -1cm", "--b: it must be above zero"),
        ("--a 10cm", "--b"),
        ("--a 10cm --b 8cm --flare 1m", "--guide"),
        ("--guide WR-90 --flare 1m --lh 1m", "not both"),
        ("--guide WR-90 --gain 20 --a 1m", "leave out --a"),
        ("--guide WR-90 --gain 1", "no horn is needed"),
        ("--guide WR-90 --gain 99", "60 dBi"),
        ("--guide WR-90 --at-point 0m,0m,-1m", "--at-point"),
        ("--guide WR-90 --power 5", "unit of power"),
        ("--guide WR-90 --grid 91x91", "far-field file"),
    ] {
        desk.fails(&format!("horn --frequency 10GHz {flags}"), 2, &[words]);
    }
}

#[test]
fn the_safe_distance_holds_beside_a_dark_axis() {
    let desk = desk!();
    let horn = "horn --frequency 299.792458MHz --a 6m --b 13m --lh 50m --le 50m --limit 0.0022W/m2";
    let report = desk.json(&format!("{horn} --at-point 0m,4m,49m"));
    assert_near(&report["power_w"], 1.0, 0.0);
    assert_near(&report["flux_w_m2"], 2.6 * 0.0022, 0.05 * 0.0022);
    assert_near(&report["safe_distance_on_axis_m"], 48.08, 0.005);
    // The direct integral over the aperture falls to the limit at 87.42 m, 4.4° off the axis.
    assert!((87.42..88.0).contains(&report["safe_distance_m"].as_f64().unwrap()), "{report}");
    assert_near(&report["safe_distance_phi_deg"], 90.0, 1e-9);
}

#[test]
fn a_split_beam_has_the_same_width_alone_and_as_an_element() {
    let desk = desk!();
    for le in [4, 3] {
        let horn = desk
            .json(&format!("horn --frequency 299.792458MHz --a 5.5m --b 4.5m --lh 6m --le {le}m"));
        assert!(horn["warnings"].to_string().contains("split"), "{horn}");
        desk.write(
            "one.toml",
            format!(
                "frequency = '299.792458 MHz'\n[geometry]\nkind = 'linear'\nnx = 1\ndx = '1 m'\n\
                 [element]\nkind = 'horn'\na = '5.5 m'\nb = '4.5 m'\nlh = '6 m'\nle = '{le} m'\n"
            ),
        );
        let element = desk.json("pattern one.toml --ideal --theta 0 --phi 90");
        assert_near(&element["hpbw_deg"], horn["hpbw_e_deg"].as_f64().unwrap(), 0.01);
        assert_near(&element["sidelobe_db"], horn["sidelobe_e_db"].as_f64().unwrap(), 0.01);
    }
}

#[test]
fn a_potter_horn_has_the_figures_of_its_exported_pattern() {
    let desk = desk!();
    let potter = "horn --frequency 299.792458MHz --potter";
    let horn = desk.json(&format!(
        "{potter} --edge-taper 11 --taper-angle 34.708 --out p.ffd --grid 91x13 --out p.svg"
    ));
    assert_near(&horn["radius_m"], 1.0011, 1e-3);
    assert!(horn["cross_polar_db"].as_f64().unwrap() < -30.0);
    let (file, gain) = (desk.json("inspect p.ffd"), horn["directivity_dbi"].as_f64().unwrap());
    assert_near(&file["directivity_dbi"], gain, 1e-3);
    assert_near(&file["hpbw_deg"], horn["hpbw_h_deg"].as_f64().unwrap(), 0.01);
    assert_near(&file["hpbw_across_deg"], horn["hpbw_e_deg"].as_f64().unwrap(), 0.05);
    let designed = desk.json(&format!("{potter} --gain {gain}"));
    assert_near(&designed["radius_m"], horn["radius_m"].as_f64().unwrap(), 1e-9);
    // The paper's dish, which a Potter horn feeds, has the same gain from the file.
    let dish = "reflector --frequency 299.792458MHz --diameter 20m --focal-length 16m --feed p.ffd";
    assert_near(&desk.json(dish)["gain_dbi"], 35.005, 0.005);
    desk.fails(&format!("{potter} --radius 0.5m"), 2, &["--radius", "cut-off"]);
    desk.fails(potter, 2, &["--radius"]);
}

#[test]
fn the_lobes_of_a_large_element_are_not_passed_over() {
    let desk = desk!();
    let array = |element: &str| {
        let geometry = "geometry = { kind = 'linear', nx = 1, dx = '1 m' }";
        desk.write("one.toml", format!("frequency = '10 GHz'\n{geometry}\nelement = {element}"));
        desk.json("pattern one.toml --ideal")
    };
    // The E plane is lit evenly, so it has the first side lobe of sin x / x, at x = 1.43π.
    for (a, b) in [(100.0, 70.0), (12.0, 150.0)] {
        let horn = array(&format!("{{ kind = 'horn', a = '{a} lambda', b = '{b} lambda' }}"));
        assert_near(&horn["sidelobe_db"], -13.26, 0.01);
        assert_near(&horn["sidelobe_theta_deg"], f64::asin(1.4303 / b).to_degrees(), 0.001);
        assert_near(&horn["directivity_dbi"], 10.0 * (32.0 / PI * a * b).log10(), 0.03);
    }
    // Airy's first ring, from a file.
    desk.json("aperture --frequency 10GHz --diameter 120lambda --grid 201x9 --theta-max 10 --out dish.ffd");
    assert_near(&array("{ kind = 'file', file = 'dish.ffd' }")["sidelobe_db"], -17.57, 0.02);
}
