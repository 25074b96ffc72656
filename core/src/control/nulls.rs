//! Null steering in single precision, or in double where that is not enough.

use super::single::inverse_sqrt;
use super::site::{ONE, scale};
use super::tuning::WideWave;
use super::{Cosines, Site, Term, Tuning, Turn};
use crate::array::{MAX_NULLS, Nulls};
use crate::{Complex32, Complex64, Result};

/// Elements whose phasors are held at once. Summing by blocks also keeps rounding small.
const BLOCK: usize = 32;
/// Beyond this many elements, rounding would pile up even so.
const MOST_IN_SINGLE: usize = 4096;
/// The error of [`Turn::phasor`].
const PHASOR_ERROR: f32 = 2.6e-6;
/// The error allowed in a weight, relative to the largest.
const TOLERANCE: f32 = 5e-5;

type Gram = [[Complex32; MAX_NULLS + 1]; MAX_NULLS + 1];

/// The projection of nulls out of an array's weights.
pub(super) struct Projection<'a> {
    pub(super) tuning: &'a Tuning,
    pub(super) sites: &'a [Site],
    /// At most [`MAX_NULLS`].
    pub(super) nulls: &'a [Cosines],
}

impl Projection<'_> {
    /// Fills `terms` with what is left of each `weight`, and returns the largest amplitude.
    pub(super) fn apply(
        &self,
        weight: &dyn Fn(usize) -> (f32, Turn),
        terms: &mut [Term],
        keep_alive: &mut dyn FnMut(),
    ) -> Result<f32> {
        let fill = |terms: &mut [Term]| {
            terms.iter_mut().enumerate().for_each(|(n, term)| *term = Term::from_polar(weight(n)));
        };
        if terms.len() <= MOST_IN_SINGLE {
            fill(terms);
            if let Some(largest) = self.in_single(terms) {
                return Ok(largest);
            }
        }
        fill(terms);
        self.in_double(terms, keep_alive)
    }

    /// `None`, with the terms spoilt, if rounding could exceed the tolerance. That happens when
    /// nulls crowd each other, or take away most of the beam.
    #[inline(never)]
    pub(super) fn in_single(&self, terms: &mut [Term]) -> Option<f32> {
        let waves = &self.waves()[..self.nulls.len()];
        let (mut gram, count) = (self.gram(waves, terms), waves.len());
        let (active, power) = (gram[0][0].re, gram[count][count].re);
        let (shares, least_pivot) = Nulls::eliminate(&mut gram, count, 0.0);

        // Errors in the phasors come back through the shares, and again, times the condition
        // number, through the weights. Those of the Gram matrix come back times both.
        let condition = libm::sqrtf(active / least_pivot);
        let taken: f32 = shares.iter().map(|share| share.l1_norm()).sum();
        let typical = libm::sqrtf(power / active);
        let error = PHASOR_ERROR * (taken * (1.0 + condition / 8.0) + typical * condition);
        let is_enough = |largest: f32| error < TOLERANCE * largest;
        // No weight can grow by more than is taken away, so some failures are known at once.
        is_enough(1.0 + taken)
            .then(|| self.subtract(waves, &shares, terms))
            .filter(|&largest| is_enough(largest))
    }

    /// The upper triangle of the Gram matrix of the nulls' steering vectors and the weights.
    fn gram(&self, waves: &[WideWave], terms: &[Term]) -> Gram {
        let (mut gram, count) = (Gram::default(), waves.len());
        let mut vectors = [[Complex32::ZERO; BLOCK]; MAX_NULLS + 1];
        for (sites, terms) in self.sites.chunks(BLOCK).zip(terms.chunks(BLOCK)) {
            let mut length = 0;
            for (site, term) in sites.iter().zip(terms) {
                let (amplitude, phase) = term.polar();
                if amplitude != 0.0 {
                    for (vector, wave) in vectors.iter_mut().zip(waves) {
                        vector[length % BLOCK] = (-wave.phase(site)).phasor();
                    }
                    vectors[count][length % BLOCK] = phase.phasor() * amplitude;
                    length += 1;
                }
            }
            for row in 0..=count {
                for column in row..=count {
                    gram[row][column] +=
                        inner_product(&vectors[row][..length], &vectors[column][..length]);
                }
            }
        }
        gram
    }

    fn subtract(&self, waves: &[WideWave], shares: &[Complex32], terms: &mut [Term]) -> f32 {
        let mut largest = 0.0;
        for (site, term) in self.sites.iter().zip(terms) {
            let (amplitude, phase) = term.polar();
            if amplitude != 0.0 {
                let mut weight = phase.phasor() * amplitude;
                for (wave, share) in waves.iter().zip(shares) {
                    weight -= share * (-wave.phase(site)).phasor();
                }
                *term = polar_term(weight);
                let size = term.polar().0;
                largest = if size > largest { size } else { largest };
            }
        }
        largest
    }

    /// The Gram matrix is summed exactly, in integers, and the rest is `f64`. A Cortex-M4 does
    /// that in software, so this calls `keep_alive` for each element.
    #[inline(never)]
    fn in_double(&self, terms: &mut [Term], keep_alive: &mut dyn FnMut()) -> Result<f32> {
        let (waves, count) = (self.waves(), self.nulls.len());
        // Each null's steering vector at an element, and then its weight, all times 2³⁰.
        let mut values_at = |site: &Site, (amplitude, phase): (f32, Turn)| {
            keep_alive();
            let mut values = [[0; 2]; MAX_NULLS + 1];
            for (value, wave) in values.iter_mut().zip(&waves[..count]) {
                *value = (-wave.phase(site)).fixed_phasor();
            }
            let amplitude = (amplitude * ONE as f32) as i32;
            values[count] = phase.fixed_phasor().map(|part| scale(amplitude, part));
            values
        };
        let mut sums = [[[0i128; 2]; MAX_NULLS + 1]; MAX_NULLS + 1];
        for (site, term) in self.sites.iter().zip(&*terms).filter(|pair| pair.1.polar().0 != 0.0) {
            add_products(&mut sums, &values_at(site, term.polar())[..=count]);
        }
        let mut gram = [[Complex64::ZERO; MAX_NULLS + 1]; MAX_NULLS + 1];
        for (entry, &[re, im]) in gram.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            *entry = Complex64::new(re as f64, im as f64);
        }
        let shares = Nulls::shares(&mut gram, count)?;

        let mut largest = 0.0f32;
        for (site, term) in self.sites.iter().zip(terms).filter(|pair| pair.1.polar().0 != 0.0) {
            let values = values_at(site, term.polar());
            let value = |n: usize| Complex64::new(values[n][0].into(), values[n][1].into());
            let left = (0..count).fold(value(count), |left, n| left - shares[n] * value(n));
            *term = polar_term(Complex32::new(left.re as f32, left.im as f32) / ONE as f32);
            largest = largest.max(term.polar().0);
        }
        Ok(largest)
    }

    fn waves(&self) -> [WideWave; MAX_NULLS] {
        let mut waves = [WideWave::default(); MAX_NULLS];
        for (wave, &null) in waves.iter_mut().zip(self.nulls) {
            *wave = self.tuning.wide_wave(null);
        }
        waves
    }
}

#[inline(always)]
fn polar_term(weight: Complex32) -> Term {
    let power = weight.norm_sqr();
    Term::from_polar((power * inverse_sqrt(power), Turn::of_phasor(weight)))
}

/// Adds one element's part to the upper triangle of a Gram matrix.
#[inline(never)]
fn add_products(sums: &mut [[[i128; 2]; MAX_NULLS + 1]], values: &[[i32; 2]]) {
    for (row, (sums, left)) in sums.iter_mut().zip(values).enumerate() {
        for ([re, im], right) in sums.iter_mut().zip(values).skip(row) {
            let product = |a: usize, b: usize| i64::from(left[a]) * i64::from(right[b]);
            *re += i128::from(product(0, 0) + product(1, 1));
            *im += i128::from(product(0, 1) - product(1, 0));
        }
    }
}

#[inline(never)]
fn inner_product(left: &[Complex32], right: &[Complex32]) -> Complex32 {
    let mut sum = Complex32::ZERO;
    let ((left_runs, left), (right_runs, right)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    for (left, right) in left_runs.iter().zip(right_runs) {
        eight_times!(n, sum += left[n].conj() * right[n]);
    }
    left.iter().zip(right).fold(sum, |sum, (left, right)| sum + left.conj() * right)
}
