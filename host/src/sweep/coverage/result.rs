//! The figures of a coverage, and its map.

use crate::sweep::volume::AnglePair;
use serde::Serialize;

/// The gain of the best beam over the scan volume: the realised gain where that is known, and
/// otherwise the directivity. With several frequencies, the worst counts in each direction.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The gain in the direction that is served worst.
    pub least_gain_dbi: f64,
    /// θ of that direction.
    pub least_theta_deg: f64,
    /// φ of that direction.
    pub least_phi_deg: f64,
    /// The gain that half of the scan volume gets or exceeds.
    pub median_gain_dbi: f64,
    /// The crossover loss: the most by which the best beam in any direction is below its own top.
    pub crossover_db: f64,
    /// θ of the direction where that is.
    pub crossover_theta_deg: f64,
    /// φ of that direction.
    pub crossover_phi_deg: f64,
    /// The gains below which 0, 1, … 100 per cent of the scan volume lie, by solid angle.
    pub percentiles_dbi: Vec<f64>,
    /// The samples.
    #[serde(skip)]
    pub map: CoverageMap,
}

/// The best gain at equal steps of the scan volume's two angles, the second running fastest.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CoverageMap {
    /// The angles.
    pub pair: AnglePair,
    /// The values of each, in degrees.
    pub angles_deg: [Vec<f64>; 2],
    /// The gain; NaN outside the scan volume.
    pub gain_dbi: Vec<f64>,
    /// The number of the beam that gives it.
    pub best_beam: Vec<usize>,
    /// Each beam's own gain at the first frequency, if only one angle varies and beams are few.
    pub(crate) fan_dbi: Vec<Vec<f64>>,
}

impl CoverageMap {
    /// The two angles of a sample.
    pub fn angles_of(&self, index: usize) -> [f64; 2] {
        let [rows, columns] = &self.angles_deg;
        [rows[index / columns.len()], columns[index % columns.len()]]
    }

    /// The gains below which each whole percentage of the samples' solid angle lies.
    fn percentiles(&self) -> Vec<f64> {
        let counts = self.angles_deg.each_ref().map(Vec::len);
        let weight = |index: usize| {
            let places = [index / counts[1], index % counts[1]];
            let ends = (0..2).filter(|&n| places[n] == 0 || places[n] + 1 == counts[n]).count();
            let area = if counts.contains(&1) {
                1.0
            } else {
                self.pair.row_scale(self.angles_of(index)[0])
            };
            area * 0.5f64.powi(ends as i32)
        };
        let known = self.gain_dbi.iter().enumerate().filter(|sample| !sample.1.is_nan());
        let mut samples: Vec<_> = known.map(|(index, &gain)| (gain, weight(index))).collect();
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut total = 0.0;
        for sample in &mut samples {
            total += sample.1;
            sample.1 = total;
        }
        let percentile = |percent: u8| {
            let below =
                samples.partition_point(|sample| sample.1 < total * f64::from(percent) / 100.0);
            samples.get(below).or(samples.last()).map_or(f64::NAN, |sample| sample.0)
        };
        (0..=100).map(percentile).collect()
    }
}

/// A level in decibels, with θ and φ of where it is.
pub(super) type Extreme = (f64, [f64; 2]);

impl Coverage {
    pub(super) fn new(map: CoverageMap, least_gain: Extreme, crossover: Extreme) -> Self {
        let mut percentiles_dbi = map.percentiles();
        percentiles_dbi[0] = least_gain.0.min(percentiles_dbi[0]);
        Self {
            least_gain_dbi: least_gain.0,
            least_theta_deg: least_gain.1[0],
            least_phi_deg: least_gain.1[1],
            median_gain_dbi: percentiles_dbi[50],
            crossover_db: crossover.0,
            crossover_theta_deg: crossover.1[0],
            crossover_phi_deg: crossover.1[1],
            percentiles_dbi,
            map,
        }
    }

    /// The worse of two coverages with the same samples, in each direction.
    pub(in crate::sweep) fn worse_of(self, other: Self) -> Self {
        let weaker = if other.least_gain_dbi < self.least_gain_dbi { &other } else { &self };
        let deeper = if other.crossover_db > self.crossover_db { &other } else { &self };
        let least_gain = (weaker.least_gain_dbi, [weaker.least_theta_deg, weaker.least_phi_deg]);
        let crossover =
            (deeper.crossover_db, [deeper.crossover_theta_deg, deeper.crossover_phi_deg]);
        let mut map = self.map;
        for (index, &gain) in other.map.gain_dbi.iter().enumerate() {
            if gain < map.gain_dbi[index] {
                (map.gain_dbi[index], map.best_beam[index]) = (gain, other.map.best_beam[index]);
            }
        }
        Self::new(map, least_gain, crossover)
    }
}
