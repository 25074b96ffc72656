//! Reading an array file.

use super::description::Array;
use super::element::Element;
use super::geometry::Geometry;
use super::section::{self, Entries, Section};
use super::subarrays::Subarrays;
use super::taper::Amplitudes;
use crate::hardware::{self, Hardware};
use crate::input::{Source, read_text};
use crate::{Error, Result, quantity};
use beamwright_core::Frequency;
use serde::Deserialize;
use std::path::Path;
use std::sync::Arc;
use toml::{Spanned, Value};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    frequency: Option<Spanned<Value>>,
    geometry: Option<Entries>,
    taper: Option<Entries>,
    element: Option<Entries>,
    subarrays: Option<Entries>,
    #[serde(default)]
    hardware: hardware::Section,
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
        let document: Document = source.parse()?;
        let table =
            |name, entries: Option<_>| entries.map(|entries| Section { source, name, entries });
        let missing = |what| Error::input(format!("{}: {what}", path.display()));
        let layout = table("geometry", document.geometry);
        let layout = layout.ok_or_else(|| missing("there is no [geometry] table"))?;
        let frequency = document.frequency.ok_or_else(|| {
            missing("the frequency is missing; begin with a line such as frequency = \"10 GHz\"")
        })?;
        let frequency = read_frequency(&frequency, source)?;

        let mut warnings = Vec::new();
        let geometry = Geometry::read(&layout, frequency, &mut warnings)?;
        let taper = table("taper", document.taper);
        let taper = taper
            .map(|t| Amplitudes::read(&t, &geometry.layout.positions, frequency, &mut warnings));
        let taper = taper.transpose()?.unwrap_or_default();
        let element = table("element", document.element);
        let element = element
            .map(|e| Element::read(&e, frequency, &mut warnings))
            .transpose()?
            .unwrap_or_default();
        let subarrays = Subarrays::read(table("subarrays", document.subarrays), &geometry)?;

        let mut weights = geometry.weights;
        weights.iter_mut().zip(&taper.weights).for_each(|(weight, factor)| *weight *= factor);
        let array = Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            files: [path.to_owned()]
                .into_iter()
                .chain(geometry.file)
                .chain(element.path().cloned())
                .collect(),
            element,
            hardware: Arc::new(Hardware::new(document.hardware, weights.len(), path, text)?),
            warnings,
            ..Self::of_layout(geometry.layout, frequency)?
        };
        let mut array = array.with_weights(weights).map_err(|cause| layout.refuse(cause))?;
        if let Some((labels, shared)) = subarrays {
            array = array.with_subarrays(&labels, shared).map_err(|cause| layout.refuse(cause))?;
        }
        let array = array.with_dead(&geometry.dead).map_err(|cause| layout.error("dead", cause))?;
        Ok(Self { difference: taper.difference, ..array })
    }
}

fn read_frequency(value: &Spanned<Value>, source: Source) -> Result<Frequency> {
    let frequency = section::text(value.get_ref()).and_then(|text| quantity::frequency(&text));
    frequency.map_err(|cause| source.error(value, format!("`frequency`: {cause}")))
}
