//! The shapes of apertures.

use crate::Length;
use crate::error::{Error, Result, require};
use core::f64::consts::PI;
use libm::hypot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape<'a> {
    Line,
    Rectangle,
    Disc,
    Polygon(&'a [[f64; 2]]),
}

/// The edge of an aperture in the plane z = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outline<'a> {
    pub(crate) shape: Shape<'a>,
    centre: [f64; 2],
    half: [f64; 2],
    extent: f64,
    /// Negative if the corners run clockwise.
    signed_area: f64,
}

impl<'a> Outline<'a> {
    /// The most corners that a polygon may have.
    pub const MAX_CORNERS: usize = 1024;

    /// A line along x, centred on the origin.
    pub fn line(length: Length) -> Result<Self> {
        let length = size(length.metres(), "the length")?;
        Ok(Self::centred(Shape::Line, [length, 0.0], length, length))
    }

    /// A rectangle centred on the origin, with its width along x.
    pub fn rectangle(width: Length, height: Length) -> Result<Self> {
        let (w, h) = (size(width.metres(), "the width")?, size(height.metres(), "the height")?);
        Ok(Self::centred(Shape::Rectangle, [w, h], hypot(w, h), w * h))
    }

    /// A disc centred on the origin.
    pub fn disc(diameter: Length) -> Result<Self> {
        let d = size(diameter.metres(), "the diameter")?;
        Ok(Self::centred(Shape::Disc, [d, d], d, PI * d * d / 4.0))
    }

    /// The polygon through corners (x, y) in metres, taken either way round. It may be concave,
    /// but may not touch itself.
    pub fn polygon(corners: &'a [[f64; 2]]) -> Result<Self> {
        let count = corners.len();
        require(
            (3..=Self::MAX_CORNERS).contains(&count),
            "the number of corners",
            "from 3 to 1024",
        )?;
        require(corners.as_flattened().iter().all(|c| c.abs() <= 1e9), "a corner", "within 1e9 m")?;
        let edge = |n: usize| (corners[n], corners[(n + 1) % count]);
        let (mut low, mut high, mut extent, mut area) = (corners[0], corners[0], 0f64, 0.0);
        for (n, &corner) in corners.iter().enumerate() {
            require(corner != edge(n).1, "each corner", "different from the next")?;
            low = [low[0].min(corner[0]), low[1].min(corner[1])];
            high = [high[0].max(corner[0]), high[1].max(corner[1])];
            area += cross(minus(corner, corners[0]), minus(edge(n).1, corners[0])) / 2.0;
            for (m, earlier) in corners[..n].iter().enumerate() {
                extent = extent.max(hypot(corner[0] - earlier[0], corner[1] - earlier[1]));
                let are_neighbours = m + 1 == n || n - m + 1 == count;
                if !are_neighbours && touch(edge(m), edge(n)) {
                    return Err(Error::NoSolution {
                        why: "the polygon's edges cross or touch; list its corners in order around it",
                    });
                }
            }
        }
        size(extent, "the polygon's size")?;
        require(area.abs() > 1e-9 * extent * extent, "the polygon's area", "above zero")?;
        let outline = Self::centred(Shape::Polygon(corners), minus(high, low), extent, area);
        Ok(outline.moved_to([(low[0] + high[0]) / 2.0, (low[1] + high[1]) / 2.0]))
    }

    fn centred(shape: Shape<'a>, sides: [f64; 2], extent: f64, signed_area: f64) -> Self {
        Self { shape, centre: [0.0; 2], half: sides.map(|side| side / 2.0), extent, signed_area }
    }

    pub(super) fn moved_to(self, centre: [f64; 2]) -> Self {
        Self { centre, ..self }
    }

    /// Whether this is a line.
    pub fn is_line(&self) -> bool {
        self.shape == Shape::Line
    }

    /// The largest distance between two of its points.
    pub fn extent(&self) -> Length {
        Length::from_metres(self.extent)
    }

    /// The area in square metres; for a line, its length in metres.
    pub fn area(&self) -> f64 {
        self.signed_area.abs()
    }

    /// The centre of the bounding box, in metres.
    pub fn centre(&self) -> [f64; 2] {
        self.centre
    }

    /// Half of each side of the bounding box, in metres.
    pub fn half_sides(&self) -> [f64; 2] {
        self.half
    }

    /// No point is more than this many metres from the centre.
    pub fn reach(&self) -> f64 {
        if self.shape == Shape::Disc { self.half[0] } else { hypot(self.half[0], self.half[1]) }
    }

    /// The straight edges, anticlockwise. A disc and a line have none.
    pub(crate) fn edges(&self) -> impl Iterator<Item = ([f64; 2], [f64; 2])> + '_ {
        let count = match self.shape {
            Shape::Polygon(corners) => corners.len(),
            Shape::Rectangle => 4,
            Shape::Line | Shape::Disc => 0,
        };
        let corner = move |n: usize| match self.shape {
            Shape::Polygon(corners) => corners[n],
            _ => {
                let signs = [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]][n];
                [0, 1].map(|axis| self.centre[axis] + signs[axis] * self.half[axis])
            }
        };
        (0..count).map(move |n| {
            let (from, to) = (corner(n), corner(if n + 1 == count { 0 } else { n + 1 }));
            if self.signed_area > 0.0 { (from, to) } else { (to, from) }
        })
    }

    /// Whether a point is inside. One on the edge may count either way.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        match self.shape {
            Shape::Line => (point[0] - self.centre[0]).abs() <= self.half[0],
            Shape::Disc => dot(point, point) <= self.half[0] * self.half[0],
            Shape::Rectangle | Shape::Polygon(_) => {
                let crossings = self.edges().filter(|&(a, b)| {
                    (a[1] > point[1]) != (b[1] > point[1])
                        && (cross(minus(b, a), minus(point, a)) > 0.0) == (b[1] > a[1])
                });
                crossings.count() % 2 == 1
            }
        }
    }
}

fn size(metres: f64, what: &'static str) -> Result<f64> {
    require((1e-9..=1e9).contains(&metres), what, "from 1 nm to 1e9 m").map(|()| metres)
}

/// Whether two segments share a point.
fn touch(p: ([f64; 2], [f64; 2]), q: ([f64; 2], [f64; 2])) -> bool {
    let straddles = |(a, b): ([f64; 2], [f64; 2]), (c, d): ([f64; 2], [f64; 2])| {
        let reaches = |axis: usize| a[axis].max(b[axis]) >= c[axis].min(d[axis]);
        cross(minus(b, a), minus(c, a)) * cross(minus(b, a), minus(d, a)) <= 0.0
            && reaches(0)
            && reaches(1)
    };
    straddles(p, q) && straddles(q, p)
}

#[inline]
pub(crate) fn minus(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline]
pub(crate) fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline]
pub(crate) fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}
