//! Where the elements are.

use crate::error::{Result, require};
use crate::{Length, Vec3};
use core::f64::consts::TAU;

/// One of the array's three axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Axis {
    /// Along a lattice's rows.
    X,
    /// Along a lattice's columns.
    Y,
    /// The boresight.
    Z,
}

impl Axis {
    /// The unit vector along this axis.
    pub const fn unit(self) -> Vec3 {
        [Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0), Vec3::new(0.0, 0.0, 1.0)]
            [self as usize]
    }

    /// The component of `vector` along this axis.
    pub const fn of(self, vector: Vec3) -> f64 {
        [vector.x, vector.y, vector.z][self as usize]
    }
}

/// Evenly spaced rows in z = 0, with their mean at the origin, numbered n = iy·nx + ix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    nx: usize,
    ny: usize,
    dx: f64,
    dy: f64,
    /// How far the odd rows lie along +x from the even ones.
    stagger: f64,
}

impl Lattice {
    /// One row along x.
    pub fn linear(nx: usize, dx: Length) -> Result<Self> {
        Self::rectangular(nx, 1, dx, dx)
    }

    /// `ny` rows of `nx` elements.
    pub fn rectangular(nx: usize, ny: usize, dx: Length, dy: Length) -> Result<Self> {
        let count = nx.checked_mul(ny);
        require(count.is_some_and(|count| count > 0), "the number of elements", "at least 1")?;
        let (dx, dy) = (dx.metres(), dy.metres());
        require(is_size(dx) && is_size(dy), "the spacing", "a finite length above zero")?;
        Ok(Self { nx, ny, dx, dy, stagger: 0.0 })
    }

    /// Rows `dy` apart, the odd ones moved by half of `dx` along +x.
    pub fn triangular(nx: usize, ny: usize, dx: Length, dy: Length) -> Result<Self> {
        Ok(Self { stagger: dx.metres() / 2.0, ..Self::rectangular(nx, ny, dx, dy)? })
    }

    /// The number of elements in a row.
    pub const fn nx(&self) -> usize {
        self.nx
    }

    /// The number of rows.
    pub const fn ny(&self) -> usize {
        self.ny
    }

    /// The spacing within a row.
    pub const fn dx(&self) -> Length {
        Length::from_metres(self.dx)
    }

    /// The spacing of the rows.
    pub const fn dy(&self) -> Length {
        Length::from_metres(self.dy)
    }

    /// The number of elements.
    pub const fn count(&self) -> usize {
        self.nx * self.ny
    }

    /// The x of the middle of row `iy`, which is zero unless the lattice is triangular.
    pub(crate) fn row_offset(&self, iy: usize) -> Length {
        let odd_share = (self.ny / 2) as f64 / self.ny as f64;
        Length::from_metres(self.stagger * ((iy % 2) as f64 - odd_share))
    }

    /// The position of element `n`.
    pub fn position(&self, n: usize) -> Vec3 {
        let (ix, iy) = (n % self.nx, n / self.nx);
        let centred = |index: usize, count: usize| index as f64 - (count - 1) as f64 / 2.0;
        let x = centred(ix, self.nx) * self.dx + self.row_offset(iy).metres();
        Vec3::new(x, centred(iy, self.ny) * self.dy, 0.0)
    }

    /// Every position, in order.
    pub fn positions(self) -> impl ExactSizeIterator<Item = Vec3> + Clone {
        (0..self.count()).map(move |n| self.position(n))
    }
}

/// Elements evenly spaced on a circle in z = 0, numbered from +x towards +y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ring {
    count: usize,
    radius: f64,
}

impl Ring {
    /// A ring about the origin.
    pub fn new(count: usize, radius: Length) -> Result<Self> {
        require(count > 0, "the number of elements", "at least 1")?;
        require(is_size(radius.metres()), "the radius", "a finite length above zero")?;
        Ok(Self { count, radius: radius.metres() })
    }

    /// Every position, in order.
    pub fn positions(self) -> impl ExactSizeIterator<Item = Vec3> + Clone {
        (0..self.count).map(move |n| {
            let (sin, cos) = libm::sincos(TAU * n as f64 / self.count as f64);
            Vec3::new(cos, sin, 0.0) * self.radius
        })
    }
}

fn is_size(metres: f64) -> bool {
    metres > 0.0 && metres.is_finite()
}

/// The smallest box, with edges along the axes, that holds a set of points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    low: Vec3,
    high: Vec3,
}

impl Bounds {
    /// The box around `points`, or the origin alone if there are none.
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        let each = |pick: fn(f64, f64) -> f64, a: Vec3, b: Vec3| {
            Vec3::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z))
        };
        let join = |a: Self, b: Self| Self {
            low: each(f64::min, a.low, b.low),
            high: each(f64::max, a.high, b.high),
        };
        let boxes = points.into_iter().map(|point| Self { low: point, high: point });
        boxes.reduce(join).unwrap_or_default()
    }

    /// The middle of the box.
    pub fn centre(&self) -> Vec3 {
        (self.low + self.high) * 0.5
    }

    /// The lengths of its edges.
    pub fn size(&self) -> Vec3 {
        self.high - self.low
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn metres(value: f64) -> Length {
        Length::from_metres(value)
    }

    #[test]
    fn numbering_runs_along_x_first() {
        let lattice = Lattice::rectangular(3, 2, metres(1.0), metres(10.0)).unwrap();
        assert_eq!(lattice.position(0), Vec3::new(-1.0, -5.0, 0.0));
        assert_eq!(lattice.position(2), Vec3::new(1.0, -5.0, 0.0));
        assert_eq!(lattice.position(4), Vec3::new(0.0, 5.0, 0.0));
        assert_eq!(Bounds::of(lattice.positions()).size(), Vec3::new(2.0, 10.0, 0.0));
    }

    #[test]
    fn odd_triangular_rows_move_along_x_and_the_mean_stays_at_the_origin() {
        for ny in 2..6 {
            let lattice = Lattice::triangular(4, ny, metres(2.0), metres(3.0)).unwrap();
            let step = lattice.position(4) - lattice.position(0);
            assert!((step - Vec3::new(1.0, 3.0, 0.0)).norm() < 1e-14);
            assert!(lattice.positions().fold(Vec3::ZERO, |sum, p| sum + p).norm() < 1e-13);
        }
    }

    #[test]
    fn a_ring_turns_from_x_towards_y() {
        let second = Ring::new(12, metres(2.0)).unwrap().positions().nth(1).unwrap();
        assert!((second - Vec3::new(3f64.sqrt(), 1.0, 0.0)).norm() < 1e-15);
    }

    #[test]
    fn empty_and_sizeless_layouts_are_refused() {
        assert!(Lattice::linear(0, metres(1.0)).is_err());
        assert!(Lattice::rectangular(usize::MAX, 2, metres(1.0), metres(1.0)).is_err());
        for size in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            assert!(Lattice::linear(2, metres(size)).is_err());
            assert!(Ring::new(2, metres(size)).is_err());
        }
    }
}
