//! The figures of an array's pattern, as the command reports them.

use super::cut::found_degrees;
use super::far_field::ArrayPattern;
use crate::Result;
use crate::array::beam::{Beam, tidy_degrees};
use crate::engine::Figures;
use beamwright_core::array::taper_efficiency;
use beamwright_core::{Angle, Direction};
use serde::Serialize;

/// The figures of a pattern. Levels are relative to the peak, and stop at −300 dB.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ArrayFigures {
    /// The directivity at the peak.
    pub directivity_dbi: f64,
    /// θ of the peak, from 0 to 180. Of equal peaks, it is the one nearest the wanted direction.
    pub peak_theta_deg: f64,
    /// φ of the peak, from 0 up to 360.
    pub peak_phi_deg: f64,
    /// The half-power width in the plane that holds broadside and the beam.
    pub hpbw_deg: Option<f64>,
    /// The half-power width across that plane.
    pub hpbw_cross_deg: Option<f64>,
    /// The level of the highest lobe that is not a wanted beam or its mirror image.
    pub sidelobe_db: Option<f64>,
    /// θ of that lobe.
    pub sidelobe_theta_deg: Option<f64>,
    /// φ of that lobe.
    pub sidelobe_phi_deg: Option<f64>,
    /// The lobes where the elements add as they do in the main beam, strongest first.
    pub grating_lobes: Vec<Level>,
    /// Dλ²/4π.
    pub effective_area_m2: f64,
    /// (Σ|w|)² / N Σ|w|².
    pub taper_efficiency: f64,
    /// The gain of a plain ideal beam at broadside, less that in the wanted direction.
    pub scan_loss_db: Option<f64>,
    /// The level where each beam is aimed. For a difference beam it is the depth of the null.
    pub beams: Vec<Level>,
    /// The depth of each null that was asked for.
    pub nulls: Vec<NullDepth>,
    /// What the user should know before trusting these figures.
    pub warnings: Vec<String>,
}

/// The level in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Level {
    /// θ.
    pub theta_deg: f64,
    /// φ.
    pub phi_deg: f64,
    /// Relative to the peak.
    pub level_db: f64,
}

/// How deep a null is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NullDepth {
    /// Its direction, and its level in this pattern.
    #[serde(flatten)]
    pub level: Level,
    /// Its level with exact weights.
    pub ideal_db: f64,
    /// Its level with the chips' weights.
    pub quantised_db: f64,
}

/// The field in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FieldSample {
    /// The direction, and the level there.
    #[serde(flatten)]
    pub level: Level,
    /// The real part of [`ArrayPattern::field`].
    pub field_re: f64,
    /// Its imaginary part.
    pub field_im: f64,
}

impl Level {
    fn new([theta_deg, phi_deg]: [f64; 2], level_db: f64) -> Self {
        Self { theta_deg, phi_deg, level_db }
    }
}

impl ArrayPattern {
    /// Searches the whole sphere for the figures.
    pub fn figures(&self) -> Result<ArrayFigures> {
        let lobes = self.lobes()?;
        let [peak_theta_deg, peak_phi_deg] = found_degrees(lobes.peak);
        let [sidelobe_theta_deg, sidelobe_phi_deg] = match lobes.sidelobe {
            Some(lobe) => found_degrees(lobe.direction).map(Some),
            None => [None; 2],
        };
        let gratings = lobes.grating_lobes.iter();
        let grating_lobes: Vec<_> =
            gratings.map(|lobe| Level::new(found_degrees(lobe.direction), lobe.level_db)).collect();
        let mut warnings = self.width_warnings(lobes)?;
        warnings.extend(grating_warning(&grating_lobes));
        if self.beam().focus.is_some() {
            warnings.push(
                "these are the figures of the far field, where a focused beam has spread again"
                    .into(),
            );
        }
        Ok(ArrayFigures {
            directivity_dbi: lobes.directivity_dbi(),
            peak_theta_deg,
            peak_phi_deg,
            hpbw_deg: lobes.beamwidth.map(Angle::degrees),
            hpbw_cross_deg: lobes.cross_beamwidth.map(Angle::degrees),
            sidelobe_db: lobes.sidelobe.map(|lobe| lobe.level_db),
            sidelobe_theta_deg,
            sidelobe_phi_deg,
            grating_lobes,
            effective_area_m2: lobes.effective_area_m2,
            taper_efficiency: taper_efficiency(self.weights()),
            scan_loss_db: self.scan_loss_db()?,
            beams: self.beam_levels()?,
            nulls: self.null_depths()?,
            warnings,
        })
    }

