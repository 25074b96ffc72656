//! Smooth pieces of surface, each the image of the unit square.

use beamwright_core::{Length, Vec3};
use std::f64::consts::TAU;

/// A point of a patch with its two tangents. The normal is along `du` × `dv`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// The point, in metres.
    pub position: Vec3,
    /// Its derivative by u.
    pub du: Vec3,
    /// Its derivative by v.
    pub dv: Vec3,
}

/// A smooth map from 0 ≤ u, v ≤ 1 to space.
pub trait Patch: Sync {
    /// Whether the patch is flat and one of many, so that a small one needs few nodes.
    const IS_FACET: bool = false;

    /// The point at (`u`, `v`).
    fn place(&self, u: f64, v: f64) -> Place;
}

/// A surface given by a function of (u, v).
#[derive(Clone, Copy, Debug)]
pub struct Parametric<F>(pub F);

impl<F: Fn(f64, f64) -> Place + Sync> Patch for Parametric<F> {
    fn place(&self, u: f64, v: f64) -> Place {
        self.0(u, v)
    }
}

/// A facet of a mesh. Its corners run anticlockwise about the normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle(pub [Vec3; 3]);

impl Patch for Triangle {
    const IS_FACET: bool = true;

    fn place(&self, u: f64, v: f64) -> Place {
        let [a, b, c] = self.0;
        let du = b - a + (c - b) * v;
        Place { position: a + du * u, du, dv: (c - b) * u }
    }
}

/// A rectangle in z = 0, centred on the origin, that faces +z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    /// The side along x.
    pub width: Length,
    /// The side along y.
    pub height: Length,
}

impl Patch for Rectangle {
    fn place(&self, u: f64, v: f64) -> Place {
        let du = Vec3::new(self.width.metres(), 0.0, 0.0);
        let dv = Vec3::new(0.0, self.height.metres(), 0.0);
        Place { position: du * (u - 0.5) + dv * (v - 0.5), du, dv }
    }
}

/// A disc or a ring in z = 0, centred on the origin, that faces +z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Annulus {
    /// The radius of the hole; zero for a disc.
    pub inner: Length,
    /// The radius of the rim.
    pub outer: Length,
}

impl Patch for Annulus {
    fn place(&self, u: f64, v: f64) -> Place {
        let width = self.outer.metres() - self.inner.metres();
        let (radius, (sin, cos)) = (self.inner.metres() + width * u, (TAU * v).sin_cos());
        let outwards = Vec3::new(cos, sin, 0.0);
        let dv = Vec3::new(-sin, cos, 0.0) * (TAU * radius);
        Place { position: outwards * radius, du: outwards * width, dv }
    }
}
