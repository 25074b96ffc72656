//! Patterns in tables: CST's plain export, HFSS's reports, and what test ranges write.

mod angles;
mod gridding;
mod role;
mod values;
mod write;

pub(crate) use gridding::CURVE;
use gridding::TableSet;
pub(super) use write::write;

use super::StoredPattern;
use crate::Result;
use crate::input::scanner::{hertz_in_text, number};
use crate::input::{Heading, Sheet, Table};
use crate::quantity::Distance;
use angles::Angles;
use beamwright_core::Frequency;
use role::{Component, Coordinate, Fixed, Measure, Part, Role, Value};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use values::Trace;

/// The end of the warning for a cut whose plane is not given.
pub(crate) const NO_PLANE: &str = "it has no φ, so it is taken as the cut at φ = 0°";
/// The end of the warning for a table without phase.
pub(crate) const LEVELS_ONLY: &str = "it is read as levels, without phase or polarisation";
/// The most columns of a table; a matrix in steps of 0.1° has 3602.
const MAX_COLUMNS: usize = 4096;

/// The rows of a pattern table, sorted into a set for each frequency.
#[derive(Debug)]
pub(crate) struct PatternTable {
    path: PathBuf,
    pub(crate) sets: Vec<TableSet>,
    pub(crate) radius: Option<Distance>,
    /// Whether the table is a cut whose plane is not given, and was put at φ = 0.
    lacks_plane: bool,
    pub(crate) warnings: Vec<String>,
}

/// The role and the unit of each column. A matrix has one angle down its first column, and the
/// values of the other along its header.
fn roles(headings: &[Heading]) -> Vec<Option<(Role, String)>> {
    let numbers: Option<Vec<_>> =
        headings.iter().skip(1).map(|h| number(h.text.trim_end_matches('°'))).collect();
    let corner =
        headings.first().and_then(|h| Role::of(&Heading::new(h.text.split(['\\', '/']).next()?)));
    match (corner, numbers) {
        (
            Some((Role::Coordinate(down @ (Coordinate::Theta | Coordinate::Phi)), unit)),
            Some(across),
        ) if across.len() > 1 => {
            let column = |angle| {
                let (theta, phi) =
                    if down == Coordinate::Phi { (Some(angle), None) } else { (None, Some(angle)) };
                let fixed = Fixed { theta, phi, hertz: None };
                let value = Value {
                    component: Component::Total,
                    part: Part::Size,
                    measure: Measure::Field,
                    fixed,
                };
                Some((Role::Value(value), "db".into()))
            };
            [Some((Role::Coordinate(down), unit))]
                .into_iter()
                .chain(across.into_iter().map(column))
                .collect()
        }
        _ => headings.iter().map(Role::of).collect(),
    }
}

/// 0 unless the headings name an angle and a value; and 2 if they name nothing else.
fn score(headings: &[Heading]) -> usize {
    use Coordinate::{Angle, Azimuth, Elevation, Phi, Theta};
    if headings.len() > MAX_COLUMNS {
        return 0;
    }
    let roles: Vec<_> = roles(headings).into_iter().map(|role| role.map(|role| role.0)).collect();
    let has_angle = roles.iter().any(|role| {
        matches!(role, Some(Role::Coordinate(Theta | Phi | Azimuth | Elevation | Angle)))
    });
    let has_value = roles
        .iter()
        .any(|role| matches!(role, Some(Role::Value(value)) if value.part != Part::Phase));
    let is_whole =
        roles.iter().zip(headings).all(|(role, heading)| role.is_some() || heading.text.is_empty());
    usize::from(has_angle && has_value) * (1 + usize::from(is_whole))
}

impl PatternTable {
    /// The pattern table among the `sheets` of a file, if there is one.
    pub(crate) fn read(path: &Path, sheets: &[Sheet]) -> Result<Option<Self>> {
        let Some(mut table) = Table::find(path, sheets, 2, &score)? else { return Ok(None) };
        table.check_rows()?;
        let mut known = Vec::new();
        for (index, (role, unit)) in
            roles(table.headings()).into_iter().enumerate().filter_map(|(i, r)| Some((i, r?)))
        {
            table.set_unit(index, &unit);
            known.push((index, role));
        }
        Reader::new(&table, known)?.read(path).map(Some)
    }

