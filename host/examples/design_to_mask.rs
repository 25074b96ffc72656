//! Repairs the side lobes of a line with two dead elements, and asks what errors then cost.

use beamwright::Angle;
use beamwright::array::Array;
use beamwright::synthesis::{DesignOptions, MaskDesign, Specification};
use beamwright::tolerance::{ArrayBudget, ArrayTolerance, PhaseErrorSize};

fn main() -> beamwright::Result<()> {
    let text = "frequency = '10 GHz'\ngeometry = { kind = 'linear', nx = 32, dx = '15 mm' }";
    let array = Array::parse(text, "line.toml".as_ref())?.with_dead(&[7, 20])?;
    let pencil = Specification::Pencil(Angle::from_degrees(5.0));
    let design = MaskDesign::new(&array, &pencil, &DesignOptions::default())?;
    let mut errors = ArrayTolerance::default();
    errors.phase.size = Some(PhaseErrorSize::Rms(Angle::from_degrees(5.0)));
    let budget = ArrayBudget::new(design.shaped.array(), &errors)?;
    println!(
        "{:.2?} dB, or {:.2?} dB with errors",
        design.exact.sidelobe_db, budget.mean_sidelobe_db
    );
    Ok(())
}
