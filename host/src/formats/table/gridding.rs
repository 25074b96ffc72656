//! From the rows of a table to a pattern.

use crate::field::FarField;
use crate::field::far::{AngleAxis, Components, Powers, Sample, along_x, check_shape, intensity};
use crate::formats::planes::Plane;
use crate::formats::{Planes, StoredPattern};
use crate::{Error, Result};
use beamwright_core::{Angle, Complex64, Direction, Frequency};
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::PI;

/// The most cuts that may each have angles of their own.
const MAX_UNEVEN_CUTS: usize = 16;

/// Neighbouring rows further apart than this, in degrees, are not on one cut.
const WIDEST_STEP: f64 = 20.0;
/// The end of the warning for rows that are on no grid, but follow one line.
pub(crate) const CURVE: &str = "its rows follow a line at neither one θ nor one φ, so their levels \
                                are taken as a cut at φ = 0°, with θ counted from the peak";

/// θ and φ in degrees, and the field there.
type Row = (f64, f64, Sample);

/// The rows of a table at one frequency.
#[derive(Debug)]
pub(crate) struct TableSet {
    pub(super) rows: Vec<Row>,
    frequency: Option<Frequency>,
    pub(super) has_phase: bool,
    /// Whether θ and φ stand for 90° less the elevation, and for the azimuth.
    is_az_el: bool,
    powers: Powers,
    /// The last row for each direction, and which of its components have been given.
    open_rows: HashMap<[i64; 2], (usize, [bool; 2])>,
}

/// An angle in millionths of a degree.
fn key(angle: f64) -> i64 {
    (angle * 1e6).round() as i64
}

impl TableSet {
    pub(super) fn new(frequency: Option<Frequency>, is_az_el: bool) -> Self {
        let (rows, powers, open_rows) = Default::default();
        Self { rows, frequency, has_phase: !is_az_el, is_az_el, powers, open_rows }
    }

    /// Adds Eθ or Eφ, by its `slot`, to the row that has the other.
    pub(super) fn push_component(&mut self, theta: f64, phi: f64, slot: usize, value: Complex64) {
        let (row, given) = self.open_rows.entry([key(theta), key(phi)]).or_insert((0, [true; 2]));
        if given[slot] {
            (*row, *given) = (self.rows.len(), [false; 2]);
            self.rows.push((theta, phi, Sample::default()));
        }
        given[slot] = true;
        self.rows[*row].2[slot] = value;
    }

    /// Takes in what one trace says about the set.
    pub(super) fn describe(&mut self, has_phase: bool, powers: Powers) {
        self.has_phase &= has_phase;
        self.powers = powers;
    }

