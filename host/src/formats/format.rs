//! The kinds of pattern file, told apart by name or by content.

use crate::input::scanner::parse;
use std::fmt::{self, Display};
use std::path::Path;

/// The extensions of the files that [`FarField::write`](crate::field::FarField::write) can write,
/// besides `csv`.
pub const EXTENSIONS: [&str; 7] = ["cut", "sph", "ffe", "ffd", "ffs", "msi", "pln"];

/// The words above each of NEC2's pattern tables.
pub(super) const NEC_TITLE: &str = "RADIATION PATTERNS";
/// The most frequencies that a header may announce.
pub(super) const MAX_SETS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Cut,
    Sph,
    Ffe,
    Ffd,
    Ffs,
    Msi,
    Nec,
    Table,
}

impl Format {
    /// The format that a name claims. NEC2's output has no extension of its own.
    pub(super) fn named(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        Some(match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
            "cut" => Self::Cut,
            "sph" | "swe" | "swef" => Self::Sph,
            "ffe" => Self::Ffe,
            "ffd" => Self::Ffd,
            "ffs" => Self::Ffs,
            "msi" | "pln" => Self::Msi,
            "csv" => Self::Table,
            _ => return None,
        })
    }

    /// The format that the text looks like.
    pub(super) fn seen(text: &str) -> Option<Self> {
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        let head: Vec<_> = lines.take(60).map(str::to_ascii_lowercase).collect();
        let begins = |start: &str| head.iter().any(|line| line.starts_with(start));
        let has_numbers = |line: usize, count: usize| {
            head.get(line).is_some_and(|line| parse(line, &mut vec![0.0; count]))
        };
        let is_cut_header = |line: usize| {
            let mut numbers = [0.0; 7];
            head.get(line).is_some_and(|line| parse(line, &mut numbers))
                && [1.0, 2.0].contains(&numbers[5])
                && [2.0, 3.0].contains(&numbers[6])
        };
        let is_msi_key = |line: &str| {
            line.strip_prefix("horizontal").is_some_and(|count| parse(count, &mut [0.0]))
        };
        let is_sph = |line| has_numbers(line, 4) || has_numbers(line, 5);
        let clues = [
            (Self::Ffe, begins("##file type") || begins("#no. of theta samples")),
            (Self::Ffs, head.iter().take(8).any(|line| line == "farfield")),
            (Self::Msi, head.iter().any(|line| is_msi_key(line))),
            (
                Self::Cut,
                (0..2).any(|line| {
                    is_cut_header(line) && (has_numbers(line + 1, 4) || has_numbers(line + 1, 6))
                }),
            ),
            (
                Self::Ffd,
                has_numbers(0, 3) && has_numbers(1, 3) && (has_numbers(2, 4) || begins("frequenc")),
            ),
            (Self::Sph, is_sph(2) && !has_numbers(1, 5) && !has_numbers(3, 5) && has_numbers(4, 5)),
            (Self::Nec, text.contains(NEC_TITLE) || text.contains("NUMERICAL ELECTROMAGNETICS")),
        ];
        clues.into_iter().find(|clue| clue.1).map(|clue| clue.0)
    }
}

impl Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cut => "TICRA .cut",
            Self::Sph => "TICRA .sph",
            Self::Ffe => "Feko .ffe",
            Self::Ffd => "HFSS .ffd",
            Self::Ffs => "CST .ffs",
            Self::Msi => "Planet .msi",
            Self::Nec => "NEC2 .out",
            Self::Table => "CSV table",
        })
    }
}
