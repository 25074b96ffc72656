//! The part of the sphere that is searched, and its samples.

use crate::field::frame::{Basis, direction};
use crate::field::grid::{Grid, MAX_DIRECTIONS};
use crate::{Error, Result};
use beamwright_core::{Angle, Direction, Vec3};
use std::f64::consts::{PI, TAU};

/// The sphere or a part of it, divided into rows of cells. It should put three samples or more
/// across each lobe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub(super) rows: usize,
    pub(super) columns: usize,
    coordinates: Coordinates,
    /// Whether each row of samples ends with its first again, as in a [`Grid`].
    pub(super) repeats_seam: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Coordinates {
    /// Rows of equal θ from the pole to `theta_max`, and columns of equal φ.
    Polar { basis: Basis, theta_max: f64 },
    /// Rows of equal v and columns of equal u, each with its range.
    Cosines { u: [f64; 2], v: [f64; 2] },
}

impl Region {
    /// The whole sphere, in steps of at most `step`.
    pub fn sphere(step: Angle) -> Result<Self> {
        Self::cap(Direction::BORESIGHT, Angle::from_radians(PI), step)
    }

    /// The directions within `half_angle` of `axis`, in steps of at most `step`.
    pub fn cap(axis: Direction, half_angle: Angle, step: Angle) -> Result<Self> {
        let (theta_max, step) = (half_angle.radians().min(PI), step.radians());
        if !(half_angle.radians() > 0.0 && step > 0.0) {
            return Err(Error::input("a search needs a half-angle and a step above 0°"));
        }
        let rows = 2.0 * (0.5 * theta_max / step).ceil().max(1.0) + 1.0;
        let columns = 4.0 * (0.25 * TAU * theta_max.min(PI / 2.0).sin() / step).ceil().max(2.0);
        check_size(rows, columns)?;
        Ok(Self::polar(Basis::about(axis.vector()), theta_max, rows as usize, columns as usize))
    }

    /// The directions of `grid`.
    pub fn grid(grid: &Grid) -> Self {
        let theta_max = grid.theta_max().radians();
        let region = Self::polar(Basis::GLOBAL, theta_max, grid.rows(), grid.columns() - 1);
        Self { repeats_seam: true, ..region }
    }

    /// The directions in front of the xy plane whose cosines lie in the ranges `u` and `v`, with
    /// `counts` samples along each, ends included. u runs fastest. Samples outside the unit
    /// circle are ignored.
    pub fn window(u: [f64; 2], v: [f64; 2], counts: [usize; 2]) -> Result<Self> {
        let is_range = |[low, high]: [f64; 2], count| {
            (high - low).is_finite() && (count == 1 || (count > 1 && low < high))
        };
        if !(is_range(u, counts[0]) && is_range(v, counts[1])) {
            return Err(Error::input("a window needs rising ranges of u and v, and samples"));
        }
        check_size(counts[1] as f64, counts[0] as f64)?;
        let coordinates = Coordinates::Cosines { u, v };
        Ok(Self { rows: counts[1], columns: counts[0], coordinates, repeats_seam: false })
    }

    pub(crate) fn polar(basis: Basis, theta_max: f64, rows: usize, columns: usize) -> Self {
        let coordinates = Coordinates::Polar { basis, theta_max };
        Self { rows, columns, coordinates, repeats_seam: false }
    }

    /// The direction of each sample, in order.
    pub fn directions(&self) -> impl ExactSizeIterator<Item = Direction> + use<> {
        let (region, width) = (*self, self.columns + usize::from(self.repeats_seam));
        (0..self.rows * width).map(move |n| region.towards((n / width) as f64, (n % width) as f64))
    }

    /// The angle from one sample to the next, where they are finest.
    pub(super) fn step(&self) -> f64 {
        match self.coordinates {
            Coordinates::Polar { theta_max, .. } => theta_max / (self.rows - 1) as f64,
            Coordinates::Cosines { u, v } => {
                let steps = [pitch(u, self.columns), pitch(v, self.rows)];
                steps.into_iter().filter(|&step| step > 0.0).fold(0.1, f64::min)
            }
        }
    }

    /// The direction at a row and a column, which may be fractions.
    fn towards(&self, row: f64, column: f64) -> Direction {
        match self.coordinates {
            Coordinates::Polar { basis, .. } => {
                let phi = TAU * column / self.columns as f64;
                direction(basis.polar((row * self.step()).sin_cos(), phi.sin_cos()))
            }
            Coordinates::Cosines { u, v } => {
                let u = u[0] + column * pitch(u, self.columns);
                let v = v[0] + row * pitch(v, self.rows);
                direction(Vec3::new(u, v, (1.0 - u * u - v * v).max(0.0).sqrt()))
            }
        }
    }

