//! The `steer` command.

use super::beam::{ArrayArgs, BeamArgs, describe};
use super::{Out, Report};
use crate::Result;
use crate::array::pattern::layout_plot;
use crate::array::{Array, Drive};
use crate::output::write_csv;
use crate::plot::Figure;
use serde_json::{Map, Value};

/// The most elements that the summary lists.
const MAX_LISTED: usize = 64;

/// Compute each element's amplitude, phase and chip codes for a beam
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright steer examples/cn0566.toml --theta 30
  beamwright steer examples/taylor.toml --az 20 --el -10 --null -30,0 --out weights.csv
  beamwright steer examples/taylor.toml --focus 0.5m --out layout.png")]
#[command(mut_arg("out", |arg| arg.help("Write the elements (.csv) or draw them (.svg, .png); may be repeated")))]
pub(super) struct Args {
    #[command(flatten)]
    array: ArrayArgs,
    #[command(flatten)]
    out: Out,
    #[command(flatten)]
    beam: BeamArgs,
    #[arg(from_global)]
    json: bool,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&["csv", "svg", "png"])?;
        let array = self.array.load(report)?;
        let beam = self.beam.beam(array.frequency())?;
        let drive = array.drive(&beam)?;
        describe(&array, &beam, report)?;
        drive.realised.warnings.iter().for_each(|warning| report.warn(warning));

        let table = Elements::new(&array, &drive, beam.true_time_delay);
        if self.json {
            report.data("elements", table.json());
        }
        self.out.write(report, |path, extension, _| match extension {
            "csv" => write_csv(path, &table.names(), table.rows()),
            _ => layout_plot(Figure::default(), &array, &drive.settings).save(path),
        })?;
        report.line("");
        table.lines().take(1 + MAX_LISTED).for_each(|line| report.line(line));
        if let Some(more) = drive.weights.len().checked_sub(MAX_LISTED).filter(|&more| more > 0) {
            report.line(format!("… and {more} more; --out FILE.csv or --json gives them all"));
        }
        Ok(())
    }
}

/// The settings of every element, as a table.
pub(super) struct Elements<'a> {
    count: usize,
    columns: Vec<Column<'a>>,
}

struct Column<'a> {
    name: &'static str,
    /// How many the summary shows. With none, the values are whole numbers.
    decimals: usize,
    value: Box<dyn Fn(usize) -> f64 + 'a>,
}

impl<'a> Elements<'a> {
    pub(super) fn new(array: &'a Array, drive: &'a Drive, has_delays: bool) -> Self {
        let mut table = Self { count: drive.weights.len(), columns: Vec::new() };
        table.add("element", 0, |n| n as f64);
        table.add("x_m", 5, |n| array.positions()[n].x);
        table.add("y_m", 5, |n| array.positions()[n].y);
        table.add("z_m", 5, |n| array.positions()[n].z);
        table.add("amplitude", 5, |n| drive.weights[n].norm());
        table.add("phase_deg", 3, |n| drive.settings[n].arg().to_degrees());
        table.add("phase_code", 0, |n| drive.realised.phase_codes[n].into());
        table.add("gain_code", 0, |n| drive.realised.gain_codes[n].into());
        if let Some(subarrays) = array.subarrays() {
            table.add("subarray", 0, |n| subarrays.numbers[n] as f64);
        }
        if has_delays {
            let least = drive.delays.iter().copied().fold(f64::INFINITY, f64::min);
            table.add("delay_ps", 3, move |n| (drive.delays[n] - least) * 1e12);
        }
        table
    }

    fn add(&mut self, name: &'static str, decimals: usize, value: impl Fn(usize) -> f64 + 'a) {
        self.columns.push(Column { name, decimals, value: Box::new(value) });
    }

    fn names(&self) -> Vec<&str> {
        self.columns.iter().map(|column| column.name).collect()
    }

    fn rows(&self) -> impl Iterator<Item = Vec<f64>> {
        (0..self.count).map(|n| self.columns.iter().map(|column| (column.value)(n) + 0.0).collect())
    }

    fn json(&self) -> Value {
        let entry = |(column, value): (&Column, f64)| {
            (
                column.name.to_owned(),
                if column.decimals == 0 { (value as u64).into() } else { value.into() },
            )
        };
        self.rows()
            .map(|row| self.columns.iter().zip(row).map(entry).collect::<Map<_, _>>())
            .collect()
    }

    /// A heading and then the rows, in columns of one width.
    pub(super) fn lines(&self) -> impl Iterator<Item = String> {
        let cell = |(column, value): (&Column, f64)| {
            let scale = 10f64.powi(column.decimals as i32);
            format!(" {:>10.*}", column.decimals, (value * scale).round() / scale + 0.0)
        };
        let heading = self.columns.iter().map(|column| format!(" {:>10}", column.name)).collect();
        [heading]
            .into_iter()
            .chain(self.rows().map(move |row| self.columns.iter().zip(row).map(cell).collect()))
    }
}
