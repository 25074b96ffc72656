//! Reading a pattern file of any format, and choosing one of its frequencies.

use super::format::Format;
use super::table::PatternTable;
use super::{Coverage, StoredPattern, cut, ffd, ffe, ffs, msi, nec, sph};
use crate::field::FarField;
use crate::input::scanner::Scanner;
use crate::input::{Sheet, excerpt, read_sheets};
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::Frequency;
use serde::Serialize;
use std::path::{Path, PathBuf};

/// The warning for a table with a radius.
pub(super) const NEAR_FIELD: &str =
    "the table has a radius; this is a near field, read as a far field";
/// Frequencies that differ by less than this share are one, printed differently.
const SAME_FREQUENCY: f64 = 1e-3;

/// Which of a file's patterns is wanted. By default it is the first, with a warning if there are
/// more.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SetChoice {
    /// The pattern at this frequency, within 0.1 %. A pattern without a frequency is given it.
    pub frequency: Option<Frequency>,
    /// The pattern with this number, counted from 1.
    pub set: Option<usize>,
}

impl SetChoice {
    /// The pattern at `frequency`.
    pub fn at(frequency: Frequency) -> Self {
        Self { frequency: Some(frequency), set: None }
    }

    /// The pattern with this `number`, counted from 1.
    pub fn set(number: usize) -> Self {
        Self { frequency: None, set: Some(number) }
    }
}

/// What a file holds, and which of its patterns was chosen.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FileSummary {
    /// The format's name, such as `HFSS .ffd`.
    pub format: String,
    /// The number of patterns.
    pub sets: usize,
    /// The chosen one, counted from 1.
    pub set: usize,
    /// The frequency of each, where it is known.
    pub frequencies_hz: Vec<Option<f64>>,
    /// The frequency of the chosen one.
    pub frequency_hz: Option<f64>,
    /// The sets in words, as in `2 sets, at 10 GHz, 12 GHz`.
    #[serde(skip)]
    pub contents: String,
}

/// The patterns of one file, in its order.
#[derive(Clone, Debug)]
pub struct PatternFile {
    path: PathBuf,
    pub(super) format: Format,
    pub(crate) patterns: Vec<StoredPattern>,
    pub(crate) warnings: Vec<String>,
    /// The radius of the sphere, if a table gives one: its field is then a near field in V/m.
    pub(crate) radius: Option<Distance>,
}

impl PatternFile {
    /// Reads a file whose format its name or its content shows. It may be packed with gzip.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::of_sheets(path.as_ref(), &read_sheets(path.as_ref())?)
    }

    /// At least one pattern.
    pub fn patterns(&self) -> &[StoredPattern] {
        &self.patterns
    }

    /// What was assumed in reading the file and in choosing from it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn summary(&self, index: usize) -> FileSummary {
        let frequencies_hz: Vec<_> =
            self.patterns.iter().map(|pattern| pattern.frequency().map(Frequency::hz)).collect();
        FileSummary {
            format: self.format.to_string(),
            sets: self.patterns.len(),
            set: index + 1,
            frequency_hz: frequencies_hz[index],
            frequencies_hz,
            contents: self.contents(),
        }
    }

    fn of_sheets(path: &Path, sheets: &[Sheet]) -> Result<Self> {
        let text = &sheets[0].text;
        let (named, seen) =
            (Format::named(path), Format::seen(text).filter(|_| sheets[0].name.is_none()));
        let path_buf = path.to_owned();
        let Some(format) = named.filter(|&format| format != Format::Table).or(seen) else {
            let table =
                PatternTable::read(path, sheets)?.ok_or_else(|| unrecognised(path, text))?;
            let radius = table.radius;
            let (patterns, warnings) = table.into_patterns()?;
            return Ok(Self { path: path_buf, format: Format::Table, patterns, warnings, radius });
        };
        let mut scanner = Scanner::new(path, text);
        let patterns = read_as(format, &mut scanner).map_err(|error| {
            let is_table = || PatternTable::read(path, sheets).is_ok_and(|table| table.is_some());
            match seen.or_else(|| is_table().then_some(Format::Table)) {
                Some(seen) if seen != format => {
                    Error::input(format!("{error}. The content looks like {seen}; rename the file"))
                }
                _ => error,
            }
        })?;
        Ok(Self { path: path_buf, format, patterns, warnings: scanner.warnings, radius: None })
    }

    #[cfg(test)]
    pub(super) fn parse(path: &Path, text: &str) -> Result<Self> {
        Self::of_sheets(path, &[Sheet { name: None, text: text.into() }])
    }

    /// The index among [`patterns`](Self::patterns) of the one that is asked for.
    pub fn select(&mut self, choice: SetChoice) -> Result<usize> {
        let index = match (choice.set, choice.frequency) {
            (Some(set), _) if (1..=self.patterns.len()).contains(&set) => set - 1,
            (Some(set), _) => return Err(self.error(format!("there is no set {set}"))),
            (None, frequency) => self.nearest(frequency, true)?,
        };
        let Some(wanted) = choice.frequency else { return Ok(index) };
        match self.patterns[index].frequency() {
            Some(own) if (own.hz() / wanted.hz() - 1.0).abs() > SAME_FREQUENCY => {
                let cause = format!("set {} is at {own}, not at {wanted}", index + 1);
                return Err(Error::argument("set", cause));
            }
            _ => self.patterns[index].assume(wanted),
        }
        Ok(index)
    }

    /// The index of the pattern nearest to `wanted`, or else of the first.
    pub(crate) fn nearest(&mut self, wanted: Option<Frequency>, must_match: bool) -> Result<usize> {
        let (index, warning) = match wanted {
            Some(wanted) => self.nearest_to(wanted, must_match)?,
            None => (0, (self.patterns.len() > 1).then(|| "the first set is used".to_owned())),
        };
        self.warnings.extend(warning.map(|warning| self.error(warning).to_string()));
        Ok(index)
    }

    fn nearest_to(&self, wanted: Frequency, must_match: bool) -> Result<(usize, Option<String>)> {
        let offset =
            |pattern: &StoredPattern| Some((pattern.frequency()?.hz() / wanted.hz() - 1.0).abs());
        let offsets =
            self.patterns.iter().zip(0..).filter_map(|(p, index)| Some((offset(p)?, index)));
        let Some((least, index)) = offsets.clone().min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return match self.patterns.len() {
                1 => Ok((0, None)),
                _ => Err(self.error(format!(
                    "which set is at {wanted} is not recorded; choose a set by its number, or \
                     convert the one that you need to a file of its own"
                ))),
            };
        };
        let warning = match least > SAME_FREQUENCY {
            true if must_match => {
                return Err(self.error(format!("there is no pattern at {wanted}")));
            }
            true => Some(format!("there is no pattern at {wanted}, so the nearest is used")),
            false => (offsets.filter(|other| other.0 == least).count() > 1)
                .then(|| format!("several sets are at {wanted}, and the first is used")),
        };
        Ok((index, warning))
    }

    /// An error that goes on to say what the file holds.
    fn error(&self, cause: String) -> Error {
        Error::input(format!("{cause}; the file holds {}", self.contents())).at(self.path.display())
    }

    /// The sets in words, as in `2 sets, at 10 GHz, 12 GHz`.
    fn contents(&self) -> String {
        let count = self.patterns.len();
        let sets = if count == 1 { "1 set".into() } else { format!("{count} sets") };
        let frequencies = self.patterns.iter().filter_map(StoredPattern::frequency);
        match &frequencies.map(|f| f.to_string()).collect::<Vec<_>>()[..] {
            [] => format!("{sets} without a frequency"),
            [first, .., last] if count > 8 => format!("{sets}, from {first} to {last}"),
            all => format!("{sets}, at {}", all.join(", ")),
        }
    }
}

