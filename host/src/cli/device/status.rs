//! The controller's state, in words.

use crate::Result;
use crate::array::{Array, Beam};
use crate::cli::Report;
use crate::link::{Link, radiator};
use beamwright_core::Frequency;
use beamwright_firmware::protocol::{
    Attenuator, BeamState, Family, Pace, ResetCause, Status, Stored, celsius,
};
use serde_json::json;

pub(super) fn describe(status: &Status, report: &mut Report) {
    report.text("firmware", "Firmware", status.firmware.as_str());
    let (cause, words) = reset_cause(&status.reset_cause);
    report.data("reset_cause", cause);
    report.text("reset_detail", "Started by", words);

    let chip = status.family.map(chip_name);
    report.data("name", status.name.as_str());
    report.data("chip", chip.clone());
    report.data("elements", status.elements);
    report.row(
        "Array",
        chip.map_or("none".into(), |chip| {
            format!("{}: {} elements on {chip}", status.name, status.elements)
        }),
    );
    beam(status, report);
    report.data("transmitting", status.transmitting);
    report.row("Transmitter", if status.transmitting { "ON" } else { "off" });
    report.text("table_beams", "Beams in the table", status.table_beams);
    scan(status, report);

    let (stored, words) = match status.stored {
        Stored::Nothing => ("nothing", "nothing saved".into()),
        Stored::Current => ("current", "the set-up in force".into()),
        Stored::Unusable(fault) => ("unusable", format!("a set-up that cannot be used: {fault}")),
        _ => ("older", "another set-up than the one in force".into()),
    };
    report.data("stored", stored);
    report.row("Flash", words);
    report.text("damaged_frames", "Damaged frames", status.damaged_frames);
    report.data("silent_chips", status.silent_chips.map_or(0, |silent| silent.0));
    stack(status, report);
    warn(status, report);
}

fn reset_cause(cause: &ResetCause) -> (&'static str, String) {
    match cause {
        ResetCause::PowerOn => ("power-on", "power coming on".into()),
        ResetCause::External => ("external", "the reset pin or a debugger".into()),
        ResetCause::Commanded => ("commanded", "a command".into()),
        ResetCause::Watchdog => ("watchdog", "the watchdog, after a hang".into()),
        ResetCause::Panic(message) => ("panic", format!("a panic: {}", message.escape_debug())),
        ResetCause::Fault(address) => ("fault", format!("a processor fault at {address:#010x}")),
        other => ("other", format!("{other:?}")),
    }
}

fn chip_name(family: Family) -> String {
    match family {
        Family::Generic(bits) => format!("generic {bits}-bit"),
        Family::Pe44820(None) => "pe44820".into(),
        Family::Pe44820(Some(Attenuator::Pe4312)) => "pe44820 and pe4312".into(),
        Family::Pe44820(Some(_)) => "pe44820 and pe43711".into(),
        _ => "adar1000".into(),
    }
}

/// The frequency and the beam in force.
pub(super) fn beam(status: &Status, report: &mut Report) {
    let frequency = Frequency::from_hz(status.frequency_hz).ok();
    report.data("frequency_hz", frequency.map(Frequency::hz));
    frequency.into_iter().for_each(|frequency| report.row("Frequency", frequency));

    let (state, position) = match status.beam {
        BeamState::Steered(_) => ("steered", None),
        BeamState::Recalled(position, _) => ("recalled", Some(position)),
        BeamState::Manual => ("manual", None),
        _ => ("unknown", None),
    };
    let angles = status.beam.beam().map(|beam| beam.heading.degrees());
    report.data("beam", state);
    report.data("position", position);
    report.data("theta_deg", angles.map(|angles| angles[0]));
    report.data("phi_deg", angles.map(|angles| angles[1]));
    let Some((beam, [theta, phi])) = status.beam.beam().zip(angles) else {
        return report.row("Beam", state);
    };
    let parts = [
        Some(format!("θ = {theta}°, φ = {phi}°")),
        beam.focus_m.map(|metres| format!("focused at {metres:.4} m")),
        beam.difference.map(|axis| format!("difference along {axis:?}").to_lowercase()),
        (!beam.nulls.is_empty()).then(|| format!("nulls: {}", beam.nulls.len())),
        position.map(|position| format!("from position {position}")),
    ];
    report.row("Beam", parts.into_iter().flatten().collect::<Vec<_>>().join(", "));
}

fn scan(status: &Status, report: &mut Report) {
    let Some(scan) = status.scan else { return report.data("scan", ()) };
    let (pace, period, words) = match scan.pace {
        Pace::Timer(period) => ("timer", Some(period), format!("every {period} µs")),
        Pace::Trigger => ("trigger", None, "on the trigger pin".into()),
        _ => ("command", None, "on `device step`".into()),
    };
    report.data(
        "scan",
        json!({"first": scan.first, "last": scan.last, "pace": pace, "period_us": period}),
    );
    report.row("Scan", format!("positions {} to {}, {words}", scan.first, scan.last));
}

pub(in crate::cli) fn stack(status: &Status, report: &mut Report) {
    if let Some(bytes) = status.stack_bytes {
        report.data("stack_bytes", bytes);
        report.row("Most stack used", format!("{bytes} bytes"));
    }
}

pub(in crate::cli) fn warn(status: &Status, report: &mut Report) {
    if let Some((count, first)) = status.silent_chips {
        report.warn(format!(
            "{count} chips did not answer their read-back, the first of them chip {first}. That is normal if SDO is not \
             wired, and in the emulator; otherwise check their supply, chip select and address pins"
        ));
    }
    if status.beyond_calibration {
        report.warn(
            "the frequency is outside the calibration, so the nearest calibrated one is used",
        );
    }
    if let Some(fault) = status.scan_fault {
        report.warn(format!("the scan stopped by itself: {fault}"));
    }
    if matches!(
        status.reset_cause,
        ResetCause::Watchdog | ResetCause::Panic(_) | ResetCause::Fault(_)
    ) {
        report.warn(format!(
            "the controller was restarted by {}",
            reset_cause(&status.reset_cause).1
        ));
    }
}

/// What the user should know before trusting a controller with this array.
pub(super) fn warn_of_array(array: &Array, report: &mut Report) -> Result<()> {
    let chips = array.drive(&Beam::default())?.realised.warnings;
    array.warnings().iter().chain(&chips).for_each(|warning| report.warn(warning));
    if radiator(array).is_none() {
        report.warn("the controller has no room for an element pattern from a file, so its cuts are of the array factor alone");
    }
    Ok(())
}

pub(super) fn temperatures(link: &mut Link, report: &mut Report) -> Result<()> {
    let mut chips = Vec::new();
    for (chip, code) in link.temperatures()? {
        report.row(&format!("Chip {chip}"), format!("{:.1} °C (code {code})", celsius(code)));
        chips.push(json!({"chip": chip, "code": code, "celsius": celsius(code)}));
    }
    report.data("chips", chips);
    report.warn(
        "the sensor's offset moves with the chip's bias, so trust changes more than the values",
    );
    Ok(())
}
