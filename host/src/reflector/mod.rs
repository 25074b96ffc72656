//! Paraboloids, centre-fed or offset, by physical optics and by source matching.
//!
//! The feed is expanded in spherical waves and evaluated on the dish, where it drives the current
//! 2n × H. That current is integrated to the far field, or matched to spherical waves about the
//! vertex, and the feed's own field is added. Blockage and currents on the rim are left out.
//!
//! ```
//! use beamwright::reflector::{Feed, RadiationMethod, Mount, Polarisation, Reflector};
//! use beamwright_core::waves::{FeedPattern, FeedShape, Paraboloid};
//! use beamwright_core::{Frequency, Length};
//!
//! let metres = Length::from_metres;
//! let dish = Paraboloid::new(metres(0.6), metres(0.48), metres(0.0))?;
//! let pattern = FeedPattern::with_taper(FeedShape::Cosine, 11.0, dish.rim_angle())?;
//! let feed = Feed::ideal(pattern, Polarisation::Right)?;
//! let antenna = Reflector::new(Frequency::from_hz(10e9)?, dish, feed, Mount::facing(&dish))?;
//! let figures = antenna.main_beam(RadiationMethod::PhysicalOptics)?.figures(None)?;
//! assert!((figures.efficiency - 0.813).abs() < 0.002);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod antenna;
mod current_map;
mod currents;
mod feed;
mod figures;
mod near;
mod pattern;
mod polarisation;
mod radiation;
mod spec;

pub use antenna::{Mount, Reflector};
pub use current_map::CurrentMap;
pub use feed::Feed;
pub use figures::ReflectorBeam;
pub use pattern::{GainPattern, GainValue, ReflectorFigures};
pub use polarisation::Polarisation;
pub use radiation::{Radiation, RadiationMethod};
pub use spec::{FeedFigures, FeedKind, FeedSpec};

#[doc(hidden)]
#[deprecated(note = "use `RadiationMethod` and `ReflectorBeam`")]
pub use {RadiationMethod as Method, ReflectorBeam as Figures};
