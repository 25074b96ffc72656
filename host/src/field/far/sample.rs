//! The field between the points of the grid.

use super::{AngleAxis, FarField, Sample, along_x, intensity};
use crate::field::Grid;
use beamwright_core::{Angle, Complex64, Direction};
use rayon::prelude::*;
use std::f64::consts::PI;

/// The points of one Lagrange polynomial.
const ORDER: usize = 8;
/// A turn with up to this many points is interpolated by its Fourier series.
const COARSE: usize = 24;
/// Cuts further apart than this, in degrees, say nothing of the field between them.
const WIDEST_GAP: f64 = 20.0;

/// Indices with their weights.
pub(super) struct Stencil {
    terms: [(usize, f64); COARSE],
    len: usize,
}

impl Stencil {
    fn new(len: usize, term: impl Fn(usize) -> (usize, f64)) -> Self {
        let mut terms = [(0, 0.0); COARSE];
        terms.iter_mut().enumerate().take(len).for_each(|(index, slot)| *slot = term(index));
        Self { terms, len }
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.terms[..self.len].iter().copied()
    }

    /// Lagrange's polynomial through the rising `nodes` round `x`: a cubic where they end or
    /// are uneven, since a higher degree would swing there.
    pub(super) fn among(nodes: &[f64], x: f64) -> Self {
        let above = nodes.partition_point(|&node| node <= x);
        let is_even = |window: &[f64]| {
            let step = window[1] - window[0];
            window.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 0.01 * step)
        };
        let wide = (2..=ORDER / 2).rev().find(|&half| {
            above >= half && nodes.get(above - half..above + half).is_some_and(is_even)
        });
        let len = (2 * wide.unwrap_or(2)).min(nodes.len());
        let first = above.saturating_sub(len / 2).min(nodes.len() - len);
        Self::new(len, |index| (first + index, lagrange(&nodes[first..first + len], index, x)))
    }

    /// For `count` points round a turn, at `x` steps from the first.
    fn round(count: usize, x: f64) -> Self {
        let x = x.rem_euclid(count as f64);
        if (x - x.round()).abs() < 1e-10 {
            return Self::new(1, |_| (x.round() as usize % count, 1.0));
        }
        if count <= COARSE {
            return Self::new(count, |index| (index, dirichlet(count, x - index as f64)));
        }
        let nodes: [f64; ORDER] = std::array::from_fn(|index| index as f64 - 3.0);
        let first = x as usize + count - 3;
        Self::new(ORDER, |index| ((first + index) % count, lagrange(&nodes, index, x.fract())))
    }
}

fn lagrange(nodes: &[f64], index: usize, x: f64) -> f64 {
    let others = nodes.iter().enumerate().filter(|&(other, _)| other != index);
    let (above, below) = others.fold((1.0, 1.0), |(above, below), (_, node)| {
        (above * (x - node), below * (nodes[index] - node))
    });
    above / below
}

/// The periodic sinc function of `count` points, `offset` steps from its peak.
fn dirichlet(count: usize, offset: f64) -> f64 {
    let half = PI * offset / count as f64;
    (PI * offset).sin()
        / count as f64
        / if count.is_multiple_of(2) { half.tan() } else { half.sin() }
}

/// The values of θ, continued through each pole that the grid reaches.
#[derive(Clone, Debug)]
pub(super) struct Meridian {
    pub(super) angles: Vec<f64>,
    /// For each angle, its row and whether it lies beyond a pole.
    pub(super) rows: Vec<(usize, bool)>,
    /// The range of θ that the data cover.
    pub(super) span: (f64, f64),
    /// The row at θ = 90°, if the field drops to zero just beyond it as at a ground plane.
    /// A polynomial across that step would overshoot, so the angles end there.
    pub(super) horizon: Option<usize>,
}

impl Meridian {
    pub(super) fn new(theta: &AngleAxis, is_closed: bool, horizon: Option<usize>) -> Self {
        let mut nodes: Vec<_> = theta.iter().zip(0..).map(|(&a, row)| (a, (row, false))).collect();
        let mut span = [theta[0], theta.end()];
        for (pole, end) in [0.0, 180.0].into_iter().zip(&mut span) {
            if is_closed && (*end - pole).abs() <= theta.step() + theta.tolerance() {
                *end = pole;
                let near = theta.nearest(pole);
                let rows = near.saturating_sub(ORDER / 2)..theta.len().min(near + ORDER / 2 + 1);
                let rows = rows.filter(|&row| (theta[row] - pole).abs() > theta.tolerance());
                nodes.extend(rows.map(|row| (2.0 * pole - theta[row], (row, true))));
            }
        }
        nodes.retain(|&(_, (row, _))| horizon.is_none_or(|horizon| row <= horizon));
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (angles, rows) = nodes.into_iter().unzip();
        Self { angles, rows, span: span.into(), horizon }
    }
}

impl FarField {
    /// (Eθ, Eφ) at any angles, or zero outside the data. A negative θ keeps its own unit vectors,
    /// so that a cut through a pole is smooth.
    ///
    /// Along either axis the error is below 2e-4 of a ripple that spans eight steps, and falls
    /// as the eighth power of the step.
    pub fn at(&self, theta: Angle, phi: Angle) -> [Complex64; 2] {
        self.get(theta.degrees(), phi.degrees()).unwrap_or_default()
    }

