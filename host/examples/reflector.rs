//! Finds the gain of an offset dish whose Gaussian feed is 12 dB down at the rim.

use beamwright::core::waves::{FeedShape, Paraboloid};
use beamwright::reflector::{FeedKind, FeedSpec, RadiationMethod};
use beamwright::{Frequency, Length};

fn main() -> beamwright::Result<()> {
    let [diameter, focal_length, offset] = [1.0, 0.6, 0.52].map(Length::from_metres);
    let mut feed = FeedSpec::default();
    (feed.feed, feed.edge_taper) = (FeedKind::Ideal(FeedShape::Gaussian), Some(12.0));
    let dish = Paraboloid::new(diameter, focal_length, offset)?;
    let (antenna, _) = feed.build(Frequency::from_hz(12e9)?, dish)?;
    let radiation = antenna.main_beam(RadiationMethod::PhysicalOptics)?;
    println!("{:#?}", radiation.describe(&radiation.figures(None)?, &[])?);
    Ok(())
}
