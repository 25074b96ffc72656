//! Difference beams.

use super::{Axis, Bounds};
use crate::Vec3;

/// The factor that turns a sum beam into a difference beam along `axis`: 1 for an element past
/// the middle of the array's `bounds`, −1 for one before it, and 0 for one on the dividing line,
/// to within a millionth of the width.
///
/// With symmetric amplitudes, difference over sum is then +i times a number with the sign of the
/// target's offset along `axis`.
pub fn difference_sign(position: Vec3, bounds: &Bounds, axis: Axis) -> i8 {
    let offset = axis.of(position - bounds.centre());
    let margin = 1e-6 * axis.of(bounds.size());
    i8::from(offset > margin) - i8::from(offset < -margin)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::{Lattice, array_factor};
    use crate::{Angle, Complex64, Direction, Frequency, Length};

    #[test]
    fn the_middle_element_of_an_offset_line_is_left_out() {
        let line = [0.1, 0.2, 0.3, 0.4, 0.5].map(|y| Vec3::new(7.0, y, 0.0));
        let signs = |axis| line.map(|position| difference_sign(position, &Bounds::of(line), axis));
        assert_eq!(signs(Axis::Y), [-1, -1, 0, 1, 1]);
        assert_eq!(signs(Axis::X), [0; 5]);
    }

    #[test]
    fn a_target_towards_plus_x_gives_a_positive_error_signal() {
        let line = Lattice::linear(8, Length::from_metres(0.015)).unwrap();
        let bounds = Bounds::of(line.positions());
        let sign = |position| f64::from(difference_sign(position, &bounds, Axis::X));
        let elements = line.positions().map(|position| (position, Complex64::from(sign(position))));
        let target = Direction::from_theta_phi(Angle::from_degrees(2.0), Angle::ZERO);
        let difference = array_factor(elements, Frequency::from_hz(10e9).unwrap(), target);
        assert!(difference.im > 1.0 && difference.re.abs() < 1e-14);
    }
}
