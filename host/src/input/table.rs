//! The one reader of tables.

use super::decimal::Decimals;
use super::heading::{Heading, is_unit};
use super::layout::{Header, Row, find_header, read_rows};
use super::{Column, excerpt, read_text};
use crate::{Error, Result};
use std::cell::Cell;
use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The names that one column may go by; messages use the first. Letter case, spaces, punctuation
/// and a unit make no difference, so `phase_deg` also finds `Phase (rad)`.
pub(crate) type Field = &'static [&'static str];

/// A table with a header row and at least one row under it.
#[derive(Debug)]
pub(crate) struct Table {
    path: PathBuf,
    titles: Vec<String>,
    header: Header,
    used: Vec<Cell<bool>>,
    pub(super) rows: Vec<Row>,
    pub(super) decimals: Decimals,
}

impl Table {
    /// Reads the table whose header names the `required` columns.
    pub(crate) fn read(path: &Path, required: &[Field]) -> Result<Self> {
        let text = read_text(path)?;
        let mut header = find_header(path, &text, required)?;
        let mut rows = read_rows(path, &text, &header)?;
        if rows.first().is_some_and(|row| take_units(row, &mut header.headings)) {
            rows.remove(0);
        }
        let cells = rows.iter().flat_map(|row| &row.cells);
        let table = Self {
            path: path.to_owned(),
            titles: text.lines().take(header.line - 1).map(Into::into).collect(),
            used: vec![Cell::new(false); header.headings.len()],
            decimals: Decimals::of(cells, header.delimiter == b';'),
            header,
            rows,
        };
        required.iter().try_for_each(|field| table.require(field).map(drop))?;
        if table.rows.is_empty() {
            return Err(table.header_error("there are no rows under the header"));
        }
        Ok(table)
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The lines above the header.
    pub(crate) fn titles(&self) -> &[String] {
        &self.titles
    }

    /// A column that may be absent. A heading that looks like a slip for it is an error.
    pub(crate) fn column(&self, field: Field) -> Result<Option<Column<'_>>> {
        let headings = || self.header.headings.iter().enumerate();
        let mut found = headings().filter(|(_, heading)| heading.is(field));
        match (found.next(), found.next()) {
            (Some((index, heading)), None) => {
                self.used[index].set(true);
                Ok(Some(Column::new(self, index, heading)))
            }
            (Some((_, first)), Some((_, second))) => Err(self.header_error(format!(
                "`{}` and `{}` both give {}; keep one",
                first.text, second.text, field[0]
            ))),
            _ => match headings().find(|(i, h)| !self.used[*i].get() && h.resembles(field)) {
                Some((_, slip)) => Err(self.header_error(format!(
                    "the column `{}` is not known; did you mean `{}`?",
                    excerpt(&slip.text),
                    field[0]
                ))),
                None => Ok(None),
            },
        }
    }

    /// A column that must be there.
    pub(crate) fn require(&self, field: Field) -> Result<Column<'_>> {
        self.column(field)?.ok_or_else(|| {
            let names: Vec<_> = self.header.headings.iter().map(|h| excerpt(&h.text)).collect();
            self.header_error(format!(
                "there is no column `{}` among: {}",
                field[0],
                names.join(", ")
            ))
        })
    }

    /// A warning that names the columns which nothing has asked for, if there are any.
    pub(crate) fn ignored(&self) -> Option<String> {
        let unused = self.header.headings.iter().zip(&self.used).filter(|(_, used)| !used.get());
        let names: Vec<_> =
            unused.map(|(h, _)| excerpt(&h.text)).filter(|name| !name.is_empty()).collect();
        (!names.is_empty()).then(|| {
            format!("{}: these columns are not used: {}", self.path.display(), names.join(", "))
        })
    }

    /// What was assumed about the table, and what was left unused.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.ignored().into_iter().collect()
    }

    /// An error about a row, counted from 0, that names the file and the line.
    pub(crate) fn error(&self, row: usize, cause: impl Display) -> Error {
        Error::at_line(&self.path, self.rows[row].line, cause)
    }

    /// An error that names the file and the header's line.
    pub(crate) fn header_error(&self, cause: impl Display) -> Error {
        Error::at_line(&self.path, self.header.line, cause)
    }
}

/// Moves a row of units, such as `mm,mm,(deg)`, into the headings. False for any other row.
fn take_units(row: &Row, headings: &mut [Heading]) -> bool {
    let units: Vec<_> = row
        .cells
        .iter()
        .map(|cell| cell.trim_matches(['(', ')', '[', ']']).to_lowercase())
        .map(|unit| if unit == "-" { String::new() } else { unit })
        .collect();
    let fits = units.iter().zip(&*headings).all(|(unit, heading)| {
        unit.is_empty() || (is_unit(unit) && (heading.unit.is_empty() || heading.unit == *unit))
    });
    if fits {
        for (unit, heading) in units.into_iter().zip(headings).filter(|pair| !pair.0.is_empty()) {
            heading.unit = unit;
        }
    }
    fits
}
