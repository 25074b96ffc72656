use super::optics::{Current, Source, StrattonChu, far_amplitude, radiation_vector};
use super::ring_current::{RingCurrent, arc_terms, circle_terms};
use super::*;
use crate::math::{GaussLegendre, cis, gauss_legendre};
use crate::{Angle, Complex64, Vec3};
use core::f64::consts::{PI, TAU};

pub(super) const K: f64 = TAU;

fn lopsided(seed: f64) -> ComplexVec3 {
    ComplexVec3::new(cis(seed) * 0.7, cis(2.3 * seed + 1.0) * 1.3, cis(0.4 - seed) * 0.4)
}

/// By central differences of fourth order.
pub(super) fn curl(field: impl Fn(Vec3) -> ComplexVec3, at: Vec3) -> ComplexVec3 {
    let axes = [Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0), Vec3::new(0.0, 0.0, 1.0)];
    let term = |axis: Vec3| {
        let across = |step: f64| field(at + axis * step) - field(at - axis * step);
        ((across(2e-4) * 8.0 - across(4e-4)) * (1.0 / 24e-4)).crossed_by(axis)
    };
    axes.into_iter().map(term).sum()
}

/// The triad and the solid angle of each node of a rule over all directions.
fn sphere(order: usize) -> impl Iterator<Item = (Triad, f64)> {
    gauss_legendre(order).flat_map(move |(cos, weight)| {
        (0..2 * order).map(move |index| {
            let phi = Angle::from_radians(PI * index as f64 / order as f64);
            (Triad::new(Angle::from_radians(cos.acos()), phi), weight * PI / order as f64)
        })
    })
}

fn front() -> Triad {
    Triad::new(Angle::ZERO, Angle::ZERO)
}

#[test]
fn e_and_h_come_back_and_give_the_same_power_flow() {
    let (e, h) = (lopsided(1.0), lopsided(2.0) * 0.004);
    let field = Field::from_e_h(e, h);
    assert!((field.e() - e).norm() < 1e-15 && (field.h() - h).norm() < 1e-17);
    assert!((field.power_flow() - e.cross(h.conj()).re() * 0.5).norm() < 1e-17);
}

#[test]
fn the_right_hand_turns_from_x_to_y_as_it_travels_along_z() {
    let e = Field { right: front().helical(Hand::Right), left: ComplexVec3::ZERO }.e();
    assert!(e.re().x > 0.0 && (e * cis(0.5 * PI)).re().y > 0.0);
    assert!(Field::plane_wave(e, front().radial).left.norm() < 1e-15);
    assert!(Field::plane_wave(e, -front().radial).right.norm() < 1e-15);
}

#[test]
fn the_helical_basis_is_complete() {
    let triad = Triad::new(Angle::from_degrees(-37.0), Angle::from_degrees(201.0));
    let (vector, across) = (lopsided(0.3), triad.transverse(lopsided(0.3)));
    for hand in Hand::BOTH {
        assert!((triad.compose(hand, triad.resolve(hand, vector)) - vector).norm() < 1e-15);
        let amplitude = triad.resolve(hand, vector)[0] / IMPEDANCE.sqrt();
        assert!((across.amplitude(hand) - amplitude).norm() < 1e-16);
    }
    let back = Polarised::from_amplitudes(Hand::BOTH.map(|hand| across.amplitude(hand)));
    assert!((triad.vector(back) - triad.vector(across)).norm() < 1e-15);
}

#[test]
fn axial_ratio_is_that_of_a_tilted_ellipse() {
    let triad = Triad::new(Angle::from_degrees(50.0), Angle::from_degrees(20.0));
    let e = triad.vector(Polarised { theta: cis(0.4) * 3.0, phi: cis(0.4 + 0.5 * PI) * 1.2 });
    assert!((axial_ratio(e).unwrap() - 2.5).abs() < 1e-14);
    assert_eq!(axial_ratio(triad.phi.into()), Some(f64::INFINITY));
    assert_eq!(axial_ratio(ComplexVec3::ZERO), None);
}

#[test]
fn a_dipole_has_curl_f_equal_to_k_f_with_its_sign() {
    let (dipole, at) =
        (Current { position: Vec3::ZERO, moment: lopsided(0.8) }, Vec3::new(0.2, -0.3, 0.1));
    for hand in Hand::BOTH {
        let field = |point| dipole.field(K, hand, point);
        let expected = field(at) * (hand.sign() * K);
        assert!((curl(field, at) - expected).norm() < 1e-9 * expected.norm());
    }
}

