//! Synthesis of an array's weights.

use super::coverage::{self, Across};
use super::figures::{Figures, Powers, Sample, energy};
use super::krylov::Krylov;
use super::line::woodward_samples;
use super::ridge::{self, Choice, Ridge, Trial};
use super::{Lags, Method, Target};
use crate::array::Array;
use crate::engine::phasor_sums;
use crate::{Error, Result};
use beamwright_core::synthesis::partial_pattern_weights;
use beamwright_core::{Angle, Complex64, Direction, Vec3};
use nalgebra::DVector;
use std::f64::consts::{PI, TAU};

/// Elements this close to a line, in radians of phase, are on it.
const ON_LINE: f64 = 1e-3;
/// The most pairs of a lag and a direction; they take about a minute.
const MOST_TERMS: f64 = 1e11;

/// An array, and the pattern that is wanted of it in one plane.
///
/// The pattern is the element's times the array factor, with its phase taken about the array's
/// centre. Integrals are over u = sin θ for a line of elements, and over u and v otherwise. P is
/// the visible power that the elements would radiate if they did not interfere, so Q is 1 for
/// any line at half-wave spacing.
#[derive(Debug)]
pub struct ArraySource<'a> {
    array: &'a Array,
    target: &'a Target,
    phi: Angle,
    /// In radians of phase from the centre, with x along the plane of the pattern.
    positions: Vec<Vec3>,
    directions: Vec<Vec3>,
    samples: Vec<Sample>,
    /// The element's field in each direction.
    gains: Vec<f64>,
    lags: Lags,
    /// The means over visible space that give the visible power, and those that give J.
    visible: Overlaps,
    weighted: Overlaps,
}

/// The mean of a density times the phasor of each lag, and of the density alone.
#[derive(Clone, Debug)]
struct Overlaps {
    own: f64,
    mutual: Vec<Complex64>,
}

impl Overlaps {
    fn times(&self, lags: &Lags, x: &DVector<Complex64>) -> DVector<Complex64> {
        lags.multiply(self.own, &self.mutual, x.as_slice()).into()
    }
}

/// An array's weights and their figures.
#[derive(Clone, Debug)]
pub struct ArrayDesign {
    /// The weights whose pattern has the wanted level.
    pub weights: Vec<Complex64>,
    /// How well they do.
    pub figures: Figures,
    pub(crate) choice: Option<Choice>,
}

impl<'a> ArraySource<'a> {
    /// `target` is wanted in the plane `phi`. By default that is φ = 0, or the plane that holds a
    /// line of elements. A line takes no `across`.
    pub fn new(array: &'a Array, target: &'a Target, phi: Option<Angle>, across: Option<Across>) -> Result<Self> {
        let centred = centred_positions(array);
        let bearing = line_bearing(&centred);
        let phi = phi.or(bearing).unwrap_or_default();
        let positions: Vec<Vec3> = centred.iter().map(|&p| turned(p, -phi.radians())).collect();
        let span = 2.0 * positions.iter().map(|p| p.norm()).fold(0.0, f64::max);
        check_extent(&positions, span, bearing.is_some(), across)?;
        let lags = Lags::new(&positions, "synthesis")?;

        // The margin allows for the element's pattern.
        let rate = span + 12.0;
        let mut nodes = coverage::along_plane(target, rate);
        if bearing.is_none() {
            check_work(nodes.len() as f64 * (rate + 30.0), &lags)?;
            nodes = coverage::over_disc(target, across.unwrap_or_default(), rate);
        }
        check_work(nodes.len() as f64, &lags)?;
        let (directions, mut samples): (Vec<Vec3>, Vec<Sample>) = nodes.into_iter().unzip();
        if bearing.is_none() && across.unwrap_or_default() == Across::Pencil {
            narrow(array, &positions, &directions, &mut samples);
        }
        let gains: Vec<f64> = directions.iter().map(|&d| gain(array, phi, d)).collect();
        if !samples.iter().zip(&gains).any(|(s, gain)| gain * s.wanted.miss(Complex64::ZERO) > 0.0) {
            return Err(Error::input("nothing is wanted in any direction in which the elements radiate"));
        }

        let overlaps = |density: &dyn Fn(&Sample, f64) -> f64| {
            let space = space(&samples);
            let shares = samples.iter().zip(&gains).map(|(s, &gain)| s.measure * density(s, gain) / space);
            let shares: Vec<Complex64> = shares.map(Complex64::from).collect();
            let mutual = phasor_sums(&directions, &shares, &lags.vectors);
            Overlaps { own: shares.iter().map(|share| share.re).sum(), mutual }
        };
        let visible = overlaps(&|_, _| 1.0);
        let is_plain = !target.is_weighted() && gains.iter().all(|&gain| gain == 1.0);
        let weighted =
            if is_plain { visible.clone() } else { overlaps(&|s, gain| s.wanted.weight * gain * gain) };
        Ok(Self { array, target, phi, positions, directions, samples, gains, lags, visible, weighted })
    }

