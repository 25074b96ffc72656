//! Reading an array file.

use super::description::Array;
use super::element::Element;
use super::geometry::Geometry;
use super::section::{self, Entries, Section, axis};
use super::subarrays::Subarrays;
use super::{taper, weights};
use crate::hardware;
use crate::input::{Source, read_text};
use crate::{Error, Result, quantity};
use beamwright_core::Frequency;
use serde::{Deserialize, Serialize};
use std::path::Path;
use toml::{Spanned, Value};

/// The keys that hold a length or a frequency, each with its SI unit.
const UNITS: [(&str, &str); 6] =
    [("a", "m"), ("b", "m"), ("lh", "m"), ("le", "m"), ("flare", "m"), ("spi_clock", "Hz")];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    frequency: Option<Spanned<Value>>,
    geometry: Option<Entries>,
    taper: Option<Entries>,
    element: Option<Entries>,
    subarrays: Option<Entries>,
    hardware: Option<hardware::Section>,
}

impl Array {
    /// Reads an array file, and the files that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&read_text(path.as_ref())?, path.as_ref())
    }

    /// Reads the `text` of an array file. Errors name `path`, and other files are sought beside it.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        // Text pasted from a page or a document brings no-break spaces with it.
        let text = &text.replace(['\u{a0}', '\u{202f}'], " ");
        let source = Source { path, text };
        let mut document: Document = source.parse()?;
        let missing = |what| Error::input(format!("{}: {what}", path.display()));
        let layout = Section::of(source, "geometry", document.geometry.take());
        let layout = layout.ok_or_else(|| missing("there is no [geometry] table"))?;
        let frequency = document.frequency.take().ok_or_else(|| {
            missing("the frequency is missing; begin with a line such as frequency = \"10 GHz\"")
        })?;
        let frequency = read_frequency(&frequency, source)?;

        let mut warnings = Vec::new();
        let geometry = Geometry::read(&layout, frequency, &mut warnings)?;
        let subarrays = Section::of(source, "subarrays", document.subarrays.take());
        let subarrays = Subarrays::read(subarrays, &geometry)?;
        let array = Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            files: [path.to_owned()].into_iter().chain(geometry.file).collect(),
            warnings,
            ..Self::of_layout(geometry.layout, frequency)
        };
        let array = array.with_weights(geometry.weights).map_err(|cause| layout.refuse(cause))?;
        let mut array = array.with_tables(document, source)?;
        if let Some((labels, shared)) = subarrays {
            array = array.with_subarrays(&labels, shared).map_err(|cause| layout.refuse(cause))?;
        }
        array.with_dead(&geometry.dead).map_err(|cause| layout.error("dead", cause))
    }

    /// The same array with one table of an array file applied to it: `taper`, `element` or
    /// `hardware`. `keys` is a map of the table's keys, in which a plain number is in SI units.
    /// Files are sought in the working folder.
    pub fn with_table(self, name: &'static str, keys: &impl Serialize) -> Result<Self> {
        if !["taper", "element", "hardware"].contains(&name) {
            return Err(Error::argument("name", "it must be taper, element or hardware"));
        }
        let mut table =
            toml::Table::try_from(keys).map_err(|cause| Error::argument(name, cause))?;
        for (key, unit) in UNITS {
            if let Some(value) =
                table.get_mut(key).filter(|value| value.is_float() || value.is_integer())
            {
                *value = format!("{value} {unit}").into();
            }
        }
        let source = Source { path: Path::new(name), text: &format!("[{name}]\n{table}") };
        let array = source.parse().and_then(|document| self.with_tables(document, source));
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
    fn with_tables(mut self, document: Document, source: Source) -> Result<Self> {
        if let Some(section) = Section::of(source, "taper", document.taper) {
            self = self.with_taper_table(&section)?;
        }
        if let Some(section) = Section::of(source, "element", document.element) {
            self.element = Element::read(&section, self.frequency, &mut self.warnings)?;
            self.files.extend(self.element.path().cloned());
        }
        if let Some(section) = document.hardware {
            let hardware = section.build(self.positions().len(), None, source)?;
            self = self.with_hardware(hardware)?;
        }
        Ok(self)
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
                self.with_weights(weights).map_err(|cause| section.error("file", cause))
            }
            kind => {
                let tapered =
                    self.tapered(taper::shape(section, kind)?, section.get("axis", axis)?);
                tapered.map_err(|error| section.blame(error))
            }
        }
    }
}

fn read_frequency(value: &Spanned<Value>, source: Source) -> Result<Frequency> {
    let frequency = section::text(value.get_ref()).and_then(|text| quantity::frequency(&text));
    frequency.map_err(|cause| source.error(value, format!("`frequency`: {cause}")))
}