#[test]
fn an_electric_dipole_has_the_textbook_field() {
    let moment = Field::from_currents(front().radial.into(), ComplexVec3::ZERO);
    let (theta, r) = (Angle::from_degrees(35.0), 0.3);
    let triad = Triad::new(theta, Angle::from_degrees(110.0));
    let field = Field::from_fn(|hand| {
        Current { position: Vec3::ZERO, moment: moment.hand(hand) }.field(K, hand, triad.radial * r)
    });
    let (t, wave) =
        (Complex64::new(0.0, K * r).inv(), cis(-K * r) * Complex64::I * K / (4.0 * PI * r));
    let (sin, cos) = theta.sin_cos();
    assert!((field.h().along(triad.phi) - wave * sin * (1.0 + t)).norm() < 1e-14);
    assert!(
        (field.e().along(triad.theta) / IMPEDANCE - wave * sin * (1.0 + t + t * t)).norm() < 1e-14
    );
    assert!(
        (field.e().along(triad.radial) / IMPEDANCE - wave * cos * 2.0 * (t + t * t)).norm() < 1e-14
    );
}

#[test]
fn poyntings_theorem_holds_for_each_hand() {
    let dipole = Current { position: Vec3::new(0.1, 0.05, -0.08), moment: lopsided(0.5) };
    // The source does the work Im(F*·j) against the regular part of its own field.
    let supplied = K * K * dipole.moment.norm_sqr() / (6.0 * PI);
    for (hand, radius) in [(Hand::Right, 0.4), (Hand::Left, 0.4), (Hand::Left, 7.0)] {
        let flux = |(triad, solid): (Triad, f64)| {
            let own = dipole.field(K, hand, triad.radial * radius);
            let field = Field::from_fn(|h| if h == hand { own } else { ComplexVec3::ZERO });
            field.power_flow().dot(triad.radial) * solid * radius * radius
        };
        assert!((sphere(24).map(flux).sum::<f64>() / supplied - 1.0).abs() < 1e-12);
    }
}

#[test]
fn each_hand_is_reciprocal() {
    let one = Current { position: Vec3::new(0.1, 0.2, -0.3), moment: lopsided(1.0) };
    let other = Current { position: Vec3::new(-0.4, 0.5, 0.2), moment: lopsided(4.0) };
    for hand in Hand::BOTH {
        let reaction = |a: Current, b: Current| a.field(K, hand, b.position).dot(b.moment);
        assert!((reaction(one, other) - reaction(other, one)).norm() < 1e-14);
        assert!(reaction(one, other).norm() > 0.01);
    }
}

#[test]
fn a_huygens_element_radiates_a_cardioid_in_its_own_hand() {
    let theta = Angle::from_degrees(70.0);
    let triad = Triad::new(theta, Angle::ZERO);
    for hand in Hand::BOTH {
        let element = Current::huygens(Vec3::ZERO, 1.0, &front(), hand);
        let far = far_amplitude(K, hand, &triad, element.moment);
        assert!((far - Complex64::I * 0.5 * (1.0 + theta.sin_cos().1)).norm() < 1e-15);
        let distant = element.field(K, hand, triad.radial * 1e7) * 1e7;
        assert!((distant - triad.helical(hand) * far).norm() < 1e-7);
    }
}

/// The position, area and tangent of nodes at 32 angles on each of `radii`.
fn circles(radii: impl Iterator<Item = (f64, f64)>) -> impl Iterator<Item = (Vec3, f64, Vec3)> {
    radii.flat_map(|(radius, width)| {
        (0..32).map(move |index| {
            let (sin, cos) = (TAU * f64::from(index) / 32.0).sin_cos();
            (
                Vec3::new(cos, sin, 0.0) * radius,
                width * radius * TAU / 32.0,
                Vec3::new(-sin, cos, 0.0),
            )
        })
    })
}

#[test]
fn both_forms_give_the_closed_form_on_the_axis_of_a_disc() {
    let rule = GaussLegendre::<16>::new();
    for (hand, a, z) in [(Hand::Right, 0.5, 0.3), (Hand::Left, 3.0, 1.0), (Hand::Right, 20.0, 37.0)]
    {
        let (on, up, point) = (front().helical(hand), front().radial, Vec3::new(0.0, 0.0, z));
        let disc = || circles(rule.points(0.0, a, 12));
        let equivalent: Vec<_> =
            disc().map(|(at, s, _)| Current::equivalent(at, up * s, on)).collect();
        let rim = circles([(a, 1.0)].into_iter());
        let stratton: Vec<_> = (disc().map(|(at, s, _)| StrattonChu::surface(at, up * s, on)))
            .chain(rim.map(|(at, length, t)| StrattonChu::rim(K, hand, at, t * length, on)))
            .collect();
        let r = f64::hypot(a, z);
        let edge = Complex64::new((1.0 + z / r).powi(2) / 4.0, a * a / (4.0 * K * r.powi(3)));
        let exact = on * (cis(-K * z) - cis(-K * r) * edge);
        assert!((equivalent.field(K, hand, point) - exact).norm() < 1e-12, "{a}");
        assert!((stratton.field(K, hand, point) - exact).norm() < 1e-12, "{a}");
    }
}

