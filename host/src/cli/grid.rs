//! The flags `--grid` and `--theta-max`.

use crate::field::Grid;
use crate::{Error, Result, quantity};
use beamwright_core::Angle;

/// The grid of a far field.
#[derive(Debug, clap::Args)]
pub(super) struct GridArgs {
    /// How many values of θ and of φ a far field has, ends included; one number stands for both
    /// [default: steps of 1° or finer]
    #[arg(long, value_name = "NTxNP", value_parser = shape)]
    grid: Option<(usize, usize)>,
    /// Where a far field ends in θ [default: 180]
    #[arg(long, value_name = "DEG", value_parser = theta_max)]
    theta_max: Option<Angle>,
}

impl GridArgs {
    pub(super) fn is_given(&self) -> bool {
        self.grid.is_some() || self.theta_max.is_some()
    }

    pub(super) fn shape(&self) -> Option<(usize, usize)> {
        self.grid
    }

    pub(super) fn theta_max(&self) -> Option<Angle> {
        self.theta_max
    }

    /// Refuses the flags if nothing would use them.
    pub(super) fn require_use(&self, is_used: bool) -> Result<()> {
        if self.is_given() && !is_used {
            return Err(Error::input(
                "--grid and --theta-max apply to a far-field file, such as --out pattern.ffd",
            ));
        }
        Ok(())
    }

    /// The grid that is asked for. Without `--grid`, `default` makes one for the range of θ.
    pub(super) fn grid(&self, default: impl FnOnce(Angle) -> Result<Grid>) -> Result<Grid> {
        let theta_max = self.theta_max().unwrap_or(Angle::from_degrees(180.0));
        match self.shape() {
            Some((rows, columns)) => Grid::new(rows, columns, theta_max),
            None => default(theta_max),
        }
    }
}

/// Two counts typed as `181x361`, or one that stands for both.
pub(super) fn shape(text: &str) -> Result<(usize, usize)> {
    let both = text.trim().parse().map(|count| (count, count));
    let (rows, columns) = both.or_else(|_| quantity::grid(text))?;
    Ok(Grid::new(rows, columns, Angle::from_degrees(180.0))?.shape())
}

fn theta_max(text: &str) -> Result<Angle> {
    let angle = quantity::degrees(text)?;
    Grid::new(2, 2, angle).map(|_| angle)
}
