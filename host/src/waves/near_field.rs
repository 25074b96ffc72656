//! E and H at points and on surfaces.

use super::Surface;
use crate::Result;
use crate::output::write_csv;
use beamwright_core::Vec3;
use beamwright_core::waves::{ComplexVec3, Field, Hand, IMPEDANCE, Triad, axial_ratio};
use serde::Serialize;
use std::path::Path;

/// The most points at which E and H are found. They take 830 MB.
pub const MAX_VECTOR_POINTS: usize = 8_000_000;

/// The field at each point of a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NearField {
    /// Where it is sampled.
    pub surface: Surface,
    /// The field, row after row, where it is known.
    pub fields: Vec<Option<Field>>,
    /// Why some points have none, and reasons to doubt the rest.
    pub warnings: Vec<String>,
}

/// The part of `field` that has this hand.
fn only(field: Field, hand: Hand) -> Field {
    Field::from_fn(|each| if each == hand { field.hand(hand) } else { ComplexVec3::ZERO })
}

/// The peak size of E in the right hand and in the left.
pub(crate) fn hand_strengths(field: &Field) -> [f64; 2] {
    Hand::BOTH.map(|hand| IMPEDANCE.sqrt() * field.hand(hand).norm())
}

impl NearField {
    /// The part of the field that has this hand. It obeys Maxwell's equations on its own.
    #[must_use]
    pub fn only(mut self, hand: Hand) -> Self {
        self.fields.iter_mut().flatten().for_each(|field| *field = only(*field, hand));
        self
    }

    /// Writes E in V/m, H in A/m and the power flow in W/m², and then the size of E in each hand.
    /// On a sphere the components are along r, θ and φ. An unknown field leaves its cells empty.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let (place, parts) = match self.surface {
            Surface::Sphere { .. } => (["radius_m", "theta_deg", "phi_deg"], ["r", "theta", "phi"]),
            _ => (["x_m", "y_m", "z_m"], ["x", "y", "z"]),
        };
        let phasors =
            ["e", "h"].map(|v| parts.map(|p| ["re", "im"].map(|n| format!("{v}_{p}_{n}"))));
        let flows = parts.map(|part| format!("s_{part}"));
        let names = phasors.as_flattened().as_flattened().iter().chain(&flows).map(String::as_str);
        let names: Vec<_> = place.into_iter().chain(names).chain(["e_right", "e_left"]).collect();
        let rows = self.fields.iter().enumerate().map(|(index, field)| {
            let (place, axes) = self.frame(index);
            let mut row = place.to_vec();
            if let Some(field) = field {
                let phasors =
                    [field.e(), field.h()].map(|vector| axes.map(|axis| vector.along(axis)));
                row.extend(phasors.as_flattened().iter().flat_map(|part| [part.re, part.im]));
                row.extend(axes.map(|axis| field.power_flow().dot(axis)));
                row.extend(hand_strengths(field));
            }
            row.resize(names.len(), f64::NAN);
            row
        });
        write_csv(path, &names, rows)
    }

    /// A point's coordinates, and the axes of its vectors.
    fn frame(&self, index: usize) -> ([f64; 3], [Vec3; 3]) {
        let Surface::Sphere { radius, grid } = self.surface else {
            let Vec3 { x, y, z } = self.surface.point(index);
            return ([x, y, z], crate::field::frame::Basis::GLOBAL.0);
        };
        let ([theta, phi], angles) = (grid.degrees(index), grid.angles(index));
        let triad = Triad::new(angles.0, angles.1);
        ([radius, theta, phi], [triad.radial, triad.theta, triad.phi])
    }
}

/// The field at some points.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PointFields {
    /// One for each point.
    pub points: Vec<PointField>,
    /// Why some points have no field, and reasons to doubt the rest.
    pub warnings: Vec<String>,
}

impl PointFields {
    /// The part of each field that has this hand.
    #[must_use]
    pub fn only(mut self, hand: Hand) -> Self {
        for point in &mut self.points {
            let place = Vec3::new(point.x_m, point.y_m, point.z_m);
            *point = PointField::new(place, point.field.map(|field| only(field, hand)));
        }
        self
    }

    pub(crate) fn new(points: &[Vec3], fields: &[Option<Field>], warnings: Vec<String>) -> Self {
        let points =
            points.iter().zip(fields).map(|(&point, &field)| PointField::new(point, field));
        Self { points: points.collect(), warnings }
    }
}

/// The field at one point. Phasors are peak values, as `[re, im]` for x, y and z.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PointField {
    /// The point's x.
    pub x_m: f64,
    /// The point's y.
    pub y_m: f64,
    /// The point's z.
    pub z_m: f64,
    /// E, if the field is known there.
    pub e_v_m: Option<[[f64; 2]; 3]>,
    /// H.
    pub h_a_m: Option<[[f64; 2]; 3]>,
    /// The mean Poynting vector.
    pub power_flow_w_m2: Option<[f64; 3]>,
    /// The axial ratio of E, unless that is linear.
    pub axial_ratio_db: Option<f64>,
    /// The size of the right-hand part of E.
    pub e_right_v_m: Option<f64>,
    /// The size of the left-hand part of E.
    pub e_left_v_m: Option<f64>,
    /// The same field, to compute with.
    #[serde(skip)]
    pub field: Option<Field>,
}

impl PointField {
    fn new(point: Vec3, field: Option<Field>) -> Self {
        let parts = |vector: ComplexVec3| vector.components().map(|part| [part.re, part.im]);
        let ratio = field.and_then(|field| axial_ratio(field.e()));
        Self {
            x_m: point.x,
            y_m: point.y,
            z_m: point.z,
            e_v_m: field.map(|field| parts(field.e())),
            h_a_m: field.map(|field| parts(field.h())),
            power_flow_w_m2: field.map(|field| field.power_flow()).map(|s| [s.x, s.y, s.z]),
            axial_ratio_db: ratio.map(|ratio| 20.0 * ratio.log10()).filter(|db| *db < 100.0),
            e_right_v_m: field.map(|field| hand_strengths(&field)[0]),
            e_left_v_m: field.map(|field| hand_strengths(&field)[1]),
            field,
        }
    }
}
