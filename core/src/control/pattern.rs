//! The array factor in single precision.

use super::lattice::Rows;
use super::site::ONE;
use super::tuning::project;
use super::{Cosines, Site, Tuning, Turn};
use crate::{Complex32, Result};

/// Up to this many bits of whole turns (a reach of 64 wavelengths), 32-bit phases are fine enough.
const FAST_WHOLE_BITS: u32 = 9;
/// Up to this many elements, too few to average out the sine table's error, get exact phasors.
const FEW: usize = 64;
/// Terms summed before they join the total, which keeps rounding from piling up.
const BLOCK: usize = 128;

/// Room for one element's weight in a [`Pattern`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Term(u32, u32);

impl Term {
    pub(super) fn from_complex(value: Complex32) -> Self {
        Self(value.re.to_bits(), value.im.to_bits())
    }

    #[inline(always)]
    pub(super) fn complex(self) -> Complex32 {
        Complex32::new(f32::from_bits(self.0), f32::from_bits(self.1))
    }

    fn from_polar((amplitude, phase): (f32, Turn)) -> Self {
        Self(amplitude.to_bits(), phase.0)
    }

    #[inline(always)]
    fn polar(self) -> (f32, Turn) {
        (f32::from_bits(self.0), Turn(self.1))
    }
}

/// The array factor Σ wₙ e^{+ik rₙ·û} of one set of weights, within 1.5e-5 of Σ|wₙ|.
///
/// Sites that form a lattice take a path about three times faster than arbitrary ones.
#[derive(Debug)]
pub struct Pattern<'a> {
    tuning: Tuning,
    sites: &'a [Site],
    terms: &'a [Term],
    is_precise: bool,
}

impl<'a> Pattern<'a> {
    /// Arranges each element's `weight`, an amplitude and a phase, in `terms`.
    pub fn new(
        tuning: Tuning,
        sites: &'a [Site],
        terms: &'a mut [Term],
        weight: &dyn Fn(usize) -> (f32, Turn),
    ) -> Result<Self> {
        Self::arrange(tuning, sites, terms, weight, sites.len() <= FEW)
    }

    /// The same with phasors as exact as `f32` allows, at several times the cost. It serves where
    /// side lobes matter as much as the beam.
    pub fn precise(
        tuning: Tuning,
        sites: &'a [Site],
        terms: &'a mut [Term],
        weight: &dyn Fn(usize) -> (f32, Turn),
    ) -> Result<Self> {
        Self::arrange(tuning, sites, terms, weight, true)
    }

    fn arrange(
        mut tuning: Tuning,
        sites: &'a [Site],
        terms: &'a mut [Term],
        weight: &dyn Fn(usize) -> (f32, Turn),
        is_precise: bool,
    ) -> Result<Self> {
        tuning.check_count("sites", sites.len())?;
        tuning.check_count("terms", terms.len())?;
        if is_precise {
            tuning.rows = Rows::NONE;
        }
        tuning.rows.fold(terms, |n| {
            let (amplitude, phase) = weight(n);
            phase.phasor() * amplitude
        });
        for (n, term) in terms.iter_mut().enumerate().skip(tuning.rows.covered()) {
            *term = Term::from_polar(weight(n));
        }
        Ok(Self { tuning, sites, terms, is_precise })
    }

    /// The array factor towards `direction`.
    pub fn field(&self, direction: Cosines) -> Complex32 {
        let tuning = self.tuning;
        if self.is_precise {
            return self.precise_sum(direction);
        }
        if tuning.whole_bits > FAST_WHOLE_BITS {
            return self.sum(|site| tuning.phase(*site, direction));
        }
        let (wave, multiplier) = (tuning.wave(direction), tuning.multiplier);
        self.sum(move |site| Turn(project::<false>(site, wave, 1).wrapping_mul(multiplier)))
    }

    #[inline(never)]
    fn precise_sum(&self, direction: Cosines) -> Complex32 {
        let term = |(&site, term): (&Site, &Term)| {
            let (amplitude, own_phase) = term.polar();
            let (sin, cos) = (self.tuning.phase(site, direction) + own_phase).sin_cos();
            Complex32::new(cos as f32, sin as f32) * amplitude
        };
        self.sites.iter().zip(self.terms).map(term).sum::<Complex32>() / ONE as f32
    }

    fn sum(&self, phase: impl Fn(&Site) -> Turn + Copy) -> Complex32 {
        let rows = &self.tuning.rows;
        let covered = rows.covered();
        let lattice =
            if covered > 0 { rows.field(self.sites, self.terms, phase) } else { Complex32::ZERO };
        let blocks = self.sites[covered..].chunks(BLOCK).zip(self.terms[covered..].chunks(BLOCK));
        blocks.fold(lattice, |field, (sites, terms)| field + direct_sum(sites, terms, phase))
    }
}

#[inline(always)]
fn direct_sum(sites: &[Site], terms: &[Term], phase: impl Fn(&Site) -> Turn) -> Complex32 {
    let mut sum = Complex32::ZERO;
    let mut add = |site: &Site, term: &Term| {
        let (amplitude, own_phase) = term.polar();
        sum += (phase(site) + own_phase).phasor() * amplitude;
    };
    let ((site_runs, sites), (term_runs, terms)) = (sites.as_chunks::<8>(), terms.as_chunks::<8>());
    for (sites, terms) in site_runs.iter().zip(term_runs) {
        eight_times!(n, add(&sites[n], &terms[n]));
    }
    sites.iter().zip(terms).for_each(|(site, term)| add(site, term));
    sum
}
