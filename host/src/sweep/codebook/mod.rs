//! The chips' settings for a list of beams, in forms that other firmware can take.

mod book;
mod data;
mod source;

pub use book::{Codebook, CodebookEntry};
pub(super) use data::ELEMENT_COLUMNS;

use crate::output::write_atomically;
use crate::{Error, Result};
use std::path::Path;

impl Codebook {
    /// Writes a `.csv` table, a `.json` file, a C header (`.h`) or a Rust module (`.rs`). The names
    /// in a header start with that of its file.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "csv" => write_atomically(path, |file| data::csv(self, file)),
            "json" => write_atomically(path, |file| data::json(self, file)),
            "h" => write_atomically(path, |file| source::c_header(self, &stem, file)),
            "rs" => write_atomically(path, |file| source::rust_module(self, file)),
            _ => Err(Error::input(format!(
                "{}: the name must end in .csv, .json, .h or .rs",
                path.display()
            ))),
        }
    }
}
