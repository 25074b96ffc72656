//! The figures of a pattern file.

use super::file::NEAR_FIELD;
use super::{FileSummary, PatternFile, Planes, SetChoice, StoredPattern};
use crate::field::FarField;
use crate::field::far::{AngleAxis, Components, Coverage, GridPoint, intensity, volts};
use crate::field::far::{axial_ratio_db, polarisation_name};
use crate::input::excerpt;
use crate::quantity::decibels;
use crate::{Error, Result};
use beamwright_core::{Angle, Direction};
use serde::Serialize;
use std::f64::consts::PI;

/// What one pattern of a file is like.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The file, and which of its patterns the figures are for.
    #[serde(flatten)]
    pub file: FileSummary,
    /// The figures of that pattern.
    #[serde(flatten)]
    pub figures: FarFieldFigures,
    /// The field in each direction that was asked for.
    pub at: Vec<FarFieldSample>,
    /// What was assumed, and reasons to doubt the figures.
    pub warnings: Vec<String>,
}

/// The figures of a stored pattern. One that the data cannot give is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FarFieldFigures {
    /// The values of θ of a sampled pattern.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theta: Option<AngleRange>,
    /// The values of φ of a sampled pattern.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phi: Option<AngleRange>,
    /// The highest degree of spherical waves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nmax: Option<usize>,
    /// The highest order of spherical waves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mmax: Option<usize>,
    /// The power that the directivity refers to.
    pub radiated_power_w: Option<f64>,
    /// The directivity at the peak.
    pub directivity_dbi: Option<f64>,
    /// The gain at the peak, if the file gives the accepted power.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain_dbi: Option<f64>,
    /// The realised gain at the peak, if the file gives the incident power.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub realised_gain_dbi: Option<f64>,
    /// The size of r·E at the peak, in peak volts.
    pub peak_field_v: Option<f64>,
    /// θ of the peak, which may lie between samples.
    pub peak_theta_deg: f64,
    /// φ of the peak.
    pub peak_phi_deg: f64,
    /// The half-power width through the peak, along θ.
    pub hpbw_deg: Option<f64>,
    /// The half-power width at right angles to that.
    pub hpbw_across_deg: Option<f64>,
    /// The polarisation at the peak, as [`crate::formats::polarisation_name`] words it.
    pub polarisation: Option<&'static str>,
    /// The axial ratio at the peak, if it is below 60 dB.
    pub axial_ratio_db: Option<f64>,
    /// The figures of a pattern that is known in a horizontal and a vertical cut.
    #[serde(flatten)]
    pub planes: Option<PlanesFigures>,
}

/// The angles along one side of a grid.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AngleRange {
    /// The smallest angle.
    pub first_deg: f64,
    /// The largest angle.
    pub last_deg: f64,
    /// The number of angles.
    pub count: usize,
    /// The same in words, with the step.
    #[serde(skip)]
    pub description: String,
}

/// The figures of an antenna on a mast, as radio planners give them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlanesFigures {
    /// The antenna's name, if the file gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The bearing of the peak, clockwise from forward.
    pub bearing_deg: f64,
    /// The angle of the peak below the horizon.
    pub downtilt_deg: f64,
    /// Which axes are forward and up.
    pub axes: &'static str,
    /// The half-power width in the horizontal cut.
    pub hpbw_h_deg: Option<f64>,
    /// The half-power width in the vertical cut.
    pub hpbw_v_deg: Option<f64>,
    /// The level at the peak over that opposite it in the horizontal cut.
    pub front_to_back_db: f64,
}

/// The field in one direction. Levels without phase have no components.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FarFieldSample {
    /// θ of the direction.
    pub theta_deg: f64,
    /// φ of the direction.
    pub phi_deg: f64,
    /// The directivity, if the radiated power is known.
    pub directivity_dbi: Option<f64>,
    /// The level relative to the peak.
    pub level_db: f64,
    /// The size of r·Eθ, in peak volts.
    pub e_theta_v: Option<f64>,
    /// The phase of Eθ.
    pub e_theta_phase_deg: Option<f64>,
    /// The size of r·Eφ, in peak volts.
    pub e_phi_v: Option<f64>,
    /// The phase of Eφ.
    pub e_phi_phase_deg: Option<f64>,
}

impl PatternFile {
    /// The figures of the chosen pattern, and its field `at` each (θ, φ).
    pub fn inspect(&mut self, choice: SetChoice, at: &[(Angle, Angle)]) -> Result<Inspection> {
        let index = self.select(choice)?;
        let (pattern, mut warnings) = (&self.patterns[index], self.warnings.clone());
        warnings.extend(self.radius.map(|_| NEAR_FIELD.into()));
        let (figures, at) = match pattern {
            StoredPattern::Planes(planes) => {
                let figures = planes_figures(planes, &mut warnings);
                if at.is_empty() {
                    (figures, Vec::new())
                } else {
                    let (field, note) = pattern.all_round()?;
                    warnings.extend(note);
                    let samples = at.iter().map(|&angles| sample(pattern, &field, angles));
                    (figures, samples.collect::<Result<_>>()?)
                }
            }
            _ => {
                let field = pattern.field()?;
                let samples = at.iter().map(|&angles| sample(pattern, &field, angles));
                (field_figures(pattern, &field, &mut warnings), samples.collect::<Result<_>>()?)
            }
        };
        Ok(Inspection { file: self.summary(index), figures, at, warnings })
    }
}

impl StoredPattern {
    /// The figures of this pattern, and warnings about them.
    pub fn figures(&self) -> Result<(FarFieldFigures, Vec<String>)> {
        let mut warnings = Vec::new();
        let figures = match self {
            Self::Planes(planes) => planes_figures(planes, &mut warnings),
            _ => field_figures(self, &*self.field()?, &mut warnings),
        };
        Ok((figures, warnings))
    }
}

