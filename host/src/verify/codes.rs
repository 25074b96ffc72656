//! The codes of one beam, against the desktop's and against the `f64` formulas.

use super::cases::Case;
use super::verification::{Check, Verification};
use crate::array::SteeredBeam;
use crate::hardware::Hardware;
use crate::quantity::decibels;
use beamwright_core::{Angle, Complex64};
use beamwright_firmware::protocol::Code;
use std::f64::consts::TAU;

/// How near to a rounding boundary a phase must be, in degrees, to be allowed either code.
const PHASE_MARGIN: f64 = 0.01;
/// The same for an amplitude, relative to the largest: a few steps of the 16-bit taper.
const GAIN_MARGIN: f64 = 5e-5;
/// How much a coarse shifter may lose against its best common phase, in decibels.
const COMMON_PHASE_LIMIT: f64 = 0.1;
const COMMON_PHASES_TRIED: u32 = 32;

/// Codes that the desktop made and sent have only to arrive, so the formulas are not for them.
pub(super) fn compare(
    steered: &SteeredBeam,
    codes: &[Code],
    case: &Case,
    to_the_bit: bool,
    found: &mut Verification,
) {
    let (hardware, frequency) = (steered.array().hardware(), steered.array().frequency());
    let (desktops, common_phase) = (steered.realised.codes(), steered.realised.common_phase);
    let demand = |(n, &setting): (usize, &Complex64)| {
        hardware.demand(n, setting * Complex64::cis(common_phase.radians()), frequency)
    };
    let demands: Vec<_> = steered.settings().iter().enumerate().map(demand).collect();

    let magnification = taper_magnification(steered);
    for (n, (&code, &demand)) in codes.iter().zip(&demands).enumerate() {
        let formula = Code {
            phase: hardware.phase_steps().reference_code(demand.1).0,
            gain: hardware.gain_law().code(demand.0 as f32),
        };
        let (gain_margin, phase_margin) = margins(case, steered.weights()[n]);
        let is_near = is_near(hardware, code, demand, (gain_margin * magnification, phase_margin));
        let differences = [
            (Check::Codes, to_the_bit && code != desktops[n], "this computer gives", desktops[n]),
            (Check::Formula, !is_near && !case.is_coded, "the f64 formula gives", formula),
        ];
        for &(check, _, other, theirs) in differences.iter().filter(|difference| difference.1) {
            found.fail(check, || mismatch(n, case, code, other, &describe(theirs)));
        }
        found.code_mismatches += usize::from(differences.iter().any(|difference| difference.1));
        found.boundary_codes +=
            usize::from(is_near && !case.is_coded && code.phase != formula.phase);
    }
    found.codes += codes.len();

    if hardware.phase_steps().count() <= 16 && case.beam.nulls.is_empty() && !case.is_coded {
        let loss = common_phase_loss(steered, codes, &demands);
        if loss > COMMON_PHASE_LIMIT {
            found.fail(Check::Formula, || {
                format!("another common phase makes {case} {loss:.2} dB stronger")
            });
        }
    }
}

/// A difference beam that switches its strongest elements off brings the rest up to full gain, and
/// the steps of the 16-bit taper with them.
fn taper_magnification(steered: &SteeredBeam) -> f64 {
    let elements = steered.array().base_weights().iter().zip(steered.weights());
    let kept = elements.filter(|(_, weight)| **weight != Complex64::ZERO);
    1.0 / kept.map(|(base, _)| base.norm()).fold(f64::MIN_POSITIVE, f64::max)
}

/// The margins of the amplitude and of the phase. A nulled weight is a difference, so a small one
/// has the errors of a large one.
fn margins(case: &Case, weight: Complex64) -> (f64, f64) {
    match weight.norm() {
        _ if case.beam.nulls.is_empty() => (GAIN_MARGIN, PHASE_MARGIN),
        0.0 => (PHASE_MARGIN.to_radians(), PHASE_MARGIN),
        size => (PHASE_MARGIN.to_radians(), PHASE_MARGIN / size),
    }
}

/// Whether `code` is the right one for some amplitude and phase within the margins of `demand`.
fn is_near(hardware: &Hardware, code: Code, demand: (f64, Angle), margins: (f64, f64)) -> bool {
    let (law, steps) = (hardware.gain_law(), hardware.phase_steps());
    // Where the ADAR1000's attenuator switches in, its gain does not quite rise with the demand.
    let mut gains = [-margins.0, 0.0, margins.0]
        .map(|off| law.amplitude(law.code((demand.0 + off).max(0.0) as f32)));
    gains.sort_by(f32::total_cmp);
    let off =
        libm::remainder(steps.phase(code.phase).angle().degrees() - demand.1.degrees(), 360.0);
    (gains[0]..=gains[2]).contains(&law.amplitude(code.gain))
        && off.abs() <= 180.0 / f64::from(steps.count()) + margins.1
}

/// By how many decibels the best of many common phases beats `codes`, where the beam points.
fn common_phase_loss(steered: &SteeredBeam, codes: &[Code], demands: &[(f64, Angle)]) -> f64 {
    let steps = steered.array().hardware().phase_steps();
    let step = TAU / f64::from(steps.count());
    let level = |error: &dyn Fn(usize, f64) -> f64| {
        let terms = steered.weights().iter().zip(demands).enumerate();
        let terms = terms
            .map(|(n, (w, demand))| Complex64::from_polar(w.norm(), error(n, demand.1.radians())));
        decibels(terms.sum::<Complex64>().norm_sqr())
    };
    let tried = (0..COMMON_PHASES_TRIED).map(|index| {
        let common = step * f64::from(index) / f64::from(COMMON_PHASES_TRIED);
        level(&|_, wanted| -libm::remainder(wanted + common, step))
    });
    tried.fold(f64::MIN, f64::max)
        - level(&|n, wanted| steps.phase(codes[n].phase).angle().radians() - wanted)
}

pub(super) fn mismatch(n: usize, case: &Case, code: Code, other: &str, theirs: &str) -> String {
    format!("element {n} of {case} has {} on the controller, but {other} {theirs}", describe(code))
}

pub(super) fn describe(code: Code) -> String {
    format!("phase code {} and gain code {}", code.phase, code.gain)
}
