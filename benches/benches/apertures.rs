//! Horn patterns, near-field planes and pulse waveforms.

use beamwright::aperture::{ApertureShape, ApertureSpec, FlatAperture, Plane, fields};
use beamwright::waves::{Linspace, Placement, SurfaceSpec};
use beamwright_benches::{best_seconds, duration, heading, row, timed_row};
use beamwright_core::aperture::{Aperture, Model, Outline};
use beamwright_core::horn::{Dimensions, Horn, Method};
use beamwright_core::math::gauss_legendre;
use beamwright_core::pulse::{Probe, Radiator, Signal};
use beamwright_core::taper::Taper;
use beamwright_core::{
    Angle, Complex64, Direction, Frequency, Length, Result, SPEED_OF_LIGHT, Vec3,
};
use std::f64::consts::{PI, TAU};
use std::hint::black_box;

fn main() -> Result<()> {
    horns()?;
    planes()?;
    sphere().expect("the sphere is within every limit");
    waveforms()
}

fn sphere() -> beamwright::Result<()> {
    heading("An aperture's vector field on a sphere", &["Job", "Time", "Target"]);
    let corners = [[-14.0, -9.5], [14.0, -9.5], [14.0, 0.0], [0.0, 0.0], [0.0, 9.5], [-14.0, 9.5]];
    let (shape, frequency) =
        (ApertureShape::polygon(corners.into())?, Frequency::from_hz(SPEED_OF_LIGHT)?);
    let aperture = FlatAperture::new(shape, frequency, &ApertureSpec::default())?;
    let radius = Length::from_metres(28.0).into();
    let surface = aperture.surface(&SurfaceSpec::new(Placement::Sphere(radius)))?;
    let seconds = best_seconds(|| aperture.scan(Model::Vector, &surface).unwrap());
    timed_row("28λ x 19λ L shape, 181 x 73 points at r = 28λ", seconds, 1.7);
    Ok(())
}

/// The closed form is this exact for the horn below, so the quadratures must be too.
const ACCURACY: f64 = 1e-13;
const SIZE: Dimensions<f64> = Dimensions { a: 5.5, b: 2.75, lh: 6.0, le: 6.0 };

/// Gauss rules across the aperture, with its field already in the weights.
struct SampledAperture([Vec<(f64, Complex64)>; 2]);

impl SampledAperture {
    fn new(orders: [usize; 2]) -> Self {
        Self([(0, SIZE.a, SIZE.lh), (1, SIZE.b, SIZE.le)].map(|(axis, side, apex)| {
            let nodes = gauss_legendre(orders[axis]).map(|(y, weight)| {
                let (x, taper) =
                    (y * side / 2.0, if axis == 0 { (PI * y / 2.0).cos() } else { 1.0 });
                (x, Complex64::from_polar(weight * taper, -PI * x * x / apex))
            });
            let total: Complex64 = nodes.clone().map(|node| node.1).sum();
            nodes.map(|(x, weight)| (x, weight / total)).collect()
        }))
    }

    fn over_area(&self, d: Vec3) -> Complex64 {
        let row = |&(y, up): &(f64, Complex64)| {
            up * self.0[0]
                .iter()
                .map(|&(x, across)| across * Complex64::cis(TAU * (x * d.x + y * d.y)))
                .sum::<Complex64>()
        };
        self.0[1].iter().map(row).sum::<Complex64>() * (1.0 + d.z) / 2.0
    }

    fn side_by_side(&self, d: Vec3) -> Complex64 {
        let side = |axis: usize, cosine: f64| {
            self.0[axis]
                .iter()
                .map(|&(x, w)| w * Complex64::cis(TAU * x * cosine))
                .sum::<Complex64>()
        };
        side(0, d.x) * side(1, d.y) * (1.0 + d.z) / 2.0
    }
}

