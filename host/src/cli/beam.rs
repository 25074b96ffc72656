//! The flags that name an array and its beam.

use super::Report;
use super::report::measure;
use crate::array::{Array, Beam, SteeredBeam, parse_polarisation, tidy_degrees};
use crate::quantity::{self, Distance};
use crate::{Error, Result};
use beamwright_core::array::Polarisation;
use beamwright_core::{Angle, Direction, Frequency};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(super) struct ArrayArgs {
    /// The array file; `beamwright init` writes one
    #[arg(value_name = "ARRAY")]
    pub(super) path: PathBuf,
    /// Use the weights in this CSV file, as `synth` writes them, in place of the taper
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// Switch off these elements, counted from 0
    #[arg(long, value_name = "N,N,…", value_delimiter = ',')]
    dead: Vec<usize>,
    /// Form the beam in this polarisation: x, y, theta, phi, right or left [default: the elements' own]
    #[arg(long, alias = "polarization", value_name = "KIND", value_parser = parse_polarisation)]
    polarisation: Option<Polarisation>,
    /// Bring coupled or embedded patterns into phase, not just the elements' positions
    #[arg(long)]
    match_phases: bool,
    /// Compensate the weights for coupling, so that the currents follow the taper
    #[arg(long)]
    compensate: bool,
}

impl ArrayArgs {
    /// Reads the array, and passes on its warnings.
    pub(super) fn load(&self, report: &mut Report) -> Result<Array> {
        self.load_at(None, report)
    }

    /// [`ArrayArgs::load`], retuned to `frequency` if there is one.
    pub(super) fn load_at(
        &self,
        frequency: Option<Frequency>,
        report: &mut Report,
    ) -> Result<Array> {
        let mut array = Array::load(&self.path)?;
        if let Some(path) = &self.weights {
            array = array.with_weights_from(path)?;
        }
        if !self.dead.is_empty() {
            array = array.with_dead(&self.dead).map_err(|error| error.at("--dead"))?;
        }
        if let Some(frequency) = frequency {
            array = array.retuned(frequency).map_err(|error| error.at("--frequency"))?;
        }
        if let Some(polarisation) = self.polarisation {
            array = array.with_polarisation(polarisation);
        }
        if self.match_phases {
            array = array.with_matched_phases()?;
        }
        if self.compensate {
            array = array.with_compensation()?;
        }
        array.warnings().iter().for_each(|warning| report.warn(warning));
        Ok(array)
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct BeamArgs {
    /// Point the beam this far from +z [default: 0, or broadside if the elements face elsewhere]
    #[arg(long, value_name = "DEG", value_parser = within::<180>, help_heading = "Beam")]
    theta: Option<Angle>,
    /// … in the plane this far from +x towards +y [default: 0]
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, help_heading = "Beam")]
    phi: Option<Angle>,
    /// Or point it by azimuth, from +z towards +x
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, help_heading = "Beam")]
    #[arg(conflicts_with_all = ["theta", "phi"])]
    az: Option<Angle>,
    /// … and elevation, towards +y
    #[arg(long, value_name = "DEG", value_parser = within::<90>, help_heading = "Beam")]
    #[arg(conflicts_with_all = ["theta", "phi"])]
    el: Option<Angle>,
    /// Focus at this distance from the origin, such as 0.5m or 20lambda
    #[arg(long, value_name = "DIST", help_heading = "Beam")]
    focus: Option<Distance>,
    /// Put a null at θ,φ; up to 8 times
    #[arg(long, value_name = "T,P", value_parser = quantity::theta_phi, help_heading = "Beam")]
    pub(super) null: Vec<(Angle, Angle)>,
    /// Make a difference beam along the array's own x (az) or y (el)
    #[arg(long, value_name = "AXIS", value_parser = axis_name, help_heading = "Beam")]
    monopulse: Option<String>,
    /// Add a beam at θ,φ, with its level in dB if it is to differ; may be repeated
    #[arg(long, value_name = "T,P[,DB]", value_parser = other_beam, help_heading = "Beam")]
    beam: Vec<(Direction, f64)>,
    /// Point with delay lines, one to an element or to a subarray, so that the beam does not squint
    #[arg(long, visible_alias = "ttd", conflicts_with = "beam", help_heading = "Beam")]
    true_time_delay: bool,
    /// Use the given weights as they are, because they already point the beam
    #[arg(long, help_heading = "Beam")]
    #[arg(conflicts_with_all = ["focus", "beam", "true_time_delay"])]
    unsteered: bool,
}

