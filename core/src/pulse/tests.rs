use super::*;
use crate::aperture::tests::{metre_wave, outlines, tapers};
use crate::aperture::{Aperture, Illumination, Model, Outline};
use crate::math::{GaussLegendre, cis};
use crate::taper::Taper;
use crate::{Complex64, Length, Vec3};
use core::f64::consts::TAU;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const RADIATORS: [Radiator; 4] =
    [Radiator::Isotropic, Radiator::Cosine, Radiator::Huygens, Radiator::Dipole];

fn metres(value: f64) -> Length {
    Length::from_metres(value)
}

fn before_unit_disc(x: f64, y: f64, z: f64) -> Probe<'static> {
    Probe::new(Outline::disc(metres(2.0)).unwrap(), Taper::UNIFORM, Vec3::new(x, y, z)).unwrap()
}

/// Anywhere, and also over the outlines' rims, corners and centres.
fn points() -> impl Strategy<Value = Vec3> {
    let special = prop::sample::select(
        &[(1.5, 0.0), (2.0, 1.0), (1.0, 0.0), (0.0, 1.5), (0.5, 0.0), (0.0, 0.0)][..],
    );
    (prop_oneof![(-3.0..3.0, -2.0..2.0), special], -2.0..1.0)
        .prop_map(|((x, y), z)| Vec3::new(x, y, 10f64.powf(z)))
}

/// The step response by scanning the circle and bisecting wherever it goes in or out.
fn scan(outline: &Outline, taper: Taper, point: Vec3, radiator: usize, ct: f64) -> f64 {
    let illumination = Illumination::new(taper, outline).unwrap();
    let (radius, cos) = ((ct * ct - point.z * point.z).sqrt(), point.z / ct);
    let place = |phi: f64| [point.x + radius * phi.cos(), point.y + radius * phi.sin()];
    let integrand = |phi: f64| {
        let dipole = (1.0 - (1.0 - cos * cos) * phi.sin().powi(2)).sqrt();
        illumination.with_gradient(outline, place(phi)).0
            * [1.0, cos, (1.0 + cos) / 2.0, dipole][radiator]
    };
    let rule = GaussLegendre::<8>::new();
    let piece = |n: i32| {
        let (from, to) = (f64::from(n) * TAU / 4096.0, f64::from(n + 1) * TAU / 4096.0);
        let side = |phi| if outline.contains(place(phi)) { 1.0 } else { -1.0 };
        let edge = crate::math::find_root(from, to, 1e-15, side).unwrap_or(to);
        let (from, to) = if side(from) > 0.0 { (from, edge) } else { (edge, to) };
        rule.integrate(from, to, 1, integrand)
    };
    (0..4096).map(piece).sum::<f64>() / TAU
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn the_step_response_is_its_direct_integral(
        shape in 0..4usize, taper in prop_oneof![Just(0), 0..7usize], radiator in 0..4usize, point in points(), when in 0.001..1.05,
    ) {
        let (outline, taper) = (outlines()[shape], tapers()[taper]);
        let probe = Probe::new(outline, taper, point).unwrap();
        let [first, last] = probe.span().map(Length::metres);
        let ct = first + when * (last - first);
        let error = probe.step_response(RADIATORS[radiator], metres(ct)) - scan(&outline, taper, point, radiator, ct);
        prop_assert!(error.abs() < 1e-9, "{error}");
    }

    #[test]
    fn the_impulse_response_integrates_to_the_step_response(
        shape in 0..4usize, taper in prop_oneof![Just(0), 0..6usize], radiator in 0..4usize, point in points(), when in 0.0..1.0,
    ) {
        let (probe, radiator) = (Probe::new(outlines()[shape], tapers()[taper], point).unwrap(), RADIATORS[radiator]);
        let [first, last] = probe.delays();
        let start = first + when * (last - first);
        let gap = probe.next_kink(start).unwrap() - start;
        let [from, to] = [0.1, 0.9].map(|share| point.z + start + share * gap);
        let rise = GaussLegendre::<16>::new().integrate(from, to, 16, |ct| probe.impulse_response(radiator, metres(ct)));
        let step = |ct| probe.step_response(radiator, metres(ct));
        prop_assert!((rise - (step(to) - step(from))).abs() < 1e-9);
    }

    /// The identity is E = ∫ (ik + 1/ct) Ê e^{−ik·ct} d(ct).
    #[test]
    fn the_cosine_radiators_step_response_gives_the_exact_field(shape in 0..4usize, taper in 0..8usize, point in points()) {
        let (outline, taper) = (outlines()[shape], tapers()[taper]);
        let mut spectrum = Complex64::ZERO;
        Probe::new(outline, taper, point).unwrap().visit_step(Radiator::Cosine, 1.0, f64::MAX, |delay, area| {
            spectrum += Complex64::new((point.z + delay).recip(), TAU) * cis(-TAU * (point.z + delay)) * area;
        });
        let aperture = Aperture::new(outline, metre_wave()).unwrap().tapered(taper).unwrap();
        let error = (spectrum - aperture.field(Model::Exact, point).unwrap()).norm();
        prop_assert!(error < 1e-5, "{error}");
    }
}

