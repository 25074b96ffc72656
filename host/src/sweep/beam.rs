//! The figures of one beam of a sweep.

use super::volume::AnglePair;
use crate::Result;
use crate::array::{Array, ArrayPattern, Beam, SteeredBeam};
use crate::quantity::decibels;
use beamwright_core::{Angle, Direction};
use serde::Serialize;

/// One beam at one frequency.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweptBeam {
    /// Its place in the list of beams, counted from 0.
    pub beam: usize,
    /// θ of the wanted direction.
    pub theta_deg: f64,
    /// φ of the wanted direction.
    pub phi_deg: f64,
    /// The same direction's azimuth, from +z towards +x.
    pub az_deg: f64,
    /// Its elevation, towards +y.
    pub el_deg: f64,
    /// The frequency at which it is steered and observed.
    pub frequency_hz: f64,
    /// The directivity at the peak.
    pub directivity_dbi: f64,
    /// The realised gain at the peak, if the array has coupling or embedded patterns.
    pub realised_gain_dbi: Option<f64>,
    /// The realised gain in the wanted direction, or the directivity there if that is not known.
    pub gain_dbi: f64,
    /// The highest lobe outside the main beam, relative to the peak. Grating lobes count.
    pub sidelobe_db: Option<f64>,
    /// The half-power width in the plane that holds broadside and the beam.
    pub hpbw_deg: Option<f64>,
    /// The half-power width across that plane.
    pub hpbw_cross_deg: Option<f64>,
    /// The angle between the wanted direction and the top of the main beam.
    pub pointing_error_deg: f64,
    /// The number of grating lobes, up to 64.
    pub grating_lobe_count: usize,
    /// The highest of them, relative to the peak.
    pub grating_lobe_db: Option<f64>,
    /// The largest active reflection of any driven port, if the array has a scattering matrix.
    pub reflection: Option<f64>,
    /// The active VSWR of that port, if its reflection is below 1.
    pub vswr: Option<f64>,
    /// The top of the main beam.
    #[serde(skip)]
    pub(super) top: Direction,
    /// The gain there.
    #[serde(skip)]
    pub(super) top_dbi: f64,
    /// The decibels that turn the squared size of the pattern's field into gain.
    #[serde(skip)]
    pub(super) gain_scale_db: f64,
}

/// The heading of a column, and its value.
type BeamColumn = (&'static str, fn(&SweptBeam) -> Option<f64>);

pub(super) static COLUMNS: [BeamColumn; 17] = [
    ("beam", |b| Some(b.beam as f64)),
    ("theta_deg", |b| Some(b.theta_deg)),
    ("phi_deg", |b| Some(b.phi_deg)),
    ("az_deg", |b| Some(b.az_deg)),
    ("el_deg", |b| Some(b.el_deg)),
    ("frequency_hz", |b| Some(b.frequency_hz)),
    ("directivity_dbi", |b| Some(b.directivity_dbi)),
    ("realised_gain_dbi", |b| b.realised_gain_dbi),
    ("gain_dbi", |b| Some(b.gain_dbi)),
    ("sidelobe_db", |b| b.sidelobe_db),
    ("hpbw_deg", |b| b.hpbw_deg),
    ("hpbw_cross_deg", |b| b.hpbw_cross_deg),
    ("pointing_error_deg", |b| Some(b.pointing_error_deg)),
    ("grating_lobe_count", |b| Some(b.grating_lobe_count as f64)),
    ("grating_lobe_db", |b| b.grating_lobe_db),
    ("reflection", |b| b.reflection),
    ("vswr", |b| b.vswr),
];

/// The pattern of `beam`, from the chips' codes or from ideal weights.
pub(super) fn radiate(
    array: &Array,
    beam: &Beam,
    is_ideal: bool,
) -> Result<(SteeredBeam, ArrayPattern)> {
    let steered = array.steer(beam)?;
    let pattern = if is_ideal { steered.ideal_pattern() } else { steered.pattern() }?;
    Ok((steered, pattern))
}

impl SweptBeam {
    pub(super) fn measure(number: usize, pattern: &ArrayPattern) -> Result<Self> {
        let (lobes, beam) = (pattern.lobes()?, pattern.beam());
        let ([theta_deg, phi_deg], [el_deg, az_deg]) =
            (beam.degrees(), AnglePair::ElevationAzimuth.of(beam));
        let ports = pattern.ports().map(|ports| ports.ports).unwrap_or_default();
        let driven = ports.iter().filter_map(|port| Some((port.reflection?, port.vswr)));
        let worst_port = driven.max_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Self {
            beam: number,
            theta_deg,
            phi_deg,
            az_deg,
            el_deg,
            frequency_hz: pattern.array().frequency().hz(),
            directivity_dbi: lobes.directivity_dbi(),
            realised_gain_dbi: pattern.realised_gain_dbi(lobes.peak)?,
            gain_dbi: pattern.gain_dbi(beam.direction())?,
            sidelobe_db: lobes.sidelobe.map(|lobe| lobe.level_db),
            hpbw_deg: lobes.beamwidth.map(Angle::degrees),
            hpbw_cross_deg: lobes.cross_beamwidth.map(Angle::degrees),
            pointing_error_deg: beam.direction().angle_to(lobes.beam.direction).degrees(),
            grating_lobe_count: lobes.grating_lobes.len(),
            grating_lobe_db: lobes.grating_lobes.first().map(|lobe| lobe.level_db),
            reflection: worst_port.map(|port| port.0),
            vswr: worst_port.and_then(|port| port.1),
            top: lobes.beam.direction,
            top_dbi: pattern.gain_dbi(lobes.beam.direction)?,
            gain_scale_db: pattern.peak_dbi()? - decibels(lobes.peak_power),
        })
    }
}