    /// Each set as a pattern, and the warnings.
    pub(super) fn into_patterns(mut self) -> Result<(Vec<StoredPattern>, Vec<String>)> {
        let place = self.path.display();
        let mut notes = Vec::new();
        if self.lacks_plane {
            notes.push(NO_PLANE.into());
        }
        if self.sets.iter().any(|set| !set.has_phase) {
            notes.push(LEVELS_ONLY.into());
        }
        let patterns =
            self.sets.iter().map(|set| set.pattern(&mut notes).map_err(|error| error.at(&place)));
        let patterns = patterns.collect::<Result<_>>()?;
        for warning in notes.iter().map(|note| format!("{place}: {note}")) {
            self.warnings.extend((!self.warnings.contains(&warning)).then_some(warning));
        }
        Ok((patterns, self.warnings))
    }
}

/// A table whose columns are understood.
struct Reader<'a> {
    table: &'a Table,
    roles: Vec<(usize, Role)>,
    angles: Angles,
    notes: Vec<&'static str>,
}

fn index_of(roles: &[(usize, Role)], coordinate: Coordinate) -> Option<usize> {
    roles.iter().find(|role| role.1 == Role::Coordinate(coordinate)).map(|role| role.0)
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table, mut roles: Vec<(usize, Role)>) -> Result<Self> {
        let angles = Angles::read(table, |coordinate| index_of(&roles, coordinate))?;
        let mut notes = Vec::from_iter(angles.note);
        for (index, role) in &mut roles {
            match role {
                // An angle that is not a direction is the phase beside a magnitude.
                Role::Coordinate(Coordinate::Angle) if !table.is_used(*index) => {
                    let (component, measure) = (Component::Total, Measure::Field);
                    *role = Role::Value(Value {
                        component,
                        part: Part::Phase,
                        measure,
                        fixed: Fixed::default(),
                    });
                }
                Role::Value(Value {
                    component: component @ (Component::Horizontal | Component::Vertical),
                    fixed,
                    ..
                }) if angles.lacks_plane(*fixed) => {
                    fixed.phi = Some(if *component == Component::Horizontal { 0.0 } else { 90.0 });
                    *component = Component::Total;
                    notes.push("the horizontal or H-plane cut is put at φ = 0°, and the vertical or E-plane cut at φ = 90°");
                }
                _ => {}
            }
        }
        Ok(Self { table, roles, angles, notes })
    }

    fn column(&self, coordinate: Coordinate) -> Option<crate::input::Column<'a>> {
        index_of(&self.roles, coordinate).map(|index| self.table.column_at(index))
    }

    fn read(mut self, path: &Path) -> Result<PatternTable> {
        let frequencies =
            self.column(Coordinate::Frequency).map(|c| c.frequencies()).transpose()?;
        let numbers = self.column(Coordinate::Set).map(|column| column.indices()).transpose()?;
        let titled = self.table.titles().iter().find_map(|title| hertz_in_text(title));
        let probes = self.probes()?;
        let (mut sets, mut indices, mut lacks_plane) =
            (Vec::<TableSet>::new(), HashMap::new(), false);
        for (fixed, trace) in self.traces(probes.is_some()) {
            let field = trace.field()?;
            self.notes.extend(field.note);
            self.notes.extend(
                self.angles
                    .lacks_theta(fixed)
                    .then_some("it has no θ, so it is taken as the cut at θ = 90°"),
            );
            lacks_plane |= self.angles.lacks_plane(fixed);
            let mut rows_of_sets = HashMap::<usize, Vec<usize>>::new();
            for (row, &value) in field.values.iter().enumerate() {
                let hertz =
                    frequencies.as_ref().map(|all| all[row].hz()).or(fixed.hertz).or(titled);
                let key = (hertz.map(f64::to_bits), numbers.as_ref().map(|all| all[row]));
                let index = *indices.entry(key).or_insert(sets.len());
                if index == sets.len() {
                    let frequency = hertz
                        .map(Frequency::from_hz)
                        .transpose()
                        .map_err(|cause| self.table.header_error(cause))?;
                    sets.push(TableSet::new(frequency, self.angles.is_az_el));
                }
                let (theta, phi) = self.angles.at(row, fixed);
                match &probes {
                    Some(slots) => sets[index].push_component(theta, phi, slots[row], value[0]),
                    None => sets[index].rows.push((
                        theta,
                        phi,
                        field.components.to_spherical(value, phi),
                    )),
                }
                rows_of_sets.entry(index).or_default().push(row);
            }
            for (index, rows) in rows_of_sets {
                sets[index].describe(field.has_phase, field.powers(rows.into_iter()));
            }
        }
        let radius = self.radius()?;
        if sets.iter().all(|set| set.has_phase) {
            self.pass_over_derived(radius.is_some());
        }
        let mut warnings = self.table.warnings();
        self.notes.dedup();
        warnings.extend(self.notes.iter().map(|note| format!("{}: {note}", path.display())));
        Ok(PatternTable { path: path.to_owned(), sets, radius, lacks_plane, warnings })
    }

    /// The columns of values, in groups that their headings put at the same angle and frequency.
    fn traces(&self, has_probe: bool) -> Vec<(Fixed, Trace<'a>)> {
        let mut traces: Vec<(Fixed, Trace)> = Vec::new();
        for &(index, role) in &self.roles {
            let Role::Value(value) = role else { continue };
            match traces.iter_mut().find(|trace| trace.0 == value.fixed) {
                Some((_, trace)) => trace.columns.push((index, value)),
                None => traces.push((
                    value.fixed,
                    Trace { table: self.table, columns: vec![(index, value)], has_probe },
                )),
            }
        }
        traces
    }

    /// For a table with a row for each polarisation of the probe: 0 for Eθ and 1 for Eφ.
    fn probes(&mut self) -> Result<Option<Vec<usize>>> {
        let Some(column) = self.column(Coordinate::Probe) else { return Ok(None) };
        let slot = |(row, text): (usize, &str)| match text.to_lowercase().trim_start_matches('e') {
            "theta" | "θ" | "v" | "ver" | "vertical" | "co" => Ok(0),
            "phi" | "φ" | "h" | "hor" | "horizontal" | "cross" => Ok(1),
            other => match number(other.trim_end_matches('°')) {
                Some(0.0) => Ok(0),
                Some(90.0) => Ok(1),
                _ => Err(column
                    .error(row, "the polarisation must be 0, V or theta, or else 90, H or phi")),
            },
        };
        self.notes.push("the polarisation 0° or V is taken as Eθ, and 90° or H as Eφ");
        column.texts().enumerate().map(slot).collect::<Result<_>>().map(Some)
    }

    fn radius(&self) -> Result<Option<Distance>> {
        let Some(column) = self.column(Coordinate::Radius) else { return Ok(None) };
        let radii = column.distances(None)?;
        match radii.iter().position(|radius| *radius != radii[0]) {
            Some(row) => Err(column.error(row, "the radius must be the same in every row")),
            None => Ok(Some(radii[0])),
        }
    }

    /// Counts as used the columns that follow from a complex field. On a sphere of given radius,
    /// those are also the radial and the magnetic field, and the power flow.
    fn pass_over_derived(&self, is_near: bool) {
        for (index, heading) in self.table.headings().iter().enumerate() {
            let is_near_part =
                ["e_r_", "h_", "s_"].iter().any(|start| heading.text.starts_with(start));
            if (is_near && is_near_part) || self.roles.contains(&(index, Role::Derived)) {
                self.table.column_at(index);
            }
        }
    }
}