/// A smooth current along ρ, φ and z.
fn ring_current_current(phi: f64) -> ComplexVec3 {
    lopsided(0.2) * cis(2.0 * phi) + lopsided(3.0) * cis(-phi)
}

#[track_caller]
fn assert_ring_current_radiates(
    terms: &[ComplexVec3],
    nodes: impl Iterator<Item = (f64, f64)> + Clone,
) {
    let ring_current = RingCurrent { radius: 3.0, height: 0.7, terms };
    let (theta, phi) = (Angle::from_degrees(115.0), Angle::from_degrees(33.0));
    let mut ring = [Polarised::default(); 101];
    ring_current.radiate(K, theta, &mut ring, &mut [0.0; 52]).unwrap();
    let turned = (-50..).zip(ring).map(|(m, term)| term * cis(f64::from(m) * phi.radians()));
    let summed = turned.fold(Polarised::default(), |sum, term| sum + term);
    let triad = Triad::new(theta, phi);
    for hand in Hand::BOTH {
        let node = |(phi, weight): (f64, f64)| {
            let (j, (sin, cos)) = (ring_current_current(phi) * weight, phi.sin_cos());
            let j = ComplexVec3::new(j.x * cos - j.y * sin, j.x * sin + j.y * cos, j.z);
            let moment = Field::from_currents(j, ComplexVec3::ZERO).hand(hand);
            Current { position: Vec3::new(3.0 * cos, 3.0 * sin, 0.7), moment }
        };
        let currents: Vec<_> = nodes.clone().map(node).collect();
        let direct = far_amplitude(K, hand, &triad, radiation_vector(K, &currents, triad.radial));
        assert!((summed.amplitude(hand) - direct).norm() < 1e-11 * direct.norm());
    }
}

#[test]
fn ring_currents_radiate_as_their_currents_do() {
    let rule = GaussLegendre::<16>::new();
    let moments: Vec<_> =
        (0..5).map(|i| ring_current_current(TAU * f64::from(i) / 5.0) * (TAU / 5.0)).collect();
    let mut terms = [ComplexVec3::ZERO; 121];
    circle_terms(&moments, &mut terms[..5]);
    assert_ring_current_radiates(&terms[..5], rule.points(-PI, PI, 12));

    let nodes: Vec<_> =
        gauss_legendre(20).map(|(t, w)| (t, ring_current_current(1.1 * t) * (1.1 * w))).collect();
    let (series, scratch) = (&mut [ComplexVec3::ZERO; 20], &mut [0.0; 20]);
    arc_terms(Angle::from_radians(1.1), &nodes, &mut terms, series, scratch).unwrap();
    assert_ring_current_radiates(&terms, rule.points(-1.1, 1.1, 6));
}

#[test]
fn feeds_meet_their_taper_and_are_smooth_at_the_cut_offs() {
    let rim = Angle::from_degrees(41.0);
    for shape in [FeedShape::Cosine, FeedShape::Gaussian, FeedShape::Potter] {
        let feed = FeedPattern::with_taper(shape, 13.0, rim).unwrap();
        let [e, h] = feed.planes(rim);
        assert!((20.0 * (0.5 * (e + h)).log10() + 13.0).abs() < 1e-10);
        assert_eq!(feed.planes(Angle::ZERO), [1.0; 2]);
        assert!(FeedPattern::with_taper(shape, f64::NAN, rim).is_err());
    }
    let potter = FeedPattern::new(FeedShape::Potter, 1.0).unwrap();
    for x in [1.841_183_781_340_659_3, 3.831_705_970_207_512_3] {
        let at = |x: f64| potter.planes(Angle::from_radians((x / TAU).asin()));
        for plane in 0..2 {
            assert!((at(x - 1e-3)[plane] + at(x + 1e-3)[plane] - 2.0 * at(x)[plane]).abs() < 1e-6);
        }
    }
}
