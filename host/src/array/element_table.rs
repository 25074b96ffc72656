//! The `[element]` and `[coupling]` tables.

use super::element::Element;
use super::embedded::{Embedded, PhaseReference};
use super::feed::Feed;
use super::radiation::Antennas;
use super::section::{Kind, Section, axis, flag, length, number, text};
use crate::coupling::{Wire, check_source_ohms};
use crate::horn::{HornBody, HornSpec};
use crate::quantity::{self, Distance};
use crate::{Error, Result, formats};
use beamwright_core::array::{Axis, Element as ClosedForm};
use beamwright_core::{Frequency, Vec3};
use std::path::PathBuf;
use std::sync::Arc;
use toml::Value;

const KINDS: &[Kind] = &[
    ("isotropic", &[]),
    ("cosine", &["exponent"]),
    ("dipole", &["axis", "ground"]),
    ("short-dipole", &["axis", "ground"]),
    ("half-wave-dipole", &["axis", "ground"]),
    ("horn", &["a", "b", "lh", "le", "flare", "guide"]),
    ("file", &["file"]),
    ("embedded", &["files", "file", "index", "phase_reference", "match_phases"]),
    ("wire", &["length", "radius", "axis", "ground", "match_phases"]),
];

/// The `[element]` table, read.
pub(super) struct ElementTable {
    pub(super) antennas: Antennas,
    pub(super) matches_phases: bool,
    pub(super) files: Vec<PathBuf>,
    pub(super) warnings: Vec<String>,
}

impl ElementTable {
    pub(super) fn read(section: &Section, frequency: Frequency) -> Result<Self> {
        let (mut files, mut warnings) = (Vec::new(), Vec::new());
        let antennas = match section.kind(KINDS)? {
            "embedded" => Antennas::Embedded(Arc::new(embedded(section, frequency, &mut files)?)),
            "wire" => Antennas::Wires(wire(section, frequency)?),
            "horn" => {
                let horn = Element::from_horn(horn(section, frequency)?, frequency)?;
                Antennas::Alike(horn.at(frequency, &mut warnings)?)
            }
            "file" => {
                files.push(section.file()?);
                Antennas::Alike(Element::of_file(section.file()?, frequency, &mut warnings)?)
            }
            kind => Antennas::Alike(closed_form(section, kind, frequency)?),
        };
        let matches_phases = section.get("match_phases", flag)?.unwrap_or(false);
        Ok(Self { antennas, matches_phases, files, warnings })
    }

    /// The elements' positions, if the table names an index that gives them.
    pub(super) fn indexed_positions(section: &Section) -> Result<Option<Vec<Vec3>>> {
        let index = section.path("index")?.map(|path| formats::read_index(&path)).transpose()?;
        Ok(index.and_then(|index| index.positions))
    }
}

fn closed_form(section: &Section, kind: &str, frequency: Frequency) -> Result<Element> {
    let wire = section.get("axis", axis)?.unwrap_or(Axis::X);
    let exponent = section.get("exponent", number)?.unwrap_or(1.0);
    let element = Element::new(match kind {
        "isotropic" => ClosedForm::Isotropic,
        "cosine" => ClosedForm::Cosine { exponent },
        "short-dipole" => ClosedForm::ShortDipole(wire),
        _ => ClosedForm::HalfWaveDipole(wire),
    });
    let element = element.map_err(|cause| section.error("exponent", cause))?;
    match section.length("ground", frequency)? {
        Some(height) => {
            element.over_ground(height, frequency).map_err(|error| section.blame(error))
        }
        None => Ok(element),
    }
}

fn horn(section: &Section, frequency: Frequency) -> Result<HornBody> {
    let size =
        |key| section.get(key, |value| Ok(Distance::Metres(length(value, frequency)?.metres())));
    let spec = HornSpec {
        a: size("a")?,
        b: size("b")?,
        lh: size("lh")?,
        le: size("le")?,
        flare: size("flare")?,
        guide: section.get("guide", text)?,
        ..HornSpec::default()
    };
    HornBody::new(&spec, frequency).map_err(|error| section.blame(error))
}

fn wire(section: &Section, frequency: Frequency) -> Result<Wire> {
    let size = |key| section.require(key, |value| length(value, frequency));
    let mut wire =
        Wire::new(size("length")?, size("radius")?, section.get("axis", axis)?.unwrap_or(Axis::X));
    wire.ground = section.length("ground", frequency)?;
    Ok(wire)
}

fn embedded(section: &Section, frequency: Frequency, files: &mut Vec<PathBuf>) -> Result<Embedded> {
    let mut reference = section.get("phase_reference", |value| text(value)?.parse())?;
    let listed = section.get("files", |value| {
        let names = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        names.iter().map(|name| section.source.beside(&text(name)?)).collect::<Result<Vec<_>>>()
    })?;
    let paths = match (listed, section.path("file")?, section.path("index")?) {
        (Some(paths), None, None) if !paths.is_empty() => paths,
        (None, Some(path), None) => vec![path],
        (None, None, Some(path)) => {
            let index = formats::read_index(&path)?;
            reference = reference.or(index.positions.map(|_| PhaseReference::Element));
            files.push(path);
            index.files
        }
        _ => return Err(section.refuse("name the patterns with one of `files` and `index`")),
    };
    let reference = reference.ok_or_else(|| {
        section.refuse(
            "the files do not say where their phases refer to; add phase_reference = \"origin\" if \
             all refer to one point, or \"element\" if each refers to its own element",
        )
    })?;
    files.extend_from_slice(&paths);
    Embedded::read(paths, reference, frequency)
}

/// Reads the `[coupling]` table of an array of `count` elements: its feed, and whether the weights
/// are to be compensated.
pub(super) fn read_coupling(
    section: &Section,
    (count, frequency): (usize, Frequency),
    warnings: &mut Vec<String>,
) -> Result<(Feed, bool)> {
    section.allow(&["touchstone", "impedance", "compensate"])?;
    let mut feed = match section.path("touchstone")? {
        Some(path) => Feed::read(path, count, frequency, warnings)?,
        None => Feed::default(),
    };
    feed.source_ohms = section.get("impedance", ohms)?.unwrap_or(feed.source_ohms);
    Ok((feed, section.get("compensate", flag)?.unwrap_or(false)))
}

fn ohms(value: &Value) -> Result<f64> {
    match quantity::with_unit(&text(value)?)? {
        (ohms, unit) if ["", "ohm", "ohms", "ω"].contains(&unit.as_str()) => {
            check_source_ohms(ohms)
        }
        _ => Err(Error::input("it must be a real impedance in ohms, such as 50")),
    }
}
