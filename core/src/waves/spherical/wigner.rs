//! Wigner's functions dⁿ(m, μ) for μ = −1, 0 and 1.

use super::modes::{Modes, require_count};
use crate::waves::Hand;
use crate::{Angle, Result};
use core::f64::consts::PI;
use libm::sqrt;

/// A column that starts below this stays under 1e-40 up to the highest degree.
const NEGLIGIBLE: f64 = 1e-280;

/// The constants that take the Wigner functions of one order from a degree to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Step {
    /// Of cos θ times the present value: for μ = 0 and for μ = ±1.
    rise: [f64; 2],
    /// Of the value before.
    fall: [f64; 2],
    /// Of −μ times the present value.
    shift: f64,
}

impl Step {
    fn new(n: usize, m: usize) -> Self {
        let (n, m) = (n as f64, m as f64);
        // The off-diagonal of cos θ between the normalised degrees n − 1 and n.
        let coupling =
            |n: f64, mu: f64| sqrt((n * n - m * m) * (n * n - mu * mu) / (4.0 * n * n - 1.0)) / n;
        let rise = [0.0, 1.0].map(|mu| coupling(n + 1.0, mu).recip());
        let fall = [coupling(n, 0.0) * rise[0], coupling(n, 1.0) * rise[1]];
        Self { rise, fall, shift: m / (n * (n + 1.0)) * rise[1] }
    }
}

/// The angular functions of a set of modes, and the sums over them.
///
/// They come from the three-term recurrence in n, started on the diagonal n = |m|, which is
/// stable. They are orthonormal to 1e-12 at degree 300.
///
/// ```
/// use beamwright_core::waves::Hand;
/// use beamwright_core::waves::spherical::{Basis, Modes, Step};
/// use beamwright_core::{Angle, Complex64};
///
/// // The right-hand mode n = 1, m = −1 is a Huygens element that looks along +z.
/// let mut steps = [Step::default(); 2];
/// let basis = Basis::new(Modes::new(1, 1)?, &mut steps[..])?;
/// let series = [[Complex64::ZERO; 2], [Complex64::ONE, Complex64::ZERO]];
/// let mut ring = [Complex64::ZERO; 3];
/// basis.far_ring(Hand::Right, &series, Angle::ZERO, &mut ring)?;
/// assert!((4.0 * std::f64::consts::PI * ring[0].norm_sqr() - 3.0).abs() < 1e-14);
/// # Ok::<(), beamwright_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Basis<S> {
    modes: Modes,
    steps: S,
}

impl<S: AsRef<[Step]>> Basis<S> {
    /// Fills `steps`, which has [`Modes::pairs`] entries, and keeps it.
    pub fn new(modes: Modes, mut steps: S) -> Result<Self>
    where
        S: AsMut<[Step]>,
    {
        require_count("recurrence steps", modes.pairs(), steps.as_ref().len())?;
        for (step, (n, m)) in steps.as_mut().iter_mut().zip(modes.iter()) {
            *step = Step::new(n, m);
        }
        Ok(Self { modes, steps })
    }

    /// The modes.
    pub fn modes(&self) -> Modes {
        self.modes
    }

    /// A [`Column`] for each order m from 0, for as long as they are not negligible.
    pub(super) fn columns(&self, hand: Hand, theta: Angle) -> impl Iterator<Item = Column<'_>> {
        let ((sin, cos), sign) = (theta.sin_cos(), hand.sign());
        // 1 ∓ cos θ by half angles, which keeps their digits near the poles.
        let (half_sin, half_cos) = libm::sincos(0.5 * theta.radians());
        let (less, more) = (2.0 * half_sin * half_sin, 2.0 * half_cos * half_cos);
        let (along, against) = if hand == Hand::Right { (less, more) } else { (more, less) };
        let lowest = sqrt(0.25 / PI);
        let mut diagonal = lowest;
        (0..=self.modes.order()).map_while(move |m| {
            let (value, before) = if m == 0 {
                let side = sign * sin * sqrt(1.5) * lowest;
                ([-side, sqrt(3.0) * lowest * cos, side], [0.0, lowest, 0.0])
            } else {
                let m = m as f64;
                let base = diagonal * sqrt((m + 0.5) / m);
                if base.abs() < NEGLIGIBLE {
                    return None;
                }
                diagonal = -base * sin;
                let side = base * sqrt(m / (m + 1.0));
                ([side * along, diagonal, side * against], [0.0; 3])
            };
            let steps = &self.steps.as_ref()[self.modes.start(m)..self.modes.start(m + 1)];
            Some(Column { m, steps, cos, sign, value, before })
        })
    }
}

/// √((2n + 1)/4π) dⁿ(m, μ) for μ = −s, 0 and s, at each degree from max(1, m) upwards.
pub(super) struct Column<'a> {
    pub(super) m: usize,
    steps: &'a [Step],
    cos: f64,
    sign: f64,
    value: [f64; 3],
    before: [f64; 3],
}

impl Column<'_> {
    /// Calls `visit` with each of `items` and the functions of the next degree.
    #[inline(always)]
    pub(super) fn zip<I: Iterator>(self, items: I, mut visit: impl FnMut(I::Item, [f64; 3])) {
        let (mut value, mut before) = (self.value, self.before);
        for (step, item) in self.steps.iter().zip(items) {
            visit(item, value);
            let (rise, shift) = (step.rise[1] * self.cos, step.shift * self.sign);
            let next = [
                (rise + shift) * value[0] - step.fall[1] * before[0],
                step.rise[0] * self.cos * value[1] - step.fall[0] * before[1],
                (rise - shift) * value[2] - step.fall[1] * before[2],
            ];
            (before, value) = (value, next);
        }
    }

    /// (−1)^(m + 1), by which dⁿ(−m, ∓1) differs from dⁿ(m, ±1).
    pub(super) fn mirror(&self) -> f64 {
        if self.m.is_multiple_of(2) { -1.0 } else { 1.0 }
    }
}
