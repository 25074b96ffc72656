//! Chooses the beams that cover a sector, and writes them as a C header.

use beamwright::array::Array;
use beamwright::sweep::{ScanVolume, SweepOptions, cover};

fn main() -> beamwright::Result<()> {
    let array = Array::load("examples/cn0566.toml")?;
    let sector = ScanVolume::az_el(&[-45.0, 45.0], &[0.0])?;
    let sweep = cover(&array, &sector, 2.0, &SweepOptions::default())?;
    println!("{} beams; worst side lobe {:?} dB", sweep.beams.len(), sweep.worst.sidelobe_db);
    sweep.codebook()?.write(std::env::temp_dir().join("beams.h"))
}
