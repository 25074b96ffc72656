//! Saying what an array's elements are, which way they face, and how they are coupled.

use super::description::Array;
use super::element::Element;
use super::embedded::{Embedded, PhaseReference};
use super::feed::Feed;
use super::radiation::{Antennas, Radiation};
use crate::coupling::{Network, Wire, check_source_ohms};
use crate::field::FarField;
use crate::{Error, Result};
use beamwright_core::array::{Orientation, Polarisation};
use beamwright_core::{Angle, Frequency};
use std::sync::Arc;

impl Array {
    /// Works out again what follows from the layout, the antennas and the feed.
    pub(super) fn resolved(mut self) -> Result<Self> {
        let radiation = Radiation::new(&self.layout, &self.antennas, &self.feed, self.frequency)?;
        self.warnings.retain(|warning| !self.radiation.warnings.contains(warning));
        self.warnings.extend_from_slice(&radiation.warnings);
        Ok(Self { radiation: Arc::new(radiation), ..self })
    }

    /// The same array with this pattern for every element.
    pub fn with_element(mut self, element: Element) -> Result<Self> {
        self.antennas = Antennas::Alike(element.at(self.frequency, &mut self.warnings)?);
        self.resolved()
    }

    /// The same array with one pattern for each element, taken with the other ports terminated.
    /// Each is the field for the incident power that it states, or else for 1 W, in the axes in
    /// which the layout was given.
    pub fn with_embedded(self, patterns: Vec<FarField>, reference: PhaseReference) -> Result<Self> {
        let antennas = Antennas::Embedded(Arc::new(Embedded::new(patterns, reference)));
        Self { antennas, ..self }.resolved().map_err(|error| error.about("embedded"))
    }

    /// The same array with a thin dipole for every element, and their coupling solved.
    pub fn with_wires(self, wire: Wire) -> Result<Self> {
        Self { antennas: Antennas::Wires(wire), ..self }.resolved()
    }

    /// The same array with this scattering matrix, whose ports are in the order of the elements.
    /// Embedded patterns are taken to hold for its reference impedances.
    pub fn with_coupling(mut self, network: Network) -> Result<Self> {
        let feed =
            Feed::new(network, self.positions().len(), "the scattering matrix", &mut self.warnings);
        self.feed = Feed {
            source_ohms: self.feed.source_ohms,
            ..feed.map_err(|error| error.about("coupling"))?
        };
        self.resolved()
    }

    /// The same array fed from sources of another impedance than 50 Ω.
    pub fn with_source_impedance(mut self, ohms: f64) -> Result<Self> {
        self.feed.source_ohms =
            check_source_ohms(ohms).map_err(|error| error.about("impedance"))?;
        self.resolved()
    }

    /// The same array with the axes of each element, or with one set of axes for all.
    pub fn with_orientations(self, orientations: Vec<Orientation>) -> Result<Self> {
        let (count, given) = (self.positions().len(), orientations.len());
        if given != count && given != 1 {
            return Err(Error::argument(
                "orientations",
                format!("there must be 1 or {count}, not {given}"),
            ));
        }
        if !orientations.iter().all(|axes| axes.x().is_finite() && axes.z().is_finite()) {
            return Err(Error::argument("orientations", "the angles must be finite numbers"));
        }
        Self { layout: Arc::new(self.layout.oriented(orientations)), ..self }.resolved()
    }

    /// The whole array, with its elements, turned about the origin.
    pub fn rotated(mut self, turn: Orientation) -> Result<Self> {
        if !(turn.x().is_finite() && turn.z().is_finite()) {
            return Err(Error::argument("rotate", "the angles must be finite numbers"));
        }
        for centre in
            self.subarrays.iter_mut().flat_map(|subarrays| &mut Arc::make_mut(subarrays).centres)
        {
            *centre = turn.global(*centre);
        }
        Self { layout: Arc::new((*self.layout).clone().rotated(turn)), ..self }.resolved()
    }

    /// The same array, whose beams leave off each element whose normal is farther than `limit`
    /// from the beam.
    pub fn with_active_within(mut self, limit: Angle) -> Result<Self> {
        if !(limit > Angle::ZERO && limit <= Angle::from_degrees(180.0)) {
            return Err(Error::argument(
                "active_within",
                "it must be above 0 and at most 180 degrees",
            ));
        }
        self.steering.active_within = Some(limit);
        Ok(self)
    }

    /// The same array, whose beams and nulls are formed in this polarisation.
    #[must_use]
    pub fn with_polarisation(mut self, polarisation: Polarisation) -> Self {
        self.steering.polarisation = Some(polarisation);
        self
    }

    /// The same array, whose beams bring the coupled or embedded patterns into phase, and not
    /// just the elements' positions.
    pub fn with_matched_phases(mut self) -> Result<Self> {
        if self.is_separable() {
            return Err(Error::argument(
                "match_phases",
                "it needs embedded patterns, wires or a scattering matrix",
            ));
        }
        self.steering.matches_phases = true;
        Ok(self)
    }

    /// The same array, whose weights are compensated for coupling so that the ports' currents
    /// follow the taper.
    pub fn with_compensation(mut self) -> Result<Self> {
        if self.network().is_none() {
            return Err(Error::argument("compensate", "it needs wires or a scattering matrix"));
        }
        self.steering.compensates = true;
        Ok(self)
    }

    /// The same metal, with phases set for another frequency.
    pub fn retuned(mut self, frequency: Frequency) -> Result<Self> {
        if frequency == self.frequency {
            return Ok(self);
        }
        self.antennas = match self.antennas {
            Antennas::Alike(element) => Antennas::Alike(element.at(frequency, &mut self.warnings)?),
            Antennas::Embedded(patterns) => Antennas::Embedded(Arc::new(patterns.at(frequency)?)),
            wires => wires,
        };
        self.feed = self.feed.at(frequency, &mut self.warnings)?;
        Self { frequency, ..self }.resolved()
    }
}
