//! Array files, and the weights that point an array's beam.
//!
//! ```
//! use beamwright::array::{Array, Beam};
//! use beamwright_core::Angle;
//!
//! let text = r#"
//!     frequency = "10 GHz"
//!     geometry = { kind = "linear", nx = 8, dx = "0.5 lambda" }
//! "#;
//! let array = Array::parse(text, "line.toml".as_ref())?;
//! let weights = array.weights(&Beam::new(Angle::from_degrees(30.0), Angle::ZERO))?;
//! assert!(((weights[1] / weights[0]).arg().to_degrees() + 90.0).abs() < 1e-9);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod beam;
mod cautions;
mod drive;
mod element;
mod file;
mod geometry;
mod illumination;
pub(crate) mod pattern;
mod section;
mod subarrays;
mod taper;
#[cfg(test)]
mod tests;
mod weights;

pub use beam::Beam;
pub(crate) use drive::Drive;
pub use element::Element;
pub(crate) use element::Model;
pub(crate) use subarrays::{Shared, Subarrays};

use crate::hardware::Hardware;
use crate::{Error, Result};
use beamwright_core::array::{Axis, Lattice};
use beamwright_core::{Complex64, Frequency, Vec3};
use std::path::Path;
use weights::normalise;

/// An array as its file describes it.
#[derive(Clone, Debug)]
pub struct Array {
    name: String,
    frequency: Frequency,
    positions: Vec<Vec3>,
    lattice: Option<Lattice>,
    base_weights: Vec<Complex64>,
    dead: Vec<bool>,
    /// The axis along which the taper itself makes a difference beam.
    difference: Option<Axis>,
    element: Element,
    subarrays: Option<Subarrays>,
    hardware: Hardware,
    warnings: Vec<String>,
}

impl Array {
    /// The file's name, without its folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The frequency for which phases are set.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// Each element's position in metres. There is at least one.
    pub fn positions(&self) -> &[Vec3] {
        &self.positions
    }

    /// The position that each element is steered by: its own, or the centre of its subarray if
    /// it shares a phase shifter.
    pub(crate) fn steering_positions(&self) -> &[Vec3] {
        match &self.subarrays {
            Some(subarrays) if subarrays.shared == Shared::Phase => &subarrays.centres,
            _ => &self.positions,
        }
    }

    /// The lattice, if the file names one.
    pub fn lattice(&self) -> Option<Lattice> {
        self.lattice
    }

    /// The weights before steering, with a largest size of 1: the taper times any weights in the
    /// geometry's table, and zero for a dead element.
    pub fn base_weights(&self) -> &[Complex64] {
        &self.base_weights
    }

    /// Whether each element is dead.
    pub fn dead(&self) -> &[bool] {
        &self.dead
    }

    /// The pattern that every element has.
    pub fn element(&self) -> &Element {
        &self.element
    }

    /// What the user should know about the file before trusting a result.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn subarrays(&self) -> Option<&Subarrays> {
        self.subarrays.as_ref()
    }

    pub(crate) fn hardware(&self) -> &Hardware {
        &self.hardware
    }

    /// The same metal, with phases set for another frequency.
    pub fn retuned(mut self, frequency: Frequency) -> Result<Self> {
        if frequency != self.frequency {
            (self.element, self.frequency) =
                (self.element.at(frequency, &mut self.warnings)?, frequency);
        }
        Ok(self)
    }

    fn silence_dead(&self, weights: &mut [Complex64]) {
        let dead = weights.iter_mut().zip(&self.dead).filter(|pair| *pair.1);
        dead.for_each(|(weight, _)| *weight = Complex64::ZERO);
    }

    /// The same array with `weights` in place of its base weights. Dead elements stay dead, and
    /// elements that share a phase shifter get the mean of theirs.
    pub fn with_weights(mut self, mut weights: Vec<Complex64>) -> Result<Self> {
        let (expected, actual) = (self.positions.len(), weights.len());
        if actual != expected {
            return Err(beamwright_core::Error::Count { what: "weights", expected, actual }.into());
        }
        normalise(&mut weights)?;
        if let Some(subarrays) = self.subarrays.as_ref().filter(|s| s.shared == Shared::Phase) {
            weights = subarrays.means(&weights);
        }
        (self.base_weights, self.difference) = (weights, None);
        self.with_dead(&[])
    }

    /// The same array with the weights of a CSV file in place of its base weights.
    pub(crate) fn with_weights_from(mut self, path: &Path) -> Result<Self> {
        let weights = weights::read(path, &self.positions, self.frequency, &mut self.warnings)?;
        self.with_weights(weights).map_err(|error| error.at(path.display()))
    }

    /// The same array with these elements dead as well, counted from 0.
    pub fn with_dead(mut self, elements: &[usize]) -> Result<Self> {
        let last = self.dead.len() - 1;
        for &n in elements {
            let cause = || format!("there is no element {n}; they are numbered from 0 to {last}");
            *self.dead.get_mut(n).ok_or_else(|| Error::input(cause()))? = true;
        }
        let mut base_weights = std::mem::take(&mut self.base_weights);
        self.silence_dead(&mut base_weights);
        normalise(&mut base_weights)?;
        Ok(Self { base_weights, ..self })
    }
}
