//! The `pattern` command.

mod files;
mod summary;

use super::beam::{ArrayArgs, BeamArgs, describe_steered};
use super::grid::GridArgs;
use super::out::PICTURES;
use super::{Out, Report};
use crate::array::{ArrayFigures, ArrayPattern, CutPlane, Squint, SteeredBeam};
use crate::charts::array::View;
use crate::comparison::{Comparison, Measurement, compare};
use crate::engine::Engine;
use crate::field::Grid;
use crate::{Error, Result, formats, quantity};
use beamwright_core::{Angle, Frequency};
use std::path::PathBuf;

const MAX_OVERLAID: usize = 16;

/// Compute an array's pattern and its figures, as the hardware will radiate it
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright pattern examples/cn0566.toml --theta 30 --out beam.png
  beamwright pattern examples/taylor.toml --theta 20 --null -30,0 --out report.html
  beamwright pattern examples/taylor.toml --az 25 --el 10 --cut az --cut el --dbi --out cuts.pdf
  beamwright pattern examples/wires.toml --theta 45 --power 10W
  beamwright pattern examples/taylor.toml --theta 45 --band 9GHz,11GHz --out squint.png
  beamwright pattern examples/taylor.toml --ideal --grid 181x361 --no-figures --out field.npy")]
#[command(mut_arg("out", |arg| arg.help(
    "Write a picture (.svg, .png, .pdf), a report (.html), a table (.csv: the cut, or else the --grid or \
     the --band), or the grid's field (.npy, .cut, .sph, .ffe, .ffd, .ffs, .msi); may be repeated"
)))]
pub(super) struct Args {
    #[command(flatten)]
    array: ArrayArgs,
    /// Steer at this frequency, and not at the array file's; lengths stay as they are
    #[arg(long, value_name = "FREQ", value_parser = quantity::frequency)]
    frequency: Option<Frequency>,
    /// Use exact weights, not the hardware's quantised ones
    #[arg(long)]
    ideal: bool,
    /// Observe at this frequency, after the phases are set for the array's own
    #[arg(long, value_name = "FREQ", value_parser = quantity::frequency)]
    observe: Option<Frequency>,
    /// Sweep the squint of phase shifters and of true time delay over a band
    #[arg(long, value_name = "LOW,HIGH", value_parser = band)]
    band: Option<[Frequency; 2]>,
    /// Report the level at θ,φ; may be repeated
    #[arg(long, value_name = "T,P", value_parser = quantity::theta_phi)]
    at: Vec<(Angle, Angle)>,
    /// Report the EIRP for this power on all ports together, such as 10W or 30dBm
    #[arg(long, value_name = "POWER", value_parser = quantity::watts, conflicts_with = "no_figures")]
    power: Option<f64>,
    /// Compare the pattern with a measured cut or sphere, and lay that over the cuts
    #[arg(long, value_name = "FILE")]
    measured: Option<PathBuf>,
    /// The level below which --measured is not compared [default: -30]
    #[arg(long, value_name = "DB", value_parser = floor, requires = "measured")]
    measured_floor: Option<f64>,
    /// Skip the peak, beamwidths, side lobes and directivity
    #[arg(long)]
    no_figures: bool,
    #[command(flatten)]
    out: Out,
    /// What pictures show: any of cut, polar, uv, 3d, layout, wiring and squint [default: cut, or
    /// squint with --band]
    #[arg(long, value_name = "VIEW,…", value_delimiter = ',')]
    plot: Vec<View>,
    /// Take the cut in azimuth (az), in elevation (el), or through the beam and θ,φ; pictures take
    /// several [default: the plane of broadside and the beam]
    #[arg(long, value_name = "az|el|T,P")]
    cut: Vec<CutPlane>,
    /// Lay a beam towards θ,φ over the cuts; may be repeated
    #[arg(long, value_name = "T,P", value_parser = quantity::theta_phi, conflicts_with = "unsteered")]
    overlay: Vec<(Angle, Angle)>,
    /// Show levels in pictures in dBi, and not relative to the peak
    #[arg(long)]
    dbi: bool,
    /// Leave out the marks of the peak, the width and the highest side lobe
    #[arg(long)]
    no_markers: bool,
    /// The lowest level in pictures [default: well under the side lobes]
    #[arg(long, value_name = "DB", value_parser = floor)]
    floor: Option<f64>,
    /// The step of the cut [default: 0.1, or finer for narrow beams]
    #[arg(long, value_name = "DEG", value_parser = step)]
    step: Option<f64>,
    #[command(flatten)]
    grid: GridArgs,
    /// The largest error of a field on the grid, relative to the sum of the amplitudes
    #[arg(long, value_name = "E", default_value = "1e-6", value_parser = quantity::number)]
    tolerance: f64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    beam: BeamArgs,
}

/// One beam, ready to be measured and drawn.
struct Study {
    steered: SteeredBeam,
    pattern: ArrayPattern,
    squint: Option<Squint>,
    comparison: Option<Comparison>,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.check(report)?;
        let grid = self.grid()?;
        let engine = self.engine()?;

        let array = self.array.load_at(self.frequency, report)?;
        self.plot.iter().try_for_each(|view| view.check(&array))?;
        let frequency = self.observe.or(Some(array.frequency()));
        let measurement =
            self.measured.as_ref().map(|path| Measurement::read(path, frequency)).transpose()?;
        let steered = array.steer(&self.beam.beam_for(&array)?)?;
        describe_steered(&steered, report);
        let squint = self.band.map(|band| steered.squint(band)).transpose()?;
        let pattern = self.observed(&steered, report)?.with_engine(engine);

