//! What the pictures of one pattern are drawn from.

use crate::Result;
use crate::array::{ArrayPattern, PatternCut, Squint};
use beamwright_core::Direction;

/// A pattern, and the choices of how to draw it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PatternPlot<'a> {
    /// The pattern.
    pub pattern: &'a ArrayPattern,
    /// Its name in a legend.
    pub label: &'a str,
    /// The pattern of the exact weights, which cuts show dashed.
    pub ideal: Option<&'a ArrayPattern>,
    /// More beams to lay over the cuts. Levels in dB are then relative to the highest peak.
    pub others: Vec<&'a ArrayPattern>,
    /// Measured levels, in dB relative to their peak. Cuts show those that lie on them.
    pub measured: &'a [(Direction, f64)],
    /// The cuts, each in a panel of its own. With none, it is that in the beam's plane.
    pub cuts: Vec<PatternCut>,
    /// Whether levels are in dBi, and not in dB relative to the peak.
    pub dbi: bool,
    /// The lowest level, in dB relative to the peak. With none, it lies well under the side lobes.
    pub floor_db: Option<f64>,
    /// Whether rectangular cuts mark the peak, the half-power width and the highest side lobe.
    pub markers: bool,
    /// A sweep over a band.
    pub squint: Option<&'a Squint>,
}

/// How levels are shown.
pub(super) struct LevelScale {
    /// What is added to a level of the main pattern, relative to its peak.
    pub(super) offset: f64,
    /// The lowest level shown, and the highest peak.
    pub(super) range: [f64; 2],
    pub(super) unit: &'static str,
    pub(super) label: &'static str,
}

impl<'a> PatternPlot<'a> {
    /// The pattern alone, in dB relative to its peak, with markers.
    pub fn new(pattern: &'a ArrayPattern) -> Self {
        Self {
            pattern,
            label: if pattern.is_ideal() { "Ideal" } else { "Quantised" },
            ideal: None,
            others: Vec::new(),
            measured: &[],
            cuts: Vec::new(),
            dbi: false,
            floor_db: None,
            markers: true,
            squint: None,
        }
    }

    /// A panel's title: the array and its frequency, and then `detail`.
    pub(super) fn title(&self, detail: &str) -> String {
        let array = self.pattern.array();
        format!("{} at {}, {detail}", array.name(), array.frequency())
    }

    pub(super) fn scale(&self) -> Result<LevelScale> {
        let floor = match self.floor_db {
            Some(floor) => floor,
            None if !self.markers => -60.0,
            None => {
                let sidelobe = self.pattern.lobes()?.sidelobe.map_or(0.0, |lobe| lobe.level_db);
                ((sidelobe / 10.0).floor() * 10.0 - 20.0).min(-60.0)
            }
        };
        let relative = LevelScale {
            offset: 0.0,
            range: [floor, 0.0],
            unit: "dB",
            label: "Level relative to the peak (dB)",
        };
        if !self.dbi && self.others.is_empty() {
            return Ok(relative);
        }
        let own = self.pattern.peak_dbi()?;
        let top = self
            .others
            .iter()
            .try_fold(own, |top, other| other.peak_dbi().map(|db| top.max(db)))?;
        if !self.dbi {
            let label = "Level relative to the highest peak (dB)";
            return Ok(LevelScale { offset: own - top, label, ..relative });
        }
        let label = match self.pattern.realised_gain_dbi(self.pattern.peak()?.0)? {
            Some(_) => "Realised gain (dBi)",
            None => "Directivity (dBi)",
        };
        Ok(LevelScale { offset: own, range: [top + floor, top], unit: "dBi", label })
    }
}
