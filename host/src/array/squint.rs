//! How a beam wanders over a band, with phase shifters and with delay lines.

use super::beam::Beam;
use super::description::Array;
use super::pattern::Bearing;
use super::steered::SteeredBeam;
use crate::engine::ArrayFactor;
use crate::quantity::decibels;
use crate::{Error, Result, progress};
use beamwright_core::array::steering;
use beamwright_core::cut::Cut;
use beamwright_core::{Angle, Complex64, Direction, Frequency};
use rayon::prelude::*;
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::collections::BTreeMap;

const FREQUENCIES: usize = 21;
/// The most elements times directions in one sweep, which is about a minute's work.
const MAX_TERMS: f64 = 5e10;
/// How many elements the rest of the work for one direction is worth.
const OVERHEAD: usize = 5000;
/// How many elements one with a pattern of its own is worth.
const UNLIKE: usize = 100;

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
        let bearing = Bearing::of(array, beam);
        let cut = search(array, &bearing, high)?;

        let undivided = Array { subarrays: None, ..array.clone() };
        let mut ways = vec![("phase", "Phase shifters", array, false)];
        if array.subarrays().is_some() {
            ways.push(("subarray_delay", "Delay per subarray", array, true));
        }
        ways.push(("delay", "Delay per element", &undivided, true));
        let bar = progress::bar("Sweeping the band", ways.len() * FREQUENCIES);
        let tracks = ways.into_iter().map(|(key, label, array, true_time_delay)| {
            let steered =
                array.steer(&Beam { true_time_delay, ..Beam::new(beam.theta, beam.phi) })?;
            let reference = power_at(&steered, array.frequency())?(beam.direction());
            let points = frequencies.par_iter().map(|&frequency| {
                let power = power_at(&steered, frequency)?;
                let peak = cut
                    .figures(bearing.theta, |theta| {
                        power(bearing.direction(theta)) * shared(array, bearing.direction(theta))
                    })?
                    .peak;
                let squint = peak.degrees() - bearing.theta.degrees();
                let level_db = decibels(power(beam.direction()) / reference);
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

/// The power of the pattern that the elements of a separable array share.
fn shared(array: &Array, direction: Direction) -> f64 {
    if array.is_separable() { array.element().power(direction) } else { 1.0 }
}

/// The ideal beam's power at `frequency`, less any [`shared`] pattern. Each element keeps the
/// pattern that it has at the array's own frequency, and only the phase of its path changes.
fn power_at(steered: &SteeredBeam, frequency: Frequency) -> Result<impl Fn(Direction) -> f64> {
    let (array, weights) = (steered.array(), steered.ideal(frequency));
    let factor = ArrayFactor::new(array.positions(), &weights, frequency)?;
    Ok(move |direction| {
        if array.is_separable() {
            return factor.at(direction).norm_sqr();
        }
        let mut sums = [Complex64::ZERO; 2];
        let elements = array.positions().iter().zip(&weights);
        for (parts, (&at, weight)) in
            array.polarised_responses(direction, steered.beam()).into_iter().zip(elements)
        {
            let factor = weight
                * steering(at, array.frequency(), direction)
                * steering(at, frequency, direction).conj();
            sums = [0, 1].map(|n| sums[n] + factor * parts[n]);
        }
        sums[0].norm_sqr() + sums[1].norm_sqr()
    })
}

/// The cut in which to seek the peak, fine enough for frequencies up to `highest`.
fn search(array: &Array, bearing: &Bearing, highest: Frequency) -> Result<Cut> {
    if array.is_difference(&Beam::default()) {
        return Err(Error::input(
            "squint is measured on a sum beam, which a Bayliss taper does not make",
        ));
    }
    let step = (array.lobe_width() * array.frequency().hz() / highest.hz()).min(0.1) / 4.0;
    let (count, sources) = (array.positions().len(), array.source_positions().len());
    let terms = if array.is_separable() {
        count
    } else {
        UNLIKE * sources + array.network().map_or(0, |_| sources * count)
    };
    if 400.0 / step * (terms + OVERHEAD) as f64 > MAX_TERMS {
        return Err(Error::input(
            "the array is too many wavelengths across to sweep; use `observe` at the band's edges",
        ));
    }
    let extent = array.cut_extent(bearing.frame.z(), bearing.direction(bearing.theta));
    Ok(Cut::new(
        Angle::from_degrees(-extent),
        Angle::from_degrees(extent),
        Angle::from_radians(step),
    )?)
}
