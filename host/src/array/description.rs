//! The array, and what can be asked of it.

use super::element::Element;
use super::feed::Feed;
use super::frame::Span;
use super::layout::Layout;
use super::radiation::{Antennas, Radiation};
use super::subarrays::{Shared, Subarrays};
use crate::coupling::Network;
use crate::engine::ElementPower;
use crate::hardware::Hardware;
use beamwright_core::array::{Axis, Bounds, Lattice, Orientation, Polarisation};
use beamwright_core::taper::Taper;
use beamwright_core::{Angle, Complex64, Frequency, Vec3};
use std::path::PathBuf;
use std::sync::Arc;

/// An array: its elements, their weights before steering, and the chips behind them.
///
/// It comes from a file, by [`Array::load`], or from [`Array::new`] and the methods whose names
/// begin with `with_`. Clones share their data.
#[derive(Clone, Debug)]
pub struct Array {
    pub(super) name: String,
    pub(super) frequency: Frequency,
    pub(super) layout: Arc<Layout>,
    pub(super) base_weights: Arc<[Complex64]>,
    pub(super) dead: Arc<[bool]>,
    /// The axis along which the taper itself makes a difference beam.
    pub(super) difference: Option<Axis>,
    /// Whether the base weights came with phases, which may already point or polarise the beam.
    pub(super) has_given_phases: bool,
    /// The taper of an array that faces all round, which is laid anew for each beam.
    pub(super) facing_taper: Option<Taper>,
    pub(super) steering: Steering,
    pub(super) antennas: Antennas,
    pub(super) feed: Feed,
    pub(super) radiation: Arc<Radiation>,
    pub(super) subarrays: Option<Arc<Subarrays>>,
    pub(super) hardware: Arc<Hardware>,
    pub(super) files: Vec<PathBuf>,
    pub(super) warnings: Vec<String>,
}

/// What steering does beyond making up for the elements' paths.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Steering {
    pub(super) active_within: Option<Angle>,
    pub(super) polarisation: Option<Polarisation>,
    pub(super) matches_phases: bool,
    pub(super) compensates: bool,
}

impl Array {
    /// Its name: that of its file, without the folder and the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The frequency for which phases are set.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// Each element's position in metres. There is at least one.
    pub fn positions(&self) -> &[Vec3] {
        &self.layout.positions
    }

    /// The axes of element `n`.
    pub fn orientation(&self, n: usize) -> Orientation {
        self.layout.orientation(n)
    }

    /// Whether the positions form a line, a plane or neither.
    pub fn span(&self) -> Span {
        self.layout.span
    }

    /// The lattice, if the array was made as one and has not been rotated.
    pub fn lattice(&self) -> Option<Lattice> {
        self.layout.lattice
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

    /// The pattern that every element has. It tells the whole story only if the array
    /// [is separable](Array::is_separable); [`Array::responses`] holds for every array.
    pub fn element(&self) -> &Element {
        &self.radiation.element
    }

    /// The polarisation that beams are formed in, if one was named.
    pub fn polarisation(&self) -> Option<Polarisation> {
        self.steering.polarisation
    }

    /// Whether its polarisation is worth reporting: it is the elements' own, differs between them,
    /// or was asked for.
    pub fn is_polarised(&self) -> bool {
        self.element().is_polarised()
            || self.radiation.unlike.is_some()
            || self.polarisation().is_some()
    }

    /// The scattering matrix of the ports at the sources' impedance, if it is given or solved.
    pub fn network(&self) -> Option<&Network> {
        self.radiation.network.as_ref()
    }

    /// Where the radiating points are: the elements, or the modes on wires.
    pub(super) fn source_positions(&self) -> &[Vec3] {
        self.radiation.sources.as_deref().unwrap_or(self.positions())
    }

    /// The number of subarrays, if the elements are grouped.
    pub fn subarray_count(&self) -> Option<usize> {
        self.subarrays().map(|subarrays| subarrays.count)
    }

    /// The array file and every other file that was read to make the array.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What the user should know about the array before trusting a result.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn subarrays(&self) -> Option<&Subarrays> {
        self.subarrays.as_deref()
    }

    /// The chips behind the elements.
    pub fn hardware(&self) -> &Hardware {
        &self.hardware
    }

    /// The subarrays, if the elements of each share one gain and phase.
    pub(super) fn phase_groups(&self) -> Option<&Subarrays> {
        self.subarrays().filter(|subarrays| subarrays.shared == Shared::Phase)
    }

    /// The position that each element is steered by: its own, or the centre of its subarray if
    /// it shares a phase shifter.
    pub(crate) fn steering_positions(&self) -> &[Vec3] {
        self.phase_groups().map_or(self.positions(), |subarrays| &subarrays.centres)
    }

    /// Whether the base weights differ in phase, which can move the peak.
    pub(crate) fn is_shaped(&self) -> bool {
        let sum: Complex64 = self.base_weights.iter().sum();
        sum.norm() < 0.99 * self.base_weights.iter().map(|weight| weight.norm()).sum::<f64>()
    }

    /// λ/L, the width in radians of the narrowest lobes, and at most 1.
    pub(crate) fn lobe_width(&self) -> f64 {
        let size = Bounds::of(self.source_positions().iter().copied()).size().norm();
        let wavelength = self.frequency.wavelength().metres();
        (wavelength / (size + self.element().extent() * wavelength)).min(1.0)
    }

    pub(super) fn silence_dead(&self, weights: &mut [Complex64]) {
        let dead = weights.iter_mut().zip(self.dead.iter()).filter(|pair| *pair.1);
        dead.for_each(|(weight, _)| *weight = Complex64::ZERO);
    }
}
