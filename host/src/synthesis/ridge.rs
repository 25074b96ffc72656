//! Choosing how hard to regularise.
//!
//! A source writes its problem in coefficients x with P = |x|², so that J + μP is least where
//! (G + μ)x = b.

use crate::{Error, Result};
use beamwright_core::Complex64;
use beamwright_core::math::find_root;
use nalgebra::DVector;
use serde::Serialize;

const LARGEST_MU: f64 = 1e6;

/// What holds the total power P down.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// Minimise J + μP.
    Mu(f64),
    /// Minimise J with P at most this.
    Power(f64),
    /// Minimise J with Q at most this.
    Q(f64),
    /// Minimise P with J at most this.
    Residual(f64),
}

impl Limit {
    /// The name of the argument that gives this limit.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Mu(_) => "mu",
            Self::Power(_) => "max_power",
            Self::Q(_) => "max_q",
            Self::Residual(_) => "max_residual",
        }
    }
}

/// How a limit was met.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MuChoice {
    /// By this μ.
    Mu(f64),
    /// By the least μ that rounding allows; the limit itself is looser.
    LeastMu(f64),
    /// By a penalty on invisible power alone, as no μ gives so low a Q.
    Beyond,
}

/// One point on the curve of residual against power.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TradeOffPoint {
    /// The weight μ of the power in J + μP.
    pub mu: f64,
    /// J.
    pub residual: f64,
    /// P.
    pub total_power: f64,
    /// Q.
    pub q_factor: f64,
}

/// A regularised least-squares problem.
pub(super) trait Ridge {
    /// b, the wanted pattern's projection.
    fn projection(&self) -> &DVector<Complex64>;

    /// The least μ at which [`Self::solve`] can be trusted.
    fn least_mu(&self) -> f64;

    /// The x that minimises J + μP.
    fn solve(&mut self, mu: f64) -> DVector<Complex64>;

    /// The visible power of x.
    fn visible_power(&self, x: &DVector<Complex64>) -> f64;

    /// The best x with a Q that is lower than any μ gives, where the problem has one.
    fn solve_beyond(&mut self, q_factor: f64) -> Result<DVector<Complex64>> {
        let x = self.solve(LARGEST_MU);
        Err(unreachable_q(q_factor, self.q_factor(&x)))
    }

    fn q_factor(&self, x: &DVector<Complex64>) -> f64 {
        x.norm_squared() / self.visible_power(x)
    }
}

pub(super) fn unreachable_q(asked: f64, least: f64) -> Error {
    Error::input(format!("Q cannot be held to {asked}: the least for this design is {least:.6}"))
}

/// The best x within `limit`, given `energy` = ∫W|D|².
pub(super) fn solve(
    problem: &mut dyn Ridge,
    limit: Limit,
    energy: f64,
) -> Result<(DVector<Complex64>, MuChoice)> {
    let choice = match limit {
        Limit::Mu(mu) if !(0.0..=LARGEST_MU).contains(&mu) => {
            return Err(Error::input("μ must be from 0 to 1e6"));
        }
        Limit::Mu(mu) if mu < problem.least_mu() => MuChoice::LeastMu(problem.least_mu()),
        Limit::Mu(mu) => MuChoice::Mu(mu),
        Limit::Power(most) if most > 0.0 => search(problem, most, |_, x| x.norm_squared()),
        Limit::Power(_) => return Err(Error::input("the limit on power must be above 0")),
        Limit::Q(most) if most > 0.0 => search(problem, most, |problem, x| problem.q_factor(x)),
        Limit::Q(_) => return Err(Error::input("the limit on Q must be above 0")),
        Limit::Residual(most) => MuChoice::Mu(mu_for_residual(problem, most, energy)?),
    };
    let x = match (choice, limit) {
        (MuChoice::Beyond, Limit::Q(most)) => problem.solve_beyond(most)?,
        (MuChoice::Beyond, _) => return Err(Error::input("the limit on power leaves no pattern")),
        (MuChoice::Mu(mu), Limit::Q(_)) => {
            // μ shrinks the pattern, which a limit on Q does not ask for: scale it to fit best.
            let x = problem.solve(mu);
            let overlap = problem.projection().dotc(&x).re;
            x.scale(overlap / (overlap - mu * x.norm_squared()))
        }
        (MuChoice::Mu(mu) | MuChoice::LeastMu(mu), _) => problem.solve(mu),
    };
    Ok((x, choice))
}

/// The μ at which `measure` rises to `most`. Large μ come first, as they are quickest to solve.
fn search(
    problem: &mut dyn Ridge,
    most: f64,
    measure: impl Fn(&dyn Ridge, &DVector<Complex64>) -> f64,
) -> MuChoice {
    let least = problem.least_mu();
    let mut excess = |log_mu: f64| {
        let x = problem.solve(log_mu.exp());
        // The margin keeps rounding from refusing a Q that is exactly 1 whatever μ is.
        (measure(problem, &x) / most).ln() - 1e-9
    };
    let mut high = LARGEST_MU.ln();
    if excess(high) > 0.0 {
        return MuChoice::Beyond;
    }
    while high > least.ln() {
        let low = (high - 1.5).max(least.ln());
        if excess(low) > 0.0 {
            return MuChoice::Mu(find_root(low, high, 1e-9, excess).unwrap_or(high).exp());
        }
        high = low;
    }
    MuChoice::LeastMu(least)
}

/// J for the x that `mu` gives.
fn residual(problem: &dyn Ridge, x: &DVector<Complex64>, mu: f64, energy: f64) -> f64 {
    (energy - problem.projection().dotc(x).re - mu * x.norm_squared()).max(f64::EPSILON * energy)
}

/// The largest μ, and so the least power, at which J is at most `most`.
fn mu_for_residual(problem: &mut dyn Ridge, most: f64, energy: f64) -> Result<f64> {
    let refuse = |cause: String| Err(Error::argument("max_residual", cause));
    if !(most > 0.0 && most < energy) {
        return refuse(format!(
            "it must be above 0 and under {energy:.6}, the residual of no pattern"
        ));
    }
    let least = problem.least_mu();
    let mut at = |log_mu: f64| {
        let x = problem.solve(log_mu.exp());
        residual(problem, &x, log_mu.exp(), energy)
    };
    let mut high = LARGEST_MU.ln();
    while high > least.ln() {
        let low = (high - 1.5).max(least.ln());
        if at(low) <= most {
            // The margin keeps the answer on the right side of the limit.
            let root = find_root(low, high, 1e-10, |log_mu| (at(log_mu) / most).ln() + 1e-7);
            return Ok(root.unwrap_or(low).exp());
        }
        high = low;
    }
    refuse(format!("the least residual of this source is {:.4e}; use a longer one", at(high)))
}

/// The designs for μ from 1 down to `last`, given `energy` = ∫W|D|².
pub(super) fn trade_off(problem: &mut dyn Ridge, energy: f64, last: f64) -> Vec<TradeOffPoint> {
    let last = last.max(problem.least_mu());
    let mus = (0..).map(|step| 10f64.powf(-0.25 * f64::from(step)));
    mus.take_while(|&mu| mu >= 0.999 * last)
        .map(|mu| {
            let x = problem.solve(mu);
            let total_power = x.norm_squared();
            let residual = residual(problem, &x, mu, energy);
            TradeOffPoint { mu, residual, total_power, q_factor: problem.q_factor(&x) }
        })
        .collect()
}
