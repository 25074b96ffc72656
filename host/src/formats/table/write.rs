//! A pattern as a CSV table.

use crate::Result;
use crate::field::FarField;
use crate::field::far::intensity;
use crate::formats::print::to_volts;
use crate::output::write_csv;
use crate::quantity::decibels;
use std::f64::consts::PI;
use std::path::Path;

/// The columns of levels, each with the power that it refers to.
type Level = (&'static str, fn(&FarField) -> Option<f64>);
const LEVELS: [Level; 3] = [
    ("directivity_dbi", FarField::radiated_power),
    ("gain_dbi", FarField::accepted_power),
    ("realised_gain_dbi", FarField::incident_power),
];

/// Writes a row for each direction of each field, with the columns that all the fields can fill.
pub(in crate::formats) fn write(path: &Path, fields: &[&FarField]) -> Result<()> {
    let has_sets = fields.len() > 1;
    let has_frequency = fields.iter().all(|field| field.frequency.is_some());
    let has_phase = fields.iter().all(|field| field.has_phase());
    let is_known = |level: &&Level| fields.iter().all(|field| level.1(field).is_some());
    let levels: Vec<_> = LEVELS.iter().filter(is_known).collect();
    let is_relative = levels.is_empty() && !has_phase;

    let mut names = Vec::from_iter(has_sets.then_some("set"));
    names.extend(has_frequency.then_some("frequency_hz"));
    names.extend(["theta_deg", "phi_deg"]);
    if has_phase {
        names.extend(["e_theta_re", "e_theta_im", "e_phi_re", "e_phi_im"]);
    }
    names.extend(levels.iter().map(|level| level.0).chain(is_relative.then_some("level_db")));

    let rows = fields.iter().zip(1..).flat_map(|(field, set)| {
        let mut references: Vec<_> =
            levels.iter().filter_map(|level| Some(level.1(field)? / (4.0 * PI))).collect();
        references
            .extend(is_relative.then(|| field.strongest_sample().intensity.max(f64::MIN_POSITIVE)));
        field.samples().iter().enumerate().map(move |(index, &value)| {
            let mut row = Vec::from_iter(has_sets.then_some(f64::from(set)));
            row.extend(has_frequency.then(|| field.hertz()));
            row.extend([field.theta[index / field.phi.len()], field.phi[index % field.phi.len()]]);
            row.extend(has_phase.then(|| to_volts(value)).into_iter().flatten());
            row.extend(references.iter().map(|reference| decibels(intensity(value) / reference)));
            row
        })
    });
    write_csv(path, &names, rows)
}
