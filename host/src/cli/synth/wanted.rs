//! The flags that describe the wanted pattern.

use crate::quantity::degrees;
use crate::synthesis::{Mask, Specification, Target};
use crate::{Error, Result};
use beamwright_core::Angle;
use beamwright_core::synthesis::Profile;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Wanted pattern")]
#[command(group(clap::ArgGroup::new("wanted").required(true)))]
#[command(group(clap::ArgGroup::new("bounded").multiple(true)
    .conflicts_with_all(["length", "method", "limit", "degree", "order"])))]
pub(super) struct WantedArgs {
    /// The lowest side lobes farther than this many degrees from the beam
    #[arg(long, value_name = "HALF_WIDTH", value_parser = degrees, groups = ["wanted", "bounded"], requires = "array")]
    pencil: Option<Angle>,
    /// The widest margin within a CSV of theta_deg, upper_db and lower_db; an empty cell is no bound
    #[arg(long, value_name = "FILE", groups = ["wanted", "bounded"], requires = "array")]
    mask: Option<PathBuf>,
    /// Give every element the same amplitude. With a wanted shape, seek the most gain that follows it
    #[arg(long, group = "bounded", requires = "array")]
    pub(super) phase_only: bool,
    /// A CSV of theta_deg and amplitude or level_db, and optionally phase_deg and weight
    #[arg(long, value_name = "FILE", group = "wanted")]
    desired: Option<PathBuf>,
    /// A flat top between two angles
    #[arg(long, value_name = "FROM,TO", value_parser = sector, group = "wanted")]
    sector: Option<Target>,
    /// A flat top from B to C, with straight sides that reach zero at A and D
    #[arg(long, value_name = "A,B,C,D", value_parser = trapezoid, group = "wanted")]
    trapezoid: Option<Target>,
    /// A power that falls as csc²θ between two angles on one side of broadside
    #[arg(long, value_name = "FROM,TO", value_parser = cosecant, group = "wanted")]
    cosecant: Option<Target>,
    /// A field of cos θ
    #[arg(long, group = "wanted")]
    cosine: bool,
    /// Leave the pattern free for this angle beyond each end, which lowers ripple and side lobes
    #[arg(long, value_name = "DEG", value_parser = degrees, conflicts_with_all = ["pencil", "mask"])]
    transition: Option<Angle>,
}

impl WantedArgs {
    /// What is asked, unless it is a fit to a wanted field.
    pub(super) fn specification(&self) -> Result<Option<Specification>> {
        Ok(match (self.pencil, &self.mask) {
            (Some(half_width), _) => Some(Specification::Pencil(half_width)),
            (_, Some(path)) => Some(Specification::Mask(Mask::read(path)?)),
            _ if self.phase_only => Some(Specification::Coverage(self.target()?)),
            _ => None,
        })
    }

    pub(super) fn target(&self) -> Result<Target> {
        let standard = [&self.sector, &self.trapezoid, &self.cosecant].into_iter().flatten().next();
        let target = match &self.desired {
            Some(path) => Target::read(path)?,
            None => standard.cloned().unwrap_or(Target::standard(Profile::COSINE)),
        };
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

fn sector(text: &str) -> Result<Target> {
    let [from, to] = angles(text)?;
    Target::sector(from, to)
}

fn trapezoid(text: &str) -> Result<Target> {
    Target::trapezoid(angles(text)?)
}

fn cosecant(text: &str) -> Result<Target> {
    let [from, to] = angles(text)?;
    Target::cosecant_squared(from, to)
}