    /// The row and the column of a direction, with their fractions.
    fn place(&self, at: Direction) -> [f64; 2] {
        match self.coordinates {
            Coordinates::Polar { basis, .. } => {
                let local = direction(basis.local(at.vector()));
                let column = local.phi().radians() / TAU * self.columns as f64;
                [local.theta().radians() / self.step(), column]
            }
            Coordinates::Cosines { u, v } => {
                let along = |cosine: f64, range: [f64; 2], count| match count {
                    1 => 0.0,
                    _ => (cosine - range[0]) / pitch(range, count),
                };
                [along(at.vector().y, v, self.rows), along(at.vector().x, u, self.columns)]
            }
        }
    }

    pub(super) fn centre_of(&self, cell: usize) -> Direction {
        self.towards((cell / self.columns) as f64, (cell % self.columns) as f64)
    }

    /// The cell nearest to a direction.
    pub(super) fn cell_at(&self, at: Direction) -> usize {
        let [row, column] = self.place(at).map(|place| place.round() as usize);
        let column = if self.wraps() { column % self.columns } else { column };
        row.min(self.rows - 1) * self.columns + column.min(self.columns - 1)
    }

    /// Whether a cell is a real direction, and not outside the unit circle.
    pub(super) fn is_visible(&self, cell: usize) -> bool {
        let Coordinates::Cosines { u, v } = self.coordinates else { return true };
        let u = u[0] + (cell % self.columns) as f64 * pitch(u, self.columns);
        let v = v[0] + (cell / self.columns) as f64 * pitch(v, self.rows);
        u * u + v * v <= 1.0 + 1e-12
    }

    fn wraps(&self) -> bool {
        matches!(self.coordinates, Coordinates::Polar { .. })
    }

    /// The columns on either side of one. At an edge, it stands in for its missing neighbour.
    #[inline]
    pub(super) fn beside(&self, column: usize) -> [usize; 2] {
        let last = self.columns - 1;
        let [before_first, after_last] = if self.wraps() { [last, 0] } else { [0, last] };
        [
            if column == 0 { before_first } else { column - 1 },
            if column == last { after_last } else { column + 1 },
        ]
    }

    /// A cell and the eight round it.
    pub(super) fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let (width, row, column) = (self.columns, cell / self.columns, cell % self.columns);
        let [left, right] = self.beside(column);
        let rows = row.saturating_sub(1)..self.rows.min(row + 2);
        rows.flat_map(move |row| [column, left, right].map(|column| row * width + column))
    }

    /// The direction of the region that is nearest to `at`, and how many cells away it is.
    pub(super) fn confine(&self, at: Direction) -> (Direction, f64) {
        if matches!(self.coordinates, Coordinates::Polar { theta_max: PI.., .. }) {
            return (at, 0.0);
        }
        let [row, column] = self.place(at);
        let last_column = if self.wraps() { f64::INFINITY } else { (self.columns - 1) as f64 };
        let inside = [row.clamp(0.0, (self.rows - 1) as f64), column.clamp(0.0, last_column)];
        let excess = (row - inside[0]).hypot(column - inside[1]);
        let is_inside = excess == 0.0 && self.wraps();
        (if is_inside { at } else { self.towards(inside[0], inside[1]) }, excess)
    }

    /// Coordinates for a climb from `start`, in units of a cell.
    pub(super) fn chart(&self, start: Direction) -> impl Fn([f64; 2]) -> Direction + use<> {
        let (region, [row, column]) = (*self, self.place(start));
        let (sine, tangent) = ((row * self.step()).sin(), tangent_plane(start, self.step()));
        // Polar coordinates keep the cone of a line straight, but fold up at the poles.
        let is_near_pole = self.wraps() && sine < 3.0 * self.step();
        let phi_step = TAU / self.columns as f64;
        let sideways = if self.wraps() { sine.recip().min(0.2 / phi_step) } else { 1.0 };
        move |[a, b]| match is_near_pole {
            true => tangent([a, b]),
            false => region.towards(row + a, column + b * sideways),
        }
    }
}

/// Coordinates in the plane that touches the sphere at `start`, in units of `step` radians.
pub(super) fn tangent_plane(start: Direction, step: f64) -> impl Fn([f64; 2]) -> Direction {
    let basis = Basis::about(start.vector());
    move |[a, b]| direction(basis.global(Vec3::new(a * step, b * step, 1.0)))
}

fn pitch([low, high]: [f64; 2], count: usize) -> f64 {
    if count > 1 { (high - low) / (count - 1) as f64 } else { 0.0 }
}

fn check_size(rows: f64, columns: f64) -> Result<()> {
    if rows * columns <= MAX_DIRECTIONS as f64 {
        return Ok(());
    }
    Err(Error::input(format!(
        "the pattern has too many lobes to search: {rows} x {columns} samples are past the \
         limit of {MAX_DIRECTIONS}"
    )))
}
