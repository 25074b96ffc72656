//! Beams for boards under pyadi-iio.

use crate::arrays::SteeredBeam;
use crate::convert::record;
use crate::error::OrRaise;
use beamwright::hardware::Channel;
use beamwright::link::IioBeam;
use pyo3::prelude::*;

/// The attributes for `send_to_pyadi`. `layout` has rows of (chip from 0, channel from 1).
#[pyfunction]
pub(super) fn iio_beam<'py>(
    py: Python<'py>,
    beam: &SteeredBeam,
    layout: Vec<Vec<(usize, usize)>>,
) -> PyResult<Bound<'py, PyAny>> {
    let place = |&(chip, channel): &(usize, usize)| Channel { chip, channel };
    let layout: Vec<_> = layout.iter().map(|row| row.iter().map(place).collect()).collect();
    record(py, "IioBeam", &IioBeam::new(&beam.0, &layout).or_raise()?)
}
