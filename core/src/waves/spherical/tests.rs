use super::*;
use crate::math::{cis, gauss_legendre};
use crate::waves::tests::{K, curl};
use crate::waves::{ComplexVec3, Hand, Triad};
use crate::{Angle, Complex64, Vec3};
use core::f64::consts::{PI, TAU};

fn basis(degree: usize) -> Basis<Vec<Step>> {
    let modes = Modes::new(degree, degree).unwrap();
    Basis::new(modes, vec![Step::default(); modes.pairs()]).unwrap()
}

/// One mode with unit coefficient, at a point.
fn mode(wave: Wave, hand: Hand, n: usize, m: isize, point: Vec3) -> ComplexVec3 {
    let basis = basis(n);
    let mut series = vec![Pair::default(); basis.modes().pairs()];
    series[basis.modes().index(n, m.unsigned_abs()).unwrap()][usize::from(m >= 0)] = Complex64::ONE;
    let mut radial = vec![Radial::default(); n];
    Radial::fill(wave, K * point.norm(), &mut radial).unwrap();
    let (triad, theta, phi) = Triad::towards(point);
    let mut ring = vec![[Complex64::ZERO; 3]; 2 * n + 1];
    basis.near_ring(hand, &series, &radial, theta, &mut ring).unwrap();
    triad.compose(hand, ring[n.wrapping_add_signed(m)]) * cis(m as f64 * phi.radians())
}

#[test]
fn every_kind_of_mode_has_curl_f_equal_to_k_f_with_its_sign() {
    let cases =
        [(1, 0, 0.3), (1, -1, 0.3), (2, 1, 0.5), (5, -4, 0.6), (5, 5, 2.0), (120, -31, 19.0)];
    for (n, m, radius) in cases {
        let at = Vec3::new(0.48, -0.6, 0.64) * radius;
        for wave in [Wave::Outgoing, Wave::Regular, Wave::Incoming] {
            for hand in Hand::BOTH {
                let field = |point| mode(wave, hand, n, m, point);
                let expected = field(at) * (hand.sign() * K);
                let error = (curl(field, at) - expected).norm();
                assert!(error < 1e-9 * expected.norm(), "{wave:?} {hand:?} {n} {m}: {error}");
            }
        }
    }
}

#[test]
fn a_regular_mode_is_continuous_at_the_centre() {
    let at = |point| mode(Wave::Regular, Hand::Left, 1, 1, point);
    assert!((at(Vec3::ZERO) - at(Vec3::new(1e-10, -2e-10, 1e-10))).norm() < 1e-9);
    assert!(at(Vec3::ZERO).norm() > 0.1);
}

#[test]
fn wigner_functions_are_orthonormal_to_degree_300() {
    let basis = basis(300);
    for m in [0, 1, 2, 57, 150, 299, 300] {
        let count = 301 - m.max(1);
        let mut gram = vec![[0.0; 3]; count * count];
        for (cos, weight) in gauss_legendre(301) {
            let mut columns = basis.columns(Hand::Right, Angle::from_radians(cos.acos()));
            let Some(column) = columns.nth(m) else { continue };
            let mut d = Vec::new();
            column.zip(0.., |_, value| d.push(value));
            for (row, a) in gram.chunks_mut(count).zip(&d) {
                for (sum, b) in row.iter_mut().zip(&d) {
                    *sum = [0, 1, 2].map(|mu| sum[mu] + TAU * weight * a[mu] * b[mu]);
                }
            }
        }
        for (index, sums) in gram.iter().enumerate() {
            let expected = f64::from(index / count == index % count);
            assert!(sums.iter().all(|sum| (sum - expected).abs() < 1e-12), "m = {m}: {sums:?}");
        }
    }
}

#[test]
fn rotations_stay_unitary_at_the_highest_degree() {
    let basis = basis(MAX_DEGREE);
    for theta in [0.0, 1e-3, 0.377, 1.9, PI] {
        let mut sum = 0.0;
        for column in basis.columns(Hand::Left, Angle::from_radians(theta)) {
            let (m, mut last) = (column.m, [0.0; 3]);
            column.zip(0.., |_, value| last = value);
            sum += last[0] * last[0] + if m > 0 { last[2] * last[2] } else { 0.0 };
        }
        assert!((sum * 4.0 * PI / (2 * MAX_DEGREE + 1) as f64 - 1.0).abs() < 1e-9, "{theta}");
    }
}

#[test]
fn truncation_steps_over_gaps_and_stops_before_noise_grows() {
    assert_eq!(last_degree_above(&[1.0, 0.0, 0.0, 0.0, 0.1, 1e-7, 1e-9], SIGNIFICANT), 5);
    let powers: Vec<_> = (1..=60).map(|n| 0.01f64.powi(n).max(1e-24)).collect();
    assert_eq!(last_degree_above(&powers, noise_share(&powers).unwrap()), 11);
    assert_eq!(noise_share(&core::array::from_fn::<_, 60, _>(|n| 0.5f64.powi(n as i32))), None);
    let mut radial = [Radial::default(); 60];
    Radial::fill(Wave::Outgoing, 6.0, &mut radial).unwrap();
    let (degree, error) = best_degree(&powers, &radial);
    assert!((11..=14).contains(&degree) && error < 1e-7, "{degree} {error}");
    Radial::fill(Wave::Outgoing, 600.0, &mut radial).unwrap();
    assert_eq!(best_degree(&powers, &radial).0, 60);
}

#[test]
fn slices_of_the_wrong_size_are_refused() {
    assert!(Modes::new(0, 0).is_err() && Modes::new(3, 4).is_err() && Modes::new(1501, 0).is_err());
    assert!(basis(2).far_ring(Hand::Right, &[], Angle::ZERO, &mut [Complex64::ZERO; 5]).is_err());
    assert!(Radial::fill(Wave::Regular, f64::NAN, &mut []).is_err());
}
