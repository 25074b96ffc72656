//! Arrays in integer turns: the kernels that the controller runs.
//!
//! Steering uses integers alone, so it gives the same bits on every machine. The plain `f64`
//! form of each kernel is in [`crate::array`], or beside it here. [`Tuning::steer`] is all that
//! plain beams need; a [`Beamformer`] adds tapers, calibration, focusing, monopulse and nulls.
//!
//! ```
//! use beamwright_core::control::{Cosines, PhaseSteps, Site, Tuning, Turn};
//! use beamwright_core::{Frequency, Vec3};
//!
//! // Four elements half a wave apart, steered to θ = 30° with 7-bit phase shifters.
//! let frequency = Frequency::from_hz(10e9)?;
//! let half_wave = frequency.wavelength().metres() / 2.0;
//! let positions = [0.0, 1.0, 2.0, 3.0].map(|n| Vec3::new(n * half_wave, 0.0, 0.0));
//! let step = Site::step_for(&positions);
//! let sites = positions.map(|position| Site::nearest(position, step));
//!
//! let beam = Cosines::new(Turn::from_microdegrees(30_000_000), Turn::ZERO);
//! let mut codes = [0; 4];
//! let tuning = Tuning::new(&sites, step, frequency)?;
//! tuning.steer(&sites, &[Turn::ZERO; 4], beam, PhaseSteps::new(7)?, &mut codes)?;
//! assert_eq!(codes, [0, 96, 64, 32]);
//! # Ok::<(), beamwright_core::Error>(())
//! ```

/// Unrolls a loop over `$n` in 0..8. The compiler would stop at four, and on a Cortex-M4 the
/// counting then costs a tenth of the work.
macro_rules! eight_times {
    ($n:ident, $body:expr) => {
        eight_times!($n, $body, 0 1 2 3 4 5 6 7)
    };
    ($n:ident, $body:expr, $($index:literal)*) => {
        $({
            let $n = $index;
            $body;
        })*
    };
}

mod beamformer;
#[cfg(test)]
mod beamformer_tests;
mod correction;
mod focus;
mod gain;
mod lattice;
mod nulls;
mod pattern;
mod phase;
mod quantiser;
mod single;
mod site;
mod steer;
mod term;
#[cfg(test)]
mod tests;
mod tuning;
mod turn;

pub use beamformer::{BeamError, BeamRequest, Beamformer, Prepared};
pub use correction::{Blend, Correction, Corrections};
pub use gain::GainLaw;
pub use pattern::Pattern;
pub use phase::PhaseSteps;
pub use quantiser::{Codes, Quantiser};
pub use site::{Cosines, Site};
pub use term::Term;
pub use tuning::Tuning;
pub use turn::Turn;
