//! Observation surfaces: where a near field is sampled.

use super::Linspace;
use crate::field::Grid;
use crate::quantity::Distance;
use crate::{Error, Result};
use beamwright_core::waves::Triad;
use beamwright_core::{Angle, Frequency, Vec3};

/// The most points of a surface. A scalar field on them takes 256 MiB.
pub const MAX_SURFACE_POINTS: usize = 1 << 24;
/// The farthest point, in wavelengths. Beyond it the phase would be lost to rounding.
const MAX_RANGE: f64 = 1e12;

/// A regular grid of points, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Surface {
    /// One row along the z axis.
    Axis {
        /// The points.
        z: Linspace,
    },
    /// A plane across the z axis.
    Plane {
        /// The columns.
        x: Linspace,
        /// The rows.
        y: Linspace,
        /// Where it crosses the axis.
        z: f64,
    },
    /// The xz plane.
    Section {
        /// The columns.
        x: Linspace,
        /// The rows.
        z: Linspace,
    },
    /// A sphere about the origin.
    Sphere {
        /// Its radius.
        radius: f64,
        /// The rows of θ and the columns of φ.
        grid: Grid,
    },
}

impl Surface {
    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        match self {
            Self::Axis { z } => (1, z.count),
            Self::Plane { x, y: rows, .. } | Self::Section { x, z: rows } => (rows.count, x.count),
            Self::Sphere { grid, .. } => grid.shape(),
        }
    }

    /// The points, row after row.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Vec3> + Clone + use<> {
        let surface = *self;
        (0..self.len()).map(move |index| surface.point(index))
    }

    pub(crate) fn len(&self) -> usize {
        self.shape().0.saturating_mul(self.shape().1)
    }

    pub(crate) fn point(&self, index: usize) -> Vec3 {
        let (row, column) = (index / self.shape().1, index % self.shape().1);
        match *self {
            Self::Axis { z } => Vec3::new(0.0, 0.0, z.at(column)),
            Self::Plane { x, y, z } => Vec3::new(x.at(column), y.at(row), z),
            Self::Section { x, z } => Vec3::new(x.at(column), 0.0, z.at(row)),
            Self::Sphere { radius, grid } => {
                let (theta, phi) = grid.angles(index);
                Triad::new(theta, phi).radial * radius
            }
        }
    }

    /// The argument that an error about this surface is blamed on.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Axis { .. } => "axis",
            Self::Plane { .. } => "plane",
            Self::Section { .. } => "section",
            Self::Sphere { .. } => "sphere",
        }
    }

    /// Refuses a surface without points, or with more than `most`.
    pub(crate) fn check_size(&self, most: usize) -> Result<()> {
        if (1..=most).contains(&self.len()) {
            return Ok(());
        }
        Err(Error::argument("samples", format!("the number of points must be from 1 to {most}")))
    }
}

/// Where a surface lies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Placement {
    /// The z axis, between two values of z.
    Axis([Distance; 2]),
    /// The plane at this z.
    Plane(Distance),
    /// The xz plane, between two values of z.
    Section([Distance; 2]),
    /// The sphere of this radius about the origin.
    Sphere(Distance),
}

/// A surface as users ask for it. The antenna supplies what is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceSpec {
    /// Where it lies.
    pub placement: Placement,
    /// The width of a plane or a section.
    pub span: Option<Distance>,
    /// The numbers of points along x and y, along x and z, or in θ and φ. A line takes the same
    /// number twice.
    pub samples: Option<(usize, usize)>,
}

/// What suits one antenna.
pub(crate) struct SurfaceDefaults<'a> {
    /// The x on which planes and sections are centred.
    pub(crate) middle: f64,
    /// Their width, for the farthest z.
    pub(crate) width: &'a dyn Fn(f64) -> f64,
    /// The values of φ on a sphere.
    pub(crate) phis: usize,
    /// Whether the field is the same at every y, so that a plane needs only one row.
    pub(crate) is_strip: bool,
}

impl SurfaceSpec {
    /// The surface at `placement`, with the width and the samples that suit the antenna.
    pub fn new(placement: Placement) -> Self {
        Self { placement, span: None, samples: None }
    }

    pub(crate) fn resolve(
        &self,
        frequency: Frequency,
        defaults: &SurfaceDefaults,
    ) -> Result<Surface> {
        let size = |name, distance| match metres(name, distance, frequency)? {
            size if size > 0.0 => Ok(size),
            _ => Err(Error::argument(name, "it must be above zero")),
        };
        let range = |name, [from, to]: [Distance; 2], count| {
            let (from, to) = (metres(name, from, frequency)?, metres(name, to, frequency)?);
            match from < to {
                true => Ok(Linspace { from, to, count }),
                false => Err(Error::argument(name, "it must run from a smaller z to a larger one")),
            }
        };
        let span = self.span.map(|span| size("span", span)).transpose()?;
        let side = |middle, z, count| {
            Linspace::centred(middle, span.unwrap_or_else(|| (defaults.width)(z)), count)
        };
        let (columns, rows) = self.samples.unwrap_or((201, 201));
        if columns.min(rows) < 2 {
            return Err(Error::argument("samples", "each count must be at least 2"));
        }
        let surface = match self.placement {
            Placement::Axis(_) | Placement::Sphere(_) if span.is_some() => {
                return Err(Error::argument("span", "it needs `plane` or `section`"));
            }
            Placement::Axis(ends) => Surface::Axis { z: range("axis", ends, self.one_count()?)? },
            Placement::Plane(z) => {
                let z = metres("plane", z, frequency)?;
                let (columns, y) = match defaults.is_strip {
                    true => (self.one_count()?, Linspace::single(0.0)),
                    false => (columns, side(0.0, z, rows)),
                };
                Surface::Plane { x: side(defaults.middle, z, columns), y, z }
            }
            Placement::Section(ends) => {
                let z = range("section", ends, rows)?;
                Surface::Section { x: side(defaults.middle, z.to, columns), z }
            }
            Placement::Sphere(radius) => {
                let (thetas, phis) = self.samples.unwrap_or((181, defaults.phis));
                let grid = Grid::new(thetas, phis, Angle::from_degrees(180.0));
                let grid = grid.map_err(|error| error.about("samples"))?;
                Surface::Sphere { radius: size("sphere", radius)?, grid }
            }
        };
        surface.check_size(MAX_SURFACE_POINTS).map(|()| surface)
    }

    fn one_count(&self) -> Result<usize> {
        match self.samples.unwrap_or((1001, 1001)) {
            (first, second) if first == second => Ok(first),
            _ => Err(Error::argument("samples", "a line takes one count")),
        }
    }
}

fn metres(name: &'static str, distance: Distance, frequency: Frequency) -> Result<f64> {
    let metres = distance.at(frequency).metres();
    check_range(name, metres, frequency).map(|()| metres)
}

/// Refuses a distance from the origin at which a field would have no phase.
pub(crate) fn check_range(name: &'static str, metres: f64, frequency: Frequency) -> Result<()> {
    match metres.abs() <= MAX_RANGE * frequency.wavelength().metres() {
        true => Ok(()),
        false => Err(Error::argument(name, format!("it must be within {MAX_RANGE:e} wavelengths"))),
    }
}
