//! A pattern file as spherical waves.

use super::{FileSummary, PatternFile, SetChoice, StoredPattern};
use crate::waves::{WaveOptions, WaveSource, known};
use crate::{Error, Result};
use std::borrow::Cow;
use std::path::Path;

impl WaveSource {
    /// The series of the chosen pattern of a file or a table, and what the file holds.
    pub fn read(
        path: &Path,
        choice: SetChoice,
        options: &WaveOptions,
    ) -> Result<(Self, FileSummary)> {
        let mut file = PatternFile::read(path)?;
        let index = file.select(choice)?;
        if file.radius.is_some() && options.radius.is_some() {
            return Err(Error::argument("radius", "the table has a column for it already"));
        }
        let options = WaveOptions { radius: options.radius.or(file.radius), ..*options };
        let summary = file.summary(index);
        let source = match file.patterns.swap_remove(index) {
            StoredPattern::Waves(series, frequency) => {
                Self::from_series(series, frequency, &options)
            }
            pattern => from_samples(&pattern, path, &options),
        };
        let mut source = source.map_err(|error| in_file(error, path))?;
        // The reader's warning about a radial component is answered by the radius.
        file.warnings.retain(|warning| options.radius.is_none() || !warning.contains("near field"));
        source.warnings.splice(0..0, file.warnings);
        Ok((source, summary))
    }
}

fn from_samples(pattern: &StoredPattern, path: &Path, options: &WaveOptions) -> Result<WaveSource> {
    let (mut field, assumed) = pattern.all_round()?;
    if options.radius.is_some() && has_extension(path, "cut") {
        // TICRA's near fields are divided by k, to have the unit of its far fields.
        let k = known(field.frequency(), "a near field")?.wavenumber();
        field = Cow::Owned(field.into_owned().scaled(k * k));
    }
    let mut source = WaveSource::from_field(&field, options)?;
    source.warnings.splice(0..0, assumed);
    Ok(source)
}

/// Blames the file, unless an argument is at fault.
fn in_file(error: Error, path: &Path) -> Error {
    match error {
        Error::Argument { .. } => error,
        _ => error.at(path.display()),
    }
}

/// Whether the name ends in this extension, before any `.gz`.
fn has_extension(path: &Path, extension: &str) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').is_some_and(|parts| parts.1 == extension)
}
