//! The designs against direct integrals, closed forms and each other.

use super::ridge::MuChoice;
use super::*;
use crate::array::Array;
use beamwright_core::math::{GaussLegendre, cis, sinc};
use beamwright_core::synthesis::Profile;
use beamwright_core::{Angle, Complex64};
use std::f64::consts::{FRAC_PI_2, PI};

const POLYNOMIAL: SynthesisMethod = SynthesisMethod::Polynomial { degree: 4, order: 64 };

fn degrees(value: f64) -> Angle {
    Angle::from_degrees(value)
}

fn lopsided() -> Target {
    Target::standard(Profile::trapezoid([-10.0, 5.0, 30.0, 50.0].map(degrees)).unwrap())
}

fn line(target: &Target, wavelengths: f64, method: SynthesisMethod) -> LineDesign {
    LineSource::new(target, wavelengths).unwrap().design(method).unwrap()
}

fn array(rest: &str) -> Array {
    Array::parse(&format!("frequency = '1 GHz'\n{rest}"), "test.toml".as_ref()).unwrap()
}

fn weights(array: &Array, target: &Target, limit: Limit) -> ArrayDesign {
    ArraySource::new(array, target, None, None)
        .unwrap()
        .design(SynthesisMethod::Regularised(limit))
        .unwrap()
}

#[test]
fn regularised_reference_values_are_reproduced() {
    let cosine = Target::standard(Profile::COSINE);
    for (mu, expected, half_digit) in [
        (1e-2, [5.1027e-3, 20.658, 1.00646], [5e-8, 5e-4, 5e-6]),
        (1e-6, [4.0686e-4, 113.74, 5.4309], [5e-9, 5e-3, 5e-5]),
    ] {
        let figures = line(&cosine, 5.0, SynthesisMethod::Regularised(Limit::Mu(mu))).figures;
        let found = [figures.residual, figures.total_power, figures.q_factor];
        assert!((0..3).all(|i| (found[i] - expected[i]).abs() <= half_digit[i]), "{found:?}");
    }
}

#[test]
fn the_polynomial_example_grows_tenfold() {
    let cosine = Target::standard(Profile::COSINE);
    for (degree, residual, peak, half_digit) in [(4, 0.0133, 44.6, 0.05), (6, 0.0033, 474.0, 0.5)] {
        let design = line(&cosine, 5.0, SynthesisMethod::Polynomial { degree, order: 64 });
        assert!((design.figures.residual - residual).abs() <= 5e-5, "{:?}", design.figures);
        assert!(
            (design.peak_distribution() - peak).abs() <= half_digit,
            "{}",
            design.peak_distribution()
        );
    }
}

#[test]
fn every_method_gives_the_pattern_and_the_figures_of_its_distribution() {
    let (rule, z0) = (GaussLegendre::<16>::new(), 4.3 * PI);
    let weighted = lopsided().with_transition(degrees(8.0)).unwrap();
    for target in [lopsided(), weighted] {
        for method in [
            SynthesisMethod::Fourier,
            SynthesisMethod::Partial,
            POLYNOMIAL,
            SynthesisMethod::Regularised(Limit::Mu(1e-4)),
        ] {
            let design = line(&target, 4.3, method);
            let scale = design.peak_distribution();
            for z in [-31.0, -4.0, 0.0, 0.5, PI, 9.0] {
                let direct =
                    rule.integrate(-1.0, 1.0, 60, |y| design.distribution(y) * cis(z * y) * 0.5);
                assert!((design.pattern(z) - direct).norm() < 1e-12 * scale, "{method:?}, z = {z}");
            }
            let power =
                FRAC_PI_2 * rule.integrate(-1.0, 1.0, 80, |y| design.distribution(y).norm_sqr());
            assert!((design.figures.total_power / power - 1.0).abs() < 1e-11, "{method:?}");
            // Every corner is on a whole degree.
            let points = || rule.points(-FRAC_PI_2, FRAC_PI_2, 180);
            let miss = |theta: f64| target.at(theta).miss(design.pattern(z0 * theta.sin()));
            let residual: f64 = points().map(|(t, dt)| miss(t).powi(2) * z0 * t.cos() * dt).sum();
            assert!((design.figures.residual / residual - 1.0).abs() < 1e-9, "{method:?}");
            let worst = points().map(|point| miss(point.0)).fold(0.0, f64::max);
            assert!(
                (0.9999..1.005).contains(&(design.figures.chebyshev_residual / worst)),
                "{method:?}"
            );
        }
    }
}

#[test]
fn the_fourier_method_is_the_transform_of_a_sector_with_its_tails_cut() {
    let target = Target::standard(Profile::sector(degrees(0.0), degrees(30.0)).unwrap());
    let (design, half) = (line(&target, 8.0, SynthesisMethod::Fourier), 2.0 * PI);
    let transform = |y: f64| cis(-half * y) * (2.0 * half / PI * sinc(half * y));
    assert!(
        [-1.0, -0.3, 0.1, 0.77]
            .iter()
            .all(|&y| (design.distribution(y) - transform(y)).norm() < 1e-12)
    );
    // Past y = 2000, the mean of the square of the sine stands for it.
    let tails =
        GaussLegendre::<16>::new().integrate(1.0, 2000.0, 4000, |y| transform(y).norm_sqr());
    let lost = PI * (tails + 2.0 / (PI * PI * 2000.0));
    let fraction = LineSource::new(&target, 8.0).unwrap().realisable_fraction();
    assert!((2.0 * half * (1.0 - fraction) - lost).abs() < 1e-8);
}

