//! The `[taper]` table.

use super::section::{Kind, Section, count, number, text};
use crate::{Error, Result, quantity};
use beamwright_core::taper::{SidelobeLevel, Taper};
use toml::Value;

pub(super) const KINDS: &[Kind] = &[
    ("uniform", &[]),
    ("chebyshev", &["sidelobe_db"]),
    ("taylor", &["sidelobe_db", "nbar"]),
    ("circular-taylor", &["sidelobe_db", "nbar"]),
    ("bayliss", &["sidelobe_db", "nbar", "axis"]),
    ("cosine", &["pedestal", "exponent"]),
    ("parabolic", &["pedestal", "exponent"]),
    ("triangular", &["pedestal"]),
    ("gaussian", &["edge_taper"]),
    ("hamming", &[]),
    ("file", &["file"]),
];

pub(super) fn shape(section: &Section, kind: &str) -> Result<Taper> {
    let level = || section.require("sidelobe_db", sidelobe_level);
    let pedestal = section.get("pedestal", pedestal)?.unwrap_or(0.0);
    let exponent = section.get("exponent", number)?.unwrap_or(1.0);
    let nbar = section.get("nbar", count)?.unwrap_or(4);
    let taper = match kind {
        "chebyshev" => return Ok(Taper::Chebyshev { level: level()? }),
        "taylor" => Taper::Taylor { level: level()?, nbar },
        "circular-taylor" => Taper::CircularTaylor { level: level()?, nbar },
        "bayliss" => Taper::Bayliss { level: level()?, nbar },
        "cosine" => Taper::Cosine { pedestal, exponent },
        "parabolic" => Taper::Parabolic { pedestal, exponent },
        "triangular" if pedestal == 0.0 => Taper::Triangular,
        "triangular" => Taper::RaisedTriangle { pedestal },
        "gaussian" => section.require("edge_taper", gaussian)?,
        _ => Taper::Hamming,
    };
    taper.profile().map(|_| taper).map_err(|cause| {
        let cause = cause.to_string();
        let key = ["nbar", "pedestal", "exponent"].into_iter().find(|key| cause.contains(key));
        section.error(key.unwrap_or("sidelobe_db"), cause)
    })
}

fn gaussian(value: &Value) -> Result<Taper> {
    Ok(Taper::gaussian(number_in_db(value)?.0)?)
}

fn sidelobe_level(value: &Value) -> Result<SidelobeLevel> {
    Ok(SidelobeLevel::from_db(number_in_db(value)?.0)?)
}

/// The edge's amplitude, as a ratio or as so many decibels down.
fn pedestal(value: &Value) -> Result<f64> {
    let (number, is_db) = number_in_db(value)?;
    Ok(if is_db { 10f64.powf(-number.abs() / 20.0) } else { number })
}

/// A number, and whether `dB` follows it.
fn number_in_db(value: &Value) -> Result<(f64, bool)> {
    match quantity::with_unit(&text(value)?)? {
        (number, unit) if unit.is_empty() || unit == "db" => Ok((number, unit == "db")),
        _ => Err(Error::input("its only unit is dB")),
    }
}
