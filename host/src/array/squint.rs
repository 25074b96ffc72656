//! How a beam wanders over a band, with phase shifters and with delay lines.

use super::beam::Beam;
use super::description::Array;
use super::steered::SteeredBeam;
use crate::engine::ArrayFactor;
use crate::quantity::decibels;
use crate::{Error, Result, progress};
use beamwright_core::array::Cut;
use beamwright_core::{Angle, Direction, Frequency};
use rayon::prelude::*;
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::collections::BTreeMap;

const FREQUENCIES: usize = 21;
/// The most elements times directions in one sweep, which is about a minute's work.
const MAX_TERMS: f64 = 5e10;
/// How many elements the rest of the work for one direction is worth.
const OVERHEAD: usize = 5000;

/// A beam that is set once and observed across a band.
///
/// It is serialised as `band`, a list of [`Squint::rows`] under the names of [`Squint::columns`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Squint {
    /// The frequencies, evenly spaced from one edge of the band to the other.
    pub frequencies: Vec<Frequency>,
    /// Phase shifters, a delay per subarray if there are any, and a delay per element.
    pub tracks: Vec<SquintTrack>,
}

/// The sweep of one way of pointing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SquintTrack {
    /// What its columns and JSON keys begin with.
    pub key: &'static str,
    /// Its name in a legend.
    pub label: &'static str,
    /// One for each frequency.
    pub points: Vec<SquintPoint>,
}

/// A beam at one frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SquintPoint {
    /// The peak's angle less the wanted one, in the plane that holds broadside and the beam.
    pub squint_deg: f64,
    /// The level in the wanted direction, relative to that at the array's own frequency.
    pub level_db: f64,
}

impl SteeredBeam {
    /// Sweeps a plain ideal beam in this one's direction from the lower edge of `band` to the
    /// higher. The element keeps its pattern.
    pub fn squint(&self, band: [Frequency; 2]) -> Result<Squint> {
        Squint::sweep(self.array(), self.beam(), band).map_err(|error| error.about("band"))
    }
}

impl Serialize for Squint {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let columns = self.columns();
        let named = |row| columns.iter().zip(row).collect::<BTreeMap<_, f64>>();
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry("band", &self.rows().map(named).collect::<Vec<_>>())?;
        map.end()
    }
}

impl Squint {
    fn sweep(array: &Array, beam: &Beam, [low, high]: [Frequency; 2]) -> Result<Self> {
        if low >= high {
            return Err(Error::input("give the lower and then the higher frequency"));
        }
        let step = (high.hz() - low.hz()) / (FREQUENCIES - 1) as f64;
        let frequencies = (0..FREQUENCIES)
            .map(|n| Frequency::from_hz((low.hz() + n as f64 * step).min(high.hz())));
        let frequencies = frequencies.collect::<std::result::Result<Vec<_>, _>>()?;
        let cut = search(array, beam, high)?;

        let undivided = Array { subarrays: None, ..array.clone() };
        let mut ways = vec![("phase", "Phase shifters", array, false)];
        if array.subarrays().is_some() {
            ways.push(("subarray_delay", "Delay per subarray", array, true));
        }
        ways.push(("delay", "Delay per element", &undivided, true));
        let bar = progress::bar("Sweeping the band", ways.len() * FREQUENCIES);
        let tracks = ways.into_iter().map(|(key, label, array, true_time_delay)| {
            let beam = Beam { true_time_delay, ..Beam::new(beam.theta, beam.phi) };
            let drive = array.steer(&beam)?;
            let factor =
                |frequency| ArrayFactor::new(array.positions(), &drive.ideal(frequency), frequency);
            let reference = factor(array.frequency())?.at(beam.direction()).norm();
            let points = frequencies.par_iter().map(|&frequency| {
                let factor = factor(frequency)?;
                let power = |theta| {
                    let direction = Direction::from_theta_phi(theta, beam.phi);
                    factor.at(direction).norm_sqr() * array.element().power(direction)
                };
                let squint = cut.figures(beam.theta, power)?.peak.degrees() - beam.theta.degrees();
                let level_db = decibels((factor.at(beam.direction()) / reference).norm_sqr());
                bar.inc(1);
                Ok(SquintPoint { squint_deg: libm::remainder(squint, 360.0), level_db })
            });
            Ok(SquintTrack { key, label, points: points.collect::<Result<_>>()? })
        });
        let tracks = tracks.collect::<Result<_>>()?;
        Ok(Self { frequencies, tracks })
    }

    /// The names of the columns of [`Squint::rows`].
    pub fn columns(&self) -> Vec<String> {
        let pairs = self
            .tracks
            .iter()
            .flat_map(|t| ["squint_deg", "level_db"].map(|end| format!("{}_{end}", t.key)));
        ["frequency_hz".to_owned()].into_iter().chain(pairs).collect()
    }

    /// A row of numbers for each frequency.
    pub fn rows(&self) -> impl Iterator<Item = Vec<f64>> {
        self.frequencies.iter().enumerate().map(|(n, frequency)| {
            let points = self.tracks.iter().map(|track| &track.points[n]);
            [frequency.hz()]
                .into_iter()
                .chain(points.flat_map(|p| [p.squint_deg, p.level_db]))
                .collect()
        })
    }
}

/// The cut in which to seek the peak, fine enough for frequencies up to `highest`.
fn search(array: &Array, beam: &Beam, highest: Frequency) -> Result<Cut> {
    if array.is_difference(&Beam::default()) {
        return Err(Error::input(
            "squint is measured on a sum beam, which a Bayliss taper does not make",
        ));
    }
    let step = (array.lobe_width() * array.frequency().hz() / highest.hz()).min(0.1) / 4.0;
    if 400.0 / step * (array.positions().len() + OVERHEAD) as f64 > MAX_TERMS {
        return Err(Error::input(
            "the array is too many wavelengths across to sweep; use `observe` at the band's edges",
        ));
    }
    let reach = array.cut_extent(Direction::BORESIGHT.vector(), beam.direction());
    Ok(Cut::new(
        Angle::from_degrees(-reach),
        Angle::from_degrees(reach),
        Angle::from_radians(step),
    )?)
}
