//! A pattern known only by its level in a horizontal and a vertical cut, as MSI files hold it.

use crate::field::FarField;
use crate::field::far::{along_x, intensity};
use crate::{Error, Result};
use beamwright_core::cut::half_power_offset;
use beamwright_core::{Angle, Direction, Frequency, Vec3};
use std::f64::consts::PI;

/// The loss written where there is no field.
const MAX_LOSS_DB: f64 = 100.0;

/// Which way the antenna stands on the mast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Up {
    /// +y is up and +z is forward, as for an aperture or a planar array.
    Y,
    /// +z is up and +x is forward, as for a dipole or a wire model.
    Z,
}

impl Up {
    /// The way that `field` stands. It has z up if its beam goes all round the z axis, or if its
    /// `broadside`, by default its peak, is more than 45° from that axis.
    pub(super) fn of(field: &FarField, broadside: Option<Direction>) -> Self {
        let peak = field.find_peak();
        let is_strong = |theta: f64, phi: f64| {
            field.get(theta, phi).is_some_and(|value| intensity(value) > 0.25 * peak.intensity)
        };
        let goes_round = (0..36).all(|step| is_strong(peak.theta, 10.0 * f64::from(step)))
            && !is_strong(0.0, 0.0)
            && (30.0..150.0).contains(&peak.theta);
        let is_along_z = broadside.unwrap_or(peak.direction()).vector().z.abs() > 0.5f64.sqrt();
        if is_along_z && !goes_round { Self::Y } else { Self::Z }
    }

    /// Forward, right and up.
    fn frame(self) -> [Vec3; 3] {
        let (x, y, z) =
            (Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0), Vec3::new(0.0, 0.0, 1.0));
        let (forward, up) = if self == Self::Y { (z, y) } else { (x, z) };
        [forward, forward.cross(up), up]
    }

    /// The direction at `bearing` degrees clockwise from forward and `dip` below the horizon.
    pub(crate) fn direction(self, bearing: f64, dip: f64) -> Direction {
        let [forward, right, up] = self.frame();
        let local = Direction::from_az_el(Angle::from_degrees(bearing), Angle::from_degrees(-dip));
        let local = local.vector();
        Direction::of(right * local.x + up * local.y + forward * local.z)
            .unwrap_or(Direction::BORESIGHT)
    }

    /// What a field made from two planes assumes.
    pub(super) fn assumption(self) -> String {
        format!(
            "the pattern is estimated from the levels in a horizontal and a vertical cut, with {}, \
             and without phase or polarisation",
            self.describe()
        )
    }

    pub(crate) fn describe(self) -> &'static str {
        if self == Self::Y { "+z forward and +y up" } else { "+x forward and +z up" }
    }
}

/// At least two (degrees from 0 below 360, loss in dB), in rising order of angle.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plane(pub(crate) Vec<(f64, f64)>);

impl Plane {
    /// The cut through these (degrees, power over the peak's), if they have two angles or more.
    pub(super) fn through(points: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        let point = |(angle, power): (f64, f64)| {
            (angle.rem_euclid(360.0) % 360.0, (-10.0 * power.log10()).min(MAX_LOSS_DB))
        };
        let mut points: Vec<_> = points.map(point).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by(|next, kept| next.0 - kept.0 < 1e-6);
        (points.len() >= 2).then_some(Self(points))
    }

    /// The first point with the least loss.
    pub(crate) fn best(&self) -> (f64, f64) {
        self.0.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// The loss at any angle, on a straight line between its neighbours.
    pub(crate) fn loss(&self, angle: f64) -> f64 {
        let angle = angle.rem_euclid(360.0);
        let above = self.0.partition_point(|point| point.0 <= angle) + self.0.len();
        let [(from, low), (to, high)] =
            [above - 1, above].map(|index| self.0[index % self.0.len()]);
        low + (high - low) * (angle - from).rem_euclid(360.0) / (to - from).rem_euclid(360.0)
    }

    /// The half-power width in degrees.
    pub(crate) fn beamwidth(&self) -> Option<f64> {
        let (peak, least) = self.best();
        let edge = |sign: f64| {
            let level = |angle| 10f64.powf((least - self.loss(peak + sign * angle)) / 10.0);
            half_power_offset(0.05, 360.0, level)
        };
        Some(edge(1.0)? + edge(-1.0)?)
    }

    /// The level in the best direction over that in the opposite one, in dB.
    pub(crate) fn front_to_back(&self) -> f64 {
        let (peak, least) = self.best();
        self.loss(peak + 180.0) - least
    }
}

/// A pattern known by its level in a horizontal and a vertical cut, as an MSI file holds it.
#[derive(Clone, Debug, PartialEq)]
pub struct Planes {
    pub(crate) name: Option<String>,
    pub(crate) frequency: Option<Frequency>,
    pub(crate) gain_dbi: Option<f64>,
    /// The other lines of the header, as they stand.
    pub(super) remarks: Vec<String>,
    /// Clockwise from forward, seen from above.
    pub(crate) horizontal: Plane,
    /// Downwards from the horizon in front.
    pub(crate) vertical: Plane,
    /// Which way is up, if that is known.
    pub(super) stated_up: Option<Up>,
}

impl Planes {
    /// Two cuts with z up, as a table gives them.
    pub(super) fn upright(horizontal: Plane, vertical: Plane, gain_dbi: Option<f64>) -> Self {
        let (name, frequency, remarks) = (None, None, Vec::new());
        Self { name, frequency, gain_dbi, remarks, horizontal, vertical, stated_up: Some(Up::Z) }
    }

