//! One centre-fed wire.

use super::integral::ci_less_i_si;
use crate::error::require;
use crate::math::cis;
use crate::waves::IMPEDANCE;
use crate::{Complex64, Result};
use core::f64::consts::{PI, TAU};

/// A straight wire of length 2h that carries the current I sin k(h − |t|) / sin kh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dipole {
    /// kh.
    half_length: f64,
    /// k times the radius.
    radius: f64,
}

impl Dipole {
    /// A wire from 0.001 to 0.9 wavelengths long, with a radius of at most a quarter of that.
    pub fn new(length: f64, radius: f64) -> Result<Self> {
        require(
            (1e-3..=0.9).contains(&length),
            "a dipole's length",
            "from 0.001 to 0.9 wavelengths",
        )?;
        let is_thin = (1e-12..=length / 4.0).contains(&radius);
        require(is_thin, "a dipole's radius", "above zero and at most a quarter of its length")?;
        Ok(Self { half_length: PI * length, radius: TAU * radius })
    }

    /// The impedance in ohms at the feed of the wire alone.
    pub fn self_impedance(&self) -> Complex64 {
        self.mutual_impedance(0.0, 0.0)
    }

    /// The mutual impedance in ohms of two such wires, parallel, whose centres are so far apart
    /// `across` and `along` them. A distance across that is less than the radius counts as that.
    pub fn mutual_impedance(&self, across: f64, along: f64) -> Complex64 {
        let (h, gap) = (self.half_length, (TAU * across.abs()).max(self.radius));
        // The first wire's field is three spherical waves, from its ends and its middle. Each is
        // integrated over both halves of the second wire, whose ends lie at these offsets from it.
        let ends = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|n| Primitives::at(gap, TAU * along + n * h));
        let wave = |n: usize| {
            let [low, middle, high] = [&ends[n - 1], &ends[n], &ends[n + 1]];
            low.sine_from_here_to(middle) + high.sine_from_here_to(middle)
        };
        let (sin, cos) = libm::sincos(h);
        (wave(1) + wave(3) - wave(2) * (2.0 * cos))
            * Complex64::new(0.0, IMPEDANCE / (4.0 * PI * sin * sin))
    }

    /// r·E in volts at right angles to the wire, along it, for one ampere at the feed.
    pub fn broadside_field(&self) -> Complex64 {
        Complex64::new(0.0, -IMPEDANCE / TAU * libm::tan(self.half_length / 2.0))
    }

    /// The field at the angle ψ from the wire, relative to that at right angles to it.
    pub fn pattern(&self, cos_psi: f64) -> f64 {
        let sine = |fraction: f64| libm::sin(self.half_length * fraction / 2.0);
        let sin_psi = libm::sqrt((1.0 - cos_psi) * (1.0 + cos_psi));
        // cos(kh cos ψ) − cos kh is written as a product, which does not cancel near the wire.
        let shape = sine(1.0 + cos_psi) * sine(1.0 - cos_psi) / (sine(1.0) * sine(1.0));
        if sin_psi > 0.0 { shape / sin_psi } else { 0.0 }
    }
}

/// The primitives in z of e^{+iz} G and of e^{−iz} G, where G = e^{−iR}/R and R² = gap² + z².
struct Primitives {
    phasor: Complex64,
    rising: Complex64,
    falling: Complex64,
}

impl Primitives {
    fn at(gap: f64, z: f64) -> Self {
        let sum = libm::hypot(gap, z) + z.abs();
        let difference = gap * gap / sum;
        let (plus, minus) = if z < 0.0 { (difference, sum) } else { (sum, difference) };
        Self { phasor: cis(z), rising: -ci_less_i_si(minus), falling: ci_less_i_si(plus) }
    }

    /// The integral of G sin |z − z₀| between this place, z₀, and `other`.
    fn sine_from_here_to(&self, other: &Self) -> Complex64 {
        let rising = self.phasor.conj() * (other.rising - self.rising);
        (rising - self.phasor * (other.falling - self.falling)) / Complex64::new(0.0, 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::GaussLegendre;

    #[test]
    fn impedances_match_the_numerical_integral() {
        // Across, along, and the impedances of wires 0.5 and 0.475 long, from adaptive quadrature.
        let table = [
            (0.1, 0.0, (67.29, 7.53), (58.06, 3.27)),
            (0.25, 0.0, (40.76, -28.33), (35.23, -24.92)),
            (0.75, 0.0, (-22.48, 6.63), (-19.37, 5.57)),
            (2.0, 0.0, (1.08, 9.36), (0.90, 8.01)),
            (0.0, 0.6, (14.66, -4.01), (12.23, -4.57)),
            (0.0, -1.0, (-4.12, -0.72), (-3.70, -0.49)),
            (0.5, 0.5, (-11.88, -7.84), (-10.23, -6.60)),
        ];
        let [long, resonant] =
            [(0.5, 1e-4), (0.475, 1e-3)].map(|(l, r)| Dipole::new(l, r).unwrap());
        for (across, along, first, second) in table {
            for (dipole, (re, im)) in [(long, first), (resonant, second)] {
                let z = dipole.mutual_impedance(across, along);
                assert!((z - Complex64::new(re, im)).norm() < 0.01, "{across}, {along}: {z}");
            }
        }
        assert!((resonant.self_impedance() - Complex64::new(63.04, -5.05)).norm() < 0.01);
    }

    #[test]
    fn the_resistance_accounts_for_the_radiated_power() {
        for length in [0.05, 0.16, 0.7] {
            let dipole = Dipole::new(length, 1e-6).unwrap();
            let shape =
                GaussLegendre::<16>::new().integrate(-1.0, 1.0, 2, |c| dipole.pattern(c).powi(2));
            let resistance = TAU * shape * dipole.broadside_field().norm_sqr() / IMPEDANCE;
            assert!((dipole.self_impedance().re / resistance - 1.0).abs() < 1e-7, "{length}");
        }
    }
}
