//! Cutting a table's rows into cells.

use super::decimal::Decimals;
use crate::{Error, Result};
use csv::{ReaderBuilder, StringRecord, Trim};
use std::fmt::Display;
use std::path::{Path, PathBuf};

const MAX_ROWS: usize = 4_000_000;

/// Where a table's rows begin, and how they are divided.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowFormat {
    /// The number of lines above the first row.
    pub(super) skipped: usize,
    /// A space stands for any run of white space.
    pub(super) delimiter: u8,
    pub(super) width: usize,
}

#[derive(Debug)]
pub(super) struct Row {
    /// Counted from 1.
    pub(super) line: usize,
    pub(super) cells: StringRecord,
}

/// The rows of a table, and what is needed to read their numbers and to name their place.
#[derive(Debug)]
pub(super) struct Body {
    pub(super) path: PathBuf,
    pub(super) rows: Vec<Row>,
    pub(super) decimals: Decimals,
}

impl Body {
    pub(super) fn error(&self, row: usize, cause: impl Display) -> Error {
        Error::at_line(&self.path, self.rows[row].line, cause)
    }
}

impl Row {
    /// Whether the row is labelled as a spreadsheet's sum or mean of the others.
    pub(super) fn is_total(&self) -> bool {
        const LABELS: [&str; 12] = [
            "total",
            "totals",
            "subtotal",
            "grand total",
            "sum",
            "σ",
            "∑",
            "average",
            "avg",
            "mean",
            "summe",
            "gesamt",
        ];
        let first = self.cells.iter().find(|cell| !cell.is_empty()).unwrap_or_default();
        !first.starts_with(|c: char| c.is_ascii_digit() || c == '-')
            && LABELS.contains(&unquote(first).trim_end_matches([':', '.']).to_lowercase().as_str())
    }
}

/// The cells of one line.
pub(super) fn split(line: &str, delimiter: u8) -> StringRecord {
    let line = squeeze(line, delimiter);
    // Setting up a parser takes as long as reading hundreds of lines, and only quotes need one.
    if !line.is_empty() && !line.contains('"') {
        return line.split(char::from(delimiter)).map(str::trim).collect();
    }
    reader(&line, delimiter).records().flatten().next().unwrap_or_default()
}

/// Takes off quotes that followed a space, which a CSV parser leaves in place.
pub(super) fn unquote(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim()
}

/// The line with each run of white space as one space, if that is the delimiter.
fn squeeze(line: &str, delimiter: u8) -> String {
    match delimiter {
        b' ' => line.split_whitespace().collect::<Vec<_>>().join(" "),
        _ => line.to_owned(),
    }
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
}

/// The rows under the header, without comments and empty rows.
pub(super) fn read_rows(path: &Path, text: &str, format: RowFormat) -> Result<Vec<Row>> {
    let mut body = String::with_capacity(text.len());
    for line in text.lines().skip(format.skipped) {
        // A space keeps the parser from skipping the line, and so from miscounting.
        let is_comment = line.trim_start().starts_with(['!', '`']) || is_hash_comment(line);
        let is_skipped = is_comment || line.trim().is_empty() || is_rule(line);
        body += &if is_skipped { " ".into() } else { squeeze(line, format.delimiter) };
        body.push('\n');
    }
    let mut rows = Vec::new();
    let mut reader = reader(&body, format.delimiter);
    loop {
        let start = reader.position().clone();
        let line = format.skipped + start.line() as usize;
        let refuse = |cause: String| Error::at_line(path, line, cause);
        let mut cells = StringRecord::new();
        if !reader.read_record(&mut cells).map_err(|cause| refuse(cause.to_string()))? {
            return Ok(rows);
        }
        let raw = &body[start.byte() as usize..reader.position().byte() as usize];
        if raw.trim_end().contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Err(refuse("a quotation mark is never closed".into()));
        }
        if cells.iter().all(str::is_empty) {
            continue;
        }
        let row = Row { line, cells };
        if !row.is_total() {
            check_width(&row.cells, format).map_err(refuse)?;
        }
        if rows.len() == MAX_ROWS {
            return Err(refuse(format!("a table may have at most {MAX_ROWS} rows")));
        }
        rows.push(row);
    }
}

/// Whether the line is drawn under the header, as CST does.
fn is_rule(line: &str) -> bool {
    line.chars().all(|c| "-=+| \t".contains(c)) && (line.contains("---") || line.contains("==="))
}

/// Whether the line is a comment, and not a row that begins with a spreadsheet's `#N/A`.
fn is_hash_comment(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix('#') else { return false };
    let errors = ["N/A", "NV", "REF!", "DIV/0!", "VALUE!", "NUM!", "NAME?", "NULL!"];
    let is_too_narrow =
        rest.starts_with("##") && rest.trim_start_matches('#').starts_with([',', ';', '\t']);
    !(is_too_narrow || errors.iter().any(|error| rest.starts_with(error)))
}

fn check_width(cells: &StringRecord, format: RowFormat) -> std::result::Result<(), String> {
    let width = format.width;
    let is_wide = cells.iter().skip(width).any(|cell| !cell.is_empty());
    // Where spaces divide the cells, a missing one would shift the rest.
    if is_wide || (format.delimiter == b' ' && cells.len() < width) {
        let hint = match format.delimiter {
            b',' => "; with decimal commas, put semicolons between the cells",
            _ => "",
        };
        return Err(format!("the row has {} cells, but the header has {width}{hint}", cells.len()));
    }
    Ok(())
}
