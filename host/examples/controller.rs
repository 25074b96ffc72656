//! Proves a controller, then steers it. The argument is a target; the default is the simulator.

use beamwright::array::{Array, Beam};
use beamwright::link::Link;
use beamwright::{Angle, Result, verify::verify};

fn main() -> Result<()> {
    let array = Array::load("examples/cn0566.toml")?;
    let mut link = Link::open(&std::env::args().nth(1).unwrap_or("sim".into()).parse()?)?;
    println!("passed: {}", verify(&array, &mut link, 20)?.passed);

    link.steer(&Beam::new(Angle::from_degrees(30.0), Angle::ZERO))?;
    println!("{:?}", link.formed_beam()?.elements);
    Ok(())
}
