//! `steer` and `pattern`, as a user runs them.

use beamwright_tests::{Desk, assert_near, desk, sample};
use serde_json::Value;
use std::f64::consts::PI;

const LINE: &str = "kind = 'linear'\nnx = 16\ndx = '0.5 lambda'\n";
const PANEL: &str = "kind = 'rectangular'\nnx = 32\nny = 32\ndx = '0.5 lambda'\n";
const SINGLE: &str = "kind = 'linear'\nnx = 1\ndx = '1 mm'\n";

/// A desk with `a.toml`, a 10.5 GHz array whose `[geometry]` table goes on with `rest`.
fn with_array(rest: &str) -> Desk {
    let desk = desk!();
    write_array(&desk, rest);
    desk
}

fn write_array(desk: &Desk, rest: &str) {
    desk.write("a.toml", format!("frequency = '10.5 GHz'\n[geometry]\n{rest}"));
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

fn column(list: &Value, key: &str) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|entry| number(&entry[key])).collect()
}

fn warns(report: &Value, words: &str) -> bool {
    report["warnings"].to_string().contains(words)
}

fn is_same_phase(a: f64, b: f64) -> bool {
    ((a - b) * PI / 360.0).sin().abs() < 1e-9
}

#[test]
fn the_phase_falls_along_x_and_the_peak_is_on_that_side() {
    let desk = with_array(LINE);
    let elements = &desk.json("steer a.toml --theta 30")["elements"];
    assert!(column(elements, "phase_deg").windows(2).all(|p| is_same_phase(p[1], p[0] - 90.0)));
    assert!(column(elements, "phase_code").windows(2).all(|c| (c[1] + 64.0) % 256.0 == c[0]));
    let pattern = desk.json("pattern a.toml --theta 30 --at 30,0 --at -30,0");
    assert_near(&pattern["peak_theta_deg"], 30.0, 1e-6);
    assert_near(&pattern["peak_phi_deg"], 0.0, 1e-6);
    assert_near(&pattern["directivity_dbi"], 10.0 * 16f64.log10(), 1e-9);
    assert_near(&pattern["scan_loss_db"], 0.0, 1e-9);
    assert_near(&pattern["at"][0]["level_db"], 0.0, 1e-9);
    assert!(number(&pattern["at"][1]["level_db"]) < -100.0);
}

#[test]
fn azimuth_and_elevation_and_a_focus_set_the_textbook_phases() {
    let desk = with_array("kind = 'ring'\nn = 7\nradius = '5 cm'");
    let (az, el, k) = (-25f64.to_radians(), 40f64.to_radians(), 360.0 * 10.5e9 / 299_792_458.0);
    let point = [el.cos() * az.sin(), el.sin(), el.cos() * az.cos()].map(|part| 0.3 * part);
    let report = desk.json("steer a.toml --az -25 --el 40 --focus 30cm");
    for element in report["elements"].as_array().unwrap() {
        let (x, y) = (number(&element["x_m"]), number(&element["y_m"]));
        let distance = (point[0] - x).hypot(point[1] - y).hypot(point[2]);
        assert!(is_same_phase(number(&element["phase_deg"]), k * (distance - 0.3)));
    }
}

#[test]
fn a_steered_panel_has_its_closed_form_directivity_and_the_cosine_scan_loss() {
    let pattern = with_array(PANEL).json("pattern a.toml --theta 30 --ideal");
    assert_near(&pattern["directivity_dbi"], 31.351_30, 5e-6);
    assert_near(&pattern["scan_loss_db"], -10.0 * 30f64.to_radians().cos().log10(), 0.03);
    assert_near(&pattern["sidelobe_db"], -13.233, 1e-3);
    assert_near(&pattern["taper_efficiency"], 1.0, 1e-12);
}