#[test]
fn the_papers_disc_has_its_known_values() {
    let probe = before_unit_disc(0.02f64.sqrt(), 0.02f64.sqrt(), 0.2);
    for (ct, values) in [(0.5, [1.0, 0.4, 0.7, 0.732_530]), (1.0, [0.5, 0.1, 0.3, 0.334_385])] {
        for (radiator, value) in RADIATORS.into_iter().zip(values) {
            assert!((probe.step_response(radiator, metres(ct)) - value).abs() < 5e-7);
        }
    }
}

#[test]
fn the_first_instant_sees_the_share_of_the_aperture_around_the_foot() {
    for (x, y, share) in
        [(0.5, -0.5, 1.0), (2.0, 0.0, 0.5), (3.0, 0.0, 0.25), (1.0, 0.0, 0.75), (2.0, 1.0, 0.0)]
    {
        let probe = Probe::new(outlines()[2], Taper::UNIFORM, Vec3::new(x, y, 1.0)).unwrap();
        assert!((probe.step_response(Radiator::Dipole, metres(1.0)) - share).abs() < 1e-9);
        assert_eq!(probe.step_response(Radiator::Dipole, metres(0.999)), 0.0);
    }
    let on_axis: Vec<_> = before_unit_disc(0.0, 0.0, 0.75).impulses(Radiator::Cosine).collect();
    assert_eq!(on_axis[0], (metres(0.75), 1.0));
    assert!(on_axis[1].0 == metres(1.25) && (on_axis[1].1 + 0.6).abs() < 1e-15);
}

#[test]
fn a_circle_that_grazes_edges_or_meets_corners_is_cut_rightly() {
    let probe = Probe::new(outlines()[1], Taper::UNIFORM, Vec3::new(0.0, 0.0, 0.75)).unwrap();
    let step = |radius: f64| probe.step_response(Radiator::Isotropic, metres(radius.hypot(0.75)));
    assert!((step(1.0) - 1.0).abs() < 1e-7 && (step(2.0) - 1.0 / 3.0).abs() < 1e-7);
    assert!(step(5f64.sqrt()).abs() < 1e-9);
}

/// The times and values of the waveform at the coarsest step allowed.
fn waveform(probe: &Probe, radiator: Radiator, signal: &Signal) -> Vec<(f64, f64)> {
    let step = signal.resolution();
    let mut field = vec![f64::NAN; (probe.duration(signal).metres() / step.metres()) as usize + 13];
    let mut scratch = field.clone();
    let start = probe.waveform(radiator, signal, step, &mut field, &mut scratch).unwrap();
    (0..).map(|n| start.metres() + f64::from(n) * step.metres()).zip(field).collect()
}

