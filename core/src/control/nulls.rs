//! Null steering in single precision, with [`Nulls`] in `f64` for when that is not enough.

use super::tuning::WideWave;
use super::{Cosines, Site, Term, Tuning, Turn};
use crate::array::{MAX_NULLS, Nulls};
use crate::{Angle, Complex32, Complex64, Direction, Result};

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
        let mut waves = [WideWave::default(); MAX_NULLS];
        let waves = &mut waves[..self.nulls.len()];
        for (wave, &null) in waves.iter_mut().zip(self.nulls) {
            *wave = self.tuning.wide_wave(null);
        }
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
                let size = libm::sqrtf(weight.norm_sqr());
                *term = Term::from_polar((size, Turn::of_phasor(weight)));
                largest = if size > largest { size } else { largest };
            }
        }
        largest
    }

    /// A Cortex-M4 does `f64` in software, so this calls `keep_alive` for each element.
    #[inline(never)]
    pub(super) fn in_double(
        &self,
        terms: &mut [Term],
        keep_alive: &mut dyn FnMut(),
    ) -> Result<f32> {
        let mut directions = [Direction::BORESIGHT; MAX_NULLS];
        for (direction, null) in directions.iter_mut().zip(self.nulls) {
            *direction = Direction::of(null.vector())?;
        }
        let mut element = |site: &Site, term: Term| {
            keep_alive();
            let (amplitude, phase) = term.polar();
            let (sin, cos) = phase.angle().sin_cos();
            (site.position(self.tuning.step), Complex64::new(cos, sin) * f64::from(amplitude))
        };
        let elements = self.sites.iter().zip(&*terms).map(|(site, &term)| element(site, term));
        let nulls = Nulls::solve(&directions[..self.nulls.len()], self.tuning.frequency, elements)?;

        let mut largest = 0.0f32;
        for (site, term) in self.sites.iter().zip(terms) {
            let (position, weight) = element(site, *term);
            let weight = nulls.apply(position, weight);
            let size = libm::sqrt(weight.norm_sqr()) as f32;
            let phase = match size > 0.0 {
                true => Turn::from_angle(Angle::from_radians(libm::atan2(weight.im, weight.re))),
                false => term.polar().1,
            };
            *term = Term::from_polar((size, phase));
            largest = largest.max(size);
        }
        Ok(largest)
    }
}

#[inline(never)]
fn inner_product(left: &[Complex32], right: &[Complex32]) -> Complex32 {
    left.iter().zip(right).map(|(left, right)| left.conj() * right).sum()
}
