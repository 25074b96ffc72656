//! Driving a controller: real, emulated or simulated.
//!
//! ```
//! use beamwright::Angle;
//! use beamwright::array::{Array, Beam};
//! use beamwright::link::{Link, Target};
//!
//! let text = "frequency = '10 GHz'\ngeometry = { kind = 'linear', nx = 2, dx = '0.5 lambda' }";
//! let mut link = Link::open(&Target::Sim)?;
//! link.load(&Array::parse(text, "pair.toml".as_ref())?)?;
//! link.steer(&Beam::new(Angle::from_degrees(30.0), Angle::ZERO))?;
//! assert_eq!(link.formed_beam()?.elements[0].phase_code, 32);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod beams;
mod bridge;
mod chips;
mod coded;
mod commands;
mod cut;
mod endpoint;
mod iio;
mod image;
mod line;
mod mark;
mod qemu;
mod queries;
#[cfg(feature = "serial")]
mod serial;
mod session;
mod state;
mod stream;
mod target;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod tile;

pub use beams::{ElementCodes, FormedBeam};
pub use chips::{ChipTemperature, ChipTest, Temperatures};
pub use commands::timed_pace;
pub use cut::{ControllerCut, CutPoint};
pub use iio::{IioBeam, IioChannel};
pub use image::BoardImage;
pub use session::{DEFAULT_TIMEOUT, Link};
pub use state::{BeamInForce, ControllerState, ScanState};
pub use target::Target;
pub use tile::Tile;

#[cfg(feature = "cli")]
pub(crate) use beams::check_table_size;
pub(crate) use endpoint::Endpoint;
pub(crate) use mark::desktop_only;
pub(crate) use queries::complex_fields;
pub(crate) use tile::{as_loaded, radiator, single_precision};
#[cfg(test)]
pub(crate) use {endpoint::Transport, qemu::Qemu, tile::load_requests};
