//! The one reader of tables.

use super::decimal::Decimals;
use super::header::Header;
use super::heading::{Field, Heading, Unit, is_unit};
use super::rows::{Body, Row, read_rows};
use super::{Column, Sheet, excerpt, read_sheets};
use crate::{Error, Result};
use std::cell::Cell;
use std::fmt::Display;
use std::path::Path;

/// A table with named columns and at least one row.
#[derive(Debug)]
pub(crate) struct Table {
    titles: Vec<String>,
    header: Header,
    used: Vec<Cell<bool>>,
    /// What was assumed in reading it.
    notes: Vec<String>,
    body: Body,
}

impl Table {
    /// Reads the table whose header names the `required` columns. A table without a header must
    /// have just those, in that order.
    pub(crate) fn read(path: &Path, required: &[Field]) -> Result<Self> {
        Self::read_in_order(path, required, required)
    }

    /// The same, where a table without a header may have more columns: the `usual` ones, which
    /// begin with the required ones.
    pub(crate) fn read_in_order(path: &Path, required: &[Field], usual: &[Field]) -> Result<Self> {
        let sheets = read_sheets(path)?;
        let named = |headings: &[Heading]| {
            required.iter().filter(|field| headings.iter().any(|h| h.is(field))).count()
        };
        let table = match Self::find(path, &sheets, required.len(), &named)? {
            Some(table) => table,
            None => Self::without_header(path, &sheets, required, usual)?,
        };
        required.iter().try_for_each(|field| table.require(field).map(drop))?;
        table.check_rows()?;
        Ok(table)
    }

    /// The table whose headings get the highest `score`, of which `full` is the most; `None` if
    /// every line gets 0. It may have no rows.
    pub(crate) fn find(
        path: &Path,
        sheets: &[Sheet],
        full: usize,
        score: &dyn Fn(&[Heading]) -> usize,
    ) -> Result<Option<Self>> {
        let headers = sheets.iter().filter_map(|s| Some((s, Header::find(&s.text, full, score)?)));
        let best = headers.rev().max_by_key(|(_, header)| header.score);
        best.map(|(sheet, header)| Self::under(header, path, sheet, sheets.len())).transpose()
    }

    fn without_header(
        path: &Path,
        sheets: &[Sheet],
        required: &[Field],
        usual: &[Field],
    ) -> Result<Self> {
        let text = &sheets[0].text;
        let names = |fields: &[Field]| fields.iter().map(|f| f[0]).collect::<Vec<_>>().join(", ");
        let Some(header) = Header::assume(text, required.len(), usual) else {
            let found = match text.lines().find(|line| !line.trim().is_empty()) {
                Some(first) => format!("the file begins `{}`", excerpt(first)),
                None => "the file is empty".into(),
            };
            let needed =
                format!("expected a header row that names the columns {}", names(required));
            return Err(Error::input(format!("{needed}, but {found}")).at(path.display()));
        };
        let assumed = names(&usual[..header.headings.len()]);
        let mut table = Self::under(header, path, &sheets[0], sheets.len())?;
        table.notes.push(format!("there is no header, so the columns are taken as {assumed}"));
        Ok(table)
    }

    fn under(mut header: Header, path: &Path, sheet: &Sheet, sheets: usize) -> Result<Self> {
        let mut rows = read_rows(path, &sheet.text, header.format)?;
        if rows.first().is_some_and(|row| take_units(row, &mut header.headings)) {
            rows.remove(0);
        }
        let mut notes = Vec::new();
        if let Some(name) = sheet.name.as_deref().filter(|_| sheets > 1) {
            notes.push(format!("of its {sheets} sheets, only `{}` is read", excerpt(name)));
        }
        let totals: Vec<_> = rows.extract_if(.., |row| row.is_total()).collect();
        if let Some(first) = totals.first() {
            let more = if totals.len() > 1 { ", as are others like it" } else { "" };
            notes.push(format!("line {} is taken for a total and left out{more}", first.line));
        }
        let cells = rows.iter().flat_map(|row| &row.cells);
        let decimals = Decimals::of(cells, header.format.delimiter == b';');
        let titles = sheet.text.lines().take(header.format.skipped.saturating_sub(1));
        Ok(Self {
            titles: titles.map(Into::into).collect(),
            used: vec![Cell::new(false); header.headings.len()],
            notes,
            header,
            body: Body { path: path.to_owned(), rows, decimals },
        })
    }

