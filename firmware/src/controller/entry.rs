//! A beam as the controller keeps it: in the table, or in force.

use crate::protocol::{Beam, BeamState, Heading};
use beamwright_core::array::Axis;

/// A position of the beam table. An empty one is all zeros.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Entry {
    Empty,
    Computed(Recipe),
    Coded { slot: u8, heading: Heading },
}

/// A beam without nulls, which would make the table four times as large.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed)]
pub(super) struct Recipe {
    heading: Heading,
    focus_m: f64,
    is_focused: bool,
    difference: Option<Axis>,
}

impl Recipe {
    pub(super) fn of(&Beam { heading, focus_m, difference, .. }: &Beam) -> Self {
        Self { heading, focus_m: focus_m.unwrap_or(0.0), is_focused: focus_m.is_some(), difference }
    }

    pub(super) fn beam(self) -> Beam {
        let focus_m = self.is_focused.then_some(self.focus_m);
        Beam { focus_m, difference: self.difference, ..self.heading.into() }
    }
}

impl Entry {
    pub(super) fn is_occupied(&self) -> bool {
        !matches!(self, Self::Empty)
    }

    pub(super) fn is_coded(&self) -> bool {
        matches!(self, Self::Coded { .. })
    }
}

/// What the chips hold.
#[derive(Clone, Debug)]
pub(super) enum InForce {
    /// Nothing has been latched yet, or a latch failed part-way.
    Unknown,
    /// A beam that the controller computed, and the position that it was recalled from.
    Computed(Beam, Option<u8>),
    /// A beam that the host computed, likewise.
    Coded(Heading, Option<u8>),
    /// Codes that belong to no beam.
    Manual,
}

impl InForce {
    pub(super) fn is_known(&self) -> bool {
        !matches!(self, Self::Unknown)
    }

    pub(super) fn heading(&self) -> Option<Heading> {
        match self {
            Self::Computed(Beam { heading, .. }, _) | Self::Coded(heading, _) => Some(*heading),
            Self::Unknown | Self::Manual => None,
        }
    }

    pub(super) fn position(&self) -> Option<u8> {
        match self {
            Self::Computed(_, position) | Self::Coded(_, position) => *position,
            Self::Unknown | Self::Manual => None,
        }
    }

    pub(super) fn state(&self) -> BeamState {
        match self {
            Self::Unknown => BeamState::Unknown,
            Self::Computed(beam, None) => BeamState::Steered(beam.clone()),
            Self::Computed(beam, Some(position)) => BeamState::Recalled(*position, beam.clone()),
            Self::Coded(..) | Self::Manual => BeamState::Manual,
        }
    }
}
