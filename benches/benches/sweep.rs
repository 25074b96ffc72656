//! A thousand beams of a 32 x 32 panel, with their figures, their coverage and their codebook.

use beamwright::Result;
use beamwright::array::Array;
use beamwright::sweep::{BeamList, ScanVolume, SweepOptions, cover, steps, sweep};
use beamwright_benches::{duration, heading, row, timed_row};
use std::time::Instant;

fn timed<T>(job: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    job().map(|result| (result, start.elapsed().as_secs_f64()))
}

fn main() -> Result<()> {
    let panel = Array::load(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/panel.toml"))?;
    let list = BeamList::theta_phi(&steps(2.4, 60.0, 2.4)?, &steps(0.0, 351.0, 9.0)?)?;
    let options = SweepOptions::default();
    heading("Sweeps of a 32 x 32 panel of ADAR1000s", &["Job", "Time", "Target"]);

    let (result, seconds) = timed(|| sweep(&panel, &list, &options))?;
    timed_row(
        &format!("{} beams with their figures and coverage", result.beams.len()),
        seconds,
        6.0,
    );
    row(&["Their codebook", &duration(timed(|| result.codebook())?.1), ""]);

    let sector = ScanVolume::az_el(&[-30.0, 30.0], &[-15.0, 15.0])?;
    let (result, seconds) = timed(|| cover(&panel, &sector, 3.0, &options))?;
    let job = format!("Choosing the {} beams that cover 60° x 30° within 3 dB", result.beams.len());
    row(&[&job, &duration(seconds), ""]);
    Ok(())
}
