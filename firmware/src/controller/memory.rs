//! The controller's large tables, at a size that is chosen at compile time.

use super::array::{Prepared, PreparedMut, PreparedStore, Scratch, Tables};
use super::entry::Entry;
use crate::chips::{CodeStore, Codes, CodesMut, Wire};
use crate::protocol::{MAX_CORRECTIONS, MAX_ELEMENTS, TABLE_SIZE};
use beamwright_core::control::{Correction, Site};

/// The tables of a controller for up to `ELEMENTS` elements, on channels below that number.
///
/// They take 50 bytes an element, 8 for each of `CORRECTIONS`, and 20 for each of the beam table's
/// `POSITIONS`. A calibration needs one correction for each element at each frequency. Those that
/// it leaves free hold the beams that are sent as codes, two elements to a correction.
///
/// All is zeros at first, so a `static` takes no room in the image.
#[derive(Debug)]
pub struct SizedMemory<
    const ELEMENTS: usize,
    const CORRECTIONS: usize = 64,
    const POSITIONS: usize = TABLE_SIZE,
> {
    /// The array in force and the one being loaded.
    arrays: Pair<TableStore<ELEMENTS, CORRECTIONS>>,
    /// The codes in force and the ones being computed.
    codes: Pair<CodeStore<ELEMENTS>>,
    prepared: PreparedStore<ELEMENTS>,
    table: [Entry; POSITIONS],
}

/// The tables of the board image and of the simulator, about 84 KiB. Beside the largest
/// calibration, there is still room for a beam that is sent as codes.
pub type FullMemory = SizedMemory<MAX_ELEMENTS, { MAX_CORRECTIONS + MAX_ELEMENTS }>;

/// The tables for 1024 elements and 3072 corrections, about 76 KiB. They are all zeros at first,
/// so a `static` of them takes no room in the image.
#[derive(Debug, Default)]
pub struct Memory(SizedMemory<MAX_ELEMENTS, MAX_CORRECTIONS>);

impl Memory {
    /// Memory that holds nothing yet.
    pub const fn new() -> Self {
        Self(SizedMemory::new())
    }
}

impl<const E: usize, const C: usize, const P: usize> SizedMemory<E, C, P> {
    /// Memory that holds nothing yet.
    pub const fn new() -> Self {
        const { assert!(E <= MAX_ELEMENTS && C <= u16::MAX as usize && P <= TABLE_SIZE) };
        Self {
            arrays: Pair { both: [TableStore::EMPTY; 2], second_is_live: false },
            codes: Pair { both: [CodeStore::ZERO; 2], second_is_live: false },
            prepared: PreparedStore::EMPTY,
            table: [Entry::Empty; P],
        }
    }
}

impl<const E: usize, const C: usize, const P: usize> Default for SizedMemory<E, C, P> {
    fn default() -> Self {
        Self::new()
    }
}

/// A [`Memory`] or a [`SizedMemory`].
#[expect(private_bounds, reason = "the trait is sealed")]
pub trait Capacity: Slices {}

impl Capacity for Memory {}
impl<const E: usize, const C: usize, const P: usize> Capacity for SizedMemory<E, C, P> {}

/// The tables as slices, so that nothing else depends on their size.
pub(super) trait Slices: Scratch + Sized {
    fn tables(&self) -> Tables<'_>;
    fn codes(&self) -> Codes<'_>;
    fn table(&self) -> &[Entry];
    fn table_mut(&mut self) -> &mut [Entry];
    /// The tables of the array in force.
    fn live_mut(&mut self) -> TablesMut<'_>;
    /// The tables of the array that is being loaded.
    fn spare_mut(&mut self) -> TablesMut<'_>;
    fn for_preparing(&mut self) -> (Tables<'_>, PreparedMut<'_>);
    fn for_forming(&mut self) -> Forming<'_>;
    fn swap_arrays(&mut self);
    fn swap_codes(&mut self);
}

/// What a new beam is made from, and in.
pub(super) struct Forming<'a> {
    pub(super) tables: Tables<'a>,
    pub(super) prepared: Prepared<'a>,
    pub(super) live: Codes<'a>,
    pub(super) spare: CodesMut<'a>,
}

pub(super) struct TablesMut<'a> {
    pub(super) sites: &'a mut [Site],
    pub(super) excitations: &'a mut [Correction],
    pub(super) wires: &'a mut [Wire],
    pub(super) corrections: &'a mut [Correction],
}

