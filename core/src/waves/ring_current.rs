//! Electric currents on a circle about the z axis, as Fourier series in φ.
//!
//! A surface of revolution, or any part of one, is a stack of such rings. The integral round
//! each is then done in closed form, whatever its size in wavelengths.

use super::spherical::degree_for;
use super::{ComplexVec3, IMPEDANCE, Polarised};
use crate::error::{Error, Result};
use crate::math::cis;
use crate::math::special::bessel;
use crate::{Angle, Complex64};
use core::f64::consts::PI;

/// The currents on one circle.
#[derive(Clone, Debug)]
pub struct RingCurrent<T> {
    /// The radius in metres.
    pub radius: f64,
    /// The height z in metres.
    pub height: f64,
    /// Σ moment·e^{−imφ} in A·m, for an odd number of orders centred on m = 0. The components are
    /// along ρ, φ and z.
    pub terms: T,
}

impl<T: AsRef<[ComplexVec3]>> RingCurrent<T> {
    /// The highest |m|.
    pub fn order(&self) -> usize {
        self.terms.as_ref().len() / 2
    }

    /// Adds the Fourier terms in φ of the far field r·E at `theta`, from 0 to 180°, to `ring`.
    /// Orders that `ring` has no room for are left out. `scratch` needs two entries more than the
    /// highest order that is summed.
    pub fn radiate(
        &self,
        k: f64,
        theta: Angle,
        ring: &mut [Polarised],
        scratch: &mut [f64],
    ) -> Result<()> {
        let terms = self.terms.as_ref();
        if terms.is_empty() || ring.is_empty() {
            return Ok(());
        }
        let (own, centre) = ((terms.len() - 1) / 2, (ring.len() - 1) / 2);
        let (sin, cos) = theta.sin_cos();
        let x = k * self.radius * sin.abs();
        let order = own.min(centre).min(radiating_order(x));
        let j = prefix(scratch, order + 2)?;
        bessel::cylindrical(x, j);
        let mut scale = cis(k * self.height * cos) * (-k * IMPEDANCE / (4.0 * PI));
        for m in 0..=order {
            let below = if m == 0 { -j[1] } else { j[m - 1] };
            // i times the transforms of cos Δφ, sin Δφ and 1, each over iᵐ.
            let (even, odd) = (0.5 * (below - j[m + 1]), -0.5 * (below + j[m + 1]) * Complex64::I);
            let plain = j[m] * sin * Complex64::I;
            let mut add = |slot: usize, term: ComplexVec3, odd: Complex64| {
                ring[slot].theta += ((term.x * even + term.y * odd) * cos - term.z * plain) * scale;
                ring[slot].phi += (term.y * even - term.x * odd) * scale;
            };
            add(centre + m, terms[own + m], odd);
            if m > 0 {
                add(centre - m, terms[own - m], -odd);
            }
            scale *= Complex64::I;
        }
        Ok(())
    }
}

/// The highest |m| that radiates more than about 1e-9, where `x` is k·radius·sin θ.
pub fn radiating_order(x: f64) -> usize {
    degree_for(x, 9.0).saturating_add(1)
}

/// Sets `terms` to Σ moment·e^{−imφ} for `moments` at equal steps round the circle from φ = 0.
pub fn circle_terms(moments: &[ComplexVec3], terms: &mut [ComplexVec3]) {
    let order = (terms.len() / 2) as f64;
    for (index, term) in terms.iter_mut().enumerate() {
        let turn = cis(2.0 * PI * (order - index as f64) / moments.len() as f64);
        *term = moments.iter().rfold(ComplexVec3::ZERO, |sum, &moment| sum * turn + moment);
    }
}

/// Sets `terms` to ∫ current·e^{−imφ} dφ over the arc |φ| ≤ `half_angle`.
///
/// `nodes` holds φ/`half_angle` and the moment at each node of one Gauss-Legendre rule. The rule
/// need only follow the current, not e^{−imφ}: the current's Legendre series is transformed
/// exactly. `series` and `scratch` each need as many entries as there are nodes.
pub fn arc_terms(
    half_angle: Angle,
    nodes: &[(f64, ComplexVec3)],
    terms: &mut [ComplexVec3],
    series: &mut [ComplexVec3],
    scratch: &mut [f64],
) -> Result<()> {
    let (series, j) = (prefix(series, nodes.len())?, prefix(scratch, nodes.len())?);
    series.fill(ComplexVec3::ZERO);
    for &(t, moment) in nodes {
        let (mut before, mut value) = (0.0, 1.0);
        for (l, sum) in series.iter_mut().enumerate() {
            let l = l as f64;
            *sum = *sum + moment * ((2.0 * l + 1.0) * value);
            (before, value) = (value, ((2.0 * l + 1.0) * t * value - l * before) / (l + 1.0));
        }
    }
    let order = terms.len() / 2;
    for m in 0..terms.len().div_ceil(2) {
        bessel::spherical(m as f64 * half_angle.radians(), j);
        // The degree l enters with (−i)ˡ.
        let mut sums = [ComplexVec3::ZERO; 4];
        for (l, (&term, &j)) in series.iter().zip(j.iter()).enumerate() {
            sums[l % 4] = sums[l % 4] + term * j;
        }
        let (even, odd) = (sums[0] - sums[2], (sums[3] - sums[1]) * Complex64::I);
        (terms[order - m], terms[order + m]) = (even - odd, even + odd);
    }
    Ok(())
}

fn prefix<T>(scratch: &mut [T], expected: usize) -> Result<&mut [T]> {
    let actual = scratch.len();
    scratch.get_mut(..expected).ok_or(Error::Count { what: "scratch entries", expected, actual })
}