#[test]
fn stale_phases_squint_and_delay_lines_do_not() {
    let desk = with_array(&format!("{LINE}[subarrays]\nnx = 4\nshared = 'delay'"));
    let command = "pattern a.toml --theta 45 --ideal --observe 10GHz --band 10GHz,11GHz";
    let stale = desk.json(command);
    assert_near(&stale["peak_theta_deg"], 47.94, 0.005);
    let edge = &stale["band"][0];
    assert_near(&edge["phase_squint_deg"], (1.05 * 0.5f64.sqrt()).asin().to_degrees() - 45.0, 1e-5);
    assert_near(&edge["delay_squint_deg"], 0.0, 1e-5);
    assert_near(&edge["delay_level_db"], 0.0, 1e-9);
    // The slope left inside each subarray carries (4² − 1)/(16² − 1) of the squint.
    assert_near(&edge["subarray_delay_squint_deg"], 2.94 * 15.0 / 255.0, 0.01);
    let delayed = desk.json(&format!("{command} --true-time-delay"));
    assert_near(
        &delayed["peak_theta_deg"],
        45.0 + number(&edge["subarray_delay_squint_deg"]),
        1e-4,
    );

    write_array(&desk, LINE);
    assert_near(
        &desk.json("pattern a.toml --theta 45 --observe 8GHz --ttd")["peak_theta_deg"],
        45.0,
        1e-5,
    );
    let delays = column(&desk.json("steer a.toml --theta 30 --ttd")["elements"], "delay_ps");
    assert!(delays[0] == 0.0 && (delays[1] - 0.25 / 10.5e-3).abs() < 1e-9);
}

#[test]
fn ideal_nulls_are_deep_and_quantisation_fills_them() {
    let nulls = "--null -20,0 --null 40,10 --null 25,200";
    let report =
        desk!().json(&format!("pattern examples/taylor.toml --theta 12 {nulls} --at 40,10"));
    assert!(column(&report["nulls"], "ideal_db").iter().all(|&db| db < -200.0));
    assert!(column(&report["nulls"], "quantised_db").iter().all(|db| (-100.0..-40.0).contains(db)));
    assert_eq!(report["nulls"][1]["quantised_db"], report["at"][0]["level_db"]);
}

#[test]
fn a_peak_in_the_plane_phi_0_is_not_reported_at_360() {
    let report =
        desk!().json("pattern examples/taylor.toml --theta 45 --null -30,0 --dead 120,136");
    assert_near(&report["peak_phi_deg"], 0.0, 1e-4);
}

#[test]
fn widths_that_would_mislead_are_flagged() {
    let desk = with_array(PANEL);
    assert!(warns(&desk.json("pattern a.toml --theta 80"), "mirror image"));
    assert!(!warns(&desk.json("pattern a.toml --theta 60"), "mirror image"));
    desk.json("steer a.toml --theta 40 --phi 90 --out w.csv");
    assert!(warns(&desk.json("pattern a.toml --weights w.csv"), "outside the plane"));
}

#[test]
fn a_null_in_the_main_lobe_is_flagged_and_one_on_the_beam_is_refused() {
    let desk = with_array(&format!("{LINE}[taper]\nkind = 'hamming'"));
    assert!(warns(&desk.json("steer a.toml --theta 10 --null 12,0"), "main lobe"));
    desk.fails("steer a.toml --theta 10 --null 10,0", 2, &["null lies on the beam"]);
}

#[test]
fn several_beams_have_their_levels_and_are_not_side_lobes() {
    let report = with_array(PANEL).json("pattern a.toml --theta 20 --beam 40,130,-6 --ideal");
    assert_near(&report["beams"][1]["level_db"], -6.0, 0.1);
    assert_near(&report["sidelobe_db"], -13.2, 0.3);
}

#[test]
fn difference_beams_have_a_null_where_they_point() {
    let desk = with_array(PANEL);
    let split = desk.json("pattern a.toml --theta 15 --phi 60 --monopulse el --ideal");
    assert!(number(&split["beams"][0]["level_db"]) < -200.0);
    assert_near(&split["sidelobe_db"], -10.5, 0.2);

    write_array(&desk, &format!("{PANEL}[taper]\nkind = 'bayliss'\nsidelobe_db = 30\nnbar = 6"));
    let bayliss = desk.json("pattern a.toml --theta 15 --ideal");
    assert!(number(&bayliss["beams"][0]["level_db"]) < -200.0);
    assert_near(&bayliss["sidelobe_db"], -30.0, 0.7);
    desk.fails("steer a.toml --monopulse x", 2, &["already"]);
}

#[test]
fn subarrays_that_share_a_phase_raise_a_grating_lobe() {
    let report =
        with_array(&format!("{LINE}[subarrays]\nnx = 4")).json("pattern a.toml --theta 10 --ideal");
    // The subarray's own pattern, at the beam and at its image half a unit of sin θ away.
    let subarray = |u: f64| ((2.0 * PI * u).sin() / (PI * u / 2.0).sin()).abs();
    let beam = 10f64.to_radians().sin();
    assert_near(
        &report["sidelobe_db"],
        20.0 * (subarray(beam - 0.5) / subarray(beam)).log10(),
        0.7,
    );
}

