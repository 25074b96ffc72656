//! Source matching: the coefficients of a series, straight from the currents that radiate it.

use super::Expansion;
use super::azimuth::orders;
use super::expansion::{accumulate, basis_of};
use crate::{Error, Result, progress};
use beamwright_core::math::cis;
use beamwright_core::waves::optics::Current;
use beamwright_core::waves::ring_current::RingCurrent;
use beamwright_core::waves::spherical::{
    Basis, MAX_DEGREE, Modes, Pair, Radial, Step, Wave, degree_between,
};
use beamwright_core::waves::{ComplexVec3, Field, Hand, Triad};
use beamwright_core::{Complex64, Frequency, Length, Vec3};
use std::collections::BTreeMap;

/// The error that the choice of degree aims at.
const TOLERANCE: f64 = 1e-8;
/// The most rings times pairs of modes: about a minute's work.
const MAX_WORK: f64 = 2e10;

impl Expansion {
    /// The series outside `currents`, which are those of the right and of the left hand. An
    /// empty hand costs nothing.
    ///
    /// The degree is chosen for an error of about 1e-8 from the radius `nearest` outwards; `None`
    /// asks only for the far field. Close to the minimum sphere no degree is enough: see
    /// [`Estimate::error`](super::Estimate).
    pub fn from_currents(
        frequency: Frequency,
        currents: [&[Current]; 2],
        nearest: Option<Length>,
    ) -> Result<Self> {
        let k = frequency.wavenumber();
        let extent = k * radii(currents)?.fold(0.0, f64::max);
        let degree = degree(extent, nearest.map(|radius| k * radius.metres()))?;
        let basis = basis_of(Modes::new(degree, degree)?)?;
        let hands = match_currents(&basis, k, Wave::Regular, currents)?;
        let mut series = Self::new(basis.modes(), hands)?;
        series.extent = Some(extent);
        Ok(series)
    }

    /// The series outside electric currents on `rings`, good from the radius `nearest` outwards
    /// or else for the far field.
    pub(crate) fn from_ring_currents(
        k: f64,
        rings: &[RingCurrent<Vec<ComplexVec3>>],
        nearest: Option<f64>,
    ) -> Result<Self> {
        let place = |ring: &RingCurrent<_>| Vec3::new(ring.radius, 0.0, ring.height);
        let extent = k * rings.iter().map(|ring| place(ring).norm()).fold(0.0, f64::max);
        let (degree, order) = (
            degree(extent, nearest.map(|radius| k * radius))?,
            rings.iter().map(RingCurrent::order).max(),
        );
        let basis = basis_of(Modes::new(degree, order.unwrap_or(0).min(degree))?)?;
        let order = basis.modes().order();
        let [right, left] = Hand::BOTH.map(|hand| {
            match_rings(&basis, k, hand, Wave::Regular, rings, |ring| {
                let triad = Triad::towards(place(ring)).0;
                let term = |m| {
                    let term = ring.order().checked_add_signed(m).and_then(|at| ring.terms.get(at));
                    let source = Field::from_currents(*term?, ComplexVec3::ZERO);
                    Some(triad.resolve(hand, source.hand(hand)))
                };
                (place(ring), orders(order).map(|m| term(m).unwrap_or_default()).collect())
            })
        });
        let mut series = Self::new(basis.modes(), [Some(right?), Some(left?)])?;
        series.extent = Some(extent);
        Ok(series)
    }
}

/// The distance of each current from the origin.
pub(super) fn radii(currents: [&[Current]; 2]) -> Result<impl Iterator<Item = f64>> {
    let all = currents.into_iter().flatten();
    if !all.clone().all(|node| node.position.is_finite() && node.moment.norm_sqr().is_finite()) {
        return Err(Error::input("a current or its position is too large, or is not a number"));
    }
    Ok(all.map(|node| node.position.norm()))
}

