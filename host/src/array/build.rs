//! Making an array in code, and changing one.

use super::description::Array;
use super::illumination::{Aperture, facing_amplitudes};
use super::layout::{Layout, check_count, too_far};
use super::radiation::Antennas;
use super::subarrays::{Shared, Subarrays};
use super::weights::{self, normalise};
use crate::hardware::Hardware;
use crate::{Error, Result};
use beamwright_core::array::{Axis, Lattice, Ring};
use beamwright_core::taper::Taper;
use beamwright_core::{Complex64, Frequency, Length, Vec3};
use std::path::Path;
use std::sync::Arc;

impl Array {
    /// Isotropic elements at `positions`, in metres, with equal weights and 8-bit phase shifters.
    pub fn new(positions: Vec<Vec3>, frequency: Frequency) -> Result<Self> {
        check_count(positions.len()).map_err(|error| error.about("positions"))?;
        Self::checked(Layout::facing_z(positions, false), frequency, "positions")
    }

    /// [`Array::new`] for the elements of a lattice.
    pub fn from_lattice(lattice: Lattice, frequency: Frequency) -> Result<Self> {
        check_count(lattice.count()).map_err(|error| error.about("lattice"))?;
        Self::checked(Layout::of_lattice(lattice), frequency, "lattice")
    }

    /// [`Array::new`] for `rows` rings, `dz` apart about the z axis, whose elements face outward.
    /// They are numbered round the lowest ring first.
    pub fn cylinder(ring: Ring, rows: usize, dz: Length, frequency: Frequency) -> Result<Self> {
        check_count(ring.positions().len().saturating_mul(rows))
            .map_err(|error| error.about("rows"))?;
        Self::checked(Layout::of_rings(ring, rows, dz, true), frequency, "dz")?.resolved()
    }

    fn checked(layout: Layout, frequency: Frequency, argument: &'static str) -> Result<Self> {
        match too_far(&layout.positions, frequency) {
            Some((_, cause)) => Err(Error::argument(argument, cause)),
            None => Ok(Self::of_layout(layout, frequency)),
        }
    }

    pub(super) fn of_layout(layout: Layout, frequency: Frequency) -> Self {
        let count = layout.positions.len();
        Self {
            name: "array".into(),
            frequency,
            layout: Arc::new(layout),
            base_weights: vec![Complex64::ONE; count].into(),
            dead: vec![false; count].into(),
            difference: None,
            has_given_phases: false,
            facing_taper: None,
            steering: Default::default(),
            antennas: Antennas::Alike(Default::default()),
            feed: Default::default(),
            radiation: Arc::default(),
            subarrays: None,
            hardware: Arc::default(),
            files: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The same array under another name, which titles and the controller show.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same array with these chips behind its elements.
    pub fn with_hardware(mut self, hardware: Hardware) -> Result<Self> {
        hardware.check_count(self.positions().len()).map_err(|error| error.about("hardware"))?;
        self.files.extend_from_slice(hardware.files());
        Ok(Self { hardware: Arc::new(hardware), ..self })
    }

    /// The same array with its base weights multiplied by `taper`, along the array's own axes.
    /// Bayliss's taper makes its difference beam along the first of them. On an array that faces
    /// all round, the taper follows the beam.
    pub fn with_taper(self, taper: Taper) -> Result<Self> {
        self.tapered(taper, None).map_err(|error| error.about("taper"))
    }

    /// [`Array::with_taper`], with the `axis` of a Bayliss taper's difference beam.
    pub(super) fn tapered(mut self, taper: Taper, axis: Option<Axis>) -> Result<Self> {
        let is_bayliss = matches!(taper, Taper::Bayliss { .. });
        if self.layout.is_wrapped() {
            self.difference = is_bayliss.then(|| axis.unwrap_or(Axis::X));
            let all = vec![1.0; self.positions().len()];
            facing_amplitudes(
                &self.layout,
                self.default_beam().direction(),
                &all,
                taper,
                self.difference,
            )?;
            return Ok(Self { facing_taper: Some(taper), ..self });
        }
        let aperture = Aperture::of(&self.layout);
        let cause = "a difference beam needs an array that extends along its axis";
        let difference = is_bayliss
            .then(|| {
                aperture.axis(&self.layout, axis).ok_or_else(|| Error::argument("axis", cause))
            })
            .transpose()?;
        let along =
            difference.map(|axis| self.layout.named_axis(axis, self.default_beam().direction()));
        let amplitudes = aperture.illuminate(taper, along)?;
        self.warnings.extend(aperture.warnings(taper, &amplitudes));
        let weights =
            self.base_weights.iter().zip(amplitudes).map(|(weight, a)| weight * a).collect();
        Self { difference, ..self }.rebased(weights)
    }

    /// The same array with `weights` in place of its base weights. Dead elements stay dead, and
    /// elements that share a phase shifter get the mean of theirs.
    pub fn with_weights(mut self, weights: Vec<Complex64>) -> Result<Self> {
        (self.difference, self.facing_taper, self.has_given_phases) = (None, None, true);
        self.rebased(weights)
    }

    /// Puts `weights` in place as the base weights, fitted to the subarrays and the dead elements.
    pub(super) fn rebased(mut self, mut weights: Vec<Complex64>) -> Result<Self> {
        let (expected, actual) = (self.positions().len(), weights.len());
        if actual != expected {
            return Err(beamwright_core::Error::Count { what: "weights", expected, actual }.into());
        }
        normalise(&mut weights)?;
        if let Some(subarrays) = self.phase_groups() {
            weights = subarrays.means(&weights);
        }
        self.base_weights = weights.into();
        self.with_dead(&[])
    }

    /// The same array with the weights of a table, as `steer` and `synth` write them, in place of
    /// its base weights.
    pub fn with_weights_from(mut self, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let weights =
            weights::read(path, &self.layout.positions, self.frequency, &mut self.warnings)?;
        self.files.push(path.into());
        self.with_weights(weights).map_err(|error| error.at(path.display()))
    }

    /// The same array with these elements dead as well, counted from 0.
    pub fn with_dead(mut self, elements: &[usize]) -> Result<Self> {
        let last = self.dead.len() - 1;
        for &n in elements {
            let cause = || format!("there is no element {n}; they are numbered from 0 to {last}");
            *Arc::make_mut(&mut self.dead).get_mut(n).ok_or_else(|| Error::input(cause()))? = true;
        }
        let mut weights = self.base_weights.to_vec();
        self.silence_dead(&mut weights);
        normalise(&mut weights)?;
        Ok(Self { base_weights: weights.into(), ..self })
    }

    /// The same array with each element in the subarray that `labels` names. Subarrays are
    /// numbered in the order in which they first appear.
    pub fn with_subarrays(mut self, labels: &[usize], shared: Shared) -> Result<Self> {
        let (expected, actual) = (self.positions().len(), labels.len());
        if actual != expected {
            let cause = format!("{expected} elements need as many labels, not {actual}");
            return Err(Error::argument("subarrays", cause));
        }
        self.subarrays = Some(Arc::new(Subarrays::new(shared, labels, self.positions())));
        let weights = self.base_weights.to_vec();
        self.rebased(weights)
    }
}
