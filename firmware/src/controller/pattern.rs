//! The pattern of the codes in force, and its figures.

use super::{Controller, Memory, Parts};
use crate::Board;
use crate::protocol::{Cut, Fault, Figures, MAX_ELEMENTS, POINTS_PER_MESSAGE};
use beamwright_core::control::{Pattern, Term};
use core::ops::DerefMut;
use heapless::Vec;

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    pub(super) fn pattern(&mut self, cut: Cut) -> Result<Vec<[f32; 2], POINTS_PER_MESSAGE>, Fault> {
        let Parts { array, live, .. } = self.parts()?;
        let terms = &mut [Term::default(); MAX_ELEMENTS][..array.count()];
        let pattern = Pattern::new(array.loaded.tuning, array.sites(), terms, |n| {
            array.radiated(n, live.of(n))
        })
        .map_err(|_| Fault::OutOfRange)?;
        Ok(cut
            .headings()
            .take(POINTS_PER_MESSAGE)
            .map(|h| pattern.field(h.cosines()))
            .map(|f| [f.re, f.im])
            .collect())
    }

    pub(super) fn figures(&mut self, _phi: i32) -> Result<Figures, Fault> {
        Err(Fault::Malformed)
    }
}
