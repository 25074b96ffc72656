//! Spherical waves, physical optics and reflectors. The wavelength is one metre.

use beamwright::reflector::{Feed, Mount, Polarisation, RadiationMethod, Reflector};
use beamwright::waves::{Annulus, Expansion, Form, Placement, Sheet, SurfaceSpec};
use beamwright_benches::{best_seconds, duration, heading, row, timed_row};
use beamwright_core::waves::{ComplexVec3, FeedPattern, FeedShape, Field, Hand, Paraboloid, Triad};
use beamwright_core::{Angle, Complex64, Frequency, Length, SPEED_OF_LIGHT, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn main() {
    transforms();
    reflectors();
    near_fields_and_pictures();
    matching_beside_direct_sums();
}

fn frequency() -> Frequency {
    Frequency::from_hz(SPEED_OF_LIGHT).unwrap()
}

fn whole_degrees(last: u32) -> Vec<Angle> {
    (0..=last).map(|degrees| Angle::from_degrees(degrees.into())).collect()
}

fn transforms() {
    heading("Spherical waves of degree and order 180, on a 1° grid", &["Job", "Time", "Target"]);
    let rng = &mut Pcg64::seed_from_u64(1);
    let mut value = || Complex64::new(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0));
    let q: Vec<_> = (0..180 * 182).map(|_| [value(), value()]).collect();
    let (thetas, phis) = (whole_degrees(180), whole_degrees(359));
    let both = Expansion::from_ticra(180, 180, &q).unwrap();
    for (hands, series) in [("both hands", both.clone()), ("one hand", both.only(Hand::Right))] {
        // A copy starts without its table of Wigner constants, so that is timed too.
        let synthesise = || series.clone().far_field(&thetas, &phis).unwrap();
        timed_row(&format!("Synthesis, {hands}"), best_seconds(synthesise), 0.3);
        let samples = synthesise();
        let analyse = || Expansion::from_far_field(360, &samples).unwrap();
        timed_row(&format!("Analysis, {hands}"), best_seconds(analyse), 0.3);
    }
}

/// `size` is the diameter, the focal length and the offset.
fn antenna(size: [f64; 3]) -> Reflector {
    let [diameter, focal_length, offset] = size.map(Length::from_metres);
    let dish = Paraboloid::new(diameter, focal_length, offset).unwrap();
    let pattern = FeedPattern::with_taper(FeedShape::Potter, 11.0, dish.rim_angle()).unwrap();
    let feed = Feed::ideal(pattern, Polarisation::Right).unwrap();
    Reflector::new(frequency(), dish, feed, Mount::facing(&dish)).unwrap()
}

fn whole_sphere_seconds(size: [f64; 3], method: RadiationMethod) -> f64 {
    let (thetas, phis) = (whole_degrees(180), whole_degrees(360));
    best_seconds(|| {
        antenna(size).radiation(method, thetas[180]).unwrap().far_field(&thetas, &phis).unwrap()
    })
}

fn reflectors() {
    heading("Reflectors: the whole sphere on a 1° grid, feed included", &["Job", "Time", "Target"]);
    for (name, method) in [
        ("physical optics", RadiationMethod::PhysicalOptics),
        ("source matching", RadiationMethod::SourceMatching),
    ] {
        timed_row(&format!("20λ, {name}"), whole_sphere_seconds([20.0, 16.0, 0.0], method), 1.0);
        for (dish, size) in [("200λ", [200.0, 160.0, 0.0]), ("40λ offset", [40.0, 24.0, 21.0])] {
            row(&[&format!("{dish}, {name}"), &duration(whole_sphere_seconds(size, method)), ""]);
        }
    }
}

fn near_fields_and_pictures() {
    heading("Reflectors: near fields and pictures", &["Job", "Time", "Target"]);
    let (dish, method) = (antenna([20.0, 16.0, 0.0]), RadiationMethod::PhysicalOptics);
    let sphere = SurfaceSpec::new(Placement::Sphere(Length::from_metres(25.0).into()));
    let seconds =
        best_seconds(|| dish.near_field(method, &dish.surface(&sphere).unwrap()).unwrap());
    timed_row("20λ, near field at r = 25λ on a 1° grid", seconds, 0.4);
    let dish = antenna([200.0, 150.0, 120.0]);
    let seconds = best_seconds(|| {
        let radiation = dish.main_beam(method).unwrap();
        beamwright::charts::reflector::pattern(&radiation, &radiation.figures(None).unwrap())
            .unwrap()
    });
    row(&["200λ offset, figures and picture", &duration(seconds), ""]);
}

fn ratio_row(job: &str, direct: f64, matched: f64) {
    row(&[job, &duration(direct), &duration(matched), &format!("{:.1}", direct / matched)]);
}

/// The direct sums use vector instructions, and nodes enough for the same error, about 1e-8.
fn matching_beside_direct_sums() {
    let columns = ["Job", "Direct physical optics", "Source matching", "Ratio"];
    heading("Source matching beside a direct sum over the surface", &columns);
    let (thetas, phis) = (whole_degrees(180), whole_degrees(360));
    let directions: Vec<_> =
        thetas.iter().flat_map(|&theta| phis.iter().map(move |&phi| (theta, phi))).collect();

    let size = [20.0, 16.0, 0.0];
    let reflector = antenna(size);
    let dish = [*reflector.dish()];
    let on_dish = |at: Vec3| {
        let (current, normal) = (reflector.current(at.x, at.y).unwrap(), dish[0].normal(at));
        Field::from_e_h(ComplexVec3::ZERO, current.crossed_by(normal * -normal.norm().recip()))
    };
    let direct = best_seconds(|| {
        Sheet::new(frequency(), &dish, 0.3, on_dish).unwrap().far_field(&directions)
    });
    ratio_row(
        "20λ reflector, far field on a 1° grid",
        direct,
        whole_sphere_seconds(size, RadiationMethod::SourceMatching),
    );

    let front = Triad::new(Angle::ZERO, Angle::ZERO);
    let wave = Field::plane_wave(front.helical(Hand::Right), front.radial);
    let disc = [Annulus { inner: Length::default(), outer: Length::from_metres(10.0) }];
    let sheet = || Sheet::new(frequency(), &disc, 0.0, |_| wave).unwrap();
    let radius = Length::from_metres(15.0);
    let points: Vec<_> =
        directions.iter().map(|&(t, p)| Triad::new(t, p).radial * radius.metres()).collect();
    let direct = best_seconds(|| sheet().fields(Form::Equivalence, &points).unwrap());
    let matched = best_seconds(|| {
        let currents: Vec<_> = sheet().currents(Hand::Right).collect();
        let series = Expansion::from_currents(frequency(), [&currents, &[]], Some(radius)).unwrap();
        series.on_sphere(frequency(), radius, &thetas, &phis).unwrap()
    });
    ratio_row("20λ disc, near field at r = 15λ on a 1° grid", direct, matched);
}