    /// If each row is near the one before, and they make at most one turn: the angle of each along
    /// that line in degrees, its direction, and its power per steradian.
    pub(crate) fn curve(&self) -> Option<Vec<(f64, Direction, f64)>> {
        let mut points: Vec<(f64, Direction, f64)> = Vec::new();
        for &(theta, phi, value) in self.rows.iter().filter(|_| !self.is_az_el) {
            let here =
                Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi));
            let (start, last, _) = points.last().copied().unwrap_or((0.0, here, 0.0));
            let step = last.angle_to(here).degrees();
            if step > WIDEST_STEP || start + step > 361.0 {
                return None;
            }
            points.push((start + step, here, intensity(value)));
        }
        Some(points).filter(|points| points.len() >= 3)
    }

    /// The levels along the [`curve`](Self::curve), as a cut with its peak on the z axis.
    fn as_cut(&self, notes: &mut Vec<String>) -> Option<FarField> {
        let curve = self.curve()?;
        let peak = curve.iter().max_by(|a, b| a.2.total_cmp(&b.2))?.0;
        let row =
            |point: &(f64, Direction, f64)| (point.0 - peak, 0.0, along_x(point.2.sqrt(), 0.0));
        let rows: Vec<_> = curve.iter().map(row).collect();
        notes.push(CURVE.into());
        FarField::from_rows(&rows).ok().map(FarField::without_phase)
    }

    /// The rows on a grid, or as two planes. Adds `notes` of what that assumed.
    pub(crate) fn pattern(&self, notes: &mut Vec<String>) -> Result<StoredPattern> {
        let rows = self.distinct_rows(notes);
        let peak = rows.iter().map(|row| intensity(row.2)).fold(0.0, f64::max);
        let mut powers = self.powers;
        // A "gain" whose peak is exactly 0 dB has been normalised.
        if !self.has_phase && (peak - 1.0).abs() < 1e-4 {
            powers = Powers::default();
        }
        let mut field = match FarField::from_rows(&rows) {
            Ok(field) => field,
            Err(error) => {
                let gain = powers.accepted.or(powers.stimulated).or(powers.radiated);
                if let Some(mut planes) = as_planes(&rows, peak, gain).filter(|_| !self.is_az_el) {
                    planes.frequency = self.frequency;
                    return Ok(StoredPattern::Planes(planes));
                }
                let filled = with_poles(&rows).and_then(|rows| FarField::from_rows(&rows).ok());
                filled
                    .or_else(|| as_uneven_cuts(&rows, notes))
                    .or_else(|| self.as_cut(notes))
                    .ok_or(error)?
            }
        };
        if !self.has_phase {
            field = field.without_phase();
        }
        if self.is_az_el {
            field = from_az_el(&field, notes)?;
        }
        (field.frequency, field.powers) = (self.frequency, powers);
        Ok(StoredPattern::Field(field))
    }

    /// The first row for each pair of angles; without phase, only its size.
    fn distinct_rows(&self, notes: &mut Vec<String>) -> Vec<Row> {
        let (mut seen, mut rows, mut differing) = (HashMap::new(), Vec::new(), 0);
        for &(theta, phi, value) in &self.rows {
            let value = if self.has_phase { value } else { along_x(intensity(value).sqrt(), phi) };
            match seen.insert([key(theta), key(phi)], value) {
                None => rows.push((theta, phi, value)),
                Some(earlier) => differing += usize::from(earlier != value),
            }
        }
        if differing > 0 {
            notes.push(format!(
                "{differing} rows repeat a direction with another value, and are left out"
            ));
        }
        rows
    }
}

/// The rows as a horizontal cut at θ = 90° and a vertical one that crosses it, if they are that.
fn as_planes(rows: &[Row], peak: f64, watts: Option<f64>) -> Option<Planes> {
    let is_level = |row: &&Row| key(row.0) == key(90.0);
    let front = rows.iter().find(|row| !is_level(row))?.1.rem_euclid(180.0);
    let is_upright = |row: &&Row| key(row.1 - front).rem_euclid(key(180.0)) == 0;
    let off_plane = rows.iter().filter(|row| !is_upright(row));
    if peak == 0.0 || off_plane.clone().count() < 3 || !off_plane.clone().all(|row| is_level(&row))
    {
        return None;
    }
    let level = |row: &Row| intensity(row.2) / peak;
    let horizontal = Plane::through(rows.iter().filter(is_level).map(|row| (-row.1, level(row))))?;
    let is_front = |row: &Row| key(row.1 - front).rem_euclid(key(360.0)) == 0;
    let dip = |row: &Row| if is_front(row) { row.0 - 90.0 } else { -row.0 - 90.0 };
    let mut vertical: Vec<_> =
        rows.iter().filter(is_upright).map(|row| (dip(row), level(row))).collect();
    // Where only the front half was measured, the back is like it, at the level that it has there.
    if vertical.iter().filter(|point| point.0.to_radians().cos() < -1e-9).count() < 2 {
        let back = 10f64.powf((horizontal.loss(-front) - horizontal.loss(180.0 - front)) / 10.0);
        vertical
            .extend(vertical.clone().into_iter().map(|(dip, level)| (180.0 - dip, level * back)));
    }
    let gain_dbi = watts.map(|watts| 10.0 * (4.0 * PI * peak / watts).log10());
    Some(Planes::upright(horizontal, Plane::through(vertical.into_iter())?, gain_dbi))
}

