//! The beams of a sweep.

use super::volume::{AnglePair, ScanVolume};
use crate::array::Beam;
use crate::{Error, Result};

/// The most beams in a sweep, with each counted once for every frequency.
pub const MAX_BEAMS: usize = 100_000;

/// The values from `from` towards `to` in steps of `step`. `to` is the last if a whole number of
/// steps reaches it.
pub fn steps(from: f64, to: f64, step: f64) -> Result<Vec<f64>> {
    let intervals = (to - from).abs() / step.abs() + 1e-9;
    if !(step.is_finite() && intervals.is_finite()) {
        return Err(Error::input("the ends and the step must be finite, and the step not zero"));
    }
    if intervals >= MAX_BEAMS as f64 {
        return Err(too_many(intervals.floor() + 1.0));
    }
    let value = |n: u32| from + step.copysign(to - from) * f64::from(n);
    // Rounding keeps 0.1 + 0.2 from showing as 0.30000000000000004.
    let tidy =
        |value: f64| if value.abs() < 1e6 { (value * 1e9).round() / 1e9 + 0.0 } else { value };
    Ok((0..=intervals as u32).map(value).map(tidy).collect())
}

pub(super) fn too_many(count: f64) -> Error {
    Error::input(format!("{count} beams are past the limit of {MAX_BEAMS} in a sweep"))
}

/// Beams in order, with the scan volume that they are meant to cover.
#[derive(Clone, Debug, PartialEq)]
pub struct BeamList {
    beams: Vec<Beam>,
    /// Each beam's angles in degrees, in the pair of the volume.
    angles: Vec<[f64; 2]>,
    volume: ScanVolume,
    pub(super) warnings: Vec<String>,
}

impl BeamList {
    /// Any beams. Their scan volume is the region that they span.
    pub fn new(beams: Vec<Beam>) -> Result<Self> {
        match beams.len() {
            0 => return Err(Error::argument("beams", "there must be at least one")),
            count if count > MAX_BEAMS => return Err(too_many(count as f64)),
            _ => beams.iter().try_for_each(Beam::check)?,
        }
        let volume = ScanVolume::around(&beams)?;
        let angles = beams.iter().map(|beam| volume.pair.of(beam)).collect();
        Ok(Self { beams, angles, volume, warnings: Vec::new() })
    }

    /// A beam for each θ with each φ, in degrees. φ runs fastest.
    pub fn theta_phi(theta: &[f64], phi: &[f64]) -> Result<Self> {
        Self::grid(AnglePair::ThetaPhi, [theta, phi])
    }

    /// A beam for each azimuth with each elevation, in degrees. Azimuth runs fastest.
    pub fn az_el(az: &[f64], el: &[f64]) -> Result<Self> {
        Self::grid(AnglePair::ElevationAzimuth, [el, az])
    }

    fn grid(pair: AnglePair, [rows, columns]: [&[f64]; 2]) -> Result<Self> {
        if rows.len().saturating_mul(columns.len()) > MAX_BEAMS {
            return Err(too_many(rows.len() as f64 * columns.len() as f64));
        }
        let angles = rows.iter().flat_map(|&row| columns.iter().map(move |&column| [row, column]));
        Ok(Self::within(ScanVolume::spanning(pair, [rows, columns])?, angles.collect()))
    }

    pub(super) fn within(volume: ScanVolume, angles: Vec<[f64; 2]>) -> Self {
        let beams = angles.iter().map(|&angles| volume.pair.beam(angles)).collect();
        Self { beams, angles, volume, warnings: Vec::new() }
    }

    /// The same beams, with their coverage judged over `volume`.
    #[must_use]
    pub fn over(self, volume: ScanVolume) -> Self {
        // An angle that goes round is given in the turn nearest to its range.
        let middle = volume.at([0.5; 2])[1];
        let place = |beam| {
            let [first, second] = volume.pair.of(beam);
            [first, second - 360.0 * ((second - middle) / 360.0 + 0.5).floor()]
        };
        Self { angles: self.beams.iter().map(place).collect(), volume, ..self }
    }

    /// The beams.
    pub fn beams(&self) -> &[Beam] {
        &self.beams
    }

    /// Each beam's two angles in degrees, as [`ScanVolume::pair`] names them.
    pub fn angles(&self) -> &[[f64; 2]] {
        &self.angles
    }

    /// The directions over which coverage is judged.
    pub fn volume(&self) -> &ScanVolume {
        &self.volume
    }

    /// What was assumed or left unused when the list was made.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