#[test]
fn partial_patterns_meet_the_samples_and_the_fourier_method_does_not() {
    let target = lopsided();
    let [partial, fourier] = [SynthesisMethod::Partial, SynthesisMethod::Fourier]
        .map(|method| line(&target, 6.0, method));
    let worst = |design: &LineDesign| {
        let misses = (-6..=6)
            .map(f64::from)
            .map(|n| target.at((n / 6.0).asin()).miss(design.pattern(n * PI)));
        misses.fold(0.0, f64::max)
    };
    assert!(worst(&partial) < 1e-14 && worst(&fourier) > 1e-2);
}

#[test]
fn limits_on_q_and_on_power_are_met_and_looser_ones_fit_better() {
    let sector = Target::standard(Profile::sector(degrees(-20.0), degrees(35.0)).unwrap());
    for target in [sector.clone(), sector.with_transition(degrees(1.0)).unwrap()] {
        for length in [1.5, 5.0, 30.0] {
            let mut residual = f64::INFINITY;
            for q in [1.05, 2.0, 30.0] {
                let figures =
                    line(&target, length, SynthesisMethod::Regularised(Limit::Q(q))).figures;
                assert!((figures.q_factor / q - 1.0).abs() < 1e-5, "{length}λ: {figures:?}");
                assert!(figures.residual < residual);
                residual = figures.residual;
            }
            let figures =
                line(&target, length, SynthesisMethod::Regularised(Limit::Power(4.0 * length)))
                    .figures;
            assert!((figures.total_power / (4.0 * length) - 1.0).abs() < 1e-5);
        }
    }
}

#[test]
fn a_q_under_that_of_the_fourier_method_is_still_met() {
    let cosine = Target::standard(Profile::COSINE);
    let q = 0.5 * (1.0 + line(&cosine, 2.0, SynthesisMethod::Fourier).figures.q_factor);
    let design = line(&cosine, 2.0, SynthesisMethod::Regularised(Limit::Q(q)));
    assert_eq!(design.choice, Some(MuChoice::Beyond));
    assert!((design.figures.q_factor - q).abs() < 1e-8 && design.figures.relative_residual < 0.05);
}

#[test]
fn the_least_length_follows_from_the_steepest_side() {
    let needs = Realisability::of(&lopsided()).unwrap();
    let slope = (1.0 / 20f64.to_radians() / 50f64.to_radians().cos()).max(1.0 / 15f64.to_radians());
    assert!((needs.least_length_lambda.unwrap() - slope / PI).abs() < 1e-12);
    let fraction = LineSource::new(&lopsided(), needs.practical_length_lambda.unwrap())
        .unwrap()
        .realisable_fraction();
    assert!((fraction - 0.99).abs() < 1e-4);
    assert_eq!(
        Realisability::of(&Target::standard(Profile::COSINE)).unwrap().least_length_lambda,
        None
    );
}

#[test]
fn a_dense_line_of_elements_approaches_the_line_source() {
    let limit = line(&lopsided(), 4.0, SynthesisMethod::Regularised(Limit::Mu(1e-2)));
    let worst = |count: usize| {
        let spacing = 4.0 / count as f64;
        let dense = array(&format!(
            "geometry = {{ kind = 'linear', nx = {count}, dx = '{spacing} lambda' }}"
        ));
        // An array's P counts 2d/λ of the power in one period of its pattern.
        let found = weights(&dense, &lopsided(), Limit::Mu(1e-2 / (2.0 * spacing)));
        assert!(
            (found.figures.relative_residual / limit.figures.relative_residual - 1.0).abs() < 1e-2
        );
        let field = |n: usize| limit.distribution((2 * n + 1) as f64 / count as f64 - 1.0);
        (0..count).map(|n| (found.weights[n] * count as f64 - field(n)).norm()).fold(0.0, f64::max)
    };
    // The difference falls as the square of the spacing.
    let (coarse, fine) = (worst(200), worst(400));
    assert!(fine < coarse / 3.5 && fine < 1e-3 * limit.peak_distribution(), "{coarse} {fine}");
}

#[test]
fn no_change_to_a_free_weight_lowers_the_regularised_residual() {
    let panel = array(
        "geometry = { kind = 'triangular', nx = 6, ny = 4, dx = '0.45 lambda', dead = [7] }
         element = { kind = 'dipole', axis = 'y' }
         subarrays = { nx = 1, ny = 2 }",
    );
    let target = lopsided().with_transition(degrees(5.0)).unwrap();
    let source =
        ArraySource::new(&panel, &target, Some(degrees(25.0)), Some(Across::Round)).unwrap();
    let best = source.design(SynthesisMethod::Regularised(Limit::Mu(0.01))).unwrap();
    assert!(
        best.weights[7] == Complex64::ZERO && (best.weights[0] - best.weights[6]).norm() < 1e-14
    );
    let cost = |weights: &[Complex64]| {
        let figures = source.figures(&source.layout().feasible(weights));
        figures.residual + 0.01 * figures.total_power
    };
    for n in [0, 1, 9, 22] {
        for step in
            [1.0, -1.0].into_iter().flat_map(|sign| [Complex64::ONE * sign, Complex64::I * sign])
        {
            let mut nudged = best.weights.clone();
            nudged[n] += step * 1e-5;
            assert!(cost(&nudged) > cost(&best.weights), "element {n}");
        }
    }
}

#[test]
fn an_arrays_limit_on_q_is_met() {
    for geometry in ["kind = 'linear', nx = 20", "kind = 'rectangular', nx = 9, ny = 7"] {
        let close = array(&format!("geometry = {{ {geometry}, dx = '0.3 lambda' }}"));
        let figures = weights(&close, &lopsided(), Limit::Q(3.0)).figures;
        assert!((figures.q_factor / 3.0 - 1.0).abs() < 1e-5, "{figures:?}");
    }
}
