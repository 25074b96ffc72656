//! Figures of a pattern cut.

use crate::Angle;
use crate::cut::{Cut, Split};

/// The figures of one cut through a pattern, by the definitions of [`crate::cut`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Beam {
    /// Where the power is greatest.
    pub peak: Angle,
    /// The power there.
    pub peak_power: f64,
    /// The angle between the first half-power points, if the cut has both.
    pub width: Option<Angle>,
    /// The power of the highest lobe outside those points, as a part of the peak's.
    pub sidelobe: Option<f64>,
    /// The beam's second maximum, if it has one.
    pub split: Option<Split>,
}

impl Beam {
    const SILENT: Self =
        Self { peak: Angle::ZERO, peak_power: 0.0, width: None, sidelobe: None, split: None };

    /// The figures of `power` for |θ| ≤ `limit` radians, from a source `extent` wavelengths across.
    pub fn of_cut(extent: f64, limit: f64, power: impl Fn(Angle) -> f64) -> Self {
        let [from, to] = [-limit, limit].map(Angle::from_radians);
        let cut = Cut::for_extent(from, to, extent);
        let Ok(figures) = cut.and_then(|cut| cut.bounded().figures(Angle::ZERO, power)) else {
            return Self::SILENT;
        };
        Self {
            peak: figures.peak,
            peak_power: figures.peak_power,
            width: figures.beamwidth,
            sidelobe: figures.sidelobe_db.map(|db| libm::pow(10.0, db / 10.0)),
            split: figures.split,
        }
    }

    /// The same for a cut that is even in θ. Of two equal peaks, the one at θ > 0 is given.
    pub(crate) fn of_even_cut(extent: f64, limit: f64, power: impl Fn(Angle) -> f64) -> Self {
        let beam = Self::of_cut(extent, limit, power);
        Self { peak: Angle::from_radians(beam.peak.radians().abs()), ..beam }
    }
}