#[test]
fn dead_elements_radiate_nothing_even_on_a_chip_that_cannot_mute() {
    let desk = with_array(&format!("{LINE}dead = [3]\n[hardware]\nchip = 'pe44820'"));
    assert_near(
        &desk.json("pattern a.toml --dead 0,9")["directivity_dbi"],
        10.0 * 13f64.log10(),
        1e-9,
    );
    let dead = &desk.json("steer a.toml --theta 30")["elements"][3];
    assert!(number(&dead["amplitude"]) == 0.0 && is_same_phase(number(&dead["phase_deg"]), 45.0));
}

#[test]
fn a_line_as_a_table_gives_the_same_weights_and_pattern() {
    let taper = "[taper]\nkind = 'chebyshev'\nsidelobe_db = 28";
    let desk = with_array(LINE);
    desk.json("steer a.toml --out line.csv");
    let results = [LINE, "kind = 'csv'\nfile = 'line.csv'\n"].map(|layout| {
        write_array(&desk, &format!("{layout}{taper}"));
        (
            desk.json("steer a.toml --theta -20")["elements"].clone(),
            desk.json("pattern a.toml --theta -20 --ideal"),
        )
    });
    assert_eq!(results[0].0, results[1].0);
    for key in ["directivity_dbi", "hpbw_deg", "peak_theta_deg"] {
        assert_near(&results[1].1[key], number(&results[0].1[key]), 1e-7);
    }
    assert_near(&results[1].1["sidelobe_db"], -28.0, 1e-4);
}

#[test]
fn saved_weights_point_the_same_beam() {
    let desk = with_array(LINE);
    desk.json("steer a.toml --theta 25 --out w.csv");
    assert_near(&desk.json("pattern a.toml --weights w.csv --ideal")["peak_theta_deg"], 25.0, 1e-5);
}

#[test]
fn the_npy_grid_is_the_plain_sum_times_the_element() {
    let desk = with_array(
        "kind = 'csv'\nfile = 'g.csv'\nunit = 'lambda'\n[element]\nkind = 'cosine'\nexponent = 2",
    );
    desk.write("g.csv", "x,y,z,amplitude,phase_deg\n0.3,-1.1,0.2,1,40\n-0.8,0.5,0,0.5,-100\n");
    desk.json("pattern a.toml --ideal --grid 4x6 --theta-max 75 --tolerance 1e-12 --threads 1 --no-figures --out f.npy");
    let bytes = std::fs::read(desk.path("f.npy")).unwrap();
    assert!(
        String::from_utf8_lossy(&bytes[..128]).contains("(4, 6)") && bytes.len() == 128 + 24 * 16
    );
    for (n, pair) in bytes[128..].chunks(16).enumerate() {
        let [theta, phi] =
            [25 * (n / 6), 72 * (n % 6)].map(|degrees| (degrees as f64).to_radians());
        let (u, v, w) = (theta.sin() * phi.cos(), theta.sin() * phi.sin(), theta.cos());
        // Steering to the boresight takes the phase of z = 0.2 λ off the first element.
        let turns = [
            0.3 * u - 1.1 * v + 0.2 * (w - 1.0) + 40.0 / 360.0,
            -0.8 * u + 0.5 * v - 100.0 / 360.0,
        ];
        for (bytes, part) in pair.chunks(8).zip([f64::cos, f64::sin]) {
            let expected = w * w * (part(2.0 * PI * turns[0]) + 0.5 * part(2.0 * PI * turns[1]));
            assert!((f64::from_le_bytes(bytes.try_into().unwrap()) - expected).abs() < 2e-12);
        }
    }
}

#[test]
fn one_element_has_its_own_figures() {
    let desk = with_array(&format!("{SINGLE}[element]\nkind = 'dipole'"));
    let dipole = desk.json("pattern a.toml");
    assert_near(&dipole["directivity_dbi"], 2.1509, 1e-4);
    assert_near(&dipole["hpbw_deg"], 78.078, 1e-3);

    let horn =
        "kind = 'horn'\na = '5.5 lambda'\nb = '2.75 lambda'\nlh = '6 lambda'\nle = '6 lambda'";
    write_array(&desk, &format!("{SINGLE}[element]\n{horn}"));
    let horn = desk.json("pattern a.toml");
    assert_near(&horn["hpbw_deg"], 20.7838, 1e-3);
    assert_near(&horn["hpbw_cross_deg"], 18.7619, 1e-3);

    write_array(&desk, SINGLE);
    let point = desk.json("pattern a.toml --out all.html");
    assert!(point["hpbw_deg"].is_null() && point["sidelobe_db"].is_null());
}

