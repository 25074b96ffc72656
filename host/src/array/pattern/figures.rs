//! The figures of an array's pattern, as the command reports them.

use super::cut::found_degrees;
use super::far_field::ArrayPattern;
use super::polarisation::PolarisedLevels;
use crate::array::beam::tidy_degrees;
use crate::array::frame::across;
use crate::coupling::Port;
use crate::engine::PatternFigures;
use crate::{Error, Result};
use beamwright_core::array::{Polarisation, taper_efficiency};
use beamwright_core::{Angle, Direction};
use serde::Serialize;

/// The figures of a pattern. Levels are relative to the peak, and stop at −300 dB.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ArrayFigures {
    /// The directivity at the peak.
    pub directivity_dbi: f64,
    /// The realised gain at the peak, if the array has coupling or embedded patterns.
    pub realised_gain_dbi: Option<f64>,
    /// The accepted power over the incident power, which is negative. With embedded patterns and no
    /// scattering matrix it is the realised gain less the directivity, so it includes other losses.
    pub mismatch_db: Option<f64>,
    /// The EIRP at the peak, once [`ArrayFigures::with_power`] has given the power.
    pub eirp_dbm: Option<f64>,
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
    /// The polarisation that counts as co-polar.
    pub polarisation: Polarisation,
    /// The parts of the field at the peak.
    #[serde(flatten)]
    pub parts: PolarisedLevels,
    /// What each port reflects, if the array has a scattering matrix or is made of wires.
    pub ports: Vec<Port>,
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
pub struct PatternSample {
    /// The direction, and the level there.
    #[serde(flatten)]
    pub level: Level,
    /// The real part of [`ArrayPattern::field`].
    pub field_re: f64,
    /// Its imaginary part.
    pub field_im: f64,
    /// The parts of the field.
    #[serde(flatten)]
    pub parts: PolarisedLevels,
    /// The directivity there, if the array has coupling or embedded patterns.
    pub directivity_dbi: Option<f64>,
    /// The realised gain there, if the array has coupling or embedded patterns.
    pub realised_gain_dbi: Option<f64>,
}

impl ArrayFigures {
    /// The same figures with the EIRP for so many `watts` incident on all ports together. It comes
    /// from the realised gain where that is known, and otherwise from the directivity.
    pub fn with_power(self, watts: f64) -> Result<Self> {
        if !(watts > 0.0 && watts.is_finite()) {
            return Err(Error::argument("power", "it must be a finite power above zero"));
        }
        let gain_dbi = self.realised_gain_dbi.unwrap_or(self.directivity_dbi);
        Ok(Self { eirp_dbm: Some(gain_dbi + 10.0 * watts.log10() + 30.0), ..self })
    }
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
        let (ports, realised_gain_dbi) = (self.ports(), self.realised_gain_dbi(lobes.peak)?);
        let efficiency_db = realised_gain_dbi.map(|gain| gain - lobes.directivity_dbi());
        warnings.extend(ports.as_ref().and_then(|ports| ports.warning(self.weights())));
        warnings.extend(efficiency_db.filter(|&db| db > 0.3).map(|db| {
            format!("the patterns radiate {db:.1} dB more power than is incident; each must be for 1 W, or state its power")
        }));
        Ok(ArrayFigures {
            directivity_dbi: lobes.directivity_dbi(),
            realised_gain_dbi,
            mismatch_db: ports.as_ref().map(|ports| ports.mismatch_db).or(efficiency_db),
            eirp_dbm: None,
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
            polarisation: self.polarisation()?,
            parts: self.polarised_levels(lobes.peak)?,
            ports: ports.map(|ports| ports.ports).unwrap_or_default(),
            warnings,
        })
    }

    /// The field and the level towards (θ, φ).
    pub fn sample(&self, theta: Angle, phi: Angle) -> Result<PatternSample> {
        let direction = Direction::from_theta_phi(theta, phi);
        let (field, realised_gain_dbi) =
            (self.field(direction), self.realised_gain_dbi(direction)?);
        Ok(PatternSample {
            level: Level::new([theta, phi].map(tidy_degrees), self.level_scale()?(field)),
            field_re: field.re,
            field_im: field.im,
            parts: self.polarised_levels(direction)?,
            directivity_dbi: realised_gain_dbi
                .map(|_| self.directivity_dbi(direction))
                .transpose()?,
            realised_gain_dbi,
        })
    }

    fn beam_levels(&self) -> Result<Vec<Level>> {
        let beam = self.beam();
        let level =
            |(direction, _)| Ok(Level::new(found_degrees(direction), self.level_db(direction)?));
        if beam.unsteered {
            return Ok(Vec::new());
        }
        let first = self.level_db(beam.direction()).map(|level| Level::new(beam.degrees(), level));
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

    fn width_warnings(&self, lobes: &PatternFigures) -> Result<Vec<String>> {
        let mut warnings: Vec<_> = lobes.split.iter().map(ToString::to_string).collect();
        if self.is_astray(lobes.beam.direction, &self.bearing()?) {
            warnings.push("the peak lies outside the plane of the beam that was asked for, so the widths are taken through the peak".into());
        }
        let broadside = self.array().frame(self.beam()).z();
        let gap = broadside.dot(lobes.peak.vector()).abs().min(1.0).asin().to_degrees();
        let spills = lobes.beamwidth.is_some_and(|width| gap > 0.01 && width.degrees() > 2.0 * gap);
        let horizon = across(lobes.peak.vector(), broadside);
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
