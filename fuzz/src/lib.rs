//! What the fuzz targets do with their bytes. No input may panic, hang, or give a NaN.

mod board;
pub mod controller;
pub mod files;
pub mod text;

/// A fuzz target whose inputs are also edited [as text](text::mutate).
#[macro_export]
macro_rules! text_target {
    ($check:expr) => {
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| $check(bytes));
        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
            $crate::text::mutate(data, size, most, seed)
        });
    };
}
