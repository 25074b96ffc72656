//! Vector fields in free space, written as Riemann-Silberstein vectors.
//!
//! F± = (E ∓ iZH)/2√Z are the right-hand and the left-hand part of a field. Each obeys its own
//! equation, curl F± ∓ kF± = j±, so every kernel here works on one [`Hand`] at a time, and a
//! field of one hand costs half as much.
//!
//! - [`Field`] converts to and from E and H, and gives the power flow.
//! - [`optics`] integrates sources directly.
//! - [`spherical`] sums and finds series of spherical waves.
//! - [`ring_current`], [`Paraboloid`] and [`FeedPattern`] are the parts of a reflector.
//!
//! Amplitudes are peak values. Positions are in metres.

mod feed;
mod field;
pub mod optics;
mod paraboloid;
pub mod ring_current;
pub mod spherical;
#[cfg(test)]
mod tests;
mod vector;

pub use feed::{FeedPattern, FeedShape};
pub use field::{Field, Hand, IMPEDANCE, Polarised, Triad, axial_ratio};
pub use paraboloid::Paraboloid;
pub use vector::ComplexVec3;

#[doc(hidden)]
#[deprecated(note = "use `ring_current`")]
pub mod hoop {
    pub use super::ring_current::{RingCurrent as Hoop, arc_terms, circle_terms, radiating_order};
}