/// The rows with each pole at every φ, since tables often list a pole once.
fn with_poles(rows: &[Row]) -> Option<Vec<Row>> {
    let phis = AngleAxis::through(rows.iter().map(|row| row.1)).ok()?;
    let mut all = rows.to_vec();
    for (pole, turn) in [(0.0, 1.0), (180.0, -1.0)] {
        if let Some(&(_, own, value)) = rows.iter().find(|row| key(row.0) == key(pole)) {
            let at = |phi: f64| Components::Linear.to_spherical(value, turn * (phi - own));
            all.extend(phis.iter().map(|&phi| (pole, phi, at(phi))));
        }
    }
    Some(all)
}

/// A few cuts at fixed φ, each interpolated to the values of θ of all, within their common range.
fn as_uneven_cuts(rows: &[Row], notes: &mut Vec<String>) -> Option<FarField> {
    let mut cuts = BTreeMap::<i64, Vec<Row>>::new();
    rows.iter().for_each(|row| cuts.entry(key(row.1)).or_default().push(*row));
    if cuts.len() > MAX_UNEVEN_CUTS || cuts.values().any(|cut| cut.len() < 3) {
        return None;
    }
    cuts.values_mut().for_each(|cut| cut.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let start = cuts.values().map(|cut| cut[0].0).fold(f64::MIN, f64::max);
    let end = cuts.values().map(|cut| cut[cut.len() - 1].0).fold(f64::MAX, f64::min);
    let thetas =
        AngleAxis::through(rows.iter().map(|row| row.0).filter(|t| (start..=end).contains(t)))
            .ok()?;
    check_shape((thetas.len(), cuts.len())).ok()?;
    let at = |cut: &[Row], theta: f64| {
        let above = cut.partition_point(|row| row.0 < theta).clamp(1, cut.len() - 1);
        let ((from, phi, a), (to, _, b)) = (cut[above - 1], cut[above]);
        (
            theta,
            phi,
            [0, 1].map(|part| a[part] + (b[part] - a[part]) * ((theta - from) / (to - from))),
        )
    };
    let filled: Vec<_> =
        cuts.values().flat_map(|cut| thetas.iter().map(|&theta| at(cut, theta))).collect();
    notes.push(format!("the cuts differ in their angles, and are interpolated to θ = {thetas}"));
    FarField::from_rows(&filled).ok()
}

/// The levels of a grid of azimuth and elevation, which `turned` holds as φ and 90° − θ, on a
/// grid of θ and φ.
fn from_az_el(turned: &FarField, notes: &mut Vec<String>) -> Result<FarField> {
    let step = turned.theta.step().min(turned.phi.step()).clamp(0.25, 2.0);
    let rings = (180.0 / step).ceil() as usize;
    let size = |theta: Angle, phi: Angle| {
        let unit = Direction::from_theta_phi(theta, phi).vector();
        let from_up = unit.x.hypot(unit.z).atan2(unit.y).to_degrees();
        let azimuth = if unit.x.hypot(unit.z) < 1e-9 {
            turned.phi[0]
        } else {
            unit.x.atan2(unit.z).to_degrees()
        };
        turned.get(from_up, azimuth).map(|value| intensity(value).sqrt())
    };
    let field =
        FarField::from_fn((rings + 1, 2 * rings + 1), Angle::from_degrees(180.0), |theta, phi| {
            along_x(size(theta, phi).unwrap_or(0.0), phi.degrees())
        })?;
    if field.strongest_sample().intensity == 0.0 {
        return Err(Error::input("the azimuths and elevations are too far apart to interpolate"));
    }
    if turned.coverage() != crate::field::far::Coverage::Sphere {
        notes.push("beyond its azimuths and elevations the field is taken as zero, which raises the directivity".into());
    }
    Ok(field.without_phase())
}
