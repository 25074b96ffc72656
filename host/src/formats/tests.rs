//! Round trips, other tools' habits, and damaged files.

use super::*;
use crate::Result;
use crate::field::far::testing::{lopsided, sphere};
use crate::field::far::volts;
use beamwright_core::{Angle, Complex64, Frequency};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::PI;
use std::path::Path;
use std::sync::LazyLock;

const NEC: &str = "                 - - - - - - FREQUENCY - - - - - -
   FREQUENCY= 3.0000E+02 MHZ
   INPUT POWER   = 2.0000E+00 WATTS
   RADIATED POWER= 1.0000E+00 WATTS
          - - - RADIATION PATTERNS - - -

   RANGE= 1.000000E+01 METERS
   EXP(-JKR)/R= 1.00000E-01 AT PHASE -30.00 DEGREES

  - - ANGLES - -   - POWER GAINS -   - - - POLARIZATION - - -  - - - E(THETA) - - -
  THETA  PHI  VERT.  HOR.  TOTAL  AXIAL  TILT  SENSE  MAGNITUDE  PHASE  MAGNITUDE  PHASE
 DEGREES DEGREES  DB  DB  DB  RATIO  DEG.  VOLTS/M  DEGREES  VOLTS/M  DEGREES
    0.00   20.00  -999.99 -999.99 -999.99  0.00000  0.00          0.00000E+00  0.00  0.00000E+00  0.00
   90.00   20.00    -1.25 -999.99   -1.25  0.00000  0.00  LINEAR  9.48355E-01 10.00  0.00000E+00  0.00

";

fn parse(name: &str, text: &str) -> Result<PatternFile> {
    PatternFile::parse(Path::new(name), text)
}

fn only_field(name: &str, text: &str) -> FarField {
    let file = parse(name, text).unwrap();
    assert_eq!(file.patterns.len(), 1);
    file.patterns[0].field().unwrap().into_owned()
}

fn written(
    extension: &str,
    patterns: &[StoredPattern],
    options: WriteOptions,
) -> (String, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("pattern.{extension}"));
    let losses = export(&path, patterns, options).unwrap();
    (std::fs::read_to_string(path).unwrap(), losses)
}

fn at_ghz(ghz: f64, field: FarField) -> StoredPattern {
    StoredPattern::Field(field.with_frequency(Frequency::from_hz(ghz * 1e9).unwrap()))
}

/// A `.cut` file of polar cuts through `field`, with `tail` after every row.
fn cuts(
    theta: (f64, f64, usize),
    phis: &[f64],
    tail: &str,
    field: fn(f64, f64) -> crate::field::far::Sample,
) -> String {
    let ncomp = if tail.is_empty() { 2 } else { 3 };
    let mut text = String::new();
    for &phi in phis {
        text += &format!("title\n{} {} {} {phi:.9e} 1 1 {ncomp}\n", theta.0, theta.1, theta.2);
        for index in 0..theta.2 {
            let [a, b] = field(theta.0 + theta.1 * index as f64, phi);
            text += &format!("{} {} {} {} {tail}\n", a.re, a.im, b.re, b.im);
        }
    }
    text
}

#[test]
fn every_field_format_returns_two_frequencies_of_a_lopsided_field() {
    let fields =
        [sphere((19, 37), lopsided), sphere((19, 37), |t, p| lopsided(t, p + 50.0)).scaled(9.0)];
    let patterns = [at_ghz(1.5, fields[0].clone()), at_ghz(2.25, fields[1].clone())];
    let pairs =
        [Components::ThetaPhi, Components::Circular, Components::Linear].map(|c| ("cut", Some(c)));
    for (extension, components) in
        ["sph", "ffe", "ffd", "ffs"].map(|e| (e, None)).into_iter().chain(pairs)
    {
        let (text, _) = written(extension, &patterns, WriteOptions::new(components, None));
        // A name that says nothing makes the reader tell the format from the content.
        let file = parse("pattern.txt", &text).unwrap();
        assert_eq!((file.patterns.len(), &file.warnings), (2, &Vec::new()), "{extension}");
        for ((read, original), field) in file.patterns.iter().zip(&patterns).zip(&fields) {
            assert_eq!(read.frequency(), original.frequency(), "{extension}");
            let misfit = field.misfit(&read.field().unwrap());
            assert!(
                misfit < if extension == "sph" { 1e-10 } else { 1e-11 },
                "{extension}: {misfit:e}"
            );
        }
    }
}