#[test]
fn an_exported_subarray_serves_as_the_element_of_the_whole() {
    let dipoles = "[element]\nkind = 'short-dipole'\naxis = 'y'";
    let desk = with_array(&format!("kind = 'linear'\nnx = 2\ndx = '0.5 lambda'\n{dipoles}"));
    let pair = desk.json(
        "pattern a.toml --theta 20 --ideal --grid 61x121 --out p.ffd --out p.cut --out p.ffe",
    );
    assert_near(
        &desk.json("inspect p.ffd")["directivity_dbi"],
        number(&pair["directivity_dbi"]),
        1e-4,
    );

    let command = "pattern a.toml --theta 20 --ideal --at 50,70";
    write_array(&desk, &format!("{LINE}{dipoles}"));
    let whole = desk.json(command);
    for file in ["p.ffd", "p.cut", "p.ffe"] {
        write_array(
            &desk,
            &format!(
                "kind = 'linear'\nnx = 8\ndx = '1 lambda'\n[element]\nkind = 'file'\nfile = '{file}'"
            ),
        );
        let pairs = desk.json(command);
        assert_near(&pairs["directivity_dbi"], number(&whole["directivity_dbi"]), 1e-4);
        assert_near(&pairs["at"][0]["level_db"], number(&whole["at"][0]["level_db"]), 1e-4);
    }
}

#[test]
#[ignore = "needs BEAMWRIGHT_DATA"]
fn sample_files_serve_as_elements() {
    for name in ["hfss_dipole_10deg.ffd", "feko_x_hertzian.sph", "ticra_rhcp_element.cut.gz"] {
        let path = sample(name).display().to_string();
        let desk = with_array(&format!("{SINGLE}[element]\nkind = 'file'\nfile = '{path}'"));
        let own = number(&desk.json(&format!("inspect {path}"))["directivity_dbi"]);
        assert_near(&desk.json("pattern a.toml")["directivity_dbi"], own, 0.01);
    }
}

#[test]
fn tables_and_pictures_are_written_and_a_name_stays_text() {
    let desk = desk!();
    desk.write("a&b.toml", format!("# <script>\nfrequency = '1 GHz'\n[geometry]\n{LINE}"));
    desk.json("pattern a&b.toml --theta -30 --step 1 --plot cut,polar,uv,layout --out c.csv --out c.svg --out r.html");
    let cut = desk.read("c.csv");
    let peak: Vec<f64> =
        cut.lines().nth(61).unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    assert!(cut.lines().count() == 182 && peak[0] == -30.0 && peak[2].abs() < 1e-4, "{peak:?}");
    assert!(desk.read("c.svg").contains("Quantised"));
    let page = desk.read("r.html");
    assert!(page.contains("a&amp;b") && page.contains("12.04 dBi") && page.contains("<svg"));
    assert!(page.contains("# &lt;script&gt;") && !page.contains("href=\"http"));
}

#[test]
fn bad_flags_are_refused_with_their_cause() {
    let desk = with_array(LINE);
    let nine_nulls = "--null 50,0 ".repeat(9);
    for (flags, words) in [
        ("--theta nan", "finite"),
        ("--theta 200", "180"),
        ("--theta 5 --az 5", "cannot be used"),
        ("--focus -1m", "above zero"),
        ("--focus 3", "unit"),
        (&nine_nulls, "at most 8"),
        ("--monopulse y", "extends along y"),
        ("--dead 16", "0 to 15"),
        ("--grid 1x5", "at least 2"),
        ("--grid 99999x99999", "limit"),
        ("--theta-max 0", "above 0"),
        ("--tolerance 0", "--tolerance"),
        ("--threads 0", "--threads"),
        ("--band 11GHz,9GHz", "lower"),
        ("--band 1Hz,1000THz", "too many wavelengths"),
        ("--plot polar", "--out"),
        ("--out x.txt", ".npy"),
    ] {
        desk.fails(&format!("pattern a.toml {flags}"), 2, &[words]);
    }
}

