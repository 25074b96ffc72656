//! The `calibrate` command.

use super::report::measure;
use super::{Out, Report};
use crate::array::Array;
use crate::calibration::{Calibration, Experiment, Parameter, Responses, sweep};
use crate::quantity::{self, Point};
use crate::{Error, Result};
use beamwright_core::{Angle, Frequency};
use serde_json::json;
use std::path::{Path, PathBuf};

/// The summary lists the corrections of at most this many elements.
const LISTED: usize = 64;

/// Turn measurements of the elements into a calibration file
///
/// Give one CSV of measured responses (element, magnitude_db, phase_deg, and optionally
/// frequency_ghz), or one Touchstone .s2p file for each element, or powers alone. Name the file
/// written with --out as `calibration` under [hardware] in the array file.
#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("source").required(true).args(["measurements", "powers", "simulate"]))]
#[command(mut_arg("out", |arg| arg.help("Write the calibration (.csv) or draw it (.png, .svg); may be repeated")))]
#[command(after_help = "Examples:
  beamwright calibrate examples/measured.csv --out calibration.csv --out calibration.png
  beamwright calibrate --powers examples/powers.csv --out calibration.csv
  beamwright calibrate --simulate examples/cn0566.toml")]
pub(super) struct Args {
    /// A CSV file, or .s2p files in the order of the elements
    #[arg(value_name = "FILE")]
    measurements: Vec<PathBuf>,
    /// A CSV of the powers read as each element's phase is turned: element, phase_deg, power_dbm
    #[arg(long, value_name = "FILE")]
    powers: Option<PathBuf>,
    /// Give this array hidden errors in the simulator, and find them from powers alone
    #[arg(long, value_name = "ARRAY", conflicts_with_all = ["array", "band", "phase_only"])]
    simulate: Option<PathBuf>,
    /// The transmission to take from .s2p files [default: s21]
    #[arg(long, ignore_case = true)]
    parameter: Option<Parameter>,
    /// Keep only the frequencies in this band
    #[arg(long, value_name = "LOW,HIGH", value_parser = band)]
    band: Option<(Frequency, Frequency)>,
    /// The element whose phase the others are given [default: the first that works]
    #[arg(long, value_name = "N")]
    reference: Option<usize>,
    /// Correct the phases and leave the gains
    #[arg(long)]
    phase_only: bool,
    /// The array file, for the number of elements, their places and those that are dead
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
    #[arg(long, value_name = "DEG", default_value = "180", value_parser = half_turn)]
    phase_error: f64,
    /// The largest hidden gain error
    #[arg(long, value_name = "DB", default_value = "2", value_parser = level_up_to::<9>)]
    gain_error: f64,
    /// The power of one element over the noise in one reading
    #[arg(long, value_name = "DB", default_value = "50", value_parser = level_up_to::<300>)]
    snr: f64,
    /// The seed of the errors and the noise
    #[arg(long, default_value = "1")]
    seed: u64,
}

fn half_turn(text: &str) -> Result<f64> {
    up_to(180.0, quantity::degrees(text)?.degrees())
}

fn level_up_to<const MOST: u16>(text: &str) -> Result<f64> {
    up_to(MOST.into(), quantity::level(text)?)
}

fn up_to(most: f64, value: f64) -> Result<f64> {
    let is_within = (0.0..=most).contains(&value);
    is_within.then_some(value).ok_or_else(|| Error::input(format!("it must be from 0 to {most}")))
}

