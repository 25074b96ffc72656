//! Horns, apertures, pulses, spherical waves and reflectors.

mod aperture;
mod horn;
mod keywords;
mod near;
mod pulse;
mod reflector;
mod waves;

pub(crate) use keywords::taper;

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<horn::Horn>()?;
    module.add_class::<horn::PotterHorn>()?;
    module.add_class::<aperture::Aperture>()?;
    module.add_class::<aperture::ApertureScan>()?;
    module.add_class::<pulse::PulsedAperture>()?;
    module.add_class::<near::NearField>()?;
    module.add_class::<waves::SphericalWaves>()?;
    module.add_class::<reflector::Reflector>()
}
