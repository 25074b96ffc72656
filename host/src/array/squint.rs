//! How a beam wanders over a band, with phase shifters and with delay lines.

use crate::array::{Array, Beam};
use crate::engine::ArrayFactor;
use crate::plot::Chart;
use crate::quantity::decibels;
use crate::{Error, Result, progress};
use beamwright_core::array::Cut;
use beamwright_core::{Angle, Direction, Frequency};
use rayon::prelude::*;

const FREQUENCIES: usize = 21;
/// The most elements times directions in one sweep, which is about a minute's work.
const MAX_TERMS: f64 = 5e10;
/// How many elements the rest of the work for one direction is worth.
const OVERHEAD: usize = 5000;

/// A beam that is set once and observed across a band.
pub(crate) struct Squint {
    pub(crate) frequencies: Vec<Frequency>,
    pub(crate) tracks: Vec<Track>,
}

/// The sweep of one way of pointing.
pub(crate) struct Track {
    /// What its columns and JSON keys begin with.
    pub(crate) key: &'static str,
    pub(crate) label: &'static str,
    pub(crate) points: Vec<Point>,
}

pub(crate) struct Point {
    /// The peak's θ less the wanted one, in the beam's plane.
    pub(crate) squint_deg: f64,
    /// The level in the wanted direction, relative to that at the array's own frequency.
    pub(crate) level_db: f64,
}

impl Squint {
    /// Sweeps an ideal plain beam in the direction of `beam`. The element keeps its pattern.
    pub(crate) fn sweep(array: &Array, beam: &Beam, [low, high]: [Frequency; 2]) -> Result<Self> {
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
            let drive = array.drive(&beam)?;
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
                Ok(Point { squint_deg: libm::remainder(squint, 360.0), level_db })
            });
            Ok(Track { key, label, points: points.collect::<Result<_>>()? })
        });
        let tracks = tracks.collect::<Result<_>>()?;
        Ok(Self { frequencies, tracks })
    }

    /// The names of the columns of [`Squint::rows`].
    pub(crate) fn columns(&self) -> Vec<String> {
        let pairs = self
            .tracks
            .iter()
            .flat_map(|t| ["squint_deg", "level_db"].map(|end| format!("{}_{end}", t.key)));
        ["frequency_hz".to_owned()].into_iter().chain(pairs).collect()
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Vec<f64>> {
        self.frequencies.iter().enumerate().map(|(n, frequency)| {
            let points = self.tracks.iter().map(|track| &track.points[n]);
            [frequency.hz()]
                .into_iter()
                .chain(points.flat_map(|p| [p.squint_deg, p.level_db]))
                .collect()
        })
    }

    /// The squint, and the level in the wanted direction.
    pub(super) fn charts(&self) -> [Chart; 2] {
        let (scale, unit) =
            if self.frequencies[0].hz() < 1e9 { (1e6, "MHz") } else { (1e9, "GHz") };
        let chart = |title, label, value: fn(&Point) -> f64| {
            let chart = Chart::new(title, &format!("Frequency ({unit})"), label);
            self.tracks.iter().fold(chart, |chart, track| {
                let frequencies = self.frequencies.iter().map(|frequency| frequency.hz() / scale);
                // Rounding keeps an axis from magnifying the noise on a flat line.
                chart.line(
                    track.label,
                    frequencies.zip(track.points.iter().map(|p| (value(p) * 1e4).round() / 1e4)),
                )
            })
        };
        [
            chart("Beam squint", "Pointing error (°)", |point| point.squint_deg),
            chart("Level in the wanted direction", "Level (dB)", |point| point.level_db)
                .floor(-40.0),
        ]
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
            "the array is too many wavelengths across to sweep; use --observe at the band's edges",
        ));
    }
    let reach = array.cut_reach(beam);
    Ok(Cut::new(
        Angle::from_degrees(-reach),
        Angle::from_degrees(reach),
        Angle::from_radians(step),
    )?)
}
