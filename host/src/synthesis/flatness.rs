//! The ripple and the side lobes of a shaped beam.

use super::lobes::sidelobe_in_cut;
use super::target::Target;
use crate::quantity::decibels;
use beamwright_core::Complex64;

/// Samples in a beamwidth.
const SAMPLES: usize = 32;
/// Wanted fields under this fraction of the peak do not count towards the ripple.
pub(super) const FAINT: f64 = 0.03;

/// How a pattern follows the wanted one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flatness {
    /// The spread, from lowest to highest, of the pattern's level over the wanted level, leaving
    /// out a beamwidth inside every edge.
    pub(crate) ripple_db: Option<f64>,
    /// The highest lobe where nothing is wanted, relative to the peak.
    pub(crate) sidelobe_db: Option<f64>,
    /// The highest level where the pattern is free, relative to the wanted peak.
    pub(crate) free_db: Option<f64>,
}

impl Flatness {
    /// For a source that is `wavelengths` long, whose `pattern` gives the field at each θ.
    pub(crate) fn of(
        target: &Target,
        wavelengths: f64,
        pattern: impl FnOnce(&[f64]) -> Vec<Complex64>,
    ) -> Self {
        let half = (SAMPLES as f64 * wavelengths.max(1.0)).ceil();
        let thetas: Vec<f64> =
            (0..=2 * half as usize).map(|i| (i as f64 / half - 1.0).asin()).collect();
        let fields: Vec<f64> = pattern(&thetas).iter().map(|field| field.norm()).collect();
        let wanted: Vec<Option<f64>> = (thetas.iter().map(|&theta| target.at(theta)))
            .map(|wanted| (wanted.weight > 0.0).then(|| wanted.field.norm()))
            .collect();
        let faint = FAINT * target.peak();
        let (mut ratios, mut free) = (Vec::new(), Vec::new());
        for (index, &field) in fields.iter().enumerate() {
            let around =
                &wanted[index.saturating_sub(SAMPLES)..wanted.len().min(index + SAMPLES + 1)];
            let mut near = around.iter().flatten();
            match wanted[index] {
                Some(level) if level > faint && near.all(|&level| level > 0.0) => {
                    ratios.push(field / level)
                }
                None => free.push(field),
                _ => {}
            }
        }
        let powers: Vec<f64> = fields.iter().map(|field| field * field).collect();
        let highest = |values: &[f64]| values.iter().copied().reduce(f64::max);
        let ratio_db = |(a, b): (f64, f64)| 2.0 * decibels(a / b);
        Self {
            ripple_db: highest(&ratios).zip(ratios.iter().copied().reduce(f64::min)).map(ratio_db),
            sidelobe_db: sidelobe_in_cut(&powers, |i| target.is_within_beam(thetas[i])),
            free_db: highest(&free).map(|field| ratio_db((field, target.peak()))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use beamwright_core::Angle;
    use beamwright_core::synthesis::Profile;

    #[test]
    fn the_skirts_count_neither_as_ripple_nor_as_side_lobes() {
        let sector = Profile::sector(Angle::ZERO, Angle::from_degrees(30.0)).unwrap();
        let field = |u: f64| match u {
            // Skirts that fall away from the beam, and a lobe within a beamwidth of its edge.
            -0.04..0.0 => 0.4 + 10.0 * u,
            -0.08..-0.06 => 0.01,
            0.0..0.09 | 0.41..0.5 => 0.8,
            0.0..0.25 => 1.0,
            0.25..0.5 => 0.5,
            _ => 0.0,
        };
        let pattern = |thetas: &[f64]| thetas.iter().map(|t| field(t.sin()).into()).collect();
        let found = Flatness::of(&Target::standard(sector), 10.0, pattern);
        assert!((found.ripple_db.unwrap() - 6.0206).abs() < 1e-4);
        assert!((found.sidelobe_db.unwrap() + 40.0).abs() < 1e-2);
    }
}
