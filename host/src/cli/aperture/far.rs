//! The far field in given directions and in files, which `aperture` and `horn` share.

use crate::aperture::{CopolarField, PatternValue};
use crate::cli::grid::GridArgs;
use crate::cli::out::PICTURES;
use crate::cli::{Out, Report, report::measure};
use crate::field::Grid;
use crate::formats::EXTENSIONS;
use crate::{Result, quantity};
use beamwright_core::Angle;
use std::path::Path;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The far field")]
pub(in crate::cli) struct FarArgs {
    /// Report the pattern's level and phase towards θ,φ; may be repeated
    #[arg(long, value_name = "T,P", value_parser = quantity::theta_phi)]
    pub(in crate::cli) at: Vec<(Angle, Angle)>,
    #[command(flatten)]
    grid: GridArgs,
}

impl FarArgs {
    /// Checks the files asked for, and gives the grid if one of them holds the far field.
    pub(in crate::cli) fn grid(
        &self,
        out: &Out,
        npy_is_far: bool,
        default: impl FnOnce(Angle) -> Result<Grid>,
    ) -> Result<Option<Grid>> {
        out.check(&[&PICTURES[..], &["csv", "npy"], &EXTENSIONS].concat())?;
        let is_exchanged = out.wants(&EXTENSIONS);
        let is_used = is_exchanged || (npy_is_far && out.wants(&["npy"]));
        self.grid.require_use(is_used)?;
        let grid = self.grid.grid(default)?;
        Ok(Some(if is_exchanged { grid.polarised()? } else { grid }).filter(|_| is_used))
    }
}

pub(in crate::cli) fn describe_values(values: &[PatternValue], report: &mut Report) {
    for value in values {
        let (level, phase) = (measure(value.level_db, 2, "dB"), measure(value.phase_deg, 1, "°"));
        let label = format!("At θ {}°, φ {}°", value.theta_deg, value.phi_deg);
        report.row(&label, format!("{level}, phase {phase}"));
    }
    report.data("at", serde_json::json!(values));
}

/// Writes a `.npy` or an exchange file.
pub(in crate::cli) fn write_far_field(
    field: &CopolarField,
    path: &Path,
    extension: &str,
    report: &mut Report,
) -> Result<()> {
    let losses = match extension {
        "npy" => field.write_npy(path).map(|()| Vec::new())?,
        _ => field.far_field()?.write(path)?,
    };
    field.warnings.iter().chain(&losses).for_each(|warning| report.warn(warning));
    Ok(())
}
