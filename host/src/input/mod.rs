//! Reading text and tables as people really save them.

mod column;
mod decimal;
mod heading;
mod layout;
pub(crate) mod scanner;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use column::Column;
pub(crate) use source::{Source, unknown};
pub(crate) use table::{Field, Table};
pub(crate) use text::{excerpt, read_text};
