//! Numbers with units, as people type them in arguments and files.
//!
//! ```
//! use beamwright::quantity::{self, Distance};
//!
//! let frequency = quantity::frequency("10 GHz")?;
//! let spacing: Distance = "0.5 lambda".parse()?;
//! assert!((spacing.at(frequency).metres() - 0.01499).abs() < 1e-5);
//! # Ok::<(), beamwright::Error>(())
//! ```

use crate::{Error, Result};
use beamwright_core::{Angle, Frequency, Length, Vec3};
use std::str::FromStr;

/// A finite number. A Unicode minus is accepted.
pub(crate) fn number(text: &str) -> Result<f64> {
    let text = text.trim();
    match text.replace(['\u{2212}', '\u{2013}'], "-").parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ if text.contains(',') => {
            Err(Error::input(format!("`{text}` is not a number; write decimals with a point")))
        }
        _ => Err(Error::input(format!("`{text}` is not a finite number"))),
    }
}

/// Splits `14 mm` into its number and its unit, in lower case.
pub(crate) fn with_unit(text: &str) -> Result<(f64, String)> {
    let end = text.rfind(|c: char| c.is_ascii_digit() || c == '.');
    let (value, unit) = text.split_at(end.map_or(text.len(), |index| index + 1));
    Ok((number(value)?, unit.trim().to_lowercase()))
}

/// An angle in degrees, with or without `deg` or `°`.
pub fn degrees(text: &str) -> Result<Angle> {
    match with_unit(text)? {
        (value, _) if value.abs() > 1e6 => {
            Err(Error::input(format!("`{text}` is too large for an angle in degrees")))
        }
        (value, unit) if ["", "deg", "°"].contains(&unit.as_str()) => {
            Ok(Angle::from_degrees(value))
        }
        _ => Err(Error::input(format!("`{text}` is not an angle in degrees"))),
    }
}

/// The lowest level that is reported. Anything deeper is rounding error, or exactly nothing.
pub(crate) const DEEPEST_DB: f64 = -300.0;

/// A ratio of powers in decibels, no lower than [`DEEPEST_DB`]. A NaN stays one.
pub(crate) fn decibels(power: f64) -> f64 {
    if power <= 1e-30 { DEEPEST_DB } else { 10.0 * power.log10() }
}

/// A level in decibels, with or without `dB` or `dBi`.
pub fn level(text: &str) -> Result<f64> {
    match with_unit(text)? {
        (level, _) if level.abs() > -DEEPEST_DB => {
            Err(Error::input(format!("`{text}` is not a level within ±{} dB", -DEEPEST_DB)))
        }
        (level, unit) if ["", "db", "dbi"].contains(&unit.as_str()) => Ok(level),
        _ => Err(Error::input(format!("`{text}` is not a level in dB"))),
    }
}

/// A power in watts, from a text such as `10 W` or `30 dBm`.
pub fn watts(text: &str) -> Result<f64> {
    let (value, unit) = with_unit(text)?;
    let watts = match unit.as_str() {
        "w" => value,
        "kw" => value * 1e3,
        "mw" if text.contains('M') => value * 1e6,
        "mw" => value * 1e-3,
        "uw" | "µw" | "μw" => value * 1e-6,
        "dbw" => 10f64.powf(value / 10.0),
        "dbm" => 10f64.powf(value / 10.0 - 3.0),
        _ => {
            let units = "W, mW, kW, MW, dBm or dBW";
            return Err(Error::input(format!("`{text}` needs a unit of power: {units}")));
        }
    };
    let refusal = || Error::input("the power must be from 1e-30 W to 1e15 W");
    (1e-30..=1e15).contains(&watts).then_some(watts).ok_or_else(refusal)
}

/// The hertz in one `unit`, written in any letter case.
pub(crate) fn hertz_in(unit: &str) -> Option<f64> {
    let scale =
        ["hz", "khz", "mhz", "ghz", "thz"].iter().position(|u| unit.eq_ignore_ascii_case(u))?;
    Some([1.0, 1e3, 1e6, 1e9, 1e12][scale])
}

/// A frequency such as `10.25 GHz`.
pub fn frequency(text: &str) -> Result<Frequency> {
    let (value, unit) = with_unit(text)?;
    let scale = hertz_in(&unit).ok_or_else(|| {
        Error::input(format!("`{text}` needs a unit of frequency: Hz, kHz, MHz, GHz or THz"))
    })?;
    Ok(Frequency::from_hz(value * scale)?)
}

/// A length as typed, which may be in wavelengths until the frequency is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distance {
    /// A length in metres.
    Metres(f64),
    /// A length in wavelengths.
    Wavelengths(f64),
}

