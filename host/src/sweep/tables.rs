//! A sweep as files.

use super::beam::COLUMNS;
use super::codebook::Codebook;
use super::run::Sweep;
use super::volume::AnglePair;
use crate::output::write_csv;
use crate::{Error, Result};
use std::path::Path;
use std::str::FromStr;

/// The tables that a sweep writes as CSV.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SweepTable {
    /// The figures of each beam.
    #[default]
    Beams,
    /// The codebook, with a row for each element of each beam.
    Codes,
    /// The best gain in each direction of the scan volume.
    Coverage,
}

impl FromStr for SweepTable {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_lowercase().as_str() {
            "beams" => Ok(Self::Beams),
            "codes" => Ok(Self::Codes),
            "coverage" => Ok(Self::Coverage),
            _ => Err(Error::input("it must be beams, codes or coverage")),
        }
    }
}

impl Sweep {
    /// The chips' settings for every beam.
    pub fn codebook(&self) -> Result<Codebook> {
        Codebook::new(self.array(), self.list(), &self.options().frequencies)
    }

    /// Writes one `table` to a `.csv` file, or the codebook to a `.json`, `.h` or `.rs` file.
    pub fn write(&self, path: impl AsRef<Path>, table: SweepTable) -> Result<()> {
        let path = path.as_ref();
        match (path.extension().is_some_and(|end| end.eq_ignore_ascii_case("csv")), table) {
            (true, SweepTable::Beams) => self.write_beams(path),
            (true, SweepTable::Coverage) => self.write_coverage(path),
            _ => self.codebook()?.write(path),
        }
    }

    /// A figure that no beam has gets no column.
    fn write_beams(&self, path: &Path) -> Result<()> {
        let used = COLUMNS.iter().filter(|column| self.beams.iter().any(|b| column.1(b).is_some()));
        let (names, values): (Vec<_>, Vec<_>) = used.copied().unzip();
        let row =
            |beam| values.iter().map(|value| value(beam).unwrap_or(f64::NAN)).collect::<Vec<_>>();
        write_csv(path, &names, self.beams.iter().map(row))
    }

    fn write_coverage(&self, path: &Path) -> Result<()> {
        let none = || Error::argument("table", "beams that all point one way have no coverage");
        let map = &self.coverage.as_ref().ok_or_else(none)?.map;
        let [first, second] = match map.pair {
            AnglePair::ThetaPhi => ["theta_deg", "phi_deg"],
            AnglePair::ElevationAzimuth => ["el_deg", "az_deg"],
        };
        let inside = (0..map.gain_dbi.len()).filter(|&index| !map.gain_dbi[index].is_nan());
        let rows = inside.map(|index| {
            let [first, second] = map.angles_of(index).map(|angle| (angle * 1e9).round() / 1e9);
            [first, second, map.gain_dbi[index], map.best_beam[index] as f64]
        });
        write_csv(path, &[first, second, "gain_dbi", "best_beam"], rows)
    }
}
