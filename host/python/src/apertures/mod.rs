//! Horns, apertures, pulses, spherical waves and reflectors.

use crate::error::OrRaise;
use beamwright::aperture::TaperSpec;
use beamwright::core::taper::Taper;
use pyo3::prelude::*;

/// The taper that these keyword arguments describe.
pub(crate) fn taper(
    kind: Option<&str>,
    exponent: Option<f64>,
    edge_taper: Option<f64>,
    sidelobe_db: Option<f64>,
    nbar: Option<usize>,
) -> PyResult<Taper> {
    let kind = kind.map(str::parse).transpose().or_raise()?.unwrap_or_default();
    TaperSpec { kind, exponent, edge_taper, sidelobe_db, nbar }.build().or_raise()
}

pub(crate) fn register(_module: &Bound<'_, PyModule>) -> PyResult<()> {
    Ok(())
}
