//! The field near a dish.

use super::currents::MAX_TERMS;
use super::{RadiationMethod, Reflector};
use crate::waves::{
    Expansion, Form, MAX_VECTOR_POINTS, NearField, Patch, Place, PointFields, Sheet,
};
use crate::waves::{Surface, SurfaceDefaults, SurfaceSpec, check_range};
use crate::{Error, Result, progress};
use beamwright_core::waves::{ComplexVec3, Field, Paraboloid};
use beamwright_core::{Angle, Length, Vec3};
use rayon::prelude::*;
use std::f64::consts::PI;

/// The most quadrature nodes times points: about a minute's work.
const MAX_WORK: f64 = 4e10;
/// The farthest rim, in wavelengths from the vertex, for which the series is formed.
const MAX_SERIES_RADIUS: f64 = 200.0;
/// The series is taken where its last terms are below this fraction of the field.
const CONVERGED: f64 = 1e-7;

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
    ///
    /// Source matching sums the dish's spherical waves wherever they converge, which is outside
    /// the sphere about the vertex that holds the dish, and integrates the current elsewhere.
    /// Physical optics takes the series only where it is the quicker. The two agree to 1e-6.
    pub fn near_field(&self, method: RadiationMethod, surface: &Surface) -> Result<NearField> {
        surface.check_size(MAX_VECTOR_POINTS)?;
        let fields = match self.on_sphere(surface)? {
            Some(fields) => fields,
            None => self.at_points(method, surface.points())?,
        };
        Ok(NearField { surface: *surface, warnings: blanks(&fields), fields })
    }

    /// The same at points, in metres from the vertex.
    pub fn fields_at(&self, method: RadiationMethod, points: &[Vec3]) -> Result<PointFields> {
        points
            .iter()
            .try_for_each(|point| check_range("at_point", point.norm(), self.frequency))?;
        let fields = self.at_points(method, points.iter().copied())?;
        Ok(PointFields::new(points, &fields, blanks(&fields)))
    }

    /// The field of dish and feed together at each of `points`, by direct integration of the
    /// current, which holds at any distance. It is `None` on the dish and within the feed.
    pub fn near_fields(&self, points: &[Vec3]) -> Result<Vec<Option<Field>>> {
        if points.is_empty() {
            return Ok(Vec::new());
        }
        check_work(self.nodes(), points.len())?;
        let surface = [self.dish];
        let sheet = self.sheet(&surface)?;
        let bar = progress::bar("Integrating", points.len());
        let at = |&point: &Vec3| {
            bar.inc(1);
            self.with_feed(point, || sheet.field_at(Form::Equivalence, point))
        };
        points.par_iter().map(at).collect()
    }

    fn with_feed(
        &self,
        point: Vec3,
        of_dish: impl FnOnce() -> Option<Field>,
    ) -> Result<Option<Field>> {
        Ok(self.feed_field(point)?.and_then(|feed| Some(feed + of_dish()?)))
    }

    /// The field on a sphere that the series reaches, where a whole ring costs as much as a point.
    fn on_sphere(&self, surface: &Surface) -> Result<Option<Vec<Option<Field>>>> {
        let Surface::Sphere { radius, grid } = *surface else { return Ok(None) };
        if !self.series_radius().is_some_and(|least| radius >= least) {
            return Ok(None);
        }
        let (series, length) = (self.series(radius)?, Length::from_metres(radius));
        let sum = series.on_sphere(self.frequency, length, &grid.thetas(), &grid.phis())?;
        let Some(sum) = sum.filter(|sum| sum.error <= CONVERGED) else { return Ok(None) };
        let at = |(index, &field)| self.with_feed(surface.point(index), || Some(field));
        sum.value.par_iter().enumerate().map(at).collect::<Result<_>>().map(Some)
    }

    fn at_points(
        &self,
        method: RadiationMethod,
        points: impl ExactSizeIterator<Item = Vec3>,
    ) -> Result<Vec<Option<Field>>> {
        let is_quicker = points.len() >= 100 && self.series_work() < self.nodes();
        let is_wanted = method == RadiationMethod::SourceMatching || is_quicker;
        let Some(least) = self.series_radius().filter(|_| is_wanted) else {
            check_work(self.nodes(), points.len())?;
            return self.near_fields(&points.collect::<Vec<_>>());
        };
        check_work(self.series_work(), points.len())?;
        let points: Vec<_> = points.collect();
        let radii = points.iter().map(|point| point.norm()).filter(|&radius| radius >= least);
        check_work(self.nodes(), points.len() - radii.clone().count())?;
        let Some(nearest) = radii.reduce(f64::min) else { return self.near_fields(&points) };

        let (series, bar) = (self.series(nearest)?, progress::bar("Summing waves", points.len()));
        let summed = |&point: &Vec3| {
            bar.inc(1);
            let sum = (point.norm() >= least).then(|| series.near_field(self.frequency, point));
            let sum = sum.transpose()?.flatten().filter(|sum| sum.error <= CONVERGED);
            sum.map(|sum| self.with_feed(point, || Some(sum.value))).transpose()
        };
        let summed: Vec<_> = points.par_iter().map(summed).collect::<Result<_>>()?;
        drop(bar);
        let left = points.iter().zip(&summed).filter(|pair| pair.1.is_none()).map(|pair| *pair.0);
        let mut integrated = self.near_fields(&left.collect::<Vec<_>>())?.into_iter();
        Ok(summed.into_iter().map(|sum| sum.or_else(|| integrated.next()).flatten()).collect())
    }

    /// The distance from the vertex beyond which the series is used, unless the dish is too large.
    fn series_radius(&self) -> Option<f64> {
        let (extent, wavelength) =
            (self.dish.far_rim().norm(), self.frequency.wavelength().metres());
        let is_within_limits = extent <= MAX_SERIES_RADIUS * wavelength
            && self.terms(Angle::from_radians(PI)) <= MAX_TERMS as f64;
        is_within_limits.then_some(1.1 * extent + 2.0 * wavelength)
    }

    /// The spherical waves of the dish's current about the vertex, good from `nearest` outwards.
    fn series(&self, nearest: f64) -> Result<Expansion> {
        let rings = self.currents(Angle::from_radians(PI))?.rings;
        Expansion::from_ring_currents(self.frequency.wavenumber(), &rings, Some(nearest))
    }

    /// What the series costs at one point, in quadrature nodes.
    fn series_work(&self) -> f64 {
        let degree = self.frequency.wavenumber() * self.dish.far_rim().norm() + 40.0;
        let order = if self.dish.offset() == 0.0 { self.feed_order() as f64 } else { degree };
        4.0 * degree * (order.min(degree) + 8.0)
    }

    /// About how many quadrature nodes the direct integral has, in both hands together.
    fn nodes(&self) -> f64 {
        let panels_across =
            self.frequency.wavenumber() * (1.0 + self.slope()) * self.dish.radius() / 20.0;
        512.0 * PI * (panels_across + 1.0).powi(2)
    }

    /// How fast the feed's field varies along the dish, in units of the wavenumber.
    fn slope(&self) -> f64 {
        let incidence = 0.5 * self.dish.angle_to(self.dish.far_rim().x).radians();
        let degree = (self.feed.band.0 + self.shift_degree()) as f64;
        incidence.sin() + degree / (self.frequency.wavenumber() * self.dish.focus().z)
    }

    /// On a conductor the tangential E is zero and the tangential H is doubled.
    fn sheet<'a>(
        &'a self,
        surface: &'a [Paraboloid],
    ) -> Result<Sheet<'a, Paraboloid, impl Fn(Vec3) -> Field + Sync>> {
        let total = |point| Field::from_e_h(ComplexVec3::ZERO, self.incident(point).h() * 2.0);
        Sheet::new(self.frequency, surface, self.slope(), total)
    }
}

fn check_work(nodes: f64, points: usize) -> Result<()> {
    if nodes * points as f64 <= MAX_WORK {
        return Ok(());
    }
    let most = (MAX_WORK / nodes).floor();
    Err(Error::input(format!(
        "the dish is too large for a near field at {points} such points; it takes up to {most}"
    )))
}

/// Says so if some points have no field.
fn blanks(fields: &[Option<Field>]) -> Vec<String> {
    let warning = "no field is given for points on the dish or inside the feed's minimum sphere";
    Vec::from_iter(fields.contains(&None).then(|| warning.into()))
}