fn unrecognised(path: &Path, text: &str) -> Error {
    let found = match text.lines().find(|line| !line.trim().is_empty()) {
        Some(first) => format!("the file begins `{}`", excerpt(first)),
        None => "the file is empty".into(),
    };
    Error::at_line(
        path,
        1,
        format!(
            "neither the name nor the content is that of .cut, .sph, .ffe, .ffd, .ffs, .msi or \
             NEC2 output, nor is there a table whose header names an angle and a level, such as \
             theta_deg and gain_dbi; {found}"
        ),
    )
}

fn read_as(format: Format, scanner: &mut Scanner) -> Result<Vec<StoredPattern>> {
    let fields = match format {
        Format::Sph => return sph::read(scanner),
        Format::Msi => return Ok(vec![StoredPattern::Planes(msi::read(scanner)?)]),
        Format::Cut => cut::read(scanner),
        Format::Ffe => ffe::read(scanner),
        Format::Ffd => ffd::read(scanner),
        Format::Ffs => ffs::read(scanner),
        Format::Nec => nec::read(scanner),
        Format::Table => Err(scanner.error("a table is not read line by line")),
    };
    Ok(fields?.into_iter().map(StoredPattern::Field).collect())
}

impl FarField {
    /// Reads the pattern nearest to `frequency`, or else the first, for use in any direction.
    /// The strings are warnings for the user. They say what was assumed to complete a pattern that
    /// is known only in a few cuts, or only by its levels.
    pub fn read(path: &Path, frequency: Option<Frequency>) -> Result<(Self, Vec<String>)> {
        let mut file = PatternFile::read(path)?;
        let index = file.nearest(frequency, false)?;
        let mut pattern = file.patterns.swap_remove(index);
        if let StoredPattern::Planes(planes) = &mut pattern {
            planes.stated_up = Some(planes.up_as_element());
        }
        let place = path.display();
        let (field, assumed) = pattern.all_round().map_err(|error| error.at(&place))?;
        let mut notes = Vec::from_iter(assumed);
        if let Coverage::Cap(end) = field.coverage() {
            notes.push(format!("the field ends at θ = {end:.1}° and is zero beyond"));
        }
        if !field.has_phase() {
            notes.push("the field is taken to have one phase, and to be polarised along x".into());
        }
        notes.extend(file.radius.map(|_| NEAR_FIELD.into()).into_iter().chain(field.warnings()));
        file.warnings.extend(notes.iter().map(|note| format!("{place}: {note}")));
        Ok((field.into_owned(), file.warnings))
    }
}
