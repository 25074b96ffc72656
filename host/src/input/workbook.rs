//! The sheets of an Excel workbook, as CSV text.

use calamine::{DataRef, Reader, Xlsx};
use std::io::{self, Cursor};

/// Each sheet's name and text, in which a line is a row of the sheet. Together the texts may
/// have `max_bytes`.
pub(super) fn sheets(bytes: Vec<u8>, max_bytes: usize) -> io::Result<Vec<(String, String)>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| {
        io::Error::other(format!(
            "it is an archive, but not an .xlsx workbook ({cause}); save the sheet as CSV or .xlsx"
        ))
    })?;
    let is_table = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<_> =
        workbook.sheets_metadata().iter().filter(is_table).map(|s| s.name.clone()).collect();
    let (mut sheets, mut room) = (Vec::new(), max_bytes);
    for name in names {
        // Cell by cell, since one stray cell far away would make the whole range enormous.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(io::Error::other)?;
        let (mut text, mut place) = (String::new(), (0, 0));
        while let Some(cell) = cells.next_cell().map_err(io::Error::other)? {
            let (content, (row, column)) = (spell(cell.get_value()), cell.get_position());
            if content.is_empty() {
                continue;
            }
            let is_in_order = text.is_empty() || (row, column) > place;
            if !is_in_order || text.len() + row as usize + column as usize + content.len() > room {
                return Err(io::Error::other(format!("the sheet {name} is damaged or too large")));
            }
            let commas = if row == place.0 { column - place.1 } else { column };
            text.extend((place.0..row).map(|_| '\n').chain((0..commas).map(|_| ',')));
            text += &content;
            place = (row, column);
        }
        room -= text.len();
        sheets.extend((!text.is_empty()).then_some((name, text)));
    }
    if sheets.is_empty() {
        return Err(io::Error::other("every sheet of the workbook is empty"));
    }
    Ok(sheets)
}

fn spell(cell: &DataRef) -> String {
    let quoted = |text: &str| match text.replace(['\r', '\n'], " ") {
        text if text.contains([',', '"']) && !text.starts_with('#') => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        text => text,
    };
    match cell {
        DataRef::Int(number) => number.to_string(),
        // With an exponent, no point can be taken for a mark between thousands.
        DataRef::Float(number) if number.fract() != 0.0 => format!("{number:e}"),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(text)
        }
        DataRef::SharedString(text) => quoted(text),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::DateTime(_) => "a date".into(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