    /// If `field` is one cut round the z axis: that, with a vertical cut of the same shape.
    pub(super) fn of_horizontal_cut(field: &FarField) -> Option<Self> {
        let peak = field.strongest_sample();
        if field.theta.len() > 1 || peak.theta.to_radians().sin() < 0.1 || peak.intensity == 0.0 {
            return None;
        }
        let levels = || {
            field
                .phi
                .iter()
                .zip(field.samples())
                .map(|(phi, &v)| (*phi, intensity(v) / peak.intensity))
        };
        let horizontal = Plane::through(levels().map(|(phi, level)| (-phi, level)))?;
        let dip = peak.theta - 90.0;
        let vertical = Plane::through(levels().map(|(phi, level)| (phi - peak.phi + dip, level)))?;
        let gain = field.powers.accepted.or(field.powers.radiated);
        let gain_dbi = gain.map(|watts| 10.0 * (4.0 * PI * peak.intensity / watts).log10());
        Some(Self { frequency: field.frequency, ..Self::upright(horizontal, vertical, gain_dbi) })
    }

    /// How the antenna's axes lie: as the file records, or else with z up.
    pub(crate) fn up(&self) -> Up {
        self.stated_up.unwrap_or(Up::Z)
    }

    /// How they lie in an element or a feed, which looks along +z unless it radiates all round.
    pub(crate) fn up_as_element(&self) -> Up {
        self.stated_up.unwrap_or(if self.horizontal.beamwidth().is_some() { Up::Y } else { Up::Z })
    }

    /// An estimate of the level in every direction, in steps of 1°, which keeps both cuts.
    ///
    /// The loss is that of the vertical cut, in front or behind, plus what the horizontal cut has
    /// more than where the two cross. That second part fades towards the zenith and the nadir.
    pub(super) fn field(&self, up: Up) -> Result<FarField> {
        let (peak_bearing, tilt) = self.aim();
        // The vertical cut holds the peak, in its front half or in its back half.
        let is_behind = self.vertical.best().0.to_radians().cos() < -1e-9;
        let front = peak_bearing + if is_behind { 180.0 } else { 0.0 };
        let gain = 10f64.powf(self.gain_dbi.unwrap_or(0.0) / 10.0);
        let loss = |direction: Direction| {
            let [ahead, aside, above] = up.frame().map(|axis| axis.dot(direction.vector()));
            let (bearing, dip) =
                (aside.atan2(ahead).to_degrees(), (-above).atan2(ahead.hypot(aside)));
            let off_peak = (bearing - peak_bearing).to_radians().cos();
            let opposite = off_peak.min(0.0).powi(2);
            let behind = if is_behind { 1.0 - opposite } else { opposite };
            let blend = |in_front: f64, at_back: f64| in_front + (at_back - in_front) * behind;
            let (vertical, horizontal) = (&self.vertical, &self.horizontal);
            let crossing = blend(horizontal.loss(front), horizontal.loss(front + 180.0));
            let fade = (dip.cos() / tilt.to_radians().cos()).min(1.0);
            let dip = dip.to_degrees();
            blend(vertical.loss(dip), vertical.loss(180.0 - dip))
                + fade * (horizontal.loss(bearing) - crossing)
        };
        let least = self.vertical.best().1;
        let field = FarField::from_fn((181, 361), Angle::from_degrees(180.0), |theta, phi| {
            let loss = loss(Direction::from_theta_phi(theta, phi)).max(least);
            along_x((gain * 10f64.powf(-loss / 10.0)).sqrt(), phi.degrees())
        });
        let mut field = field?.without_phase();
        field.frequency = self.frequency;
        field.powers.accepted = self.gain_dbi.map(|_| 4.0 * PI);
        Ok(field)
    }

    /// The bearing of the peak and its angle below the horizon, in degrees.
    pub(crate) fn aim(&self) -> (f64, f64) {
        let dip = self.vertical.best().0.to_radians().sin().asin().to_degrees();
        (self.horizontal.best().0, dip)
    }

    /// The two cuts through the peak of `field`.
    pub(super) fn of(field: &FarField, up: Up) -> Result<Self> {
        let (direction, peak) = field.peak();
        field.require_all_round()?;
        if peak == 0.0 {
            return Err(Error::input("the field is zero in every direction"));
        }
        let [ahead, aside, above] = up.frame().map(|axis| axis.dot(direction.vector()));
        let dip = (-above).atan2(ahead.hypot(aside)).to_degrees();
        // The vertical cut holds the peak, but keeps its 0° in front.
        let bearing = (aside * ahead.signum()).atan2(ahead.abs()).to_degrees();
        let plane = |towards: &dyn Fn(f64) -> Direction| {
            let loss = |d: Direction| -10.0 * (field.power_at(d) / peak).log10();
            Plane(
                (0..360)
                    .map(f64::from)
                    .map(|a| (a, loss(towards(a)).clamp(0.0, MAX_LOSS_DB)))
                    .collect(),
            )
        };
        let horizontal = plane(&|angle| up.direction(angle, dip));
        let vertical = plane(&|angle| up.direction(bearing, angle));
        let widths = [("H_WIDTH", horizontal.beamwidth()), ("V_WIDTH", vertical.beamwidth())];
        let mut remarks: Vec<_> =
            widths.map(|(key, width)| format!("{key} {:.2}", width.unwrap_or(360.0))).into();
        remarks.push(format!("FRONT_TO_BACK {:.2}", horizontal.front_to_back()));
        remarks
            .push(format!("COMMENT Total field in cuts through the peak, with {}", up.describe()));
        let reference = field.powers.accepted.or_else(|| field.radiated_power());
        let gain_dbi = reference.map(|watts| 10.0 * (4.0 * PI * peak / watts).log10());
        Ok(Self {
            name: None,
            frequency: field.frequency,
            gain_dbi,
            remarks,
            horizontal,
            vertical,
            stated_up: Some(up),
        })
    }
}
