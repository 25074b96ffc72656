//! A series of outgoing spherical waves.

use super::azimuth::Azimuths;
use crate::{Error, Result};
use beamwright_core::waves::spherical::{self, Basis, Modes, Pair, Step};
use beamwright_core::waves::{Hand, Polarised};
use beamwright_core::{Angle, Complex64};
use rayon::prelude::*;
use std::sync::OnceLock;

/// A hand with less than this fraction of the power is rounding error.
const UNEXCITED: f64 = 1e-26;

/// The coefficients C±ₙₘ of a field, in √W. A hand that is not excited is neither stored nor
/// summed. [`beamwright_core::waves::spherical`] defines the modes.
///
/// ```
/// use beamwright::waves::Expansion;
/// use beamwright_core::{Angle, Complex64};
///
/// // A z dipole is the TM mode n = 1, m = 0.
/// let dipole = Expansion::from_ticra(1, 0, &[[Complex64::ZERO, Complex64::ONE]])?;
/// let broadside = dipole.far_field(&[Angle::from_degrees(90.0)], &[Angle::ZERO])?[0];
/// let directivity = 4.0 * std::f64::consts::PI * broadside.intensity() / dipole.power();
/// assert!((directivity - 1.5).abs() < 1e-14);
/// # Ok::<(), beamwright::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expansion {
    modes: Modes,
    hands: [Option<Vec<Pair>>; 2],
    /// The watts in each degree.
    powers: Vec<f64>,
    /// k times the radius of the minimum sphere, if it is known.
    pub(super) extent: Option<f64>,
    basis: OnceLock<Basis<Vec<Step>>>,
}

impl Expansion {
    pub(super) fn new(modes: Modes, hands: [Option<Vec<Pair>>; 2]) -> Result<Self> {
        let mut series = Self::with_powers(modes, hands, None);
        let powers = Hand::BOTH.map(|hand| series.hand_powers(hand).iter().sum::<f64>());
        let total = powers[0] + powers[1];
        if !total.is_finite() {
            return Err(Error::input("the field is too large, or is not a number"));
        }
        for (hand, power) in series.hands.iter_mut().zip(powers) {
            hand.take_if(|_| power <= UNEXCITED * total);
        }
        Ok(series)
    }

    fn with_powers(modes: Modes, hands: [Option<Vec<Pair>>; 2], extent: Option<f64>) -> Self {
        let mut series = Self { modes, hands, powers: Vec::new(), extent, basis: OnceLock::new() };
        let [right, left] = Hand::BOTH.map(|hand| series.hand_powers(hand));
        series.powers = right.iter().zip(left).map(|(right, left)| right + left).collect();
        series
    }

    /// The series with TICRA's coefficients `[Q′₁, Q′₂]`, listed as in a `.sph` file: for each
    /// |m| up to `order` and each n from max(1, |m|) to `degree`, −|m| and then +|m|, with m = 0
    /// only once.
    pub fn from_ticra(degree: usize, order: usize, q: &[[Complex64; 2]]) -> Result<Self> {
        let modes = Modes::new(degree, order)?;
        let (expected, actual) = (2 * modes.pairs() - degree, q.len());
        if expected != actual {
            let what = "rows of coefficients";
            return Err(beamwright_core::Error::Count { what, expected, actual }.into());
        }
        let mut hands = [(); 2].map(|()| vec![Pair::default(); modes.pairs()]);
        for ((index, n, m, side), &q) in ticra_rows(modes).zip(q) {
            [hands[0][index][side], hands[1][index][side]] = spherical::from_ticra(n, m, q);
        }
        Self::new(modes, hands.map(Some))
    }

    /// The inverse of [`Self::from_ticra`].
    pub fn to_ticra(&self) -> Vec<[Complex64; 2]> {
        let row = |(index, n, m, side): (usize, usize, usize, usize)| {
            let of = |hand| self.series(hand).map_or(Complex64::ZERO, |pairs| pairs[index][side]);
            spherical::to_ticra(n, m, Hand::BOTH.map(of))
        };
        ticra_rows(self.modes).map(row).collect()
    }

    /// The highest degree n.
    pub fn degree(&self) -> usize {
        self.modes.degree()
    }

    /// The highest order |m|.
    pub fn order(&self) -> usize {
        self.modes.order()
    }

    /// The radiated power in watts.
    pub fn power(&self) -> f64 {
        self.powers().iter().sum()
    }

    /// The watts in each degree from n = 1.
    pub fn powers(&self) -> &[f64] {
        &self.powers
    }

    /// The watts of one hand in each degree from n = 1.
    pub fn hand_powers(&self, hand: Hand) -> Vec<f64> {
        let mut powers = vec![0.0; self.degree()];
        self.pair_powers(hand).for_each(|(n, _, power)| powers[n - 1] += power);
        powers
    }

    /// The last degree that carries more than 1e-5 of the power. Sources within the radius r
    /// excite degrees up to about kr.
    pub fn significant_degree(&self) -> usize {
        spherical::last_degree_above(&self.powers, spherical::SIGNIFICANT)
    }

