//! Between the coefficients of a series and the Fourier terms of its field on one ring.
//!
//! A ring's slice runs from m = −order to +order. Vectors are in the order of
//! [`Triad::resolve`](crate::waves::Triad::resolve).

use super::modes::{Pair, require_count};
use super::wigner::Column;
use super::{Basis, Radial, Step};
use crate::waves::Hand;
use crate::{Angle, Complex64, Result};
use core::array::from_fn;

type Helical = [Complex64; 3];

impl<S: AsRef<[Step]>> Basis<S> {
    /// Sets `ring` to the terms of the far-field [amplitude](crate::waves::Polarised::amplitude)
    /// of an outgoing `series`.
    pub fn far_ring(
        &self,
        hand: Hand,
        series: &[Pair],
        theta: Angle,
        ring: &mut [Complex64],
    ) -> Result<()> {
        let centre = self.check(series.len(), ring.len())?;
        ring.fill(Complex64::ZERO);
        for column in self.columns(hand, theta) {
            let (m, mirror) = (column.m, column.mirror());
            let (mut minus, mut plus) = (Complex64::ZERO, Complex64::ZERO);
            column.zip(series[self.modes().start(m)..].iter(), |pair, d| {
                minus += pair[0] * d[2];
                plus += pair[1] * d[0];
            });
            ring[centre - m] = minus * mirror;
            ring[centre + m] = plus;
        }
        Ok(())
    }

    /// Adds one ring's share of the projection of a far field to `series`. `ring` holds
    /// ∮ amplitude·e^{−imφ} dφ, times the weight of this θ in a rule for ∫ sin θ dθ.
    pub fn project_ring(
        &self,
        hand: Hand,
        ring: &[Complex64],
        theta: Angle,
        series: &mut [Pair],
    ) -> Result<()> {
        let centre = self.check(series.len(), ring.len())?;
        for column in self.columns(hand, theta) {
            let m = column.m;
            let minus = if m == 0 { Complex64::ZERO } else { ring[centre - m] * column.mirror() };
            let plus = ring[centre + m];
            column.zip(series[self.modes().start(m)..].iter_mut(), |pair, d| {
                pair[0] += minus * d[2];
                pair[1] += plus * d[0];
            });
        }
        Ok(())
    }

    /// Sets `ring` to the terms of F±/k at the radius that `radial` was filled for. The sum stops
    /// at the end of `radial`, if that comes first.
    pub fn near_ring(
        &self,
        hand: Hand,
        series: &[Pair],
        radial: &[Radial],
        theta: Angle,
        ring: &mut [Helical],
    ) -> Result<()> {
        let centre = self.check(series.len(), ring.len())?;
        ring.fill(Helical::default());
        for column in self.columns(hand, theta).take(radial.len() + 1) {
            let (m, signs) = (column.m, signs(&column, hand));
            let (mut minus, mut plus) = (Helical::default(), Helical::default());
            let terms = series[self.modes().start(m)..].iter().zip(&radial[m.max(1) - 1..]);
            column.zip(terms, |(pair, radial), d| {
                for part in 0..3 {
                    minus[part] += pair[0] * radial.0[part] * d[2 - part];
                    plus[part] += pair[1] * radial.0[part] * d[part];
                }
            });
            ring[centre - m] = from_fn(|part| minus[part] * signs[0][part]);
            ring[centre + m] = from_fn(|part| plus[part] * signs[1][part]);
        }
        Ok(())
    }

    /// Source matching: adds the waves of the currents on one ring to `series`. `ring` holds
    /// Σ moment·e^{−imφ} over them.
    ///
    /// With [regular](super::Wave::Regular) terms in `radial` the series is the outgoing one;
    /// with [incoming](super::Wave::Incoming) terms it is the regular one.
    pub fn match_ring(
        &self,
        k: f64,
        hand: Hand,
        ring: &[Helical],
        radial: &[Radial],
        theta: Angle,
        series: &mut [Pair],
    ) -> Result<()> {
        let centre = self.check(series.len(), ring.len())?;
        require_count("radial terms", self.modes().degree(), radial.len())?;
        let scale = Complex64::new(0.0, -2.0 * hand.sign() * k);
        for column in self.columns(hand, theta) {
            let (m, signs) = (column.m, signs(&column, hand));
            let minus: Helical = from_fn(|part| ring[centre - m][part] * scale * signs[0][part]);
            let plus: Helical = from_fn(|part| ring[centre + m][part] * scale * signs[1][part]);
            let terms = series[self.modes().start(m)..].iter_mut().zip(&radial[m.max(1) - 1..]);
            column.zip(terms, |(pair, radial), d| {
                for part in 0..3 {
                    pair[0] += minus[part] * radial.0[part].conj() * d[2 - part];
                    pair[1] += plus[part] * radial.0[part].conj() * d[part];
                }
            });
        }
        Ok(())
    }

    /// Where m = 0 is in a ring, if both slices fit the modes.
    fn check(&self, pairs: usize, harmonics: usize) -> Result<usize> {
        require_count("pairs of coefficients", self.modes().pairs(), pairs)?;
        require_count("Fourier terms", self.modes().harmonics(), harmonics)?;
        Ok(self.modes().order())
    }
}

/// The signs of the three components, for −m and for +m. Order 0 counts once.
fn signs(column: &Column<'_>, hand: Hand) -> [[f64; 3]; 2] {
    let mirror = if column.m == 0 { 0.0 } else { column.mirror() };
    [[mirror, -mirror * hand.sign(), mirror], [1.0, hand.sign(), 1.0]]
}