#[test]
fn layouts_and_weights_are_read_as_people_write_them() {
    let desk = desk!().with_cases();
    assert_eq!(desk.json("steer no-header.toml")["element_count"], 4);
    let site = &desk.json("steer enu.toml")["elements"];
    assert_eq!(
        ["x_m", "y_m", "z_m"].map(|key| column(site, key)),
        [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, 0.1]]
    );
    let totalled = desk.json("steer total-row.toml");
    assert!(totalled["element_count"] == 8 && warns(&totalled, "otal"));

    assert_near(
        &desk.json("pattern line-3.toml --weights weights-angle.csv")["peak_theta_deg"],
        29.98,
        0.005,
    );
    assert_near(
        &desk.json("steer line-3.toml --weights w-gain.csv")["elements"][0]["amplitude"],
        0.501,
        1e-3,
    );
    desk.write("w.csv", "# amplitude,phase_deg,delay\n1,0,5\n1,10,6\n1,20,7\n");
    let numpy = desk.json("steer line-3.toml --weights w.csv");
    assert!(warns(&numpy, "delay") && column(&numpy["elements"], "phase_deg")[2].round() == 20.0);
}

#[test]
fn a_geometry_table_gives_the_wiring_that_steer_shows() {
    let desk = with_array("kind = 'csv'\nfile = 'g.csv'\n[hardware]\nchip = 'adar1000'");
    desk.write("g.csv", "x_mm,y_mm,chip,channel\n0,0,1,CH3\n14,0,0.0,1.0\n28,0,1,2\n");
    let elements = &desk.json("steer a.toml")["elements"];
    assert_eq!(
        [column(elements, "chip"), column(elements, "channel")],
        [[1.0, 0.0, 1.0], [3.0, 1.0, 2.0]]
    );
    desk.write("g.csv", "x_mm,y_mm,chip,channel\n0,0,1,3\n14,0,1,3\n");
    desk.fails("steer a.toml", 2, &["0 and 1", "same channel"]);
    write_array(&desk, "kind = 'csv'\nfile = 'g.csv'");
    desk.write("g.csv", "x_mm,y_mm,chip\n0,0,U1\n14,0,U2\n");
    assert!(warns(&desk.json("steer a.toml"), "not used"));
}

#[test]
fn another_frequency_steers_the_same_metal_there() {
    let desk = with_array(LINE);
    let report = desk.json("steer a.toml --theta 30 --frequency 7GHz");
    assert_eq!(report["frequency_hz"], 7e9);
    assert!(
        column(&report["elements"], "phase_deg")
            .windows(2)
            .all(|p| is_same_phase(p[1], p[0] - 60.0))
    );
    assert_near(
        &desk.json("pattern a.toml --ideal --theta 30 --frequency 7GHz")["peak_theta_deg"],
        30.0,
        1e-5,
    );
}

#[test]
fn a_ring_steered_in_azimuth_never_shows_phi_360() {
    let desk = with_array("kind = 'ring'\nn = 7\nspacing = '0.45 lambda'");
    let summary = String::from_utf8(desk.run("pattern a.toml --az 45").stdout).unwrap();
    assert!(summary.contains("φ 0.00°") && !summary.contains("360.00"), "{summary}");
}

#[test]
fn cuts_overlays_and_gain_are_drawn_on_request() {
    let desk = with_array("kind = 'rectangular'\nnx = 4\nny = 4\ndx = '0.5 lambda'");
    desk.json("pattern a.toml --az 20 --el 10 --cut az --cut el --overlay -20,0 --dbi -o c.svg");
    assert!(["Azimuth", "Elevation", "dBi"].iter().all(|word| desk.read("c.svg").contains(word)));
    desk.json("pattern a.toml --az 20 --el 10 --ideal --cut el --step 1 -o c.csv");
    let cut = desk.read("c.csv");
    let peak: Vec<f64> =
        cut.lines().nth(101).unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    assert!(peak[2].abs() < 1e-4 && peak[7] == 10.0, "{peak:?}");
    desk.fails("pattern a.toml --grid 7000x7000 --no-figures --out o.ffd", 2, &["--grid", "limit"]);
}

#[test]
fn a_measured_cut_gives_its_pointing_error() {
    let desk = with_array(LINE);
    let row = |degrees: i32| {
        let phase = PI / 2.0 * (f64::from(degrees).to_radians().sin() - 21.5f64.to_radians().sin());
        format!(
            "{degrees},0,{}\n",
            20.0 * ((16.0 * phase).sin() / phase.sin()).abs().log10() - 55.0
        )
    };
    desk.write(
        "m.csv",
        format!("theta_deg,phi_deg,level_db\n{}", (-60..=60).map(row).collect::<String>()),
    );
    let report = desk.json("pattern a.toml --ideal --theta 20 --measured m.csv --out m.svg");
    assert_near(&report["comparison"]["pointing_error_deg"], 1.5, 0.05);
    assert!(desk.read("m.svg").contains("Measured"));
}
