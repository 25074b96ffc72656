//! The wanted pattern.

use super::nodes::{Precision, nodes};
use super::table::WantedTable;
use super::wanted::Wanted;
use crate::{Error, Result};
use beamwright_core::synthesis::Profile;
use beamwright_core::{Angle, Complex64};
use std::borrow::Cow;
use std::f64::consts::FRAC_PI_2;
use std::iter::successors;
use std::path::Path;

/// A wanted field against θ, with the weight that each angle has in the residuals.
///
/// It must lie within 90° of the broadside of the source that is to have it: from −90° to 90° for
/// one that faces +z, and from 0° to 180° for a line along z.
#[derive(Clone, Debug)]
pub struct Target {
    source: Definition,
    /// The width of the band beyond each end that has no weight, in radians.
    transition: f64,
    /// Whether negative angles repeat the positive ones.
    is_mirrored: bool,
    /// The θ at which the source's own angles are zero, in radians.
    origin: f64,
}

#[derive(Clone, Debug)]
enum Definition {
    Standard(Profile),
    Table(WantedTable),
}

/// The `angles` from an origin that brings them within ±90°, and that origin in radians.
fn recentred<const N: usize>(angles: [Angle; N]) -> ([Angle; N], f64) {
    let beyond =
        angles.iter().map(|angle| angle.degrees()).find(|degrees| degrees.abs() > 90.000_001);
    let Some(origin) = beyond.map(|degrees| 90f64.copysign(degrees)) else { return (angles, 0.0) };
    (angles.map(|angle| Angle::from_degrees(angle.degrees() - origin)), origin.to_radians())
}

impl Target {
    /// One of the standard patterns.
    pub fn standard(profile: Profile) -> Self {
        Self::of(Definition::Standard(profile), 0.0)
    }

    fn of(source: Definition, origin: f64) -> Self {
        Self { source, transition: 0.0, is_mirrored: false, origin }
    }

    /// A flat top between two angles.
    pub fn sector(from: Angle, to: Angle) -> Result<Self> {
        Self::trapezoid([from, from, to, to])
    }

    /// A flat top between the middle corners, with sides that are straight in θ.
    pub fn trapezoid(corners: [Angle; 4]) -> Result<Self> {
        let (corners, origin) = recentred(corners);
        Ok(Self::of(Definition::Standard(Profile::trapezoid(corners)?), origin))
    }

    /// A power that falls as csc² of the angle from broadside, between two angles on one side of it.
    pub fn cosecant_squared(from: Angle, to: Angle) -> Result<Self> {
        let ([from, to], origin) = recentred([from, to]);
        Ok(Self::of(Definition::Standard(Profile::cosecant_squared(from, to)?), origin))
    }

    /// The `fields` at `thetas`, joined by straight lines in amplitude and phase. The default
    /// `weights` are 1.
    pub fn from_points(
        thetas: &[Angle],
        fields: &[Complex64],
        weights: Option<&[f64]>,
    ) -> Result<Self> {
        Ok(Self::of(Definition::Table(WantedTable::from_points(thetas, fields, weights)?), 0.0))
    }

