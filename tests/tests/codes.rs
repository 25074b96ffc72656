//! One source of codes, the common phase, and measured chip states.

use beamwright::array::{Array, Beam};
use beamwright::hardware::{Hardware, HardwareSpec, MeasuredState, MeasuredStates};
use beamwright::protocol::Code;
use beamwright::{Angle, Complex64, Frequency};
use beamwright_tests::{assert_near, desk};
use serde_json::Value;
use std::fmt::Write;

fn column(report: &Value, key: &str) -> Vec<u64> {
    let elements = report["elements"].as_array().unwrap();
    elements.iter().map(|element| element[key].as_u64().unwrap()).collect()
}

#[test]
fn coarse_shifters_get_the_common_phase_that_keeps_the_beam() {
    let desk = desk!().with_cases();
    for theta in [29.99, 30.0, 30.01] {
        let codes =
            column(&desk.json(&format!("steer two-bit.toml --theta {theta}")), "phase_code");
        assert!(codes.windows(2).all(|pair| (pair[1] + 1) % 4 == pair[0]), "{codes:?}");
    }
    let figures = desk.json("pattern two-bit.toml --theta 30");
    assert_near(&figures["directivity_dbi"], 9.03, 0.005);
    assert_near(&figures["peak_theta_deg"], 30.0, 1e-3);
    let pair = column(&desk.json("steer one-bit-pair.toml --theta 80"), "phase_code");
    assert_ne!(pair[0], pair[1]);
}

/// A chip whose gain ripples with its phase code, and whose phase moves with its gain code.
fn flawed(phase: u16, gain: u16, element: usize) -> (f64, f64) {
    let (turn, decibels) = (f64::from(phase) * 360.0 / 256.0, -0.5 * f64::from(gain));
    let ripple = (2.0 * turn + 40.0 * element as f64).to_radians().sin();
    (7.0 + decibels + 0.9 * ripple - 0.2 * element as f64, turn + 1.5 * decibels + 6.0 * ripple)
}

fn complex((decibels, degrees): (f64, f64)) -> Complex64 {
    Complex64::from_polar(10f64.powf(decibels / 20.0), degrees.to_radians())
}

const LINE: &str = "frequency = '2 GHz'\ngeometry = { kind = 'linear', nx = 8, dx = '0.5 lambda' }\n\
    taper = { kind = 'chebyshev', sidelobe_db = 30 }\n\
    [hardware]\nchip = 'pe44820'\nattenuator = 'pe4312'\n";

#[test]
fn measured_states_restore_the_side_lobes_and_are_what_is_predicted() {
    let (desk, mut table) =
        (desk!(), "element,phase_code,gain_code,gain_db,phase_deg\n".to_owned());
    for (n, code) in (0..8).flat_map(|n| (0..128 * 36).map(move |code: u16| (n, code))) {
        let (phase, gain) = (2 * (code % 128), code / 128);
        let (decibels, degrees) = flawed(phase, gain, n);
        writeln!(table, "{n},{phase},{gain},{decibels},{degrees}").unwrap();
    }
    desk.write("states.csv", table);
    desk.write("nominal.toml", LINE);
    desk.write("measured.toml", format!("{LINE}states = 'states.csv'"));

    let beam = Beam::new(Angle::from_degrees(23.0), Angle::ZERO);
    // The side lobes that the real chips give, by a direct sum, and the spread of real over predicted.
    let [nominal, measured] = ["nominal.toml", "measured.toml"].map(|name| {
        let steered = Array::load(desk.path(name)).unwrap().steer(&beam).unwrap();
        let codes = steered.phase_codes().iter().zip(steered.gain_codes()).enumerate();
        let real: Vec<_> =
            codes.map(|(n, (&phase, &gain))| complex(flawed(phase, gain, n))).collect();
        let level = |offset: f64| {
            let step = Complex64::cis(std::f64::consts::PI * (23f64.to_radians().sin() + offset));
            real.iter().rfold(Complex64::ZERO, |sum, weight| sum * step + weight).norm()
        };
        let lobe = (40..=160).map(|n| level(f64::from(n) / 100.0)).fold(0.0, f64::max);
        let ratio = |n: usize| real[n] / steered.radiated()[n];
        let spread = (0..8).map(|n| (ratio(n) / ratio(0) - 1.0).norm()).fold(0.0, f64::max);
        (20.0 * (lobe / level(0.0)).log10(), spread)
    });
    assert!(nominal.0 > -24.0 && nominal.1 > 0.2, "{nominal:?}");
    // Steps of 0.5 dB and 2.8° alone leave an rms error of 0.8 % of the peak. Twice that on top
    // of the taper's −30 dB makes −26.4 dB.
    assert!(measured.0 < -26.4 && measured.1 < 1e-12, "{measured:?}");
}

