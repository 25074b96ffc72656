//! Vector sums against short dipoles, whose fields and coupling have closed forms.

use super::*;
use crate::engine::frame::{X, Y, Z};
use crate::engine::tests::{frequency, in_cube, lattice};
use beamwright_core::Angle;
use beamwright_core::array::spherical_axes;
use rand::SeedableRng;
use rand_pcg::Pcg64;
use std::f64::consts::TAU;

fn dipole(axis: Vec3, at: Direction) -> Vector {
    let across = axis - at.vector() * axis.dot(at.vector());
    [across.x, across.y, across.z].map(Complex64::from)
}

#[derive(Debug)]
struct AlongX;

impl ElementField for AlongX {
    fn field(&self, local: Direction) -> Vector {
        dipole(X, local)
    }
}

/// Dipoles with their positions, axes and weights.
struct Dipoles(Vec<(Vec3, Vec3, Complex64)>);

impl Dipoles {
    fn field(&self, at: Direction) -> Vector {
        let term = |&(point, axis, weight): &(Vec3, Vec3, Complex64), part: usize| {
            dipole(axis, at)[part] * weight * Complex64::cis(TAU * point.dot(at.vector()))
        };
        [0, 1, 2].map(|part| self.0.iter().map(|dipole| term(dipole, part)).sum())
    }

    /// The double sum over their mutual resistances.
    fn mean_power(&self) -> f64 {
        let pairs = self.0.iter().flat_map(|a| self.0.iter().map(move |b| (a, b)));
        let mutual = pairs.map(|(a, b)| {
            let (apart, x) = (a.0 - b.0, TAU * (a.0 - b.0).norm());
            if x == 0.0 {
                return 2.0 / 3.0 * a.2.norm_sqr();
            }
            let along = a.1.dot(apart) * b.1.dot(apart) / apart.dot(apart);
            let near = x.cos() / (x * x) - x.sin() / x.powi(3);
            let resistance =
                (a.1.dot(b.1) - along) * x.sin() / x + (a.1.dot(b.1) - 3.0 * along) * near;
            (a.2 * b.2.conj()).re * resistance
        });
        mutual.sum()
    }

    #[track_caller]
    fn check(&self, radiators: &Radiators, error: f64) {
        let weights: Vec<_> = self.0.iter().map(|dipole| dipole.2).collect();
        let (sum, engine) = (radiators.excite(&weights).unwrap(), Engine::default());
        let gap = |a: Vector, b: Vector| intensity(&[0, 1, 2].map(|n| a[n] - b[n])).sqrt();
        let grid = Grid::new(14, 23, Angle::from_degrees(180.0)).unwrap();
        for (at, field) in grid.directions().zip(engine.vector_on_grid(&sum, &grid).unwrap()) {
            assert!(gap(field, self.field(at)) < error * weights.len() as f64, "{at:?}");
            let responses = radiators.responses(at);
            let total =
                [0, 1, 2].map(|n| responses.iter().zip(&weights).map(|(r, w)| r[n] * w).sum());
            assert!(gap(sum.at(at), total) < 1e-11 && gap(sum.at(at), field) < 1e-5);
        }
        let figures = engine.vector_figures(&sum, &Aim::new(Angle::ZERO, Angle::ZERO)).unwrap();
        let peak = intensity(&self.field(figures.peak));
        assert!((figures.directivity * self.mean_power() / peak - 1.0).abs() < 10.0 * error);
        assert!(grid.directions().all(|at| intensity(&self.field(at)) <= peak));
    }
}

#[test]
fn turned_dipoles_add_as_vectors() {
    let random = &mut Pcg64::seed_from_u64(1);
    let points = lattice([4, 3, 1], [X * 0.5 + Z * 0.1, Y * 0.6, Z]);
    let turns = [(); 3].map(|()| Orientation::facing(direction(in_cube(random))));
    let orientations: Vec<_> = turns.into_iter().cycle().take(points.len()).collect();
    let radiators = Radiators::oriented(&points, &orientations, Arc::new(AlongX), frequency());
    let weight = |p: Vec3| Complex64::cis(1.3 * p.x - 2.0 * p.y);
    let dipoles = points.iter().zip(&orientations).map(|(&p, own)| (p, own.x(), weight(p)));
    Dipoles(dipoles.collect()).check(&radiators.unwrap(), 1e-6);
}

#[test]
fn embedded_patterns_are_interpolated_with_either_phase_reference_and_any_turn() {
    let tilted = Orientation::from_euler([20.0, -50.0, 70.0].map(Angle::from_degrees));
    for (phase_at_element, turn) in [(true, Orientation::IDENTITY), (false, tilted)] {
        // The 10° grid is far too coarse for the phase of the whole array.
        let points = lattice([3, 2, 1], [X * 1.1, Y * 0.7 + Z * 0.2, Z]);
        let axis = |p: Vec3| direction(X + Y * p.x + Z * p.y).vector();
        let pattern = |&point: &Vec3| {
            let source = if phase_at_element { Vec3::ZERO } else { point };
            let field = |theta: Angle, phi: Angle| {
                let at = Direction::from_theta_phi(theta, phi);
                let [_, phi_axis] =
                    spherical_axes(Direction::from_theta_phi(Angle::from_degrees(90.0), phi));
                let phasor = Complex64::cis(TAU * source.dot(at.vector()));
                [phi_axis.cross(at.vector()), phi_axis].map(|unit| phasor * unit.dot(axis(point)))
            };
            FarField::from_fn((19, 37), Angle::from_degrees(180.0), field).unwrap()
        };
        let positions: Vec<_> = points.iter().map(|&point| turn.global(point)).collect();
        let patterns = points.iter().map(pattern).collect();
        let radiators =
            Radiators::embedded(&positions, patterns, phase_at_element, turn, frequency());
        let dipole =
            |&p: &Vec3| (turn.global(p), turn.global(axis(p)), Complex64::cis(p.x - 3.0 * p.y));
        Dipoles(points.iter().map(dipole).collect()).check(&radiators.unwrap(), 3e-4);
    }
}
