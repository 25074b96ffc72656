//! The warnings of many beams, each kind told once.

use super::beam::SweptBeam;
use beamwright_core::Frequency;

/// Names one of `beams` for a reader, with its frequency if there are several.
pub(crate) fn place(beam: &SweptBeam, beams: &[SweptBeam]) -> String {
    let angles = format!("θ {:.2}°, φ {:.2}°", beam.theta_deg, beam.phi_deg);
    let is_band = beams.first().map(|b| b.frequency_hz) != beams.last().map(|b| b.frequency_hz);
    match Frequency::from_hz(beam.frequency_hz) {
        Ok(frequency) if is_band => format!("{angles}, {frequency}"),
        _ => angles,
    }
}

/// Warnings that differ only in their numbers.
struct Kind {
    words: String,
    /// The first of them, and the index of its beam.
    first: (String, usize),
    count: usize,
    is_constant: bool,
}

#[derive(Default)]
pub(super) struct BeamWarnings(Vec<Kind>);

impl BeamWarnings {
    pub(super) fn add(&mut self, beam: usize, warning: String) {
        let words = warning.chars().filter(|letter| letter.is_alphabetic()).collect();
        match self.0.iter_mut().find(|kind| kind.words == words) {
            Some(kind) => {
                kind.count += 1;
                kind.is_constant &= kind.first.0 == warning;
            }
            None => {
                self.0.push(Kind { words, first: (warning, beam), count: 1, is_constant: true })
            }
        }
    }

    pub(super) fn into_sentences(self, beams: &[SweptBeam]) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|Kind { first: (warning, beam), count, is_constant, .. }| {
            let (place, all) = (place(&beams[beam], beams), beams.len());
            match count {
                _ if count >= all && is_constant => warning,
                1 => format!("at {place}: {warning}"),
                _ => format!("in {} of {all} beams, first at {place}: {warning}", count.min(all)),
            }
        })
    }
}
