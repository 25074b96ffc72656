//! The `[geometry]` table.

use super::geometry_table::{self, Extras};
use super::layout::{Layout, check_count, too_far};
use super::section::{Kind, Section, angle, choice, count, length, whole};
use crate::{Error, Result};
use beamwright_core::array::{Lattice, Orientation, Ring};
use beamwright_core::{Angle, Frequency, Length, Vec3};
use std::f64::consts::PI;
use std::path::PathBuf;
use toml::Value;

const KINDS: &[Kind] = &[
    ("linear", &["nx", "dx"]),
    ("rectangular", &["nx", "ny", "dx", "dy"]),
    ("triangular", &["nx", "ny", "dx", "dy"]),
    ("ring", &["n", "radius", "spacing", "facing"]),
    ("cylinder", &["n", "radius", "spacing", "rows", "dz", "facing"]),
    ("csv", &["file", "unit"]),
];
/// The keys that go with every kind.
const COMMON: [&str; 3] = ["dead", "rotate", "active_within"];

pub(super) struct Geometry {
    /// Before any rotation.
    pub(super) layout: Layout,
    pub(super) extras: Extras,
    pub(super) file: Option<PathBuf>,
    pub(super) dead: Vec<usize>,
    pub(super) turn: Orientation,
    pub(super) active_within: Option<Angle>,
}

impl Geometry {
    /// Reads the table. `indexed` are the positions in an index of embedded patterns, which serve
    /// if the table has no `kind`.
    pub(super) fn read(
        section: &Section,
        indexed: Option<Vec<Vec3>>,
        frequency: Frequency,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (mut extras, mut file) = (Extras::default(), None);
        let layout = match indexed {
            Some(positions) if !section.has("kind") => {
                section.allow(&COMMON)?;
                check_count(positions.len())?;
                Layout::facing_z(positions, false)
            }
            indexed => {
                let layout = match section.kind_with(KINDS, &COMMON)? {
                    "csv" => {
                        let layout;
                        (layout, extras) = geometry_table::read(section, frequency, warnings)?;
                        file = Some(section.file()?);
                        layout
                    }
                    kind @ ("ring" | "cylinder") => rings(section, kind, frequency)?,
                    kind => Layout::of_lattice(lattice(section, kind, frequency)?),
                };
                warnings.extend(
                    indexed
                        .and_then(|indexed| index_warning(&layout.positions, &indexed, frequency)),
                );
                layout
            }
        };
        if let Some((_, cause)) = too_far(&layout.positions, frequency) {
            return Err(section.refuse(cause));
        }
        Ok(Self {
            layout,
            extras,
            file,
            dead: section.get("dead", indices)?.unwrap_or_default(),
            turn: section.get("rotate", rotation)?.unwrap_or_default(),
            active_within: section.get("active_within", angle)?,
        })
    }
}

fn lattice(section: &Section, kind: &str, frequency: Frequency) -> Result<Lattice> {
    let nx = section.require("nx", count)?;
    let ny = if kind == "linear" { 1 } else { section.require("ny", count)? };
    check_count(nx.saturating_mul(ny))
        .map_err(|cause| section.error(if nx < ny { "ny" } else { "nx" }, cause))?;
    let dx = section.require("dx", |value| length(value, frequency))?;
    let dy = section.length("dy", frequency)?;
    let equilateral = Length::from_metres(dx.metres() * 0.75f64.sqrt());
    Ok(match kind {
        "triangular" => Lattice::triangular(nx, ny, dx, dy.unwrap_or(equilateral))?,
        _ => Lattice::rectangular(nx, ny, dx, dy.unwrap_or(dx))?,
    })
}

fn rings(section: &Section, kind: &str, frequency: Frequency) -> Result<Layout> {
    let n = section.require("n", |value| check_count(count(value)?))?;
    let chord_over_radius = 2.0 * (PI / n.max(2) as f64).sin();
    let radius =
        match (section.length("radius", frequency)?, section.length("spacing", frequency)?) {
            (Some(radius), None) => radius,
            (None, Some(spacing)) => Length::from_metres(spacing.metres() / chord_over_radius),
            _ => {
                return Err(section
                    .error("spacing", format!("a {kind} needs one of `radius` and `spacing`")));
            }
        };
    let ring = Ring::new(n, radius).map_err(|cause| section.refuse(cause))?;
    let rows = if kind == "ring" { 1 } else { section.require("rows", count)? };
    check_count(n.saturating_mul(rows)).map_err(|cause| section.error("rows", cause))?;
    let dz = section
        .length("dz", frequency)?
        .unwrap_or(Length::from_metres(radius.metres() * chord_over_radius));
    let is_outward =
        section.get("facing", |value| choice(value, &[("z", false), ("outward", true)]))?;
    Ok(Layout::of_rings(ring, rows, dz, is_outward.unwrap_or(kind == "cylinder")))
}

fn indices(value: &Value) -> Result<Vec<usize>> {
    let list = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    list.iter().map(|entry| whole(entry, 0)).collect()
}

fn rotation(value: &Value) -> Result<Orientation> {
    match value.as_array().map(Vec::as_slice) {
        Some([x, y, z]) => Ok(Orientation::from_euler([angle(x)?, angle(y)?, angle(z)?])),
        _ => Err(Error::input(
            "it must be three angles in degrees, about x, y and z, such as [0, 90, 20]",
        )),
    }
}

/// Says so if the layout is not that of the index, apart from a common shift.
fn index_warning(positions: &[Vec3], indexed: &[Vec3], frequency: Frequency) -> Option<String> {
    let shift = positions[0] - *indexed.first()?;
    let is_misplaced = |(&own, &other): (&Vec3, &Vec3)| {
        (own - other - shift).norm() > 0.01 * frequency.wavelength().metres()
    };
    let n = positions.iter().zip(indexed).position(is_misplaced)?;
    Some(format!(
        "element {n} of [geometry] is not where the index puts it; leave out `kind` and its keys to use the index's positions"
    ))
}
