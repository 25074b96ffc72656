//! Spherical waves in the helical basis.
//!
//! F± = k Σ C±ₙₘ V±ₙₘ over the degrees n ≥ 1 and the orders |m| ≤ n. With x = kr, a spherical
//! Bessel or Hankel function z = zₙ(x) and D = (xz)′/x, a mode of the hand s = ±1 is
//!
//! ```text
//! V = (−i)ⁿ⁺¹ √((2n + 1)/4π) e^{imφ} [ (z + iD)/2 · dⁿ(m, −s) · (θ − isφ)/√2
//!                                    + (z − iD)/2 · dⁿ(m, +s) · (θ + isφ)/√2
//!                                    + is √(n(n + 1)/2) z/x · dⁿ(m, 0) · r ]
//! ```
//!
//! where dⁿ is Wigner's function of θ. Then curl V = s·k·V. Far away only the first line of an
//! outgoing mode is left, and the radiated power is ½ Σ |C|² watts.
//!
//! The kernels of [`Basis`] work on one ring of constant r and θ, on which a field is a Fourier
//! series in φ. The sum over φ, by whatever transform suits, is the caller's.

mod modes;
mod radial;
mod ring;
#[cfg(test)]
mod tests;
mod truncation;
mod wigner;

pub use modes::{MAX_DEGREE, Modes, Pair, from_ticra, to_ticra};
pub use radial::{Radial, Wave};
pub use truncation::{
    SIGNIFICANT, best_degree, degree_between, degree_for, last_degree_above, noise_share,
};
pub use wigner::{Basis, Step};
