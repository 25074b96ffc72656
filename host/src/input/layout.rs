//! Finding a table's header and delimiter, and cutting its rows into cells.

use super::heading::Heading;
use super::{Field, excerpt};
use crate::{Error, Result};
use csv::{ReaderBuilder, StringRecord, Trim};
use std::path::Path;

/// How far down the header may be.
const MAX_TITLE_LINES: usize = 1000;
const MAX_HEADER_BYTES: usize = 1 << 16;
const MAX_ROWS: usize = 4_000_000;
/// A space stands for any run of white space.
const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];

#[derive(Debug)]
pub(super) struct Header {
    /// Counted from 1.
    pub(super) line: usize,
    pub(super) delimiter: u8,
    pub(super) headings: Vec<Heading>,
}

#[derive(Debug)]
pub(super) struct Row {
    /// Counted from 1.
    pub(super) line: usize,
    pub(super) cells: StringRecord,
}

/// The first line that names most of the `required` columns. A header behind `#`, as NumPy
/// writes it, counts where no other line is as good.
pub(super) fn find_header(path: &Path, text: &str, required: &[Field]) -> Result<Header> {
    let mut best = None;
    let mut best_score = (0, true, usize::MAX);
    let lines = text.lines().zip(1..).take(MAX_TITLE_LINES);
    for (content, line) in lines.filter(|(content, _)| content.len() <= MAX_HEADER_BYTES) {
        let bare = content.trim_start_matches(is_comment_mark);
        for delimiter in DELIMITERS {
            let headings = split_header(bare, delimiter);
            let named = required.iter().filter(|f| headings.iter().any(|h| h.is(f))).count();
            // A title in words also splits at spaces, so a true delimiter ranks higher.
            let score = (named, bare.len() == content.len(), usize::from(delimiter != b' '));
            if score > best_score && named > 0 {
                (best, best_score) = (Some(Header { line, delimiter, headings }), score);
            }
        }
        if best_score == (required.len(), true, 1) {
            break;
        }
    }
    best.ok_or_else(|| {
        let names: Vec<_> = required.iter().map(|field| field[0]).collect();
        let found = match text.lines().find(|line| !line.trim().is_empty()) {
            Some(first) => format!("the file begins `{}`", excerpt(first)),
            None => "the file is empty".into(),
        };
        let needed = format!("expected a header row that names the columns {}", names.join(", "));
        Error::input(format!("{needed}, but {found}")).at(path.display())
    })
}

fn is_comment_mark(c: char) -> bool {
    matches!(c, '#' | '!' | '%')
}

fn split_header(line: &str, delimiter: u8) -> Vec<Heading> {
    let mut cells: Vec<String> = Vec::new();
    let line = squeeze(line, delimiter);
    for cell in &reader(&line, delimiter).records().flatten().next().unwrap_or_default() {
        match cells.last_mut() {
            Some(name) if delimiter == b' ' && cell.starts_with(['(', '[']) => name.push_str(cell),
            _ => cells.push(unquote(cell).to_owned()),
        }
    }
    cells.iter().map(|cell| Heading::new(cell)).collect()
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
pub(super) fn read_rows(path: &Path, text: &str, header: &Header) -> Result<Vec<Row>> {
    let mut body = String::with_capacity(text.len());
    for line in text.lines().skip(header.line) {
        // A space keeps the parser from skipping the line, and so from miscounting.
        let is_comment = line.trim_start().starts_with(['!', '`']) || is_hash_comment(line);
        let is_skipped = is_comment || line.trim().is_empty();
        body += &if is_skipped { " ".into() } else { squeeze(line, header.delimiter) };
        body.push('\n');
    }
    let mut rows = Vec::new();
    let mut reader = reader(&body, header.delimiter);
    loop {
        let start = reader.position().clone();
        let line = header.line + start.line() as usize;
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
        check_width(&cells, header).map_err(refuse)?;
        if rows.len() == MAX_ROWS {
            return Err(refuse(format!("a table may have at most {MAX_ROWS} rows")));
        }
        rows.push(Row { line, cells });
    }
}

/// Whether the line is a comment, and not a row that begins with a spreadsheet's `#N/A`.
fn is_hash_comment(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix('#') else { return false };
    let errors = ["N/A", "NV", "REF!", "DIV/0!", "VALUE!", "NUM!", "NAME?", "NULL!"];
    let is_too_narrow =
        rest.starts_with("##") && rest.trim_start_matches('#').starts_with([',', ';', '\t']);
    !(is_too_narrow || errors.iter().any(|error| rest.starts_with(error)))
}

fn check_width(cells: &StringRecord, header: &Header) -> std::result::Result<(), String> {
    let width = header.headings.len();
    let is_wide = cells.iter().skip(width).any(|cell| !cell.is_empty());
    // Where spaces divide the cells, a missing one would shift the rest.
    if is_wide || (header.delimiter == b' ' && cells.len() < width) {
        let hint = match header.delimiter {
            b',' => "; with decimal commas, put semicolons between the cells",
            _ => "",
        };
        return Err(format!("the row has {} cells, but the header has {width}{hint}", cells.len()));
    }
    Ok(())
}
