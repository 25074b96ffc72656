//! Responses from the Touchstone files of a network analyser.

use super::values::{ElementValues, describe_sweep};
use super::{Parameter, Responses, touchstone};
use crate::{Error, Result};
use beamwright_core::Frequency;
use std::path::{Path, PathBuf};

impl Responses {
    /// Reads one table, or Touchstone files as [`from_touchstone`](Self::from_touchstone) does.
    pub fn read(paths: &[PathBuf], parameter: Option<Parameter>) -> Result<Self> {
        match paths {
            [_, ..] if paths.iter().all(|path| is_touchstone(path)) => {
                Self::from_touchstone(paths, parameter.unwrap_or_default())
            }
            _ if parameter.is_some() => {
                Err(Error::argument("parameter", "it is for Touchstone files"))
            }
            [path] => Self::from_table(path),
            _ => Err(Error::input("give one table, or Touchstone files in the elements' order")),
        }
    }

    /// Reads one Touchstone file for each element, all with the same frequencies. Names in the
    /// order of the alphabet, with `e10` before `e2`, are put in that of their numbers.
    pub fn from_touchstone(paths: &[PathBuf], parameter: Parameter) -> Result<Self> {
        let mut warnings = Vec::new();
        let paths = in_order(paths, &mut warnings)?;
        let mut measured = ElementValues { frequencies: Vec::new(), values: Vec::new() };
        for (index, path) in paths.iter().enumerate() {
            let (frequencies, values): (Vec<_>, Vec<_>) =
                touchstone::read(path, parameter)?.into_iter().unzip();
            if index == 0 {
                measured.values = vec![Vec::new(); frequencies.len()];
                measured.frequencies.clone_from(&frequencies);
            }
            if !is_same_sweep(&frequencies, &measured.frequencies) {
                return Err(Error::input(format!(
                    "{} has {}, but {} has {}; measure every element with one sweep",
                    path.display(),
                    describe_sweep(&frequencies),
                    paths[0].display(),
                    describe_sweep(&measured.frequencies)
                )));
            }
            measured.values.iter_mut().zip(values).for_each(|(all, value)| all.push(value));
        }
        let files = paths.iter().map(|path| path.display().to_string()).collect();
        Ok(Self { files, warnings, ..Self::of(measured) })
    }
}

fn is_same_sweep(a: &[Frequency], b: &[Frequency]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a.hz() / b.hz() - 1.0).abs() < 1e-6)
}

fn is_touchstone(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    extension == "ts" || matches!(extension.as_bytes(), [b's', b'0'..=b'9', .., b'p'])
}

/// The files as given, unless a shell has sorted `e10` before `e2`.
fn in_order(paths: &[PathBuf], warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    if paths.is_empty() {
        return Err(Error::input("there are no files"));
    }
    // Padding every run of digits makes the order of the text that of the numbers.
    let natural = |path: &PathBuf| {
        let name = path.to_string_lossy();
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec()))
            .collect::<Vec<_>>()
    };
    let mut sorted = paths.to_vec();
    sorted.sort_by_cached_key(natural);
    if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::input(format!("{} is given twice", pair[0].display())));
    }
    // Shells sort by bytes, or by letters and digits alone.
    let letters =
        |path: &PathBuf| path.to_string_lossy().replace(|c: char| !c.is_alphanumeric(), "");
    if sorted != paths && (paths.is_sorted() || paths.is_sorted_by_key(letters)) {
        warnings.push(
            "the files were in the order of the alphabet, and are taken in that of their numbers"
                .into(),
        );
    } else {
        sorted = paths.to_vec();
    }
    Ok(sorted)
}
