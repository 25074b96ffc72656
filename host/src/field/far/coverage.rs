//! How much of the sphere the samples cover, and how well.

use super::FarField;
use crate::{Error, Result};

/// How much of the sphere a field covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coverage {
    Sphere,
    /// Every φ, from the +z axis up to this θ in degrees.
    Cap(f64),
    /// Single cuts, a band or a sector.
    Cuts,
}

impl FarField {
    pub(crate) fn coverage(&self) -> Coverage {
        match self.meridian.span {
            _ if !self.is_closed || self.theta.len() < 2 => Coverage::Cuts,
            (0.0, 180.0) => Coverage::Sphere,
            (0.0, end) => Coverage::Cap(end),
            _ => Coverage::Cuts,
        }
    }

    /// Refuses single cuts, which say nothing of the directions between them.
    pub(crate) fn require_all_round(&self) -> Result<()> {
        if self.coverage() == Coverage::Cuts {
            return Err(Error::input(format!(
                "this needs a pattern from the +z axis outwards, with φ all round in equal steps, \
                 but the data have θ = {} and φ = {}",
                self.theta, self.phi
            )));
        }
        Ok(())
    }

    /// Reasons to doubt the figures of this field.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let (coverage, peak) = (self.coverage(), self.strongest_sample());
        if peak.intensity == 0.0 {
            return vec!["the field is zero in every direction".into()];
        }
        let stated = self.powers.radiated.filter(|_| coverage == Coverage::Sphere);
        let ratio = stated.map(|watts| self.integral() / watts);
        if let Some(ratio) = ratio.filter(|ratio| (ratio - 1.0).abs() > 0.03) {
            warnings.push(format!(
                "the samples integrate to {:.1} % of the stated radiated power, which would move \
                 the directivity by {:+.2} dB; the grid is too coarse or the model is in error",
                100.0 * ratio,
                -10.0 * ratio.log10()
            ));
        }
        let step = self.theta.step();
        if coverage != Coverage::Cuts
            && self.beamwidths(peak, &mut Vec::new())[0].is_some_and(|width| width < 2.0 * step)
        {
            warnings.push(
                "the beam is under two steps of θ wide; the grid is too coarse for it".into(),
            );
        }
        warnings
    }
}
