//! What the fuzz targets do with their bytes. No input may panic, hang, or give a NaN.

mod board;
pub mod controller;
pub mod files;