impl<'a> TablesMut<'a> {
    pub(super) fn into_view(self) -> Tables<'a> {
        let Self { sites, excitations, wires, corrections } = self;
        Tables { sites, excitations, wires, corrections }
    }
}

impl<const E: usize, const C: usize, const P: usize> Slices for SizedMemory<E, C, P> {
    fn tables(&self) -> Tables<'_> {
        self.arrays.live().view()
    }

    fn codes(&self) -> Codes<'_> {
        self.codes.live().view()
    }

    fn table(&self) -> &[Entry] {
        &self.table
    }

    fn table_mut(&mut self) -> &mut [Entry] {
        &mut self.table
    }

    fn live_mut(&mut self) -> TablesMut<'_> {
        self.arrays.split().0.view_mut()
    }

    fn spare_mut(&mut self) -> TablesMut<'_> {
        self.arrays.split().1.view_mut()
    }

    fn for_preparing(&mut self) -> (Tables<'_>, PreparedMut<'_>) {
        (self.arrays.live().view(), self.prepared.view_mut())
    }

    fn for_forming(&mut self) -> Forming<'_> {
        let (live, spare) = self.codes.split();
        Forming {
            tables: self.arrays.live().view(),
            prepared: self.prepared.view(),
            live: live.view(),
            spare: spare.view_mut(),
        }
    }

    fn swap_arrays(&mut self) {
        self.arrays.swap();
    }

    fn swap_codes(&mut self) {
        self.codes.swap();
    }
}

impl Slices for Memory {
    fn tables(&self) -> Tables<'_> {
        self.0.tables()
    }

    fn codes(&self) -> Codes<'_> {
        self.0.codes()
    }

    fn table(&self) -> &[Entry] {
        self.0.table()
    }

    fn table_mut(&mut self) -> &mut [Entry] {
        self.0.table_mut()
    }

    fn live_mut(&mut self) -> TablesMut<'_> {
        self.0.live_mut()
    }

    fn spare_mut(&mut self) -> TablesMut<'_> {
        self.0.spare_mut()
    }

    fn for_preparing(&mut self) -> (Tables<'_>, PreparedMut<'_>) {
        self.0.for_preparing()
    }

    fn for_forming(&mut self) -> Forming<'_> {
        self.0.for_forming()
    }

    fn swap_arrays(&mut self) {
        self.0.swap_arrays();
    }

    fn swap_codes(&mut self) {
        self.0.swap_codes();
    }
}

impl<const E: usize, const C: usize, const P: usize> Scratch for SizedMemory<E, C, P> {
    #[inline(never)]
    fn lend<T: Copy + Default, R>(count: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
        // Only what is lent gets filled, so a small array does not pay for the capacity.
        let mut values = heapless::Vec::<T, E>::new();
        values.extend(core::iter::repeat_n(T::default(), count));
        work(&mut values)
    }
}

impl Scratch for Memory {
    fn lend<T: Copy + Default, R>(count: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
        SizedMemory::<MAX_ELEMENTS, MAX_CORRECTIONS>::lend(count, work)
    }
}

/// What the host sent about each element.
#[derive(Debug)]
struct TableStore<const E: usize, const C: usize> {
    sites: [Site; E],
    excitations: [Correction; E],
    wires: [Wire; E],
    corrections: [Correction; C],
}

impl<const E: usize, const C: usize> TableStore<E, C> {
    const EMPTY: Self = {
        let zero = Correction { gain: 0, phase: 0 };
        Self {
            sites: [Site::ORIGIN; E],
            excitations: [zero; E],
            wires: [Wire::UNUSED; E],
            corrections: [zero; C],
        }
    };

    fn view(&self) -> Tables<'_> {
        let Self { sites, excitations, wires, corrections } = self;
        Tables { sites, excitations, wires, corrections }
    }

    fn view_mut(&mut self) -> TablesMut<'_> {
        let Self { sites, excitations, wires, corrections } = self;
        TablesMut { sites, excitations, wires, corrections }
    }
}

/// One value in force and one in the making, so that a change is whole or not at all.
#[derive(Debug)]
struct Pair<T> {
    both: [T; 2],
    second_is_live: bool,
}

impl<T> Pair<T> {
    fn live(&self) -> &T {
        &self.both[usize::from(self.second_is_live)]
    }

    /// The live value and the spare one.
    fn split(&mut self) -> (&mut T, &mut T) {
        let [first, second] = &mut self.both;
        if self.second_is_live { (second, first) } else { (first, second) }
    }

    fn swap(&mut self) {
        self.second_is_live = !self.second_is_live;
    }
}
