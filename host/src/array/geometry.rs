//! The `[geometry]` table, and the CSV file that it may name.

use super::layout::{Layout, check_count, too_far};
use super::section::{Kind, Section, count, length, text, whole};
use super::weights::{self, COORDINATES, ELEMENT};
use crate::input::{Field, Table};
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::array::{Lattice, Ring};
use beamwright_core::{Complex64, Frequency, Length, Vec3};
use std::collections::HashMap;
use std::f64::consts::PI;
use std::path::PathBuf;
use toml::Value;

const KINDS: &[Kind] = &[
    ("linear", &["nx", "dx", "dead"]),
    ("rectangular", &["nx", "ny", "dx", "dy", "dead"]),
    ("triangular", &["nx", "ny", "dx", "dy", "dead"]),
    ("ring", &["n", "radius", "spacing", "dead"]),
    ("csv", &["file", "unit", "dead"]),
];
const SUBARRAY: Field = &["subarray"];

pub(super) struct Geometry {
    pub(super) layout: Layout,
    pub(super) file: Option<PathBuf>,
    /// The weights that the CSV file gives, and otherwise ones.
    pub(super) weights: Vec<Complex64>,
    pub(super) dead: Vec<usize>,
    /// The name of each element's subarray, if the CSV file has that column.
    pub(super) subarrays: Option<Vec<String>>,
}

impl Geometry {
    pub(super) fn read(
        section: &Section,
        frequency: Frequency,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let check = |positions: &mut dyn Iterator<Item = Vec3>| {
            too_far(positions, frequency).map_or(Ok(()), |(_, cause)| Err(section.refuse(cause)))
        };
        let geometry = match section.kind(KINDS)? {
            "csv" => Self::from_table(section, frequency, warnings)?,
            "ring" => {
                let ring = ring(section, frequency)?;
                check(&mut ring.positions())?;
                Self::plain(Layout::new(ring.positions().collect(), true))
            }
            kind => {
                let lattice = lattice(section, kind, frequency)?;
                check(&mut lattice.positions())?;
                Self::plain(Layout::of_lattice(lattice))
            }
        };
        Ok(Self { dead: section.get("dead", indices)?.unwrap_or_default(), ..geometry })
    }

    fn plain(layout: Layout) -> Self {
        let weights = vec![Complex64::ONE; layout.positions.len()];
        Self { layout, file: None, weights, dead: Vec::new(), subarrays: None }
    }

    fn from_table(
        section: &Section,
        frequency: Frequency,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let unit = section.get("unit", unit)?;
        let file = section.file()?;
        let table = Table::read(&file, &COORDINATES[..2])?;
        check_count(table.len()).map_err(|cause| section.error("file", cause))?;
        let mut coordinates = [const { Vec::new() }; 3];
        for (values, field) in coordinates.iter_mut().zip(COORDINATES) {
            *values = match table.column(field)? {
                Some(column) => column.distances(unit.as_deref()).map_err(|cause| {
                    match unit.is_none() && cause.to_string().contains("there is no unit") {
                        true => section.refuse(
                            "the table's headings give no unit; add one, such as unit = \"mm\"",
                        ),
                        false => cause,
                    }
                })?,
                None => vec![Distance::Metres(0.0); table.len()],
            };
        }
        let position = |row: usize| {
            let [x, y, z] = coordinates.each_ref().map(|values| values[row].at(frequency).metres());
            Vec3::new(x, y, z)
        };
        let positions: Vec<_> = (0..table.len()).map(position).collect();
        if let Some((row, cause)) = too_far(positions.iter().copied(), frequency) {
            return Err(table.error(row, cause));
        }
        let mut geometry = Self { file: Some(file), ..Self::plain(Layout::new(positions, false)) };
        geometry.weights = weights::in_table(&table)?;
        if let Some(column) = table.column(SUBARRAY)? {
            if let Some(row) = column.texts().position(str::is_empty) {
                return Err(column.error(row, "the cell is empty"));
            }
            geometry.subarrays = Some(column.texts().map(Into::into).collect());
        }
        warnings.extend(numbering_warning(&table)?);
        warnings.extend(coincidence_warning(&geometry.layout.positions));
        warnings.extend(table.ignored());
        Ok(geometry)
    }
}

fn lattice(section: &Section, kind: &str, frequency: Frequency) -> Result<Lattice> {
    let nx = section.require("nx", count)?;
    let ny = if kind == "linear" { 1 } else { section.require("ny", count)? };
    check_count(nx.saturating_mul(ny))
        .map_err(|cause| section.error(if nx < ny { "ny" } else { "nx" }, cause))?;
    let dx = section.require("dx", |value| length(value, frequency))?;
    let dy = section.length("dy", frequency)?;
    let equilateral = Length::from_metres(dx.metres() * 0.75f64.sqrt());
    Ok(match kind {
        "triangular" => Lattice::triangular(nx, ny, dx, dy.unwrap_or(equilateral))?,
        _ => Lattice::rectangular(nx, ny, dx, dy.unwrap_or(dx))?,
    })
}

fn ring(section: &Section, frequency: Frequency) -> Result<Ring> {
    let n = section.require("n", |value| check_count(count(value)?))?;
    let radius = match (section.length("radius", frequency)?, section.length("spacing", frequency)?)
    {
        (Some(radius), None) => radius,
        (None, Some(spacing)) => {
            Length::from_metres(spacing.metres() / (2.0 * (PI / n.max(2) as f64).sin()))
        }
        _ => return Err(section.error("spacing", "a ring needs one of `radius` and `spacing`")),
    };
    Ring::new(n, radius).map_err(|cause| section.refuse(cause))
}

fn unit(value: &Value) -> Result<String> {
    let unit = text(value)?;
    let refusal = || Error::input("it must be m, cm, mm, in or lambda");
    Distance::new(1.0, &unit).map(|_| unit).ok_or_else(refusal)
}

fn indices(value: &Value) -> Result<Vec<usize>> {
    let list = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    list.iter().map(|entry| whole(entry, 0)).collect()
}

/// Says so if the table numbers its rows in another way than the tool does.
fn numbering_warning(table: &Table) -> Result<Option<String>> {
    let Some(column) = table.column(ELEMENT)? else { return Ok(None) };
    let differs = column.texts().enumerate().any(|(row, text)| text.parse() != Ok(row as f64));
    Ok(differs.then(|| {
        "elements are numbered from 0 in the order of the rows, not by the geometry's \
         `element` column"
            .into()
    }))
}

fn coincidence_warning(positions: &[Vec3]) -> Option<String> {
    let mut seen = HashMap::with_capacity(positions.len());
    positions.iter().enumerate().find_map(|(n, p)| {
        let other = seen.insert([p.x, p.y, p.z].map(|value| (value + 0.0).to_bits()), n)?;
        Some(format!("elements {other} and {n} are in the same place"))
    })
}
