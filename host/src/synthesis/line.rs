//! Synthesis of a continuous line source.

use super::distribution::{Distribution, highest};
use super::equal_ripple;
use super::figures::{FitFigures, Powers, Sample, energy};
use super::krylov::Krylov;
use super::method::SynthesisMethod;
use super::nodes::Precision;
use super::prolate::{Prolates, by_parts};
use super::ridge::{self, Limit, MuChoice, Ridge, TradeOffPoint, unreachable_q};
use super::target::Target;
use crate::{Error, Result};
use beamwright_core::Complex64;
use beamwright_core::math::find_root;
use beamwright_core::synthesis::{
    fourier_coefficients, legendre_patterns, legendre_terms, polynomial_envelope,
};
use nalgebra::{DMatrix, DVector};
use std::borrow::Cow;
use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::OnceLock;

/// A line source of a given length, and the pattern that is wanted of it.
#[derive(Debug)]
pub struct LineSource<'a> {
    target: Cow<'a, Target>,
    z0: f64,
    /// The θ of each sample.
    angles: Vec<f64>,
    samples: Vec<Sample>,
    prolates: OnceLock<Prolates>,
}

/// A distribution and its figures.
#[derive(Clone, Debug)]
pub struct LineDesign {
    /// How well it does, with residuals and powers integrated over z.
    pub figures: FitFigures,
    pub(crate) choice: Option<MuChoice>,
    distribution: Distribution,
}

impl LineDesign {
    /// F(y), for y from −1 to 1.
    pub fn distribution(&self, y: f64) -> Complex64 {
        self.distribution.field(y)
    }

    /// R(z), in visible or invisible space.
    pub fn pattern(&self, z: f64) -> Complex64 {
        self.distribution.pattern(z)
    }

    /// The largest |F(y)|.
    pub fn peak_distribution(&self) -> f64 {
        self.distribution.peak()
    }

    /// The |z| within which the pattern has all its strong lobes.
    pub(crate) fn spread(&self) -> f64 {
        self.distribution.spread()
    }

    /// y and F(y), in even steps that follow the ripples of the distribution.
    pub(crate) fn sampled_distribution(&self) -> Vec<(f64, Complex64)> {
        let half = 200 * self.distribution.resolution().div_ceil(400);
        let places = (0..=2 * half).map(|step| (step as f64 - half as f64) / half as f64);
        places.map(|y| (y, self.distribution(y))).collect()
    }
}

impl<'a> LineSource<'a> {
    /// The greatest length in wavelengths.
    pub const LONGEST: f64 = 500.0;

    /// A source that is `wavelengths` long.
    pub fn new(target: &'a Target, wavelengths: f64) -> Result<Self> {
        if !(0.01..=Self::LONGEST).contains(&wavelengths) {
            return Err(Error::input("the length must be from 0.01 to 500 wavelengths"));
        }
        let (target, z0) = (target.about(0.0)?, PI * wavelengths);
        let rule = target.nodes(-FRAC_PI_2, 2.0 * legendre_terms(z0) as f64, Precision(1e-14));
        let sample = |&(theta, step): &(f64, f64)| Sample {
            measure: z0 * theta.cos() * step,
            wanted: target.at(theta),
        };
        let (angles, samples) = rule.iter().map(|node| (node.0, sample(node))).unzip();
        Ok(Self { target, z0, angles, samples, prolates: OnceLock::new() })
    }

    /// Finds the distribution.
    pub fn design(&self, method: SynthesisMethod) -> Result<LineDesign> {
        let (distribution, choice) = match method {
            SynthesisMethod::Fourier => (Distribution::Legendre(self.projection(false)), None),
            SynthesisMethod::Partial => (Distribution::Samples(self.partial()?), None),
            SynthesisMethod::Polynomial { degree, order } => {
                (Distribution::Samples(self.polynomial(degree, order)?), None)
            }
            SynthesisMethod::Regularised(limit) => {
                let (x, choice) =
                    ridge::solve(self.problem().as_mut(), limit, energy(&self.samples))?;
                (Distribution::Legendre(self.prolates().combine(&x)), Some(choice))
            }
            SynthesisMethod::EqualRipple { max_power } => {
                (Distribution::Legendre(self.equal_ripple(max_power)?), None)
            }
        };
        Ok(LineDesign { figures: self.figures(&distribution), choice, distribution })
    }

    /// The eigenvalues λₙ of the prolate functions, in falling order.
    pub(crate) fn eigenvalues(&self) -> &[f64] {
        self.prolates().eigenvalues.as_slice()
    }

    /// The regularised designs over the whole range of μ.
    pub(crate) fn trade_off(&self) -> Vec<TradeOffPoint> {
        ridge::trade_off(self.problem().as_mut(), energy(&self.samples), 0.0)
    }

