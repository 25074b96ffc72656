use super::*;
use crate::Angle;
use crate::cut::Cut;
use crate::math::{GaussLegendre, cis};
use core::f64::consts::PI;

fn level(db: f64) -> SidelobeLevel {
    SidelobeLevel::from_db(db).unwrap()
}

fn line(taper: Taper, count: usize) -> Vec<f64> {
    let mut amplitudes = vec![0.0; count];
    taper.line(&mut amplitudes).unwrap();
    amplitudes
}

/// The half-power width, and the side-lobe level over x from 0 to `end`.
fn figures(end: f64, power: impl Fn(f64) -> f64) -> (f64, f64) {
    let [from, to, step] = [0.0, end, end / 2000.0].map(Angle::from_radians);
    let found = Cut::new(from, to, step).unwrap().figures(from, |x| power(x.radians())).unwrap();
    (found.beamwidth.unwrap().radians(), found.sidelobe_db.unwrap())
}

/// The width in units of λ/L, and the side-lobe level, of a half-wave line.
fn line_figures(taper: Taper, count: usize) -> (f64, f64) {
    let amplitudes = line(taper, count);
    let (width, db) = figures(PI, |psi| {
        let step = cis(psi);
        amplitudes.iter().fold(crate::Complex64::ZERO, |sum, a| sum * step + a).norm_sqr()
    });
    (width * count as f64 / (2.0 * PI), db)
}

#[test]
fn chebyshev_lines_reach_their_level_exactly() {
    for (count, db) in [(3, 10.0), (8, 30.0), (51, 100.0), (200, 45.0)] {
        let reached = line_figures(Taper::Chebyshev { level: level(db) }, count).1;
        assert!((reached + db).abs() < 1e-5, "{count}: {reached}");
    }
    assert_eq!(line(Taper::Chebyshev { level: level(30.0) }, 1), [1.0]);
}

#[test]
fn taylor_and_bayliss_lines_come_near_their_level() {
    for (db, nbar) in [(20.0, 5), (30.0, 8), (40.0, 12)] {
        let level = level(db);
        for taper in [Taper::Taylor { level, nbar }, Taper::Bayliss { level, nbar }] {
            let reached = line_figures(taper, 200).1;
            assert!((reached + db).abs() < 0.7, "{taper:?}: {reached}");
        }
    }
    assert!(line(Taper::Bayliss { level: level(30.0), nbar: 5 }, 8)[5] > 0.0);
}

#[test]
fn the_sign_of_the_level_does_not_matter() {
    let taylor = |db| line(Taper::Taylor { level: level(db), nbar: 4 }, 32);
    assert_eq!(taylor(-25.0), taylor(25.0));
}

#[test]
fn a_circular_taylor_disc_comes_near_its_level() {
    let rule = GaussLegendre::<16>::new();
    for (db, nbar) in [(25.0, 6), (40.0, 10)] {
        let profile = Taper::CircularTaylor { level: level(db), nbar }.profile().unwrap();
        let rings: Vec<_> =
            rule.points(0.0, 1.0, 6).map(|(r, w)| (r, w * r * profile.at(r))).collect();
        let field = |x: f64| rings.iter().map(|(r, w)| w * libm::j0(20.0 * x * r)).sum::<f64>();
        let reached = figures(2.0, |x| field(x).powi(2)).1;
        assert!((reached + db).abs() < 0.6, "{reached}");
    }
}

#[test]
fn long_lines_have_the_figures_of_their_line_source() {
    let cases = [
        (Taper::Uniform, 0.8859, 0.2172),
        (Taper::Parabolic { pedestal: 0.0, exponent: 0.5 }, 1.0290, 0.1323),
        (Taper::Triangular, 1.2757, 0.0472),
        (Taper::Cosine { pedestal: 0.0, exponent: 1.0 }, 1.1890, 0.0708),
        (Taper::Cosine { pedestal: 0.08, exponent: 2.0 }, 1.3030, 0.0073),
    ];
    for (taper, width, lobe) in cases {
        let found = line_figures(taper, 400);
        assert!((found.0 - width).abs() < 2e-4, "{taper:?}: {found:?}");
        assert!((10f64.powf(found.1 / 20.0) - lobe).abs() < 1e-4, "{taper:?}: {found:?}");
    }
    let hamming = line(Taper::Hamming, 5);
    assert!((hamming[0] - 0.08).abs() < 1e-15 && (hamming[1] - 0.54).abs() < 1e-15);
}

#[test]
fn parameters_out_of_range_are_refused() {
    assert!([0.0, f64::NAN, 1e3].iter().all(|&db| SidelobeLevel::from_db(db).is_err()));
    for taper in [
        Taper::Taylor { level: level(30.0), nbar: 0 },
        Taper::CircularTaylor { level: level(30.0), nbar: usize::MAX },
        Taper::Bayliss { level: level(60.0), nbar: 5 },
        Taper::Cosine { pedestal: 1.5, exponent: 1.0 },
        Taper::Parabolic { pedestal: 0.0, exponent: f64::NAN },
    ] {
        assert!(taper.line(&mut [0.0; 4]).is_err(), "{taper:?}");
    }
}

#[test]
fn every_slope_is_the_derivative_of_its_amplitude() {
    for taper in [
        Taper::Taylor { level: level(30.0), nbar: 5 },
        Taper::CircularTaylor { level: level(30.0), nbar: 5 },
        Taper::Bayliss { level: level(30.0), nbar: 5 },
        Taper::Cosine { pedestal: 0.2, exponent: 1.5 },
        Taper::Parabolic { pedestal: 0.3, exponent: 3.0 },
        Taper::RaisedTriangle { pedestal: 0.4 },
        Taper::Gaussian { edge_db: 12.0 },
        Taper::Hamming,
    ] {
        let profile = taper.profile().unwrap();
        for y in [-0.83, 0.11, 0.6] {
            let difference = (profile.at(y + 1e-6) - profile.at(y - 1e-6)) / 2e-6;
            assert!((profile.with_slope(y).1 - difference).abs() < 1e-7, "{taper:?} at {y}");
        }
    }
}

#[test]
fn a_pedestal_and_a_gaussian_leave_the_edge_as_far_down_as_asked() {
    for taper in [Taper::TRIANGULAR.on_pedestal(-20.0), Taper::gaussian(20.0)] {
        let profile = taper.unwrap().profile().unwrap();
        assert!((profile.at(-1.0) - 0.1).abs() < 1e-15 && profile.at(0.0) == 1.0);
    }
    assert!(Taper::Hamming.on_pedestal(10.0).is_err());
}
