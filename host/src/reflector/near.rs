//! The field near a dish.

use super::Reflector;
use crate::waves::{Form, MAX_VECTOR_POINTS, NearField, Patch, Place, PointFields, Sheet};
use crate::waves::{Surface, SurfaceDefaults, SurfaceSpec, check_range};
use crate::{Error, Result, progress};
use beamwright_core::waves::{ComplexVec3, Field, Paraboloid};
use beamwright_core::{Length, Vec3};
use rayon::prelude::*;

/// The most quadrature nodes times points: about a minute's work.
const MAX_WORK: f64 = 4e10;

impl Patch for Paraboloid {
    fn place(&self, u: f64, v: f64) -> Place {
        let outer = Length::from_metres(self.radius());
        let flat = crate::waves::Annulus { inner: Length::default(), outer }.place(u, v);
        let position = self.point(self.offset() + flat.position.x, flat.position.y);
        let normal = self.normal(position);
        let lift = |step: Vec3| Vec3::new(step.x, step.y, -step.dot(normal));
        Place { position, du: lift(flat.du), dv: lift(flat.dv) }
    }
}

impl Reflector {
    /// The surface that `spec` asks for, by default one and a half times as wide as the dish.
    pub fn surface(&self, spec: &SurfaceSpec) -> Result<Surface> {
        let (middle, width) = (self.dish.offset(), &|_| 3.0 * self.dish.radius());
        spec.resolve(self.frequency, &SurfaceDefaults { middle, width, phis: 361, is_strip: false })
    }

    /// E and H of dish and feed together on a surface.
    pub fn near_field(&self, surface: &Surface) -> Result<NearField> {
        surface.check_size(MAX_VECTOR_POINTS)?;
        let fields = self.near_fields(&surface.points().collect::<Vec<_>>())?;
        Ok(NearField { surface: *surface, warnings: blanks(&fields), fields })
    }

    /// The same at points, in metres from the vertex.
    pub fn fields_at(&self, points: &[Vec3]) -> Result<PointFields> {
        points
            .iter()
            .try_for_each(|point| check_range("at_point", point.norm(), self.frequency))?;
        let fields = self.near_fields(points)?;
        Ok(PointFields::new(points, &fields, blanks(&fields)))
    }

    /// The field of dish and feed together at each of `points`, by direct integration of the
    /// current, which holds at any distance. It is `None` on the dish and within the feed.
    pub fn near_fields(&self, points: &[Vec3]) -> Result<Vec<Option<Field>>> {
        let surface = [self.dish];
        let sheet = self.sheet(&surface)?;
        if sheet.nodes() as f64 * points.len() as f64 > MAX_WORK {
            return Err(Error::input(format!(
                "the near field of this dish can be found at up to {:.0} points, not {}",
                (MAX_WORK / sheet.nodes() as f64).floor(),
                points.len()
            )));
        }
        let bar = progress::bar("Integrating", points.len());
        let at = |&point: &Vec3| {
            bar.inc(1);
            let feed = self.feed_field(point)?;
            Ok(feed.and_then(|feed| Some(feed + sheet.field_at(Form::Equivalence, point)?)))
        };
        points.par_iter().map(at).collect()
    }

    /// On a conductor the tangential E is zero and the tangential H is doubled.
    fn sheet<'a>(
        &'a self,
        surface: &'a [Paraboloid],
    ) -> Result<Sheet<'a, Paraboloid, impl Fn(Vec3) -> Field + Sync>> {
        let incidence = 0.5 * self.dish.angle_to(self.dish.far_rim().x).radians();
        let degree = (self.feed.band.0 + self.shift_degree()) as f64;
        let slope = incidence.sin() + degree / (self.frequency.wavenumber() * self.dish.focus().z);
        let total = |point| Field::from_e_h(ComplexVec3::ZERO, self.incident(point).h() * 2.0);
        Sheet::new(self.frequency, surface, slope, total)
    }
}

/// Says so if some points have no field.
fn blanks(fields: &[Option<Field>]) -> Vec<String> {
    let warning = "no field is given for points on the dish or inside the feed's minimum sphere";
    Vec::from_iter(fields.contains(&None).then(|| warning.into()))
}