#[test]
fn powers_survive_where_the_format_has_room_and_are_named_where_it_has_not() {
    let mut field = sphere((19, 37), lopsided);
    let radiated = field.radiated_power().unwrap();
    (field.powers.accepted, field.powers.stimulated) = (Some(2.0 * radiated), Some(4.0 * radiated));
    for (extension, accepted, stimulated) in
        [("ffs", true, true), ("ffe", true, false), ("ffd", false, false)]
    {
        let (text, losses) =
            written(extension, &[at_ghz(1.0, field.clone())], WriteOptions::default());
        let powers = only_field("pattern", &text).powers;
        for (kept, watts, share, word) in [
            (accepted, powers.accepted, 2.0, "accepted"),
            (stimulated, powers.stimulated, 4.0, "stimulated"),
        ] {
            assert_eq!(
                watts.is_some_and(|w| (w / radiated - share).abs() < 1e-9),
                kept,
                "{extension}"
            );
            assert_eq!(
                losses.iter().any(|loss| loss.contains(word)),
                !kept,
                "{extension}: {losses:?}"
            );
        }
    }
}

#[test]
fn x_minus_jy_along_z_is_right_handed() {
    let value = only_field("a.cut", "t\n0 1 1 90 2 1 2\n1 0 0 0\n").get(0.0, 90.0).unwrap();
    // At φ = 90° the θ vector is +y and the φ vector is −x.
    assert!(
        (value[0] + Complex64::I * 0.5f64.sqrt()).norm() + (value[1] + 0.5f64.sqrt()).norm()
            < 1e-15
    );
}

#[test]
fn rounded_steps_of_a_seventh_turn_are_one_set() {
    for last in [6, 7] {
        let phis: Vec<_> = (0..=last).map(|k| f64::from(k) * 360.0 / 7.0).collect();
        let field = only_field("a.cut", &cuts((0.0, 10.0, 19), &phis, "", lopsided));
        assert_eq!((field.coverage(), field.shape()), (Coverage::Sphere, (19, 7)));
    }
}

#[test]
fn cuts_over_negative_theta_give_the_same_modes() {
    let dipole = |theta: f64, _| [theta.to_radians().sin().into(), Complex64::ZERO];
    let phis = [0.0, 45.0, 90.0, 135.0, 180.0, 225.0, 270.0, 315.0];
    let signed = only_field("a.cut", &cuts((-180.0, 5.0, 73), &phis[..4], "", dipole));
    let plain = only_field("a.cut", &cuts((0.0, 5.0, 37), &phis, "", dipole));
    assert!((signed.directivity().unwrap() - 1.5).abs() < 1e-8);
    let [a, b] = [signed, plain].map(|field| field.expansion().unwrap().to_ticra().concat());
    assert_eq!(a.len(), b.len());
    assert!(a.iter().zip(b).all(|(a, b)| (a - b).norm() < 1e-14));
}

#[test]
fn a_third_component_changes_nothing_if_zero_and_is_a_warning_if_not() {
    let text = |tail| cuts((0.0, 30.0, 7), &[0.0, 120.0, 240.0], tail, lopsided);
    assert_eq!(only_field("a.cut", &text("")).misfit(&only_field("a.cut", &text("0. 0."))), 0.0);
    assert!(parse("a.cut", &text("0. 0.")).unwrap().warnings.is_empty());
    assert!(parse("a.cut", &text("0.1 0")).unwrap().warnings[0].contains("near field"));
}

#[test]
fn ffd_rows_run_along_phi_in_the_order_of_the_header() {
    let rows = "1 0 0 0\n2 0 0 0\n3 0 0 0\n4 0 0 0\n";
    for (header, expected) in
        [("10 20 2\n0 5 2", 2.0), ("20 10 2\n0 5 2", 4.0), ("10 20 2\n5 0 2", 1.0)]
    {
        let value = only_field("a.ffd", &format!("{header}\n{rows}")).get(10.0, 5.0).unwrap();
        assert!((value[0] * volts() - expected).norm() < 1e-12, "{header}");
    }
}

#[test]
fn nec_fields_at_a_range_are_brought_back_to_one_metre() {
    let field = only_field("dipole.out", NEC);
    let value = field.get(90.0, 20.0).unwrap()[0] * volts();
    assert!((value - Complex64::from_polar(9.48355, 40f64.to_radians())).norm() < 1e-9);
    assert!((field.directivity().unwrap() - 1.5).abs() < 1e-4);
    assert_eq!((field.powers.accepted, field.hertz()), (Some(2.0), 3e8));
}

