//! The methods that fit a pattern to a wanted field.

use super::Limit;
use crate::{Error, Result};
use std::str::FromStr;

/// How a distribution is found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SynthesisMethod {
    /// The Fourier transform of the wanted pattern, cut to the aperture.
    Fourier,
    /// Partial patterns that meet the wanted pattern at z = nπ.
    Partial,
    /// A polynomial times the envelope Uₘ.
    Polynomial {
        /// The polynomial's degree κ.
        degree: usize,
        /// The envelope's order m.
        order: usize,
    },
    /// The least residual within a limit.
    Regularised(Limit),
    /// The least Chebyshev residual, which leaves an equal ripple. It is for line sources.
    EqualRipple {
        /// The most total power. The default is twice that of the wanted pattern.
        max_power: Option<f64>,
    },
}

/// A [`SynthesisMethod`] without its settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MethodKind {
    /// The Fourier integral, cut to the aperture.
    Fourier,
    /// Partial patterns, after Woodward and Lawson.
    Partial,
    /// A polynomial times the envelope Uₘ.
    Polynomial,
    /// The least residual within a limit.
    #[default]
    Regularised,
    /// The least Chebyshev residual.
    EqualRipple,
}

impl MethodKind {
    /// The method's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fourier => "fourier",
            Self::Partial => "partial",
            Self::Polynomial => "polynomial",
            Self::Regularised => "regularised",
            Self::EqualRipple => "equal-ripple",
        }
    }
}

impl FromStr for MethodKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "fourier" => Ok(Self::Fourier),
            "partial" | "woodward" => Ok(Self::Partial),
            "polynomial" => Ok(Self::Polynomial),
            "regularised" | "regularized" => Ok(Self::Regularised),
            "equal-ripple" | "equiripple" | "minimax" => Ok(Self::EqualRipple),
            _ => Err(Error::input(
                "it must be regularised, equal-ripple, fourier, partial or polynomial",
            )),
        }
    }
}

/// A method, with defaults for the settings that are left out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The method.
    pub method: MethodKind,
    /// What holds a regularised design's power down; the default is μ = 1e-3. The equal-ripple
    /// method takes a limit on power.
    pub limit: Option<Limit>,
    /// The polynomial's degree κ. The default is 4.
    pub degree: Option<usize>,
    /// The order m of the polynomial's envelope. The default is 64, or (L/λ)² if that is more.
    pub order: Option<usize>,
}

impl FitOptions {
    /// The regularised method within `limit`.
    pub fn within(limit: Limit) -> Self {
        Self { limit: Some(limit), ..Self::default() }
    }

    /// The method for a source that is `wavelengths` long.
    pub(super) fn resolve(self, wavelengths: f64) -> Result<SynthesisMethod> {
        let max_power = match self.limit {
            Some(Limit::Power(most)) if self.method == MethodKind::EqualRipple => Some(most),
            _ => None,
        };
        let takes_limit = self.method == MethodKind::Regularised || max_power.is_some();
        if let Some(limit) = self.limit.filter(|_| !takes_limit) {
            return Err(Error::argument(limit.name(), "it needs `method` regularised"));
        }
        if self.degree.or(self.order).is_some() && self.method != MethodKind::Polynomial {
            let name = if self.degree.is_some() { "degree" } else { "order" };
            return Err(Error::argument(name, "it needs `method` polynomial"));
        }
        Ok(match self.method {
            MethodKind::Fourier => SynthesisMethod::Fourier,
            MethodKind::EqualRipple => SynthesisMethod::EqualRipple { max_power },
            MethodKind::Partial => SynthesisMethod::Partial,
            MethodKind::Regularised => {
                SynthesisMethod::Regularised(self.limit.unwrap_or(Limit::Mu(1e-3)))
            }
            MethodKind::Polynomial => SynthesisMethod::Polynomial {
                degree: self.degree.unwrap_or(4),
                // The envelope falls as exp(−(L/λ)²/m) at the edge of visible space.
                order: self.order.unwrap_or((wavelengths.powi(2) as usize).clamp(64, 10_000)),
            },
        })
    }
}
