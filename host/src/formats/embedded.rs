//! Sets of embedded patterns, one for each element of an array, and HFSS's index of them.

use super::PatternFile;
use super::format::Format;
use crate::field::FarField;
use crate::field::far::Coverage;
use crate::input::scanner::{Scanner, number};
use crate::input::{Source, excerpt, read_text};
use crate::{Error, Result, progress};
use beamwright_core::{Frequency, Vec3};
use rayon::prelude::*;
use std::f64::consts::PI;
use std::path::{Path, PathBuf};

/// The powers in watts that the best port of an array may plausibly radiate for 1 W incident.
const PLAUSIBLE_WATTS: std::ops::Range<f64> = 0.05..1.1;

/// What HFSS's `exportelement.txt` says of an array's ports, in its order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EmbeddedIndex {
    /// The pattern file of each port.
    pub files: Vec<PathBuf>,
    /// The point in metres that each pattern's phase refers to, if the index has positions.
    pub positions: Option<Vec<Vec3>>,
}

/// Reads the index that HFSS writes beside its exported element patterns. Each row has a port's
/// name, its file, and usually x, y and z in metres.
pub fn read_index(path: impl AsRef<Path>) -> Result<EmbeddedIndex> {
    let path = path.as_ref();
    let text = read_text(path)?;
    let mut scanner = Scanner::new(path, &text);
    scanner.skip_comments(&["#", "!"]);
    if scanner.peek().is_some_and(|line| line.to_lowercase().contains("file name")) {
        scanner.next();
    }
    let (mut files, mut positions) = (Vec::new(), Vec::new());
    while let Some(line) = scanner.next() {
        let mut words: Vec<_> = line.split_whitespace().collect();
        if let [_, .., x, y, z] = words[..]
            && let [Some(x), Some(y), Some(z)] = [x, y, z].map(number)
        {
            positions.push(Vec3::new(x, y, z));
            words.truncate(words.len() - 3);
        }
        // Both names may hold spaces, so only the files that exist show where the second begins.
        let names = (0..words.len()).map(|first| words[first..].join(" "));
        let names =
            names.take(16).flat_map(|name| [format!("{name}.ffd"), format!("{name}.ffd.gz"), name]);
        let beside = |name: String| Source { path, text: &text }.beside(&name).ok();
        let missing = || {
            let name = excerpt(words.last().unwrap_or(&""));
            scanner.error(format!("there is no file `{name}` or `{name}.ffd` beside the index"))
        };
        files.push(names.filter_map(beside).next().ok_or_else(missing)?);
        if !positions.is_empty() && positions.len() != files.len() {
            return Err(scanner.error("either every row has x, y and z, or none has"));
        }
    }
    if files.is_empty() {
        return Err(scanner.cut_off("its first port"));
    }
    Ok(EmbeddedIndex { files, positions: Some(positions).filter(|all| !all.is_empty()) })
}

/// Reads the embedded patterns at `frequency`, in the order of the files and of their sets, with
/// warnings. All have one grid, and each is scaled to 1 W incident on its port.
///
/// A file that does not state its incident power is taken to be for 1 W; or for 4π W, if it is in
/// a format that is scaled to dBi and radiates too much for 1 W.
pub fn read_embedded(
    paths: &[PathBuf],
    frequency: Frequency,
) -> Result<(Vec<FarField>, Vec<String>)> {
    let bar = progress::bar("Reading embedded patterns", paths.len());
    let read = |path: &PathBuf| {
        let sets = read_sets(path, frequency, paths.len() == 1);
        bar.inc(1);
        sets
    };
    let files: Vec<_> = paths.par_iter().map(read).collect();
    let (mut fields, mut warnings, mut is_in_dbi) = (Vec::<FarField>::new(), Vec::new(), true);
    for (path, file) in paths.iter().zip(files) {
        let (sets, file) = file?;
        for field in sets {
            check_grid(&field, fields.first(), &paths[0])
                .map_err(|cause| cause.at(path.display()))?;
            fields.push(field);
        }
        is_in_dbi &= matches!(file.format, Format::Cut | Format::Sph | Format::Table);
        // Files from one export have the same faults, so the first that has any stands for all.
        if warnings.is_empty() {
            warnings = file.warnings;
        }
    }
    let first = fields.first().ok_or_else(|| Error::input("there are no pattern files"))?;
    let place = paths[0].display();
    if let Coverage::Cap(end) = first.coverage() {
        warnings.push(format!("{place}: the field ends at θ = {end:.1}° and is zero beyond"));
    }
    let (assumed, warning) = assumed_power(&fields, is_in_dbi);
    warnings.extend(warning.map(|warning| format!("{place}: {warning}")));
    let for_one_watt = |field: FarField| {
        let incident = field.incident_power().unwrap_or(assumed);
        field.scaled(1.0 / incident)
    };
    Ok((fields.into_iter().map(for_one_watt).collect(), warnings))
}

/// The fields of one file at `frequency`, and the rest of the file.
fn read_sets(
    path: &Path,
    frequency: Frequency,
    is_only: bool,
) -> Result<(Vec<FarField>, PatternFile)> {
    let mut file = PatternFile::read(path)?;
    let is_unlabelled = file.patterns.iter().all(|pattern| pattern.frequency().is_none());
    let label = match is_unlabelled && is_only {
        true => None,
        false => {
            let warnings = file.warnings.len();
            let index = file.nearest(Some(frequency), true)?;
            // Several sets at one frequency are several ports here, and no cause for a warning.
            file.warnings.truncate(warnings);
            file.patterns[index].frequency()
        }
    };
    let sets = file.patterns.drain(..).filter(|pattern| pattern.frequency() == label);
    let fields = sets.map(|pattern| Ok(pattern.field()?.into_owned())).collect::<Result<_>>()?;
    Ok((fields, file))
}

fn check_grid(field: &FarField, first: Option<&FarField>, first_path: &Path) -> Result<()> {
    if !field.has_phase() {
        return Err(Error::input("an embedded pattern needs its phase, but this has only levels"));
    }
    field.require_all_round()?;
    match first {
        Some(first) if !(first.theta.is_like(&field.theta) && first.phi.is_like(&field.phi)) => {
            Err(Error::input(format!(
                "its grid has θ = {} and φ = {}, but that of {} has θ = {} and φ = {}; export \
                 every element on one grid",
                field.theta,
                field.phi,
                first_path.display(),
                first.theta,
                first.phi
            )))
        }
        _ => Ok(()),
    }
}

/// The incident power of the fields that state none, and a warning if that is in doubt.
fn assumed_power(fields: &[FarField], is_in_dbi: bool) -> (f64, Option<String>) {
    let unstated = fields.iter().filter(|field| field.incident_power().is_none());
    let most = unstated.filter_map(FarField::radiated_power).reduce(f64::max);
    match most.filter(|most| !PLAUSIBLE_WATTS.contains(most)) {
        None => (1.0, None),
        Some(most) if is_in_dbi && PLAUSIBLE_WATTS.contains(&(most / (4.0 * PI))) => {
            (4.0 * PI, Some("the levels are taken as realised gains in dBi".into()))
        }
        Some(most) => (
            1.0,
            Some(format!(
                "the patterns are taken to be for 1 W incident on a port, but the strongest \
                 radiates {most:.3e} W; if they are for another power, the realised gain is wrong"
            )),
        ),
    }
}
