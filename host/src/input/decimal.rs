//! Decimal points, decimal commas and marks between thousands.

use super::excerpt;
use super::heading::is_unit;
use crate::{Error, Result, quantity};

/// What the numbers of one table show about its decimal mark.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decimals {
    /// The mark to assume in a number such as `1,234`, which can be read both ways.
    mark: Option<char>,
    has_thousands: bool,
}

impl Decimals {
    /// Learns from the cells that can be read in one way only. If none can, a table with
    /// semicolons has decimal commas, and any other has points.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str>, semicolons: bool) -> Self {
        let (mut point, mut comma) = (false, false);
        for cell in cells {
            let has_news = cell.contains(',') || (cell.contains('.') && !point);
            if !has_news {
                continue;
            }
            let (digits, _) = split_unit(cell);
            match (with_mark(&digits, '.').is_some(), with_mark(&digits, ',').is_some()) {
                (true, false) => point |= digits.contains(['.', ',']),
                (false, true) => comma |= digits.contains(['.', ',']),
                _ => {}
            }
        }
        let mark = match (point, comma) {
            (true, true) => None,
            (false, false) => Some(if semicolons { ',' } else { '.' }),
            _ => Some(if comma { ',' } else { '.' }),
        };
        Self { mark, has_thousands: true }
    }

    /// For a quantity that never reaches the thousands, so that any lone mark is a decimal one.
    pub(super) fn without_thousands(self) -> Self {
        Self { has_thousands: false, ..self }
    }

    /// The number in a cell, and the unit after it in lower case.
    pub(super) fn read(self, cell: &str) -> Result<(f64, String)> {
        let plain = cell.parse().ok().filter(|value: &f64| value.is_finite());
        if let Some(value) = plain.filter(|_| self.mark == Some('.') || !cell.contains('.')) {
            return Ok((value, String::new()));
        }
        let (digits, unit) = split_unit(cell);
        let refuse = |cause: &str| Err(Error::input(format!("`{}` {cause}", excerpt(cell))));
        // A dash means "no unit" in a heading, but after a number it is an accountant's minus.
        if unit == "-" || !(unit.is_empty() || is_unit(&unit)) {
            return refuse("is not a finite number, alone or with a known unit");
        }
        match (with_mark(&digits, '.'), with_mark(&digits, ',')) {
            (Some(point), Some(comma)) if point != comma => match self.mark {
                _ if !self.has_thousands => {
                    Ok((if digits.contains('.') { point } else { comma }, unit))
                }
                Some(mark) if digits.contains(mark) => {
                    Ok((if mark == '.' { point } else { comma }, unit))
                }
                _ => refuse(&format!(
                    "may be {} or {}; save the table with one decimal mark and none between \
                     thousands",
                    point.abs().min(comma.abs()),
                    point.abs().max(comma.abs())
                )),
            },
            (Some(value), _) | (_, Some(value)) => Ok((value, unit)),
            _ => refuse("is not a finite number"),
        }
    }
}

fn split_unit(cell: &str) -> (String, String) {
    // A spreadsheet keeps a number as text with a leading apostrophe.
    let cell = cell.trim_start_matches('\'');
    let end = cell.rfind(|c: char| c.is_ascii_digit() || c == '.').map_or(0, |index| index + 1);
    (cell[..end].to_owned(), cell[end..].trim().to_lowercase())
}

/// The value if `mark` is the decimal mark, and other marks stand only between thousands.
fn with_mark(digits: &str, mark: char) -> Option<f64> {
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let is_grouping = |c: char| c.is_whitespace() || ".,'\u{2019}".contains(c);
    let mut groups = whole.split(is_grouping);
    let first = groups.next()?.trim_start_matches(['+', '-', '\u{2212}', '\u{2013}']);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()));
    if whole.contains(is_grouping) && !is_grouped {
        return None;
    }
    let point = if digits.contains(mark) { "." } else { "" };
    quantity::number(&format!("{}{point}{fraction}", whole.replace(is_grouping, ""))).ok()
}
