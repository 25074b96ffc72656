//! The flags that choose a method of synthesis.

use crate::quantity::number;
use crate::synthesis::{FitOptions, Limit, MethodKind};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Fitting a wanted field")]
pub(super) struct MethodArgs {
    /// regularised, equal-ripple, fourier, partial (Woodward and Lawson) or polynomial
    /// [default: regularised]
    #[arg(long, requires = "source")]
    method: Option<MethodKind>,
    /// Minimise J + μP [default: 1e-3]
    #[arg(long, value_parser = number, group = "limit", requires = "source")]
    mu: Option<f64>,
    /// Minimise J with the total power at most this
    #[arg(long, value_name = "P", value_parser = number, group = "limit", requires = "source")]
    max_power: Option<f64>,
    /// Minimise J with Q at most this
    #[arg(long, value_name = "Q", value_parser = number, group = "limit", requires = "source")]
    max_q: Option<f64>,
    /// Minimise the power with the residual J at most this
    #[arg(long, value_name = "J", value_parser = number, group = "limit", requires = "source")]
    max_residual: Option<f64>,
    /// The polynomial's degree κ [default: 4]
    #[arg(long, value_name = "N", requires = "source")]
    degree: Option<usize>,
    /// The order m of the polynomial's envelope [default: 64, or (L/λ)² if that is more]
    #[arg(long, value_name = "N", requires = "source")]
    order: Option<usize>,
}

impl MethodArgs {
    pub(super) fn options(&self) -> FitOptions {
        let limits = [
            self.mu.map(Limit::Mu),
            self.max_power.map(Limit::Power),
            self.max_q.map(Limit::Q),
            self.max_residual.map(Limit::Residual),
        ];
        FitOptions {
            method: self.method.unwrap_or_default(),
            limit: limits.into_iter().flatten().next(),
            degree: self.degree,
            order: self.order,
        }
    }
}
