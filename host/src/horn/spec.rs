//! A horn as users describe it, in flags or in a file.

use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::horn::{Dimensions, Guide, Horn, Method, Optimum, Plane};
use beamwright_core::{Frequency, Length};

/// A rectangular horn as its user knows it. A plane without `lh`, `le` or `flare` is not flared.
/// A side left out is the optimum one where its plane is flared, and otherwise the guide's.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HornSpec {
    /// The aperture's inside width in the H plane, along x.
    pub a: Option<Distance>,
    /// The aperture's inside height in the E plane, along y.
    pub b: Option<Distance>,
    /// The axial distance from the H plane's apex to the aperture.
    pub lh: Option<Distance>,
    /// The same in the E plane.
    pub le: Option<Distance>,
    /// The axial length from the guide to the aperture, instead of `lh` and `le`.
    pub flare: Option<Distance>,
    /// The waveguide, such as `WR-90`.
    pub guide: Option<String>,
    /// The directivity in dBi to design for, instead of any length.
    pub gain: Option<f64>,
    /// How the Fresnel integrals are evaluated.
    pub method: Method,
}

/// The metal of a horn, which can be driven at any frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HornBody {
    /// In metres.
    pub(crate) size: Dimensions<f64>,
    pub(crate) guide: Option<Guide>,
    pub(crate) flare: Option<Length>,
    pub(crate) method: Method,
}

impl HornSpec {
    fn body(&self, frequency: Frequency) -> Result<HornBody> {
        let guide = self.guide.as_deref().map(guide).transpose()?;
        guide.map(|guide| check_cutoff(guide, frequency)).transpose()?;
        self.check_combination()?;
        let optimum = Optimum::new(self.method);
        let flare = match self.gain.zip(guide) {
            Some((gain, guide)) => {
                let flare = optimum.flare_for_gain(gain, guide, frequency);
                Some(flare.map_err(|error| Error::from(error).about("gain"))?)
            }
            None => self.flare.map(|flare| flare.at(frequency)),
        };
        let side = |plane, name: &'static str, given: Option<Distance>, apex: Option<Distance>| {
            let best = match guide.zip(flare) {
                Some((guide, flare)) => Some(optimum.side_on_guide(plane, guide, flare, frequency)),
                None => apex.map(|apex| optimum.side(plane, apex.at(frequency), frequency)),
            };
            let throat = guide.map(|guide| guide.side(plane));
            let side =
                given.map(|side| side.at(frequency)).or(best).or(throat).ok_or_else(|| {
                    Error::argument(name, "the horn needs it, or a `guide` to take it from")
                })?;
            match throat.filter(|throat| side.metres() < 0.9991 * throat.metres()) {
                Some(throat) => Err(Error::argument(
                    name,
                    format!(
                        "the aperture's {:.3} mm is less than the guide's {:.3} mm",
                        1e3 * side.metres(),
                        1e3 * throat.metres()
                    ),
                )),
                None => Ok(side),
            }
        };
        let (a, b) = (side(Plane::H, "a", self.a, self.lh)?, side(Plane::E, "b", self.b, self.le)?);
        let apex =
            |apex: Option<Distance>| apex.map_or(f64::INFINITY, |l| l.at(frequency).metres());
        let size = match guide.zip(flare) {
            Some((guide, flare)) => guide.horn(a, b, flare)?,
            None => {
                Dimensions { a: a.metres(), b: b.metres(), lh: apex(self.lh), le: apex(self.le) }
            }
        };
        let body = HornBody { size, guide, flare, method: self.method };
        body.at(frequency).map(|_| body)
    }

    fn check_combination(&self) -> Result<()> {
        let lengths =
            [("a", self.a), ("b", self.b), ("lh", self.lh), ("le", self.le), ("flare", self.flare)];
        for (name, length) in lengths {
            let Some(Distance::Metres(value) | Distance::Wavelengths(value)) = length else {
                continue;
            };
            if !(value > 0.0 && value.is_finite()) {
                return Err(Error::argument(name, "it must be above zero"));
            }
            if self.gain.is_some() {
                let cause = format!("it designs the whole horn; leave out `{name}`");
                return Err(Error::argument("gain", cause));
            }
        }
        if self.flare.is_some() && (self.lh.is_some() || self.le.is_some()) {
            return Err(Error::argument("flare", "give either it, or `lh` and `le`, not both"));
        }
        if self.guide.is_none() && (self.flare.is_some() || self.gain.is_some()) {
            let name = if self.flare.is_some() { "flare" } else { "gain" };
            return Err(Error::argument(name, "it needs `guide`, such as WR-90"));
        }
        Ok(())
    }
}

