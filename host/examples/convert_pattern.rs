//! Converts a pattern file: `cargo run --example convert_pattern examples/patch.ffd patch.ffe`.

use beamwright::formats::{ConvertOptions, PatternFile};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, from, to] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give the file to read and the file to write".into());
    };
    let conversion = PatternFile::read(from)?.convert(to, &ConvertOptions::default())?;
    println!("directivity: {:.2?} dBi", conversion.source.figures.directivity_dbi);
    conversion.losses.iter().for_each(|loss| println!("{loss}"));
    Ok(())
}
