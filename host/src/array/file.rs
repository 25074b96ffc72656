//! Reading an array file.

use super::description::Array;
use super::element_table::{ElementTable, read_coupling};
use super::geometry::Geometry;
use super::polarisation::parse_polarisation;
use super::radiation::Antennas;
use super::section::{self, Entries, Section, axis};
use super::subarrays::Subarrays;
use super::{taper, weights};
use crate::field::FarField;
use crate::hardware::{self, Channel};
use crate::input::{Source, read_text};
use crate::{Error, Result, formats, quantity};
use beamwright_core::Frequency;
use beamwright_core::array::Orientation;
use serde::{Deserialize, Serialize};
use std::path::Path;
use toml::{Spanned, Value};

/// The keys that hold a length or a frequency, each with its SI unit.
const UNITS: [(&[&str], &str); 2] =
    [(&["a", "b", "lh", "le", "flare", "length", "radius", "ground"], "m"), (&["spi_clock"], "Hz")];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    frequency: Option<Spanned<Value>>,
    #[serde(alias = "polarization")]
    polarisation: Option<Spanned<Value>>,
    geometry: Option<Entries>,
    taper: Option<Entries>,
    element: Option<Entries>,
    coupling: Option<Entries>,
    subarrays: Option<Entries>,
    hardware: Option<hardware::Section>,
}