        summary::weights(&steered, self.ideal, report);
        if !self.no_figures {
            let figures =
                self.power.into_iter().try_fold(pattern.figures()?, ArrayFigures::with_power)?;
            summary::figures(figures, &array, &self.beam.null, report);
        }
        let samples = self.at.iter().map(|&(theta, phi)| pattern.sample(theta, phi));
        summary::samples(&samples.collect::<Result<Vec<_>>>()?, &array, report);
        squint.iter().for_each(|squint| summary::squint(squint, report));
        let comparison =
            measurement.map(|measured| compare(&measured, &pattern, self.measured_floor));
        let comparison = comparison.transpose()?;
        comparison.iter().for_each(|comparison| summary::comparison(comparison, report));
        self.write(&Study { steered, pattern, squint, comparison }, &grid, report)
    }

    /// Refuses flags that contradict each other, and warns of those that change nothing.
    fn check(&self, report: &mut Report) -> Result<()> {
        self.out.check(&[&PICTURES[..], &["html", "csv", "npy"], &formats::EXTENSIONS].concat())?;
        let refusals = [
            (
                !self.plot.is_empty() && !self.out.wants(&PICTURES),
                "--plot needs --out with a .svg, .png or .pdf file",
            ),
            (
                self.plot.contains(&View::Squint) && self.band.is_none(),
                "--plot squint needs --band",
            ),
            (
                (self.floor.is_some() || self.dbi || self.no_markers || !self.overlay.is_empty())
                    && !self.draws(),
                "--floor, --dbi, --no-markers and --overlay need --out with a picture or an .html file",
            ),
            (self.overlay.len() > MAX_OVERLAID, "--overlay may be given at most 16 times"),
            (
                !self.cut.is_empty() && !self.draws() && !self.writes_cut(),
                "--cut needs --out with a picture, an .html file or a .csv file",
            ),
            (
                self.cut.len() > 1 && self.writes_cut(),
                "a .csv file holds one --cut; run the command once for each",
            ),
            (
                self.step.is_some() && !self.draws() && !self.writes_cut(),
                "--step is for a cut in a picture or a .csv file; --grid sets the steps of a grid",
            ),
            (
                self.grid.shape().is_some() && self.band.is_some() && self.out.wants(&["csv"]),
                "a .csv file holds either the --grid or the --band; run the command once for each",
            ),
        ];
        if let Some((_, cause)) = refusals.into_iter().find(|refusal| refusal.0) {
            return Err(Error::input(cause));
        }
        if self.grid.shape().is_some() && !self.writes_grid() {
            report.warn("the figures do not depend on --grid; --out FILE.npy would keep it");
        }
        Ok(())
    }

    fn grid(&self) -> Result<Grid> {
        let grid = self.grid.grid(|theta_max| Grid::new(181, 361, theta_max))?;
        if self.out.wants(&formats::EXTENSIONS) {
            grid.polarised().map_err(|error| error.about("grid"))
        } else {
            Ok(grid)
        }
    }

    fn draws(&self) -> bool {
        self.out.wants(&PICTURES) || self.out.wants(&["html"])
    }

    fn writes_grid(&self) -> bool {
        let is_table = self.grid.shape().is_some() && self.out.wants(&["csv"]);
        is_table || self.out.wants(&["npy"]) || self.out.wants(&formats::EXTENSIONS)
    }

    fn writes_cut(&self) -> bool {
        self.out.wants(&["csv"]) && self.grid.shape().is_none() && self.band.is_none()
    }

    fn engine(&self) -> Result<Engine> {
        if let Some(threads) = self.threads {
            let pool =
                rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread();
            pool.build_global().map_err(|cause| Error::input(cause).at("--threads"))?;
        }
        let engine = Engine::default().with_tolerance(self.tolerance);
        engine.map_err(|error| error.about("tolerance"))
    }

    fn observed(&self, steered: &SteeredBeam, report: &mut Report) -> Result<ArrayPattern> {
        let Some(frequency) = self.observe else {
            return steered.pattern_at(steered.array().frequency(), self.ideal);
        };
        let pattern =
            steered.pattern_at(frequency, self.ideal).map_err(|error| error.about("observe"))?;
        pattern.array().warnings().iter().for_each(|warning| report.warn(warning));
        report.row("Observed at", frequency);
        report.data("observed_hz", frequency.hz());
        Ok(pattern)
    }
}

fn band(text: &str) -> Result<[Frequency; 2]> {
    let form = || Error::input("write the lower and then the higher frequency, as in 9GHz,11GHz");
    let (low, high) = text.split_once("..").or(text.split_once([',', ':'])).ok_or_else(form)?;
    let band = [quantity::frequency(low)?, quantity::frequency(high)?];
    (band[0] < band[1]).then_some(band).ok_or_else(form)
}

fn step(text: &str) -> Result<f64> {
    let step =
        Some(quantity::degrees(text)?.degrees()).filter(|step| (0.999e-4..=90.0).contains(step));
    step.ok_or_else(|| Error::input("it must be from 0.0001 to 90 degrees"))
}

fn floor(text: &str) -> Result<f64> {
    match quantity::level(text)?.abs() {
        depth if depth >= 1.0 => Ok(-depth),
        _ => Err(Error::input("it must be from -300 to -1 dB")),
    }
}
