//! A horn as users describe it, in flags or in a file.

use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::horn::{Dimensions, Guide, Horn, Method, Optimum, Plane};
use beamwright_core::{Frequency, Length};

/// What the user gave. A plane without `lh`, `le` or `flare` is not flared. A side left out is
/// the optimum one where its plane is flared, and otherwise the guide's.
#[derive(Clone, Debug, Default)]
pub(crate) struct HornSpec {
    pub(crate) a: Option<Distance>,
    pub(crate) b: Option<Distance>,
    pub(crate) lh: Option<Distance>,
    pub(crate) le: Option<Distance>,
    pub(crate) flare: Option<Distance>,
    pub(crate) guide: Option<String>,
    /// The directivity in dBi to design for, instead of any length.
    pub(crate) gain: Option<f64>,
    pub(crate) method: Method,
}

/// The metal of a horn, which can be driven at any frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HornBody {
    /// In metres.
    pub(crate) size: Dimensions<f64>,
    pub(crate) guide: Option<Guide>,
    pub(crate) flare: Option<Length>,
    pub(crate) method: Method,
}

impl HornSpec {
    /// The horn, checked at `frequency`. Errors put `prefix`, such as `--`, before each name.
    pub(crate) fn build(&self, frequency: Frequency, prefix: &str) -> Result<HornBody> {
        let guide = self.guide.as_deref().map(|name| guide(name, prefix)).transpose()?;
        guide.map(|guide| check_cutoff(guide, frequency)).transpose()?;
        self.check_combination(prefix)?;
        let optimum = Optimum::new(self.method);
        let flare = match self.gain.zip(guide) {
            Some((gain, guide)) => {
                let flare = optimum.flare_for_gain(gain, guide, frequency);
                Some(flare.map_err(|error| Error::from(error).at(format!("{prefix}gain")))?)
            }
            None => self.flare.map(|flare| flare.at(frequency)),
        };
        let side = |plane, name: &str, given: Option<Distance>, apex: Option<Distance>| {
            let best = match guide.zip(flare) {
                Some((guide, flare)) => Some(optimum.side_on_guide(plane, guide, flare, frequency)),
                None => apex.map(|apex| optimum.side(plane, apex.at(frequency), frequency)),
            };
            let throat = guide.map(|guide| guide.side(plane));
            let side =
                given.map(|side| side.at(frequency)).or(best).or(throat).ok_or_else(|| {
                    Error::input(format!(
                        "the horn needs {prefix}{name}, or a {prefix}guide to take it from"
                    ))
                })?;
            match throat.filter(|throat| side.metres() < 0.9991 * throat.metres()) {
                Some(throat) => Err(Error::input(format!(
                    "{prefix}{name}: the mouth's {:.3} mm is less than the guide's {:.3} mm",
                    1e3 * side.metres(),
                    1e3 * throat.metres()
                ))),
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

    fn check_combination(&self, p: &str) -> Result<()> {
        let lengths =
            [("a", self.a), ("b", self.b), ("lh", self.lh), ("le", self.le), ("flare", self.flare)];
        for (name, length) in lengths {
            let Some(Distance::Metres(value) | Distance::Wavelengths(value)) = length else {
                continue;
            };
            if !(value > 0.0 && value.is_finite()) {
                return Err(Error::input(format!("{p}{name} must be above zero")));
            }
            if self.gain.is_some() {
                return Err(Error::input(format!(
                    "{p}gain designs the whole horn; leave out {p}{name}"
                )));
            }
        }
        if self.flare.is_some() && (self.lh.is_some() || self.le.is_some()) {
            return Err(Error::input(format!(
                "give either {p}flare, or {p}lh and {p}le, not both"
            )));
        }
        if self.guide.is_none() && (self.flare.is_some() || self.gain.is_some()) {
            let name = if self.flare.is_some() { "flare" } else { "gain" };
            return Err(Error::input(format!("{p}{name} needs {p}guide, such as WR-90")));
        }
        Ok(())
    }
}

impl HornBody {
    /// The horn at a frequency, which must be above cut-off.
    pub(crate) fn at(&self, frequency: Frequency) -> Result<Horn<f64>> {
        self.guide.map(|guide| check_cutoff(guide, frequency)).transpose()?;
        Ok(Horn::new(self.size, frequency.wavelength().metres(), self.method)?)
    }

    /// `pyramidal`, `H-plane sectoral`, `E-plane sectoral` or `open waveguide`.
    pub(crate) fn kind(&self) -> &'static str {
        match (self.size.lh.is_finite(), self.size.le.is_finite()) {
            (true, true) => "pyramidal",
            (true, false) => "H-plane sectoral",
            (false, true) => "E-plane sectoral",
            (false, false) => "open waveguide",
        }
    }

    /// Where the model or the horn is outside its range at this frequency.
    pub(crate) fn warnings(&self, frequency: Frequency) -> Vec<String> {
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
                "a side of the horn's mouth is under one wavelength, where aperture theory is \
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
                "the mouth is larger than {guide} in a plane that has no flare length, so its \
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

fn guide(name: &str, prefix: &str) -> Result<Guide> {
    Guide::named(name).ok_or_else(|| {
        let known: Vec<_> = Guide::all().map(|guide| guide.to_string()).collect();
        Error::input(format!("{prefix}guide: `{name}` is not one of {}", known.join(", ")))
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
