//! A loaded array at one frequency, and the codes of its beams.

use crate::chips::{CodesMut, Wire};
use crate::protocol::{Beam, Code, Fault, Header, MAX_NULLS};
use beamwright_core::control::{
    self, BeamError, BeamRequest, Beamformer, Blend, Correction, Cosines, GainLaw, PhaseSteps,
    Quantiser, Site, Term, Tuning, Turn,
};
use beamwright_core::{Frequency, Length};
use heapless::Vec;

pub(super) use beamwright_core::control::Prepared;

/// What the host sent about each element. The slices may be longer than the array.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tables<'a> {
    pub(super) sites: &'a [Site],
    pub(super) excitations: &'a [Correction],
    pub(super) wires: &'a [Wire],
    pub(super) corrections: &'a [Correction],
}

/// Room on the stack, up to the controller's capacity.
pub(super) trait Scratch {
    /// Lends `work` a slice of `count` values.
    fn lend<T: Copy + Default, R>(count: usize, work: impl FnOnce(&mut [T]) -> R) -> R;
}

/// What every plain beam shares: excitation and calibration, worked out once per frequency.
#[derive(Debug)]
pub(super) struct PreparedStore<const N: usize> {
    offsets: [Turn; N],
    gains: [u16; N],
}

pub(super) struct PreparedMut<'a> {
    offsets: &'a mut [Turn],
    gains: &'a mut [u16],
}

impl<const N: usize> PreparedStore<N> {
    pub(super) const EMPTY: Self = Self { offsets: [Turn::ZERO; N], gains: [0; N] };

    pub(super) fn view(&self) -> Prepared<'_> {
        Prepared { offsets: &self.offsets, gains: &self.gains }
    }

    pub(super) fn view_mut(&mut self) -> PreparedMut<'_> {
        PreparedMut { offsets: &mut self.offsets, gains: &mut self.gains }
    }
}

/// A checked header, and what follows from it at one frequency.
#[derive(Clone, Debug)]
pub(super) struct Loaded {
    pub(super) header: Header,
    /// The elements that this controller drives. The rest of the header's are a tile's neighbours.
    pub(super) elements: u16,
    /// The highest channel plus one.
    pub(super) channels: usize,
    pub(super) frequency: Frequency,
    pub(super) tuning: Tuning,
    pub(super) steps: PhaseSteps,
    pub(super) law: GainLaw,
    blend: Blend,
}

impl Loaded {
    pub(super) fn new(
        header: &Header,
        channels: usize,
        tables: Tables,
        hz: f64,
    ) -> Result<Self, Fault> {
        header.chips.check(channels)?;
        let wired = || tables.wires[..channels].iter().filter_map(|wire| wire.element());
        let elements = wired().count();
        let has_neighbours = elements < header.elements.into();
        Fault::Wiring.unless(
            wired().max().is_some_and(|last| last < elements)
                && (!has_neighbours || header.whole_array.is_some()),
        )?;
        let frequency = Frequency::from_hz(hz).map_err(|_| Fault::Frequency)?;
        let sites = &tables.sites[..header.elements.into()];
        Ok(Self {
            header: header.clone(),
            elements: elements as u16,
            channels,
            frequency,
            tuning: Tuning::new(sites, Length::from_metres(header.step_m), frequency)
                .map_err(|_| Fault::Reach)?,
            steps: header.chips.phase_steps()?,
            law: header.chips.gain_law(),
            blend: Blend::new(&header.calibrated_hz, hz),
        })
    }

    /// The same array at another frequency.
    pub(super) fn retuned(&self, hz: f64) -> Result<Self, Fault> {
        let frequency = Frequency::from_hz(hz).map_err(|_| Fault::Frequency)?;
        Ok(Self {
            frequency,
            tuning: self.tuning.retuned(frequency).map_err(|_| Fault::Reach)?,
            blend: Blend::new(&self.header.calibrated_hz, hz),
            ..self.clone()
        })
    }