fn dbi(intensity: f64, watts: Option<f64>) -> Option<f64> {
    watts.map(|watts| decibels(4.0 * PI * intensity / watts))
}

/// Degrees, free of the rounding that radians bring.
fn tidy(angle: Angle) -> f64 {
    (angle.degrees() * 1e9).round() / 1e9
}

fn peaking_at(direction: Direction) -> FarFieldFigures {
    FarFieldFigures {
        peak_theta_deg: tidy(direction.theta()),
        peak_phi_deg: tidy(direction.phi()) % 360.0,
        ..FarFieldFigures::default()
    }
}

fn range(axis: &AngleAxis) -> AngleRange {
    let description = axis.to_string();
    AngleRange { first_deg: axis[0], last_deg: axis.end(), count: axis.len(), description }
}

fn field_figures(
    pattern: &StoredPattern,
    field: &FarField,
    warnings: &mut Vec<String>,
) -> FarFieldFigures {
    let (peak, radiated) = (field.find_peak(), field.radiated_power());
    match (field.coverage(), field.powers.radiated, radiated) {
        (Coverage::Cap(end), None, Some(_)) => {
            warnings.push(format!("the directivity assumes no power beyond θ = {end:.1}°"));
        }
        (Coverage::Cap(_) | Coverage::Cuts, _, None) => warnings
            .push("there is no directivity: the file gives no power and too few directions".into()),
        _ => {}
    }
    warnings.extend(field.warnings());
    let series = match pattern {
        StoredPattern::Waves(series, _) => Some(series),
        _ => None,
    };
    let value = field.get(peak.theta, peak.phi).filter(|_| field.has_phase());
    let hands = value.map(|value| Components::Circular.of(value, peak.phi).map(|hand| hand.norm()));
    let [hpbw_deg, hpbw_across_deg] = beamwidths(field, peak, warnings);
    FarFieldFigures {
        theta: series.is_none().then(|| range(&field.theta)),
        phi: series.is_none().then(|| range(&field.phi)),
        nmax: series.map(|series| series.degree()),
        mmax: series.map(|series| series.order()),
        radiated_power_w: radiated.filter(|_| field.has_phase()),
        directivity_dbi: dbi(peak.intensity, radiated),
        gain_dbi: dbi(peak.intensity, field.powers.accepted),
        realised_gain_dbi: dbi(peak.intensity, field.powers.stimulated),
        peak_field_v: field.has_phase().then(|| volts() * peak.intensity.sqrt()),
        hpbw_deg,
        hpbw_across_deg,
        polarisation: hands.map(polarisation_name),
        axial_ratio_db: hands.and_then(axial_ratio_db),
        ..peaking_at(peak.direction())
    }
}

/// The two widths. Cuts that begin at a peak on the axis hold half of the beam, and are mirrored.
fn beamwidths(field: &FarField, peak: GridPoint, warnings: &mut Vec<String>) -> [Option<f64>; 2] {
    let widths = field.beamwidths(peak, warnings);
    let is_half = field.coverage() == Coverage::Cuts && peak.theta == 0.0 && widths[0].is_none();
    let Some((whole, _)) = is_half.then(|| field.all_round().ok()).flatten() else { return widths };
    let [along, across] = whole.beamwidths(peak, warnings);
    let has_across =
        [90.0, 270.0].iter().any(|turn| field.get(field.theta.end(), peak.phi + turn).is_some());
    if along.is_some() {
        warnings.push("the cuts hold half of the beam, so its width assumes symmetry".into());
    }
    [along, across.filter(|_| has_across)]
}

fn sample(
    pattern: &StoredPattern,
    field: &FarField,
    (theta, phi): (Angle, Angle),
) -> Result<FarFieldSample> {
    let [theta_deg, phi_deg] = [theta, phi].map(tidy);
    let value = pattern.exactly(field, theta, phi)?.ok_or_else(|| {
        let extent = format!("θ = {} and φ = {}", field.theta, field.phi);
        let cause = format!("{theta_deg},{phi_deg} is outside the data, which have {extent}");
        Error::argument("at", cause)
    })?;
    let size = |part: usize| field.has_phase().then(|| value[part].norm() * volts());
    let phase = |part: usize| field.has_phase().then(|| value[part].arg().to_degrees());
    Ok(FarFieldSample {
        theta_deg,
        phi_deg,
        directivity_dbi: dbi(intensity(value), field.radiated_power()),
        level_db: decibels(intensity(value) / field.peak().1),
        e_theta_v: size(0),
        e_theta_phase_deg: phase(0),
        e_phi_v: size(1),
        e_phi_phase_deg: phase(1),
    })
}

fn planes_figures(planes: &Planes, warnings: &mut Vec<String>) -> FarFieldFigures {
    let (bearing_deg, downtilt_deg) = planes.aim();
    if planes.gain_dbi.is_some() {
        warnings.push("two cuts give only the gain; the directivity is taken to equal it".into());
    }
    FarFieldFigures {
        gain_dbi: planes.gain_dbi,
        directivity_dbi: planes.gain_dbi,
        planes: Some(PlanesFigures {
            name: planes.name.as_deref().map(excerpt),
            bearing_deg,
            downtilt_deg,
            axes: planes.up().describe(),
            hpbw_h_deg: planes.horizontal.beamwidth(),
            hpbw_v_deg: planes.vertical.beamwidth(),
            front_to_back_db: planes.horizontal.front_to_back(),
        }),
        ..peaking_at(planes.up().direction(bearing_deg, downtilt_deg))
    }
}
