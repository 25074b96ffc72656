//! Synthesis of an array's weights.

use super::coverage::{self, Across, Node};
use super::figures::{FitFigures, Powers, Sample, energy};
use super::gram::{Gram, Pairs};
use super::krylov::Krylov;
use super::layout::Layout;
use super::line::woodward_samples;
use super::method::SynthesisMethod;
use super::plane::{PatternPlane, in_plane};
use super::ridge::{self, MuChoice, Ridge, TradeOffPoint};
use super::target::Target;
use crate::array::Array;
use crate::{Error, Result};
use beamwright_core::synthesis::partial_pattern_weights;
use beamwright_core::{Angle, Complex64, Vec3};
use nalgebra::DVector;
use std::borrow::Cow;

/// An array, and the pattern that is wanted of it in one plane.
///
/// The pattern is the co-polar field of the elements as they are, turned, coupled or measured, with
/// its phase taken about the array's centre.
///
/// Integrals are over u = sin θ for a line of elements, and over u and v otherwise. P is
/// the visible power that the elements would radiate if they did not interfere, so Q is 1 for
/// any line at half-wave spacing.
#[derive(Debug)]
pub struct ArraySource<'a> {
    layout: Layout,
    target: Cow<'a, Target>,
    across: Across,
    directions: Vec<Vec3>,
    samples: Vec<Sample>,
    /// The element's field in each direction.
    gains: Vec<f64>,
    /// The matrix that gives the visible power.
    visible: Gram,
    /// The one that gives J, if the weights or the element make it another.
    weighted: Option<Gram>,
}

/// An array's weights and their figures.
#[derive(Clone, Debug)]
pub struct ArrayDesign {
    /// The weights whose pattern has the wanted level.
    pub weights: Vec<Complex64>,
    /// How well they do.
    pub figures: FitFigures,
    pub(crate) choice: Option<MuChoice>,
}

impl<'a> ArraySource<'a> {
    /// `target` is wanted in the plane `phi`. By default that is the plane that holds a line of
    /// elements, or else the z axis and broadside. A line takes no `across`.
    pub fn new(
        array: &'a Array,
        target: &'a Target,
        phi: Option<Angle>,
        across: Option<Across>,
    ) -> Result<Self> {
        let layout = Layout::new(array, PatternPlane::new(array, phi)?, 0.0).checked()?;
        let (target, across) =
            (target.about(layout.plane.broadside)?, Across::of(&layout, across)?);
        let pairs = Pairs::new(&layout)?;
        let (directions, samples): (Vec<Vec3>, Vec<Sample>) =
            nodes(&layout, &target, across, &pairs)?.into_iter().unzip();
        let gains: Vec<f64> = directions.iter().map(|&direction| layout.gain(direction)).collect();
        if !samples.iter().zip(&gains).any(|(s, gain)| gain * s.wanted.miss(Complex64::ZERO) > 0.0)
        {
            return Err(Error::input(
                "nothing is wanted in any direction in which the elements radiate",
            ));
        }

        let space = space(&samples);
        let densities = |density: &dyn Fn(&Sample, f64) -> f64| -> Vec<f64> {
            samples
                .iter()
                .zip(&gains)
                .map(|(s, &gain)| s.measure * density(s, gain) / space)
                .collect()
        };
        let alike = |density: &dyn Fn(&Sample, f64) -> f64| {
            pairs.weighted(&layout, &directions, &densities(density))
        };
        let visible = pairs.visible(&layout).unwrap_or_else(|| alike(&|_, _| 1.0));
        let weighted = if array.is_separable() {
            let is_plain = !target.is_weighted() && gains.iter().all(|&gain| gain == 1.0);
            (!is_plain).then(|| alike(&|s, gain| s.wanted.weight * gain * gain))
        } else {
            Some(Gram::of_responses(&layout, &directions, &densities(&|s, _| s.wanted.weight)))
        };
        Ok(Self { layout, target, across, directions, samples, gains, visible, weighted })
    }

    /// Finds the weights, by the regularised method or, for an even line, by partial patterns.
    pub fn design(&self, method: SynthesisMethod) -> Result<ArrayDesign> {
        let (weights, choice) = match method {
            SynthesisMethod::Regularised(limit) => {
                let (x, choice) = ridge::solve(&mut self.problem(), limit, energy(&self.samples))?;
                (x.unscale(space(&self.samples).sqrt()).data.into(), Some(choice))
            }
            SynthesisMethod::Partial => (self.layout.feasible(&self.partial()?), None),
            _ => {
                return Err(Error::input(
                    "an array takes the regularised or the partial method; for equal ripple give it a mask",
                ));
            }
        };
        Ok(ArrayDesign { figures: self.figures(&weights), weights, choice })
    }

