//! Loading an array piece by piece, and putting it in force as a whole.

use super::array::{Array, Loaded};
use super::memory::Slices;
use super::{Capacity, Controller};
use crate::Board;
use crate::chips::{BankState, Wire};
use crate::protocol::{Element, Fault, Header, MAX_CORRECTIONS, MAX_ELEMENTS, Mark, Request};
use beamwright_core::control::Correction;
use core::ops::DerefMut;

/// How far a load has come.
pub(super) struct Loading {
    header: Header,
    elements: usize,
    channels: usize,
    corrections: usize,
    mark: Option<Mark>,
}

pub(super) fn corrections_of(header: &Header) -> usize {
    usize::from(header.elements) * header.calibrated_hz.len()
}

impl<B: Board, M: DerefMut<Target: Capacity>> Controller<B, M> {
    #[inline(never)]
    pub(super) fn begin(&mut self, header: &Header) -> Result<(), Fault> {
        self.loading = None;
        let fits = (1..=MAX_ELEMENTS).contains(&header.elements.into())
            && corrections_of(header) <= MAX_CORRECTIONS;
        Fault::TooMany.unless(fits)?;
        let calibrated = &header.calibrated_hz;
        Fault::Calibration.unless(
            calibrated.is_sorted_by(|a, b| a < b)
                && calibrated.iter().all(|hz| (0.0..=1e15).contains(hz)),
        )?;
        let tables = self.memory.spare_mut();
        Fault::Capacity.unless(
            usize::from(header.elements) <= tables.sites.len()
                && corrections_of(header) <= tables.corrections.len(),
        )?;
        tables.wires.fill(Wire::UNUSED);
        self.loading = Some(Loading {
            header: header.clone(),
            elements: 0,
            channels: 0,
            corrections: 0,
            mark: None,
        });
        Ok(())
    }

    /// A refused piece ends the load, here and below.
    pub(super) fn add_elements(&mut self, first: usize, elements: &[Element]) -> Result<(), Fault> {
        let mut loading = self.loading.take().ok_or(Fault::LoadOrder)?;
        let end = first + elements.len();
        Fault::LoadOrder
            .unless(first == loading.elements && end <= loading.header.elements.into())?;
        let tables = self.memory.spare_mut();
        for (n, element) in (first..).zip(elements) {
            (tables.sites[n], tables.excitations[n]) = (element.site, element.excitation);
            if element.channel != Element::NEIGHBOUR {
                let channel = usize::from(element.channel);
                Fault::Wiring.unless(channel < MAX_ELEMENTS)?;
                let wire = tables.wires.get_mut(channel).ok_or(Fault::Capacity)?;
                Fault::Wiring.unless(*wire == Wire::UNUSED)?;
                *wire = Wire::to(n);
                loading.channels = loading.channels.max(channel + 1);
            }
        }
        self.loading = Some(Loading { elements: end, ..loading });
        Ok(())
    }

    pub(super) fn add_corrections(
        &mut self,
        first: usize,
        corrections: &[Correction],
    ) -> Result<(), Fault> {
        let loading = self.loading.take().ok_or(Fault::LoadOrder)?;
        let end = first + corrections.len();
        Fault::LoadOrder
            .unless(first == loading.corrections && end <= corrections_of(&loading.header))?;
        Fault::Calibration.unless(corrections.iter().all(|correction| correction.gain > 0))?;
        self.memory.spare_mut().corrections[first..end].copy_from_slice(corrections);
        self.loading = Some(Loading { corrections: end, ..loading });
        Ok(())
    }

    pub(super) fn add_mark(&mut self, mark: Mark) -> Result<(), Fault> {
        self.loading.as_mut().ok_or(Fault::LoadOrder)?.mark = Some(mark);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn commit(&mut self) -> Result<(), Fault> {
        let Loading { header, elements, channels, corrections, mark } =
            self.loading.take().ok_or(Fault::LoadOrder)?;
        Fault::LoadOrder
            .unless(elements == header.elements.into() && corrections == corrections_of(&header))?;
        let tables = self.memory.spare_mut().into_view();
        let new = Loaded::new(&header, channels, tables, header.frequency_hz)?;
        if self.transmitting {
            self.transmitter_off()?;
        }

        let (old_beam, old_mark) = (self.beam.clone(), core::mem::replace(&mut self.mark, mark));
        let old = self.exchange_arrays(Some(new));
        if self.form_boresight().is_ok() {
            self.clear_table();
            return Ok(());
        }
        // The start-up has overwritten the chips, so the old beam has to be written again.
        self.mark = old_mark;
        self.exchange_arrays(old);
        if old_beam.is_known() {
            self.rewrite(old_beam)?;
            return Err(Fault::Bus);
        }
        Err(Fault::BeamUnknown)
    }

    /// Puts the spare tables in force with `loaded`, and returns what was in force.
    fn exchange_arrays(&mut self, loaded: Option<Loaded>) -> Option<Loaded> {
        self.memory.swap_arrays();
        (self.known, self.staged) = (BankState::default(), None);
        self.set_loaded(loaded)
    }

    #[inline(never)]
    pub(super) fn set_loaded(&mut self, loaded: Option<Loaded>) -> Option<Loaded> {
        self.board.keep_alive();
        let (tables, prepared) = self.memory.for_preparing();
        if let Some(loaded) = &loaded {
            Array { loaded, tables }.prepare(prepared);
        }
        core::mem::replace(&mut self.loaded, loaded)
    }
}

impl Array<'_> {
    /// The requests that load this array.
    pub(super) fn requests(self) -> impl Iterator<Item = Request> {
        let element = move |n: usize| {
            let channel = self.wires().iter().position(|&wire| wire == Wire::to(n));
            Element {
                site: self.tables.sites[n],
                excitation: self.tables.excitations[n],
                channel: channel.map_or(Element::NEIGHBOUR, |channel| channel as u16),
            }
        };
        let corrections = &self.tables.corrections[..corrections_of(&self.loaded.header)];
        Request::load(&self.loaded.header, element, corrections)
    }
}
