//! The controller's state, in words and plain numbers.

use super::session::Link;
use crate::Result;
use crate::hardware::band_warning;
use beamwright_core::Frequency;
use beamwright_firmware::protocol::{
    self, Attenuator, BeamState, ClockSource, Details, Family, Pace, ResetCause, Scan, Status,
    Stored,
};
use serde::Serialize;

/// What a controller holds, and why it last started.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ControllerState {
    /// The firmware's version.
    pub firmware: String,
    /// `power-on`, `external`, `commanded`, `watchdog`, `panic` or `fault`.
    pub reset_cause: &'static str,
    /// The same in words, with a panic's message or a fault's address.
    pub reset_detail: String,
    /// `crystal`, or `internal` if that did not start. The simulator and the first firmware have none.
    pub clock_source: Option<&'static str>,
    /// The processor's clock.
    pub clock_hz: Option<u32>,
    /// The name of the array in force.
    pub name: String,
    /// Its kind of chip, if an array is loaded.
    pub chip: Option<String>,
    /// Its number of elements.
    pub elements: u16,
    /// The frequency and the beam.
    #[serde(flatten)]
    pub beam: BeamInForce,
    /// Whether the transmitter is on.
    pub transmitting: bool,
    /// The number of beams in the table.
    pub table_beams: u8,
    /// How many of them were sent as codes.
    pub coded_beams: u32,
    /// How many can be, for this array.
    pub code_capacity: u8,
    /// Whether every beam of this array has to be sent as codes.
    pub desktop_only: bool,
    /// The scan that is running.
    pub scan: Option<ScanState>,
    /// What the flash holds: `nothing`, the `current` set-up, an `older` one or an `unusable` one.
    pub stored: &'static str,
    /// The same in words.
    #[serde(skip)]
    pub stored_detail: String,
    /// The damaged frames dropped since the start.
    pub damaged_frames: u32,
    /// How often input was lost since the start, unless the firmware does not count it.
    pub input_losses: Option<u32>,
    /// The steps that the scan had to skip, unless the firmware does not count them.
    pub missed_steps: Option<u32>,
    /// The number of chips that failed their read-back when they were started.
    pub silent_chips: u16,
    /// The most stack used since the start, where the board can measure it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stack_bytes: Option<u32>,
    /// What needs attention.
    pub warnings: Vec<String>,
}

/// The frequency and the beam that a controller has in force.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BeamInForce {
    /// `None` if no array is loaded.
    pub frequency_hz: Option<f64>,
    /// How it was formed: `steered`, `recalled`, `coded` for a beam that the desktop computed,
    /// `manual` for codes that were set directly, or `unknown`.
    #[serde(rename = "beam")]
    pub origin: &'static str,
    /// The position of the table that it was recalled from.
    pub position: Option<u8>,
    /// Where it points.
    pub theta_deg: Option<f64>,
    /// The plane that it points in.
    pub phi_deg: Option<f64>,
    /// The whole of it, with its focus, difference axis and nulls unless it is `coded`.
    #[serde(skip)]
    pub request: Option<protocol::Beam>,
}

/// A walk round the beam table.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ScanState {
    /// The first position.
    pub first: u8,
    /// The last position.
    pub last: u8,
    /// What moves it on: `command`, `timer` or `trigger`.
    pub pace: &'static str,
    /// The timer's period.
    pub period_us: Option<u32>,
}

impl Link {
    /// What the controller holds, and why it last started.
    pub fn state(&mut self) -> Result<ControllerState> {
        let (status, details) = (self.status()?, self.details()?);
        let clock = details.as_ref().and_then(|details| details.clock);
        let (reset_cause, reset_detail) = reset_cause(&status.reset_cause);
        let (stored, stored_detail) = stored(status.stored);
        Ok(ControllerState {
            firmware: status.firmware.as_str().into(),
            reset_cause,
            reset_detail,
            clock_source: clock.map(|clock| match clock.source {
                ClockSource::Crystal => "crystal",
                _ => "internal",
            }),
            clock_hz: clock.map(|clock| clock.hz),
            name: status.name.as_str().into(),
            chip: status.family.map(chip_name),
            elements: status.elements,
            beam: BeamInForce::new(&status, details.as_ref()),
            transmitting: status.transmitting,
            table_beams: status.table_beams,
            coded_beams: details.as_ref().map_or(0, |details| details.coded.count_ones()),
            code_capacity: details.as_ref().map_or(0, |details| details.code_capacity),
            desktop_only: details
                .as_ref()
                .and_then(|details| details.mark)
                .is_some_and(|mark| mark.desktop_only),
            scan: status.scan.map(ScanState::new),
            stored,
            stored_detail,
            damaged_frames: status.damaged_frames,
            input_losses: details.as_ref().map(|details| details.input_losses),
            missed_steps: details.as_ref().map(|details| details.missed_steps),
            silent_chips: status.silent_chips.map_or(0, |silent| silent.0),
            stack_bytes: status.stack_bytes,
            warnings: warnings(&status).chain(details.iter().flat_map(losses)).collect(),
        })
    }
}