fn horns() -> Result<()> {
    let towards = |n: u32| {
        Direction::from_theta_phi(
            Angle::from_degrees(0.09 * f64::from(n)),
            Angle::from_degrees(137.5 * f64::from(n)),
        )
    };
    let directions: Vec<_> = (0..1000).map(|n| towards(n).vector()).collect();
    let time = |pattern: &dyn Fn(Vec3) -> Complex64| {
        best_seconds(|| black_box(&directions).iter().map(|&d| pattern(d)).sum::<Complex64>())
            / directions.len() as f64
    };
    let (exact, fast) = (Horn::new(SIZE, 1.0, Method::Exact)?, Horn::new(SIZE, 1.0, Method::Fast)?);
    let is_exact = |orders: [usize; 2]| {
        let aperture = SampledAperture::new(orders);
        directions
            .iter()
            .all(|&d| (aperture.side_by_side(d) - exact.pattern(d.x, d.y, d.z)).norm() < ACCURACY)
    };
    let orders = [(4..64).find(|&n| is_exact([n, 64])), (4..64).find(|&n| is_exact([64, n]))];
    let [across, up] = orders.map(|order| order.expect("the closed form and the quadrature agree"));
    let aperture = SampledAperture::new([across, up]);

    heading("One pattern point of a 5.5λ × 2.75λ horn", &["Method", "Time", "Target"]);
    let closed = time(&|d| exact.pattern(d.x, d.y, d.z));
    timed_row("Exact closed form", closed, 300e-9);
    row(&["Fast closed form", &duration(time(&|d| fast.pattern(d.x, d.y, d.z))), ""]);
    let against =
        |seconds: f64| format!("{}, {:.1} × the exact form", duration(seconds), seconds / closed);
    let area = time(&|d| aperture.over_area(d));
    let target = if area < 20.0 * closed { "20 × (missed)" } else { "20 ×" };
    row(&[
        &format!("Gauss quadrature over the aperture to {ACCURACY:e}, {across} × {up} nodes"),
        &against(area),
        target,
    ]);
    row(&[
        &format!("The same split into two sums, {across} + {up} nodes"),
        &against(time(&|d| aperture.side_by_side(d))),
        "",
    ]);
    Ok(())
}

fn planes() -> Result<()> {
    let disc = Aperture::new(
        Outline::disc(Length::from_metres(20.0))?,
        Frequency::from_hz(SPEED_OF_LIGHT)?,
    )?;
    let focused =
        disc.clone().tapered(Taper::parabolic(1.0)?)?.focused(Vec3::new(3.0, 0.0, 20.0))?;
    heading("512 × 512 plane, 40λ wide, before a 20λ disc", &["Field", "Time", "Target"]);
    for (job, aperture, model, z) in [
        ("Exact, uniform, z = 10λ", &disc, Model::Exact, 10.0),
        ("Exact, uniform, z = 0.5λ", &disc, Model::Exact, 0.5),
        ("Exact, tapered and focused off axis, z = 20λ", &focused, Model::Exact, 20.0),
        ("Vector, uniform, z = 10λ", &disc, Model::Vector, 10.0),
        ("Fresnel, uniform, z = 50λ", &disc, Model::Fresnel, 50.0),
    ] {
        let side = Linspace { from: -20.0, to: 20.0, count: 512 };
        let seconds = best_seconds(|| {
            fields(aperture, model, &[Plane { x: side, y: side, z }]).expect("a valid plane")
        });
        timed_row(job, seconds, 1.0);
    }
    let x = Linspace { from: -20.0, to: 20.0, count: 201 };
    let section: Vec<_> = Linspace { from: 5.0, to: 50.0, count: 201 }
        .values()
        .map(|z| Plane { x, y: Linspace::single(0.0), z })
        .collect();
    let seconds = best_seconds(|| fields(&focused, Model::Exact, &section).expect("valid planes"));
    row(&["A 201 × 201 section through that focus instead", &duration(seconds), ""]);
    Ok(())
}

fn waveforms() -> Result<()> {
    let disc = Outline::disc(Length::from_metres(0.5))?;
    let ell = [[-0.2, -0.2], [0.3, -0.2], [0.3, 0.0], [0.1, 0.0], [0.1, 0.25], [-0.2, 0.25]];
    let bipolar = Signal::bipolar_gaussian(Frequency::from_hz(10e9)?);
    let ct: Vec<_> = (-250..250).map(|n| f64::from(n) * 4e-4).collect();
    let values: Vec<_> = ct.iter().map(|&ct| bipolar.at(Length::from_metres(ct))).collect();
    heading(
        "4096-sample waveform, dipole radiator, one thread",
        &["Aperture and pulse", "Time", "Target"],
    );
    for (job, outline, taper, signal) in [
        ("Uniform disc, bipolar Gaussian", disc, Taper::UNIFORM, bipolar),
        (
            "Uniform concave hexagon, bipolar Gaussian",
            Outline::polygon(&ell)?,
            Taper::UNIFORM,
            bipolar,
        ),
        ("Tapered disc, bipolar Gaussian", disc, Taper::parabolic(1.0)?, bipolar),
        (
            "Uniform disc, pulse of 500 samples",
            disc,
            Taper::UNIFORM,
            Signal::sampled(&ct, &values)?,
        ),
    ] {
        let probe = Probe::new(outline, taper, Vec3::new(0.035, 0.035, 0.05))?;
        let step = Length::from_metres(probe.duration(&signal).metres() / 4080.0);
        let (mut field, mut scratch) = (vec![0.0; 4096], vec![0.0; 4096]);
        let waveform = || {
            probe
                .waveform(Radiator::Dipole, &signal, step, black_box(&mut field), &mut scratch)
                .expect("a valid step")
        };
        timed_row(job, best_seconds(waveform), 10e-3);
    }
    Ok(())
}
