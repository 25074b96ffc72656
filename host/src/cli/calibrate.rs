//! The `calibrate` command.

use super::report::measure;
use super::{Out, Report};
use crate::array::Array;
use crate::calibration::{
    CalibrateOptions, CalibrationReport, Experiment, Parameter, Responses, Transmission,
    describe_sweep,
};
use crate::quantity::{self, Point};
use crate::{Error, Result, charts};
use beamwright_core::{Angle, Frequency};
use clap::builder::PossibleValue;
use std::path::{Path, PathBuf};

/// The summary lists the corrections of at most this many elements.
const LISTED: usize = 64;

/// Turn measurements of the elements into a calibration file
///
/// Give one CSV of measured responses (element, magnitude_db, phase_deg, and optionally
/// frequency_ghz), or a Touchstone .s2p file for each element, or a Touchstone file with a port for
/// the probe and one for each element, or powers alone. Name the file written with --out as
/// `calibration` under [hardware] in the array file.
#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("source").required(true).args(["measurements", "powers", "simulate"]))]
#[command(mut_arg("out", |arg| arg.help("Write the calibration (.csv) or draw it (.png, .svg, .pdf); may be repeated")))]
#[command(after_help = "Examples:
  beamwright calibrate examples/measured.csv --out calibration.csv --out calibration.png
  beamwright calibrate --powers examples/powers.csv --out calibration.csv
  beamwright calibrate --simulate examples/cn0566.toml")]
pub(super) struct Args {
    /// A CSV file, or Touchstone files in the order of the elements
    #[arg(value_name = "FILE")]
    measurements: Vec<PathBuf>,
    /// A CSV of the powers read as each element's phase is turned: element, phase_deg, power_dbm
    #[arg(long, value_name = "FILE")]
    powers: Option<PathBuf>,
    /// Give this array hidden errors in the simulator, and find them from powers alone
    #[arg(long, value_name = "ARRAY", conflicts_with_all = ["array", "band", "phase_only"])]
    simulate: Option<PathBuf>,
    /// The transmission to take from Touchstone files [default: s21]
    #[arg(long, ignore_case = true, conflicts_with_all = ["powers", "simulate"])]
    parameter: Option<Parameter>,
    /// The probe's port in a file with more than two; the others are the elements [default: 1]
    #[arg(long, value_name = "N", conflicts_with_all = ["powers", "simulate"])]
    probe_port: Option<usize>,
    /// Keep only the frequencies in this band
    #[arg(long, value_name = "LOW,HIGH", value_parser = band)]
    band: Option<(Frequency, Frequency)>,
    /// The element whose phase the others are given [default: the first that works]
    #[arg(long, value_name = "N")]
    reference: Option<usize>,
    /// Correct the phases and leave the gains
    #[arg(long)]
    phase_only: bool,
    /// The array file, for its dead elements and its coupling or embedded patterns, which are no errors
    #[arg(long, value_name = "ARRAY")]
    array: Option<PathBuf>,
    /// Where the probe antenna was, so that its unequal paths are not taken for errors
    #[arg(long, value_name = "X,Y,Z", requires = "array")]
    probe: Option<Point>,
    /// The array's calibration was in force while measuring; the result replaces it
    #[arg(long, requires = "array")]
    applied: bool,
    #[command(flatten)]
    out: Out,
    #[command(flatten)]
    hidden: Hidden,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "With --simulate")]
#[group(multiple = true, conflicts_with_all = ["measurements", "powers"])]
struct Hidden {
    /// The largest hidden phase error
    #[arg(long, value_name = "DEG", default_value = "180", value_parser = quantity::degrees)]
    phase_error: Angle,
    /// The largest hidden gain error
    #[arg(long, value_name = "DB", default_value = "2", value_parser = quantity::level)]
    gain_error: f64,
    /// The power of one element over the noise in one reading
    #[arg(long, value_name = "DB", default_value = "50", value_parser = quantity::level)]
    snr: f64,
    /// The seed of the errors and the noise
    #[arg(long, default_value = "1")]
    seed: u64,
}

impl clap::ValueEnum for Parameter {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::S21, Self::S12]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::S21 => PossibleValue::new("s21")
                .help("From port 1 to port 2, or from the probe to the elements"),
            Self::S12 => PossibleValue::new("s12")
                .help("From port 2 to port 1, or from the elements to the probe"),
        })
    }
}

