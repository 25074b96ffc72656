//! What lights a dish.

use super::Polarisation;
use crate::field::FarField;
use crate::field::far::volts;
use crate::horn::{HornPattern, RectangularHorn};
use crate::waves::{Expansion, angles_to};
use crate::{Error, Result};
use beamwright_core::math::{GaussLegendre, cis};
use beamwright_core::waves::spherical::{MAX_DEGREE, degree_for};
use beamwright_core::waves::{FeedPattern, FeedShape, Field, Polarised, Triad};
use beamwright_core::{Angle, Complex64, Direction, Frequency, Vec3};
use rayon::prelude::*;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Degrees with less than this fraction of the power are left out of the field on the dish.
const NEGLIGIBLE: f64 = 1e-13;

type Pattern = Box<dyn Fn(Angle, Angle) -> Polarised + Send + Sync>;

/// A feed in its own frame, in which it looks along +z. It radiates one watt.
pub struct Feed {
    pattern: Pattern,
    /// Brings the pattern to one watt.
    scale: f64,
    /// `None` for a point source, whose far field holds at every distance.
    pub(super) waves: Option<Expansion>,
    /// The highest degree and order in the field.
    pub(super) band: (usize, usize),
}

impl Feed {
    /// An ideal feed that gives a `beam` of this polarisation. Nothing of finite size radiates
    /// cos^q θ, so that one is a point source; the others have their near field.
    pub fn ideal(pattern: FeedPattern, beam: Polarisation) -> Result<Self> {
        let field = polarise(beam, move |theta, phi| pattern.field(theta, phi));
        if pattern.shape() != FeedShape::Cosine {
            return Self::sampled(pattern.degree(), 1, Box::new(field));
        }
        let ring =
            |theta: f64| field(Angle::from_radians(theta), Angle::ZERO).intensity() * theta.sin();
        let power = TAU * GaussLegendre::<16>::new().integrate(0.0, FRAC_PI_2, 256, ring);
        let band = (pattern.degree(), 1);
        Ok(Self { pattern: Box::new(field), scale: power.sqrt().recip(), waves: None, band })
    }

    /// The feed with the far field `pattern` of θ and φ, in any unit, which has no spherical
    /// waves above `degree`.
    pub fn from_pattern(
        degree: usize,
        pattern: impl Fn(Angle, Angle) -> Polarised + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::sampled(degree, degree, Box::new(pattern))
    }

    /// As [`Self::from_pattern`] for a feed polarised along x, which is turned, or paired with a
    /// turned copy, to give a `beam` of this polarisation.
    pub fn from_linear(
        degree: usize,
        beam: Polarisation,
        pattern: impl Fn(Angle, Angle) -> Polarised + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::from_pattern(degree, polarise(beam, pattern))
    }

    /// The feed with this far field, whose beam is along +z.
    pub fn from_far_field(field: FarField) -> Result<Self> {
        let waves = field.expansion()?;
        let pattern = move |theta, phi| {
            let [theta, phi] = field.at(theta, phi).map(|part| part * volts());
            Polarised { theta, phi }
        };
        Self::with_waves(&waves, Box::new(pattern))
    }

    /// A rectangular horn that is turned, or paired with a turned copy, to give a `beam` of this
    /// polarisation.
    pub fn horn(horn: RectangularHorn, beam: Polarisation) -> Result<Self> {
        let degree = degree_for(PI * horn.extent(), 8.0) + 2;
        // The horn's own field is along y, so it is turned a quarter round.
        Self::from_linear(degree, beam, move |theta, phi| {
            let turned = Angle::from_radians(phi.radians() + FRAC_PI_2);
            let (level, (sin, cos)) =
                (horn.field(Direction::from_theta_phi(theta, turned)), phi.sin_cos());
            Polarised { theta: level * cos, phi: -level * sin }
        })
    }

    fn sampled(degree: usize, order: usize, pattern: Pattern) -> Result<Self> {
        if degree >= MAX_DEGREE {
            return Err(Error::input(
                "the feed is too large: the limit is a radius of 220 wavelengths",
            ));
        }
        let (thetas, phis) = (angles_to(PI, degree + 2), angles_to(TAU, 2 * order + 3));
        let phis = &phis[..phis.len() - 1];
        let row = |&theta: &Angle| phis.iter().map(|&phi| pattern(theta, phi)).collect::<Vec<_>>();
        let samples: Vec<_> = thetas.par_iter().flat_map_iter(row).collect();
        Self::with_waves(&Expansion::from_far_field(phis.len(), &samples)?, pattern)
    }

    /// The feed whose far field is both `all` and `pattern`, which is the quicker to evaluate.
    fn with_waves(all: &Expansion, pattern: Pattern) -> Result<Self> {
        if !all.power().is_normal() {
            return Err(Error::input("the feed radiates nothing"));
        }
        // Far beyond the significant degree there is only noise, which is slow to sum.
        let most = 2 * all.significant_degree() + 12;
        let waves = all.limited(most, most).truncated(NEGLIGIBLE);
        let band = (waves.degree(), waves.order());
        Ok(Self { pattern, scale: all.power().sqrt().recip(), waves: Some(waves), band })
    }

    /// r·E in volts.
    pub fn far_field(&self, theta: Angle, phi: Angle) -> Polarised {
        (self.pattern)(theta, phi) * self.scale.into()
    }

    /// The mean intensity at `angle` from the axis, relative to that on the axis.
    pub(super) fn level_at(&self, angle: Angle) -> f64 {
        let round = &angles_to(TAU, 37)[..36];
        let sum: f64 = round.iter().map(|&phi| self.far_field(angle, phi).intensity()).sum();
        sum / 36.0 / self.far_field(Angle::ZERO, Angle::ZERO).intensity()
    }

    /// The field at `point`; `None` inside the feed's minimum sphere.
    pub(super) fn field(&self, frequency: Frequency, point: Vec3) -> Result<Option<Field>> {
        if let Some(waves) = &self.waves {
            let near = waves.near_field(frequency, point)?;
            return Ok(near.map(|near| near.value * self.scale.into()));
        }
        let (x, (triad, theta, phi)) =
            (frequency.wavenumber() * point.norm(), Triad::towards(point));
        let e = triad.vector(self.far_field(theta, phi)) * (cis(-x) / point.norm());
        Ok((x >= 1.0).then(|| Field::plane_wave(e, triad.radial)))
    }
}

fn polarise(
    beam: Polarisation,
    along_x: impl Fn(Angle, Angle) -> Polarised,
) -> impl Fn(Angle, Angle) -> Polarised {
    move |theta, phi| {
        let copies = beam.feed_weights().into_iter().zip([0.0, FRAC_PI_2]);
        copies.filter(|copy| copy.0 != Complex64::ZERO).fold(
            Polarised::default(),
            |sum, (weight, turn)| {
                sum + along_x(theta, Angle::from_radians(phi.radians() - turn)) * weight
            },
        )
    }
}
