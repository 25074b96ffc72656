//! The controller's state, as rows of the summary.

use crate::cli::Report;
use crate::link::{BeamInForce, ChipTest, ControllerState, ScanState, Temperatures};
use beamwright_core::Frequency;

pub(super) fn describe(state: &ControllerState, report: &mut Report) {
    report.merge(state);
    report.row("Firmware", &state.firmware);
    report.row("Started by", &state.reset_detail);
    if let Some((source, hz)) = state.clock_source.zip(state.clock_hz) {
        let source = if source == "crystal" { "crystal" } else { "internal oscillator" };
        report.row("Clock", format!("{} MHz, from the {source}", hz / 1_000_000));
    }
    let array = |chip| format!("{}: {} elements on {chip}", state.name, state.elements);
    report.row("Array", state.chip.as_ref().map_or("none".into(), array));
    beam(&state.beam, report);
    report.row("Transmitter", if state.transmitting { "ON" } else { "off" });
    let coded = (state.coded_beams > 0 || state.desktop_only).then(|| {
        format!(", {} of them as codes, with room for {}", state.coded_beams, state.code_capacity)
    });
    report.row("Beams in the table", format!("{}{}", state.table_beams, coded.unwrap_or_default()));
    state.scan.into_iter().for_each(|walk| scan(walk, report));
    report.row("Flash", &state.stored_detail);
    report.row("Damaged frames", state.damaged_frames);
    if let Some(bytes) = state.stack_bytes {
        report.row("Most stack used", format!("{bytes} bytes"));
    }
}

pub(super) fn beam(in_force: &BeamInForce, report: &mut Report) {
    if let Some(Ok(frequency)) = in_force.frequency_hz.map(Frequency::from_hz) {
        report.row("Frequency", frequency);
    }
    let Some(beam) = &in_force.request else { return report.row("Beam", in_force.origin) };
    let [theta, phi] = beam.heading.degrees();
    let parts = [
        Some(format!("θ = {theta}°, φ = {phi}°")),
        beam.focus_m.map(|metres| format!("focused at {metres:.4} m")),
        beam.difference.map(|axis| format!("difference along {axis:?}").to_lowercase()),
        (!beam.nulls.is_empty()).then(|| format!("nulls: {}", beam.nulls.len())),
        (in_force.origin == "coded").then(|| "as codes from a computer".into()),
        in_force.position.map(|position| format!("from position {position}")),
    ];
    report.row("Beam", parts.into_iter().flatten().collect::<Vec<_>>().join(", "));
}

fn scan(scan: ScanState, report: &mut Report) {
    let pace = match (scan.period_us, scan.pace) {
        (Some(period), _) => format!("every {period} µs"),
        (_, "trigger") => "on the trigger pin".into(),
        _ => "on `device step`".into(),
    };
    report.row("Scan", format!("positions {} to {}, {pace}", scan.first, scan.last));
}

pub(super) fn temperatures(temperatures: &Temperatures, report: &mut Report) {
    report.merge(temperatures);
    for chip in &temperatures.chips {
        let reading = format!("{:.1} °C (code {})", chip.celsius, chip.code);
        report.row(&format!("Chip {}", chip.chip), reading);
    }
}

pub(super) fn chip_test(test: &ChipTest, report: &mut Report) {
    report.merge(test);
    report.row("Chips read", test.chips);
    report.row("Result", if test.passed { "PASS" } else { "FAIL" });
    for (chips, cause) in [
        (&test.silent, "do not answer; check their supply, chip select, address pins and SDO"),
        (&test.unstarted, "have lost their set-up; `device preset` starts them"),
    ] {
        if !chips.is_empty() {
            report.fail(format!("the chips {chips:?} {cause}"));
        }
    }
}