fn band(text: &str) -> Result<(Frequency, Frequency)> {
    let ends = text
        .split_once(',')
        .ok_or_else(|| Error::input("write two frequencies, as in 10GHz,11GHz"))?;
    Ok((quantity::frequency(ends.0)?, quantity::frequency(ends.1)?))
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&[&["csv"][..], &super::out::PICTURES].concat())?;
        // A new calibration is meant to replace the one that the array names.
        self.out.may_replace(crate::hardware::corrections::file::holds_corrections);
        let found = match &self.simulate {
            Some(path) => self.simulated(path, report)?,
            None => self.measured(report)?,
        };
        list(&found, report);
        self.out.write(report, |path, extension, _| match extension {
            "csv" => found.calibration.write(path),
            _ => self.out.save(charts::calibration::corrections(&found.calibration), path),
        })
    }

    fn measured(&self, report: &mut Report) -> Result<CalibrationReport> {
        let responses = match &self.powers {
            Some(path) => Responses::from_powers(path)?,
            None => {
                let transmission =
                    Transmission { parameter: self.parameter, probe_port: self.probe_port };
                Responses::read(&self.measurements, transmission)?
            }
        };
        let array = self.array.as_ref().map(Array::load).transpose()?;
        let found = responses.calibrate(&CalibrateOptions {
            band: self.band,
            reference: self.reference,
            phase_only: self.phase_only,
            array: array.as_ref(),
            probe: self.probe.zip(array.as_ref()).map(|(point, array)| point.at(array.frequency())),
            applied: self.applied,
        })?;
        report.merge(&found);
        describe(&found, report);
        Ok(found)
    }

    fn simulated(&self, path: &Path, report: &mut Report) -> Result<CalibrationReport> {
        let Hidden { phase_error, gain_error: gain_error_db, snr: snr_db, seed } = self.hidden;
        let experiment =
            Experiment { phase_error, gain_error_db, snr_db, seed, reference: self.reference };
        let outcome = experiment.run(&Array::load(path)?)?;
        report.merge(&outcome);
        describe(&outcome.found, report);
        report.row("Passes", outcome.passes);
        report.row("Power readings", outcome.readings);
        report.figure("Phase step", outcome.phase_step_deg, 3, "°");
        report.figure("Worst phase recovered to", outcome.max_phase_error_deg, 3, "°");
        report.figure("Worst gain recovered to", outcome.max_gain_error_db, 3, "dB");
        report.figure("Boresight before", outcome.before_db, 3, "dB");
        report.figure("Boresight after", outcome.after_db, 3, "dB");
        if !outcome.passed {
            report.fail(
                "a phase was not recovered within one step; the readings need a higher --snr",
            );
        }
        Ok(outcome.found)
    }
}

fn describe(found: &CalibrationReport, report: &mut Report) {
    match &found.files[..] {
        [] => {}
        [only] => report.row("File", only),
        [first, .., last] => report.row("Files", format!("{first} (element 0) to {last}")),
    }
    report.row("Elements", found.elements);
    if found.divided_by_model {
        report.row("Divided out", "each element's own pattern and coupling, from the array file");
    }
    report.row("Reference element", found.reference);
}

/// Lists the corrections at the middle frequency.
fn list(found: &CalibrationReport, report: &mut Report) {
    let frequencies = found.calibration.frequencies();
    let middle = frequencies.len() / 2;
    if let Some(frequency) = frequencies.get(middle) {
        report.row("Calibrated at", describe_sweep(frequencies));
        report.row("Shown at", frequency);
    }
    let phase_key = if found.calibration.is_chip_phase() { "chip_phase_deg" } else { "phase_deg" };
    report.line(format!("\nelement  gain_db  {phase_key:>9}"));
    for row in &found.corrections[middle * found.elements..][..found.elements.min(LISTED)] {
        let degrees = row.phase_deg.or(row.chip_phase_deg).unwrap_or_default();
        let (db, degrees) = (measure(row.gain_db, 2, "dB"), measure(degrees, 2, "°"));
        let (db, degrees) = (db.trim_end_matches(" dB"), degrees.trim_end_matches('°'));
        report.line(format!("{:7}  {db:>7}  {degrees:>9}", row.element));
    }
    if found.elements > LISTED {
        report.line("…; --out FILE.csv writes them all");
    }
}