    /// The power per steradian in `direction`, or zero outside the data.
    pub fn power_at(&self, direction: Direction) -> f64 {
        intensity(self.at(direction.theta(), direction.phi()))
    }

    /// The field at angles in degrees, if the data cover them.
    pub(crate) fn get(&self, theta: f64, phi: f64) -> Option<Sample> {
        let mirrored = || self.interpolate(-theta, phi + 180.0).map(|field| field.map(|v| -v));
        self.interpolate(theta, phi).or_else(mirrored)
    }

    fn interpolate(&self, theta: f64, phi: f64) -> Option<Sample> {
        let (start, end) = self.meridian.span;
        let slack = self.theta.tolerance().min(1e-6);
        let theta = theta - 360.0 * ((theta - start + slack) / 360.0).floor();
        if theta > end + slack || theta.is_nan() {
            return None;
        }
        if self.meridian.horizon.is_some() && theta > 90.0 + slack {
            return Some(Sample::default());
        }
        let near = self.along_phi(phi)?;
        // Beyond a pole the unit vectors turn round, but a size does not.
        let turn = if self.has_phase { -1.0 } else { 1.0 };
        let mut far = None;
        let mut sum = [Complex64::ZERO; 2];
        for (node, weight) in Stencil::among(&self.meridian.angles, theta).terms() {
            let (row, is_beyond) = self.meridian.rows[node];
            let (columns, weight) = match is_beyond {
                true => (
                    far.get_or_insert_with(|| self.along_phi(phi + 180.0)).as_ref()?,
                    turn * weight,
                ),
                false => (&near, weight),
            };
            let ring = &self.values[row * self.phi.len()..][..self.phi.len()];
            for (column, factor) in columns.terms() {
                if self.has_phase {
                    add_scaled(&mut sum, ring[column], weight * factor);
                } else {
                    sum[0] += intensity(ring[column]).sqrt() * weight * factor;
                }
            }
        }
        Some(if self.has_phase { sum } else { along_x(sum[0].re.max(0.0), phi) })
    }

    fn along_phi(&self, phi: f64) -> Option<Stencil> {
        let axis = &self.phi;
        if self.is_closed {
            return Some(Stencil::round(axis.len(), (phi - axis[0]) * axis.len() as f64 / 360.0));
        }
        if let Some(column) = axis.find(phi) {
            return Some(Stencil::new(1, |_| (column, 1.0)));
        }
        let phi = axis.unwrap(phi);
        let above = axis.partition_point(|&angle| angle < phi);
        let gap = axis.get(above)? - axis[above.checked_sub(1)?];
        (gap <= WIDEST_GAP).then(|| Stencil::among(axis, phi))
    }

    /// [`at`](Self::at) in every direction of `grid`, row by row. It works along one axis at a
    /// time, which is many times faster.
    pub(crate) fn on_grid(&self, grid: &Grid) -> Vec<Sample> {
        let phis: Vec<_> = (0..grid.columns()).map(|column| grid.degrees(column)[1]).collect();
        let both_sides = |&phi: &f64| [phi, phi + 180.0].map(|phi| self.along_phi(phi));
        let stencils: Vec<_> = phis.iter().map(both_sides).collect();
        let (start, end) = self.meridian.span;
        let end = if self.meridian.horizon.is_some() { 90.0 } else { end };
        let mut values = vec![Sample::default(); grid.len()];
        values.par_chunks_mut(phis.len()).enumerate().for_each(|(row, values)| {
            let theta = grid.degrees(row * phis.len())[0];
            if !(self.is_closed && self.has_phase && (start..=end).contains(&theta)) {
                let points = values.iter_mut().zip(&phis);
                return points.for_each(|(v, &phi)| *v = self.get(theta, phi).unwrap_or_default());
            }
            for (side, ring) in self.rings(theta).iter().enumerate().filter(|r| !r.1.is_empty()) {
                for (value, stencils) in values.iter_mut().zip(&stencils) {
                    let terms = stencils[side].iter().flat_map(Stencil::terms);
                    terms.for_each(|(column, weight)| add_scaled(value, ring[column], weight));
                }
            }
        });
        values
    }

    /// The ring at `theta`, as its parts from this side of the poles and from beyond them.
    fn rings(&self, theta: f64) -> [Vec<Sample>; 2] {
        let (mut rings, stencil) =
            ([Vec::new(), Vec::new()], Stencil::among(&self.meridian.angles, theta));
        for (node, weight) in stencil.terms().filter(|term| term.1 != 0.0) {
            let (row, is_beyond) = self.meridian.rows[node];
            let (ring, weight) =
                (&mut rings[usize::from(is_beyond)], if is_beyond { -weight } else { weight });
            ring.resize(self.phi.len(), Sample::default());
            let own = &self.values[row * self.phi.len()..];
            ring.iter_mut().zip(own).for_each(|(sum, &value)| add_scaled(sum, value, weight));
        }
        rings
    }
}

fn add_scaled(sum: &mut Sample, value: Sample, weight: f64) {
    sum[0] += value[0] * weight;
    sum[1] += value[1] * weight;
}
