//! The flags that describe the wanted pattern.

use crate::quantity::degrees;
use crate::synthesis::Target;
use crate::{Error, Result};
use beamwright_core::Angle;
use beamwright_core::synthesis::Profile;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Wanted pattern")]
#[command(group(clap::ArgGroup::new("wanted").required(true)))]
pub(super) struct WantedArgs {
    /// A CSV of theta_deg and amplitude or level_db, and optionally phase_deg and weight
    #[arg(long, value_name = "FILE", group = "wanted")]
    desired: Option<PathBuf>,
    /// A flat top between two angles
    #[arg(long, value_name = "FROM,TO", value_parser = sector, group = "wanted")]
    sector: Option<Profile>,
    /// A flat top from B to C, with straight sides that reach zero at A and D
    #[arg(long, value_name = "A,B,C,D", value_parser = trapezoid, group = "wanted")]
    trapezoid: Option<Profile>,
    /// A power that falls as csc²θ between two angles on one side of broadside
    #[arg(long, value_name = "FROM,TO", value_parser = cosecant, group = "wanted")]
    cosecant: Option<Profile>,
    /// A field of cos θ
    #[arg(long, group = "wanted")]
    cosine: bool,
    /// Leave the pattern free for this angle beyond each end, which lowers ripple and side lobes
    #[arg(long, value_name = "DEG", value_parser = degrees)]
    transition: Option<Angle>,
}

impl WantedArgs {
    pub(super) fn target(&self) -> Result<Target> {
        let profile = self.sector.or(self.trapezoid).or(self.cosecant).unwrap_or(Profile::COSINE);
        let target = self.desired.as_deref().map_or(Ok(Target::standard(profile)), Target::read)?;
        target
            .with_transition(self.transition.unwrap_or_default())
            .map_err(|e| e.at("--transition"))
    }
}

/// `N` angles in degrees, with commas between them.
pub(in crate::cli) fn angles<const N: usize>(text: &str) -> Result<[Angle; N]> {
    let angles: Vec<Angle> = text.split(',').map(degrees).collect::<Result<_>>()?;
    angles
        .try_into()
        .map_err(|_| Error::input(format!("write {N} angles, with commas between them")))
}

pub(super) fn sector(text: &str) -> Result<Profile> {
    let [from, to] = angles(text)?;
    Ok(Profile::sector(from, to)?)
}

fn trapezoid(text: &str) -> Result<Profile> {
    Ok(Profile::trapezoid(angles(text)?)?)
}

fn cosecant(text: &str) -> Result<Profile> {
    let [from, to] = angles(text)?;
    Ok(Profile::cosecant_squared(from, to)?)
}