    /// The field and the level towards (θ, φ).
    pub fn sample(&self, theta: Angle, phi: Angle) -> Result<FieldSample> {
        let field = self.field(Direction::from_theta_phi(theta, phi));
        let level = Level::new([theta, phi].map(tidy_degrees), self.level_scale()?(field));
        Ok(FieldSample { level, field_re: field.re, field_im: field.im })
    }

    /// How many decibels of gain an ideal beam loses by leaving broadside for the direction of
    /// this one. A shaped beam is measured at its peak.
    fn scan_loss_db(&self) -> Result<Option<f64>> {
        let (array, beam) = (self.array(), self.beam());
        if beam.theta == Angle::ZERO {
            return Ok(Some(0.0));
        }
        let gain_dbi = |theta| -> Result<f64> {
            let beam = Beam::new(theta, beam.phi);
            let pattern =
                array.pattern(&beam, &array.weights(&beam)?)?.with_engine(self.engine().clone());
            if array.is_shaped() { pattern.peak_dbi() } else { pattern.gain_dbi(beam.direction()) }
        };
        let loss = gain_dbi(Angle::ZERO)? - gain_dbi(beam.theta)?;
        Ok(Some(loss).filter(|loss| loss.abs() < 200.0))
    }

    fn beam_levels(&self) -> Result<Vec<Level>> {
        let beam = self.beam();
        let level =
            |(direction, _)| Ok(Level::new(found_degrees(direction), self.level_db(direction)?));
        let first = self.sample(beam.theta, beam.phi).map(|sample| sample.level);
        [first].into_iter().chain(beam.others.iter().copied().map(level)).collect()
    }

    fn null_depths(&self) -> Result<Vec<NullDepth>> {
        if self.beam().nulls.is_empty() {
            return Ok(Vec::new());
        }
        let counterpart = self.counterpart()?;
        let depth = |&null: &Direction| {
            let own = self.level_db(null)?;
            let other = counterpart.as_ref().map_or(Ok(own), |other| other.level_db(null))?;
            let (ideal_db, quantised_db) =
                if self.is_ideal() { (own, other) } else { (other, own) };
            Ok(NullDepth { level: Level::new(found_degrees(null), own), ideal_db, quantised_db })
        };
        self.beam().nulls.iter().map(depth).collect()
    }

    fn width_warnings(&self, lobes: &Figures) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        let bearing = self.bearing();
        let off_plane = bearing.frame.z().cross(bearing.horizon()).dot(lobes.peak.vector());
        if lobes.beamwidth.is_none() && off_plane.abs() > self.array().lobe_width() / 2.0 {
            warnings.push(
                "the peak lies outside the plane of the beam, where the width is taken".into(),
            );
        }
        let broadside = self.array().frame(self.beam()).z();
        let gap = broadside.dot(lobes.peak.vector()).abs().min(1.0).asin().to_degrees();
        let spills = lobes.beamwidth.is_some_and(|width| gap > 0.01 && width.degrees() > 2.0 * gap);
        let horizon = crate::array::frame::across(lobes.peak.vector(), broadside);
        if let Some(horizon) = horizon.filter(|_| spills && self.array().is_flat_across(broadside))
            && self.level_db(horizon)? > -3.0
        {
            warnings.push(
                "the beam merges with its mirror image behind the array, so the width spans both"
                    .into(),
            );
        }
        Ok(warnings)
    }
}

fn grating_warning(lobes: &[Level]) -> Option<String> {
    let Level { theta_deg, phi_deg, level_db } = lobes.first()?;
    let level_db = (level_db * 100.0).round() / 100.0 + 0.0;
    let others = if lobes.len() > 1 { ", and there are more" } else { "" };
    Some(format!(
        "a grating lobe reaches {level_db:.2} dB at θ {theta_deg:.2}°, φ {phi_deg:.2}°{others}; the \
         spacing is too wide for this direction and frequency"
    ))
}