    /// The series without the degrees and orders past the last that carry more than `fraction` of
    /// the power. The field changes by about √`fraction`. Two quiet degrees are kept, as evidence
    /// that the series has converged.
    pub fn truncated(&self, fraction: f64) -> Self {
        let mut by_order = vec![0.0; self.order() + 1];
        for hand in Hand::BOTH {
            self.pair_powers(hand).for_each(|(_, m, power)| by_order[m] += power);
        }
        let degree = spherical::last_degree_above(&self.powers, fraction) + 2;
        self.limited(degree, spherical::last_degree_above(&by_order, fraction) - 1)
    }

    /// The series [truncated](Self::truncated) where its degrees sink into the noise of the data,
    /// or else below 1e-14 of the power.
    pub(crate) fn without_noise(&self) -> Self {
        self.truncated(spherical::noise_share(&self.powers).unwrap_or(0.0).max(1e-14))
    }

    /// The series without the modes above `degree` or `order`.
    pub fn limited(&self, degree: usize, order: usize) -> Self {
        let modes = self.modes.limited(degree, order);
        let keep = |pairs: &[Pair]| {
            modes.iter().filter_map(|(n, m)| Some(pairs[self.modes.index(n, m)?])).collect()
        };
        Self::with_powers(modes, Hand::BOTH.map(|hand| self.series(hand).map(keep)), self.extent)
    }

    /// The part of the field that has this hand.
    pub fn only(mut self, hand: Hand) -> Self {
        self.hands[hand.opposite() as usize] = None;
        Self::with_powers(self.modes, self.hands, self.extent)
    }

    /// r·E in peak volts, without e^{−ikr}, at every θ and φ; φ runs fastest. θ may be negative.
    pub fn far_field(&self, thetas: &[Angle], phis: &[Angle]) -> Result<Vec<Polarised>> {
        let (basis, azimuths) = (self.basis()?, Azimuths::new(phis));
        let mut field = vec![Polarised::default(); thetas.len() * phis.len()];
        field.par_chunks_mut(phis.len().max(1)).zip(thetas).try_for_each(|(row, &theta)| {
            let mut ring = vec![Complex64::ZERO; self.modes.harmonics()];
            let mut amplitudes = vec![[Complex64::ZERO; 2]; phis.len()];
            for (hand, series) in self.excited() {
                basis.far_ring(hand, series, theta, &mut ring)?;
                for (both, value) in amplitudes.iter_mut().zip(azimuths.sum(ring.iter().copied())) {
                    both[hand as usize] = value;
                }
            }
            for (value, both) in row.iter_mut().zip(amplitudes) {
                *value = Polarised::from_amplitudes(both);
            }
            Ok::<_, Error>(())
        })?;
        Ok(field)
    }

    pub(super) fn basis(&self) -> Result<&Basis<Vec<Step>>> {
        if let Some(basis) = self.basis.get() {
            return Ok(basis);
        }
        let basis = basis_of(self.modes)?;
        Ok(self.basis.get_or_init(|| basis))
    }

    pub(super) fn excited(&self) -> impl Iterator<Item = (Hand, &[Pair])> {
        Hand::BOTH.into_iter().filter_map(|hand| Some((hand, self.series(hand)?)))
    }

    fn series(&self, hand: Hand) -> Option<&[Pair]> {
        self.hands[hand as usize].as_deref()
    }

    /// n, |m| and the watts of each pair.
    fn pair_powers(&self, hand: Hand) -> impl Iterator<Item = (usize, usize, f64)> {
        let pairs = self.modes.iter().zip(self.series(hand).unwrap_or_default());
        pairs.map(|((n, m), pair)| (n, m, 0.5 * (pair[0].norm_sqr() + pair[1].norm_sqr())))
    }
}

pub(super) fn basis_of(modes: Modes) -> Result<Basis<Vec<Step>>> {
    Ok(Basis::new(modes, vec![Step::default(); modes.pairs()])?)
}

/// For each row of a `.sph` file: the pair's index, n, |m|, and the side of the pair.
fn ticra_rows(modes: Modes) -> impl Iterator<Item = (usize, usize, usize, usize)> {
    modes.iter().enumerate().flat_map(|(index, (n, m))| {
        [1, 0].into_iter().take(if m == 0 { 1 } else { 2 }).map(move |side| (index, n, m, side))
    })
}

/// Adds up what `add` makes of each of `items`, on all threads. The split into runs is fixed, so
/// that the result does not depend on how the threads happen to be scheduled.
pub(super) fn accumulate<T: Sync>(
    modes: Modes,
    items: &[T],
    add: impl Fn(&T, &mut [Pair]) -> Result<()> + Sync,
) -> Result<Vec<Pair>> {
    let run = items.len().div_ceil(rayon::current_num_threads().min(16)).max(1);
    let sum_of = |run: &[T]| {
        let mut series = vec![Pair::default(); modes.pairs()];
        run.iter().try_for_each(|item| add(item, &mut series)).map(|()| series)
    };
    let mut total = vec![Pair::default(); modes.pairs()];
    for part in items.par_chunks(run).map(sum_of).collect::<Result<Vec<_>>>()? {
        let terms = total.as_flattened_mut().iter_mut().zip(part.as_flattened());
        terms.for_each(|(sum, term)| *sum += term);
    }
    Ok(total)
}
