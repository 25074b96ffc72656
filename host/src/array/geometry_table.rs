//! The CSV file that a `[geometry]` table may name.

use super::layout::{Layout, check_count, too_far};
use super::section::{Section, text};
use super::weights::{self, COORDINATES, ELEMENT};
use crate::hardware::Channel;
use crate::input::{Field, Table};
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::array::Orientation;
use beamwright_core::{Complex64, Direction, Frequency, Vec3};
use std::collections::HashMap;
use std::path::Path;
use toml::Value;

/// x, y and z as a site's east, north and up.
const COMPASS: [Field; 3] = [&["east", "e"], &["north", "n"], &["up", "u", "height"]];
const NORMALS: [Field; 3] = [&["normal_x"], &["normal_y"], &["normal_z"]];
const ROLL: Field = &["roll_deg"];
const SUBARRAY: Field = &["subarray"];

/// What the columns beside the positions and the orientations say about each element.
#[derive(Default)]
pub(super) struct Extras {
    pub(super) weights: Option<Vec<Complex64>>,
    pub(super) subarrays: Option<Vec<String>>,
    /// A fault in it counts only if the hardware takes its wiring from here.
    pub(super) wiring: Option<Result<Vec<Channel>>>,
}

pub(super) fn read(
    section: &Section,
    frequency: Frequency,
    warnings: &mut Vec<String>,
) -> Result<(Layout, Extras)> {
    let (table, coordinates) = open(&section.file()?)?;
    check_count(table.len()).map_err(|cause| section.error("file", cause))?;
    let positions = positions(&table, coordinates, section, frequency)?;
    if let Some((row, cause)) = too_far(&positions, frequency) {
        return Err(table.error(row, cause));
    }
    let orientations = orientations(&table)?;
    let extras = Extras {
        weights: Some(weights::in_table(&table)?),
        subarrays: subarrays(&table)?,
        wiring: wiring(&table).transpose(),
    };
    // Among east, north and up, `n` is no element's number.
    warnings.extend(numbering_warning(
        &table,
        if coordinates == COMPASS { &ELEMENT[..2] } else { ELEMENT },
    )?);
    warnings.extend(coincidence_warning(&positions, &orientations));
    warnings.extend(table.warnings());
    Ok((Layout::new(positions, orientations, false), extras))
}

/// The table, and the names that its coordinates go by.
fn open(path: &Path) -> Result<(Table, [Field; 3])> {
    let read = |names: [Field; 3]| {
        Table::read_in_order(path, &names[..2], &names).map(|table| (table, names))
    };
    read(COORDINATES).or_else(|first| read(COMPASS).map_err(|_| first))
}

fn positions(
    table: &Table,
    names: [Field; 3],
    section: &Section,
    frequency: Frequency,
) -> Result<Vec<Vec3>> {
    let unit = section.get("unit", unit)?;
    let mut coordinates = [const { Vec::new() }; 3];
    for (values, field) in coordinates.iter_mut().zip(names) {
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
    Ok((0..table.len()).map(position).collect())
}

fn unit(value: &Value) -> Result<String> {
    let unit = text(value)?;
    let refusal = || Error::input("it must be m, cm, mm, in or lambda");
    Distance::new(1.0, &unit).map(|_| unit).ok_or_else(refusal)
}

/// One orientation for each row, or one for all. A component of the normal that has no column is 0.
fn orientations(table: &Table) -> Result<Vec<Orientation>> {
    // Claiming all three first keeps one from being taken for a misspelling of another.
    NORMALS.iter().for_each(|field| drop(table.column(field)));
    let mut parts = [const { None }; 3];
    for (part, field) in parts.iter_mut().zip(NORMALS) {
        *part = table.column(field)?.map(|column| column.numbers()).transpose()?;
    }
    let has_normals = parts.iter().any(Option::is_some);
    let rolls = table.column(ROLL)?.map(|column| column.angles()).transpose()?;
    let orientation = |row: usize| {
        let [x, y, z] =
            parts.each_ref().map(|part| part.as_ref().map_or(0.0, |values| values[row]));
        let normal =
            if has_normals { Direction::of(Vec3::new(x, y, z)) } else { Ok(Direction::BORESIGHT) };
        let facing = Orientation::facing(
            normal.map_err(|_| table.error(row, "the normal has no direction"))?,
        );
        Ok(rolls.as_ref().map_or(facing, |rolls| facing.rolled(rolls[row])))
    };
    (0..if has_normals || rolls.is_some() { table.len() } else { 1 }).map(orientation).collect()
}

fn subarrays(table: &Table) -> Result<Option<Vec<String>>> {
    let Some(column) = table.column(SUBARRAY)? else { return Ok(None) };
    match column.texts().position(str::is_empty) {
        Some(row) => Err(column.error(row, "the cell is empty")),
        None => Ok(Some(column.texts().map(Into::into).collect())),
    }
}

fn wiring(table: &Table) -> Result<Option<Vec<Channel>>> {
    let Some(chips) = table.column(&["chip"])? else { return Ok(None) };
    let channels: Option<Vec<_>> =
        table.column(&["channel"])?.map(|column| column.texts().map(whole).collect());
    let wire = |(row, chip)| {
        Channel::parse(whole(chip), channels.as_ref().map(|cells| cells[row]))
            .map_err(|cause| table.error(row, cause))
    };
    chips.texts().enumerate().map(wire).collect::<Result<_>>().map(Some)
}

/// A whole number without the decimals that spreadsheets give it.
fn whole(cell: &str) -> &str {
    let parts = cell.split_once(['.', ',']);
    parts
        .filter(|(_, decimals)| decimals.bytes().all(|digit| digit == b'0'))
        .map_or(cell, |parts| parts.0)
}

/// Says so if the table numbers its rows in another way than the tool does.
fn numbering_warning(table: &Table, field: Field) -> Result<Option<String>> {
    let Some(column) = table.column(field)? else { return Ok(None) };
    let differs = column.texts().enumerate().any(|(row, text)| text.parse() != Ok(row as f64));
    Ok(differs.then(|| {
        "elements are numbered from 0 in the order of the rows, not by the geometry's \
         `element` column"
            .into()
    }))
}

/// Says so if two elements are in one place and turned alike. Crossed dipoles are not.
fn coincidence_warning(positions: &[Vec3], orientations: &[Orientation]) -> Option<String> {
    let mut seen = HashMap::with_capacity(positions.len());
    let axes = |n: usize| orientations[n % orientations.len()];
    positions.iter().enumerate().find_map(|(n, p)| {
        let other = seen.insert([p.x, p.y, p.z].map(|value| (value + 0.0).to_bits()), n)?;
        (axes(other) == axes(n)).then(|| format!("elements {other} and {n} are in the same place"))
    })
}
