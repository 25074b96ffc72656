//! The field that the columns of one trace give.

use super::role::{Component, Measure, Part, Value};
use crate::Result;
use crate::field::far::{Components, Powers, Sample, intensity, power, volts};
use crate::input::Table;
use beamwright_core::Complex64;
use std::f64::consts::PI;

/// The pairs of components that make a whole field.
const PAIRS: [([Component; 2], Components); 4] = [
    ([Component::Theta, Component::Phi], Components::ThetaPhi),
    ([Component::Vertical, Component::Horizontal], Components::ThetaPhi),
    ([Component::Co, Component::Cross], Components::Linear),
    ([Component::Right, Component::Left], Components::Circular),
];

/// The columns that belong to one direction in each row, with their indices in the table.
pub(super) struct Trace<'a> {
    pub(super) table: &'a Table,
    pub(super) columns: Vec<(usize, Value)>,
    /// Whether each row holds one polarisation, which another column names.
    pub(super) has_probe: bool,
}

/// A trace's field in each row, in √W.
pub(super) struct TraceField {
    pub(super) values: Vec<Sample>,
    pub(super) components: Components,
    pub(super) has_phase: bool,
    /// What the size of the field measures.
    measure: Measure,
    /// Each row's directivity, gain or realised gain, where the table lists it beside the field.
    levels: Vec<(Measure, Vec<f64>)>,
    pub(super) note: Option<&'static str>,
}