    /// Refuses a table that is only a header.
    pub(crate) fn check_rows(&self) -> Result<()> {
        if self.body.rows.is_empty() {
            return Err(self.header_error("there are no rows under the header"));
        }
        Ok(())
    }

    /// The headings, for a reader that makes its own sense of them.
    pub(crate) fn headings(&self) -> &[Heading] {
        &self.header.headings
    }

    /// Gives the column with this index the `unit` that its reader found in the heading.
    pub(crate) fn set_unit(&mut self, index: usize, unit: &str) {
        self.header.headings[index].unit = unit.into();
    }

    /// Whether the column with this index has been asked for.
    pub(crate) fn is_used(&self, index: usize) -> bool {
        self.used[index].get()
    }

    /// The column with this index among the headings.
    pub(crate) fn column_at(&self, index: usize) -> Column<'_> {
        self.used[index].set(true);
        Column::new(&self.body, index, &self.header.headings[index])
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.body.rows.len()
    }

    /// The lines above the header.
    pub(crate) fn titles(&self) -> &[String] {
        &self.titles
    }

    /// A column that may be absent. A heading that looks like a slip for it is an error.
    pub(crate) fn column(&self, field: Field) -> Result<Option<Column<'_>>> {
        self.column_among(field, |_| true)
    }

    /// The same, among the columns with this kind of `unit`.
    pub(crate) fn column_in(&self, field: Field, unit: Unit) -> Result<Option<Column<'_>>> {
        self.column_among(field, |heading| heading.unit_kind() == unit)
    }

    fn column_among(
        &self,
        field: Field,
        fits: impl Fn(&Heading) -> bool,
    ) -> Result<Option<Column<'_>>> {
        let headings = || self.header.headings.iter().enumerate().filter(|(_, h)| fits(h));
        let mut found = headings().filter(|(_, heading)| heading.is(field));
        match (found.next(), found.next()) {
            (Some((index, _)), None) => Ok(Some(self.column_at(index))),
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

    /// What was assumed about the table, and the columns that nothing has asked for. Every reader
    /// passes these on, once it has taken its columns.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let unused = self.header.headings.iter().zip(&self.used).enumerate();
        let names =
            unused.filter(|(_, (_, used))| !used.get()).filter_map(|(index, (heading, _))| {
                let is_filled =
                    |row: &Row| row.cells.get(index).is_some_and(|cell| !cell.is_empty());
                match excerpt(&heading.text) {
                    name if !name.is_empty() => Some(name),
                    _ => self
                        .body
                        .rows
                        .iter()
                        .any(is_filled)
                        .then(|| format!("column {}", index + 1)),
                }
            });
        let names: Vec<_> = names.collect();
        let unused = (!names.is_empty())
            .then(|| format!("these columns are not used: {}", names.join(", ")));
        let all = self.notes.iter().chain(&unused);
        all.map(|warning| format!("{}: {warning}", self.body.path.display())).collect()
    }

    /// An error about a row, counted from 0, that names the file and the line.
    pub(crate) fn error(&self, row: usize, cause: impl Display) -> Error {
        self.body.error(row, cause)
    }

    /// An error that names the file and the header's line.
    pub(crate) fn header_error(&self, cause: impl Display) -> Error {
        Error::at_line(&self.body.path, self.header.format.skipped.max(1), cause)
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
