//! Measured responses of the elements, and the corrections that undo them.

use super::file::{PHASE, is_marked};
use super::grid::{ELEMENT, Grid, at};
use super::rotation::POWER;
use super::{Calibration, Parameter, touchstone};
use crate::array::Array;
use crate::input::{Field, Table};
use crate::{Error, Result};
use beamwright_core::math::cis;
use beamwright_core::{Complex64, Frequency, Vec3};
use std::path::{Path, PathBuf};

const MAGNITUDE: Field = &[
    "magnitude",
    "mag",
    "gain",
    "amplitude",
    "amp",
    "level",
    "s21",
    "s21_mag",
    "s21_magnitude",
    "measured_gain",
];
const MEASURED_PHASE: Field = &[PHASE[0], "s21_phase", "measured_phase"];
const REAL: Field = &["real", "re", "s21_real", "s21_re"];
const IMAGINARY: Field = &["imag", "im", "imaginary", "s21_imag", "s21_im"];

/// An element this far below the median, 20 dB, is broken; the rest are not brought down to it.
const BROKEN: f64 = 0.1;
/// A correction deeper than this, 6 dB, is worth a warning.
const DEEP: f64 = 0.5;

/// What each element gives for a weight of 1, up to a factor common to all.
#[derive(Clone, Debug)]
pub(crate) struct Responses {
    pub(super) grid: Grid,
    /// Whether the phases are in the sense of the chip's setting, and not of the weight.
    pub(super) is_chip_phase: bool,
    pub(crate) warnings: Vec<String>,
}

impl Responses {
    pub(super) fn new(grid: Grid) -> Self {
        Self { grid, is_chip_phase: false, warnings: Vec::new() }
    }

    /// Reads a table of magnitudes and phases, or of real and imaginary parts.
    pub(crate) fn from_table(path: &Path) -> Result<Self> {
        let table = Table::read(path, &[ELEMENT])?;
        if is_marked(&table) {
            return Err(table.header_error(
                "this file already holds corrections; name it as `calibration` under [hardware]",
            ));
        }
        let values = match table.column(REAL)?.zip(table.column(IMAGINARY)?) {
            Some((real, imaginary)) => {
                let parts = real.numbers()?.into_iter().zip(imaginary.numbers()?);
                parts.map(|(re, im)| Complex64::new(re, im)).collect()
            }
            None => polar_values(&table)?,
        };
        if let Some(row) = values.iter().position(|value| value.l1_norm() > 1e100) {
            return Err(table.error(row, "the response is too large"));
        }
        let grid = Grid::of(&table, &values, None)?;
        Ok(Self { warnings: table.ignored().into_iter().collect(), ..Self::new(grid) })
    }

    /// Reads one Touchstone file for each element, all with the same frequencies.
    pub(crate) fn from_touchstone(paths: &[PathBuf], parameter: Parameter) -> Result<Self> {
        let mut grid = Grid { frequencies: Vec::new(), values: Vec::new() };
        for (element, path) in paths.iter().enumerate() {
            let (frequencies, values): (Vec<_>, Vec<_>) =
                touchstone::read(path, parameter)?.into_iter().unzip();
            if element == 0 {
                grid = Grid {
                    values: vec![Vec::new(); frequencies.len()],
                    frequencies: frequencies.clone(),
                };
            }
            let is_same = |(a, b): (&Frequency, &Frequency)| (a.hz() / b.hz() - 1.0).abs() < 1e-6;
            if frequencies.len() != grid.frequencies.len()
                || !frequencies.iter().zip(&grid.frequencies).all(is_same)
            {
                return Err(Error::input(format!(
                    "{} has {}, but {} has {}; measure every element with one sweep",
                    path.display(),
                    sweep(&frequencies),
                    paths[0].display(),
                    sweep(&grid.frequencies)
                )));
            }
            grid.values.iter_mut().zip(values).for_each(|(all, value)| all.push(value));
        }
        Ok(Self::new(grid))
    }

    pub(crate) fn elements(&self) -> usize {
        self.grid.values[0].len()
    }

    /// Drops the frequencies outside a band.
    pub(crate) fn keep_band(&mut self, low: Frequency, high: Frequency) -> Result<()> {
        let all = &self.grid.frequencies;
        let kept = all.partition_point(|&f| f < low)..all.partition_point(|&f| f <= high);
        if kept.is_empty() {
            return Err(Error::input(format!(
                "nothing lies from {low} to {high}; the data have {}",
                sweep(all)
            )));
        }
        self.grid =
            Grid { frequencies: all[kept.clone()].into(), values: self.grid.values[kept].into() };
        Ok(())
    }

    /// Takes out what was no error of the elements: the paths to a `probe` at a point, and the
    /// array's own calibration if it `was_applied`. Dead elements are left uncorrected.
    pub(crate) fn refer_to(
        &mut self,
        array: &Array,
        probe: Option<Vec3>,
        was_applied: bool,
    ) -> Result<()> {
        let (count, measured) = (array.positions().len(), self.elements());
        if count != measured {
            return Err(Error::input(format!(
                "the array has {count} elements, but {measured} were measured"
            )));
        }
        let is_mirrored =
            std::mem::take(&mut self.is_chip_phase) && array.hardware().chips.reversed;
        for (index, values) in self.grid.values.iter_mut().enumerate() {
            let frequency = self.grid.frequencies.get(index).copied().unwrap_or(array.frequency());
            for (n, value) in values.iter_mut().enumerate() {
                *value = if is_mirrored { value.conj() } else { *value };
                if let Some(probe) = probe {
                    *value /= path_factor((probe - array.positions()[n]).norm(), frequency)?;
                }
                if was_applied {
                    let (gain, phase) = array.hardware().demand(n, Complex64::ONE, frequency);
                    *value /= Complex64::from_polar(gain, phase.radians());
                }
                *value *= if array.dead()[n] { 0.0 } else { 1.0 };
            }
        }
        Ok(())
    }

