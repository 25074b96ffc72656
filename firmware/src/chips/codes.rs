//! The codes of an array's elements, and the wiring that takes them to the chips.

use crate::protocol::Code;

/// Room for the codes of `N` elements. Its alignment lets them be copied by whole words.
#[derive(Debug)]
#[repr(align(4))]
pub(crate) struct CodeStore<const N: usize> {
    phases: [u16; N],
    gains: [u16; N],
}

impl<const N: usize> CodeStore<N> {
    pub(crate) const ZERO: Self = Self { phases: [0; N], gains: [0; N] };

    pub(crate) fn view(&self) -> Codes<'_> {
        Codes { phases: &self.phases, gains: &self.gains }
    }

    pub(crate) fn view_mut(&mut self) -> CodesMut<'_> {
        CodesMut { phases: &mut self.phases, gains: &mut self.gains }
    }
}

/// The codes of every element. The slices may be longer than the array.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Codes<'a> {
    pub(crate) phases: &'a [u16],
    pub(crate) gains: &'a [u16],
}

impl Codes<'_> {
    pub(crate) fn of(self, element: usize) -> Code {
        Code { phase: self.phases[element], gain: self.gains[element] }
    }

    /// The code for a channel. One that feeds no element is muted.
    #[inline(always)]
    pub(super) fn on(self, wire: Wire) -> Code {
        Code {
            phase: wire.pick(self.phases).unwrap_or(0),
            gain: wire.pick(self.gains).unwrap_or(0),
        }
    }
}

/// [`Codes`] in the making.
#[derive(Debug)]
pub(crate) struct CodesMut<'a> {
    pub(crate) phases: &'a mut [u16],
    pub(crate) gains: &'a mut [u16],
}

impl CodesMut<'_> {
    pub(crate) fn view(&self) -> Codes<'_> {
        Codes { phases: self.phases, gains: self.gains }
    }

    pub(crate) fn set(&mut self, element: usize, code: Code) {
        (self.phases[element], self.gains[element]) = (code.phase, code.gain);
    }

    /// Copies as many codes as both hold.
    pub(crate) fn copy_from(&mut self, codes: Codes) {
        let count = self.phases.len().min(codes.phases.len());
        self.phases[..count].copy_from_slice(&codes.phases[..count]);
        self.gains[..count].copy_from_slice(&codes.gains[..count]);
    }
}

/// The element that a channel feeds, if any. No element is all zeros, so that a table of these
/// takes no room in the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wire(u16);

impl Wire {
    pub(crate) const UNUSED: Self = Self(0);

    pub(crate) fn to(element: usize) -> Self {
        Self(element as u16 + 1)
    }

    pub(crate) fn element(self) -> Option<usize> {
        usize::from(self.0).checked_sub(1)
    }

    /// The element's entry in `values`. One comparison tests both the wire and the length.
    #[inline(always)]
    pub(super) fn pick(self, values: &[u16]) -> Option<u16> {
        values.get(usize::from(self.0).wrapping_sub(1)).copied()
    }
}
