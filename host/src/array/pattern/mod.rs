//! The far field of an array: its cuts and maps, its squint, and pictures of them.

mod html;
mod plots;
mod squint;

pub(crate) use html::Page;
pub(crate) use plots::{Pictures, View, layout_plot};
pub(crate) use squint::Squint;

use super::{Array, Beam, Element};
use crate::Result;
use crate::engine::{Aim, ArrayFactor, ElementPower, Engine, Figures, Grid};
use crate::formats::FarField;
use crate::quantity::decibels;
use beamwright_core::array::Bounds;
use beamwright_core::{Angle, Complex64, Direction};
use rayon::prelude::*;
use std::f64::consts::PI;
use std::sync::OnceLock;

/// The array factor of one set of weights, times the element's pattern.
pub(crate) struct Pattern<'a> {
    engine: &'a Engine,
    array: &'a Array,
    factor: ArrayFactor,
    aim: Aim,
    peak_power: OnceLock<f64>,
}

impl<'a> Pattern<'a> {
    /// What `weights`, which were made for `beam`, radiate at the frequency of `array`.
    pub(crate) fn new(
        engine: &'a Engine,
        array: &'a Array,
        beam: &Beam,
        weights: &[Complex64],
    ) -> Result<Self> {
        let others: Vec<_> = beam.others.iter().map(|other| other.0).collect();
        let aim = Aim::new(beam.theta, beam.phi).with_beams(&others);
        let aim = if array.is_difference(beam) { aim.difference() } else { aim };
        let factor = ArrayFactor::new(array.positions(), weights, array.frequency())?;
        Ok(Self { engine, array, factor, aim, peak_power: OnceLock::new() })
    }

    fn element(&self) -> &Element {
        self.array.element()
    }

    pub(crate) fn figures(&self) -> Result<Figures> {
        let figures = self.engine.figures(&self.factor, self.element(), &self.aim)?;
        self.peak_power.get_or_init(|| figures.peak_power);
        Ok(figures)
    }

    fn peak_power(&self) -> Result<f64> {
        if let Some(&power) = self.peak_power.get() {
            return Ok(power);
        }
        let (_, power) = self.engine.peak(&self.factor, self.element(), &self.aim)?;
        Ok(*self.peak_power.get_or_init(|| power))
    }

    /// The field in one direction, from the direct sum.
    pub(crate) fn field(&self, direction: Direction) -> Complex64 {
        self.factor.at(direction) * self.element().field(direction)
    }

    /// A function from a field to its level in decibels relative to the peak.
    pub(crate) fn scale(&self) -> Result<impl Fn(Complex64) -> f64 + use<>> {
        let peak = self.peak_power()?;
        Ok(move |field: Complex64| decibels(field.norm_sqr() / peak))
    }

    pub(crate) fn level_db(&self, direction: Direction) -> Result<f64> {
        Ok(self.scale()?(self.field(direction)))
    }

    fn fields(&self, directions: &[Direction]) -> Result<Vec<Complex64>> {
        let mut fields = self.engine.towards(&self.factor, directions)?;
        let pairs = fields.par_iter_mut().zip(directions);
        pairs.for_each(|(field, &direction)| *field *= self.element().field(direction));
        Ok(fields)
    }

    /// The field at each θ, in degrees, of the plane `phi`.
    pub(crate) fn cut(&self, thetas: &[f64], phi: Angle) -> Result<Vec<Complex64>> {
        let direction = |&theta: &f64| Direction::from_theta_phi(Angle::from_degrees(theta), phi);
        self.fields(&thetas.iter().map(direction).collect::<Vec<_>>())
    }

