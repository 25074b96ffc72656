//! The flags that say what `waves` starts from.

use crate::cli::Report;
use crate::cli::inspect::{Selection, describe_file};
use crate::formats::{Coverage, FarField, Pattern, PatternFile};
use crate::quantity::Distance;
use crate::waves::{Expansion, read_currents, read_sphere};
use crate::{Error, Result};
use beamwright_core::waves::Hand;
use beamwright_core::waves::optics::Current;
use beamwright_core::waves::spherical::SIGNIFICANT;
use beamwright_core::{Frequency, Length};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Sense {
    #[value(alias = "rhcp")]
    Right,
    #[value(alias = "lhcp")]
    Left,
}

#[derive(Debug, clap::Args)]
pub(super) struct InputArgs {
    /// A pattern file, or a .csv table of a field on a sphere or of currents
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// The file holds the tangential E on a sphere of this radius, not a far field
    #[arg(long, value_name = "LEN")]
    radius: Option<Distance>,
    /// The file is a table of point currents, to be matched to spherical waves
    #[arg(long, conflicts_with_all = ["radius", "set", "min_radius"])]
    currents: bool,
    /// Keep only this hand of circular polarisation
    #[arg(long, ignore_case = true)]
    hand: Option<Sense>,
}

/// A series with all the modes that its file resolves.
pub(super) struct Input {
    pub(super) series: Expansion,
    pub(super) frequency: Option<Frequency>,
    pub(super) currents: Option<[Vec<Current>; 2]>,
    /// Whether the file itself holds the series.
    pub(super) is_given: bool,
}

/// The frequency, or an error that names what needs it.
pub(super) fn known(frequency: Option<Frequency>, need: &str) -> Result<Frequency> {
    frequency.ok_or_else(|| {
        Error::input(format!(
            "{need} needs the frequency, which the file does not give; add --frequency"
        ))
    })
}

impl InputArgs {
    /// `nearest` gives the least radius at which a near field is wanted beyond a given one.
    pub(super) fn read(
        &self,
        nearest: impl Fn(Frequency, f64) -> Result<Option<Length>>,
        report: &mut Report,
    ) -> Result<Input> {
        if self.currents {
            return self.match_currents(nearest, report);
        }
        let (pattern, radius) = self.pattern(report)?;
        let frequency = pattern.frequency();
        let (series, is_given) = match pattern {
            Pattern::Waves(..) if radius.is_some() => {
                return Err(Error::input(
                    "--radius: a .sph file holds spherical waves, which have no radius",
                ));
            }
            Pattern::Waves(series, _) => (series, true),
            other => {
                let series = other.field().and_then(|field| self.analyse(&field, radius, report));
                (series.map_err(|error| error.at(self.file.display()))?, false)
            }
        };
        let series = self.hand().into_iter().fold(series, Expansion::only);
        Ok(Input { series, frequency, currents: None, is_given })
    }

    fn hand(&self) -> Option<Hand> {
        self.hand.map(|sense| Hand::BOTH[sense as usize])
    }

    /// The pattern, and the radius at which it was taken if it is a near field.
    fn pattern(&self, report: &mut Report) -> Result<(Pattern, Option<Distance>)> {
        if !has_extension(&self.file, "csv") {
            let mut file = PatternFile::read(&self.file)?;
            let index = self.selection.choose(&mut file)?;
            // The reader's doubt about a radial component is answered by the radius.
            file.warnings
                .retain(|warning| self.radius.is_none() || !warning.contains("near field"));
            describe_file(&file, index, report);
            return Ok((file.patterns.swap_remove(index), self.radius));
        }
        if self.selection.set.is_some() {
            return Err(Error::input("--set: a table holds only one field"));
        }
        let (field, own) = read_sphere(&self.file)?;
        if own.is_some() && self.radius.is_some() {
            return Err(Error::input("--radius: the table has a column for the radius already"));
        }
        let mut pattern = Pattern::Field(field);
        self.selection.frequency.into_iter().for_each(|frequency| pattern.assume(frequency));
        report.data("frequency_hz", pattern.frequency().map(Frequency::hz));
        Ok((pattern, own.or(self.radius)))
    }

    fn analyse(
        &self,
        field: &FarField,
        radius: Option<Distance>,
        report: &mut Report,
    ) -> Result<Expansion> {
        let (phis, mut samples) = field.sphere_samples()?;
        if let Coverage::Cap(end) = field.coverage() {
            report.warn(format!("the field ends at θ = {end:.1}° and is taken as zero beyond"));
        }
        let series = if let Some(radius) = radius {
            let frequency = known(field.frequency(), "a near field")?;
            if has_extension(&self.file, "cut") {
                // TICRA's near fields are divided by k, to have the unit of its far fields.
                samples
                    .iter_mut()
                    .for_each(|sample| *sample = *sample * frequency.wavenumber().into());
            }
            Expansion::from_sphere(frequency, radius.at(frequency), phis, &samples)?
        } else {
            field.doubts().iter().for_each(|doubt| report.warn(doubt));
            let hands = self.hand().map_or(Hand::BOTH.to_vec(), |hand| vec![hand]);
            Expansion::from_hands(phis, &samples, &hands)?
        };
        let (degree, order) = (series.significant_degree(), series.truncated(SIGNIFICANT).order());
        if degree + 2 > series.degree() {
            report.warn("the last degrees still carry power: the steps in θ are too coarse, or the field is noisy or cut off");
        } else if order == series.order() && order != 1 && order < degree {
            report.warn("the last order still carries power: the steps in φ may be too coarse");
        }
        Ok(series)
    }

    fn match_currents(
        &self,
        nearest: impl Fn(Frequency, f64) -> Result<Option<Length>>,
        report: &mut Report,
    ) -> Result<Input> {
        let frequency = known(self.selection.frequency, "--currents")?;
        let (mut currents, ignored) = read_currents(&self.file, frequency)?;
        ignored.iter().for_each(|warning| report.warn(warning));
        self.hand().iter().for_each(|hand| currents[hand.opposite() as usize].clear());
        let furthest =
            currents.iter().flatten().map(|node| node.position.norm()).fold(0.0, f64::max);
        let nearest = nearest(frequency, furthest)?;
        let series = Expansion::from_currents(frequency, [&currents[0], &currents[1]], nearest)?;
        report.data("frequency_hz", frequency.hz());
        Ok(Input { series, frequency: Some(frequency), currents: Some(currents), is_given: false })
    }
}

/// Whether the name ends in this extension, before any `.gz`.
fn has_extension(path: &Path, extension: &str) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').is_some_and(|parts| parts.1 == extension)
}
