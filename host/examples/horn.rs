//! Designs a horn for a gain, and finds how far away 50 W from it fall below 10 W/m².

use beamwright::horn::{ExposureSpec, HornSpec, RectangularHorn};

fn main() -> beamwright::Result<()> {
    let mut spec = HornSpec::default();
    (spec.gain, spec.guide) = (Some(22.6), Some("WR-90".into()));
    let horn = RectangularHorn::new(&spec, beamwright::quantity::frequency("11 GHz")?)?;
    let mut question = ExposureSpec::default();
    (question.power, question.limit) = (50.0, Some(10.0));
    println!("{:#?}\n{:#?}", horn.figures(), horn.exposure(&question)?);
    Ok(())
}
