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
    let mut spec = TaperSpec::default();
    spec.kind = kind.map(str::parse).transpose().or_raise()?.unwrap_or_default();
    (spec.exponent, spec.edge_taper) = (exponent, edge_taper);
    (spec.sidelobe_db, spec.nbar) = (sidelobe_db, nbar);
    spec.build().or_raise()
}

pub(crate) fn register(_module: &Bound<'_, PyModule>) -> PyResult<()> {
    Ok(())
}
