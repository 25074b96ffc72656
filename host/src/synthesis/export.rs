//! Writing weights in the forms that the other commands read.

use super::ridge::TradeOffPoint;
use crate::array::{Array, Beam, ElementSetting, SteeredBeam};
use crate::field::{FarField, Grid};
use crate::input::{Source, read_text};
use crate::output::{write_atomically, write_csv};
use crate::{Error, Result};
use beamwright_core::{Angle, Complex64};
use serde::Serialize;
use std::path::{Component, Path, PathBuf};
use toml::{Table, Value, toml};

/// The keys of an array file that name other files.
const PATHS: [(&str, &str); 2] = [("element", "file"), ("hardware", "calibration")];

/// An array whose taper is a synthesised set of weights.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ShapedArray {
    /// Each element's place, weight and codes.
    pub elements: Vec<ElementSetting>,
    #[serde(skip)]
    steered: SteeredBeam,
}

impl ShapedArray {
    pub(super) fn new(array: &Array, weights: Vec<Complex64>) -> Result<Self> {
        let steered = array.clone().with_weights(weights)?.steer(&Beam::default())?;
        Ok(Self { elements: steered.elements().collect(), steered })
    }

    /// The array. Steering it moves the shaped beam.
    pub fn array(&self) -> &Array {
        self.steered.array()
    }

    /// The weights, with a largest size of 1.
    pub fn weights(&self) -> &[Complex64] {
        self.array().base_weights()
    }

    /// The beam as it was designed, with its codes and patterns.
    pub fn steered(&self) -> &SteeredBeam {
        &self.steered
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        [self.array().warnings(), &self.steered.warnings()].concat()
    }

    /// Writes each element's place and weight as CSV. The table serves as weights and as a
    /// geometry.
    pub fn write_weights(&self, path: &Path) -> Result<()> {
        write_weights(path, self.array(), self.weights())
    }

    /// Writes a copy of the array's own file that takes the new weights from a table beside it,
    /// and returns the table's path.
    pub fn write_array_file(&self, path: &Path) -> Result<PathBuf> {
        let original = self.array().files().first().filter(|file| file.is_file());
        let cause = "only an array that was read from a file can be written as one";
        let original = original.ok_or_else(|| Error::input(cause))?;
        write_array_file(path, original, self.array(), self.weights())
    }

    /// The whole sphere after quantisation, in steps of a degree or of half a lobe if that is less.
    pub fn far_field(&self) -> Result<FarField> {
        let steps = 180 * (2.0 / self.array().lobe_width().to_degrees()).ceil() as usize;
        let grid = Grid::new(steps + 1, 2 * steps + 1, Angle::from_degrees(180.0))?;
        self.steered.pattern()?.far_field(&grid)
    }
}

pub(super) fn write_trade_off(path: &Path, points: &[TradeOffPoint]) -> Result<()> {
    let rows = points.iter().map(|p| [p.mu, p.residual, p.total_power, p.q_factor]);
    write_csv(path, &["mu", "residual", "total_power", "q_factor"], rows)
}

fn write_weights(path: &Path, array: &Array, weights: &[Complex64]) -> Result<()> {
    let columns = ["element", "x_m", "y_m", "z_m", "amplitude", "phase_deg", "subarray"];
    let groups = array.subarrays().map(|subarrays| &subarrays.numbers);
    let width = columns.len() - usize::from(groups.is_none());
    let rows = array.positions().iter().zip(weights).enumerate().map(|(n, (p, w))| {
        let group = groups.map_or(0, |groups| groups[n]);
        [n as f64, p.x, p.y, p.z, w.norm(), w.arg().to_degrees(), group as f64][..width].to_vec()
    });
    write_csv(path, &columns[..width], rows)
}

/// Writes the array file `original` again with new `weights`, which go in a table
/// beside it. Returns the table's path.
fn write_array_file(
    path: &Path,
    original: &Path,
    array: &Array,
    weights: &[Complex64],
) -> Result<PathBuf> {
    if path
        .canonicalize()
        .is_ok_and(|path| original.canonicalize().is_ok_and(|other| other == path))
    {
        return Err(Error::input(format!(
            "{} would overwrite the array file; choose another name",
            path.display()
        )));
    }
    let text = read_text(original)?;
    let mut document: Table =
        text.parse().map_err(|cause| Error::input(cause).at(original.display()))?;
    for (table, key) in PATHS {
        if let Some(Value::String(name)) =
            document.get_mut(table).and_then(|table| table.get_mut(key))
        {
            *name = seen_from(path, &Source { path: original, text: &text }.beside(name)?)?;
        }
    }
    let table = path.with_extension("weights.csv");
    let name = table.file_name().unwrap_or_default().to_string_lossy().into_owned();
    match document
        .get_mut("geometry")
        .and_then(Value::as_table_mut)
        .filter(|g| g.contains_key("file"))
    {
        // A taper would multiply any weights that the old geometry's table holds.
        Some(geometry) => {
            geometry.insert("file".into(), name.into());
            geometry.remove("unit");
            document.remove("taper");
        }
        None => document.extend(toml! { taper = { kind = "file", file = name } }),
    }
    write_weights(&table, array, weights)?;
    write_atomically(path, |file| {
        write!(file, "# A shaped beam, from `beamwright synth`.\n{document}")
    })?;
    Ok(table)
}

/// The name by which an array file at `path` finds `file`.
fn seen_from(path: &Path, file: &Path) -> Result<String> {
    let resolve =
        |path: &Path| path.canonicalize().map_err(|cause| Error::input(cause).at(path.display()));
    let (folder, file) = (resolve(&path.with_file_name("."))?, resolve(file)?);
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    // Paths on different drives have nothing in common.
    let relative =
        if shared == 0 { file } else { up.chain(file.components().skip(shared)).collect() };
    Ok(relative.to_string_lossy().into_owned())
}