    /// Whether each element works at each frequency.
    pub(super) fn working(&self) -> Vec<Vec<bool>> {
        let working = |values: &Vec<Complex64>| {
            let mut sizes: Vec<_> =
                values.iter().map(|v| v.norm()).filter(|&size| size > 1e-100).collect();
            sizes.sort_by(f64::total_cmp);
            let median = sizes.get(sizes.len() / 2).copied().unwrap_or(1.0);
            values.iter().map(|value| value.norm() >= BROKEN * median).collect()
        };
        self.grid.values.iter().map(working).collect()
    }

    /// The element that keeps its phase: `wanted`, or the first that works throughout.
    pub(crate) fn reference(&self, wanted: Option<usize>) -> Result<usize> {
        let working = self.working();
        let works = |&n: &usize| working.iter().all(|all| all.get(n) == Some(&true));
        match wanted {
            Some(n) if works(&n) => Ok(n),
            Some(n) => Err(Error::input(format!(
                "the reference must be a working element from 0 to {}, and {n} is not",
                self.elements() - 1
            ))),
            None => (0..self.elements()).find(works).ok_or_else(|| {
                Error::input("no element responds at every frequency; check the band and the ports")
            }),
        }
    }

    /// The factors that give every element the phase of `reference` and, unless `phase_only`,
    /// the gain of the weakest. Adds warnings about them.
    pub(crate) fn correct(&mut self, reference: usize, phase_only: bool) -> Calibration {
        let working = self.working();
        let factors = self.grid.values.iter().zip(&working).map(|(values, working)| {
            let pairs = || values.iter().zip(working);
            let weakest =
                pairs().filter(|pair| *pair.1).map(|pair| pair.0.norm()).fold(f64::MAX, f64::min);
            let factor = |(value, &works): (&Complex64, &bool)| match works {
                true => {
                    let gain = if phase_only { 1.0 } else { weakest / value.norm() };
                    Complex64::from_polar(gain, values[reference].arg() - value.arg())
                }
                false => Complex64::ONE,
            };
            pairs().map(factor).collect()
        });
        let factors =
            Grid { frequencies: self.grid.frequencies.clone(), values: factors.collect() };
        self.warnings.extend(broken_warning(&working).into_iter().chain(factor_warnings(&factors)));
        Calibration { factors, is_chip_phase: self.is_chip_phase }
    }
}

fn polar_values(table: &Table) -> Result<Vec<Complex64>> {
    if table.column(MAGNITUDE)?.is_none() && table.column(POWER)?.is_some() {
        return Err(table.header_error(
            "there is `power` but no `magnitude`; for powers read as phases are turned, use --powers",
        ));
    }
    let magnitude = table.require(MAGNITUDE)?;
    let sizes = magnitude.amplitudes()?;
    if let Some(row) = sizes.iter().position(|&size| size < 0.0) {
        return Err(magnitude
            .error(row, "a ratio cannot be negative; if it is in dB, add (dB) to the heading"));
    }
    let phases = table.require(MEASURED_PHASE)?.angles()?;
    Ok(sizes.into_iter().zip(phases).map(|(size, phase)| size * cis(phase.radians())).collect())
}

/// The spherical wave e^{−ikr}/r.
fn path_factor(metres: f64, frequency: Frequency) -> Result<Complex64> {
    if !(1.0..=1e9).contains(&(metres / frequency.wavelength().metres())) {
        return Err(Error::input("the probe must be from 1 to 1e9 wavelengths from every element"));
    }
    Ok(cis(-frequency.wavenumber() * metres) / metres)
}

/// Frequencies in words.
pub(crate) fn sweep(frequencies: &[Frequency]) -> String {
    match frequencies {
        [] => "no frequency".into(),
        [only] => only.to_string(),
        [first, .., last] => format!("{} frequencies from {first} to {last}", frequencies.len()),
    }
}

fn broken_warning(working: &[Vec<bool>]) -> Option<String> {
    let broken = (0..working[0].len()).filter(|&n| working.iter().any(|all| !all[n]));
    let broken: Vec<_> = broken.map(|n| n.to_string()).collect();
    (!broken.is_empty()).then(|| {
        format!(
            "left uncorrected where dead or more than 20 dB below the median: element {}",
            broken.join(", ")
        )
    })
}

fn factor_warnings(factors: &Grid) -> impl Iterator<Item = String> {
    let all = factors
        .values
        .iter()
        .enumerate()
        .flat_map(|(index, all)| all.iter().map(move |f| (f.norm(), index)));
    let deepest = all.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|deepest| deepest.0 < DEEP);
    let deep = deepest.map(|(gain, index)| {
        format!(
            "matching the weakest element costs up to {:.1} dB{}; --phase-only leaves the gains",
            -20.0 * gain.log10(),
            at(factors.frequencies.get(index).copied())
        )
    });
    let jump = factors.values.windows(2).zip(&factors.frequencies).find_map(|(pair, from)| {
        let element = pair[0].iter().zip(&pair[1]).position(|(a, b)| (a * b.conj()).re < 0.0)?;
        Some(format!(
            "the phase of element {element} moves by more than 90° from {from} to the next \
             frequency, too far to interpolate safely; measure in finer steps"
        ))
    });
    deep.into_iter().chain(jump)
}
