//! Null steering by projection.

use super::steering;
use crate::error::require;
use crate::{Complex, Complex64, Direction, Error, Frequency, Result, Vec3};
use num_traits::{Float, NumAssign, Zero};

/// The most nulls in one beam.
pub const MAX_NULLS: usize = 8;

/// The share of a squared length below which what is left of a vector is rounding error.
const NEGLIGIBLE: f64 = 1e-13;

/// The smallest change to a set of weights, in the least-squares sense, that gives the array
/// factor a zero in each of up to [`MAX_NULLS`] directions.
///
/// An element whose weight is zero stays off. A null that the others imply, such as a repeat or
/// a grating image, costs nothing. What is left in a null is below 1e-6 of √(N Σ|wₙ|²) however
/// close the nulls are, and below 1e-14 of it when they are a beamwidth apart. The new weights may
/// be larger than 1. Solving keeps a matrix of 1.3 KiB on the stack.
///
/// ```
/// use beamwright_core::array::{Lattice, Nulls, array_factor};
/// use beamwright_core::{Angle, Complex64, Direction, Frequency, Length};
///
/// let frequency = Frequency::from_hz(10e9)?;
/// let line = Lattice::linear(16, Length::from_metres(0.015))?;
/// let elements = line.positions().map(|position| (position, Complex64::ONE));
/// let jammer = Direction::from_theta_phi(Angle::from_degrees(-25.0), Angle::ZERO);
///
/// let nulls = Nulls::solve(&[jammer], frequency, elements.clone())?;
/// let nulled = elements.map(|(position, weight)| (position, nulls.apply(position, weight)));
/// assert!(array_factor(nulled, frequency, jammer).norm() < 1e-13);
/// # Ok::<(), beamwright_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nulls {
    frequency: Frequency,
    /// Each null's direction, and how much of a beam towards it is taken away.
    beams: [(Direction, Complex64); MAX_NULLS],
}

impl Nulls {
    /// Solves for `directions` in one pass over the (position, weight) of every element.
    pub fn solve(
        directions: &[Direction],
        frequency: Frequency,
        elements: impl IntoIterator<Item = (Vec3, Complex64)>,
    ) -> Result<Self> {
        let count = directions.len();
        require(count <= MAX_NULLS, "the number of nulls", "at most 8")?;
        // The Gram matrix of the steering vectors, with the weights as one more vector.
        let mut gram = [[Complex64::ZERO; MAX_NULLS + 1]; MAX_NULLS + 1];
        let mut values = [Complex64::ZERO; MAX_NULLS + 1];
        for (position, weight) in elements.into_iter().filter(|e| e.1 != Complex64::ZERO) {
            for (value, &direction) in values.iter_mut().zip(directions) {
                *value = steering(position, frequency, direction);
            }
            values[count] = weight;
            for row in 0..=count {
                for column in row..=count {
                    gram[row][column] += values[row].conj() * values[column];
                }
            }
        }
        let shares = Self::shares(&mut gram, count)?;
        let direction = |n: usize| directions.get(n).copied().unwrap_or(Direction::BORESIGHT);
        Ok(Self { frequency, beams: core::array::from_fn(|n| (direction(n), shares[n])) })
    }

    /// The new weight of one of the elements that [`Nulls::solve`] was given.
    pub fn apply(&self, position: Vec3, weight: Complex64) -> Complex64 {
        let beams = self.beams.iter().filter(|beam| beam.1 != Complex64::ZERO);
        let parts = beams.map(|&(null, share)| share * steering(position, self.frequency, null));
        if weight == Complex64::ZERO { weight } else { weight - parts.sum::<Complex64>() }
    }

    /// How much of a beam towards each null to take away, given the Gram matrix's upper triangle.
    pub(crate) fn shares(
        gram: &mut [[Complex64; MAX_NULLS + 1]; MAX_NULLS + 1],
        count: usize,
    ) -> Result<[Complex64; MAX_NULLS]> {
        let power = gram[count][count].re;
        let is_finite = gram.as_flattened().iter().all(|entry| entry.is_finite());
        require(is_finite && power > 0.0, "the weights", "finite and not all zero")?;

        let floor = NEGLIGIBLE * gram[0][0].re;
        let (shares, _) = Self::eliminate(gram, count, floor);
        if gram[count][count].re < 1e3 * NEGLIGIBLE * power {
            return Err(Error::NoSolution {
                why: "the nulls cancel the whole beam: one lies on the beam or a grating lobe, \
                      or there are too few elements for so many",
            });
        }
        Ok(shares)
    }