    pub(super) fn beyond_calibration(&self) -> bool {
        let hz = self.frequency.hz();
        matches!(self.header.calibrated_hz[..], [low, .., high] if !(low..=high).contains(&hz))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Array<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) tables: Tables<'a>,
}

impl<'a> Array<'a> {
    /// The number of elements that this controller drives.
    pub(super) fn count(self) -> usize {
        self.loaded.elements.into()
    }

    /// The sites of those elements, and then of any neighbours.
    pub(super) fn sites(self) -> &'a [Site] {
        &self.tables.sites[..self.loaded.header.elements.into()]
    }

    pub(super) fn wires(self) -> &'a [Wire] {
        &self.tables.wires[..self.loaded.channels]
    }

    fn quantiser(self) -> Quantiser<'a> {
        let (Loaded { header, steps, law, blend, .. }, count) = (self.loaded, self.sites().len());
        let row = |frequency: usize| match header.calibrated_hz.is_empty() {
            true => &[],
            false => &self.tables.corrections[frequency * count..][..count],
        };
        Quantiser::new(*steps, *law, blend.corrections(row))
    }

    /// A tile that has its neighbours forms the whole array's beam, and drives its own part.
    #[inline(always)]
    fn beamformer(self) -> Result<Beamformer<'a>, Fault> {
        let sites = self.sites();
        let excitations = &self.tables.excitations[..sites.len()];
        let whole = Beamformer::new(&self.loaded.tuning, sites, excitations, self.quantiser())
            .map_err(|_| Fault::OutOfRange)?;
        Ok(match &self.loaded.header.whole_array {
            Some(corners) if self.count() == sites.len() => whole.tile_of(corners),
            _ => whole,
        })
    }

    /// The weight that each element radiates with a code.
    pub(super) fn radiated(self) -> impl Fn(usize, Code) -> (f32, Turn) {
        let quantiser = self.quantiser();
        move |n, code| quantiser.radiated(n, code.phase, code.gain)
    }

    pub(super) fn prepare(self, PreparedMut { offsets, gains }: PreparedMut) {
        let count = self.sites().len();
        if let Ok(beamformer) = self.beamformer() {
            // Only a slice of the wrong length fails.
            let _ = beamformer.prepare(&mut offsets[..count], &mut gains[..count]);
        }
    }

    /// Fills `codes` with those of `beam`.
    pub(super) fn form<S: Scratch>(
        self,
        prepared: Prepared,
        beam: &Beam,
        codes: CodesMut,
        keep_alive: &mut dyn FnMut(),
    ) -> Result<(), Fault> {
        // Even with its neighbours, each tile would add them up in another order.
        Fault::NullsInTile
            .unless(beam.nulls.is_empty() || self.loaded.header.whole_array.is_none())?;
        let nulls: Vec<Cosines, MAX_NULLS> = beam.nulls.iter().map(|null| null.cosines()).collect();
        let mut shape = BeamRequest::towards(beam.heading.cosines());
        shape.focus = beam.focus_m.map(Length::from_metres);
        (shape.difference, shape.nulls) = (beam.difference, &nulls);

        let (beamformer, count) = (self.beamformer()?, self.sites().len());
        let prepared =
            Prepared { offsets: &prepared.offsets[..count], gains: &prepared.gains[..count] };
        let (gains, spare) = codes.gains.split_at_mut(count);
        // The chips' gains are compared with the last ones as far as there are channels.
        spare
            .iter_mut()
            .take(self.loaded.channels.saturating_sub(count))
            .for_each(|gain| *gain = 0);
        let codes = control::Codes { phases: &mut codes.phases[..count], gains };
        let form = |terms: &mut [Term]| beamformer.form(prepared, &shape, codes, terms, keep_alive);
        let formed = if nulls.is_empty() { form(&mut []) } else { S::lend(count, form) };
        formed.map(drop).map_err(|error| match error {
            BeamError::Focus => Fault::Focus,
            BeamError::Difference => Fault::Difference,
            BeamError::Nulls => Fault::Nulls,
            _ => Fault::OutOfRange,
        })
    }
}
