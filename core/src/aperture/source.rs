//! The field on an aperture.

use super::outline::{Shape, dot, minus};
use super::{Illumination, Outline, Rules, Samples};
use crate::error::{Result, require};
use crate::math::special::cis_pi;
use crate::taper::Taper;
use crate::{Angle, Complex64, Direction, Frequency, Length, Vec3};
use core::f64::consts::PI;

/// An outline with its amplitude and phase, at one frequency. Tapers and phases multiply.
#[derive(Clone, Debug)]
pub struct Aperture<'a> {
    pub(super) outline: Outline<'a>,
    pub(super) wavelength: f64,
    pub(super) illumination: Illumination,
    pub(super) samples: Option<Samples<'a>>,
    /// The direction cosines that the linear phase steers to.
    pub(super) steer: [f64; 2],
    /// The quadratic lag in half turns per square metre, along x and y.
    pub(super) lag: [f64; 2],
    pub(super) focus: Option<Vec3>,
    pub(super) rules: Rules,
}

impl<'a> Aperture<'a> {
    /// A field of 1 on an outline from 1e-4 to 1e6 wavelengths across.
    pub fn new(outline: Outline<'a>, frequency: Frequency) -> Result<Self> {
        let size = outline.extent().wavelengths(frequency);
        require(
            (1e-4..=1e6).contains(&size),
            "the aperture's size",
            "from 1e-4 to 1e6 wavelengths",
        )?;
        Ok(Self {
            outline,
            wavelength: frequency.wavelength().metres(),
            illumination: Illumination::UNIFORM,
            samples: None,
            steer: [0.0; 2],
            lag: [0.0; 2],
            focus: None,
            rules: Rules::default(),
        })
    }

    /// A sampled field on the outline that the samples span.
    pub fn sampled(samples: Samples<'a>, frequency: Frequency) -> Result<Self> {
        Ok(Self { samples: Some(samples), ..Self::new(samples.outline, frequency)? })
    }

    /// The aperture with this taper, in its [continuous form](Taper::continuous).
    pub fn tapered(self, taper: impl Into<Taper>) -> Result<Self> {
        Ok(Self { illumination: Illumination::new(taper.into(), &self.outline)?, ..self })
    }

    /// The aperture with the linear phase e^{−ik(xu + yv)}, which steers its beam to (u, v).
    pub fn steered(self, towards: Direction) -> Result<Self> {
        let unit = towards.vector();
        require(unit.z > -1e-12, "the beam's θ", "within 90° of the axis")?;
        self.require_in_plane(unit.y, "a line's beam")?;
        Ok(Self { steer: [unit.x, unit.y], ..self })
    }

    /// The aperture with a quadratic phase that lags by `edge_lag` at a disc's rim, or at the
    /// middle of each side of the bounding box. A positive lag spreads the beam, as in a horn.
    pub fn with_quadratic_phase(self, edge_lag: Angle) -> Result<Self> {
        require(edge_lag.degrees().abs() <= 1e6, "the quadratic phase", "within 1e6 degrees")?;
        let lag =
            |half: f64| if half > 0.0 { edge_lag.radians() / (PI * half * half) } else { 0.0 };
        Ok(Self { lag: self.outline.half_sides().map(lag), ..self })
    }

    /// The aperture with the phase e^{+ik(|p − r| − |p|)}, which focuses it on the point p.
    pub fn focused(self, point: Vec3) -> Result<Self> {
        let holds = point.z >= 0.1 * self.wavelength && point.norm() <= 1e12 * self.wavelength;
        require(holds, "the focus", "from 0.1 to 1e12 wavelengths in front of the aperture")?;
        self.require_in_plane(point.y / point.z, "a line's focus")?;
        Ok(Self { focus: Some(point), ..self })
    }

    fn require_in_plane(&self, y: f64, what: &'static str) -> Result<()> {
        require(!self.outline.is_line() || y.abs() < 1e-9, what, "in the xz plane")
    }

    /// The outline.
    pub fn outline(&self) -> &Outline<'a> {
        &self.outline
    }

    /// The wavelength.
    pub fn wavelength(&self) -> Length {
        Length::from_metres(self.wavelength)
    }

    /// The field F at a point within the outline.
    #[inline]
    pub fn value(&self, point: [f64; 2]) -> Complex64 {
        let offset = minus(point, self.outline.centre());
        let path = self.focus.map_or(0.0, |p| {
            let excess = dot(point, point) - 2.0 * dot(point, [p.x, p.y]);
            excess / ((p - Vec3::new(point[0], point[1], 0.0)).norm() + p.norm())
        });
        let half_turns = 2.0 * (path - dot(point, self.steer)) / self.wavelength
            - dot(self.lag, offset.map(|part| part * part));
        let phasor = if half_turns == 0.0 { Complex64::ONE } else { cis_pi(half_turns) };
        let field = phasor * self.illumination.with_gradient(&self.outline, point).0;
        self.samples.map_or(field, |samples| match self.outline.shape {
            Shape::Disc => field * samples.at(libm::sqrt(dot(point, point)), 0.0),
            _ => field * samples.at(point[0], point[1]),
        })
    }

    /// The direction cosines (u, v) of the ray that leaves the centre, by the phases applied.
    pub fn central_ray(&self) -> [f64; 2] {
        let [x, y] = self.outline.centre();
        let ray = self.focus.map_or(Vec3::ZERO, |p| {
            let path = p - Vec3::new(x, y, 0.0);
            path * path.norm().recip()
        });
        [self.steer[0] + ray.x, self.steer[1] + ray.y]
    }

    /// No other ray's u and v differ from the central ray's by more than this.
    pub fn ray_spread(&self) -> [f64; 2] {
        let focusing = self.focus.map_or(0.0, |p| (self.outline.reach() / p.z).min(2.0));
        let half = self.outline.half_sides();
        [0, 1].map(|axis| focusing + self.wavelength * self.lag[axis].abs() * half[axis])
    }

    /// How many samples lie along x and along y; 0 without samples.
    pub fn sample_counts(&self) -> [usize; 2] {
        let [x, y] = self.samples.map_or([0; 2], |samples| samples.knots.map(<[f64]>::len));
        if self.outline.shape == Shape::Disc { [2 * x; 2] } else { [x, y] }
    }

    /// Whether turning the aperture about the z axis changes nothing.
    pub fn is_symmetric(&self) -> bool {
        self.is_round() && self.steer == [0.0; 2]
    }

    /// Whether the amplitude is 1 everywhere and the aperture is not focused.
    pub(super) fn is_even(&self) -> bool {
        self.illumination.is_uniform() && self.samples.is_none() && self.focus.is_none()
    }

    /// Whether this is a disc whose field, steering apart, depends on the radius alone.
    pub(super) fn is_round(&self) -> bool {
        self.outline.shape == Shape::Disc
            && !self.illumination.is_odd()
            && self.focus.is_none_or(|p| p.x == 0.0 && p.y == 0.0)
    }
}
