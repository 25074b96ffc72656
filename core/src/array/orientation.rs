//! Which way an element or an array faces.

use crate::{Angle, Complex64, Direction, Result, Vec3};

/// Three right-handed unit vectors: the x, y and z axes of something that has been turned. Its z
/// axis is its normal.
///
/// ```
/// use beamwright_core::array::Orientation;
/// use beamwright_core::{Direction, Vec3};
///
/// // Facing east, with z up, its own x axis is horizontal and its own y axis points up.
/// let east = Orientation::facing(Direction::of(Vec3::new(1.0, 0.0, 0.0))?);
/// assert_eq!(east.x(), Vec3::new(0.0, 1.0, 0.0));
/// assert_eq!(east.y(), Vec3::new(0.0, 0.0, 1.0));
/// # Ok::<(), beamwright_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orientation([Vec3; 3]);

impl Default for Orientation {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Orientation {
    /// Not turned at all.
    pub const IDENTITY: Self =
        Self([Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0), Vec3::new(0.0, 0.0, 1.0)]);

    /// Facing `normal`, with its x axis along ẑ × `normal`, or along x if the normal is ±z.
    pub fn facing(normal: Direction) -> Self {
        let horizontal = Self::IDENTITY.z().cross(normal.vector());
        let x = if horizontal.norm() > 1e-9 { horizontal } else { Self::IDENTITY.x() };
        Self::from_axes(x, normal).unwrap_or(Self::IDENTITY)
    }

    /// Facing `normal`, with its x axis as near to `x` as it can be. The two must not be parallel.
    pub fn from_axes(x: Vec3, normal: Direction) -> Result<Self> {
        let z = normal.vector();
        let y = Direction::of(z.cross(x))?.vector();
        Ok(Self([y.cross(z), y, z]))
    }

    /// Turned about the fixed x axis, then about y, then about z, each by the right-hand rule.
    pub fn from_euler(angles: [Angle; 3]) -> Self {
        let [x, y, z] = [0, 1, 2].map(|axis| Self::about(axis, angles[axis]));
        x.then(y).then(z)
    }

    fn about(axis: usize, angle: Angle) -> Self {
        // Right angles stay exact, so that an array which is stood upright is still flat.
        let exact = |value: f64| if value.abs() < 1e-15 { 0.0 } else { value };
        let (sin, cos) = angle.sin_cos();
        let (sin, cos) = (exact(sin), exact(cos));
        let mut axes = Self::IDENTITY.0;
        let (first, second) = (axes[(axis + 1) % 3], axes[(axis + 2) % 3]);
        axes[(axis + 1) % 3] = first * cos + second * sin;
        axes[(axis + 2) % 3] = second * cos - first * sin;
        Self(axes)
    }

    /// The same, turned about its own normal from its x axis towards its y axis.
    #[must_use]
    pub fn rolled(self, roll: Angle) -> Self {
        Self::about(2, roll).then(self)
    }

    /// The same, carried along by something that is turned to `outer`.
    #[must_use]
    pub fn then(self, outer: Self) -> Self {
        Self(self.0.map(|axis| outer.global(axis)))
    }

    /// The turn that undoes this one.
    #[must_use]
    pub fn inverse(self) -> Self {
        Self(Self::IDENTITY.0.map(|axis| self.local(axis)))
    }

    /// Its x axis.
    pub const fn x(&self) -> Vec3 {
        self.0[0]
    }

    /// Its y axis.
    pub const fn y(&self) -> Vec3 {
        self.0[1]
    }

    /// Its z axis, the normal.
    pub const fn z(&self) -> Vec3 {
        self.0[2]
    }

    /// The components of `vector` along its axes.
    #[inline]
    pub fn local(&self, vector: Vec3) -> Vec3 {
        Vec3::new(self.0[0].dot(vector), self.0[1].dot(vector), self.0[2].dot(vector))
    }

    /// The vector that has these components along its axes.
    #[inline]
    pub fn global(&self, local: Vec3) -> Vec3 {
        self.0[0] * local.x + self.0[1] * local.y + self.0[2] * local.z
    }

    /// [`Orientation::local`] for a direction.
    #[inline]
    pub fn local_direction(&self, direction: Direction) -> Direction {
        Direction::of(self.local(direction.vector())).unwrap_or(direction)
    }

    /// [`Orientation::global`] for a direction.
    #[inline]
    pub fn global_direction(&self, local: Direction) -> Direction {
        Direction::of(self.global(local.vector())).unwrap_or(local)
    }

    /// [`Orientation::local`] for a complex field.
    #[inline]
    pub fn local_field(&self, [x, y, z]: [Complex64; 3]) -> [Complex64; 3] {
        self.0.map(|axis| x * axis.x + y * axis.y + z * axis.z)
    }

    /// [`Orientation::global`] for a complex field.
    #[inline]
    pub fn global_field(&self, [a, b, c]: [Complex64; 3]) -> [Complex64; 3] {
        let [x, y, z] = self.0;
        [a * x.x + b * y.x + c * z.x, a * x.y + b * y.y + c * z.y, a * x.z + b * y.z + c * z.z]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_go_about_x_then_y_then_z() {
        let turn = Orientation::from_euler([90.0, 90.0, 0.0].map(Angle::from_degrees));
        assert_eq!(turn.y(), Vec3::new(1.0, 0.0, 0.0));
        assert_eq!(turn.z(), Vec3::new(0.0, -1.0, 0.0));
        let wall = Orientation::from_euler([0.0, 90.0, 30.0].map(Angle::from_degrees));
        assert!((wall.z() - Vec3::new(0.75f64.sqrt(), 0.5, 0.0)).norm() < 1e-15);
    }

    #[test]
    fn a_roll_takes_x_towards_y_and_a_downward_element_keeps_the_global_x() {
        let down = Orientation::facing(Direction::of(Vec3::new(0.0, 0.0, -2.0)).unwrap());
        assert_eq!([down.x(), down.y()], [Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, -1.0, 0.0)]);
        assert_eq!(down.rolled(Angle::from_degrees(90.0)).x(), down.y());
    }

    #[test]
    fn local_undoes_global() {
        let turn = Orientation::from_euler([12.0, -57.0, 200.0].map(Angle::from_degrees));
        let vector = Vec3::new(0.3, -2.0, 1.1);
        assert!((turn.local(turn.global(vector)) - vector).norm() < 1e-14);
        let field = turn.global_field([vector.x, vector.y, vector.z].map(Complex64::from));
        assert!((field[1].re - turn.global(vector).y).abs() < 1e-15);
        assert!((turn.local_field(field)[2].re - vector.z).abs() < 1e-14);
    }
}
