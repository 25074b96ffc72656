//! Touchstone files of versions 1 and 2, with any number of ports.

mod options;
mod parse;
#[cfg(test)]
mod tests;

use crate::coupling::Network;
use crate::input::read_text;
use crate::input::scanner::Scanner;
use crate::{Error, Result};
use beamwright_core::{Complex64, Frequency};
use options::Matrix;
use std::path::{Path, PathBuf};

/// A frequency this near to an end of the band, as a fraction, is at that end.
const SAME_FREQUENCY: f64 = 1e-3;
/// A change of a scattering parameter between two frequencies that is too large to interpolate.
const COARSE: f64 = 0.2;

/// The network at each frequency of a Touchstone file.
///
/// The file may hold S, Z or Y parameters, as a full matrix or half of one, with a reference
/// impedance for each port.
#[derive(Clone, Debug)]
pub struct Touchstone {
    path: PathBuf,
    ports: usize,
    matrix: Matrix,
    points: Vec<Point>,
    warnings: Vec<String>,
}

/// The data at one frequency.
#[derive(Clone, Debug)]
struct Point {
    frequency: Frequency,
    /// The whole matrix row by row, in ohms or siemens if it is Z or Y.
    values: Vec<Complex64>,
    reference_ohms: Vec<f64>,
}

impl Touchstone {
    /// Reads the file. In version 1 a name such as `array.s8p` gives the number of ports.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(path.as_ref(), &read_text(path.as_ref())?)
    }

    fn parse(path: &Path, text: &str) -> Result<Self> {
        let mut scanner = Scanner::new(path, text);
        let named = ports_in_name(path).or_else(|| parse::ports_in_data(text));
        let (ports, matrix, points) = parse::read(&mut scanner, named)?;
        Ok(Self { path: path.to_owned(), ports, matrix, points, warnings: scanner.warnings })
    }

    /// The number of ports.
    pub fn ports(&self) -> usize {
        self.ports
    }

    /// At least one frequency, in rising order.
    pub fn frequencies(&self) -> Vec<Frequency> {
        self.points.iter().map(|point| point.frequency).collect()
    }

    /// What was assumed in reading the file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The network at each of the [`frequencies`](Self::frequencies).
    pub fn networks(&self) -> impl Iterator<Item = Result<Network>> {
        self.points.iter().map(|point| self.network(point))
    }

    /// The network at a `frequency` within the file's band, with warnings. Between two of the
    /// file's frequencies the scattering parameters are interpolated linearly.
    pub fn at(&self, frequency: Frequency) -> Result<(Network, Vec<String>)> {
        let above = self.points.partition_point(|point| point.frequency < frequency);
        let [low, high] = [above.saturating_sub(1), above.min(self.points.len() - 1)];
        let [low, high] = [&self.points[low], &self.points[high]];
        let offset = |point: &Point| (point.frequency.hz() / frequency.hz() - 1.0).abs();
        let is_at_end = low.frequency == high.frequency;
        let mut warnings = self.warnings.clone();
        if is_at_end && offset(low) > SAME_FREQUENCY {
            let (first, last) =
                (self.points[0].frequency, self.points[self.points.len() - 1].frequency);
            let band =
                if first == last { format!("only {first}") } else { format!("{first} to {last}") };
            let cause = format!("there are no data at {frequency}; the file has {band}");
            return Err(Error::input(cause).at(self.path.display()));
        }
        if let Some(point) = [low, high].into_iter().find(|point| is_at_end || offset(point) < 1e-9)
        {
            return Ok((self.network(point)?, warnings));
        }
        let fraction =
            (frequency.hz() - low.frequency.hz()) / (high.frequency.hz() - low.frequency.hz());
        let (from, to) = (self.network(low)?, self.network(high)?);
        let places = (0..self.ports * self.ports).map(|n| (n / self.ports, n % self.ports));
        let ends = places.map(|(row, column)| (from.s(row, column), to.s(row, column)));
        let change = ends.clone().map(|(a, b)| (b - a).norm()).fold(0.0, f64::max);
        if change > COARSE && offset(low).min(offset(high)) > SAME_FREQUENCY {
            warnings.push(format!(
                "{}: from {} to {} a scattering parameter changes by {change:.2}, too much to \
                 interpolate well; sweep in finer steps",
                self.path.display(),
                low.frequency,
                high.frequency
            ));
        }
        let ohms = low.reference_ohms.iter().zip(&high.reference_ohms);
        let ohms = ohms.map(|(a, b)| a + (b - a) * fraction).collect();
        let s = ends.map(|(a, b)| a + (b - a) * fraction).collect();
        Ok((Network::new(self.ports, s, ohms)?, warnings))
    }

    fn network(&self, point: &Point) -> Result<Network> {
        let convert = match self.matrix {
            Matrix::Scattering => Network::new,
            Matrix::Impedance => Network::from_impedance,
            Matrix::Admittance => Network::from_admittance,
        };
        convert(self.ports, point.values.clone(), point.reference_ohms.clone())
            .map_err(|error| error.at(format!("{} at {}", self.path.display(), point.frequency)))
    }
}

/// The network of a Touchstone file at `frequency`, as [`Touchstone::at`] gives it.
pub fn read_network(
    path: impl AsRef<Path>,
    frequency: Frequency,
) -> Result<(Network, Vec<String>)> {
    Touchstone::read(path)?.at(frequency)
}

fn extension(path: &Path) -> String {
    let name = path.to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').unwrap_or_default().1.into()
}

fn ports_in_name(path: &Path) -> Option<usize> {
    extension(path).strip_prefix(['s', 'y', 'z'])?.strip_suffix('p')?.parse().ok()
}

/// Whether the name is that of a Touchstone file.
pub(crate) fn is_touchstone(path: &Path) -> bool {
    ports_in_name(path).is_some() || ["ts", "snp"].contains(&extension(path).as_str())
}
