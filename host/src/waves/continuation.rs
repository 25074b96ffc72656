//! The near field of a series at any points, each by the way that holds there.

use super::{Estimate, Expansion, Interior, Surface};
use crate::{Error, Result, progress};
use beamwright_core::waves::Field;
use beamwright_core::waves::optics::{Current, Source};
use beamwright_core::{Frequency, Length, Vec3};
use rayon::prelude::*;

/// Where the currents are known, a series with larger last terms gives way to their direct sum.
const ACCURATE: f64 = 1e-7;
/// Otherwise, larger last terms than this earn a warning.
const UNCONVERGED: f64 = 1e-2;
/// The most points times modes or currents: about a minute's work.
const MAX_WORK: f64 = 2e10;

/// An outgoing series, with its currents if they are known.
pub(super) struct Continuation<'a> {
    pub(super) frequency: Frequency,
    pub(super) series: &'a Expansion,
    pub(super) currents: Option<[&'a [Current]; 2]>,
}

/// Fields, where they are known, and warnings.
type FieldsAndWarnings = (Vec<Option<Field>>, Vec<String>);

impl Continuation<'_> {
    pub(super) fn on_surface(&self, surface: &Surface) -> Result<FieldsAndWarnings> {
        if let Surface::Sphere { radius, grid } = surface {
            let radius = Length::from_metres(*radius);
            let whole =
                self.series.on_sphere(self.frequency, radius, &grid.thetas(), &grid.phis())?;
            if let Some(whole) = whole.filter(|whole| self.accepts(whole)) {
                let warnings = self.warnings(&[], whole.error);
                return Ok((whole.value.into_iter().map(Some).collect(), warnings));
            }
        }
        self.at_points(&surface.points().collect::<Vec<_>>())
    }

    pub(super) fn at_points(&self, points: &[Vec3]) -> Result<FieldsAndWarnings> {
        let sources = self.currents.map_or(0, |hands| 10 * (hands[0].len() + hands[1].len()));
        let work = (self.series.degree() * (self.series.order() + 8) + sources) as f64;
        if work * points.len() as f64 > MAX_WORK {
            let most = (MAX_WORK / work).floor();
            return Err(Error::input(format!("this field can be found at up to {most} points")));
        }
        let (interior, bar) = (self.interior(points), progress::bar("Summing waves", points.len()));
        let at = |&point: &Vec3| {
            bar.inc(1);
            let inner = interior.as_ref().map(|series| series.field(point)).transpose()?.flatten();
            let sum = inner.or(self.series.near_field(self.frequency, point)?);
            Ok(match sum.filter(|sum| self.accepts(sum)) {
                Some(sum) => (Some(sum.value), sum.error),
                None => (self.direct(point), 0.0),
            })
        };
        let (fields, errors): (Vec<_>, Vec<_>) =
            points.par_iter().map(at).collect::<Result<_>>()?;
        Ok((fields, self.warnings(points, errors.into_iter().fold(0.0, f64::max))))
    }

    fn accepts<T>(&self, sum: &Estimate<T>) -> bool {
        self.currents.is_none() || sum.error <= ACCURATE
    }

    /// The regular series for those points that are well inside all the currents.
    fn interior(&self, points: &[Vec3]) -> Option<Interior> {
        let currents = self.currents?;
        let nearest =
            currents.into_iter().flatten().map(|node| node.position.norm()).reduce(f64::min)?;
        let radii =
            points.iter().map(|point| point.norm()).filter(|&radius| radius < 0.8 * nearest);
        let radius = Length::from_metres(radii.reduce(f64::max)?);
        Interior::from_currents(self.frequency, currents, radius).ok()
    }

    fn direct(&self, point: Vec3) -> Option<Field> {
        let (k, currents) = (self.frequency.wavenumber(), self.currents?);
        let is_clear = |node: &Current| k * (node.position - point).norm() > 1e-6;
        let field = || Field::from_fn(|hand| currents[hand as usize].field(k, hand, point));
        currents.into_iter().flatten().all(is_clear).then(field)
    }

    fn warnings(&self, points: &[Vec3], error: f64) -> Vec<String> {
        let radius = self.series.minimum_radius(self.frequency).metres();
        let inside = points.iter().filter(|point| point.norm() < radius * (1.0 - 1e-12)).count();
        let mut warnings = Vec::new();
        if inside > 0 {
            let which =
                if inside == 1 { "1 point is".into() } else { format!("{inside} points are") };
            let outcome = match self.currents {
                Some(_) => {
                    "the interior series or the currents' direct sum is used, except on a current"
                }
                None => "no field is given. If the sources are smaller, give their minimum radius",
            };
            warnings.push(format!(
                "{which} inside the minimum sphere, of radius {radius:.4e} m, where the outgoing \
                 series diverges; {outcome}"
            ));
        }
        if error > UNCONVERGED {
            warnings.push(format!(
                "the series has not converged at the nearest point: its last terms are {:.1} % of \
                 the field there",
                100.0 * error
            ));
        }
        warnings
    }
}
