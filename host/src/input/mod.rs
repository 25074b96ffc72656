//! Reading text and tables as people really save them.

mod column;
mod decimal;
mod header;
mod heading;
mod rows;
pub(crate) mod scanner;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

pub(crate) use column::Column;
pub(crate) use heading::{Field, Heading, Unit};
pub(crate) use source::{Source, unknown};
pub(crate) use table::Table;
pub(crate) use text::{MAX_BYTES, Sheet, excerpt, read_sheets, read_text};
