//! A pyramidal or sectoral horn, or an open waveguide, at one frequency.

use super::{BeamWidths, HornBody, HornPattern, HornSpec, PLANES};
use crate::Result;
use crate::field::climb;
use crate::field::frame::direction;
use crate::quantity::decibels;
use beamwright_core::aperture::Beam;
use beamwright_core::horn::{Horn, Method, Plane};
use beamwright_core::{Angle, Complex64, Direction, Frequency, Length, Vec3};
use serde::Serialize;

/// A rectangular horn at one frequency. Its far field comes from [`HornPattern`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RectangularHorn {
    pub(super) body: HornBody,
    pub(super) frequency: Frequency,
    pub(crate) model: Horn<f64>,
}

/// What a data sheet says of a rectangular horn.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HornFigures {
    /// `pyramidal`, `H-plane sectoral`, `E-plane sectoral` or `open waveguide`.
    pub kind: &'static str,
    /// The waveguide, if one was named.
    pub guide: Option<String>,
    /// Its cut-off frequency.
    pub cutoff_hz: Option<f64>,
    /// The aperture's side in the H plane.
    pub a_m: f64,
    /// The aperture's side in the E plane.
    pub b_m: f64,
    /// The axial length from the guide to the aperture, if it is known.
    pub flare_m: Option<f64>,
    /// The axial distance from the H plane's apex to the aperture, if that plane is flared.
    pub lh_m: Option<f64>,
    /// The same in the E plane.
    pub le_m: Option<f64>,
    /// The frequency.
    pub frequency_hz: f64,
    /// `exact` or `fast`.
    pub method: &'static str,
    /// The directivity on the axis.
    pub directivity_dbi: f64,
    /// The directivity at the peak, which is higher only for a split beam.
    pub peak_directivity_dbi: f64,
    /// The aperture efficiency on the axis.
    pub efficiency: f64,
    /// The widths and the side lobes.
    #[serde(flatten)]
    pub beam: BeamWidths,
    /// How far the aperture's edge lags its centre in the H plane.
    pub edge_phase_h_deg: f64,
    /// The same in the E plane.
    pub edge_phase_e_deg: f64,
    /// The quick estimate of the efficiency, where it holds.
    pub efficiency_estimate: Option<f64>,
    /// The quick estimate of the H-plane width, where it holds.
    pub hpbw_h_estimate_deg: Option<f64>,
    /// The same in the E plane.
    pub hpbw_e_estimate_deg: Option<f64>,
    /// Where the model or the horn is outside its range.
    pub warnings: Vec<String>,
}

impl RectangularHorn {
    /// The horn that `spec` describes or designs.
    pub fn new(spec: &HornSpec, frequency: Frequency) -> Result<Self> {
        Self::of(HornBody::new(spec, frequency)?, frequency)
    }

    /// This `body` at a frequency above its cut-off.
    pub fn of(body: HornBody, frequency: Frequency) -> Result<Self> {
        Ok(Self { body, frequency, model: body.at(frequency)? })
    }

    /// The metal, which can be driven at other frequencies.
    pub fn body(&self) -> &HornBody {
        &self.body
    }

    /// The power at the peak over that on the axis. It is where the planes' own peaks cross.
    fn peak_power(&self, beams: [Beam; 2]) -> f64 {
        let [u, v] = beams.map(|beam| beam.peak.sin_cos().0);
        let start = direction(Vec3::new(u, v, (1.0 - u * u - v * v).max(0.0).sqrt()));
        let step = Angle::from_radians((0.1 / self.extent()).min(0.05));
        let top = climb(start, step, &|towards| self.field(towards).norm_sqr());
        beams.iter().fold(top.power, |most, beam| most.max(beam.peak_power))
    }

    /// The dimensions and the figures of merit.
    pub fn figures(&self) -> HornFigures {
        let (body, model) = (&self.body, &self.model);
        let beams = PLANES.map(|(plane, _)| self.beam(plane));
        let mut warnings = body.warnings(self.frequency);
        warnings.extend(split_warnings(beams));
        let lag = |plane| 90.0 * model.flare_parameter(plane).powi(2);
        let estimate = |plane| model.estimated_beamwidth(plane).map(Angle::degrees);
        HornFigures {
            kind: body.kind(),
            guide: body.guide.map(|guide| guide.to_string()),
            cutoff_hz: body.guide.map(|guide| guide.cutoff_hz()),
            a_m: body.size.a,
            b_m: body.size.b,
            flare_m: body.flare.map(Length::metres),
            lh_m: Some(body.size.lh).filter(|apex| apex.is_finite()),
            le_m: Some(body.size.le).filter(|apex| apex.is_finite()),
            frequency_hz: self.frequency.hz(),
            method: if body.method == Method::Fast { "fast" } else { "exact" },
            directivity_dbi: decibels(model.directivity()),
            peak_directivity_dbi: decibels(model.directivity() * self.peak_power(beams)),
            efficiency: model.efficiency(),
            beam: BeamWidths::new(beams),
            edge_phase_h_deg: lag(Plane::H),
            edge_phase_e_deg: lag(Plane::E),
            efficiency_estimate: model.estimated_efficiency(),
            hpbw_h_estimate_deg: estimate(Plane::H),
            hpbw_e_estimate_deg: estimate(Plane::E),
            warnings,
        }
    }
}

/// Says in which planes the beam has more than one maximum, or its peak off the axis.
fn split_warnings(beams: [Beam; 2]) -> impl Iterator<Item = String> {
    beams.into_iter().zip(PLANES).filter_map(|(beam, (_, name))| {
        let off_axis = (beam.peak_power > 1.01).then(|| {
            format!(
                "; at ±{:.1}° it is {:.2} dB above the axis, to which the directivity refers",
                beam.peak.degrees().abs(),
                decibels(beam.peak_power)
            )
        });
        let split = beam.split.map(|split| split.to_string());
        let split = split.or(off_axis.as_ref().map(|_| "the beam is split".into()))?;
        Some(format!("in the {name} plane, {split}{}", off_axis.unwrap_or_default()))
    })
}

impl HornPattern for RectangularHorn {
    fn frequency(&self) -> Frequency {
        self.frequency
    }

    fn extent(&self) -> f64 {
        Length::from_metres(self.body.size.a.hypot(self.body.size.b)).wavelengths(self.frequency)
    }

    fn directivity(&self) -> f64 {
        self.model.directivity()
    }

    fn field(&self, towards: Direction) -> Complex64 {
        self.model.field(towards)
    }

    fn cut(&self, plane: Plane, theta: Angle) -> Complex64 {
        self.model.cut(plane, theta)
    }

    fn beam(&self, plane: Plane) -> Beam {
        self.model.beam(plane)
    }
}
