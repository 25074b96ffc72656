//! Every method against the plain sum of the core.

use super::frame::{X, Y, Z};
use super::rings::{Rings, SAMPLE_FRACTION, Series};
use super::sampling::GridRows;
use super::summation::PricedMethod;
use super::*;
use beamwright_core::array::array_factor;
use beamwright_core::{Angle, Complex64, Direction, Frequency, SPEED_OF_LIGHT, Vec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// The frequency at which metres are wavelengths.
pub(super) fn frequency() -> Frequency {
    Frequency::from_hz(SPEED_OF_LIGHT).unwrap()
}

pub(super) fn uniform(points: &[Vec3]) -> ArrayFactor {
    ArrayFactor::new(points, &vec![Complex64::ONE; points.len()], frequency()).unwrap()
}

pub(super) fn lattice([nx, ny, nz]: [usize; 3], [a, b, c]: [Vec3; 3]) -> Vec<Vec3> {
    let point =
        |n: usize| a * (n % nx) as f64 + b * (n / nx % ny) as f64 + c * (n / nx / ny) as f64;
    (0..nx * ny * nz).map(point).collect()
}

pub(super) fn in_cube(random: &mut Pcg64) -> Vec3 {
    let [x, y, z] = [(); 3].map(|()| random.random_range(-0.5..0.5));
    Vec3::new(x, y, z)
}

#[derive(Debug)]
struct Case {
    points: Vec<Vec3>,
    weights: Vec<Complex64>,
    tolerance: f64,
}

impl Case {
    fn new(kind: usize, seed: u64, tolerance: f64) -> Self {
        let random = &mut Pcg64::seed_from_u64(seed);
        let mut points = layout(kind, random);
        let offset = in_cube(random) * [0.0, 0.0, 1.0, 30.0][random.random_range(0..4)];
        points.iter_mut().for_each(|point| *point = *point + offset);
        let mut weights: Vec<_> =
            (points.iter().map(|_| in_cube(random))).map(|v| Complex64::new(v.x, v.y)).collect();
        // Errors average out over many elements, so the worst case is one strong one at the edge.
        if random.random() {
            let strong = if random.random() { 0 } else { random.random_range(0..points.len()) };
            weights[strong] *= 1e6;
        }
        Self { points, weights, tolerance }
    }

    fn factor(&self) -> ArrayFactor {
        ArrayFactor::new(&self.points, &self.weights, frequency()).unwrap()
    }

    fn exact(&self, directions: impl Iterator<Item = Direction>) -> Vec<Complex64> {
        let elements = || self.points.iter().copied().zip(self.weights.iter().copied());
        directions.map(|at| array_factor(elements(), frequency(), at)).collect()
    }

    /// The worst error as a fraction of the tolerance.
    fn strain(&self, field: &[Complex64], exact: &[Complex64]) -> f64 {
        assert!(field.len() == exact.len() && field.iter().all(|value| value.is_finite()));
        let worst = field.iter().zip(exact).fold(0.0, |worst, (a, b)| (a - b).norm().max(worst));
        worst / (self.tolerance * self.weights.iter().map(|weight| weight.norm()).sum::<f64>())
    }
}

const KINDS: usize = 12;

fn layout(kind: usize, random: &mut Pcg64) -> Vec<Vec3> {
    let size = 10f64.powf(random.random_range(-1.5..1.2));
    let (a, b) = (in_cube(random), in_cube(random));
    let counts = [12, 7, 4].map(|most| random.random_range(1..=most));
    let [dx, dy, dz] = [X, Y, Z].map(|axis| axis * random.random_range(0.1..1.6));
    let count = random.random_range(2..40);
    let mut cloud = |shape: &dyn Fn(Vec3) -> Vec3| -> Vec<_> {
        (0..count).map(|_| shape(in_cube(random) * size)).collect()
    };
    match kind {
        0 => vec![a],
        1 => vec![a; count],
        2 => lattice([counts[0], counts[1], 1], [dx, dy, dz]),
        3 => lattice([counts[0], counts[1], 1], [dx, dy + dx * 0.5, dz]),
        4 => lattice(counts, [dz, dx, dy]),
        5 => lattice([count, 1, 1], [a, dy, dz]),
        6 => cloud(&|p| Vec3 { z: 0.0, ..p }),
        7 => cloud(&|p| a * p.x + b * p.y),
        8 => cloud(&|p| a * p.x),
        9 => cloud(&|p| dx * p.x.round() + Y * p.y + dz * (0.1 * p.z)),
        10 => cloud(&|p| dx * p.x.round() + dy * p.y.round() + Vec3::new(p.z, p.x, p.y) * 1e-9),
        _ => cloud(&|p| p * 0.5),
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let tolerance = prop_oneof![Just(-12.0), Just(-6.0), -12.0..-1.0];
    (0..KINDS, any::<u64>(), tolerance)
        .prop_map(|(kind, seed, exponent)| Case::new(kind, seed, 10f64.powf(exponent)))
}

fn grids() -> impl Strategy<Value = Grid> {
    let theta_max = prop_oneof![Just(180.0), Just(90.0), 0.1..180.0];
    (2..30_usize, 2..70_usize, theta_max).prop_map(|(rows, columns, max)| {
        Grid::new(rows, columns, Angle::from_degrees(max)).unwrap()
    })
}

fn every_method(factor: &ArrayFactor, tolerance: f64) -> impl Iterator<Item = PricedMethod> {
    let affordable =
        PricedMethod::meshes(factor, 1000, tolerance).filter(|choice| choice.cost < 2e7);
    affordable.chain([PricedMethod::direct(factor, 0)])
}

/// The worst strain of any method, summed in every direction and on rings.
fn worst_strain(case: &Case, grid: &Grid) -> f64 {
    let (factor, exact) = (case.factor(), case.exact(grid.directions()));
    let plain = every_method(&factor, case.tolerance).map(|choice| {
        let mut field = fft::zeros(exact.len());
        GridRows::Plain(choice.build(&factor), *grid, Progress(None)).fill(0, &mut field);
        case.strain(&field, &exact)
    });
    let rings = Rings::new(&factor, case.tolerance).unwrap();
    let on_rings = every_method(&factor, SAMPLE_FRACTION * case.tolerance).map(|choice| {
        let mut field = fft::zeros(exact.len());
        Series::new(rings, &choice.build(&factor), *grid, &Progress(None)).fill(0, &mut field);
        case.strain(&field, &exact)
    });
    plain.chain(on_rings).fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_method_keeps_to_the_tolerance(case in cases(), grid in grids()) {
        let strain = worst_strain(&case, &grid);
        prop_assert!(strain <= 1.0, "{strain} of the tolerance");
    }

    #[test]
    fn the_chosen_method_keeps_to_the_tolerance(case in cases(), grid in grids()) {
        let (factor, exact) = (case.factor(), case.exact(grid.directions()));
        let engine = Engine::default().with_tolerance(case.tolerance).unwrap();
        prop_assert!(case.strain(&engine.on_grid(&factor, &grid).unwrap(), &exact) <= 1.0);
        let list: Vec<_> = grid.directions().collect();
        prop_assert!(case.strain(&engine.towards(&factor, &list).unwrap(), &exact) <= 1.0);
    }
}

#[test]
fn the_narrower_instruction_sets_keep_to_the_tolerance() {
    let mut levels = vec![fearless_simd::Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(simd::level().as_avx2().map(fearless_simd::Level::Avx2));
    let grid = Grid::new(19, 38, Angle::from_degrees(180.0)).unwrap();
    while let Some(level) = levels.pop() {
        let force = move |_| simd::FORCED.set(Some(level));
        let pool = ThreadPoolBuilder::new().num_threads(1).start_handler(force).build().unwrap();
        for (kind, tolerance) in (0..KINDS).flat_map(|kind| [(kind, 1e-6), (kind, 1e-12)]) {
            let strain = pool.install(|| worst_strain(&Case::new(kind, 1, tolerance), &grid));
            assert!(strain <= 1.0, "{level:?}, layout {kind}: {strain}");
        }
    }
}

#[test]
fn large_jobs_keep_to_the_tolerance_with_the_same_bits_on_any_threads() {
    let random = &mut Pcg64::seed_from_u64(5);
    let grid = Grid::new(301, 602, Angle::from_degrees(180.0)).unwrap();
    let sizes = [(16.0, 0.0, 1e-12), (100.0, 0.0, 1e-12), (250.0, 0.0, 1e-6), (12.0, 0.2, 1e-9)];
    for (size, depth, tolerance) in sizes {
        let place = |p: Vec3| Vec3::new(p.x + 0.3, p.y, depth * p.z + 0.1) * size;
        let points: Vec<_> = (0..2000).map(|_| place(in_cube(random))).collect();
        let weights = points.iter().map(|p| Complex64::cis(-3.0 * p.x + p.y)).collect();
        let case = Case { points, weights, tolerance };
        let [one, three] = [1, 3].map(|threads| {
            let engine = Engine::default().with_tolerance(tolerance).unwrap();
            engine.with_threads(threads).unwrap().on_grid(&case.factor(), &grid).unwrap()
        });
        assert!(one == three);
        let picked: Vec<_> = one.into_iter().step_by(307).collect();
        assert!(case.strain(&picked, &case.exact(grid.directions().step_by(307))) <= 1.0, "{size}");
    }
}

#[test]
fn an_element_on_the_positive_y_axis_leads_towards_it() {
    let grid = Grid::new(3, 5, Angle::from_degrees(180.0)).unwrap();
    let field = Engine::default().on_grid(&uniform(&[Y * 0.25]), &grid).unwrap();
    let expected = [Complex64::ONE, Complex64::I, Complex64::ONE, -Complex64::I, Complex64::ONE];
    assert!(
        field[5..10]
            .iter()
            .zip(expected)
            .all(|(value, expected)| (value - expected).norm() < 1e-14)
    );
}

#[test]
fn phasor_sums_take_radians_and_vectors_of_any_length() {
    let sums =
        phasor_sums(&[X * 2.0, Z], &[Complex64::I, 3.0.into()], &[Vec3::new(0.7, 9.0, -5.0)]);
    assert!(
        (sums[0] - Complex64::I * Complex64::cis(1.4) - 3.0 * Complex64::cis(-5.0)).norm() < 1e-14
    );
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let refusal = |points: &[Vec3], weights: &[Complex64]| {
        ArrayFactor::new(points, weights, frequency()).unwrap_err().to_string()
    };
    let two = [Complex64::ONE; 2];
    assert!(refusal(&[], &[]).contains("has 0"));
    assert!(refusal(&[X], &two).contains("expected 1 weights"));
    assert!(refusal(&[X, Y * f64::NAN], &two).contains("element 1"));
    assert!(refusal(&[X * 1e300, Y], &two).contains("element 0"));
    assert!(refusal(&[X], &[f64::INFINITY.into()]).contains("weight of element 0"));
    for tolerance in [0.0, -1e-6, 1.0, f64::NAN] {
        assert!(Engine::default().with_tolerance(tolerance).is_err());
    }
    assert!(Engine::default().with_threads(0).is_err());
    for (rows, columns, degrees) in
        [(1, 9, 90.0), (9, 0, 90.0), (9, 9, 0.0), (9, 9, 181.0), (9, 9, f64::NAN)]
    {
        assert!(Grid::new(rows, columns, Angle::from_degrees(degrees)).is_err());
    }
}

#[test]
fn jobs_past_the_limits_are_refused_before_any_work() {
    let half = Angle::from_degrees(90.0);
    assert!(
        Grid::new(usize::MAX, usize::MAX, half).is_err() && Grid::new(7072, 7072, half).is_err()
    );
    let random = &mut Pcg64::seed_from_u64(6);
    let vast = uniform(&(0..100_000).map(|_| in_cube(random) * 1e4).collect::<Vec<_>>());
    let refusal = Engine::default().on_grid(&vast, &Grid::new(7000, 7000, half).unwrap());
    assert!(refusal.unwrap_err().to_string().contains("past the limit"));
}

#[test]
fn an_array_with_no_live_element_has_no_field() {
    let factor = ArrayFactor::new(&[X, Y], &[Complex64::ZERO; 2], frequency()).unwrap();
    let grid = Grid::new(91, 181, Angle::from_degrees(90.0)).unwrap();
    assert!(
        Engine::default().on_grid(&factor, &grid).unwrap().iter().all(|value| value.norm() == 0.0)
    );
}

#[test]
fn a_long_list_keeps_to_the_tolerance_when_a_corner_element_has_all_the_weight() {
    let random = &mut Pcg64::seed_from_u64(7);
    let directions: Vec<_> = (0..40_000).map(|_| Direction::of(in_cube(random)).unwrap()).collect();
    let vectors: Vec<_> = directions.iter().map(|d| d.vector()).map(|v| [v.x, v.y, v.z]).collect();
    let mut scattered = vec![(X + Y) * -6.0];
    scattered.extend((0..300).map(|_| Vec3 { z: 0.0, ..in_cube(random) * 12.0 }));
    for points in [lattice([21, 16, 1], [X * 0.5, Y * 0.7, Z]), scattered] {
        for (tolerance, weight) in [(7e-7, 1e-90), (1e-6, 1.0), (1e-5, 1e90)] {
            let mut weights = vec![Complex64::from(1e-20 * weight); points.len()];
            weights[0] = Complex64::new(0.6, 0.8) * weight;
            let case = Case { points: points.clone(), weights, tolerance };
            let engine = Engine::default().with_tolerance(tolerance).unwrap();
            let field = engine.towards_vectors(&case.factor(), &vectors).unwrap();
            let corner = [(points[0], case.weights[0])];
            let exact: Vec<_> =
                directions.iter().map(|&at| array_factor(corner, frequency(), at)).collect();
            assert!(case.strain(&field, &exact) <= 1.0, "{tolerance}");
        }
    }
}

#[test]
fn a_vector_that_is_not_a_unit_vector_is_named() {
    for wrong in [[0.0, 0.0, 1.1], [f64::NAN, 0.0, 1.0], [0.0; 3]] {
        let mut vectors = vec![[0.6, 0.0, 0.8]; 3000];
        vectors[2500] = wrong;
        let refusal = Engine::default().towards_vectors(&uniform(&[X, Y]), &vectors).unwrap_err();
        assert!(refusal.to_string().starts_with("directions: vector 2500 must have length 1"));
    }
}