#[test]
fn numbers_are_read_as_fortran_and_other_locales_print_them() {
    for (row, expected) in [
        ("0.15D+01 0 0 0", 1.5),
        ("0.15-100 0 0 0", 0.15e-100),
        ("1,5;0;0;0", 1.5),
        ("1.5, 0, 0, 0", 1.5),
    ] {
        assert_eq!(
            only_field("a.cut", &format!("\n0 1 1 0 1 1 2\n{row}\n")).value(0, 0)[0].re,
            expected
        );
    }
    assert!(parse("a.cut", "t\n0 1 1 0 1 1 2\n1,5 0 0\n").is_err());
}

fn planes(field: &FarField, up: Up) -> Planes {
    let (text, losses) =
        written("msi", &[at_ghz(2.0, field.clone())], WriteOptions::new(None, Some(up)));
    assert!(losses[0].contains("phase and polarisation are lost"));
    let file = parse("a.pln", &text).unwrap();
    assert_eq!(written("msi", &file.patterns, WriteOptions::default()), (text, Vec::new()));
    let StoredPattern::Planes(planes) = &file.patterns[0] else { panic!("not an MSI file") };
    planes.clone()
}

#[test]
fn msi_angles_run_clockwise_and_downwards() {
    let degrees = Angle::from_degrees;
    let towards =
        |theta, phi| beamwright_core::Direction::from_theta_phi(degrees(theta), degrees(phi));
    let beam = |axis: beamwright_core::Direction| {
        sphere((37, 73), |t, p| {
            let co = (1.0 + towards(t, p).vector().dot(axis.vector())).powi(4);
            Components::Linear.to_spherical([co.into(), Complex64::ZERO], p)
        })
    };
    // Towards +y is to the left of +x; and towards +x is to the left of +z when +y is up.
    let az_el = beamwright_core::Direction::from_az_el(degrees(30.0), degrees(-10.0));
    for (up, axis) in [(Up::Z, towards(100.0, 30.0)), (Up::Y, az_el)] {
        let planes = planes(&beam(axis), up);
        assert_eq!((planes.horizontal.best(), planes.vertical.best()), ((330.0, 0.0), (10.0, 0.0)));
        assert!(planes.up().direction(330.0, 10.0).vector().dot(axis.vector()) > 1.0 - 1e-12);
        assert!((planes.gain_dbi.unwrap() - 10.0 * 9f64.log10()).abs() < 1e-3);
    }
}

#[test]
fn a_beamwidth_is_measured_across_north() {
    let loss = |angle: i32| {
        (-20.0 * ((1.0 + f64::from(angle).to_radians().cos()) / 2.0).log10()).min(99.0)
    };
    let rows: String = (0..360).map(|angle| format!("{angle}\t{}\n", loss(angle))).collect();
    let text =
        format!("\nMast 4\nfrequency 2.4 GHz\nGain 3\nHorizontal 360\n{rows}VERTICAL 360\n{rows}");
    let StoredPattern::Planes(planes) = &parse("a.msi", &text).unwrap().patterns[0] else {
        panic!()
    };
    assert!((planes.horizontal.beamwidth().unwrap() - 131.06).abs() < 0.005);
    assert_eq!((planes.name.as_deref(), planes.gain_dbi), (Some("Mast 4"), Some(5.15)));
    assert_eq!(planes.frequency.unwrap().hz(), 2.4e9);
}

#[test]
fn normalising_keeps_the_directivity_and_gives_4_pi_watts() {
    let field = sphere((19, 37), lopsided);
    for pattern in [
        StoredPattern::Waves(field.expansion().unwrap(), None),
        StoredPattern::Field(field.clone()),
    ] {
        let normalised = pattern.normalised().unwrap().field().unwrap().into_owned();
        assert!((normalised.integral() / (4.0 * PI) - 1.0).abs() < 1e-6);
        assert!((normalised.peak().1 / field.directivity().unwrap() - 1.0).abs() < 1e-5);
    }
}