impl BeamArgs {
    /// The beam that the flags ask of `array`, whose own axes settle what they leave open.
    pub(super) fn beam_for(&self, array: &Array) -> Result<Beam> {
        let mut beam = self.beam(array.frequency())?;
        if [self.theta, self.phi, self.az, self.el] == [None; 4] {
            let broadside = array.default_beam();
            (beam.theta, beam.phi) = (broadside.theta, broadside.phi);
        }
        beam.monopulse =
            self.monopulse.as_ref().map(|name| array.monopulse_axis(name)).transpose()?;
        Ok(beam)
    }

    /// The beam that the flags ask for. A focus in wavelengths is measured at `frequency`.
    pub(super) fn beam(&self, frequency: Frequency) -> Result<Beam> {
        let mut beam = Beam::new(self.theta.unwrap_or_default(), self.phi.unwrap_or_default());
        if self.az.or(self.el).is_some() {
            let direction =
                Direction::from_az_el(self.az.unwrap_or_default(), self.el.unwrap_or_default());
            beam = Beam::new(direction.theta(), direction.phi());
        }
        beam.focus = self.focus.map(|distance| distance.at(frequency));
        beam.nulls =
            self.null.iter().map(|&(theta, phi)| Direction::from_theta_phi(theta, phi)).collect();
        beam.monopulse = self.monopulse.as_deref().map(Beam::monopulse_axis).transpose()?;
        beam.others.clone_from(&self.beam);
        (beam.true_time_delay, beam.unsteered) = (self.true_time_delay, self.unsteered);
        beam.check().map(|()| beam)
    }
}

fn within<const LIMIT: u8>(text: &str) -> Result<Angle> {
    let angle = quantity::degrees(text)?;
    let is_within = angle.radians().abs() <= Angle::from_degrees(LIMIT.into()).radians();
    is_within
        .then_some(angle)
        .ok_or_else(|| Error::input(format!("it must be from -{LIMIT} to {LIMIT} degrees")))
}

fn axis_name(text: &str) -> Result<String> {
    Beam::monopulse_axis(text).map(|_| text.into())
}

fn other_beam(text: &str) -> Result<(Direction, f64)> {
    let with_level = text.rsplit_once(',').filter(|(angles, _)| angles.contains(','));
    let (angles, level) = with_level.unwrap_or((text, "0"));
    let (theta, phi) = quantity::theta_phi(angles)?;
    match quantity::with_unit(level)? {
        (db, unit) if ["", "db"].contains(&unit.as_str()) => {
            Beam::other(Direction::from_theta_phi(theta, phi), db)
        }
        _ => Err(Error::input("the level must be in dB")),
    }
}

/// Reports the array and the beam that was asked of it, with any warnings that hold for ideal
/// weights.
pub(super) fn describe_steered(steered: &SteeredBeam, report: &mut Report) {
    let (array, beam) = (steered.array(), steered.beam());
    let count = array.positions().len();
    let mut size = format!("{count} element{}", if count == 1 { "" } else { "s" });
    if let Some(subarrays) = array.subarray_count() {
        size += &format!(" in {subarrays} subarrays");
    }
    if let dead @ 1.. = array.dead().iter().filter(|&&dead| dead).count() {
        size += &format!(", {dead} dead");
    }
    report.row("Array", format!("{size}, at {}", array.frequency()));
    report.data("element_count", count);
    report.data("frequency_hz", array.frequency().hz());

    let mut aim = angles(beam.theta.degrees(), beam.phi.degrees());
    if beam.unsteered {
        aim = "where the given weights point".into();
    }
    if let Some(focus) = beam.focus {
        aim += &format!(", focused at {}", measure(focus.metres(), 4, "m"));
    }
    if let Some(axis) = beam.monopulse {
        aim += &format!(", difference along {axis:?}").to_lowercase();
    }
    if beam.true_time_delay {
        aim += ", by true time delay";
    }
    report.row("Beam", aim);
    report.data("theta_deg", tidy_degrees(beam.theta));
    report.data("phi_deg", tidy_degrees(beam.phi));
    steered.ideal_warnings().iter().for_each(|warning| report.warn(warning));
}

/// A direction as the summary shows it.
pub(super) fn angles(theta_deg: f64, phi_deg: f64) -> String {
    // Just short of a whole turn, φ would be rounded up to 360°.
    let phi_deg = if (359.995..360.0).contains(&phi_deg) { 0.0 } else { phi_deg };
    format!("θ {}, φ {}", measure(theta_deg, 2, "°"), measure(phi_deg, 2, "°"))
}
