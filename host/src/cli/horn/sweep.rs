//! One horn over a band.

use super::PLANES;
use crate::aperture::Axis;
use crate::cli::Report;
use crate::horn::HornBody;
use crate::output::write_csv;
use crate::plot::Chart;
use crate::{Error, Result, progress, quantity};
use beamwright_core::{Angle, Frequency, Length};
use rayon::prelude::*;
use serde_json::{Map, Value};
use std::path::Path;
use std::str::FromStr;

const COLUMNS: [&str; 5] =
    ["frequency_hz", "directivity_dbi", "efficiency", "hpbw_h_deg", "hpbw_e_deg"];

/// The most frequencies times a + b in wavelengths, which is about a minute's work.
const MAX_WORK: f64 = 3e6;

/// Evenly spaced frequencies in hertz.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band(Axis);

impl FromStr for Band {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (from, to, count) = match text.split(',').collect::<Vec<_>>()[..] {
            [from, to] => (from, to, "21"),
            [from, to, count] => (from, to, count),
            _ => return Err(Error::input("write FROM,TO or FROM,TO,COUNT, as in 8GHz,12GHz,9")),
        };
        let (from, to) = (quantity::frequency(from)?.hz(), quantity::frequency(to)?.hz());
        match count.trim().parse() {
            _ if from >= to => Err(Error::input("the second frequency must be above the first")),
            Ok(count @ 2..=10_001) => Ok(Self(Axis { from, to, count })),
            _ => Err(Error::input("the count must be a whole number from 2 to 10001")),
        }
    }
}

/// A row of the [`COLUMNS`] for each frequency.
pub(super) struct Sweep(Vec<[f64; 5]>);

impl Sweep {
    pub(super) fn new(body: &HornBody, Band(band): Band, report: &mut Report) -> Result<Self> {
        for hz in [band.from, band.to] {
            let frequency = Frequency::from_hz(hz)?;
            body.at(frequency).map_err(|error| error.at("--sweep"))?;
            for warning in body.warnings(frequency) {
                if !report.warnings().iter().any(|earlier| earlier.ends_with(&warning)) {
                    report.warn(format!("at {frequency}, {warning}"));
                }
            }
        }
        let size = Length::from_metres(body.size.a + body.size.b)
            .wavelengths(Frequency::from_hz(band.to)?);
        if size * band.count as f64 > MAX_WORK {
            let most = (MAX_WORK / size) as usize;
            return Err(Error::input(format!(
                "--sweep: so large a horn takes at most {most} frequencies"
            )));
        }
        let bar = progress::bar("Sweep", band.count);
        let row = |index| {
            let frequency = Frequency::from_hz(band.at(index).round().clamp(band.from, band.to))?;
            let horn = body.at(frequency)?;
            let [h, e] =
                PLANES.map(|(plane, _)| horn.beam(plane).width.map_or(f64::NAN, Angle::degrees));
            bar.inc(1);
            Ok([frequency.hz(), 10.0 * horn.directivity().log10(), horn.efficiency(), h, e])
        };
        let sweep = Self((0..band.count).into_par_iter().map(row).collect::<Result<_>>()?);
        sweep.report(report);
        Ok(sweep)
    }

    fn report(&self, report: &mut Report) {
        report.line("\n       GHz     dBi  efficiency  H width  E width");
        for [hz, dbi, efficiency, h, e] in &self.0 {
            report.line(format!(
                "{:10.4}  {dbi:6.2}  {efficiency:10.4}  {h:6.2}°  {e:6.2}°",
                hz / 1e9
            ));
        }
        let object = |row: &[f64; 5]| -> Map<_, _> {
            COLUMNS.map(String::from).into_iter().zip(row.map(Value::from)).collect()
        };
        report.data("sweep", self.0.iter().map(object).collect::<Vec<_>>());
    }

    pub(super) fn write(&self, path: &Path) -> Result<()> {
        write_csv(path, &COLUMNS, &self.0)
    }

    pub(super) fn charts(&self) -> [Chart; 2] {
        let column = |index: usize| self.0.iter().map(move |row| (row[0] / 1e9, row[index]));
        let chart = |title, label| Chart::new(title, "Frequency (GHz)", label);
        [
            chart("Directivity over the band", "Directivity (dBi)").line("", column(1)),
            chart("Half-power widths", "Width (°)")
                .line("H plane", column(3))
                .line("E plane", column(4)),
        ]
    }
}
