//! A pattern file as spherical waves.

use super::{FileSummary, PatternFile, SetChoice, StoredPattern};
use crate::waves::{WaveOptions, WaveSource, known, read_sphere};
use crate::{Error, Result};
use std::path::Path;

impl WaveSource {
    /// The series of the chosen pattern of a file, and what the file holds.
    pub fn read(
        path: &Path,
        choice: SetChoice,
        options: &WaveOptions,
    ) -> Result<(Self, Option<FileSummary>)> {
        let mut options = *options;
        if has_extension(path, "csv") {
            if choice.set.is_some() {
                return Err(Error::argument("set", "a table holds only one field"));
            }
            let (field, radius) = read_sphere(path)?;
            if radius.is_some() && options.radius.is_some() {
                return Err(Error::argument("radius", "the table has a column for it already"));
            }
            options.radius = options.radius.or(radius);
            let field = choice.frequency.into_iter().fold(field, super::FarField::with_frequency);
            return Ok((Self::from_field(&field, &options).map_err(|e| in_file(e, path))?, None));
        }
        let mut file = PatternFile::read(path)?;
        let index = file.select(choice)?;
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
        Ok((source, Some(summary)))
    }
}

fn from_samples(pattern: &StoredPattern, path: &Path, options: &WaveOptions) -> Result<WaveSource> {
    let field = pattern.field()?;
    if options.radius.is_some() && has_extension(path, "cut") {
        // TICRA's near fields are divided by k, to have the unit of its far fields.
        let k = known(field.frequency(), "a near field")?.wavenumber();
        return WaveSource::from_field(&field.into_owned().scaled(k * k), options);
    }
    WaveSource::from_field(&field, options)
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
