//! One complex value for every element at every frequency.

use crate::Result;
use crate::input::{Field, Table};
use beamwright_core::{Complex64, Frequency};
use std::collections::BTreeMap;

pub(crate) const ELEMENT: Field = &["element", "elem", "el"];
const FREQUENCY: Field = &["frequency", "freq", "f"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ElementValues {
    /// In rising order; empty if there is one list of values, for any frequency.
    pub(crate) frequencies: Vec<Frequency>,
    /// For each frequency, a value per element.
    pub(crate) values: Vec<Vec<Complex64>>,
}

/// The rows of a table for each element at each frequency.
pub(crate) struct Groups {
    pub(crate) frequencies: Vec<Frequency>,
    pub(crate) rows: Vec<Vec<Vec<usize>>>,
    /// Those of the table, of which every other column must have been taken.
    pub(crate) warnings: Vec<String>,
}

impl Groups {
    /// Sorts the rows by the columns `frequency` and `element`. Every element must be present
    /// at every frequency; their number is that in the table unless `elements` gives it.
    pub(crate) fn of(table: &Table, elements: Option<usize>) -> Result<Self> {
        let column = table.require(ELEMENT)?;
        let mut indices = column.indices()?;
        let is_from_one = !indices.contains(&0);
        if is_from_one && (!indices.contains(&1) || elements.is_some_and(|n| !indices.contains(&n)))
        {
            return Err(table.header_error("there is no element 0; number the elements from 0"));
        }
        indices.iter_mut().for_each(|index| *index -= usize::from(is_from_one));
        let count = elements.unwrap_or_else(|| indices.iter().max().map_or(0, |last| last + 1));
        if let Some(row) = indices.iter().position(|&index| index >= count) {
            let cause = format!(
                "the array has no element {}; it has {count}",
                indices[row] + usize::from(is_from_one)
            );
            return Err(column.error(row, cause));
        }
        let frequencies = table.column(FREQUENCY)?.map(|c| c.frequencies()).transpose()?;
        let mut sorted = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        for (row, &index) in indices.iter().enumerate() {
            let hertz = frequencies.as_ref().map(|all| all[row].hz().round() as u64);
            sorted.entry(hertz).or_default().entry(index).or_default().push(row);
        }
        let mut groups =
            Self { frequencies: Vec::new(), rows: Vec::new(), warnings: table.warnings() };
        if is_from_one {
            let note =
                "the elements are numbered from 1, so the table's element 1 is element 0 here";
            groups.warnings.push(table.header_error(note).to_string());
        }
        for (hertz, by_element) in sorted {
            let frequency = hertz.map(|hertz| Frequency::from_hz(hertz as f64)).transpose()?;
            if let Some(missing) = (0..count).find(|index| !by_element.contains_key(index)) {
                return Err(table.header_error(format!(
                    "there is no row for element {} of {count}{}",
                    missing + usize::from(is_from_one),
                    at(frequency)
                )));
            }
            groups.frequencies.extend(frequency);
            groups.rows.push(by_element.into_values().collect());
        }
        Ok(groups)
    }
}

/// ` at 10 GHz`, or nothing.
pub(crate) fn at(frequency: Option<Frequency>) -> String {
    frequency.map(|frequency| format!(" at {frequency}")).unwrap_or_default()
}

impl ElementValues {
    /// Sorts `values`, one for each row of `table`, and gives the warnings about the table.
    pub(crate) fn of(
        table: &Table,
        values: &[Complex64],
        elements: Option<usize>,
    ) -> Result<(Self, Vec<String>)> {
        let Groups { frequencies, rows, warnings } = Groups::of(table, elements)?;
        let only = |rows: &Vec<usize>| match rows[..] {
            [row] => Ok(values[row]),
            _ => Err(table.error(rows[1], "an earlier row has the same element and frequency")),
        };
        let values = rows.iter().map(|rows| rows.iter().map(only).collect());
        Ok((Self { frequencies, values: values.collect::<Result<_>>()? }, warnings))
    }
}

/// Frequencies in words.
pub(crate) fn describe_sweep(frequencies: &[Frequency]) -> String {
    match frequencies {
        [] => "no frequency".into(),
        [only] => only.to_string(),
        [first, .., last] => format!("{} frequencies from {first} to {last}", frequencies.len()),
    }
}
