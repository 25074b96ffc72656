//! Comparing the codes of one beam.

use super::{Case, Pair, Verdict};
use crate::Result;
use crate::array::Array;
use crate::hardware::Hardware;
use beamwright_core::Angle;
use beamwright_firmware::protocol::Code;

/// How near to a rounding boundary a phase must be, in degrees, to be allowed either code.
const PHASE_MARGIN: f64 = 0.01;
/// The same for an amplitude, relative to the largest: a few steps of the 16-bit taper.
const GAIN_MARGIN: f64 = 5e-5;

/// Compares the controller's codes with the twin's, the `f64` ones and those in the chip models.
/// Returns the twin's.
pub(super) fn compare(
    pair: &mut Pair,
    array: &Array,
    case: &Case,
    verdict: &mut Verdict,
) -> Result<Vec<Code>> {
    let (hardware, count) = (array.hardware(), array.positions().len());
    let (codes, twins) = (pair.link.codes(count)?, pair.twin.codes(count)?);
    let latched = pair.link.sim().and_then(|sim| sim.rig().codes(&hardware.channels(count)));
    let drive = array.drive(&case.beam)?;

    for (n, &code) in codes.iter().enumerate() {
        let exact =
            Code { phase: drive.realised.phase_codes[n], gain: drive.realised.gain_codes[n] };
        let demand = hardware.demand(n, drive.settings[n], array.frequency());
        // A nulled weight is a difference, so a small one has the errors of a large one.
        let size = drive.weights[n].norm();
        let magnified = if case.beam.nulls.is_empty() || size == 0.0 { 1.0 } else { 1.0 / size };
        let gain_margin =
            if case.beam.nulls.is_empty() { GAIN_MARGIN } else { PHASE_MARGIN.to_radians() };
        let is_near = is_near(hardware, code, demand, (gain_margin, PHASE_MARGIN * magnified));

        let in_chip = latched.as_ref().map_or(Some(code), |latched| latched[n]);
        let differences = [
            (code != twins[n], "the same firmware on this computer gives", Some(twins[n])),
            (!is_near, "the f64 formula gives", Some(exact)),
            (in_chip != Some(code), "its channel in the chip models holds", in_chip),
        ];
        for &(_, other, theirs) in differences.iter().filter(|difference| difference.0) {
            verdict.fail(other, || {
                format!(
                    "element {n} of {case} has {} on the controller, but {other} {}",
                    describe(Some(code)),
                    describe(theirs)
                )
            });
        }
        verdict.code_mismatches += usize::from(differences.iter().any(|difference| difference.0));
        verdict.boundary_codes += usize::from(is_near && code.phase != exact.phase);
    }
    verdict.codes += count;
    Ok(twins)
}

/// Whether `code` is the right one for some amplitude and phase within the margins of `demand`.
fn is_near(hardware: &Hardware, code: Code, demand: (f64, Angle), margins: (f64, f64)) -> bool {
    let (law, steps) = (hardware.chips.gain_law(), hardware.phase_steps());
    // Where the ADAR1000's attenuator switches in, its gain does not quite rise with the demand.
    let mut gains = [-margins.0, 0.0, margins.0]
        .map(|off| law.amplitude(law.code((demand.0 + off).max(0.0) as f32)));
    gains.sort_by(f32::total_cmp);
    let off = steps.phase(code.phase).angle().degrees() - demand.1.degrees();
    let off = ((off + 180.0).rem_euclid(360.0) - 180.0).abs();
    (gains[0]..=gains[2]).contains(&law.amplitude(code.gain))
        && off <= 180.0 / f64::from(steps.count()) + margins.1
}

fn describe(code: Option<Code>) -> String {
    code.map_or("no valid setting".into(), |code| {
        format!("phase code {} and gain code {}", code.phase, code.gain)
    })
}
