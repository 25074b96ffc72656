//! Responses from the Touchstone files of a network analyser.

use super::Responses;
use super::values::{ElementValues, describe_sweep};
use crate::formats::{Touchstone, is_touchstone};
use crate::{Error, Result};
use beamwright_core::Frequency;
use std::path::PathBuf;

/// The direction in which the signal passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameter {
    /// From port 1 to port 2; with more ports, from the probe to the elements.
    #[default]
    S21,
    /// From port 2 to port 1; with more ports, from the elements to the probe.
    S12,
}

/// Which scattering parameters of a Touchstone file are the elements' responses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmission {
    /// The direction; S21 by default.
    pub parameter: Option<Parameter>,
    /// The probe's port in a file with more than two, counted from 1; the first by default.
    pub probe_port: Option<usize>,
}

impl Responses {
    /// Reads one table, or Touchstone files as [`from_touchstone`](Self::from_touchstone) does.
    pub fn read(paths: &[PathBuf], transmission: Transmission) -> Result<Self> {
        let refuse = |name| Err(Error::argument(name, "it is for Touchstone files"));
        match paths {
            [_, ..] if paths.iter().all(|path| is_touchstone(path)) => {
                Self::from_touchstone(paths, transmission)
            }
            _ if transmission.parameter.is_some() => refuse("parameter"),
            _ if transmission.probe_port.is_some() => refuse("probe_port"),
            [path] => Self::from_table(path),
            _ => Err(Error::input("give one table, or Touchstone files in the elements' order")),
        }
    }

    /// Reads Touchstone files with the same frequencies. In each, one port is the probe and the
    /// others are the next elements. Names in the order of the alphabet, with `e10` before `e2`,
    /// are put in that of their numbers.
    pub fn from_touchstone(paths: &[PathBuf], transmission: Transmission) -> Result<Self> {
        let mut warnings = Vec::new();
        let paths = in_order(paths, &mut warnings)?;
        let mut measured = ElementValues { frequencies: Vec::new(), values: Vec::new() };
        let mut is_probe_assumed = false;
        for (index, path) in paths.iter().enumerate() {
            let file = Touchstone::read(path)?;
            let frequencies = file.frequencies();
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
            let places = transmission.places(file.ports(), path.display())?;
            for (all, network) in measured.values.iter_mut().zip(file.networks()) {
                let network = network?;
                all.extend(places.iter().map(|&(row, column)| network.s(row, column)));
            }
            is_probe_assumed |= file.ports() > 2 && transmission.probe_port.is_none();
            warnings.extend_from_slice(file.warnings());
        }
        if is_probe_assumed {
            warnings.push("port 1 is taken as the probe, and the others as the elements".into());
        }
        let files = paths.iter().map(|path| path.display().to_string()).collect();
        Ok(Self { files, warnings, ..Self::of(measured) })
    }
}

impl Transmission {
    /// The row and the column of each element's response in a `file` with this many `ports`.
    fn places(self, ports: usize, file: impl std::fmt::Display) -> Result<Vec<(usize, usize)>> {
        let probe = match (ports, self.probe_port) {
            (1, _) => {
                return Err(Error::input(format!("{file} has one port, and so no transmission")));
            }
            (2, Some(_)) => {
                let cause = format!("{file} has two ports; choose the direction with `parameter`");
                return Err(Error::argument("probe_port", cause));
            }
            (_, None) => 0,
            (_, Some(port)) if (1..=ports).contains(&port) => port - 1,
            _ => {
                return Err(Error::argument(
                    "probe_port",
                    format!("{file} has ports 1 to {ports}"),
                ));
            }
        };
        let place = |port| match self.parameter.unwrap_or_default() {
            Parameter::S21 => (port, probe),
            Parameter::S12 => (probe, port),
        };
        Ok((0..ports).filter(|&port| port != probe).map(place).collect())
    }
}

fn is_same_sweep(a: &[Frequency], b: &[Frequency]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a.hz() / b.hz() - 1.0).abs() < 1e-6)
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