#[test]
fn a_disc_sends_the_pulse_and_its_rims_echo_along_the_axis_at_any_range() {
    let signal = Signal::bipolar_gaussian(crate::Frequency::from_hz(3e9).unwrap());
    for z in [0.01, 0.3, 5.0, 1e4] {
        let rim = f64::hypot(z, 1.0);
        let exact = |ct: f64| signal.at(metres(ct - z)) - signal.at(metres(ct - rim));
        let samples = waveform(&before_unit_disc(0.0, 0.0, z), Radiator::Isotropic, &signal);
        let peak = samples.iter().map(|sample| sample.1.abs()).fold(0.0, f64::max);
        let error =
            samples.iter().map(|&(ct, field)| (field - exact(ct)).abs()).fold(0.0, f64::max);
        assert!(error < 3e-5 * peak, "z {z}: {}", error / peak);
    }
}

#[test]
fn two_three_or_two_pulses_arrive() {
    let ct: Vec<_> = (-50..=50).map(|n| f64::from(n) * 4e-4).collect();
    let bell: Vec<_> = ct.iter().map(|ct| (-(ct / 4e-3).powi(2)).exp()).collect();
    let signal = Signal::sampled(&ct, &bell).unwrap();
    for (x, signs) in [(0.0, &[1.0, -1.0][..]), (0.4, &[1.0, -1.0, -1.0]), (1.5, &[1.0, -1.0])] {
        let samples = waveform(&before_unit_disc(x, 0.0, 0.5), Radiator::Isotropic, &signal);
        let is_peak =
            |w: &&[(f64, f64)]| w.iter().all(|other| other.1.abs().max(5e-3) <= w[50].1.abs());
        let peaks = samples.windows(101).filter(is_peak).map(|w| w[50].1.signum());
        assert_eq!(peaks.collect::<Vec<_>>(), signs);
    }
}

#[test]
fn the_bipolar_pulse_is_20_db_down_at_its_band_edge() {
    let signal = Signal::bipolar_gaussian(metre_wave());
    let rule = GaussLegendre::<16>::new();
    let spectrum =
        |k: f64| rule.integrate(-4.0, 4.0, 16, |ct| cis(-k * ct) * signal.at(metres(ct))).norm();
    let peak = crate::math::find_maximum(0.1, TAU, 1e-9, spectrum).1;
    assert!((spectrum(TAU) / peak - 0.1).abs() < 1e-9);
}

/// The plain transform lacks the kernel's 1/kr, which is under 1e-4 from 1600 wavelengths on.
#[test]
fn the_cosine_radiators_waveform_transforms_to_the_exact_field() {
    let signal = Signal::bipolar_gaussian(crate::Frequency::from_hz(1e9).unwrap());
    let transform = |samples: &[(f64, f64)]| {
        samples.iter().map(|&(ct, value)| cis(-TAU * ct) * value).sum::<Complex64>()
    };
    let times = (-60..=60).map(|n| f64::from(n) * signal.resolution().metres());
    let input: Vec<_> = times.map(|ct| (ct, signal.at(metres(ct)))).collect();
    let corners = crate::aperture::tests::ELL.map(|corner| corner.map(|part| 40.0 * part));
    for outline in [Outline::disc(metres(120.0)).unwrap(), Outline::polygon(&corners).unwrap()] {
        let point = Vec3::new(25.0, -10.0, 2000.0);
        let output = waveform(
            &Probe::new(outline, Taper::UNIFORM, point).unwrap(),
            Radiator::Cosine,
            &signal,
        );
        let exact =
            Aperture::new(outline, metre_wave()).unwrap().field(Model::Exact, point).unwrap();
        assert!((transform(&output) / transform(&input) / exact - 1.0).norm() < 1e-4);
    }
}
