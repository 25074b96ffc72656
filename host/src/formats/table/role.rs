//! What a column of a pattern table holds, as its heading tells.

use crate::input::scanner::number_after;
use crate::input::{Heading, Unit};
use crate::quantity::hertz_in;

/// A column that says where, or for which set, a row holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Coordinate {
    Theta,
    Phi,
    Azimuth,
    Elevation,
    /// An angle with no other name.
    Angle,
    Frequency,
    Set,
    Radius,
    /// The polarisation of the probe.
    Probe,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Component {
    Total,
    Theta,
    Phi,
    /// Along x in Ludwig's third definition.
    Co,
    Cross,
    Right,
    Left,
    /// A polarisation; or, beside a single angle, the cut in the xz plane.
    Horizontal,
    /// A polarisation; or, beside a single angle, the cut in the yz plane.
    Vertical,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    Size,
    Phase,
    Real,
    Imaginary,
}

/// What a size measures.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Measure {
    Field,
    Power,
    /// Decibels below the peak.
    Loss,
    Directivity,
    Gain,
    RealisedGain,
}

/// The coordinates that a heading fixes for its whole column, as in `Gain (Phi = 90)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Fixed {
    pub(super) theta: Option<f64>,
    pub(super) phi: Option<f64>,
    pub(super) hertz: Option<f64>,
}

/// A column of the pattern itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Value {
    pub(super) component: Component,
    pub(super) part: Part,
    pub(super) measure: Measure,
    pub(super) fixed: Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Coordinate(Coordinate),
    Value(Value),
    /// Follows from the complex field, as the axial ratio does.
    Derived,
}

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Coordinate(Coordinate),
    Component(Component),
    Part(Part),
    Measure(Measure),
    Unit,
    Filler,
}

/// The words of which headings are made, with or without spaces between.
#[rustfmt::skip]
const VOCABULARY: [(&[&str], Word); 30] = [
    (&["theta", "th", "θ"], Word::Coordinate(Coordinate::Theta)),
    (&["phi", "φ", "ϕ", "roll"], Word::Coordinate(Coordinate::Phi)),
    (&["azimuth", "azi", "az"], Word::Coordinate(Coordinate::Azimuth)),
    (&["elevation", "elev", "el"], Word::Coordinate(Coordinate::Elevation)),
    (&["angle", "turntable"], Word::Coordinate(Coordinate::Angle)),
    (&["frequency", "freq"], Word::Coordinate(Coordinate::Frequency)),
    (&["set"], Word::Coordinate(Coordinate::Set)),
    (&["radius"], Word::Coordinate(Coordinate::Radius)),
    (&["polarisation", "polarization", "pol"], Word::Coordinate(Coordinate::Probe)),
    (&["retotal", "total", "tot"], Word::Component(Component::Total)),
    (&["retheta"], Word::Component(Component::Theta)),
    (&["rephi"], Word::Component(Component::Phi)),
    (&["rel3x", "l3x", "copolar", "copol", "co"], Word::Component(Component::Co)),
    (&["rel3y", "l3y", "crosspolar", "crosspol", "cross", "xpol", "cx"], Word::Component(Component::Cross)),
    (&["rerhcp", "rhcp", "right"], Word::Component(Component::Right)),
    (&["relhcp", "lhcp", "left"], Word::Component(Component::Left)),
    (&["horizontal", "horiz", "hor", "hpol", "hplane"], Word::Component(Component::Horizontal)),
    (&["vertical", "verti", "vert", "ver", "vpol", "eplane"], Word::Component(Component::Vertical)),
    (&["phase", "cang", "ang", "arg"], Word::Part(Part::Phase)),
    (&["real", "re"], Word::Part(Part::Real)),
    (&["imaginary", "imag", "im"], Word::Part(Part::Imaginary)),
    (&["magnitude", "logmag", "mag", "abs", "amplitude", "ampl", "amp", "level", "field", "e",
       "pattern", "signal", "response", "value", "s21", "s12"], Word::Measure(Measure::Field)),
    (&["power", "pwr", "eirp", "rssi"], Word::Measure(Measure::Power)),
    (&["loss", "attenuation"], Word::Measure(Measure::Loss)),
    (&["directivity", "dir"], Word::Measure(Measure::Directivity)),
    (&["gain"], Word::Measure(Measure::Gain)),
    (&["realised", "realized", "rlzd", "grlz"], Word::Measure(Measure::RealisedGain)),
    (&["db10", "db20", "db", "dbi", "dbic", "dbm", "deg", "degrees", "rad", "hz", "khz", "mhz", "ghz"], Word::Unit),
    (&["normalised", "normalized", "normalize", "norm", "relative", "rel", "measured", "meas", "received", "rx"], Word::Filler),
    (&["position", "pos", "axis", "plane", "cut", "in", "of"], Word::Filler),
];

