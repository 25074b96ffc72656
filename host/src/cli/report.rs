//! What a command has to say, as a readable summary or as one JSON object.

use crate::array::ElementSetting;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value};
use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};

/// Settings that are made as they are written, since all of them may not fit in memory.
struct Elements(RefCell<Box<dyn Iterator<Item = ElementSetting> + Send>>);

impl Serialize for Elements {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&mut *self.0.borrow_mut())
    }
}

/// The results of one command.
#[derive(Default)]
pub(crate) struct Report {
    json: Map<String, Value>,
    elements: Option<Elements>,
    /// Labelled values; an empty label marks a line that stands alone.
    lines: Vec<(String, String)>,
    warnings: Vec<String>,
    failures: Vec<String>,
}

impl Report {
    /// A number for both forms. `None` is a figure that does not exist, such as the side-lobe
    /// level of one element; so is a level of −∞ dB. NaN fails the command.
    pub(crate) fn number(
        &mut self,
        key: &str,
        label: &str,
        value: impl Into<Option<f64>>,
        decimals: usize,
        unit: &str,
    ) {
        let value = value.into();
        self.data(key, value.filter(|value| value.is_finite()));
        self.figure(label, value, decimals, unit);
    }

    /// A word, a count or a flag for both forms.
    pub(crate) fn text(&mut self, key: &str, label: &str, value: impl Into<Value> + Display) {
        self.row(label, &value);
        self.data(key, value);
    }

    /// A value for the JSON form alone.
    pub(crate) fn data(&mut self, key: &str, value: impl Into<Value>) {
        self.json.insert(key.into(), value.into());
    }

    /// The list `elements`, for the JSON form alone. It is gone through only if that is printed.
    pub(crate) fn elements(
        &mut self,
        elements: impl Iterator<Item = ElementSetting> + Send + 'static,
    ) {
        self.elements = Some(Elements(RefCell::new(Box::new(elements))));
    }

    /// The fields of a result of the library, for the JSON form. Its `warnings` go to both forms.
    pub(crate) fn merge(&mut self, result: &impl Serialize) {
        match serde_json::to_value(result) {
            Ok(Value::Object(mut fields)) => {
                if let Some(Value::Array(warnings)) = fields.shift_remove("warnings") {
                    warnings.iter().filter_map(Value::as_str).for_each(|text| self.warn(text));
                }
                self.json.extend(fields);
            }
            _ => self.fail("the result cannot be written as JSON"),
        }
    }

    /// A number for the summary alone, shown as [`Report::number`] shows it.
    pub(crate) fn figure(
        &mut self,
        label: &str,
        value: impl Into<Option<f64>>,
        decimals: usize,
        unit: &str,
    ) {
        let value = value.into();
        if value.is_some_and(f64::is_nan) {
            self.fail(format!("\"{label}\" could not be computed for this input"));
        }
        let value = value.filter(|value| value.is_finite());
        self.row(label, value.map_or("none".into(), |value| measure(value, decimals, unit)));
    }

    /// A labelled value for the summary alone.
    pub(crate) fn row(&mut self, label: &str, value: impl Display) {
        self.lines.push((label.into(), value.to_string()));
    }

    /// A free line, such as a row of a table, for the summary alone.
    pub(crate) fn line(&mut self, line: impl Display) {
        self.row("", line);
    }

    /// Something the user should know before trusting the result. Repeats are dropped.
    pub(crate) fn warn(&mut self, warning: impl Display) {
        let warning = warning.to_string();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// A check that failed: the report is still printed, and the exit status is 1.
    pub(crate) fn fail(&mut self, failure: impl Display) {
        self.failures.push(failure.to_string());
    }

    /// The labelled values of the summary so far.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (&str, &str)> {
        self.lines.iter().filter(|line| !line.0.is_empty()).map(|line| (&*line.0, &*line.1))
    }

    pub(crate) fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(super) fn failures(&self) -> &[String] {
        &self.failures
    }

    pub(super) fn write_summary(&self, to: &mut impl Write) -> io::Result<()> {
        let width = self.rows().map(|row| row.0.chars().count()).max().unwrap_or(0);
        self.lines.iter().try_for_each(|(label, value)| match label.as_str() {
            "" => writeln!(to, "{value}"),
            _ => writeln!(to, "{label:width$}  {value}"),
        })
    }

    pub(super) fn write_json(&self, to: &mut impl Write) -> io::Result<()> {
        let mut serializer = serde_json::Serializer::pretty(&mut *to);
        let mut object = serializer.serialize_map(None)?;
        self.json.iter().try_for_each(|(key, value)| object.serialize_entry(key, value))?;
        self.elements.iter().try_for_each(|list| object.serialize_entry("elements", list))?;
        object.serialize_entry("warnings", &self.warnings)?;
        if !self.failures.is_empty() {
            object.serialize_entry("error", &self.failures.join("; "))?;
        }
        SerializeMap::end(object)?;
        writeln!(to)
    }
}

/// A value with its unit. It is in scientific notation where `decimals` would show a size
/// badly; degrees and decibels near zero are simply zero.
pub(crate) fn measure(value: f64, decimals: usize, unit: &str) -> String {
    let rounds_to_zero = value.abs() < 0.5 * 0.1f64.powi(decimals as i32);
    let is_small = value != 0.0 && value.abs() < 0.1f64.powi(decimals as i32 - 1).min(0.01);
    let digits = if value.abs() >= 1e7 || (is_small && unit != "°" && !unit.starts_with("dB")) {
        format!("{value:.3e}")
    } else {
        format!("{:.decimals$}", if rounds_to_zero { 0.0 } else { value })
    };
    match unit {
        "" | "°" => digits + unit,
        _ => format!("{digits} {unit}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_sizes_keep_their_digits_and_small_angles_lose_their_sign() {
        assert_eq!(measure(2.5e-7, 4, "m"), "2.500e-7 m");
        assert_eq!(measure(-1e-9, 2, "°"), "0.00°");
        assert_eq!(measure(-13.261, 2, "dB"), "-13.26 dB");
    }

    #[test]
    fn nan_is_a_failure_and_a_missing_figure_is_not() {
        let mut report = Report::default();
        report.number("sidelobe_db", "Side lobes", None, 2, "dB");
        assert!(report.failures().is_empty());
        report.number("hpbw_deg", "Beamwidth", f64::NAN, 2, "°");
        assert!(report.failures()[0].contains("Beamwidth"));
    }
}
