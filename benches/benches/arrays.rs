//! Oriented, coupled and embedded arrays.

fn main() {}
