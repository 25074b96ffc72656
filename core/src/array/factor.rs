//! Steering, focusing and the array factor.

use super::Lattice;
use crate::math::cis;
use crate::{Complex64, Direction, Error, Frequency, Length, Result, Vec3};

/// The weight e^{−ik r·û} that points an element at `position` towards `direction`.
pub fn steering(position: Vec3, frequency: Frequency, direction: Direction) -> Complex64 {
    cis(-frequency.wavenumber() * position.dot(direction.vector()))
}

/// The weight e^{+ik(|p − r| − |p|)} that focuses an element at `position` on `point`. It tends
/// to [`steering`] as the point recedes.
pub fn focusing(position: Vec3, frequency: Frequency, point: Vec3) -> Complex64 {
    cis(frequency.wavenumber() * extra_path(position, point).metres())
}

/// |p − r| − |p|: how much farther `point` is from `position` than from the origin. It keeps its
/// accuracy however far the point is.
pub fn extra_path(position: Vec3, point: Vec3) -> Length {
    // The difference of two long distances would cancel, so divide that of their squares.
    let sum = (point - position).norm() + point.norm();
    Length::from_metres(if sum > 0.0 { position.dot(position - point * 2.0) / sum } else { 0.0 })
}

/// The direct sum Σ wₙ e^{+ik rₙ·û} over (position, weight) pairs.
///
/// Its error is a few times 1e-16 (1 + k max|rₙ|) Σ|wₙ|.
pub fn array_factor(
    elements: impl IntoIterator<Item = (Vec3, Complex64)>,
    frequency: Frequency,
    direction: Direction,
) -> Complex64 {
    let term = |(position, weight)| steering(position, frequency, direction).conj() * weight;
    elements.into_iter().map(term).sum()
}

impl Lattice {
    /// [`array_factor`] by Horner's rule along each row, with one sine and cosine to a row.
    ///
    /// It differs from the direct sum by a few times 1e-16 (nx + k max|rₙ|) Σ|wₙ|.
    pub fn array_factor(
        &self,
        weights: &[Complex64],
        frequency: Frequency,
        direction: Direction,
    ) -> Result<Complex64> {
        if weights.len() != self.count() {
            let (expected, actual) = (self.count(), weights.len());
            return Err(Error::Count { what: "weights", expected, actual });
        }
        let step = cis(frequency.wavenumber() * self.dx().metres() * direction.vector().x);
        let rows = weights.chunks_exact(self.nx()).enumerate().map(|(iy, row)| {
            let sum = row.iter().rev().fold(Complex64::ZERO, |sum, weight| sum * step + weight);
            (self.position(iy * self.nx()), sum)
        });
        Ok(array_factor(rows, frequency, direction))
    }
}

/// (Σ|wₙ|)² / N Σ|wₙ|²: the share of a uniform array's gain that these amplitudes keep. It is
/// zero if they all are.
pub fn taper_efficiency(weights: &[Complex64]) -> f64 {
    let sum: f64 = weights.iter().map(|weight| weight.norm()).sum();
    let power: f64 = weights.iter().map(Complex64::norm_sqr).sum();
    if power > 0.0 { sum * sum / (weights.len() as f64 * power) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Angle, SPEED_OF_LIGHT};

    fn metre_wave() -> Frequency {
        Frequency::from_hz(SPEED_OF_LIGHT).unwrap()
    }

    fn towards(theta: f64, phi: f64) -> Direction {
        Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi))
    }

    #[test]
    fn steering_to_plus_30_degrees_drops_the_phase_90_degrees_an_element() {
        let line = Lattice::linear(8, Length::from_metres(0.5)).unwrap();
        let weight = |position| steering(position, metre_wave(), towards(30.0, 0.0));
        let step = weight(line.position(4)) / weight(line.position(3));
        assert!((step + Complex64::I).norm() < 1e-14);
        let level = |theta| {
            let elements = line.positions().map(|position| (position, weight(position)));
            array_factor(elements, metre_wave(), towards(theta, 0.0)).norm()
        };
        assert!((level(30.0) - 8.0).abs() < 1e-13 && level(-30.0) < 1e-13);
    }

    #[test]
    fn focused_waves_arrive_in_phase_and_a_far_focus_is_steering() {
        let (position, point) = (Vec3::new(1.3, -0.4, 0.2), Vec3::new(-2.0, 1.0, 5.0));
        let travel = |distance: f64| cis(-metre_wave().wavenumber() * distance);
        let arrival = focusing(position, metre_wave(), point) * travel((point - position).norm());
        assert!((arrival - travel(point.norm())).norm() < 1e-13);

        let steered = steering(position, metre_wave(), Direction::of(point).unwrap());
        assert!((focusing(position, metre_wave(), point * 1e15) - steered).norm() < 1e-13);
    }

    #[test]
    fn the_lattice_path_equals_the_direct_sum() {
        let (dx, dy) = (Length::from_metres(0.61), Length::from_metres(0.43));
        let weights: Vec<_> = (0..35).map(|n| cis(f64::from(n * n)) / f64::from(n + 1)).collect();
        for lattice in [Lattice::rectangular(7, 5, dx, dy), Lattice::triangular(7, 5, dx, dy)] {
            let (lattice, direction) = (lattice.unwrap(), towards(37.0, 205.0));
            let elements = lattice.positions().zip(weights.iter().copied());
            let direct = array_factor(elements, metre_wave(), direction);
            let fast = lattice.array_factor(&weights, metre_wave(), direction).unwrap();
            assert!((fast - direct).norm() < 1e-14);
            assert!(lattice.array_factor(&weights[1..], metre_wave(), direction).is_err());
        }
    }

    #[test]
    fn a_triangle_keeps_three_quarters_of_the_gain() {
        let ramp: Vec<_> = (0..1000).map(|n| cis(f64::from(n)) * (f64::from(n) + 0.5)).collect();
        assert!((taper_efficiency(&ramp) - 0.75).abs() < 1e-6);
    }
}
