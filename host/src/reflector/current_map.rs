//! A dish's current on a square grid.

use super::Reflector;
use crate::output::write_csv;
use crate::waves::Linspace;
use crate::{Error, Result};
use beamwright_core::Vec3;
use beamwright_core::waves::{ComplexVec3, Paraboloid};
use rayon::prelude::*;
use std::path::Path;

const MAX_SIDE: usize = 2001;

/// The surface current on a square grid over the aperture, for a feed that radiates one watt.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CurrentMap {
    /// The dish.
    pub dish: Paraboloid,
    /// The number of points along each side.
    pub side: usize,
    /// Each point of the parent surface, row after row along x, with its current in A/m if it is
    /// on the dish.
    pub samples: Vec<(Vec3, Option<ComplexVec3>)>,
}

impl Reflector {
    /// The current at `side` × `side` points.
    pub fn current_map(&self, side: usize) -> Result<CurrentMap> {
        if !(2..=MAX_SIDE).contains(&side) {
            return Err(Error::argument("samples", format!("it must be from 2 to {MAX_SIDE}")));
        }
        let across = Linspace::centred(0.0, 2.0 * self.dish.radius(), side);
        let sample = |index: usize| {
            let (x, y) = (self.dish.offset() + across.at(index % side), across.at(index / side));
            (self.dish.point(x, y), self.current(x, y))
        };
        let samples = (0..side * side).into_par_iter().map(sample).collect();
        Ok(CurrentMap { dish: self.dish, side, samples })
    }
}

impl CurrentMap {
    /// Writes the points on the dish and their current in A/m.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let names =
            ["x_m", "y_m", "z_m", "js_x_re", "js_x_im", "js_y_re", "js_y_im", "js_z_re", "js_z_im"];
        let rows = self.samples.iter().filter_map(|&(at, current)| {
            let ComplexVec3 { x, y, z } = current?;
            Some([at.x, at.y, at.z, x.re, x.im, y.re, y.im, z.re, z.im])
        });
        write_csv(path, &names, rows)
    }
}