impl HornBody {
    /// The horn that `spec` describes, checked at `frequency`.
    pub fn new(spec: &HornSpec, frequency: Frequency) -> Result<Self> {
        spec.body(frequency)
    }

    /// The inside dimensions in metres.
    pub fn size(&self) -> Dimensions<f64> {
        self.size
    }

    /// The horn at a frequency, which must be above cut-off.
    pub fn at(&self, frequency: Frequency) -> Result<Horn<f64>> {
        self.guide.map(|guide| check_cutoff(guide, frequency)).transpose()?;
        Ok(Horn::new(self.size, frequency.wavelength().metres(), self.method)?)
    }

    /// `pyramidal`, `H-plane sectoral`, `E-plane sectoral` or `open waveguide`.
    pub fn kind(&self) -> &'static str {
        match (self.size.lh.is_finite(), self.size.le.is_finite()) {
            (true, true) => "pyramidal",
            (true, false) => "H-plane sectoral",
            (false, true) => "E-plane sectoral",
            (false, false) => "open waveguide",
        }
    }

    /// Where the model or the horn is outside its range at this frequency.
    pub fn warnings(&self, frequency: Frequency) -> Vec<String> {
        let mut warnings = Vec::new();
        let (size, wavelength) = (self.size, frequency.wavelength().metres());
        if let Some(guide) = self.guide.filter(|guide| frequency.hz() > guide.next_mode_hz()) {
            warnings.push(format!(
                "{guide} carries a second mode above {:.3} GHz; the model assumes TE10 alone",
                guide.next_mode_hz() / 1e9
            ));
        }
        if size.a.min(size.b) < wavelength {
            warnings.push(
                "a side of the horn's aperture is under one wavelength, where aperture theory is \
                 rough: the true gain may differ by 1 dB or more"
                    .into(),
            );
        }
        for (plane, name) in [(Plane::H, "H"), (Plane::E, "E")] {
            let (side, apex) = size.in_plane(plane);
            let sag = side * side / (8.0 * apex);
            // How far the model's parabola overstates the path to the edge.
            let excess = sag - 2.0 * sag / (1.0 + (side / (2.0 * apex)).hypot(1.0));
            if excess > wavelength / 16.0 {
                warnings.push(format!(
                    "the horn's {name}-plane flare is too wide for the quadratic-phase model, \
                     which is {:.0}° out at the edge",
                    360.0 * excess / wavelength
                ));
            }
        }
        warnings.extend(self.misfit());
        warnings
    }

    /// Says so if apex distances were given that do not meet the guide in one plane.
    fn misfit(&self) -> Option<String> {
        let guide = self.guide.filter(|_| self.flare.is_none())?;
        let [h, e] = [Plane::H, Plane::E].map(|plane| {
            let (side, apex) = self.size.in_plane(plane);
            let growth = 1.0 - guide.side(plane).metres() / side;
            (growth > 1e-3 || apex.is_finite()).then_some(apex * growth)
        });
        if [h, e].contains(&Some(f64::INFINITY)) {
            return Some(format!(
                "the aperture is larger than {guide} in a plane that has no flare length, so its \
                 phase is taken as flat and the gain is an upper bound"
            ));
        }
        h.zip(e).filter(|(h, e)| (h - e).abs() > 0.01 * h.max(*e)).map(|(h, e)| {
            format!(
                "the horn cannot be built on {guide}: its flare is {:.2} mm long in the H plane \
                 and {:.2} mm in the E plane",
                1e3 * h,
                1e3 * e
            )
        })
    }
}

fn guide(name: &str) -> Result<Guide> {
    Guide::named(name).ok_or_else(|| {
        let known: Vec<_> = Guide::all().map(|guide| guide.to_string()).collect();
        Error::argument("guide", format!("\"{name}\" is not one of {}", known.join(", ")))
    })
}

fn check_cutoff(guide: Guide, frequency: Frequency) -> Result<()> {
    if frequency.hz() > guide.cutoff_hz() {
        return Ok(());
    }
    let fitting = Guide::all().find(|guide| frequency.hz() < 1.9 * guide.cutoff_hz());
    let advice = fitting.filter(|guide| frequency.hz() > 1.2 * guide.cutoff_hz());
    Err(Error::input(format!(
        "{frequency} is below the cut-off of {guide}, {:.3} GHz{}",
        guide.cutoff_hz() / 1e9,
        advice.map_or(String::new(), |guide| format!("; {guide} would carry it"))
    )))
}