/// The words of `text`, if the vocabulary has them all.
fn words(text: &str) -> Option<Vec<(&'static str, Word)>> {
    let all =
        || VOCABULARY.iter().flat_map(|(names, word)| names.iter().map(move |name| (*name, *word)));
    let mut parts: Vec<String> = Vec::new();
    for part in text.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()) {
        // A single letter means something else before these, as in `E-plane` and `X-pol`.
        match parts.last_mut() {
            Some(letter) if letter.len() == 1 && ["plane", "pol"].contains(&part) => {
                *letter += part
            }
            _ => parts.push(part.into()),
        }
    }
    let mut found = Vec::new();
    for mut rest in parts.iter().map(String::as_str) {
        while !rest.is_empty() {
            let longest = all()
                .filter(|known| rest.starts_with(known.0))
                .max_by_key(|known| known.0.len())?;
            rest = &rest[longest.0.len()..];
            found.push(longest);
        }
    }
    Some(found)
}

/// Takes settings such as `Phi='90deg'` out of a heading. Those of other variables are dropped.
fn take_settings(heading: &str) -> (String, Fixed) {
    let (mut name, mut fixed, mut rest) = (String::new(), Fixed::default(), heading);
    while let Some((before, after)) = rest.split_once('=') {
        let before = before.trim_end();
        let key =
            before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
        name += &before[..before.len() - key.len()];
        let after = after.trim_start_matches([' ', '\'']);
        let (value, tail) =
            number_after(after, "").map_or((None, after), |(value, tail)| (Some(value), tail));
        let unit = tail.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        let degrees = value.map(|value| if unit == "rad" { value.to_degrees() } else { value });
        match key {
            "theta" | "θ" => fixed.theta = degrees,
            "phi" | "φ" => fixed.phi = degrees,
            "freq" | "frequency" | "f" => {
                fixed.hertz = value.zip(hertz_in(unit)).map(|(a, b)| a * b)
            }
            _ => {}
        }
        let is_own_unit =
            hertz_in(unit).is_some() || !["theta", "phi", "db", "dbi"].contains(&unit);
        rest = if is_own_unit { &tail[unit.len()..] } else { tail };
    }
    (name + " " + rest, fixed)
}

impl Role {
    /// The role of a column and its unit, if the heading is understood.
    pub(super) fn of(heading: &Heading) -> Option<(Self, String)> {
        let (text, fixed) = take_settings(&heading.text.to_lowercase());
        let own = Heading::new(&text);
        let bare = own.name();
        if ["axratio", "axialratio", "ar", "tilt", "tiltangle"].contains(&bare) {
            return Some((Self::Derived, String::new()));
        }
        // A row of units under the header counts for the heading, too.
        let stated = if fixed == Fixed::default() { heading } else { &own };
        let unit = stated.known_unit().unwrap_or_default();
        let text = match bare {
            "f" => "frequency".into(),
            "plane" | "cut" | "cutangle" | "cutplane" => "phi".into(),
            // Beside `h_level_db`, the e of `e_level_db` names a plane.
            "hlevel" | "elevel" | "hphase" | "ephase" => {
                format!("{}plane {}", &bare[..1], &bare[1..])
            }
            _ => {
                match own.known_unit().and_then(|unit| text.rfind(unit).map(|at| (at, unit.len())))
                {
                    Some((at, length)) => format!("{} {}", &text[..at], &text[at + length..]),
                    None => text,
                }
            }
        };
        let words = words(&text)?;
        let spelt = words.iter().find(|word| word.1 == Word::Unit).map(|word| word.0);
        let unit = match (unit, spelt) {
            ("" | "v" | "mv", Some("db10" | "db20" | "db")) => "db",
            ("", Some(spelt)) => spelt,
            _ => unit,
        };
        let kinds: Vec<_> = words
            .iter()
            .map(|word| word.1)
            .filter(|word| !matches!(word, Word::Unit | Word::Filler))
            .collect();
        let is_angular = Heading::new(&format!("x [{unit}]")).unit_kind() == Unit::Angle;
        let is_level = unit.starts_with("db") || ["v", "mv", "v/m", "w", "mw"].contains(&unit);
        let role = match kinds[..] {
            [Word::Coordinate(only)]
            | [Word::Coordinate(only), Word::Coordinate(Coordinate::Angle)]
            | [Word::Coordinate(Coordinate::Angle), Word::Coordinate(only)]
                if !is_level && fixed == Fixed::default() =>
            {
                Self::Coordinate(only)
            }
            [] if !is_level && fixed == Fixed::default() => return None,
            _ => Self::Value(value(&kinds, is_angular, fixed)?),
        };
        Some((role, unit.into()))
    }
}

fn value(words: &[Word], is_angular: bool, fixed: Fixed) -> Option<Value> {
    let part = if is_angular { Part::Phase } else { Part::Size };
    let mut value = Value { component: Component::Total, part, measure: Measure::Field, fixed };
    for word in words {
        match *word {
            Word::Coordinate(Coordinate::Theta) => value.component = Component::Theta,
            Word::Coordinate(Coordinate::Phi) => value.component = Component::Phi,
            Word::Coordinate(Coordinate::Azimuth) => value.component = Component::Horizontal,
            Word::Coordinate(Coordinate::Elevation) => value.component = Component::Vertical,
            Word::Coordinate(Coordinate::Angle) => value.part = Part::Phase,
            Word::Coordinate(Coordinate::Probe) | Word::Unit | Word::Filler => {}
            Word::Coordinate(_) => return None,
            Word::Component(component) => value.component = component,
            Word::Part(part) => value.part = part,
            Word::Measure(measure) if measure > value.measure => value.measure = measure,
            Word::Measure(_) => {}
        }
    }
    Some(value)
}
