//! The readers of files.

use beamwright::array::Array;
use beamwright::calibration::{CalibrateOptions, Calibration, Responses};
use beamwright::formats::{PatternFile, StoredPattern, Touchstone};
use beamwright::{Frequency, field::FarField};
use std::path::PathBuf;
use std::sync::LazyLock;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

fn saved(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// Reads a pattern file with this `name`, and takes the figures of its first pattern.
pub fn pattern(name: &str, bytes: &[u8]) {
    let path = saved(name, bytes);
    let Ok(file) = PatternFile::read(&path) else { return };
    // Sampling a whole sphere is slow, and is no part of reading.
    if let StoredPattern::Waves(..) = file.patterns()[0] {
        return;
    }
    if let Ok((figures, _)) = file.patterns()[0].figures() {
        let some = [figures.directivity_dbi, figures.hpbw_deg, Some(figures.peak_theta_deg)];
        assert!(!some.iter().flatten().any(|figure| figure.is_nan()), "{figures:?}");
    }
    if matches!(&file.patterns()[0], StoredPattern::Field(field) if field.theta_deg().len() > 1) {
        let _ = FarField::read(&path, None);
    }
}

/// Reads a table in each of the ways that calibration does.
pub fn table(bytes: &[u8]) {
    let path = saved("table.csv", bytes);
    let _ = Calibration::read(&path, 3);
    for responses in [Responses::from_table(&path), Responses::from_powers(&path)] {
        if let Ok(report) = responses.and_then(|all| all.calibrate(&CalibrateOptions::default())) {
            assert!(!report.corrections.iter().any(|row| row.gain_db.is_nan()), "{report:?}");
        }
    }
}

/// Reads an array file. One with a slash could name a file outside the scratch folder.
pub fn array(bytes: &[u8]) {
    if !bytes.contains(&b'/') && !bytes.contains(&b'\\') {
        let _ = Array::load(saved("array.toml", bytes));
    }
}

/// Reads a Touchstone file, under a name that gives its ports and under one that does not.
pub fn touchstone(bytes: &[u8]) {
    for name in ["a.s2p", "a.ts"] {
        if let Ok(file) = Touchstone::read(saved(name, bytes)) {
            file.networks().for_each(drop);
            let _ = file.at(Frequency::from_hz(1.5e9).unwrap());
        }
    }
}
