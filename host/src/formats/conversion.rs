//! From one pattern file to another.

use super::export::format_to_write;
use super::{Inspection, PatternFile, SetChoice, StoredPattern, WriteOptions, export};
use crate::{Error, Result};
use beamwright_core::Angle;
use serde::Serialize;
use std::path::Path;

/// How to convert. By default every pattern is written, with its own level and grid.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// The one pattern to write.
    pub choice: SetChoice,
    /// The counts of θ and φ at which to sample the field again, ends included.
    pub grid: Option<(usize, usize)>,
    /// The largest θ of that grid; by default that of the data.
    pub theta_max: Option<Angle>,
    /// Scales the field to radiate 4π W, so that a `.cut` file reads in dBi.
    pub normalise: bool,
    /// The choices that only some formats have.
    pub write: WriteOptions,
}

/// What was converted, and what the new file cannot hold.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Conversion {
    /// The first pattern written, as it was read. Its warnings include the losses.
    #[serde(flatten)]
    pub source: Inspection,
    /// A sentence for each thing that is lost.
    pub losses: Vec<String>,
}

impl PatternFile {
    /// Writes the patterns in the format that the extension of `path` names.
    pub fn convert(
        mut self,
        path: impl AsRef<Path>,
        options: &ConvertOptions,
    ) -> Result<Conversion> {
        if options.theta_max.is_some() && options.grid.is_none() {
            return Err(Error::argument("theta_max", "it needs `grid`"));
        }
        format_to_write(path.as_ref(), &self.patterns[0], options.write)?;
        crate::output::check_output(path.as_ref())?;
        let is_chosen = options.choice != SetChoice::default();
        let choice = if is_chosen { options.choice } else { SetChoice::set(1) };
        let mut source = self.inspect(choice, &[])?;
        let count = if is_chosen { 1 } else { self.patterns.len() };
        let mut losses = Vec::new();
        let patterns = self.patterns.into_iter().skip(source.file.set - 1).take(count);
        let patterns = patterns.map(|pattern| options.prepare(pattern, &mut losses));
        let patterns = patterns.collect::<Result<Vec<_>>>()?;
        losses.extend(export(path.as_ref(), &patterns, options.write)?);
        source.warnings.extend(losses.iter().cloned());
        Ok(Conversion { source, losses })
    }
}

impl ConvertOptions {
    fn prepare(
        &self,
        mut pattern: StoredPattern,
        losses: &mut Vec<String>,
    ) -> Result<StoredPattern> {
        let mut lose = |loss: String| losses.extend((!losses.contains(&loss)).then_some(loss));
        if self.normalise {
            pattern = pattern.normalised().map_err(|error| error.about("normalise"))?;
            lose("the absolute level of the field is lost in normalising it".into());
        }
        if let Some(shape) = self.grid {
            let (field, lost) =
                pattern.regridded(shape, self.theta_max).map_err(|error| error.about("grid"))?;
            lost.into_iter().for_each(lose);
            pattern = StoredPattern::Field(field);
        }
        Ok(pattern)
    }
}