    /// The design that has the weights `radiated`, scaled to be as near as they can to `ideal`.
    pub(crate) fn as_built(&self, ideal: &ArrayDesign, radiated: &[Complex64]) -> ArrayDesign {
        let radiated = DVector::from_column_slice(radiated);
        let scale =
            radiated.dotc(&DVector::from_column_slice(&ideal.weights)) / radiated.norm_squared();
        let weights: Vec<Complex64> = (radiated * scale).data.into();
        ArrayDesign { figures: self.figures(&weights), weights, choice: None }
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(super) fn target(&self) -> &Target {
        &self.target
    }

    /// What is wanted in the plane of the pattern.
    pub(crate) fn in_plane(&self) -> Target {
        if self.across == Across::Round { self.target.mirrored() } else { self.target().clone() }
    }

    /// The regularised designs for μ down to 1e-6.
    pub(crate) fn trade_off(&self) -> Vec<TradeOffPoint> {
        ridge::trade_off(&mut self.problem(), energy(&self.samples), 1e-6)
    }

    fn gram(&self) -> &Gram {
        self.weighted.as_ref().unwrap_or(&self.visible)
    }

    /// The problem in the weights times the root of the size of visible space.
    fn problem(&self) -> impl Ridge {
        let root = space(&self.samples).sqrt();
        let terms = self
            .samples
            .iter()
            .map(|s| s.wanted.field.conj() * (s.measure * s.wanted.weight / root));
        let projection = self.layout.feasible(&self.projection(terms));
        Krylov::new(
            |x: &DVector<Complex64>| self.layout.feasible(self.gram().times(x).as_slice()).into(),
            |x: &DVector<Complex64>| x.dotc(&self.visible.times(x)).re,
            DVector::from(projection).conjugate(),
            self.target.heaviest(),
        )
    }

    /// For each element, the sum over the directions of its field times their `terms`.
    fn projection(&self, terms: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
        let layout = &self.layout;
        let nodes = self.directions.iter().zip(&self.gains).zip(terms);
        let nodes = nodes.filter(|node| node.1 != Complex64::ZERO);
        if layout.array.is_separable() {
            let (directions, terms): (Vec<Vec3>, Vec<Complex64>) =
                nodes.map(|((direction, gain), term)| (direction, term * gain)).unzip();
            return layout.sums(&directions, &terms, &layout.positions);
        }
        let mut sums = vec![Complex64::ZERO; layout.positions.len()];
        for ((&direction, _), term) in nodes {
            sums.iter_mut().zip(layout.responses(direction)).for_each(|(sum, r)| *sum += term * r);
        }
        sums
    }

    fn partial(&self) -> Result<Vec<Complex64>> {
        if !self.layout.array.is_separable() {
            return Err(Error::input("partial patterns need like elements that are not coupled"));
        }
        let uneven =
            || Error::input("partial patterns need a straight line of evenly spaced elements");
        let order = self.layout.even_order().ok_or_else(uneven)?;
        let (count, length) = (order.len(), self.layout.wavelengths());
        let samples = woodward_samples(length, (count - 1) / 2, |theta| {
            // No weight can make up for a null of the element.
            let gain = self.layout.gain(in_plane(theta));
            if gain > 1e-3 { self.target.at(theta).field / gain } else { Complex64::ZERO }
        })?;
        let (mut ranked, mut weights) =
            (vec![Complex64::ZERO; count], vec![Complex64::ZERO; count]);
        partial_pattern_weights(&samples, &mut ranked)?;
        order.iter().zip(ranked).for_each(|(&n, weight)| weights[n] = weight);
        Ok(weights)
    }

    pub(super) fn figures(&self, weights: &[Complex64]) -> FitFigures {
        let factors = self.layout.factors(weights, &self.directions);
        let fields: Vec<Complex64> = if self.layout.array.is_separable() {
            factors.iter().zip(&self.gains).map(|(f, gain)| f * gain).collect()
        } else {
            self.layout.fields(weights, &self.directions)
        };
        let squares: f64 = weights.iter().map(Complex64::norm_sqr).sum();
        let total = squares * space(&self.samples);
        let powers = Powers {
            total,
            visible: Some(
                self.samples.iter().zip(&factors).map(|(s, f)| s.measure * f.norm_sqr()).sum(),
            ),
            scattered: squares * self.gains.iter().fold(0.0, |most, gain| (gain * gain).max(most)),
            added_residual: total * self.gram().diagonal,
        };
        FitFigures::new(&self.samples, &fields, powers)
    }
}

/// The size of visible space: 2 for a line, and π otherwise.
fn space(samples: &[Sample]) -> f64 {
    samples.iter().map(|sample| sample.measure).sum()
}

/// The directions over which the pattern is fitted, and what is wanted in each.
fn nodes(layout: &Layout, target: &Target, across: Across, pairs: &Pairs) -> Result<Vec<Node>> {
    // The margin allows for the element's pattern.
    let rate = layout.span() + 12.0;
    let along = coverage::along_plane(target, rate);
    pairs
        .check_work(layout, along.len() as f64 * if layout.is_line { 1.0 } else { rate + 30.0 })?;
    if layout.is_line {
        return Ok(along);
    }
    let mut nodes = coverage::over_disc(target, across, rate);
    if across == Across::Pencil {
        let taper = DVector::from_column_slice(layout.array.base_weights())
            .map(|w| Complex64::from(w.norm()));
        let sideways: Vec<Vec3> = nodes.iter().map(|node| Vec3::new(0.0, node.0.y, 0.0)).collect();
        let beam = layout.factors(taper.unscale(taper.sum().re).as_slice(), &sideways);
        nodes.iter_mut().zip(beam).for_each(|(node, factor)| node.1.wanted.field *= factor);
    }
    Ok(nodes)
}
