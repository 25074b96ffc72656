//! Patterns of single elements.

use super::Axis;
use crate::error::{Result, require};
use num_traits::{Float, FloatConst};

/// An element whose pattern has a closed form, with a largest field of 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Element {
    /// The same in every direction.
    #[default]
    Isotropic,
    /// The field cos^`exponent` θ in front, and nothing behind.
    Cosine {
        /// From 0 to 100.
        exponent: f64,
    },
    /// The field sin ψ, at the angle ψ from a wire in free space.
    ShortDipole(Axis),
    /// The field cos(½π cos ψ) / sin ψ, at the angle ψ from a wire in free space.
    HalfWaveDipole(Axis),
}

impl Element {
    /// The element, if its parameters are in range.
    pub fn checked(self) -> Result<Self> {
        if let Self::Cosine { exponent } = self {
            require((0.0..=100.0).contains(&exponent), "the exponent", "from 0 to 100")?;
        }
        Ok(self)
    }

    /// The size of the field towards the unit vector `[u, v, w]`, in `f32` or `f64`.
    ///
    /// ```
    /// use beamwright_core::array::Element;
    ///
    /// let patch = Element::Cosine { exponent: 2.0 };
    /// assert!((patch.field([0.6f32, 0.0, 0.8]) - 0.64).abs() < 1e-6);
    /// assert_eq!(patch.field([0.6, 0.0, -0.8]), 0.0);
    /// ```
    #[inline]
    pub fn field<T: Float + FloatConst>(self, unit: [T; 3]) -> T {
        let cos_sin = |axis: Axis| {
            let [along, a, b] = [0, 1, 2].map(|turn| unit[(axis as usize + turn) % 3]);
            (along.abs(), (a * a + b * b).sqrt())
        };
        let horizon = T::from(1e-12).unwrap_or_else(T::zero);
        match self {
            Self::Isotropic => T::one(),
            Self::Cosine { .. } if unit[2] < -horizon => T::zero(),
            // cos 90° rounds to 6e-17, of which a small power is far from zero.
            Self::Cosine { exponent } if unit[2] < horizon && exponent > 0.0 => T::zero(),
            Self::Cosine { exponent: 1.0 } => unit[2],
            Self::Cosine { exponent } => unit[2].powf(T::from(exponent).unwrap_or_else(T::one)),
            Self::ShortDipole(axis) => cos_sin(axis).1,
            Self::HalfWaveDipole(axis) => match cos_sin(axis) {
                (_, sin) if sin == T::zero() => sin,
                // 1 − cos ψ is written so that it does not cancel near the wire.
                (cos, sin) => (T::FRAC_PI_2() * sin * sin / (T::one() + cos)).sin() / sin,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::GaussLegendre;

    #[test]
    fn directivities_are_the_textbook_ones() {
        let cases = [
            (Element::Isotropic, 1.0),
            (Element::Cosine { exponent: 1.0 }, 6.0),
            (Element::Cosine { exponent: 2.5 }, 12.0),
            (Element::ShortDipole(Axis::Z), 1.5),
            (Element::HalfWaveDipole(Axis::Z), 1.640_922_377),
        ];
        for (element, directivity) in cases {
            let power = |w: f64| element.field([(1.0 - w * w).sqrt(), 0.0, w]).powi(2);
            let total = GaussLegendre::<16>::new().integrate(-1.0, 1.0, 2, power);
            assert!((2.0 / total - directivity).abs() < 1e-9, "{element:?}");
        }
    }

    #[test]
    fn a_dipole_is_silent_along_its_own_wire_in_both_precisions() {
        let dipole = Element::HalfWaveDipole(Axis::Y);
        assert_eq!(dipole.field([0.0, -1.0, 0.0]), 0.0);
        assert_eq!(dipole.field([1.0, 0.0, 0.0]), 1.0);
        assert!((dipole.field([1e-4f32, 1.0, 0.0]) / 0.785_398e-4 - 1.0).abs() < 1e-5);
    }
}
