//! The array factor in single precision.

use super::lattice::Rows;
use super::single::to_f32;
use super::site::ONE;
use super::tuning::project;
use super::{Cosines, Site, Term, Tuning, Turn};
use crate::{Complex32, Result};

/// Up to this many bits of whole turns (a reach of 64 wavelengths), 32-bit phases are fine enough.
const FAST_WHOLE_BITS: u32 = 9;
/// Up to this many elements, too few to average out the sine table's error, have it corrected.
const FEW: usize = 64;
/// Terms summed before they join the total, which keeps rounding from piling up.
const BLOCK: usize = 128;
/// The bits of headroom in an integer sum, which are enough for 16 million elements.
const HEADROOM: u32 = 22;

/// The array factor Σ wₙ e^{+ik rₙ·û} of one set of weights, within 1.5e-5 of Σ|wₙ|.
///
/// Sites that form a lattice take a path about three times faster than arbitrary ones.
#[derive(Debug)]
pub struct Pattern<'a> {
    tuning: Tuning,
    sites: &'a [Site],
    terms: &'a [Term],
    /// The largest amplitude, if the terms are in fixed point and relative to it.
    full_scale: Option<f32>,
}

impl<'a> Pattern<'a> {
    /// Arranges each element's `weight`, an amplitude and a phase, in `terms`.
    pub fn new(
        mut tuning: Tuning,
        sites: &'a [Site],
        terms: &'a mut [Term],
        weight: &dyn Fn(usize) -> (f32, Turn),
    ) -> Result<Self> {
        if sites.len() <= FEW {
            tuning.rows = Rows::NONE;
        }
        tuning.check_count("sites", sites.len())?;
        tuning.check_count("terms", terms.len())?;
        tuning.rows.fold(terms, |n| {
            let (amplitude, phase) = weight(n);
            phase.phasor() * amplitude
        });
        for (n, term) in terms.iter_mut().enumerate().skip(tuning.rows.covered()) {
            *term = Term::from_polar(weight(n));
        }
        Ok(Self { tuning, sites, terms, full_scale: None })
    }

    /// The same summed in integers, with phasors good to 4e-9, at twice the cost of arbitrary
    /// sites. It serves where side lobes matter as much as the beam.
    pub fn precise(
        mut tuning: Tuning,
        sites: &'a [Site],
        terms: &'a mut [Term],
        weight: &dyn Fn(usize) -> (f32, Turn),
    ) -> Result<Self> {
        tuning.check_count("sites", sites.len())?;
        tuning.check_count("terms", terms.len())?;
        tuning.rows = Rows::NONE;
        let mut largest = f32::MIN_POSITIVE;
        for (n, term) in terms.iter_mut().enumerate() {
            let (amplitude, phase) = weight(n);
            *term = Term::from_polar((amplitude, phase));
            if amplitude.abs() > largest || amplitude.is_nan() {
                largest = amplitude.abs();
            }
        }
        // Dividing by a power of two rounds nothing.
        let exponent = (largest.to_bits() + 0x007F_FFFF) & 0x7F80_0000;
        let full_scale = if largest.is_nan() { largest } else { f32::from_bits(exponent) };
        for term in terms.iter_mut() {
            let (amplitude, phase) = term.polar();
            *term = Term::from_fixed((amplitude / full_scale * ONE as f32) as i32, phase);
        }
        Ok(Self { tuning, sites, terms, full_scale: Some(full_scale) })
    }

    /// The array factor towards `direction`.
    pub fn field(&self, direction: Cosines) -> Complex32 {
        let tuning = &self.tuning;
        if let Some(full_scale) = self.full_scale {
            return self.integer_sum(direction) * full_scale;
        }
        if self.sites.len() <= FEW {
            return self.corrected_sum(direction);
        }
        if tuning.whole_bits > FAST_WHOLE_BITS {
            let wave = tuning.wide_wave(direction);
            return self.sum(|site| wave.phase(site));
        }
        let (wave, multiplier) = (tuning.wave(direction), tuning.multiplier);
        self.sum(move |site| Turn(project::<false>(site, wave, 1).wrapping_mul(multiplier)))
    }

    #[inline(never)]
    fn corrected_sum(&self, direction: Cosines) -> Complex32 {
        let wave = self.tuning.wide_wave(direction);
        let term = |(site, term): (&Site, &Term)| {
            let (amplitude, own_phase) = term.polar();
            let phase = wave.phase(site) + own_phase;
            phase.phasor() * (amplitude * phase.phasor_correction())
        };
        self.sites.iter().zip(self.terms).map(term).sum()
    }

    #[inline(never)]
    fn integer_sum(&self, direction: Cosines) -> Complex32 {
        let wave = self.tuning.wide_wave(direction);
        let (mut re, mut im) = (0i64, 0i64);
        for (site, term) in self.sites.iter().zip(self.terms) {
            let (amplitude, own_phase) = term.fixed();
            let [cos, sin] = (wave.phase(site) + own_phase).fixed_phasor();
            re = re.wrapping_add((i64::from(cos) * i64::from(amplitude)) >> HEADROOM);
            im = im.wrapping_add((i64::from(sin) * i64::from(amplitude)) >> HEADROOM);
        }
        Complex32::new(to_f32(re), to_f32(im)) / (1u64 << (60 - HEADROOM)) as f32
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
