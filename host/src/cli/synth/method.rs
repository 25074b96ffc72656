//! The flags that choose a method of synthesis.

use crate::quantity::number;
use crate::synthesis::{Limit, Method};
use crate::{Error, Result};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Method")]
pub(super) struct MethodArgs {
    /// [default: regularised]
    #[arg(long, requires = "source")]
    method: Option<Kind>,
    /// Minimise J + μP [default: 1e-3]
    #[arg(long, value_parser = number, group = "limit", requires = "source")]
    mu: Option<f64>,
    /// Minimise J with the total power at most this
    #[arg(long, value_name = "P", value_parser = number, group = "limit", requires = "source")]
    max_power: Option<f64>,
    /// Minimise J with Q at most this
    #[arg(long, value_name = "Q", value_parser = number, group = "limit", requires = "source")]
    max_q: Option<f64>,
    /// The polynomial's degree κ [default: 4]
    #[arg(long, value_name = "N", requires = "source")]
    degree: Option<usize>,
    /// The order m of the polynomial's envelope [default: 64, or (L/λ)² if that is more]
    #[arg(long, value_name = "N", requires = "source")]
    order: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Kind {
    /// The Fourier integral, cut to the aperture
    Fourier,
    /// Partial patterns, after Woodward and Lawson
    #[value(alias = "woodward")]
    Partial,
    /// A polynomial times the envelope U_m
    Polynomial,
    /// The least residual within a limit on power or Q
    #[value(alias = "regularized")]
    Regularised,
}

impl MethodArgs {
    /// The method for a source that is `wavelengths` long.
    pub(super) fn resolve(&self, wavelengths: f64) -> Result<Method> {
        let kind = self.method.unwrap_or(Kind::Regularised);
        let limit = self
            .mu
            .map(Limit::Mu)
            .or(self.max_power.map(Limit::Power))
            .or(self.max_q.map(Limit::Q));
        if limit.is_some() && kind != Kind::Regularised {
            return Err(Error::input("--mu, --max-power and --max-q need --method regularised"));
        }
        if self.degree.or(self.order).is_some() && kind != Kind::Polynomial {
            return Err(Error::input("--degree and --order need --method polynomial"));
        }
        Ok(match kind {
            Kind::Fourier => Method::Fourier,
            Kind::Partial => Method::Partial,
            Kind::Regularised => Method::Regularised(limit.unwrap_or(Limit::Mu(1e-3))),
            Kind::Polynomial => Method::Polynomial {
                degree: self.degree.unwrap_or(4),
                // The envelope falls as exp(−(L/λ)²/m) at the edge of visible space.
                order: self.order.unwrap_or((wavelengths.powi(2) as usize).clamp(64, 10_000)),
            },
        })
    }
}
