//! An aperture's zones and figures of merit.

use super::antenna::TOO_WIDE;
use super::beam::ApertureBeam;
use super::{ApertureShape, FlatAperture};
use crate::Result;
use crate::quantity::decibels;
use beamwright_core::aperture::Aperture;
use beamwright_core::taper::Taper;
use beamwright_core::{Angle, Vec3};
use serde::Serialize;
use std::f64::consts::PI;

/// An aperture's zones, and the figures of its Fraunhofer integral. Those are `None` if they do
/// not exist, or if the beam is too wide to search.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ApertureFigures {
    /// `line`, `rectangle`, `disc` or `polygon`.
    pub shape: &'static str,
    /// The frequency.
    pub frequency_hz: f64,
    /// The wavelength.
    pub wavelength_m: f64,
    /// The largest dimension.
    pub extent_m: f64,
    /// Where the reactive power has fallen to 1 % of the active.
    pub reactive_to_m: f64,
    /// Eight wavelengths, a cautious rule for the same boundary.
    pub reactive_cautious_to_m: f64,
    /// Where the Fresnel zone begins.
    pub fresnel_from_m: f64,
    /// Where the far zone begins.
    pub far_field_from_m: f64,
    /// The directivity at the peak.
    pub directivity_dbi: Option<f64>,
    /// The aperture efficiency at the peak.
    pub efficiency: Option<f64>,
    /// The directivity times λ²/4π.
    pub effective_area_m2: Option<f64>,
    /// θ of the peak.
    pub peak_theta_deg: Option<f64>,
    /// φ of the peak.
    pub peak_phi_deg: Option<f64>,
    /// The half-power width on the cut through the peak along which u changes.
    pub hpbw_x_deg: Option<f64>,
    /// The same along v.
    pub hpbw_y_deg: Option<f64>,
    /// The highest side lobe in any plane, relative to the peak.
    pub sidelobe_db: Option<f64>,
    /// θ of that lobe.
    pub sidelobe_theta_deg: Option<f64>,
    /// φ of that lobe.
    pub sidelobe_phi_deg: Option<f64>,
    /// What was assumed, and where the model is outside its range.
    pub warnings: Vec<String>,
}

impl FlatAperture {
    /// The zones and the figures of the far field.
    pub fn figures(&self) -> Result<ApertureFigures> {
        let (source, beam) = (self.source()?, self.main_beam()?);
        let wavelength = self.frequency.wavelength().metres();
        let width = |axis: usize| beam?.cuts.get(axis)?.width.map(Angle::degrees);
        let sidelobe = beam.and_then(|beam| beam.sidelobe);
        let mut warnings = match &self.shape {
            ApertureShape::Sampled(distribution) => distribution.warnings.clone(),
            _ => Vec::new(),
        };
        warnings.extend(taper_warning(self.spec.taper, &self.shape));
        match beam {
            Some(beam) => self.check_beam(&source, beam, &mut warnings),
            None => warnings.push(TOO_WIDE.into()),
        }
        Ok(ApertureFigures {
            shape: self.shape.name(),
            frequency_hz: self.frequency.hz(),
            wavelength_m: wavelength,
            extent_m: source.outline().extent().metres(),
            reactive_to_m: self.zones.reactive_to.metres(),
            reactive_cautious_to_m: self.zones.reactive_cautious_to.metres(),
            fresnel_from_m: self.zones.fresnel_from.metres(),
            far_field_from_m: self.zones.far_field_from.metres(),
            directivity_dbi: beam.filter(|b| b.directivity > 0.0).map(|b| decibels(b.directivity)),
            efficiency: beam.and_then(|beam| beam.efficiency),
            effective_area_m2: beam.map(|beam| beam.directivity * wavelength.powi(2) / (4.0 * PI)),
            peak_theta_deg: beam.map(|beam| beam.peak.theta().degrees()),
            peak_phi_deg: beam.map(|beam| beam.peak.phi().degrees()),
            hpbw_x_deg: width(0),
            hpbw_y_deg: width(1),
            sidelobe_db: sidelobe.map(|lobe| decibels(lobe.power)),
            sidelobe_theta_deg: sidelobe.map(|lobe| lobe.direction.theta().degrees()),
            sidelobe_phi_deg: sidelobe.map(|lobe| lobe.direction.phi().degrees()),
            warnings,
        })
    }

    fn check_beam(&self, source: &Aperture, beam: &ApertureBeam, warnings: &mut Vec<String>) {
        warnings.extend(rough_directivity(source, beam));
        if !beam.is_whole {
            warnings.push(
                "the shape is so thin that the lobes across it were not all searched; lay it along \
                 x or y"
                    .into(),
            );
        }
        let splits =
            beam.cuts.iter().zip(["x", "y"]).filter_map(|(cut, axis)| Some((cut.split?, axis)));
        if let Some((split, axis)) = splits.into_iter().find(|_| !self.is_difference()) {
            warnings.push(format!("along {axis}, {split}"));
        }
        let reached = beam.sidelobe.map(|lobe| decibels(lobe.power));
        let levels = self.spec.taper.design_level().map(|level| level.db()).zip(reached);
        if let Some((asked, reached)) = levels.filter(|(asked, reached)| reached - asked > 1.0) {
            warnings.push(format!(
                "the side lobes are only {:.1} dB down, not the {} dB that the taper is for; it \
                 needs a large enough nbar, a flat phase, and a line, a rectangle or a disc",
                reached.abs(),
                -asked
            ));
        }
    }
}

/// Says so where 4πA cos θ/λ² is more than about 0.25 dB from the integral of the pattern.
fn rough_directivity(source: &Aperture, beam: &ApertureBeam) -> Option<String> {
    let (outline, Vec3 { x: u, y: v, z: w }) = (source.outline(), beam.peak.vector());
    let wavelength = source.wavelength().metres();
    let [across, up] = outline.half_sides().map(|half| 2.0 * half / wavelength);
    let thickness = 4.0 / PI * outline.area() / (outline.extent().metres() * wavelength);
    let margins = [
        (1.0 - u.abs()) * across,
        (1.0 - v.abs()) * up,
        (1.0 - u.hypot(v)) * across.max(up),
        thickness,
    ];
    // A sheet of Huygens sources sends this fraction into the mirror image of its beam.
    let mirrored = ((1.0 - w) / (1.0 + w)).powi(2);
    let cause = if outline.is_line() {
        return None;
    } else if mirrored > 0.06 {
        "the beam is scanned so far"
    } else if margins.iter().any(|&lobes| lobes < 2.0 - 1e-9) {
        "the aperture is so small, or its beam so near the horizon,"
    } else if beam.cuts.iter().any(|cut| cut.width.is_none()) {
        "the beam is so wide"
    } else {
        return None;
    };
    Some(format!(
        "{cause} that the directivity, which assumes that all the power goes into the front \
         half-space well clear of the horizon, is only a rough figure"
    ))
}

/// Says so if a taper is not used as it was given.
pub(super) fn taper_warning(taper: Taper, shape: &ApertureShape) -> Option<String> {
    match (taper, taper.continuous(shape.name() == "disc")) {
        (Taper::Chebyshev { .. }, Taper::Taylor { nbar, .. } | Taper::CircularTaylor { nbar, .. }) => {
            Some(format!(
                "a continuous aperture cannot carry a Chebyshev taper, so Taylor's with nbar = \
                 {nbar} is used"
            ))
        }
        (Taper::CircularTaylor { .. }, Taper::Taylor { .. }) => Some(
            "the circular Taylor taper needs a disc, so Taylor's line taper is used along each side"
                .into(),
        ),
        _ => None,
    }
}