fn band(text: &str) -> Result<(Frequency, Frequency)> {
    let ends = text
        .split_once(',')
        .ok_or_else(|| Error::input("write two frequencies, as in 10GHz,11GHz"))?;
    Ok((quantity::frequency(ends.0)?, quantity::frequency(ends.1)?))
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&["csv", "png", "svg"])?;
        let is_touchstone =
            !self.measurements.is_empty() && self.measurements.iter().all(|p| is_touchstone(p));
        if self.parameter.is_some() && !is_touchstone {
            return Err(Error::input("--parameter is for Touchstone files"));
        }
        let calibration = match &self.simulate {
            Some(path) => self.simulated(&Array::load(path)?, report)?,
            None => {
                let mut responses = self.read(is_touchstone, report)?;
                self.adjust(&mut responses)?;
                self.correct(&mut responses, report)?.0
            }
        };
        list(&calibration, report);
        self.out.write(report, |path, extension, _| match extension {
            "csv"
                if self
                    .measurements
                    .iter()
                    .chain(&self.powers)
                    .any(|input| super::convert::is_same_file(input, path)) =>
            {
                Err(Error::input(format!(
                    "--out {} would overwrite the measurements",
                    path.display()
                )))
            }
            "csv" => calibration.write(path),
            _ => calibration.plot().save(path),
        })
    }

    fn read(&self, is_touchstone: bool, report: &mut Report) -> Result<Responses> {
        match (&self.powers, &self.measurements[..]) {
            (Some(path), _) => Responses::from_powers(path),
            (_, paths) if is_touchstone => {
                let paths = in_order(paths, report)?;
                report.data(
                    "files",
                    paths.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
                );
                Responses::from_touchstone(&paths, self.parameter.unwrap_or_default())
            }
            (_, [path]) => Responses::from_table(path),
            _ => Err(Error::input("give one CSV file, or one .s2p file for each element")),
        }
    }

    fn adjust(&self, responses: &mut Responses) -> Result<()> {
        if responses.elements() < 2 {
            return Err(Error::input("a calibration compares elements, so it needs at least 2"));
        }
        if let Some((low, high)) = self.band {
            responses.keep_band(low, high).map_err(|error| error.at("--band"))?;
        }
        let Some(path) = &self.array else { return Ok(()) };
        let array = Array::load(path)?;
        if self.applied && array.hardware().calibration.rows.is_empty() {
            return Err(Error::input(format!(
                "--applied: {} names no calibration",
                path.display()
            )));
        }
        let probe = self.probe.map(|point| point.at(array.frequency()));
        responses.refer_to(&array, probe, self.applied).map_err(|error| error.at(path.display()))
    }

    fn correct(
        &self,
        responses: &mut Responses,
        report: &mut Report,
    ) -> Result<(Calibration, usize)> {
        let reference = responses.reference(self.reference)?;
        let calibration = responses.correct(reference, self.phase_only);
        responses.warnings.iter().for_each(|warning| report.warn(warning));
        report.text("elements", "Elements", responses.elements());
        report.text("reference", "Reference element", reference);
        Ok((calibration, reference))
    }

    fn simulated(&self, array: &Array, report: &mut Report) -> Result<Calibration> {
        let Hidden { phase_error, gain_error, snr, seed } = self.hidden;
        let phase_error = Angle::from_degrees(phase_error);
        let mut range = Experiment { phase_error, gain_error_db: gain_error, snr_db: snr, seed }
            .set_up(array)?;
        let (calibration, reference) = self.correct(&mut range.measure()?, report)?;
        let outcome = range.judge(&calibration, reference)?;
        let step = 360.0 / f64::from(array.hardware().phase_steps().count());
        report.text("passes", "Passes", range.passes);
        report.text("readings", "Power readings", range.readings);
        report.number("phase_step_deg", "Phase step", step, 3, "°");
        report.number(
            "max_phase_error_deg",
            "Worst phase recovered to",
            outcome.phase_error.degrees(),
            3,
            "°",
        );
        report.number(
            "max_gain_error_db",
            "Worst gain recovered to",
            outcome.gain_error_db,
            3,
            "dB",
        );
        report.number("before_db", "Boresight before", outcome.before_db, 3, "dB");
        report.number("after_db", "Boresight after", outcome.after_db, 3, "dB");
        if outcome.phase_error.degrees() > step {
            report.fail(
                "a phase was not recovered within one step; the readings need a higher --snr",
            );
        }
        Ok(calibration)
    }
}

fn is_touchstone(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    extension == "ts" || matches!(extension.as_bytes(), [b's', b'0'..=b'9', .., b'p'])
}

/// The files as given, unless a shell has sorted `e10` before `e2`.
fn in_order(paths: &[PathBuf], report: &mut Report) -> Result<Vec<PathBuf>> {
    // Padding every run of digits makes the order of the text that of the numbers.
    let natural = |path: &PathBuf| {
        let name = path.to_string_lossy();
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec()))
            .collect::<Vec<_>>()
    };
    let mut sorted = paths.to_vec();
    sorted.sort_by_cached_key(natural);
    if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::input(format!("{} is given twice", pair[0].display())));
    }
    // Shells sort by bytes, or by letters and digits alone.
    let letters =
        |path: &PathBuf| path.to_string_lossy().replace(|c: char| !c.is_alphanumeric(), "");
    if sorted != paths && (paths.is_sorted() || paths.is_sorted_by_key(letters)) {
        report.warn(
            "the files were in the order of the alphabet, and are taken in that of their numbers",
        );
    } else {
        sorted = paths.to_vec();
    }
    let (first, last) = (sorted[0].display(), sorted[sorted.len() - 1].display());
    report.row("Files", format!("{first} (element 0) to {last}"));
    Ok(sorted)
}

fn list(calibration: &Calibration, report: &mut Report) {
    let frequencies = calibration.frequencies();
    let phase_key = if calibration.is_chip_phase() { "chip_phase_deg" } else { "phase_deg" };
    let rows = |index: usize| {
        let factors = calibration.corrections(index).iter().enumerate();
        factors.map(|(n, factor)| (n, 20.0 * factor.norm().log10(), factor.arg().to_degrees()))
    };
    let all = (0..frequencies.len().max(1)).flat_map(|index| {
        let hertz = frequencies.get(index).map(|frequency| frequency.hz());
        rows(index).map(move |(n, db, degrees)| json!({"element": n, "frequency_hz": hertz, "gain_db": db, phase_key: degrees}))
    });
    report.data("corrections", all.collect::<Vec<_>>());
    let middle = frequencies.len() / 2;
    if let Some(frequency) = frequencies.get(middle) {
        report.row("Calibrated at", sweep(frequencies));
        report.row("Shown at", frequency);
    }
    report.line(format!("\nelement  gain_db  {phase_key:>9}"));
    for (n, db, degrees) in rows(middle).take(LISTED) {
        let (db, degrees) = (measure(db, 2, "dB"), measure(degrees, 2, "°"));
        report.line(format!(
            "{n:7}  {:>7}  {:>9}",
            db.trim_end_matches(" dB"),
            degrees.trim_end_matches('°')
        ));
    }
    if calibration.corrections(0).len() > LISTED {
        report.line("…; --out FILE.csv writes them all");
    }
}