impl Array {
    /// Reads an array file, and the files that it names. HFSS's index of embedded patterns,
    /// `exportelement.txt`, serves as one too.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let (path, text) = (path.as_ref(), read_text(path.as_ref())?);
        let is_index = text
            .trim_start()
            .get(..11)
            .is_some_and(|start| start.eq_ignore_ascii_case("source name"));
        Self::parse(&if is_index { describe_index(path)? } else { text }, path)
    }

    /// Reads the `text` of an array file. Errors name `path`, and other files are sought beside it.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        // Text pasted from a page or a document brings no-break spaces with it.
        let text = &text.replace(['\u{a0}', '\u{202f}'], " ");
        let source = Source { path, text };
        let mut document: Document = source.parse()?;
        let missing = |what| Error::input(format!("{}: {what}", path.display()));
        let elements = Section::of(source, "element", document.element.clone());
        let indexed = elements.as_ref().map(ElementTable::indexed_positions).transpose()?.flatten();
        let implied = || indexed.as_ref().map(|_| Spanned::new(0..0, Default::default()));
        let section = Section::of(source, "geometry", document.geometry.take().or_else(implied));
        let section = section.ok_or_else(|| missing("there is no [geometry] table"))?;
        let frequency = document.frequency.take().ok_or_else(|| {
            missing("the frequency is missing; begin with a line such as frequency = \"10 GHz\"")
        })?;
        let frequency = read_frequency(&frequency, source)?;

        let mut warnings = Vec::new();
        let geometry = Geometry::read(&section, indexed, frequency, &mut warnings)?;
        let subarrays = Section::of(source, "subarrays", document.subarrays.take());
        let subarrays = Subarrays::read(subarrays, &geometry)?;
        let mut array = Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            files: [path.to_owned()].into_iter().chain(geometry.file).collect(),
            warnings,
            ..Self::of_layout(geometry.layout.rotated(geometry.turn), frequency)
        };
        if let Some(weights) = geometry.extras.weights {
            array.has_given_phases = weights.iter().any(|weight| weight.arg() != 0.0);
            array = array.rebased(weights).map_err(|cause| section.refuse(cause))?;
        }
        if let Some(limit) = geometry.active_within {
            array = array.with_active_within(limit).map_err(|error| section.blame(error))?;
        }
        if let Some(value) = document.polarisation.take() {
            let named = section::text(value.get_ref()).and_then(|word| parse_polarisation(&word));
            array = array.with_polarisation(
                named.map_err(|cause| source.error(&value, format!("`polarisation`: {cause}")))?,
            );
        }
        array = array.with_tables(document, geometry.extras.wiring, source)?;
        if let Some((labels, shared)) = subarrays {
            array = array.with_subarrays(&labels, shared).map_err(|cause| section.refuse(cause))?;
        }
        array.with_dead(&geometry.dead).map_err(|cause| section.error("dead", cause))
    }

    /// The same array with one table of an array file applied to it: `taper`, `element`,
    /// `coupling` or `hardware`. `keys` is a map of the table's keys, in which a plain number is in SI units.
    /// Files are sought in the working folder.
    pub fn with_table(self, name: &'static str, keys: &impl Serialize) -> Result<Self> {
        if !["taper", "element", "coupling", "hardware"].contains(&name) {
            return Err(Error::argument("name", "it must be taper, element, coupling or hardware"));
        }
        let mut table =
            toml::Table::try_from(keys).map_err(|cause| Error::argument(name, cause))?;
        for (key, unit) in
            UNITS.iter().flat_map(|(keys, unit)| keys.iter().map(move |&key| (key, unit)))
        {
            if let Some(value) =
                table.get_mut(key).filter(|value| value.is_float() || value.is_integer())
            {
                *value = format!("{value} {unit}").into();
            }
        }
        let source = Source { path: Path::new(name), text: &format!("[{name}]\n{table}") };
        let array = source.parse().and_then(|document| self.with_tables(document, None, source));
        // The lines of a text that the caller never saw would only mislead.
        array.map_err(|error| {
            let message = error.to_string();
            let placed = message
                .strip_prefix(&format!("{name}, line "))
                .and_then(|rest| rest.split_once(": "));
            Error::argument(name, placed.map_or(&*message, |(_, cause)| cause))
        })
    }

    /// Applies the tables that do not depend on how the layout was given.
    fn with_tables(
        mut self,
        document: Document,
        wiring: Option<Result<Vec<Channel>>>,
        source: Source,
    ) -> Result<Self> {
        if let Some(section) = Section::of(source, "taper", document.taper) {
            self = self.with_taper_table(&section)?;
        }
        let (element, coupling) = (
            Section::of(source, "element", document.element),
            Section::of(source, "coupling", document.coupling),
        );
        if element.is_some() || coupling.is_some() || self.layout.turn != Orientation::IDENTITY {
            self = self.with_antenna_tables(element.as_ref(), coupling.as_ref())?;
        }
        let count = self.positions().len();
        let build = |wiring| {
            document
                .hardware
                .as_ref()
                .map(|section| section.build(count, wiring, source))
                .transpose()
        };
        let mut hardware = build(None)?;
        if let Some(wiring) = wiring {
            if hardware.as_ref().is_some_and(|own| own.channel(0).is_some() && !own.has_wiring()) {
                hardware = build(Some(wiring?))?;
            } else {
                self.warnings.push(
                    "the geometry's `chip` and `channel` columns are not used, since [hardware] \
                     names no chip or has a `wiring` of its own"
                        .into(),
                );
            }
        }
        hardware.into_iter().try_fold(self, Self::with_hardware)
    }

    /// Applies the `[element]` and `[coupling]` tables together, so that wires are solved once.
    fn with_antenna_tables(
        mut self,
        element: Option<&Section>,
        coupling: Option<&Section>,
    ) -> Result<Self> {
        let (mut matches_phases, mut compensates) = (false, false);
        if let Some(section) = element {
            let table = ElementTable::read(section, self.frequency)?;
            (self.antennas, matches_phases) = (table.antennas, table.matches_phases);
            self.files.extend(table.files);
            self.warnings.extend(table.warnings);
        }
        if let Some(section) = coupling {
            let (given, size) =
                (self.feed.network.clone(), (self.positions().len(), self.frequency));
            (self.feed, compensates) = read_coupling(section, size, &mut self.warnings)?;
            self.feed.network = self.feed.network.take().or(given);
            self.files.extend(self.feed.path.clone());
            if self.feed.network.is_none() && !matches!(self.antennas, Antennas::Wires(_)) {
                return Err(section.refuse("the key `touchstone` is missing"));
            }
        }
        self = self.resolved().map_err(|error| {
            element.or(coupling).into_iter().fold(error, |error, section| section.blame(error))
        })?;
        if matches_phases {
            self = self.with_matched_phases()?;
        }
        if compensates { self.with_compensation() } else { Ok(self) }
    }

    fn with_taper_table(mut self, section: &Section) -> Result<Self> {
        match section.kind(taper::KINDS)? {
            "uniform" => Ok(self),
            "file" => {
                let path = section.file()?;
                let mut weights = weights::read(
                    &path,
                    &self.layout.positions,
                    self.frequency,
                    &mut self.warnings,
                )?;
                weights
                    .iter_mut()
                    .zip(self.base_weights())
                    .for_each(|(weight, base)| *weight *= base);
                self.files.push(path);
                self.has_given_phases |= weights.iter().any(|weight| weight.arg() != 0.0);
                self.rebased(weights).map_err(|cause| section.error("file", cause))
            }
            kind => {
                let tapered =
                    self.tapered(taper::shape(section, kind)?, section.get("axis", axis)?);
                tapered.map_err(|error| section.blame(error))
            }
        }
    }
}

/// The array file that an index of embedded patterns stands for.
fn describe_index(path: &Path) -> Result<String> {
    let first = formats::read_index(path)?.files.into_iter().next();
    let frequency = first
        .map(|file| FarField::read(&file, None))
        .transpose()?
        .and_then(|(field, _)| field.frequency());
    let cause = "its patterns state no frequency; name it as `index` in an array file";
    let frequency = frequency.ok_or_else(|| Error::input(cause).at(path.display()))?;
    let name = Value::from(path.file_name().unwrap_or_default().to_string_lossy().as_ref());
    Ok(format!("frequency = '{} Hz'\n[element]\nkind = 'embedded'\nindex = {name}", frequency.hz()))
}

fn read_frequency(value: &Spanned<Value>, source: Source) -> Result<Frequency> {
    let frequency = section::text(value.get_ref()).and_then(|text| quantity::frequency(&text));
    frequency.map_err(|cause| source.error(value, format!("`frequency`: {cause}")))
}