impl Distance {
    /// `value` times a unit written in any letter case.
    pub(crate) fn new(value: f64, unit: &str) -> Option<Self> {
        let metres = match unit.to_lowercase().as_str() {
            "lambda" | "λ" | "wavelength" | "wavelengths" => {
                return Some(Self::Wavelengths(value));
            }
            "km" => 1e3,
            "m" => 1.0,
            "cm" => 1e-2,
            "mm" => 1e-3,
            "um" | "µm" | "μm" => 1e-6,
            "in" | "inch" | "inches" => 0.0254,
            "mil" => 25.4e-6,
            _ => return None,
        };
        Some(Self::Metres(value * metres))
    }

    /// The length at `frequency`.
    pub fn at(self, frequency: Frequency) -> Length {
        Length::from_metres(match self {
            Self::Metres(metres) => metres,
            Self::Wavelengths(count) => count * frequency.wavelength().metres(),
        })
    }
}

impl From<Length> for Distance {
    fn from(length: Length) -> Self {
        Self::Metres(length.metres())
    }
}

impl FromStr for Distance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (value, unit) = with_unit(text)?;
        let unit = if value == 0.0 && unit.is_empty() { "m" } else { &unit };
        Self::new(value, unit).ok_or_else(|| {
            Error::input(format!("`{text}` needs a unit of length: m, cm, mm, in or lambda"))
        })
    }
}

/// Two lengths with a comma between.
#[cfg(feature = "cli")]
pub(crate) fn distance_pair(text: &str) -> Result<[Distance; 2]> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [first, second] => Ok([first.parse()?, second.parse()?]),
        _ => Err(Error::input(format!(
            "`{text}` is not two lengths with a comma between, as in 5mm,2m"
        ))),
    }
}

/// A point typed as `X,Y,Z`, with a unit on each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point(pub [Distance; 3]);

impl Point {
    /// The point in metres at `frequency`.
    pub fn at(self, frequency: Frequency) -> Vec3 {
        let [x, y, z] = self.0.map(|distance| distance.at(frequency).metres());
        Vec3::new(x, y, z)
    }
}

impl FromStr for Point {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split(',').collect::<Vec<_>>()[..] {
            [x, y, z] => Ok(Self([x.parse()?, y.parse()?, z.parse()?])),
            _ => Err(Error::input(format!(
                "`{text}` is not a point; write X,Y,Z with a unit on each, as in 0mm,5mm,2m"
            ))),
        }
    }
}

/// θ and φ typed as `T,P` in degrees.
pub(crate) fn theta_phi(text: &str) -> Result<(Angle, Angle)> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [theta, phi] => Ok((degrees(theta)?, degrees(phi)?)),
        _ => Err(Error::input(format!(
            "`{text}` is not a direction; write THETA,PHI in degrees, as in -20,45"
        ))),
    }
}

/// The counts of θ and φ typed as `NTxNP`.
#[cfg(feature = "cli")]
pub(crate) fn grid(text: &str) -> Result<(usize, usize)> {
    let count = |text: &str| text.trim().parse().ok().filter(|&count| count >= 1);
    let counts = text.split_once(['x', 'X', '×']).and_then(|(nt, np)| count(nt).zip(count(np)));
    counts.ok_or_else(|| {
        Error::input(format!("`{text}` is not a grid; write the counts of θ and φ, as in 181x361"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_frequency_agree() {
        for text in ["10GHz", "10ghz", " 10 GHz ", "10\u{a0}GHz", "1e4 MHz", "1E10Hz", "+10. GHz"] {
            assert_eq!(frequency(text).unwrap().hz(), 10e9, "{text}");
        }
    }

    #[test]
    fn lengths_take_their_unit() {
        let metre_wave = Frequency::from_hz(beamwright_core::SPEED_OF_LIGHT).unwrap();
        let point: Point = "\u{2212}2in, 0, 0.5λ".parse().unwrap();
        assert_eq!(point.at(metre_wave), Vec3::new(-0.0508, 0.0, 0.5));
    }

    #[test]
    fn levels_take_their_unit_and_stay_finite() {
        assert_eq!(
            ["\u{2212}22.5", "-22.5dB", "-22.5 dbi"].map(|text| level(text).unwrap()),
            [-22.5; 3]
        );
        assert!(level("3 dBm").is_err() && level("1e300").is_err());
        assert_eq!([100.0, 0.0, -1e-17].map(decibels), [20.0, DEEPEST_DB, DEEPEST_DB]);
        assert!(decibels(f64::NAN).is_nan());
    }

    #[test]
    fn doubtful_input_is_refused_with_the_cause() {
        let cause = |text: &str| text.parse::<Distance>().unwrap_err().to_string();
        assert!(cause("14").contains("needs a unit"));
        assert!(cause("14 GHz").contains("needs a unit"));
        assert!(cause("1,5 mm").contains("with a point"));
        assert!(cause("nan mm").contains("not a finite number"));
        assert!(cause("1e999 m").contains("not a finite number"));
        assert!(degrees("1 rad").is_err());
    }
}
