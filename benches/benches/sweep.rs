//! Sweeps over many beams.

fn main() {}
