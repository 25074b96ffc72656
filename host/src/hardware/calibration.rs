//! A calibration in the form that the controller holds it. The desktop uses the same table, so
//! that both give the same codes.

use super::band;
use super::corrections::Calibration;
use crate::{Error, Result};
use beamwright_core::control::{Blend, Correction, Corrections};
use beamwright_core::{Complex64, Frequency};
use beamwright_firmware::protocol::{MAX_CORRECTIONS, MAX_ELEMENTS, MAX_FREQUENCIES};

/// A channel 40 dB stronger than another means that the other is broken.
const LEAST_GAIN: f64 = 0.01;

#[derive(Clone, Debug, Default)]
pub(crate) struct CorrectionTable {
    /// The calibrated frequencies; 0 alone if the file names none.
    pub(crate) hz: Vec<f64>,
    /// Every element's correction at each of them.
    pub(crate) rows: Vec<Vec<Correction>>,
    /// What was said about the file, and about thinning it.
    warnings: Vec<String>,
}

impl CorrectionTable {
    /// `reversed` says that a rising code lowers the weight's phase.
    pub(super) fn new(file: &Calibration, elements: usize, reversed: bool) -> Result<Self> {
        let count = file.corrections(0).len();
        if count != elements {
            let cause =
                format!("the calibration has {count} elements, but the array has {elements}");
            return Err(Error::input(cause));
        }
        let mut hz: Vec<_> = file.frequencies().iter().map(|frequency| frequency.hz()).collect();
        hz.resize(hz.len().max(1), 0.0);
        let negate = reversed && file.is_chip_phase();
        let rows = (0..hz.len())
            .map(|index| normalise(file.corrections(index), negate))
            .collect::<Result<_>>()?;
        let mut table = Self { hz, rows, warnings: Vec::new() }.thinned();
        table.warnings.extend_from_slice(file.warnings());
        Ok(table)
    }

    /// Keeps as many frequencies as fit: the ends, then each time the one that is worst
    /// interpolated by those already kept.
    fn thinned(self) -> Self {
        let room =
            (MAX_CORRECTIONS / self.rows[0].len().clamp(1, MAX_ELEMENTS)).min(MAX_FREQUENCIES);
        let total = self.hz.len();
        if total <= room {
            return self;
        }
        let mut kept = vec![0, total - 1];
        loop {
            let mut table = Self {
                hz: kept.iter().map(|&index| self.hz[index]).collect(),
                rows: kept.iter().map(|&index| self.rows[index].clone()).collect(),
                warnings: Vec::new(),
            };
            let error = |index: usize| {
                let misfit = |n| {
                    (table.at_hz(n, self.hz[index]) / self.at_hz(n, self.hz[index]) - 1.0).norm()
                };
                (0..self.rows[0].len()).map(misfit).fold(0.0, f64::max)
            };
            let others =
                (0..total).filter(|index| !kept.contains(index)).map(|index| (index, error(index)));
            let (worst, error) = others.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            if kept.len() == room {
                // One per cent is 0.6° or 0.09 dB, well under a step of any of the chips.
                let warning = (error > 0.01).then(|| {
                    format!(
                        "the controller holds {room} of the calibration's {total} frequencies for this many elements; between \
                         them a weight is off by up to {:.0} %. Calibrate over a narrower band",
                        100.0 * error
                    )
                });
                table.warnings.extend(warning);
                return table;
            }
            kept.insert(kept.partition_point(|&index| index < worst), worst);
        }
    }

    /// Every element's correction at `frequency`, as the controller interpolates it.
    pub(super) fn corrections(&self, frequency: Frequency) -> Corrections<'_> {
        let row = |index: usize| self.rows.get(index).map_or(&[][..], Vec::as_slice);
        Blend::new(&self.hz, frequency.hz()).corrections(row)
    }

    /// The factor on element `n`'s weight.
    pub(super) fn at(&self, n: usize, frequency: Frequency) -> Complex64 {
        if self.rows.is_empty() { Complex64::ONE } else { self.at_hz(n, frequency.hz()) }
    }

    fn at_hz(&self, n: usize, hz: f64) -> Complex64 {
        let (gain, phase) = Blend::new(&self.hz, hz).of(|index| self.rows[index][n]);
        Complex64::from_polar(gain.into(), phase.angle().radians())
    }

    pub(super) fn warnings(&self, frequency: Frequency) -> impl Iterator<Item = String> {
        self.warnings.clone().into_iter().chain(band::outside(
            "the calibration",
            &self.hz,
            frequency,
        ))
    }
}

/// Scales the largest gain to 1, since the chips can only turn a channel down from full gain.
fn normalise(corrections: &[Complex64], negate_phase: bool) -> Result<Vec<Correction>> {
    let largest = corrections.iter().map(|c| c.norm()).fold(0.0, f64::max);
    let convert = |(n, &correction): (usize, &Complex64)| match correction / largest {
        scaled if scaled.norm() >= LEAST_GAIN => {
            Ok(Correction::nearest(if negate_phase { scaled.conj() } else { scaled }))
        }
        _ => Err(Error::input(format!(
            "the gain of element {n} is more than 40 dB below the largest; give a broken element a gain of 1 and list it under `dead`"
        ))),
    };
    corrections.iter().enumerate().map(convert).collect()
}
