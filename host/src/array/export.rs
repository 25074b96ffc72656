//! Settings, cuts, grids and squint as files.

use super::beam::tidy_degrees;
use super::pattern::{ArrayPattern, PatternCut};
use super::squint::Squint;
use super::steered::{ElementSetting, SteeredBeam};
use crate::Result;
use crate::field::Grid;
use crate::formats::WriteOptions;
use crate::output::{write_csv, write_npy};
use beamwright_core::{Complex64, Direction};
use std::path::Path;

/// A heading, the decimals that a listing shows, and the value if the array has one.
type SettingColumn = (&'static str, usize, fn(&ElementSetting) -> Option<f64>);

const SETTING_COLUMNS: [SettingColumn; 12] = [
    ("element", 0, |e| Some(e.element as f64)),
    ("x_m", 5, |e| Some(e.x_m)),
    ("y_m", 5, |e| Some(e.y_m)),
    ("z_m", 5, |e| Some(e.z_m)),
    ("amplitude", 5, |e| Some(e.amplitude)),
    ("phase_deg", 3, |e| Some(e.phase_deg)),
    ("phase_code", 0, |e| Some(e.phase_code.into())),
    ("gain_code", 0, |e| Some(e.gain_code.into())),
    ("chip", 0, |e| e.chip.map(|number| number as f64)),
    ("channel", 0, |e| e.channel.map(|number| number as f64)),
    ("subarray", 0, |e| e.subarray.map(|number| number as f64)),
    ("delay_ps", 3, |e| e.delay_ps),
];
const FIELD_COLUMNS: [&str; 6] =
    ["theta_deg", "phi_deg", "level_db", "phase_deg", "field_re", "field_im"];

impl SteeredBeam {
    fn columns(&self) -> Vec<SettingColumn> {
        let first = self.elements().next();
        SETTING_COLUMNS
            .into_iter()
            .filter(|column| first.as_ref().and_then(column.2).is_some())
            .collect()
    }

    /// Writes [`SteeredBeam::elements`] as CSV. The file serves as weights and as a geometry.
    pub fn write_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        let columns = self.columns();
        let row =
            |element| columns.iter().filter_map(|column| column.2(&element)).collect::<Vec<_>>();
        let names: Vec<_> = columns.iter().map(|column| column.0).collect();
        write_csv(path.as_ref(), &names, self.elements().map(row))
    }

    /// [`SteeredBeam::elements`] as a heading and then a line for each, in columns of one width.
    pub fn table_lines(&self) -> impl Iterator<Item = String> {
        let columns = self.columns();
        let heading = columns.iter().map(|column| format!(" {:>10}", column.0)).collect();
        let line = move |element| {
            let cell = |&(_, decimals, value): &SettingColumn| {
                let scale = 10f64.powi(decimals as i32);
                Some(format!(" {:>10.decimals$}", (value(&element)? * scale).round() / scale + 0.0))
            };
            columns.iter().filter_map(cell).collect()
        };
        [heading].into_iter().chain(self.elements().map(line))
    }
}

/// The values under [`FIELD_COLUMNS`].
fn field_row([theta_deg, phi_deg]: [f64; 2], field: Complex64, level_db: f64) -> [f64; 6] {
    [theta_deg, phi_deg, level_db, field.arg().to_degrees(), field.re, field.im]
}

impl ArrayPattern {
    /// Writes the field along `cut` as CSV, beside the level with ideal weights.
    pub fn write_cut_csv(&self, cut: &PatternCut, path: impl AsRef<Path>) -> Result<()> {
        let directions = cut.directions();
        let (fields, level) = (self.fields(&directions)?, self.level_scale()?);
        let ideal = if self.is_ideal() { None } else { self.counterpart()? };
        let mut more =
            vec![("ideal_level_db", ideal.as_ref().unwrap_or(self).levels_db(&directions)?)];
        if self.array().radiation.unlike.is_some() || self.array().polarisation().is_some() {
            let (co, cross) = self
                .components(&directions)?
                .into_iter()
                .map(|[co, cross]| (level(co), level(cross)))
                .unzip();
            more.extend([("co_polar_db", co), ("cross_polar_db", cross)]);
        }
        if !cut.is_meridian() {
            more.push(("angle_deg", cut.angles_deg.clone()));
        }
        let names: Vec<_> =
            FIELD_COLUMNS.into_iter().chain(more.iter().map(|column| column.0)).collect();
        let rows = fields.iter().zip(&cut.angles_deg).enumerate().map(|(n, (&field, &angle))| {
            let first = field_row(cut.theta_phi_deg(angle), field, level(field));
            first.into_iter().chain(more.iter().map(|column| column.1[n])).collect::<Vec<_>>()
        });
        write_csv(path.as_ref(), &names, rows)
    }

    /// Writes the field on `grid` as CSV.
    pub fn write_grid_csv(&self, grid: &Grid, path: impl AsRef<Path>) -> Result<()> {
        let level = self.level_scale()?;
        let rows = self.on_grid(grid)?.into_iter().enumerate().map(|(n, field)| {
            let angles = [grid.theta(n / grid.columns()), grid.phi(n % grid.columns())];
            field_row(angles.map(tidy_degrees), field, level(field))
        });
        write_csv(path.as_ref(), &FIELD_COLUMNS, rows)
    }

    /// Writes [`ArrayPattern::far_field`] in the format that the extension of `path` names, and
    /// says what the file cannot hold.
    pub fn write_far_field(&self, grid: &Grid, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let broadside = self.array().frame(self.beam()).global_direction(Direction::BORESIGHT);
        let losses = self
            .far_field(grid)?
            .write_with(path.as_ref(), &WriteOptions::default().facing(broadside))?;
        Ok(self.grid_warning(grid).into_iter().chain(losses).collect())
    }

    /// Writes the field on `grid` as a complex NumPy array with a row for each θ.
    pub fn write_grid_npy(&self, grid: &Grid, path: impl AsRef<Path>) -> Result<()> {
        write_npy(path.as_ref(), (grid.rows(), grid.columns()), &self.on_grid(grid)?)
    }
}

impl Squint {
    /// Writes [`Squint::rows`] as CSV.
    pub fn write_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        let columns = self.columns();
        write_csv(
            path.as_ref(),
            &columns.iter().map(String::as_str).collect::<Vec<_>>(),
            self.rows(),
        )
    }
}