    /// The same pattern against the angle from a `broadside` at that θ, in radians.
    pub(super) fn about(&self, broadside: f64) -> Result<Cow<'_, Self>> {
        let shift = self.origin - broadside;
        let [from, to] =
            [-90.0, 90.0].map(|end| ((end + broadside.to_degrees()) * 1e3).round() / 1e3);
        let range = format!("from {from} to {to}, with {} at broadside", 0.5 * (from + to) + 0.0);
        let range = range.replace('-', "−");
        let source = match &self.source {
            Definition::Table(table) => Definition::Table(table.shifted(shift, &range)?),
            Definition::Standard(_) if shift == 0.0 && broadside == 0.0 => {
                return Ok(Cow::Borrowed(self));
            }
            Definition::Standard(profile) => {
                let cause =
                    format!("the angles must be {range}, and a cosecant's on one side of it");
                let shifted = profile.shifted(Angle::from_radians(shift));
                Definition::Standard(shifted.map_err(|_| Error::input(cause))?)
            }
        };
        Ok(Cow::Owned(Self { source, origin: 0.0, ..*self }))
    }

    /// Whether the field jumps to zero at an end in visible space.
    pub(super) fn has_sheer_end(&self) -> bool {
        let is_sheer = |theta: f64| {
            theta.abs() < FRAC_PI_2 && self.at(theta).field.norm() > 0.01 * self.peak()
        };
        self.transition == 0.0 && (is_sheer(self.ends().0) || is_sheer(self.ends().1))
    }

    /// A CSV file with the columns `theta_deg` and `amplitude` or `level_db`, and optionally
    /// `phase_deg` and `weight`. It is linear in θ between rows, and zero beyond them.
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self::of(Definition::Table(WantedTable::read(path)?), 0.0))
    }

    /// The same pattern, left free for `width` beyond each of its ends.
    pub fn with_transition(self, width: Angle) -> Result<Self> {
        if !(0.0..=90.0).contains(&width.degrees()) {
            return Err(Error::input("the transition must be from 0 to 90°"));
        }
        Ok(Self { transition: width.radians(), ..self })
    }

    /// The pattern that is seen in a plane when this one is turned about the axis.
    pub(super) fn mirrored(&self) -> Self {
        Self { is_mirrored: true, ..self.clone() }
    }

    /// What the user should know about the file that was read.
    pub fn warnings(&self) -> &[String] {
        match &self.source {
            Definition::Table(table) => &table.warnings,
            Definition::Standard(_) => &[],
        }
    }

    /// The field and the weight at θ, in radians.
    pub(crate) fn at(&self, theta: f64) -> Wanted {
        let theta = if self.is_mirrored { theta.abs() } else { theta };
        let wanted = match &self.source {
            Definition::Table(table) => table.at(theta),
            Definition::Standard(profile) => {
                Wanted { field: profile.field(Angle::from_radians(theta)).into(), weight: 1.0 }
            }
        };
        let (start, end) = self.ends();
        let outside = (start - theta).max(theta - end);
        let is_free = outside > 0.0 && outside < self.transition;
        if is_free { Wanted { weight: 0.0, ..wanted } } else { wanted }
    }

    /// Whether θ is between the ends, and the field there is wanted or free.
    pub(super) fn is_within_beam(&self, theta: f64) -> bool {
        let ((start, end), wanted) = (self.ends(), self.at(theta));
        let is_inside = (start..=end).contains(&if self.is_mirrored { theta.abs() } else { theta });
        is_inside && (wanted.field != Complex64::ZERO || wanted.weight == 0.0)
    }

    /// The angles beyond which the field is zero.
    pub(crate) fn ends(&self) -> (f64, f64) {
        match &self.source {
            Definition::Table(table) => table.ends(),
            Definition::Standard(p) => (p.corners()[0].radians(), p.corners()[3].radians()),
        }
    }

    /// Whether any angle has a weight other than 1.
    pub(crate) fn is_weighted(&self) -> bool {
        self.transition > 0.0 || self.knots().iter().any(|knot| knot.1.weight != 1.0)
    }

    /// The largest weight.
    pub(super) fn heaviest(&self) -> f64 {
        self.corners().into_iter().map(|theta| self.at(theta).weight).fold(1e-6, f64::max)
    }

    /// The largest magnitude of the field.
    pub(crate) fn peak(&self) -> f64 {
        self.knots().iter().map(|knot| knot.1.field.norm()).fold(0.0, f64::max)
    }

    /// The angles from −90° to 90° between which the field and the weight are smooth.
    pub(crate) fn corners(&self) -> Vec<f64> {
        let (start, end) = self.ends();
        let mut corners =
            vec![-FRAC_PI_2, start - self.transition, end + self.transition, FRAC_PI_2];
        corners.extend(self.knots().iter().map(|knot| knot.0));
        corners.retain(|theta| theta.abs() <= FRAC_PI_2);
        corners.sort_by(f64::total_cmp);
        corners.dedup();
        corners
    }

    /// A quadrature rule in θ, `from` an angle to 90°, for the field times something whose phase
    /// turns at `rate`.
    pub(super) fn nodes(&self, from: f64, rate: f64, precision: Precision) -> Vec<(f64, f64)> {
        // The rows of a table are joined by straight lines, but a cosecant bends sharply.
        let bend = match &self.source {
            Definition::Table(table) => 0.3 + table.largest_turn(),
            Definition::Standard(_) => 8.0,
        };
        let corners: Vec<f64> = self.corners().into_iter().map(|theta| theta.max(from)).collect();
        nodes(&corners, rate, bend, precision)
    }

    /// A lower bound on the largest |dD/d(sin θ)| where the pattern has weight.
    pub(super) fn steepest_slope(&self) -> f64 {
        if let (Definition::Standard(profile), false) = (&self.source, self.is_weighted()) {
            return profile.steepest_slope();
        }
        let (start, end) = self.ends();
        let foot = |theta: f64| (theta.abs() < FRAC_PI_2).then_some((theta, Complex64::ZERO));
        let knots = self.knots().into_iter().filter(|knot| knot.1.weight > 0.0);
        let points: Vec<_> = foot(start - self.transition)
            .into_iter()
            .chain(knots.map(|knot| (knot.0, knot.1.field)))
            .chain(foot(end + self.transition))
            .collect();
        // A pair that differs only by rounding has no slope, however close it is.
        let least = 1e-9 * self.peak();
        let steps =
            points.windows(2).map(|p| ((p[1].1 - p[0].1).norm(), p[1].0.sin() - p[0].0.sin()));
        steps.filter(|step| step.0 > least).map(|(rise, run)| rise / run).fold(0.0, f64::max)
    }

    /// Points on the pattern, in rising order of θ, that include its corners.
    fn knots(&self) -> Vec<(f64, Wanted)> {
        let profile = match &self.source {
            Definition::Table(table) => return table.knots().collect(),
            Definition::Standard(profile) => profile,
        };
        let mut angles = profile.corners().map(Angle::radians).to_vec();
        let (start, end) = self.ends();
        if start * end > 0.0 {
            // Doubling the angle keeps a cosecant's pole as far away as each piece is long.
            let inner = if start > 0.0 { start } else { end };
            let doubled = successors(Some(2.0 * inner), |theta| Some(2.0 * theta));
            angles.extend(doubled.take_while(|theta| (start..end).contains(theta)));
            angles.sort_by(f64::total_cmp);
        }
        angles.into_iter().map(|theta| (theta, self.at(theta))).collect()
    }
}
