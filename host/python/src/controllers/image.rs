//! The board image.

use crate::error::OrRaise;
use beamwright::link::BoardImage;
use pyo3::prelude::*;
use std::path::PathBuf;

/// Names a folder that may hold the board image.
#[pyfunction]
pub(super) fn add_image_folder(folder: PathBuf) {
    BoardImage::add_folder(folder);
}

/// Writes the board image that came with the package, for flashing: as .bin for dfu-util, or as
/// .elf for a debug probe.
#[pyfunction]
pub(super) fn write_board_image(path: PathBuf) -> PyResult<()> {
    BoardImage::find().and_then(|image| image.write(path)).or_raise()
}
