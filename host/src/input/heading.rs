//! The name and the unit in a column's heading.

use crate::quantity::{Distance, hertz_in};

/// The names that one column may go by; messages use the first. Letter case, spaces, punctuation
/// and a unit make no difference, so `phase_deg` also finds `Phase (rad)`.
pub(crate) type Field = &'static [&'static str];

/// The kinds of unit that tell apart two columns of one name, as in `S21 (dB)` and `S21 (deg)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    /// Degrees or radians.
    Angle,
    /// Any other unit, or none.
    Level,
}

/// Words that a heading may add to a name without changing it, as in `X position`.
const FILLERS: [&str; 10] =
    ["position", "pos", "coordinate", "coord", "angle", "number", "no", "nr", "index", "id"];
pub(super) const DEGREES: [&str; 6] = ["deg", "degs", "degree", "degrees", "°", "º"];
pub(super) const RADIANS: [&str; 3] = ["rad", "radian", "radians"];
pub(super) const RATIOS: [&str; 8] = ["linear", "lin", "ratio", "v/v", "v", "v/m", "u", "-"];
pub(super) const DECIBELS: [&str; 9] =
    ["db", "dbi", "dbic", "dbm", "dbw", "dbfs", "dbv", "dbv/m", "db(v/m)"];
pub(super) const WATTS: [(&str, f64); 5] =
    [("w", 1.0), ("mw", 1e-3), ("uw", 1e-6), ("µw", 1e-6), ("μw", 1e-6)];

const SECONDS: [(&str, f64); 9] = [
    ("s", 1.0),
    ("sec", 1.0),
    ("ms", 1e-3),
    ("us", 1e-6),
    ("µs", 1e-6),
    ("μs", 1e-6),
    ("ns", 1e-9),
    ("ps", 1e-12),
    ("fs", 1e-15),
];

/// The seconds in one `unit`.
pub(super) fn seconds_in(unit: &str) -> Option<f64> {
    SECONDS.iter().find(|known| known.0 == unit).map(|known| known.1)
}

/// Whether `word`, in lower case, is a unit of any kind.
pub(super) fn is_unit(word: &str) -> bool {
    [&DEGREES[..], &RADIANS, &RATIOS, &DECIBELS, &["%", "mv"]]
        .iter()
        .any(|list| list.contains(&word))
        || WATTS.iter().any(|watts| watts.0 == word)
        || hertz_in(word).is_some()
        || seconds_in(word).is_some()
        || Distance::new(1.0, word).is_some()
}

/// A heading such as `X (mm)`, `phase_deg` or `Freq/GHz`.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub(crate) text: String,
    /// In lower case without spaces or punctuation.
    name: String,
    /// In lower case; empty if there is none.
    pub(super) unit: String,
}

impl Heading {
    pub(crate) fn new(text: &str) -> Self {
        let lower = text.to_lowercase().replace('°', " °").replace('%', " %");
        // `A (x);B (y)` is a whole header split at the wrong delimiter, not A with an odd unit.
        let runs_on = lower
            .split_once([')', ']'])
            .is_some_and(|(_, rest)| rest.contains([';', ',', '\t', '|']));
        let (name, bracketed) =
            lower.split_once(['(', '[']).filter(|_| !runs_on).unwrap_or((&lower, ""));
        let bracketed = bracketed.trim_end_matches([')', ']', ' ']).trim();
        // Of two brackets, as in `Abs(Theta) [dBi]`, the second holds the unit.
        let (name, unit) = match lower.trim_end().strip_suffix(']').and_then(|s| s.rsplit_once('['))
        {
            Some(parts) if !runs_on => parts,
            _ => (name, bracketed),
        };
        let mut unit = unit.trim().trim_end_matches('.').to_owned();
        let mut words: Vec<_> = name
            .split(|c: char| !c.is_alphanumeric() && !"°%".contains(c))
            .filter(|word| !word.is_empty())
            .collect();
        if unit.is_empty() && words.len() > 1 {
            unit = words.pop_if(|word| is_unit(word)).unwrap_or_default().to_owned();
            words.pop_if(|word| *word == "in" && !unit.is_empty());
        }
        if words.len() > 1 {
            words.retain(|word| !FILLERS.contains(word));
        }
        Self { text: text.trim().to_owned(), name: words.concat(), unit }
    }

    /// The name in lower case, without its unit, spaces or punctuation.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The unit in lower case, if the heading has one that is known.
    pub(crate) fn known_unit(&self) -> Option<&str> {
        Some(self.unit.as_str()).filter(|unit| is_unit(unit))
    }

    pub(crate) fn unit_kind(&self) -> Unit {
        let unit = self.unit.as_str();
        if DEGREES.contains(&unit) || RADIANS.contains(&unit) { Unit::Angle } else { Unit::Level }
    }

    pub(super) fn is(&self, field: Field) -> bool {
        field.iter().any(|name| Self::new(name).name == self.name)
    }

    /// Whether this looks like a slip for `field`, or like it with a unit that is not known.
    pub(super) fn resembles(&self, field: Field) -> bool {
        let name = Self::new(field[0]).name;
        let lower = self.text.to_lowercase();
        lower.split(|c: char| !c.is_alphanumeric()).next() == Some(&name)
            || (name.len() > 4 && strsim::damerau_levenshtein(&name, &self.name) <= name.len() / 4)
    }
}