/// The degree that joins the spheres whose radii are `inner`/k and `outer`/k, or the far field.
pub(super) fn degree(inner: f64, outer: Option<f64>) -> Result<usize> {
    let too_large = || {
        Error::input(format!(
            "a sphere of radius {:.4e} wavelengths needs spherical waves beyond the highest \
             degree, {MAX_DEGREE}; the limit is a radius of about 220",
            inner / std::f64::consts::TAU
        ))
    };
    let [mut regular, mut outgoing] = [(); 2].map(|()| vec![Radial::default(); MAX_DEGREE]);
    Radial::fill(Wave::Regular, inner, &mut regular).map_err(|_| too_large())?;
    let mut degree_to = |outer: f64| {
        let count = Radial::fill(Wave::Outgoing, outer, &mut outgoing)?;
        Ok::<_, Error>((degree_between(inner, &regular, &outgoing[..count], TOLERANCE), count))
    };
    let far = degree_to(1e12)?.0.ok_or_else(too_large)?;
    let Some(outer) = outer else { return Ok(far) };
    // Where the spheres nearly touch, more degrees cost much and gain little.
    let (needed, count) = degree_to(outer.max(inner))?;
    Ok(needed.unwrap_or(count).min(2 * far + 120).max(far))
}

/// Matches each hand's currents against the modes of this kind.
pub(super) fn match_currents(
    basis: &Basis<Vec<Step>>,
    k: f64,
    wave: Wave,
    currents: [&[Current]; 2],
) -> Result<[Option<Vec<Pair>>; 2]> {
    let [right, left] = Hand::BOTH.map(|hand| {
        let rings = rings(k, currents[hand as usize]);
        let terms = |ring: &Vec<&Current>| {
            (ring[0].position, fourier_terms(hand, ring, basis.modes().order()))
        };
        (!rings.is_empty()).then(|| match_rings(basis, k, hand, wave, &rings, terms)).transpose()
    });
    Ok([right?, left?])
}

/// Gathers the currents that share r and θ, since they share the costly part of the work.
fn rings(k: f64, currents: &[Current]) -> Vec<Vec<&Current>> {
    let mut rings = BTreeMap::<_, Vec<_>>::new();
    for node in currents {
        let Vec3 { x, y, z } = node.position * k;
        let key = [x.hypot(y), z].map(|length| ((length * 1e11).round() + 0.0).to_bits());
        rings.entry(key).or_default().push(node);
    }
    rings.into_values().collect()
}

fn fourier_terms(hand: Hand, ring: &[&Current], order: usize) -> Vec<[Complex64; 3]> {
    let mut terms = vec![[Complex64::ZERO; 3]; 2 * order + 1];
    let theta = Triad::towards(ring[0].position).1;
    for node in ring {
        let phi = Triad::towards(node.position).2;
        let parts = Triad::new(theta, phi).resolve(hand, node.moment);
        let (mut turn, step) = (cis(order as f64 * phi.radians()), cis(-phi.radians()));
        for term in &mut terms {
            *term = [0, 1, 2].map(|part| term[part] + parts[part] * turn);
            turn *= step;
        }
    }
    terms
}

/// `describe` gives a point of a ring, and the Fourier terms of its currents.
fn match_rings<T: Sync>(
    basis: &Basis<Vec<Step>>,
    k: f64,
    hand: Hand,
    wave: Wave,
    rings: &[T],
    describe: impl Fn(&T) -> (Vec3, Vec<[Complex64; 3]>) + Sync,
) -> Result<Vec<Pair>> {
    let modes = basis.modes();
    if rings.len() as f64 * modes.pairs() as f64 > MAX_WORK {
        return Err(Error::input(format!(
            "matching {} currents to degree {} would take too long; move the origin to their \
             middle, or use fewer",
            rings.len(),
            modes.degree()
        )));
    }
    let bar = progress::bar("Matching sources", rings.len());
    accumulate(modes, rings, |ring, series| {
        let (point, terms) = describe(ring);
        let mut radial = vec![Radial::default(); modes.degree()];
        Radial::fill(wave, k * point.norm(), &mut radial)?;
        bar.inc(1);
        Ok(basis.match_ring(k, hand, &terms, &radial, Triad::towards(point).1, series)?)
    })
}
