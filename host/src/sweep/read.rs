//! Reads a list of beams.

use super::beam::COLUMNS;
use super::codebook::ELEMENT_COLUMNS;
use super::list::BeamList;
use super::volume::AnglePair;
use crate::array::{Beam, tidy_degrees};
use crate::input::{Field, Table, read_text};
use crate::{Error, Result};
use serde::Deserialize;
use std::collections::HashSet;
use std::path::Path;

const THETA: Field = &["theta_deg", "θ"];
const PHI: Field = &["phi_deg", "φ"];
const AZIMUTH: Field = &["az_deg", "azimuth"];
const ELEVATION: Field = &["el_deg", "elevation"];

/// A beam, and its number if the file may hold it more than once.
type Row = (Beam, Option<usize>);

impl BeamList {
    /// Reads a table with the columns `theta_deg` and `phi_deg`, or `az_deg` and `el_deg`. An angle
    /// that is left out is 0. The tables and the JSON codebook that a sweep writes are such lists.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let is_json = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json"));
        let (rows, warnings) = if is_json { (json(path)?, Vec::new()) } else { table(path)? };
        let mut seen = HashSet::new();
        let is_new = |(beam, number): &Row| {
            number.is_none_or(|number| seen.insert((number, beam.degrees().map(f64::to_bits))))
        };
        let beams: Vec<_> = rows.into_iter().filter(is_new).map(|row| row.0).collect();
        if beams.is_empty() {
            return Err(Error::input(format!("{}: there is no beam in it", path.display())));
        }
        let mut list = Self::new(beams).map_err(|error| error.at(path.display()))?;
        list.warnings = warnings;
        Ok(list)
    }
}

fn checked(pair: AnglePair, angles: [f64; 2]) -> Result<Beam> {
    pair.check([&[angles[0]], &[angles[1]]]).map(|()| pair.beam(angles))
}

fn table(path: &Path) -> Result<(Vec<Row>, Vec<String>)> {
    let named = |field| Table::read(path, &[field]);
    let (table, pair, fields) = match named(THETA) {
        Ok(table) => (table, AnglePair::ThetaPhi, [THETA, PHI]),
        Err(error) => {
            let table = named(AZIMUTH).or_else(|_| named(ELEVATION)).map_err(|_| error)?;
            (table, AnglePair::ElevationAzimuth, [ELEVATION, AZIMUTH])
        }
    };
    // The other columns of a sweep's own tables are expected, and need no warning.
    let own = COLUMNS.iter().map(|column| &column.0).chain(&ELEMENT_COLUMNS);
    let is_own = table.column(&["beam"]).is_ok_and(|column| column.is_some());
    if is_own {
        own.for_each(|name| drop(table.column(std::slice::from_ref(name))));
    }
    let degrees = |field| -> Result<Vec<f64>> {
        let Some(column) = table.column(field)? else { return Ok(vec![0.0; table.len()]) };
        Ok(column.angles()?.into_iter().map(tidy_degrees).collect())
    };
    let (first, second) = (degrees(fields[0])?, degrees(fields[1])?);
    // Beams may also be named in words, and then each row counts.
    let numbers = is_own.then(|| table.require(&["beam"]).ok()?.indices().ok()).flatten();
    let row = |n: usize| {
        let beam = checked(pair, [first[n], second[n]]).map_err(|cause| table.error(n, cause))?;
        Ok((beam, numbers.as_ref().map(|numbers| numbers[n])))
    };
    Ok(((0..table.len()).map(row).collect::<Result<_>>()?, table.warnings()))
}

fn json(path: &Path) -> Result<Vec<Row>> {
    #[derive(Deserialize)]
    struct File {
        beams: Vec<Entry>,
    }
    #[derive(Deserialize)]
    struct Entry {
        beam: Option<usize>,
        theta_deg: f64,
        #[serde(default)]
        phi_deg: f64,
    }
    let file: File = serde_json::from_str(&read_text(path)?)
        .map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?;
    let row = |(n, entry): (usize, Entry)| {
        let beam = checked(AnglePair::ThetaPhi, [entry.theta_deg, entry.phi_deg]);
        Ok((beam.map_err(|error| error.at(format!("{}, beam {n}", path.display())))?, entry.beam))
    };
    file.beams.into_iter().enumerate().map(row).collect()
}
