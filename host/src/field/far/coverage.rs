//! How much of the sphere the samples cover, and how well.

use super::{FarField, intensity};
use crate::{Error, Result};

/// With more half-planes than this, the field between them is trusted.
const FEW_HALF_PLANES: usize = 16;
/// The fraction by which an integral may miss the stated power without a word.
pub(crate) const POWER_TOLERANCE: f64 = 0.03;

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

    /// Whether the data go round the axis in so few planes that they miss what lies between.
    ///
    /// A field of degree n has orders up to n, so its variation along θ shows how many values of φ
    /// it needs.
    pub(crate) fn has_few_planes(&self) -> bool {
        let columns = self.phi.len();
        if self.coverage() == Coverage::Cuts || columns > FEW_HALF_PLANES {
            return false;
        }
        let sizes: Vec<_> = self.values.iter().map(|&value| intensity(value).sqrt()).collect();
        let changes: f64 = sizes.iter().zip(&sizes[columns..]).map(|(a, b)| (b - a).powi(2)).sum();
        let total: f64 = sizes.iter().map(|size| size * size).sum();
        let degree = (changes / total).sqrt() / self.theta.step().to_radians();
        (columns as f64) < 3.0 * degree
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
        let has_few_planes = self.has_few_planes();
        if has_few_planes && self.powers.radiated.is_none() {
            warnings.push(format!(
                "{} values of φ are too few for a beam this narrow, so the directivity is only an \
                 estimate; it can be several dB off unless the pattern is smooth between them",
                self.phi.len()
            ));
        }
        let stated =
            self.powers.radiated.filter(|_| coverage == Coverage::Sphere && !has_few_planes);
        let ratio = stated.map(|watts| self.integral() / watts);
        if let Some(ratio) = ratio.filter(|ratio| (ratio - 1.0).abs() > POWER_TOLERANCE) {
            warnings.push(format!(
                "the samples integrate to {:.1} % of the stated radiated power, which would move \
                 the directivity by {:+.2} dB; the grid is too coarse or the model is in error",
                100.0 * ratio,
                -10.0 * ratio.log10()
            ));
        }
        let accepted =
            self.powers.accepted.filter(|_| self.powers.radiated.is_some() || !has_few_planes);
        let efficiency = accepted.and_then(|watts| Some(self.radiated_power()? / watts));
        if let Some(efficiency) = efficiency.filter(|&ratio| ratio > 1.0 + POWER_TOLERANCE) {
            warnings.push(format!(
                "the gain is {:.2} dB above the directivity, which no passive antenna's is; the \
                 level or the accepted power is in error, or the grid is too coarse",
                10.0 * efficiency.log10()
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