fn with_states(bits: u8, states: &[MeasuredState]) -> Hardware {
    let mut spec = HardwareSpec::default();
    (spec.phase_bits, spec.states) = (Some(bits), Some(MeasuredStates::new(states).unwrap()));
    spec.build(2).unwrap()
}

fn gigahertz(value: f64) -> Frequency {
    Frequency::from_hz(value * 1e9).unwrap()
}

#[test]
fn the_nearest_state_is_that_of_a_search_through_all() {
    let codes = (0..256 * 20).map(|code| Code { phase: code % 256, gain: code / 256 });
    let state = |code: Code| MeasuredState::new(code, complex(flawed(code.phase, code.gain, 0)));
    let (hardware, frequency) =
        (with_states(8, &codes.map(state).collect::<Vec<_>>()), gigahertz(2.0));
    let states = hardware.states(1, frequency);
    for n in 0..200 {
        let weight = Complex64::from_polar(f64::from(n) / 150.0, f64::from(n * n));
        let miss = |gain: Complex64| (gain - weight).norm();
        let best = states.iter().map(|state| miss(state.1)).fold(f64::INFINITY, f64::min);
        assert_eq!(
            miss(hardware.radiated(1, hardware.nearest(1, weight, frequency), frequency)),
            best
        );
    }
}

#[test]
fn states_are_interpolated_in_frequency_across_180_degrees() {
    let state = |(phase, ghz, degrees)| {
        let mut state = MeasuredState::new(Code { phase, gain: 0 }, complex((-3.0, degrees)));
        state.frequency = Some(gigahertz(ghz));
        state
    };
    let states = [(0, 9.0, 0.0), (1, 9.0, 170.0), (0, 11.0, -8.0), (1, 11.0, -150.0)].map(state);
    let hardware = with_states(1, &states);
    let found = hardware.radiated(0, Code { phase: 1, gain: 0 }, gigahertz(10.5));
    assert!((found - complex((0.0, -160.0))).norm() < 1e-12);
    assert!(hardware.warnings(gigahertz(11.0)).is_empty());
    assert!(hardware.warnings(gigahertz(12.0))[0].contains("outside the measured states"));
}

#[test]
fn a_bad_table_of_states_is_refused_with_its_place_and_a_sparse_one_is_flagged() {
    let desk = desk!();
    desk.write("line.toml", format!("{LINE}states = 'states.csv'"));
    let head = "phase_code,gain_code,gain_db,phase_deg";
    for (table, words) in [
        (format!("{head}\n0,0,0,0\n0,0,1,1"), &["line 3", "twice"][..]),
        (format!("{head}\n256,0,0,0"), &["phase code 256", "255"]),
        (format!("{head}\n0,70000,0,0"), &["line 2", "65535"]),
        (format!("{head},element\n0,0,0,0,1"), &["element 0", "no states"]),
        (format!("{head},element\n0,0,0,0,0"), &["1 elements", "has 8"]),
        (format!("{head},frequency_ghz\n0,0,0,0,1\n1,0,0,0,2"), &["same codes"]),
        ("phase_code,gain_code,gain,phase_deg\n0,0,-3,0".into(), &["gain_db"]),
        ("phase_code,gain_db,phase_deg\n0,0,0".into(), &["gain_code"]),
    ] {
        desk.write("states.csv", table);
        desk.fails("steer line.toml", 2, &[words, &["states.csv"]].concat());
    }
    desk.write("states.csv", format!("{head}\n0,0,0,0\n128,0,0,180"));
    let warnings = desk.json("steer line.toml --theta 20")["warnings"].to_string();
    assert!(warnings.contains("no measured state near"), "{warnings}");
}
