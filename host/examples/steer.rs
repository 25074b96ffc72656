//! Builds a tapered 16 x 16 panel in code, steers it, and prints its codes and figures.

use beamwright::array::{Array, Beam};
use beamwright::core::array::Lattice;
use beamwright::core::taper::{SidelobeLevel, Taper};
use beamwright::{Angle, Frequency, Length};

fn main() -> beamwright::Result<()> {
    let pitch = Length::from_metres(0.015);
    let panel = Lattice::rectangular(16, 16, pitch, pitch)?;
    let taper = Taper::Taylor { level: SidelobeLevel::from_db(30.0)?, nbar: 4 };
    let array = Array::from_lattice(panel, Frequency::from_hz(10e9)?)?.with_taper(taper)?;

    let beam = array.steer(&Beam::new(Angle::from_degrees(30.0), Angle::ZERO))?;
    println!("The first row's phase codes are {:?}", &beam.phase_codes()[..16]);
    println!("{:#?}", beam.pattern()?.figures()?);
    Ok(())
}