impl Trace<'_> {
    fn find(&self, component: Component, part: Part) -> Option<(usize, Value)> {
        self.columns.iter().copied().find(|(_, v)| v.component == component && v.part == part)
    }

    /// What a column of sizes measures. One that does not say is like the total beside it, as
    /// CST has it, or else a gain if it is in dBi.
    fn measure(&self, (index, value): (usize, Value)) -> Measure {
        let unit = |index: usize| self.table.headings()[index].known_unit().unwrap_or_default();
        let total =
            self.find(Component::Total, Part::Size).filter(|total| unit(total.0) == unit(index));
        match (value.measure, total.map(|total| total.1.measure)) {
            (Measure::Field, Some(measure)) if measure > Measure::Loss => measure,
            (Measure::Field | Measure::Power, _) if unit(index).starts_with("dbi") => Measure::Gain,
            (Measure::Field, _) if unit(index).ends_with('w') => Measure::Power,
            (measure, _) => measure,
        }
    }

    /// A column of sizes as fields in √W; for levels in dBi, as if 4π W were the reference.
    fn sizes(&self, found: (usize, Value)) -> Result<Vec<f64>> {
        let (column, measure) = (self.table.column_at(found.0), self.measure(found));
        let is_db = column.unit().starts_with("db");
        let sizes = match measure {
            _ if column.unit().ends_with('w') && !is_db => column.powers()?,
            Measure::Loss if !is_db => {
                column.numbers()?.iter().map(|db| 10f64.powf(db / 20.0)).collect()
            }
            _ => column.amplitudes()?,
        };
        if let Some(row) = sizes.iter().position(|&size| size < 0.0) {
            let cause = "a magnitude cannot be negative; if it is in dB, add (dB) to the heading";
            return Err(column.error(row, cause));
        }
        let field = |size: f64| match measure {
            Measure::Field => size / volts(),
            Measure::Loss => size.recip(),
            _ if is_db => size,
            _ => size.sqrt(),
        };
        Ok(sizes.into_iter().map(field).collect())
    }

    /// One component with its phase, and what its size measures.
    fn complex(&self, component: Component) -> Result<Option<(Vec<Complex64>, Measure)>> {
        let find = |part| self.find(component, part);
        if let (Some(real), Some(imaginary)) = (find(Part::Real), find(Part::Imaginary)) {
            let [real, imaginary] =
                [real, imaginary].map(|part| self.table.column_at(part.0).amplitudes());
            let parts = real?.into_iter().zip(imaginary?);
            return Ok(Some((
                parts.map(|(re, im)| Complex64::new(re, im) / volts()).collect(),
                Measure::Field,
            )));
        }
        let (Some(size), Some(phase)) = (find(Part::Size), find(Part::Phase)) else {
            return Ok(None);
        };
        let parts = self.sizes(size)?.into_iter().zip(self.table.column_at(phase.0).angles()?);
        let values = parts.map(|(size, phase)| Complex64::from_polar(size, phase.radians()));
        Ok(Some((values.collect(), self.measure(size))))
    }

    fn has(&self, component: Component) -> bool {
        self.columns.iter().any(|column| column.1.component == component)
    }

    fn is_complex(&self, component: Component) -> bool {
        let has = |part| self.find(component, part).is_some();
        (has(Part::Real) && has(Part::Imaginary)) || (has(Part::Size) && has(Part::Phase))
    }

    /// The whole complex field if the columns hold it, and else its level.
    pub(super) fn field(&self) -> Result<TraceField> {
        let is_whole = |pair: &[Component; 2]| pair.iter().all(|&c| self.is_complex(c));
        let is_alone = |pair: &[Component; 2]| {
            pair.iter().any(|&c| self.is_complex(c))
                && !pair.iter().all(|&c| self.has(c))
                && !self.has(Component::Total)
        };
        let pair = PAIRS
            .iter()
            .find(|pair| is_whole(&pair.0))
            .or(PAIRS.iter().find(|pair| is_alone(&pair.0)));
        let (parts, components) = match pair {
            Some(&([a, b], components)) => ([self.complex(a)?, self.complex(b)?], components),
            None if self.has_probe && self.is_complex(Component::Total) => {
                ([self.complex(Component::Total)?, None], Components::ThetaPhi)
            }
            None => return self.levels(),
        };
        let part =
            |index: usize, row: usize| parts[index].as_ref().map_or(Complex64::ZERO, |p| p.0[row]);
        let values = (0..self.table.len()).map(|row| [part(0, row), part(1, row)]).collect();
        let measure = parts.iter().flatten().next().map_or(Measure::Field, |part| part.1);
        let note = match pair {
            Some(pair) if !is_whole(&pair.0) => {
                Some("it has one component of the field, and the other is taken as zero")
            }
            Some(([Component::Co, _], _)) => {
                Some("the co-polar field is taken to be along x in Ludwig's third definition")
            }
            Some(([Component::Vertical, _], _)) => {
                Some("vertical is taken as Eθ, and horizontal as Eφ")
            }
            _ => None,
        };
        // Other kinds of column follow from the field, but a second of one kind does not.
        for (place, (index, value)) in self.columns.iter().enumerate() {
            if self.columns[..place].iter().all(|earlier| earlier.1 != *value) {
                self.table.column_at(*index);
            }
        }
        Ok(TraceField {
            values,
            components,
            has_phase: true,
            measure,
            levels: self.totals()?,
            note,
        })
    }

    /// The total directivity, gain and realised gain, as far as they are listed.
    fn totals(&self) -> Result<Vec<(Measure, Vec<f64>)>> {
        let is_total = |column: &&(usize, Value)| {
            let Value { component, part, .. } = column.1;
            (component, part) == (Component::Total, Part::Size)
                && self.measure(**column) > Measure::Loss
        };
        let totals = self.columns.iter().filter(is_total).filter(|_| !self.has_probe);
        totals.map(|&column| Ok((self.measure(column), self.sizes(column)?))).collect()
    }

    fn levels(&self) -> Result<TraceField> {
        let size = |component| self.find(component, Part::Size);
        let pairs = PAIRS.iter().map(|pair| pair.0.map(size));
        let columns = match size(Component::Total) {
            Some(total) => [Some(total), None],
            None => {
                pairs.rev().max_by_key(|pair| pair.iter().flatten().count()).unwrap_or_default()
            }
        };
        let mut values = vec![Sample::default(); self.table.len()];
        let mut measure = Measure::Field;
        for (slot, column) in columns.into_iter().flatten().enumerate() {
            values
                .iter_mut()
                .zip(self.sizes(column)?)
                .for_each(|(value, size)| value[slot] = size.into());
            measure = self.measure(column);
        }
        if columns == [None, None] {
            let (complex, _) = self.complex(Component::Total)?.ok_or_else(|| {
                self.table
                    .header_error("the columns hold no level, and no real and imaginary parts")
            })?;
            values.iter_mut().zip(complex).for_each(|(value, part)| value[0] = part);
        }
        let is_partial = size(Component::Total).is_none() && columns.iter().flatten().count() == 1;
        let note = is_partial
            .then_some("it has the level of one polarisation, which is taken for the whole");
        let (components, levels) = (Components::ThetaPhi, self.totals()?);
        Ok(TraceField { values, components, has_phase: false, measure, levels, note })
    }
}

impl TraceField {
    /// The powers that the levels refer to, found from the strongest of these `rows`.
    pub(super) fn powers(&self, rows: impl Iterator<Item = usize>) -> Powers {
        let level = |row: usize| intensity(self.values[row]);
        let strongest = rows.max_by(|&a, &b| level(a).total_cmp(&level(b))).unwrap_or_default();
        let reference = |wanted: Measure| {
            let listed = self.levels.iter().find(|listed| listed.0 == wanted);
            match listed {
                _ if self.measure == wanted => Some(4.0 * PI),
                Some((_, sizes)) => power(4.0 * PI * level(strongest) / sizes[strongest].powi(2)),
                None => None,
            }
        };
        Powers {
            radiated: reference(Measure::Directivity),
            accepted: reference(Measure::Gain),
            stimulated: reference(Measure::RealisedGain),
        }
    }
}
