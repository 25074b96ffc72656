//! Reading a pattern file of any format, and choosing one of its frequencies.

use super::format::Format;
use super::{Coverage, FarField, Pattern, cut, ffd, ffe, ffs, msi, nec, sph};
use crate::input::read_text;
use crate::input::scanner::Scanner;
use crate::{Error, Result};
use beamwright_core::Frequency;
use std::path::{Path, PathBuf};

/// The most frequencies that a header may announce.
pub(super) const MAX_SETS: usize = 100_000;
/// Frequencies that differ by less than this share are one, printed differently.
const SAME_FREQUENCY: f64 = 1e-3;

/// Which of a file's patterns is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Choice {
    /// The first, with a warning if there are more.
    First,
    /// This one, counted from 1.
    Set(usize),
    /// The one at this frequency, which must be there.
    At(Frequency),
    /// The one nearest to this frequency, with a warning if it is off.
    Near(Frequency),
}

/// The patterns of one file, in its order.
#[derive(Debug)]
pub(crate) struct PatternFile {
    path: PathBuf,
    pub(crate) format: Format,
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) warnings: Vec<String>,
}

impl PatternFile {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &read_text(path)?)
    }

    pub(super) fn parse(path: &Path, text: &str) -> Result<Self> {
        let format = Format::named(path).or_else(|| Format::seen(text)).ok_or_else(|| {
            let known = ".cut, .sph, .ffe, .ffd, .ffs, .msi or NEC2 output";
            Error::at_line(path, 1, format!("neither the name nor the content is that of {known}"))
        })?;
        let mut scanner = Scanner::new(path, text);
        let patterns = read_as(format, &mut scanner).map_err(|error| match Format::seen(text) {
            Some(seen) if seen != format => {
                Error::input(format!("{error}. The content looks like {seen}; rename the file"))
            }
            _ => error,
        })?;
        Ok(Self { path: path.to_owned(), format, patterns, warnings: scanner.warnings })
    }

    /// The index of the pattern that is asked for.
    pub(crate) fn choose(&mut self, choice: Choice) -> Result<usize> {
        let count = self.patterns.len();
        let (index, doubt) = match choice {
            Choice::Set(set) if (1..=count).contains(&set) => (set - 1, None),
            Choice::Set(set) => return Err(self.error(format!("there is no set {set}"))),
            Choice::First => (0, (count > 1).then(|| "the first set is used".to_owned())),
            Choice::At(wanted) | Choice::Near(wanted) => {
                self.nearest(wanted, matches!(choice, Choice::At(_)))?
            }
        };
        self.warnings.extend(doubt.map(|doubt| self.error(doubt).to_string()));
        Ok(index)
    }

    fn nearest(&self, wanted: Frequency, must_match: bool) -> Result<(usize, Option<String>)> {
        let offset =
            |pattern: &Pattern| Some((pattern.frequency()?.hz() / wanted.hz() - 1.0).abs());
        let offsets =
            self.patterns.iter().zip(0..).filter_map(|(p, index)| Some((offset(p)?, index)));
        let Some((least, index)) = offsets.clone().min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return match self.patterns.len() {
                1 => Ok((0, None)),
                _ => Err(self.error(format!(
                    "which set is at {wanted} is not recorded; pick one with `--set` in \
                     `beamwright inspect` or `beamwright convert`"
                ))),
            };
        };
        let doubt = match least > SAME_FREQUENCY {
            true if must_match => {
                return Err(self.error(format!("there is no pattern at {wanted}")));
            }
            true => Some(format!("there is no pattern at {wanted}, so the nearest is used")),
            false => (offsets.filter(|other| other.0 == least).count() > 1)
                .then(|| format!("several sets are at {wanted}, and the first is used")),
        };
        Ok((index, doubt))
    }

    /// An error that goes on to say what the file holds.
    fn error(&self, cause: String) -> Error {
        Error::input(format!("{cause}; the file holds {}", self.contents())).at(self.path.display())
    }

    /// The sets in words, as in `2 sets, at 10 GHz, 12 GHz`.
    pub(crate) fn contents(&self) -> String {
        let count = self.patterns.len();
        let sets = if count == 1 { "1 set".into() } else { format!("{count} sets") };
        let frequencies = self.patterns.iter().filter_map(Pattern::frequency);
        match &frequencies.map(|f| f.to_string()).collect::<Vec<_>>()[..] {
            [] => format!("{sets} without a frequency"),
            [first, .., last] if count > 8 => format!("{sets}, from {first} to {last}"),
            all => format!("{sets}, at {}", all.join(", ")),
        }
    }
}

fn read_as(format: Format, scanner: &mut Scanner) -> Result<Vec<Pattern>> {
    let fields = match format {
        Format::Sph => return sph::read(scanner),
        Format::Msi => return Ok(vec![Pattern::Planes(msi::read(scanner)?)]),
        Format::Cut => cut::read(scanner),
        Format::Ffe => ffe::read(scanner),
        Format::Ffd => ffd::read(scanner),
        Format::Ffs => ffs::read(scanner),
        Format::Nec => nec::read(scanner),
    };
    Ok(fields?.into_iter().map(Pattern::Field).collect())
}

impl Pattern {
    /// The pattern nearest to `frequency`, or else the first, with warnings for the user.
    pub(crate) fn read(path: &Path, frequency: Option<Frequency>) -> Result<(Self, Vec<String>)> {
        let mut file = PatternFile::read(path)?;
        let index = file.choose(frequency.map_or(Choice::First, Choice::Near))?;
        Ok((file.patterns.swap_remove(index), file.warnings))
    }
}

impl FarField {
    /// Reads the pattern nearest to `frequency`, or else the first, for use in any direction.
    /// The strings are warnings for the user. MSI files and single cuts are refused.
    pub fn read(path: &Path, frequency: Option<Frequency>) -> Result<(Self, Vec<String>)> {
        let (pattern, mut warnings) = Pattern::read(path, frequency)?;
        let place = path.display();
        let field = pattern.field().map_err(|error| error.at(&place))?.into_owned();
        field.require_all_round().map_err(|error| error.at(&place))?;
        if let Coverage::Cap(end) = field.coverage() {
            warnings.push(format!("{place}: the field ends at θ = {end:.1}° and is zero beyond"));
        }
        warnings.extend(field.doubts().iter().map(|doubt| format!("{place}: {doubt}")));
        Ok((field, warnings))
    }
}
