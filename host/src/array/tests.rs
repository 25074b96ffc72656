use super::*;
use crate::Result;
use beamwright_core::array::{Axis, array_factor};
use beamwright_core::{Angle, Complex64, Direction};

const LINE: &str = "kind = 'linear'\nnx = 8\ndx = '14 mm'\n";
const PANEL: &str = "kind = 'rectangular'\nnx = 6\nny = 4\ndx = '14 mm'\n";
const TABLE: &str = "kind = 'csv'\nfile = 'table.csv'\nunit = 'mm'\n";

/// The array whose `[geometry]` table, on line 2, goes on with `rest`.
fn load(rest: &str, table: &str) -> Result<Array> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("table.csv"), table).unwrap();
    Array::parse(
        &format!("frequency = '10 GHz'\n[geometry]\n{rest}"),
        &folder.path().join("a.toml"),
    )
}

fn beam(theta: f64, phi: f64) -> Beam {
    Beam::new(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

fn level(array: &Array, weights: &[Complex64], direction: Direction) -> f64 {
    let elements = array.positions().iter().copied().zip(weights.iter().copied());
    array_factor(elements, array.frequency(), direction).norm()
}

#[track_caller]
fn assert_refused(array: Result<Array>, words: &[&str]) {
    let message = array.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[test]
fn a_layout_gets_the_same_weights_however_it_is_entered() {
    let triangular = PANEL.replace("rectangular", "triangular");
    for kind in [
        "'chebyshev'\nsidelobe_db = 30",
        "'taylor'\nsidelobe_db = -25",
        "'hamming'",
        "'circular-taylor'\nsidelobe_db = 25",
    ] {
        for layout in [LINE, PANEL, &triangular] {
            let taper = format!("[taper]\nkind = {kind}");
            let named = load(&format!("{layout}{taper}"), "").unwrap();
            let rows = named
                .positions()
                .iter()
                .rev()
                .map(|p| format!("{:.4},{:.4}\n", p.x * 1e3, p.y * 1e3));
            let listed =
                load(&format!("{TABLE}{taper}"), &format!("x,y\n{}", rows.collect::<String>()))
                    .unwrap();
            let [a, b] = [named, listed].map(|array| array.weights(&beam(20.0, 70.0)).unwrap());
            assert!(a.iter().zip(b.iter().rev()).all(|(a, b)| (a - b).norm() < 2e-5), "{kind}");
        }
    }
}

#[test]
fn a_slanting_line_is_tapered_once_along_itself() {
    let rows: String = (0..6).map(|n| format!("{},{}\n", 9 * n, -12 * n)).collect();
    let array = load(
        &format!("{TABLE}[taper]\nkind = 'chebyshev'\nsidelobe_db = 10"),
        &format!("x,y\n{rows}"),
    );
    assert!((array.unwrap().base_weights()[1].re - 0.60712).abs() < 5e-6);
}

#[test]
fn uneven_elements_take_a_continuous_taper_but_not_chebyshev() {
    let table = "x,y\n-30,0\n-11,0\n0,0\n17,0\n30,0\n";
    let array = load(&format!("{TABLE}[taper]\nkind = 'triangular'"), table).unwrap();
    assert!((array.base_weights()[3].re - (1.0 - 17.0 / 37.5)).abs() < 1e-12);
    let chebyshev = format!("{TABLE}[taper]\nkind = 'chebyshev'\nsidelobe_db = 20");
    assert_refused(load(&chebyshev, table), &["line 6", "evenly spaced"]);
}

#[test]
fn a_missed_level_is_reported_with_the_level_reached() {
    let taylor = |db| {
        let text = format!(
            "kind = 'linear'\nnx = 51\ndx = '14 mm'\n[taper]\nkind = 'taylor'\nnbar = 4\nsidelobe_db = {db}"
        );
        load(&text, "").unwrap().warnings().concat()
    };
    let warning = taylor(100);
    let reached = warning.split(' ').find_map(|word| word.parse::<f64>().ok()).unwrap();
    assert!((reached - 60.0).abs() < 2.0, "{warning}");
    assert_eq!(taylor(25), "");
}

#[test]
fn mistakes_name_their_line_and_cause() {
    let cases: [(&str, &[&str]); 12] = [
        ("kind = 'linear'\nnx = 8\ndxx = '1 mm'", &["line 5", "did you mean `dx`"]),
        ("kind = 'rectangle'", &["line 3", "did you mean `rectangular`"]),
        ("kind = 'linear'\nnx = 8", &["line 2", "`dx` is missing"]),
        ("kind = 'linear'\nnx = 0", &["line 4", "from 1 up"]),
        ("kind = 'linear'\nnx = 8\ndx = 14", &["line 5", "needs a unit"]),
        ("kind = 'linear'\nnx = 8\ndx = 14 mm", &["line 5", "quotation marks"]),
        ("kind = 'linear'\nnx = 8\ndx = '-1 mm'", &["line 5", "above zero"]),
        ("kind = 'linear'\nnx = 8\ndx = '1e300 m'", &["wavelengths from the origin"]),
        ("kind = 'linear'\nnx = 8\nny = 2", &["line 5", "no effect"]),
        ("kind = 'rectangular'\nnx = 1e12\nny = 1e12", &["line 4", "at most 1048576"]),
        ("kind = 'csv'\nfile = 'none.csv'", &["line 4", "no file"]),
        ("kind = 'csv'\nfile = 'table.csv'", &["line 2", "unit = "]),
    ];
    cases.into_iter().for_each(|(text, words)| assert_refused(load(text, "x,y\n1,2"), words));
    let after_line: [(&str, &[&str]); 7] = [
        ("[tapper]", &["line 6", "did you mean `taper`"]),
        ("dead = [8]", &["line 6", "0 to 7"]),
        ("dead = [0, 1, 2, 3, 4, 5, 6, 7]", &["line 6", "nothing radiates"]),
        ("[taper]\nkind = 'taylor'\nsidelobe_db = nan", &["line 8", "not a finite number"]),
        ("[taper]\nkind = 'taylor'\nsidelobe_db = 30\nnbar = 99", &["line 9", "1 to 64"]),
        ("[element]\nkind = 'cosine'\nexponent = -1", &["line 8", "0 to 100"]),
        ("[subarrays]\nnx = 3", &["line 7", "does not divide"]),
    ];
    for (text, words) in after_line {
        assert_refused(load(&format!("{LINE}{text}"), ""), words);
    }
}

#[test]
fn pasted_spaces_and_loose_spellings_are_read() {
    let array = load("kind =\u{a0}'Linear '\nnx = '8'\ndx = '14\u{a0}MM'", "").unwrap();
    assert_eq!(array.positions(), load(LINE, "").unwrap().positions());
}

#[test]
fn a_nan_coordinate_names_its_row() {
    assert_refused(load(TABLE, "x,y\n0,0\n14,nan\n"), &["table.csv, line 3", "`y`", "nan"]);
}

#[test]
fn a_weights_file_is_put_in_order_and_stays_steerable() {
    let text =
        "kind = 'linear'\nnx = 3\ndx = '0.5 lambda'\n[taper]\nkind = 'file'\nfile = 'table.csv'";
    let array = load(text, "element,amplitude,phase_deg\n3,4,90\n1,1,0\n2,2,0").unwrap();
    let weights = array.weights(&beam(30.0, 0.0)).unwrap();
    let expected = [Complex64::new(0.0, 0.25), 0.5.into(), 1.0.into()];
    assert!(weights.iter().zip(expected).all(|(a, b)| (a - b).norm() < 1e-12), "{weights:?}");
    assert_refused(load(text, "amplitude\n1\n1"), &["2 rows", "3 elements"]);
    assert_refused(load(text, "element,re,im\n0,1,0\n1,1,0\n1,1,0"), &["line 4", "twice"]);
    assert_refused(load(text, "amplitude\n-3\n0\n-3"), &["amplitude_db"]);
}

#[test]
fn subarrays_share_their_weight_and_still_make_a_null() {
    let array =
        load(&format!("{PANEL}[subarrays]\nnx = 2\nny = 2\n[taper]\nkind = 'cosine'"), "").unwrap();
    let null = beam(-25.0, 10.0).direction();
    let weights = array.weights(&Beam { nulls: vec![null], ..beam(5.0, 30.0) }).unwrap();
    assert!([1, 6, 7].iter().all(|&n| weights[n] == weights[0]) && weights[2] != weights[0]);
    assert!(level(&array, &weights, null) < 1e-13);
}

#[test]
fn monopulse_keeps_its_null_beside_a_steered_one_and_dead_elements_stay_off() {
    let array = load(PANEL, "").unwrap();
    let difference = Beam { monopulse: Some(Axis::Y), ..beam(20.0, 70.0) };
    assert!(level(&array, &array.weights(&difference).unwrap(), difference.direction()) < 1e-13);

    let null = beam(50.0, 200.0).direction();
    let array = array.with_dead(&[5]).unwrap();
    let weights = array.weights(&Beam { nulls: vec![null], ..difference.clone() }).unwrap();
    assert!(weights[5] == Complex64::ZERO && level(&array, &weights, null) < 1e-13);
    assert!(load(LINE, "").unwrap().weights(&difference).is_err());
}

#[test]
fn delays_alone_give_the_phases_of_a_steered_or_focused_beam() {
    let array = load(PANEL, "").unwrap();
    for focus in [None, Some(beamwright_core::Length::from_metres(0.2))] {
        let beam = Beam { focus, true_time_delay: true, ..beam(35.0, 110.0) };
        for (weight, delay) in array.weights(&beam).unwrap().iter().zip(array.delays(&beam)) {
            assert!(
                (weight - Complex64::cis(-std::f64::consts::TAU * 10e9 * delay)).norm() < 1e-12
            );
        }
    }
}