    /// Finds the weights, by the regularised method or, for an even line, by partial patterns.
    pub fn design(&self, method: Method) -> Result<ArrayDesign> {
        let (weights, choice) = match method {
            Method::Regularised(limit) => {
                let (x, choice) = ridge::solve(&mut self.problem(), limit)?;
                (x.unscale(space(&self.samples).sqrt()).data.into(), Some(choice))
            }
            Method::Partial => (self.partial()?, None),
            _ => return Err(Error::input("an array takes the regularised or the partial method")),
        };
        Ok(ArrayDesign { figures: self.figures(&weights), weights, choice })
    }

    /// The design that has the weights `radiated`, scaled to be as near as they can to `ideal`.
    pub(crate) fn as_built(&self, ideal: &ArrayDesign, radiated: &[Complex64]) -> ArrayDesign {
        let radiated = DVector::from_column_slice(radiated);
        let scale = radiated.dotc(&DVector::from_column_slice(&ideal.weights)) / radiated.norm_squared();
        let weights: Vec<Complex64> = (radiated * scale).data.into();
        ArrayDesign { figures: self.figures(&weights), weights, choice: None }
    }

    /// The plane of the pattern.
    pub(crate) fn phi(&self) -> Angle {
        self.phi
    }

    /// Whether the elements, seen from the axis, lie on one line.
    pub(crate) fn is_line(&self) -> bool {
        line_bearing(&self.positions).is_some()
    }

    /// Each element's place along the plane of the pattern, in wavelengths from the centre.
    pub(crate) fn places(&self) -> Vec<f64> {
        self.positions.iter().map(|p| p.x / TAU).collect()
    }

    /// The length along that plane in wavelengths, with half a spacing added at each end.
    pub(crate) fn wavelengths(&self) -> f64 {
        let mut places = self.places();
        places.sort_by(f64::total_cmp);
        places.dedup_by(|a, b| (*a - *b).abs() < 1e-9);
        let count = places.len() as f64;
        (places[places.len() - 1] - places[0]) * count / (count - 1.0)
    }

    /// The field of `weights` at each θ in the plane of the pattern.
    pub(crate) fn cut(&self, weights: &[Complex64], thetas: &[f64]) -> Vec<Complex64> {
        let directions: Vec<Vec3> = thetas.iter().map(|t| Vec3::new(t.sin(), 0.0, t.cos())).collect();
        self.fields(weights, &directions)
    }

    /// The field of `weights` in directions whose x is along the plane of the pattern.
    pub(crate) fn fields(&self, weights: &[Complex64], directions: &[Vec3]) -> Vec<Complex64> {
        let factors = phasor_sums(&self.positions, weights, directions);
        factors.iter().zip(directions).map(|(f, &d)| f * gain(self.array, self.phi, d)).collect()
    }

    /// The regularised designs for μ down to 1e-6.
    pub(crate) fn trade_off(&self) -> Vec<Trial> {
        ridge::trade_off(&mut self.problem(), energy(&self.samples), 1e-6)
    }

    /// The problem in the weights times the root of the size of visible space.
    fn problem(&self) -> impl Ridge {
        let root = space(&self.samples).sqrt();
        let shares = self.samples.iter().zip(&self.gains);
        let shares: Vec<Complex64> =
            shares.map(|(s, gain)| s.wanted.field.conj() * (s.measure * s.wanted.weight * gain / root)).collect();
        let projection = DVector::from(phasor_sums(&self.directions, &shares, &self.positions));
        Krylov::new(
            |x: &DVector<Complex64>| self.weighted.times(&self.lags, x),
            |x: &DVector<Complex64>| x.dotc(&self.visible.times(&self.lags, x)).re,
            projection.conjugate(),
            self.target.heaviest(),
        )
    }

