//! The readers of files. What a reader accepts is also put to use.

use beamwright::aperture::{ApertureShape, Distribution, Pulse};
use beamwright::array::{Array, Beam};
use beamwright::calibration::{CalibrateOptions, Calibration, Responses};
use beamwright::comparison::Measurement;
use beamwright::engine::ElementPower;
use beamwright::field::FarField;
use beamwright::formats::{ConvertOptions, PatternFile, StoredPattern, Touchstone};
use beamwright::sweep::BeamList;
use beamwright::synthesis::{Mask, Target};
use beamwright::tolerance::MeanPattern;
use beamwright::waves::Currents;
use beamwright::{Angle, Frequency, Result};
use std::fmt::Debug;
use std::path::PathBuf;
use std::sync::LazyLock;
use tempfile::TempDir;

/// Files that an array file can name.
const BESIDE: [(&str, &str); 5] = [
    ("a.ffd", include_str!("../seeds/element.ffd")),
    ("crossed.csv", include_str!("../../examples/crossed.csv")),
    ("cn0566-calibration.csv", include_str!("../../examples/cn0566-calibration.csv")),
    ("three-port.s3p", include_str!("../../tests/cases/three-port.s3p")),
    ("w-gain.csv", include_str!("../../tests/cases/w-gain.csv")),
];
const LINE: &str = "geometry = { kind = 'linear', nx = 3, dx = '15 mm' }";

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    BESIDE.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
});

fn saved(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

#[track_caller]
fn assert_no_nan(outcome: Result<impl Debug>) {
    let Ok(value) = outcome else { return };
    let text = format!("{value:?}").replace("\\\\", "").replace("\\\"", "");
    // A string may quote the file.
    assert!(!text.split('"').step_by(2).any(|part| part.contains("NaN")), "{text:.2000}");
}

/// Reads a pattern file with this `name`, converts it to one of the formats, and reads that back.
pub fn pattern(name: &str, bytes: &[u8]) {
    let path = saved(name, bytes);
    let Ok(file) = PatternFile::read(&path) else { return };
    let formats = ["cut", "sph", "ffe", "ffd", "ffs", "msi", "csv", "element"];
    let format = formats[bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() % 8];
    if format == "element" {
        return assert_no_nan(FarField::read(&path, None).map(|(field, _)| field.peak()));
    }
    // The others would be sampled on a fine grid, which is slow.
    let mut options = ConvertOptions::default();
    options.grid = (!matches!(file.patterns()[0], StoredPattern::Field(_))).then_some((5, 5));
    let written = FOLDER.path().join(format!("written.{format}"));
    let conversion = file.convert(&written, &options);
    if conversion.is_ok() {
        PatternFile::read(&written).expect("what was written is read back");
    }
    assert_no_nan(conversion);
}

/// Gives a table to every reader of tables but that of patterns.
pub fn table(bytes: &[u8]) {
    let (path, frequency) = (&saved("table.csv", bytes), Frequency::from_hz(1e10).unwrap());
    for responses in [Responses::from_table(path), Responses::from_powers(path)] {
        assert_no_nan(responses.and_then(|all| all.calibrate(&CalibrateOptions::default())));
    }
    assert_no_nan(Calibration::read(path, 3));
    assert_no_nan(Distribution::read(path, Some("m"), frequency));
    assert_no_nan(ApertureShape::read_polygon(path, Some("m"), None));
    assert_no_nan(Pulse::read(path));
    assert_no_nan(BeamList::read(path));
    assert_no_nan(Mask::read(path));
    assert_no_nan(Target::read(path));
    assert_no_nan(MeanPattern::read(path));
    assert_no_nan(Measurement::read(path, None));
    assert_no_nan(Currents::read(path, frequency));
    for tables in [
        "geometry = { kind = 'csv', file = 'table.csv', unit = 'mm' }".into(),
        format!("{LINE}\ntaper = {{ kind = 'file', file = 'table.csv' }}"),
        format!("{LINE}\nhardware = {{ calibration = 'table.csv' }}"),
        format!("{LINE}\nhardware = {{ chip = 'adar1000', states = 'table.csv' }}"),
    ] {
        let text = format!("frequency = '10 GHz'\n{tables}");
        assert_no_nan(Array::parse(&text, &path.with_file_name("a.toml")).and_then(steered));
    }
}

/// Reads an array file, or HFSS's index. One with a slash could name a file outside the folder.
pub fn array(bytes: &[u8]) {
    if !bytes.contains(&b'/') && !bytes.contains(&b'\\') {
        assert_no_nan(Array::load(saved("array.toml", bytes)).and_then(steered));
    }
}

/// The weights of a beam, and its figures if those are quick to find.
fn steered(array: Array) -> Result<impl Debug> {
    let beam = array.steer(&Beam::new(Angle::from_degrees(20.0), Angle::from_degrees(30.0)))?;
    let reach = 3.0 * array.frequency().wavelength().metres();
    let is_small = array.element().extent() == 0.0
        && array.positions().iter().all(|position| position.norm() < reach);
    let figures = (is_small && array.positions().len() <= 16).then(|| beam.pattern()?.figures());
    let weights: Vec<_> = beam.weights().iter().zip(beam.radiated()).map(|w| w.0 + w.1).collect();
    Ok((weights.into_iter().find(|weight| weight.is_nan()), figures.and_then(Result::ok)))
}

/// Reads a Touchstone file, under a name that gives its ports and under one that does not.
pub fn touchstone(bytes: &[u8]) {
    for name in ["a.s2p", "a.ts"] {
        if let Ok(file) = Touchstone::read(saved(name, bytes)) {
            file.networks().for_each(assert_no_nan);
            assert_no_nan(file.at(Frequency::from_hz(1.5e9).unwrap()));
        }
    }
}
