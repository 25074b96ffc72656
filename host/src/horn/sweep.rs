//! One horn over a band.

use super::{PLANES, RectangularHorn};
use crate::output::write_csv;
use crate::quantity::decibels;
use crate::waves::Linspace;
use crate::{Error, Result, progress};
use beamwright_core::{Angle, Frequency, Length};
use rayon::prelude::*;
use serde::Serialize;
use std::path::Path;

const MAX_FREQUENCIES: usize = 10_001;
/// The most frequencies times a + b in wavelengths, which is about a minute's work.
const MAX_WORK: f64 = 3e6;

/// A horn at one frequency of a band.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct HornSweepPoint {
    /// The frequency.
    pub frequency_hz: f64,
    /// The directivity on the axis.
    pub directivity_dbi: f64,
    /// The aperture efficiency on the axis.
    pub efficiency: f64,
    /// The half-power width in the H plane.
    pub hpbw_h_deg: Option<f64>,
    /// The half-power width in the E plane.
    pub hpbw_e_deg: Option<f64>,
    /// Whether the beam is split in either plane.
    pub is_split: bool,
}

/// A horn over a band.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HornSweep {
    /// One point for each frequency.
    pub sweep: Vec<HornSweepPoint>,
    /// Where the model or the horn leaves its range within the band.
    pub warnings: Vec<String>,
}

impl RectangularHorn {
    /// The same horn at `count` evenly spaced frequencies, both ends included.
    pub fn sweep(&self, from: Frequency, to: Frequency, count: usize) -> Result<HornSweep> {
        let refuse = |cause: String| Err(Error::argument("sweep", cause));
        let size = Length::from_metres(self.body.size.a + self.body.size.b).wavelengths(to);
        let most = MAX_FREQUENCIES.min((MAX_WORK / size) as usize);
        if from.hz() >= to.hz() {
            return refuse("the second frequency must be above the first".into());
        }
        let (own, mut warnings) = (self.body.warnings(self.frequency), Vec::new());
        for frequency in [from, to] {
            self.body.at(frequency).map_err(|error| error.about("sweep"))?;
            let new = self.body.warnings(frequency).into_iter().filter(|text| !own.contains(text));
            warnings.extend(new.map(|warning| format!("at {frequency}, {warning}")));
        }
        if !(2..=most).contains(&count) {
            return refuse(format!("this horn takes from 2 to {most} frequencies"));
        }
        let (band, bar) =
            (Linspace { from: from.hz(), to: to.hz(), count }, progress::bar("Sweep", count));
        let point = |index| {
            let frequency_hz = band.at(index).round().clamp(band.from, band.to);
            let horn = self.body.at(Frequency::from_hz(frequency_hz)?)?;
            let [h, e] = PLANES.map(|(plane, _)| horn.beam(plane));
            bar.inc(1);
            Ok(HornSweepPoint {
                frequency_hz,
                directivity_dbi: decibels(horn.directivity()),
                efficiency: horn.efficiency(),
                hpbw_h_deg: h.width.map(Angle::degrees),
                hpbw_e_deg: e.width.map(Angle::degrees),
                is_split: [h, e].iter().any(|beam| beam.split.is_some() || beam.peak_power > 1.01),
            })
        };
        let sweep: Vec<_> = (0..count).into_par_iter().map(point).collect::<Result<_>>()?;
        warnings.extend(sweep.iter().find(|point| point.is_split).map(|first| {
            format!(
                "the beam is split at some frequencies, first at {:.4} GHz, so its widths may \
                 jump and its peak may lie off the axis",
                first.frequency_hz / 1e9
            )
        }));
        Ok(HornSweep { sweep, warnings })
    }
}

impl HornSweep {
    /// Writes a row for each frequency.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let names = ["frequency_hz", "directivity_dbi", "efficiency", "hpbw_h_deg", "hpbw_e_deg"];
        let rows = self.sweep.iter().map(|point| {
            let [h, e] =
                [point.hpbw_h_deg, point.hpbw_e_deg].map(|width| width.unwrap_or(f64::NAN));
            [point.frequency_hz, point.directivity_dbi, point.efficiency, h, e]
        });
        write_csv(path, &names, rows)
    }
}
