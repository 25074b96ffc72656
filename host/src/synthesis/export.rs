//! Writing weights in the forms that the other commands read.

use super::ridge::TradeOffPoint;
use crate::array::{Array, Beam, ElementSetting, SteeredBeam, relocate};
use crate::field::{FarField, Grid};
use crate::formats::WriteOptions;
use crate::input::read_text;
use crate::output::{write_atomically, write_csv};
use crate::{Error, Result};
use beamwright_core::array::Orientation;
use beamwright_core::{Angle, Complex64, Direction};
use serde::Serialize;
use std::path::{Path, PathBuf};
use toml::{Table, Value, toml};

/// An array whose taper is a synthesised set of weights.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ShapedArray {
    /// Each element's place, weight and codes.
    pub elements: Vec<ElementSetting>,
    #[serde(skip)]
    steered: SteeredBeam,
}

/// What [`ShapedArray::write`] did besides writing its file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WrittenDesign {
    /// The table of weights that was written beside an array file.
    pub weights: Option<PathBuf>,
    /// What the file's format could not hold.
    pub warnings: Vec<String>,
}

impl ShapedArray {
    pub(super) fn new(array: &Array, weights: Vec<Complex64>) -> Result<Self> {
        let unsteered = Beam { unsteered: true, ..array.default_beam() };
        let steered = array.clone().with_weights(weights)?.steer(&unsteered)?;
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

    /// Writes the weights (`.csv`), an array file that has them (`.toml`), or the far field in the
    /// format that the extension names.
    pub fn write(&self, path: &Path) -> Result<WrittenDesign> {
        let mut written = WrittenDesign::default();
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => self.write_weights(path)?,
            Some("toml") => {
                written.weights = Some(self.write_array_file(path)?);
                written.warnings.extend(self.steering_warning());
            }
            _ => {
                let broadside = Direction::of(self.array().frame(self.steered.beam()).z())?;
                let options = WriteOptions::default().facing(broadside);
                written.warnings = self.far_field()?.write_with(path, &options)?;
            }
        }
        Ok(written)
    }

    /// Says so if the default beam, towards +z, would change the weights.
    fn steering_warning(&self) -> Option<String> {
        let (positions, wavelength) =
            (self.array().positions(), self.array().frequency().wavelength());
        let is_level =
            positions.iter().all(|p| (p.z - positions[0].z).abs() < 1e-4 * wavelength.metres());
        (!is_level).then(|| {
            "the elements differ in z, so steering to +z would change the design; use the new array \
             unsteered, or steer it from its own broadside"
                .into()
        })
    }

    /// Writes each element's place and weight as CSV. The table serves as weights and as a
    /// geometry.
    fn write_weights(&self, path: &Path) -> Result<()> {
        write_weights(path, self.array(), self.weights())
    }

    /// Writes a copy of the array's own file that takes the new weights from a table beside it,
    /// and returns the table's path.
    fn write_array_file(&self, path: &Path) -> Result<PathBuf> {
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
    let folder = |file: &Path| file.with_file_name(".");
    relocate(&mut document, &folder(original), &folder(path));
    let table = path.with_extension("weights.csv");
    let name = table.file_name().unwrap_or_default().to_string_lossy().into_owned();
    if !has_weighted_geometry(&document, path)? {
        document.extend(toml! { taper = { kind = "file", file = name } });
    } else if let Some(geometry) = document.get_mut("geometry").and_then(Value::as_table_mut) {
        // A taper would multiply the weights in the geometry's table, so that table is replaced.
        let is_turned = (0..weights.len()).any(|n| array.orientation(n) != Orientation::IDENTITY);
        if is_turned {
            let cause = "the geometry's table has weights as well as turned elements; remove its \
                         weights, or write the design as CSV";
            return Err(Error::input(cause).at(original.display()));
        }
        geometry.insert("file".into(), name.into());
        geometry.remove("unit");
        document.remove("taper");
    }
    write_weights(&table, array, weights)?;
    write_atomically(path, |file| {
        write!(file, "# A shaped beam, from `beamwright synth`.\n{document}")
    })?;
    Ok(table)
}

/// Whether the geometry of an array file, which is to be at `path`, brings weights of its own.
fn has_weighted_geometry(document: &Table, path: &Path) -> Result<bool> {
    if document.get("geometry").and_then(|geometry| geometry.get("file")).is_none() {
        return Ok(false);
    }
    let mut bare = document.clone();
    bare.retain(|key, _| ["frequency", "geometry"].contains(&key));
    let array = Array::parse(&bare.to_string(), path)?;
    let mut live = array.base_weights().iter().zip(array.dead()).filter(|element| !element.1);
    Ok(live.any(|(weight, _)| (weight - 1.0).norm() > 1e-12))
}