    /// The fraction of the wanted pattern's energy whose spectrum lies within the aperture.
    pub(crate) fn realisable_fraction(&self) -> f64 {
        let whole: f64 = self.samples.iter().map(|s| s.measure * s.wanted.field.norm_sqr()).sum();
        (self.projection(false).norm_squared() / whole).min(1.0)
    }

    fn prolates(&self) -> &Prolates {
        self.prolates.get_or_init(|| Prolates::new(self.z0))
    }

    /// The z of each sample, with the sample.
    fn nodes(&self) -> impl Iterator<Item = (f64, &Sample)> {
        self.angles.iter().map(|theta| self.z0 * theta.sin()).zip(&self.samples)
    }

    /// ∫D eₖ dz, with or without the weight. Without it, this is the Fourier method's answer.
    fn projection(&self, is_weighted: bool) -> DVector<Complex64> {
        let count = legendre_terms(self.z0);
        let (mut sums, mut scratch) = (DVector::zeros(count), vec![0.0; count]);
        let terms = self.nodes().map(|(z, sample)| {
            let weight = if is_weighted { sample.wanted.weight } else { 1.0 };
            (z, sample.wanted.field * sample.measure * weight)
        });
        let filled = fourier_coefficients(terms, sums.as_mut_slice(), &mut scratch);
        debug_assert!(filled.is_ok(), "the two buffers have one length");
        sums
    }

    /// ∫W eₖ eₗ dz.
    fn weighted_gram(&self) -> DMatrix<f64> {
        let size = legendre_terms(self.z0);
        let mut gram = DMatrix::zeros(size, size);
        for nodes in self.nodes().collect::<Vec<_>>().chunks(256) {
            let mut block = DMatrix::zeros(size, nodes.len());
            for (mut column, (z, sample)) in block.column_iter_mut().zip(nodes) {
                legendre_patterns(*z, column.as_mut_slice());
                column *= (sample.measure * sample.wanted.weight).sqrt();
            }
            gram.gemm(1.0, &block, &block.transpose(), 1.0);
        }
        gram
    }

    /// The regularised problem in the coefficients of the prolate functions.
    fn problem(&self) -> Box<dyn Ridge + '_> {
        let prolates = self.prolates();
        let projection = prolates.analyse(&self.projection(true));
        if !self.target.is_weighted() {
            return Box::new(Diagonal { prolates, projection });
        }
        let gram = prolates.transform(&self.weighted_gram());
        Box::new(Krylov::new(
            move |x: &DVector<Complex64>| by_parts(x, |part| &gram * part),
            |x: &DVector<Complex64>| prolates.visible_power(x),
            projection,
            self.target.heaviest(),
        ))
    }

    fn equal_ripple(&self, max_power: Option<f64>) -> Result<DVector<Complex64>> {
        let wanted = self.samples.iter().map(|s| s.measure * s.wanted.field.norm_sqr());
        let most = max_power.unwrap_or(2.0 * wanted.sum::<f64>());
        if !(most > 0.0 && most.is_finite()) {
            return Err(Error::input("the limit on power must be above 0"));
        }
        let start = ridge::solve(self.problem().as_mut(), Limit::Mu(1e-3), 0.0)?.0;
        let x = equal_ripple::solve(&self.target, self.z0, self.prolates(), most, &start)?;
        Ok(self.prolates().combine(&x))
    }

    fn partial(&self) -> Result<Vec<Complex64>> {
        woodward_samples(self.z0 / PI, usize::MAX, |theta| self.target.at(theta).field)
    }

    /// R(nπ) of the polynomial that fits D/Uₘ by least squares.
    fn polynomial(&self, degree: usize, order: usize) -> Result<Vec<Complex64>> {
        if order > 10_000 || (order as f64) < self.z0 / PI || degree >= 2 * order || degree > 60 {
            return Err(Error::input(
                "the order must be from the length in wavelengths to 10000, \
                 and the degree at most 60 and under twice the order",
            ));
        }
        // Chebyshev's polynomials keep the normal equations well conditioned.
        let chebyshev = |z: f64| {
            let (u, mut pair) = (z / self.z0, (1.0, z / self.z0));
            DVector::from_fn(degree + 1, |_, _| {
                let value = pair.0;
                pair = (pair.1, 2.0 * u * pair.1 - pair.0);
                Complex64::from(value)
            })
        };
        let mut normal = DMatrix::zeros(degree + 1, degree + 1);
        let mut right = DVector::zeros(degree + 1);
        for (z, sample) in self.nodes() {
            let (row, weight) = (chebyshev(z), sample.measure * sample.wanted.weight);
            normal.ger(weight.into(), &row, &row, Complex64::ONE);
            right += row * (sample.wanted.field * weight / polynomial_envelope(order, z));
        }
        let too_wild = || {
            Error::input(format!(
                "a polynomial of degree {degree} with the order {order} needs an aperture field \
                 over 1e11 times the pattern's, which rounding would ruin; lower the degree or \
                 use the regularised method"
            ))
        };
        let fitted = normal.cholesky().ok_or_else(too_wild)?.solve(&right);
        let places = (0..=2 * order).map(|index| PI * (index as f64 - order as f64));
        let samples: Vec<Complex64> =
            places.map(|z| chebyshev(z).dot(&fitted) * polynomial_envelope(order, z)).collect();
        let peak = self.target.peak();
        if !samples.iter().all(|sample| sample.norm() < 1e11 * peak) {
            return Err(too_wild());
        }
        let is_spent =
            |n: &usize| samples[*n].norm().max(samples[2 * order - n].norm()) < 1e-18 * peak;
        let spent = (0..order).take_while(is_spent).count();
        Ok(samples[spent..samples.len() - spent].to_vec())
    }

    fn figures(&self, distribution: &Distribution) -> FitFigures {
        let fields: Vec<Complex64> = self.nodes().map(|(z, _)| distribution.pattern(z)).collect();
        let pairs = || self.samples.iter().zip(&fields);
        let total = distribution.total_power();
        let scattered = total / (2.0 * self.z0);
        let powers = Powers {
            total,
            visible: None,
            scattered,
            added_residual: scattered
                * pairs().map(|(s, _)| s.measure * s.wanted.weight).sum::<f64>(),
        };
        // The worst miss lies between the nodes, or just to one side of a corner.
        let miss =
            |theta: f64| self.target.at(theta).miss(distribution.pattern(self.z0 * theta.sin()));
        let misses: Vec<f64> = pairs().map(|(sample, &field)| sample.wanted.miss(field)).collect();
        let worst = [-FRAC_PI_2, FRAC_PI_2]
            .map(miss)
            .into_iter()
            .fold(highest(&self.angles, &misses, miss), f64::max);
        FitFigures { chebyshev_residual: worst, ..FitFigures::new(&self.samples, &fields, powers) }
    }
}

