use super::plan::{Workload, batches, methods};
use super::planes::far_integrals;
use super::planes::solve;
use super::sources::SourceGrid;
use super::sphere::on_sphere;
use super::*;
use crate::field::Grid;
use crate::waves::Linspace;
use beamwright_core::aperture::{Aperture, Model, Outline};
use beamwright_core::taper::Taper;
use beamwright_core::{Angle, Direction, Frequency, Length, SPEED_OF_LIGHT, Vec3};
use indicatif::ProgressBar;
use std::f64::consts::PI;

const ARROW: [[f64; 2]; 4] = [[0.0, -2.0], [6.0, 1.0], [-1.0, 3.0], [1.5, 0.5]];

fn lit(outline: beamwright_core::Result<Outline>) -> Aperture {
    Aperture::new(outline.unwrap(), Frequency::from_hz(SPEED_OF_LIGHT).unwrap()).unwrap()
}

fn disc(diameter: f64) -> Aperture<'static> {
    lit(Outline::disc(Length::from_metres(diameter)))
}

fn towards(theta: f64, phi: f64) -> Direction {
    Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

#[test]
fn every_method_gives_the_direct_field_on_a_plane() {
    let apertures = [
        disc(5.0),
        disc(5.0).tapered(Taper::TRIANGULAR).unwrap().focused(Vec3::new(1.0, -0.5, 4.0)).unwrap(),
        lit(Outline::polygon(&ARROW)).steered(towards(50.0, 20.0)).unwrap(),
        lit(Outline::line(Length::from_metres(6.0))).steered(towards(-30.0, 0.0)).unwrap(),
    ];
    let planes = [(0.3, 4.0, 0.0), (4.0, 9.0, 0.0), (60.0, 20.0, 60.0), (3000.0, 40.0, 0.0)].map(
        |(z, half, middle)| Plane {
            x: Linspace { from: middle - half, to: middle + half, count: 5 },
            y: Linspace { from: half, to: -0.3 * half, count: if z == 4.0 { 1 } else { 3 } },
            z,
        },
    );
    for (aperture, plane) in apertures.iter().flat_map(|a| planes.iter().map(move |p| (a, p))) {
        let models = [Model::Fraunhofer, Model::Fresnel, Model::Exact, Model::Vector];
        let scale = f64::min(
            1.0,
            aperture.outline().area()
                / plane.z.powf(if aperture.outline().is_line() { 0.5 } else { 1.0 }),
        );
        for &model in &models[..if aperture.outline().is_line() { 3 } else { 4 }] {
            // So close, the approximate models are far from the true field and its size.
            if plane.z < 1.0 && aperture.paraxial(model, Vec3::new(0.0, 0.0, 1.0)).is_some() {
                continue;
            }
            let workload = Workload::of_plane(aperture, model, plane, usize::MAX);
            let grid = SourceGrid::new(aperture, workload.layout(aperture)).unwrap();
            let methods = methods(aperture, model, plane, &workload, Some(&grid.layout));
            assert!(methods.len() >= 2);
            let solved = |method| {
                solve(aperture, model, plane, method, Some(&grid), &ProgressBar::hidden()).unwrap()
            };
            let direct = solved(methods[0].1);
            for &(_, method) in &methods[1..] {
                let error = solved(method)
                    .iter()
                    .zip(&direct)
                    .map(|(a, b)| (a - b).norm())
                    .fold(0.0, f64::max);
                assert!(error < 1e-5 * scale, "{model:?} {plane:?} {method:?}: {error}");
            }
        }
    }
}

#[test]
fn planes_that_share_a_grid_keep_their_order_and_their_accuracy() {
    let lens = lit(Outline::polygon(&ARROW)).focused(Vec3::new(2.0, -0.5, 5.0)).unwrap();
    // From far to near, so that the last plane of a batch needs its finest grid.
    let section: Vec<_> = (0..60)
        .map(|n| Plane {
            x: Linspace { from: -3.0, to: 8.0, count: 24 },
            y: Linspace::single(0.7),
            z: 40.0 * 0.93f64.powi(n),
        })
        .collect();
    for model in [Model::Exact, Model::Vector] {
        let batches = batches(&lens, model, &section).unwrap();
        let shared =
            batches.iter().filter(|batch| batch.layout.is_some() && batch.planes.len() > 1);
        assert!(shared.count() >= 2, "{batches:?}");
        let points = section.iter().flat_map(|plane| plane.points());
        for (found, point) in fields(&lens, model, &section).unwrap().iter().zip(points).step_by(5)
        {
            let error = (found - lens.field(model, point).unwrap()).norm();
            assert!(
                error < 1e-5 * f64::min(1.0, lens.outline().area() / point.z),
                "{point:?}: {error}"
            );
        }
    }
}

#[test]
fn a_disc_of_any_size_has_airys_figures() {
    for diameter in [8.0, 300.0, 1e5] {
        let figures = ApertureBeam::new(&disc(diameter), false).unwrap().unwrap();
        assert_eq!(figures.peak, Direction::BORESIGHT);
        assert!((figures.directivity / (PI * diameter).powi(2) - 1.0).abs() < 1e-9);
        for cut in figures.cuts {
            assert!(
                (2.0 * diameter * (cut.width.unwrap().radians() / 2.0).sin() - 1.028_994).abs()
                    < 1e-5
            );
        }
        assert!((figures.sidelobe.unwrap().power.sqrt() - 0.132_279).abs() < 1e-5);
    }
}

#[test]
fn scanning_costs_a_plane_its_cosine_and_a_line_nothing() {
    let plane = lit(Outline::polygon(&ARROW)).steered(towards(60.0, 200.0)).unwrap();
    let figures = ApertureBeam::new(&plane, false).unwrap().unwrap();
    assert!((figures.peak.vector() - towards(60.0, 200.0).vector()).norm() < 1e-5);
    assert!((figures.efficiency.unwrap() - 0.5).abs() < 1e-5);

    let line = lit(Outline::line(Length::from_metres(100.0))).steered(towards(-60.0, 0.0)).unwrap();
    assert!(
        (ApertureBeam::new(&line, false).unwrap().unwrap().directivity / 200.0 - 1.0).abs() < 5e-3
    );
}

#[test]
fn a_dark_axis_is_not_taken_for_the_peak() {
    let aperture = disc(20.0).with_quadratic_phase(Angle::from_degrees(360.0)).unwrap();
    let figures = ApertureBeam::new(&aperture, false).unwrap().unwrap();
    let rays: Vec<_> = (0..3000).map(|n| [f64::from(n) * 1e-4, 0.0]).collect();
    let highest =
        far_integrals(&aperture, &rays).unwrap().iter().map(|f| f.norm()).fold(0.0, f64::max);
    assert!((figures.peak_integral / highest - 1.0).abs() < 1e-5);
}

#[test]
fn every_sphere_passes_the_same_power() {
    let grid = Grid::new(361, 2, Angle::from_degrees(180.0)).unwrap();
    let power = |radius: f64| -> f64 {
        let points = on_sphere(&disc(3.0), radius, &grid).unwrap();
        let rings = points
            .iter()
            .step_by(2)
            .zip(grid.thetas())
            .map(|(point, theta)| point.flux * theta.sin_cos().0);
        rings.sum::<f64>() * 2.0 * PI * radius * radius * PI / 360.0
    };
    assert!((power(2.0) / power(500.0) - 1.0).abs() < 3e-4);
    assert!((power(2.0) / (PI * 2.25) - 1.0).abs() < 0.1);
}

#[test]
fn a_round_apertures_sphere_is_the_same_at_every_phi() {
    let grid = Grid::new(2, 6, Angle::from_degrees(25.0)).unwrap();
    let nearly_round = disc(3.0).steered(towards(1e-9, 0.0)).unwrap();
    let points = on_sphere(&nearly_round, 4.0, &grid).unwrap();
    assert!((points[6].right - points[7].right).norm() < 1e-8);
}
