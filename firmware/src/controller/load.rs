//! Loading an array piece by piece, and putting it in force as a whole.

use super::array::{Array, Loaded};
use super::{Controller, Memory};
use crate::Board;
use crate::chips::{Known, Wire};
use crate::protocol::{
    Beam, BeamState, Element, Fault, Header, MAX_CORRECTIONS, MAX_ELEMENTS, Request,
};
use beamwright_core::control::Correction;
use core::ops::DerefMut;

/// How far a load has come.
pub(super) struct Loading {
    header: Header,
    elements: usize,
    channels: usize,
    corrections: usize,
}

fn corrections_of(header: &Header) -> usize {
    usize::from(header.elements) * header.calibrated_hz.len()
}

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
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
        self.memory.tables.split().1.wires.fill(Wire::UNUSED);
        self.loading =
            Some(Loading { header: header.clone(), elements: 0, channels: 0, corrections: 0 });
        Ok(())
    }

    /// A refused piece ends the load, here and below.
    pub(super) fn add_elements(&mut self, first: usize, elements: &[Element]) -> Result<(), Fault> {
        let mut loading = self.loading.take().ok_or(Fault::LoadOrder)?;
        let end = first + elements.len();
        Fault::LoadOrder
            .unless(first == loading.elements && end <= loading.header.elements.into())?;
        let tables = self.memory.tables.split().1;
        for (n, element) in (first..).zip(elements) {
            let channel = usize::from(element.channel);
            let free = tables.wires.get_mut(channel).filter(|wire| **wire == Wire::UNUSED);
            *free.ok_or(Fault::Wiring)? = Wire::to(n);
            (tables.sites[n], tables.excitations[n]) = (element.site, element.excitation);
            loading.channels = loading.channels.max(channel + 1);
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
        self.memory.tables.split().1.corrections[first..end].copy_from_slice(corrections);
        self.loading = Some(Loading { corrections: end, ..loading });
        Ok(())
    }

    #[inline(never)]
    pub(super) fn commit(&mut self) -> Result<(), Fault> {
        let Loading { header, elements, channels, corrections } =
            self.loading.take().ok_or(Fault::LoadOrder)?;
        Fault::LoadOrder
            .unless(elements == header.elements.into() && corrections == corrections_of(&header))?;
        let new = Loaded::new(
            &header,
            channels,
            self.memory.tables.split().1.view(),
            header.frequency_hz,
        )?;
        if self.transmitting {
            self.transmit(false)?;
        }

        let old_beam = self.beam.clone();
        let old = self.exchange_arrays(Some(new));
        if self.form(&Beam::default()).is_ok() {
            self.clear_table();
            return Ok(());
        }
        // The start-up has reset the chips, so the old beam has to be written again.
        self.exchange_arrays(old);
        if old_beam != BeamState::Unknown {
            self.rewrite(old_beam)?;
            return Err(Fault::Bus);
        }
        Err(Fault::BeamUnknown)
    }

    /// Puts the spare tables in force with `loaded`, and returns what was in force.
    fn exchange_arrays(&mut self, loaded: Option<Loaded>) -> Option<Loaded> {
        self.memory.tables.swap();
        self.known = Known::default();
        self.set_loaded(loaded)
    }

    pub(super) fn set_loaded(&mut self, loaded: Option<Loaded>) -> Option<Loaded> {
        let Memory { tables, prepared, .. } = &mut *self.memory;
        if let Some(loaded) = &loaded {
            Array { loaded, tables: tables.live().view() }.prepare(prepared.view_mut());
        }
        core::mem::replace(&mut self.loaded, loaded)
    }
}

impl Array<'_> {
    /// The requests that load this array.
    pub(super) fn requests(self) -> impl Iterator<Item = Request> {
        let element = move |n: usize| Element {
            site: self.tables.sites[n],
            excitation: self.tables.excitations[n],
            channel: self.wires().iter().take_while(|wire| wire.element() != Some(n)).count()
                as u16,
        };
        let corrections = &self.tables.corrections[..corrections_of(&self.loaded.header)];
        Request::load(&self.loaded.header, element, corrections)
    }
}