impl BeamInForce {
    fn new(status: &Status, details: Option<&Details>) -> Self {
        let coded = details.and_then(|details| details.coded_beam);
        let (origin, position) = match status.beam {
            _ if coded.is_some() => ("coded", details.and_then(|details| details.coded_position)),
            BeamState::Steered(_) => ("steered", None),
            BeamState::Recalled(position, _) => ("recalled", Some(position)),
            BeamState::Manual => ("manual", None),
            _ => ("unknown", None),
        };
        let request = status.beam.beam().cloned().or(coded.map(protocol::Beam::from));
        let angles = request.as_ref().map(|beam| beam.heading.degrees());
        Self {
            frequency_hz: status.family.map(|_| status.frequency_hz),
            origin,
            position,
            theta_deg: angles.map(|[theta, _]| theta),
            phi_deg: angles.map(|[_, phi]| phi),
            request,
        }
    }
}

impl ScanState {
    fn new(Scan { first, last, pace }: Scan) -> Self {
        let (pace, period_us) = match pace {
            Pace::Timer(period) => ("timer", Some(period)),
            Pace::Trigger => ("trigger", None),
            _ => ("command", None),
        };
        Self { first, last, pace, period_us }
    }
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

fn stored(stored: Stored) -> (&'static str, String) {
    match stored {
        Stored::Nothing => ("nothing", "nothing saved".into()),
        Stored::Current => ("current", "the set-up in force".into()),
        Stored::Unusable(fault) => ("unusable", format!("a set-up that cannot be used: {fault}")),
        _ => ("older", "another set-up than the one in force".into()),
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

fn warnings(status: &Status) -> impl Iterator<Item = String> {
    let silent = status.silent_chips.map(|(count, first)| {
        format!(
            "{count} chips did not answer their read-back, the first of them chip {first}. That is normal if SDO is not \
             wired, and in the emulator; otherwise check their supply, chip select and address pins"
        )
    });
    let uncalibrated = status.beyond_calibration.then(|| {
        "the frequency is outside the calibration, so the nearest calibrated one is used".into()
    });
    let stopped = status.scan_fault.map(|fault| format!("the scan stopped by itself: {fault}"));
    let has_failed = matches!(
        status.reset_cause,
        ResetCause::Watchdog | ResetCause::Panic(_) | ResetCause::Fault(_)
    );
    let restarted = has_failed
        .then(|| format!("the controller was restarted by {}", reset_cause(&status.reset_cause).1));
    let tuning = status.family.zip(Frequency::from_hz(status.frequency_hz).ok());
    let out_of_band = tuning.and_then(|(family, frequency)| band_warning(family, frequency));
    [silent, out_of_band, uncalibrated, stopped, restarted].into_iter().flatten()
}

fn losses(details: &Details) -> impl Iterator<Item = String> {
    let is_internal = details.clock.is_some_and(|clock| clock.source != ClockSource::Crystal);
    let slow = is_internal.then(|| {
        "the crystal did not start, so the controller runs ten times slower and without USB. That is normal in the emulator".into()
    });
    let lost = (details.input_losses > 0).then(|| {
        format!(
            "the controller has lost input {} times; each time it dropped whole commands and turned the transmitter off",
            details.input_losses
        )
    });
    let missed = (details.missed_steps > 0).then(|| {
        format!(
            "the scan skipped {} steps, which came faster than it could take them",
            details.missed_steps
        )
    });
    [slow, lost, missed].into_iter().flatten()
}
