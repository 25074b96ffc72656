//! Analog Devices' ADAR1000, a four-channel beamformer.
//!
//! Up to four chips share a chip select, and one [`Adar1000`] drives them all. Gains and phases
//! do nothing until a load, so that a whole array changes at once.
//!
//! ```
//! use beamwright_firmware::chips::adar1000::{Adar1000, Address, Setup};
//! use beamwright_firmware::protocol::{Code, Role};
//! use embedded_hal::spi::SpiDevice;
//!
//! /// Starts one receiving chip, with a phase step of 90° from channel to channel.
//! fn start<SPI: SpiDevice>(spi: SPI) -> Result<(), SPI::Error> {
//!     let mut chips = Adar1000::new(spi, Role::Receive);
//!     chips.start(&Setup::DEFAULT)?;
//!     chips.enable(Address::Chip0, [true; 4])?;
//!     chips.set_beam(Address::Chip0, [0, 32, 64, 96].map(|phase| Code { phase, gain: 0xFF }))?;
//!     chips.load()?;
//!     chips.switch(&Setup::DEFAULT, true)
//! }
//! ```

mod beamformers;
mod driver;
mod phase_table;
mod setup;
mod stream;

pub use driver::{Adar1000, Address, Position, channel_bytes};
pub use phase_table::ADAR1000_PHASE_TABLE;
pub use setup::Setup;

pub(super) use beamformers::Beamformers;