    /// Solves the normal equations whose upper triangle is given, with the right-hand side in
    /// column `count`, and returns the shares and the least pivot. A null whose pivot is not above
    /// `floor` is dropped, and counts as a pivot of zero. The power that is not projected away is
    /// left on that column's diagonal.
    pub(crate) fn eliminate<T: Float + NumAssign>(
        gram: &mut [[Complex<T>; MAX_NULLS + 1]; MAX_NULLS + 1],
        count: usize,
        floor: T,
    ) -> ([Complex<T>; MAX_NULLS], T) {
        for (row, column) in (0..=count).flat_map(|row| (0..row).map(move |column| (row, column))) {
            gram[row][column] = gram[column][row].conj();
        }
        // Taking the largest pivot first leaves the implied nulls for last, where they are dropped.
        let mut order: [usize; MAX_NULLS] = core::array::from_fn(|n| n);
        let (mut rank, mut least_pivot) = (0, T::zero());
        while rank < count {
            let diagonal = |place: usize| gram[order[place]][order[place]].re;
            let larger = |a, b| if diagonal(a) > diagonal(b) { a } else { b };
            let best = (rank..count).fold(rank, larger);
            least_pivot = if diagonal(best) > floor { diagonal(best) } else { T::zero() };
            if least_pivot.is_zero() {
                break;
            }
            order.swap(rank, best);
            let (pivot, source) = (order[rank], gram[order[rank]]);
            rank += 1;
            for &row in order[rank..count].iter().chain([&count]) {
                let ratio = gram[row][pivot] / source[pivot].re;
                for (entry, part) in gram[row].iter_mut().zip(&source[..=count]) {
                    *entry -= ratio * part;
                }
            }
        }
        let mut shares = [Complex::zero(); MAX_NULLS];
        for &row in order[..rank].iter().rev() {
            let known: Complex<T> =
                (0..count).map(|column| gram[row][column] * shares[column]).sum();
            shares[row] = (gram[row][count] - known) / gram[row][row].re;
        }
        (shares, least_pivot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::{Lattice, array_factor};
    use crate::{Angle, Length, SPEED_OF_LIGHT};

    type Elements = Vec<(Vec3, Complex64)>;

    fn frequency() -> Frequency {
        Frequency::from_hz(SPEED_OF_LIGHT).unwrap()
    }

    fn towards(theta: f64) -> Direction {
        Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(20.0))
    }

    fn steered(nx: usize, ny: usize) -> Elements {
        let half = Length::from_metres(0.5);
        let positions = Lattice::rectangular(nx, ny, half, half).unwrap().positions();
        positions.map(|p| (p, steering(p, frequency(), towards(10.0)))).collect()
    }

    fn nulled(elements: &Elements, thetas: &[f64]) -> Result<Elements> {
        let directions: Vec<_> = thetas.iter().copied().map(towards).collect();
        let nulls = Nulls::solve(&directions, frequency(), elements.iter().copied())?;
        Ok(elements.iter().map(|&(p, weight)| (p, nulls.apply(p, weight))).collect())
    }

    fn level(elements: &Elements, theta: f64) -> f64 {
        let sum = array_factor(elements.iter().copied(), frequency(), towards(theta));
        sum.norm() / elements.len() as f64
    }

    #[test]
    fn eight_nulls_are_deep_and_a_dead_element_stays_dead() {
        let thetas = [-70.0, -50.0, -33.0, -20.0, -5.0, 25.0, 41.0, 60.0];
        let mut before = steered(16, 5);
        before[7].1 = Complex64::ZERO;
        let after = nulled(&before, &thetas).unwrap();
        assert!(thetas.iter().all(|&theta| level(&after, theta) < 1e-14));
        assert!(level(&after, 10.0) > 0.9);
        assert_eq!(after[7].1, Complex64::ZERO);
        // A projection leaves the change at right angles to the result.
        let pairs = before.iter().zip(&after).map(|(old, new)| (old.1 - new.1).conj() * new.1);
        assert!(pairs.sum::<Complex64>().norm() < 1e-12);
    }

    #[test]
    fn crowded_and_repeated_nulls_keep_the_stated_depth() {
        for gap in [0.0, 1e-9, 1e-6, 1e-4, 1e-2, 0.1, 1.0] {
            let thetas: Vec<_> = (0..8).map(|n| 40.0 + gap * f64::from(n)).collect();
            let after = nulled(&steered(32, 4), &thetas).unwrap();
            assert!(thetas.iter().all(|&theta| level(&after, theta) < 1e-6), "{gap}");
            assert!(level(&after, 10.0) > 0.9, "{gap}");
        }
    }

    #[test]
    fn impossible_requests_are_refused() {
        assert!(matches!(nulled(&steered(8, 1), &[10.0]), Err(Error::NoSolution { .. })));
        assert!(matches!(nulled(&steered(2, 1), &[40.0, -30.0]), Err(Error::NoSolution { .. })));
        assert!(nulled(&steered(16, 1), &[50.0; 9]).is_err());
        assert!(nulled(&steered(16, 1), &[f64::NAN]).is_err());
        assert_eq!(nulled(&steered(3, 1), &[]).unwrap(), steered(3, 1));
    }
}
