//! Responses from powers alone, by rotating each element's phase in turn.
//!
//! With the element e turned by Δ and the rest summing to R, the power is
//! |R|² + |e|² + 2 Re(R̄ e e^{iΔ}). The fitted sinusoid gives R̄e, and |R|² and |e|² as the roots of
//! a quadratic. This is known as the rotating-element field vector (REV) method.

use super::Responses;
use super::file::{CHIP_PHASE, PHASE};
use super::responses::POWER;
use super::values::{ELEMENT, ElementValues, Groups, at};
use crate::input::Table;
use crate::{Error, Result};
use beamwright_core::Complex64;
use nalgebra::{Matrix3, Vector3};
use std::path::Path;

/// With two elements, powers cannot tell which is the stronger.
pub(super) const LEAST_ELEMENTS: usize = 3;
/// How far from 1 the shares may sum before a warning.
const CLOSURE: f64 = 0.1;
/// The standard error of a phase, in degrees, that is worth a warning.
const NOISY: f64 = 5.0;

/// The power `mean` + 2 Re(`swing` e^{iΔ}) as one element is turned by Δ.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sinusoid {
    mean: f64,
    swing: Complex64,
    /// The standard error of `swing`, from the residuals.
    error: f64,
}

impl Sinusoid {
    /// The least-squares fit to (Δ in radians, power).
    pub(super) fn fit(readings: &[(f64, f64)]) -> Result<Self> {
        let terms = |phase: f64| Vector3::new(1.0, 2.0 * phase.cos(), -2.0 * phase.sin());
        let normal: Matrix3<f64> =
            readings.iter().map(|r| terms(r.0) * terms(r.0).transpose()).sum();
        let count = readings.len() as f64;
        let inverse = normal.try_inverse().filter(|_| normal.determinant() > 0.05 * count.powi(3));
        let inverse = inverse.ok_or_else(|| {
            Error::input("it needs at least 3 phases, spread over more than a third of a turn")
        })?;
        let best = inverse * readings.iter().map(|r| terms(r.0) * r.1).sum::<Vector3<f64>>();
        let squares: f64 = readings.iter().map(|r| (terms(r.0).dot(&best) - r.1).powi(2)).sum();
        let variance = squares / (count - 3.0).max(1.0) * inverse[(1, 1)].max(inverse[(2, 2)]);
        Ok(Self { mean: best[0], swing: Complex64::new(best[1], best[2]), error: variance.sqrt() })
    }

    /// The element's share e/(R + e) of the whole field, if it is the weaker of e and R and if
    /// it is the stronger.
    fn shares(self) -> [Complex64; 2] {
        let gap = (self.mean.powi(2) - 4.0 * self.swing.norm_sqr()).max(0.0).sqrt();
        let whole = self.mean + 2.0 * self.swing.re;
        [-gap, gap].map(|gap| (self.swing + (self.mean + gap) / 2.0) / whole)
    }
}

/// Each element's share of the whole field.
pub(super) struct Shares {
    pub(super) values: Vec<Complex64>,
    /// Whether every element was the weaker, and the shares add up to 1 as they must.
    pub(super) is_sure: bool,
}

impl Shares {
    /// Takes every element to be weaker than the rest together, or all but the one with which
    /// the shares come nearest to summing to 1.
    pub(super) fn of(sinusoids: &[Sinusoid]) -> Result<Self> {
        let both: Vec<_> = sinusoids.iter().map(|sinusoid| sinusoid.shares()).collect();
        let mut values: Vec<_> = both.iter().map(|shares| shares[0]).collect();
        if !both.as_flattened().iter().all(|share| share.norm() < 1e9) {
            return Err(Error::input("there is no power with every element at 0°"));
        }
        let missing = 1.0 - values.iter().sum::<Complex64>();
        let is_sure = missing.norm() <= CLOSURE;
        let left = |n: usize| (missing - both[n][1] + both[n][0]).norm();
        let strongest = (0..both.len()).min_by(|&a, &b| left(a).total_cmp(&left(b)));
        if let Some(n) = strongest.filter(|&n| left(n) < 0.2 * missing.norm()) {
            values[n] = both[n][1];
        }
        Ok(Self { values, is_sure })
    }
}

impl Responses {
    /// Reads the powers measured as each element was turned while the others stayed at 0°.
    pub fn from_powers(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let table = Table::read(path, &[ELEMENT, POWER])?;
        let chip_phase = table.column(CHIP_PHASE)?;
        let phases = chip_phase.map_or_else(|| table.require(PHASE), Ok)?.angles()?;
        let powers = table.require(POWER)?.powers()?;
        let Groups { frequencies, rows, mut warnings } = Groups::of(&table, None)?;
        if rows[0].len() < LEAST_ELEMENTS {
            return Err(table.header_error("calibration from powers needs at least 3 elements"));
        }
        let mut values = Vec::new();
        for (index, elements) in rows.iter().enumerate() {
            let place = at(frequencies.get(index).copied());
            let fit = |(n, rows): (usize, &Vec<usize>)| {
                let readings: Vec<_> =
                    rows.iter().map(|&row| (phases[row].radians(), powers[row])).collect();
                Sinusoid::fit(&readings)
                    .map_err(|cause| table.error(rows[0], format!("element {n}{place}: {cause}")))
            };
            let sinusoids = elements.iter().enumerate().map(fit).collect::<Result<Vec<_>>>()?;
            let shares = Shares::of(&sinusoids)
                .map_err(|cause| table.header_error(format!("{cause}{place}")))?;
            warnings.extend(
                warnings_about(&sinusoids, &shares)
                    .map(|warning| format!("{}{place}: {warning}", path.display())),
            );
            values.push(shares.values);
        }
        Ok(Self {
            is_chip_phase: chip_phase.is_some(),
            warnings,
            ..Self::of(ElementValues { frequencies, values })
        })
    }
}

fn warnings_about(sinusoids: &[Sinusoid], shares: &Shares) -> impl Iterator<Item = String> + use<> {
    let errors = sinusoids.iter().map(|s| (s.error / s.swing.norm()).to_degrees()).zip(0..);
    let worst = errors.filter(|worst| worst.0 > NOISY).max_by(|a, b| a.0.total_cmp(&b.0));
    let noisy = worst.map(|(degrees, n)| {
        format!(
            "the readings scatter, so the phase of element {n} is uncertain by {:.0}°",
            degrees.min(180.0)
        )
    });
    let unsure = (!shares.is_sure).then(|| {
        "the elements nearly cancel or the level drifted, so the result is doubtful; load it, \
         measure again, and calibrate with it applied"
            .into()
    });
    noisy.into_iter().chain(unsure)
}