#[test]
fn absurd_and_unusable_files_are_refused_at_their_line() {
    let ffs = "3.0\nFarfield\n1\n0 0 0\n0 0 1\n1 0 0\n1\n1\n1\n1e9\n";
    for (name, text, expected) in [
        ("a.cut", "t\n0 1e-9 99999999999 0 1 1 2\n", "line 2: V_NUM must be"),
        ("a.cut", "t\n0 1 3 0 4 1 2\n", "line 2: ICOMP is 4"),
        ("a.cut", "t\n0 0 3 0 1 1 2\n", "line 2: 3 angles cannot run"),
        ("a.cut", "t\n0 1 1 0 1 1 2\n1 NaN 0 0\n", "line 3: expected 4 numbers"),
        ("a.cut", "t\n0 1 1 0 1 1 2\n1.0E-05 1.0E-05 1.0E-05 1.0", "line 3: the file ends"),
        ("a.ffd", "0 180 100000\n0 360 100000\n", "line 2: a pattern must have"),
        ("a.ffd", "0 0 1\n0 0 1\nFrequencies 1e12\n", "line 3: the number of frequencies"),
        ("a.ffd", "0 0 1\n0 0 1\n1 0 0 0\n2 0 0 0\n", "line 4: `2 0 0 0` follows the last row"),
        ("a.sph", "a\nb\n4 4 2000000000 1\n", "line 3: NMAX must be"),
        ("a.ffs", &format!("{ffs}9e6 9e6\n"), "line 11: a pattern must have"),
        ("a.ffs", &format!("{ffs}2 1\n0 0 1 0 0 0\n5 5 1 0 0 0\n"), "line 13: 2 rows do not fill"),
        ("a.ffe", "##File Type: Electric near field\n", "line 1: `Electric near field` is not"),
        ("a.msi", "NAME a\nHORIZONTAL 4e9\n", "line 2: the number of rows"),
        ("a.ffd", NEC, "looks like NEC2"),
        ("a.dat", "hello", "line 1: neither the name nor the content"),
    ] {
        let message = parse(name, text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

/// A small file of each format, with its name.
static FILES: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let pattern = [at_ghz(1.0, sphere((5, 5), lopsided))];
    let file = |e: &str| (format!("a.{e}"), written(e, &pattern, WriteOptions::default()).0);
    EXTENSIONS[..6].iter().copied().map(file).chain([("a.out".into(), NEC.into())]).collect()
});

#[test]
fn a_file_cut_off_at_any_byte_is_never_taken_for_whole() {
    for (name, text) in FILES.iter() {
        // The last number is spared: a zero or a plain decimal does not show that it is short.
        let end = text.trim_end().rfind(' ').unwrap();
        for length in 0..end {
            match parse(name, &text[..length]) {
                Err(error) => assert!(error.to_string().contains(", line "), "{name}: {error}"),
                // These two announce no total, so whole cuts or rows are a file, but a doubtful one.
                Ok(file) => {
                    assert!(["a.cut", "a.out"].contains(&name.as_str()), "{name}: {length}");
                    assert!(!file.warnings.is_empty(), "{name}: {length}");
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_files_never_panic(
        file in 0..7usize,
        reader in prop::option::weighted(0.1, 0..7usize),
        edits in prop::collection::vec((0.0..1.0f64, 0..4usize, prop::sample::select(vec![
            "", "0", "-1", "1", "2", "3", "90", "180", "-180", "360", "1e-7", "1e99", "1e308", "1e-320", "NaN", "inf", "\n", "#", "é", "é-100", ",",
        ])), 1..4),
    ) {
        let mut words: Vec<_> = FILES[file].1.split_inclusive([' ', '\n']).map(String::from).collect();
        let places: Vec<_> = (0..words.len()).filter(|&index| !words[index].trim().is_empty()).collect();
        for (place, bias, new) in edits {
            // Powers of the place favour the header.
            let word = &mut words[places[(place.powi(bias as i32 + 1) * places.len() as f64) as usize]];
            *word = word.replace(word.trim(), new);
        }
        for pattern in parse(&FILES[reader.unwrap_or(file)].0, &words.concat()).map_or(Vec::new(), |f| f.patterns) {
            if let StoredPattern::Field(field) = pattern {
                let peak = field.find_peak();
                let figures = [field.directivity(), field.beamwidths(peak, &mut Vec::new())[1], Some(peak.theta + peak.phi)];
                prop_assert!(!figures.iter().flatten().any(|figure| figure.is_nan()), "{:?}", field.warnings());
            }
        }
    }
}
