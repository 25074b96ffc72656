//! The optimum horn for a length or a gain.

use super::{Dimensions, Guide, Horn, Method, Plane};
use crate::error::{Error, Result, require};
use crate::math::special::Chirp;
use crate::math::{find_maximum, find_root};
use crate::{Frequency, Length};
use libm::{exp, log, log10, sqrt};

/// The flare parameters δ₀ and γ₀ that give the most directivity for an apex distance.
///
/// ```
/// use beamwright_core::horn::{Guide, Horn, Method, Optimum};
/// use beamwright_core::Frequency;
///
/// let (guide, frequency) = (Guide::named("WR-90").unwrap(), Frequency::from_hz(11e9)?);
/// let optimum = Optimum::new(Method::Exact);
/// let flare = optimum.flare_for_gain(22.6, guide, frequency)?;
/// let size = optimum.on_guide(guide, flare, frequency)?;
/// let horn = Horn::new(size, frequency.wavelength().metres(), Method::Exact)?;
/// assert!((10.0 * horn.directivity().log10() - 22.6).abs() < 1e-9);
/// # Ok::<(), beamwright_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Optimum {
    delta: f64,
    gamma: f64,
    method: Method,
}

impl Optimum {
    /// Finds the optimum by a method, to 1e-7.
    pub fn new(method: Method) -> Self {
        let best = |mean: fn(&Chirp<f64>, f64) -> crate::Complex64| {
            find_maximum(0.8, 1.6, 1e-9, |x| x * mean(&Chirp::new(x, method), 0.0).norm_sqr()).0
        };
        Self { delta: best(Chirp::cosine), gamma: best(Chirp::uniform), method }
    }

    /// δ₀ or γ₀.
    pub fn flare_parameter(&self, plane: Plane) -> f64 {
        if plane == Plane::H { self.delta } else { self.gamma }
    }

    /// The best side of the aperture at a distance from the apex.
    pub fn side(&self, plane: Plane, apex: Length, frequency: Frequency) -> Length {
        let zone = sqrt(2.0 * frequency.wavelength().metres() * apex.metres());
        Length::from_metres(self.flare_parameter(plane) * zone)
    }

    /// The best side of the aperture at the end of a flare from a guide.
    pub fn side_on_guide(
        &self,
        plane: Plane,
        guide: Guide,
        flare: Length,
        frequency: Frequency,
    ) -> Length {
        let half = guide.side(plane).metres() / 2.0;
        Length::from_metres(half + libm::hypot(half, self.side(plane, flare, frequency).metres()))
    }

    /// The optimum pyramidal horn, in metres, with a flare of this length.
    pub fn on_guide(
        &self,
        guide: Guide,
        flare: Length,
        frequency: Frequency,
    ) -> Result<Dimensions<f64>> {
        require(frequency.hz() > guide.cutoff_hz(), "the frequency", "above the guide's cut-off")?;
        let side = |plane| self.side_on_guide(plane, guide, flare, frequency);
        guide.horn(side(Plane::H), side(Plane::E), flare)
    }

    /// The length of flare that gives the optimum horn on a guide this directivity in dBi.
    pub fn flare_for_gain(&self, dbi: f64, guide: Guide, frequency: Frequency) -> Result<Length> {
        require(dbi <= 60.0, "the gain", "at most 60 dBi")?;
        let wavelength = frequency.wavelength().metres();
        let flare = |logarithm| Length::from_metres(wavelength * exp(logarithm));
        let excess = |logarithm| -> Result<f64> {
            let size = self.on_guide(guide, flare(logarithm), frequency)?;
            Ok(10.0 * log10(Horn::new(size, wavelength, self.method)?.directivity()) - dbi)
        };
        let (shortest, longest) = (log(0.02), log(1e5));
        excess(shortest)?;
        let root = find_root(shortest, longest, 1e-13, |x| excess(x).unwrap_or(f64::NAN));
        root.map(flare).ok_or(Error::NoSolution {
            why: "the open guide alone has more gain than that, so no horn is needed",
        })
    }
}