/// The `wanted` field at each θ with sin θ = n/`wavelengths`, for |n| up to `most`.
pub(super) fn woodward_samples(
    wavelengths: f64,
    most: usize,
    wanted: impl Fn(f64) -> Complex64,
) -> Result<Vec<Complex64>> {
    let last = ((wavelengths + 1e-9) as usize).min(most) as i64;
    let angle = |n: i64| (n as f64 / wavelengths).clamp(-1.0, 1.0).asin();
    let samples: Vec<Complex64> = (-last..=last).map(|n| wanted(angle(n))).collect();
    if samples.iter().all(|&sample| sample == Complex64::ZERO) {
        return Err(Error::input(
            "the wanted pattern falls between the partial patterns, at sin θ = nλ/L; \
             use a longer source or another method",
        ));
    }
    Ok(samples)
}

/// Without a weight the prolate functions make G diagonal: aₙ = bₙ/(1 + μ/λₙ).
struct Diagonal<'a> {
    prolates: &'a Prolates,
    projection: DVector<Complex64>,
}

impl Diagonal<'_> {
    fn filtered(&self, divisor: impl Fn(f64) -> f64) -> DVector<Complex64> {
        self.projection.zip_map(&self.prolates.eigenvalues, |b, eigenvalue| b / divisor(eigenvalue))
    }
}

impl Ridge for Diagonal<'_> {
    fn projection(&self) -> &DVector<Complex64> {
        &self.projection
    }

    fn least_mu(&self) -> f64 {
        1e-12
    }

    fn solve(&mut self, mu: f64) -> DVector<Complex64> {
        self.filtered(|eigenvalue| eigenvalue + mu)
    }

    fn visible_power(&self, x: &DVector<Complex64>) -> f64 {
        self.prolates.visible_power(x)
    }

    /// Minimises J plus a multiple of the invisible power. A multiple of 1 is μ = ∞.
    fn solve_beyond(&mut self, q_factor: f64) -> Result<DVector<Complex64>> {
        const STRONGEST: f64 = 25.0;
        let best = self.prolates.eigenvalues[0];
        let design =
            |log: f64| self.filtered(|fraction| fraction + log.exp() * (best - fraction).max(0.0));
        let log = find_root(-1.0, STRONGEST, 1e-9, |log| self.q_factor(&design(log)) - q_factor);
        let least = || unreachable_q(q_factor, self.q_factor(&design(STRONGEST)));
        let x = design(log.ok_or_else(least)?);
        Ok(x.scale(self.projection.dotc(&x).re / self.visible_power(&x)))
    }
}