    /// The field on `grid`, row by row.
    pub(crate) fn on_grid(&self, grid: &Grid) -> Result<Vec<Complex64>> {
        let mut fields = self.engine.on_grid(&self.factor, grid)?;
        let element = self.element();
        if !element.is_isotropic() {
            fields.par_chunks_mut(grid.columns()).enumerate().for_each(|(row, fields)| {
                let at = |column| {
                    element.field(Direction::from_theta_phi(grid.theta(row), grid.phi(column)))
                };
                let common = element.is_round().then(|| at(0));
                for (column, field) in fields.iter_mut().enumerate() {
                    *field *= common.unwrap_or_else(|| at(column));
                }
            });
        }
        Ok(fields)
    }

    /// The field on `grid` with its polarisation, scaled so that its power is the directivity.
    pub(crate) fn far_field(&self, grid: &Grid) -> Result<FarField> {
        let scale = self.mean_power()?.sqrt().recip();
        let (element, columns) = (self.element(), grid.columns());
        let factors = self.engine.on_grid(&self.factor, grid)?;
        let samples = factors.par_iter().enumerate().map(|(n, factor)| {
            let parts = element.components(grid.theta(n / columns), grid.phi(n % columns));
            parts.map(|part| part * factor * scale)
        });
        let field = FarField::from_samples(
            (grid.rows(), columns),
            grid.theta(grid.rows() - 1),
            samples.collect(),
        )?;
        Ok(field.with_frequency(self.array.frequency()).with_radiated_power(4.0 * PI))
    }

    fn mean_power(&self) -> Result<f64> {
        self.engine.mean_power(&self.factor, self.element())
    }
}

impl Array {
    /// How many decibels of directivity an ideal beam loses by leaving the boresight for the
    /// direction of `beam`. A shaped beam is measured at its peak.
    pub(crate) fn scan_loss_db(&self, engine: &Engine, beam: &Beam) -> Result<Option<f64>> {
        if beam.theta == Angle::ZERO {
            return Ok(Some(0.0));
        }
        let directivity = |theta| -> Result<f64> {
            let beam = Beam::new(theta, beam.phi);
            let pattern = Pattern::new(engine, self, &beam, &self.weights(&beam)?)?;
            let power = match self.is_shaped() {
                true => pattern.peak_power()?,
                false => pattern.field(beam.direction()).norm_sqr(),
            };
            Ok(power / pattern.mean_power()?)
        };
        let loss = 10.0 * (directivity(Angle::ZERO)? / directivity(beam.theta)?).log10();
        Ok(Some(loss).filter(|loss| loss.abs() < 200.0))
    }

    /// λ/L, the width in radians of the narrowest lobes, and at most 1.
    pub(crate) fn lobe_width(&self) -> f64 {
        let size = Bounds::of(self.positions.iter().copied()).size().norm();
        (self.frequency.wavelength().metres() / size).min(1.0)
    }

    /// Whether every element has the same z, so that the array factor behind mirrors that in front.
    pub(crate) fn is_flat(&self) -> bool {
        self.positions.iter().all(|position| position.z == self.positions[0].z)
    }

    /// How far in θ, in degrees, a cut must reach to show all there is to see of `beam`.
    pub(crate) fn cut_reach(&self, beam: &Beam) -> f64 {
        let front_is_all = self.is_flat() && self.element.is_simple();
        if front_is_all && beam.theta.degrees().abs() <= 90.0 { 90.0 } else { 180.0 }
    }

    /// A round step in degrees that draws every lobe of a cut smoothly.
    pub(crate) fn cut_step(&self) -> f64 {
        let steps = [0.1, 0.05, 0.02, 0.01, 0.005, 0.002];
        steps
            .into_iter()
            .find(|&step| step <= self.lobe_width().to_degrees() / 16.0)
            .unwrap_or(0.001)
    }
}

/// The multiples of `step` from −`reach` to `reach`.
pub(crate) fn cut_angles(reach: f64, step: f64) -> Vec<f64> {
    let count = (reach / step + 1e-9) as i32;
    (-count..=count).map(|n| (f64::from(n) * step * 1e9).round() / 1e9).collect()
}
