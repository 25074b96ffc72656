//! A taper laid over an outline.

use super::outline::{Outline, Shape, dot, minus};
use crate::error::{Result, require};
use crate::taper::{Profile, Taper};

/// The amplitude over an outline. It is 1 at the centre, or at the peak of a difference taper.
#[derive(Clone, Debug)]
pub(crate) struct Illumination {
    /// Along x, or along a disc's radius.
    pub(crate) profile: Profile,
    /// Along y, if that differs: across a difference beam, Bayliss's taper becomes Taylor's.
    across: Option<Profile>,
    scale: f64,
}

impl Illumination {
    pub(crate) const UNIFORM: Self = Self { profile: Profile::UNIFORM, across: None, scale: 1.0 };

    pub(crate) fn new(taper: Taper, outline: &Outline) -> Result<Self> {
        let profile = taper.continuous(outline.shape == Shape::Disc).profile()?;
        let is_arcsine = matches!(taper, Taper::Parabolic { exponent: -0.5, .. });
        let holds = !profile.is_singular() || (outline.is_line() && is_arcsine);
        require(holds, "the taper's exponent", "at least 0, or -0.5 on a line")?;
        let (across, peak) = match taper {
            Taper::Bayliss { level, nbar } => {
                let samples = (0..=256).map(|n| profile.at(f64::from(n) / 256.0));
                (Some(Taper::Taylor { level, nbar }.profile()?), samples.fold(0.0, f64::max))
            }
            _ => (None, profile.at(0.0)),
        };
        let is_product = !outline.is_line() && (outline.shape != Shape::Disc || across.is_some());
        let second = if is_product { across.as_ref().unwrap_or(&profile).at(0.0) } else { 1.0 };
        Ok(Self { profile, across, scale: (peak * second).recip() })
    }

    pub(crate) fn is_uniform(&self) -> bool {
        self.profile.taper() == Taper::Uniform
    }

    /// Whether the amplitude has the sign of x.
    pub(crate) fn is_odd(&self) -> bool {
        self.across.is_some()
    }

    /// The mean amplitude round a disc's rim.
    pub(crate) fn on_rim(&self) -> f64 {
        if self.is_odd() { 0.0 } else { self.scale * self.profile.at(1.0) }
    }

    /// The amplitude at a point of the outline, and its gradient.
    #[inline]
    pub(crate) fn with_gradient(&self, outline: &Outline, point: [f64; 2]) -> (f64, [f64; 2]) {
        if self.is_uniform() {
            return (1.0, [0.0; 2]);
        }
        let (offset, half) = (minus(point, outline.centre()), outline.half_sides());
        let along = |place: f64| {
            let (value, slope) = self.profile.with_slope(place / half[0]);
            (self.scale * value, self.scale * slope / half[0])
        };
        if outline.shape == Shape::Disc && !self.is_odd() {
            let radius = libm::sqrt(dot(offset, offset)).max(f64::MIN_POSITIVE);
            let (value, slope) = along(radius);
            return (value, offset.map(|part| part / radius * slope));
        }
        let (x, x_slope) = along(offset[0]);
        if outline.is_line() {
            return (x, [x_slope, 0.0]);
        }
        let across = self.across.as_ref().unwrap_or(&self.profile);
        let (y, y_slope) = across.with_slope(offset[1] / half[1]);
        (x * y, [x_slope * y, x * y_slope / half[1]])
    }
}