    fn partial(&self) -> Result<Vec<Complex64>> {
        let (count, length) = (self.positions.len(), self.wavelengths());
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| self.positions[a].x.total_cmp(&self.positions[b].x));
        let place = |rank: usize| PI * length * ((2 * rank + 1) as f64 / count as f64 - 1.0);
        let is_even = order.iter().enumerate().all(|(rank, &n)| {
            (self.positions[n].x - place(rank)).hypot(self.positions[n].z) < ON_LINE
        });
        if !is_even || !self.is_line() {
            return Err(Error::input("partial patterns need a straight line of evenly spaced elements"));
        }
        let samples = woodward_samples(length, (count - 1) / 2, |theta| {
            // No weight can make up for a null of the element.
            let gain = gain(self.array, self.phi, Vec3::new(theta.sin(), 0.0, theta.cos()));
            if gain > 1e-3 { self.target.at(theta).field / gain } else { Complex64::ZERO }
        })?;
        let (mut ranked, mut weights) = (vec![Complex64::ZERO; count], vec![Complex64::ZERO; count]);
        partial_pattern_weights(&samples, &mut ranked)?;
        order.iter().zip(ranked).for_each(|(&n, weight)| weights[n] = weight);
        Ok(weights)
    }

    fn figures(&self, weights: &[Complex64]) -> Figures {
        let factors = phasor_sums(&self.positions, weights, &self.directions);
        let fields: Vec<Complex64> = factors.iter().zip(&self.gains).map(|(f, gain)| f * gain).collect();
        let squares: f64 = weights.iter().map(Complex64::norm_sqr).sum();
        let total = squares * space(&self.samples);
        let powers = Powers {
            total,
            visible: self.samples.iter().zip(&factors).map(|(s, f)| s.measure * f.norm_sqr()).sum(),
            scattered: squares * self.gains.iter().fold(0.0, |most, gain| (gain * gain).max(most)),
            added_residual: total * self.weighted.own,
        };
        Figures::new(&self.samples, &fields, powers)
    }
}

/// The size of visible space: 2 for a line, and π otherwise.
fn space(samples: &[Sample]) -> f64 {
    samples.iter().map(|sample| sample.measure).sum()
}

fn centred_positions(array: &Array) -> Vec<Vec3> {
    let sum = array.positions().iter().fold(Vec3::ZERO, |sum, &p| sum + p);
    let centre = sum * (array.positions().len() as f64).recip();
    array.positions().iter().map(|&p| (p - centre) * array.frequency().wavenumber()).collect()
}

/// `vector` turned about z, from x towards y.
fn turned(vector: Vec3, radians: f64) -> Vec3 {
    let (sin, cos) = radians.sin_cos();
    Vec3::new(vector.x * cos - vector.y * sin, vector.x * sin + vector.y * cos, vector.z)
}

/// The element's field towards a `direction` whose x is along the plane `phi`.
fn gain(array: &Array, phi: Angle, direction: Vec3) -> f64 {
    Direction::of(turned(direction, phi.radians())).map_or(0.0, |d| array.element_field(d))
}

/// The φ, above −90° and up to 90°, of the plane through the axis that holds every element.
fn line_bearing(centred: &[Vec3]) -> Option<Angle> {
    let far = centred.iter().max_by(|a, b| a.x.hypot(a.y).total_cmp(&b.x.hypot(b.y)))?;
    let bearing = if far.x.abs() < ON_LINE { 0.5 * PI } else { (far.y / far.x).atan() };
    let is_line = centred.iter().all(|&p| turned(p, -bearing).y.abs() < ON_LINE);
    is_line.then_some(Angle::from_radians(bearing + 0.0))
}

/// Narrows the wanted pattern, across its plane, to the beam of the array's taper.
fn narrow(array: &Array, positions: &[Vec3], directions: &[Vec3], samples: &mut [Sample]) {
    let total: f64 = array.taper().iter().map(|amplitude| amplitude.abs()).sum();
    let taper: Vec<Complex64> = array.taper().iter().map(|a| (a.abs() / total).into()).collect();
    let across: Vec<Vec3> = directions.iter().map(|d| Vec3::new(0.0, d.y, 0.0)).collect();
    for (sample, factor) in samples.iter_mut().zip(phasor_sums(positions, &taper, &across)) {
        sample.wanted.field *= factor;
    }
}

fn check_extent(positions: &[Vec3], span: f64, is_line: bool, across: Option<Across>) -> Result<()> {
    let cause = if positions.iter().all(|p| p.x.abs() < ON_LINE) {
        "the array has no length in the plane of the pattern, so it cannot shape a beam there"
    } else if is_line && across.is_some() {
        "a line of elements cannot shape its beam across the line; leave out --across"
    } else if span > TAU * if is_line { 4000.0 } else { 150.0 } {
        "synthesis takes a line up to 4000 wavelengths long, or another array up to 150 across"
    } else {
        return Ok(());
    };
    Err(Error::input(cause))
}

fn check_work(directions: f64, lags: &Lags) -> Result<()> {
    if directions > 1e7 || directions * lags.vectors.len() as f64 > MOST_TERMS {
        return Err(Error::input(format!(
            "this needs about {directions:.0} directions for each of {} distinct spacings, which \
             is too much; use fewer elements, a lattice, or fewer rows in the wanted pattern",
            lags.vectors.len()
        )));
    }
    Ok(())
}
