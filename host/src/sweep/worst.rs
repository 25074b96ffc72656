//! The worst of each figure over a sweep.

use super::beam::SweptBeam;
use serde::Serialize;

/// Something about the worst beam by each figure: its value, or its place. A figure that no beam
/// has is `None`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Worst<T> {
    /// The least directivity at a peak.
    pub directivity_dbi: Option<T>,
    /// The least realised gain at a peak.
    pub realised_gain_dbi: Option<T>,
    /// The least gain in a wanted direction.
    pub gain_dbi: Option<T>,
    /// The highest side lobe.
    pub sidelobe_db: Option<T>,
    /// The greatest width in the plane of the scan.
    pub hpbw_deg: Option<T>,
    /// The greatest width across it.
    pub hpbw_cross_deg: Option<T>,
    /// The greatest pointing error.
    pub pointing_error_deg: Option<T>,
    /// The highest grating lobe.
    pub grating_lobe_db: Option<T>,
    /// The largest active reflection.
    pub reflection: Option<T>,
    /// The greatest active VSWR. Its value is infinite if a reflection reaches 1.
    pub vswr: Option<T>,
}

/// Which beam of a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BeamPlace {
    /// Its place in the list of beams, counted from 0.
    pub beam: usize,
    /// θ of the wanted direction.
    pub theta_deg: f64,
    /// φ of the wanted direction.
    pub phi_deg: f64,
    /// The frequency.
    pub frequency_hz: f64,
}

impl BeamPlace {
    pub(super) fn of(swept: &SweptBeam) -> Self {
        let SweptBeam { beam, theta_deg, phi_deg, frequency_hz, .. } = *swept;
        Self { beam, theta_deg, phi_deg, frequency_hz }
    }
}

impl<T> Worst<T> {
    pub(super) fn of(beams: &[SweptBeam], describe: impl Fn(f64, &SweptBeam) -> T) -> Self {
        let worst = |merit: Merit| merit.worst(beams).map(|(value, beam)| describe(value, beam));
        Self {
            directivity_dbi: worst(Merit::DIRECTIVITY),
            realised_gain_dbi: worst(Merit::REALISED_GAIN),
            gain_dbi: worst(Merit::GAIN),
            sidelobe_db: worst(Merit::SIDELOBE),
            hpbw_deg: worst(Merit::WIDTH),
            hpbw_cross_deg: worst(Merit::CROSS_WIDTH),
            pointing_error_deg: worst(Merit::POINTING),
            grating_lobe_db: worst(Merit::GRATING_LOBE),
            reflection: worst(Merit::REFLECTION),
            vswr: worst(Merit::VSWR),
        }
    }
}

/// A figure of merit of a beam.
#[derive(Clone, Copy)]
pub(crate) struct Merit {
    pub(crate) name: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) is_higher_better: bool,
    pub(crate) value: fn(&SweptBeam) -> Option<f64>,
}

impl Merit {
    pub(crate) const DIRECTIVITY: Self = Self::gain("Directivity", |b| Some(b.directivity_dbi));
    pub(crate) const REALISED_GAIN: Self = Self::gain("Realised gain", |b| b.realised_gain_dbi);
    pub(crate) const GAIN: Self = Self::gain("Gain where aimed", |b| Some(b.gain_dbi));
    pub(crate) const SIDELOBE: Self = Self::flaw("Side lobe", "dB", |b| b.sidelobe_db);
    pub(crate) const WIDTH: Self = Self::flaw("Beamwidth", "°", |b| b.hpbw_deg);
    pub(crate) const CROSS_WIDTH: Self = Self::flaw("Cross beamwidth", "°", |b| b.hpbw_cross_deg);
    pub(crate) const POINTING: Self =
        Self::flaw("Pointing error", "°", |b| Some(b.pointing_error_deg));
    pub(crate) const GRATING_LOBE: Self = Self::flaw("Grating lobe", "dB", |b| b.grating_lobe_db);
    pub(crate) const REFLECTION: Self = Self::flaw("Active reflection", "", |b| b.reflection);
    pub(crate) const VSWR: Self =
        Self::flaw("Active VSWR", "", |b| b.reflection.map(|_| b.vswr.unwrap_or(f64::INFINITY)));

    const fn gain(name: &'static str, value: fn(&SweptBeam) -> Option<f64>) -> Self {
        Self { name, unit: "dBi", is_higher_better: true, value }
    }

    const fn flaw(
        name: &'static str,
        unit: &'static str,
        value: fn(&SweptBeam) -> Option<f64>,
    ) -> Self {
        Self { name, unit, is_higher_better: false, value }
    }

    /// Whether `value` is worse than `other` by more than rounding.
    pub(crate) fn is_worse(self, value: f64, other: f64) -> bool {
        if self.is_higher_better { value < other - 1e-9 } else { value > other + 1e-9 }
    }

    /// The worst value, and the first beam that has it.
    pub(crate) fn worst<'a>(
        self,
        beams: impl IntoIterator<Item = &'a SweptBeam>,
    ) -> Option<(f64, &'a SweptBeam)> {
        let values = beams.into_iter().filter_map(|beam| Some(((self.value)(beam)?, beam)));
        values.reduce(|worst, next| if self.is_worse(next.0, worst.0) { next } else { worst })
    }
}
