//! How the waves on an array's ports become a far field.
//!
//! Every array is a set of sources, excited by a linear function of the weights. The sources share
//! one pattern, so that an array factor sums them, unless they face different ways or have embedded
//! patterns.

use super::element::{Element, Unturned};
use super::embedded::{Embedded, PhaseReference};
use super::feed::Feed;
use super::frame::Span;
use super::layout::Layout;
use crate::coupling::{Matrix, Network, Placement, Wire};
use crate::engine::{ElementPower, Radiators};
use crate::{Error, Result};
use beamwright_core::array::Axis;
use beamwright_core::{Complex64, Frequency, Length, Vec3};
use std::sync::Arc;

/// What the elements are said to be.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "each array has one")]
pub(super) enum Antennas {
    Alike(Element),
    Embedded(Arc<Embedded>),
    Wires(Wire),
}

/// What is known of the realised gain.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Gain {
    #[default]
    Unknown,
    /// It is this factor times the squared field, over the sum of the squared weights.
    FromField(f64),
    /// It is the directivity, times the mismatch factor, times this efficiency.
    FromMismatch(f64),
}

/// What follows from the layout, the antennas and the feed at one frequency.
#[derive(Debug, Default)]
pub(super) struct Radiation {
    /// The sources' common pattern, turned as they are. Embedded patterns leave it isotropic.
    pub(super) element: Element,
    /// The sources, if they have no common pattern.
    pub(super) unlike: Option<Radiators>,
    /// Where the sources are, unless they are the elements themselves.
    pub(super) sources: Option<Vec<Vec3>>,
    /// Takes the weights to the sources' excitations, unless the two are the same.
    pub(super) transfer: Option<Matrix>,
    /// The ports, referred to the sources' impedance.
    pub(super) network: Option<Network>,
    pub(super) gain: Gain,
    pub(super) warnings: Vec<String>,
}

impl Radiation {
    pub(super) fn new(
        layout: &Layout,
        antennas: &Antennas,
        feed: &Feed,
        frequency: Frequency,
    ) -> Result<Self> {
        let coupled = feed
            .network
            .as_ref()
            .map(|network| network.with_sources(feed.source_ohms))
            .transpose()?;
        match (antennas, coupled) {
            (Antennas::Wires(_), Some(_)) => Err(Error::input(
                "the coupling of wires is solved, so they take no scattering matrix",
            )),
            (Antennas::Wires(wire), None) => {
                Self::of_wires(layout, wire, frequency, feed.source_ohms)
            }
            (Antennas::Embedded(patterns), coupled) => {
                let (network, transfer) = coupled.unzip();
                Ok(Self {
                    network,
                    transfer: transfer.flatten(),
                    ..Self::of_embedded(layout, patterns, frequency)?
                })
            }
            (Antennas::Alike(element), None) => Self::of_alike(layout, element, frequency),
            (Antennas::Alike(element), Some((network, _))) => {
                let mut radiation = Self::of_alike(layout, element, frequency)?;
                radiation.warnings.push(
                    "the coupled pattern is approximate: it comes from the scattering matrix and one \
                     isolated pattern, and holds for dipole-like elements measured at their \
                     terminals. The reflections are exact"
                        .into(),
                );
                let (transfer, gain) =
                    (Some(network.currents()), Gain::FromMismatch(element.efficiency()));
                Ok(Self { transfer, network: Some(network), gain, ..radiation })
            }
        }
    }

    fn of_alike(layout: &Layout, element: &Element, frequency: Frequency) -> Result<Self> {
        let mut radiation = Self { element: element.clone(), ..Self::default() };
        if let [common] = layout.orientations[..] {
            radiation.element = radiation.element.turned(common);
            radiation.warnings.extend(facing_warning(layout, &radiation.element));
        } else if element.is_isotropic() {
            radiation.element = radiation.element.turned(layout.turn);
            if layout.has_one_normal() {
                radiation.warnings.push(
                    "isotropic elements have no polarisation, so their roll changes nothing".into(),
                );
            }
        } else {
            let element = Arc::new(Unturned(element.clone()));
            radiation.unlike = Some(Radiators::oriented(
                &layout.positions,
                &layout.orientations,
                element,
                frequency,
            )?);
        }
        Ok(radiation)
    }

    fn of_embedded(layout: &Layout, patterns: &Embedded, frequency: Frequency) -> Result<Self> {
        patterns.check(layout.positions.len(), frequency)?;
        let unturned: Vec<_> =
            layout.positions.iter().map(|&position| layout.turn.local(position)).collect();
        let mut warnings = patterns.warnings.clone();
        warnings.extend(patterns.reference_warning(&unturned, frequency));
        let at_element = patterns.reference == PhaseReference::Element;
        let radiators = Radiators::embedded(
            &layout.positions,
            patterns.gains(),
            at_element,
            layout.turn,
            frequency,
        )?;
        Ok(Self {
            unlike: Some(radiators),
            gain: Gain::FromField(1.0),
            warnings,
            ..Self::default()
        })
    }

    fn of_wires(layout: &Layout, wire: &Wire, frequency: Frequency, ohms: f64) -> Result<Self> {
        let (axes, wavelength) = (layout.orientation(0), frequency.wavelength().metres());
        let sense = |n: usize| {
            let own = layout.orientation(n);
            let sense = own.global(wire.axis.unit()).dot(axes.global(wire.axis.unit()));
            if sense.abs() < 1.0 - 1e-9 {
                return Err(Error::input(format!(
                    "wires must be parallel, but 0 and {n} are not; embedded patterns describe any others"
                )));
            }
            if wire.ground.is_some() && own.z().dot(axes.z()) < 1.0 - 1e-9 {
                return Err(Error::argument(
                    "ground",
                    format!(
                        "elements 0 and {n} face different ways, so they share no ground plane"
                    ),
                ));
            }
            Ok(sense.signum())
        };
        let placement = Placement {
            positions: layout
                .positions
                .iter()
                .map(|&position| axes.local(position) * wavelength.recip())
                .collect(),
            senses: (0..layout.positions.len()).map(sense).collect::<Result<_>>()?,
        };
        let solution = wire.solve(&placement, frequency, ohms)?;
        let mut element = Element::of_mode(solution.mode, wire.axis).turned(axes);
        if let Some(height) = wire.ground {
            // The images of vertical wires are among the sources already.
            element = element.with_ground(
                if wire.axis == Axis::Z { Length::default() } else { height },
                frequency,
            );
        }
        Ok(Self {
            gain: Gain::FromField(element.image_factor().norm_sqr()),
            warnings: facing_warning(layout, &element).into_iter().collect(),
            element,
            unlike: None,
            sources: Some(
                solution
                    .sources
                    .into_iter()
                    .map(|source| axes.global(source) * wavelength)
                    .collect(),
            ),
            transfer: Some(solution.transfer),
            network: Some(solution.network),
        })
    }

    /// The sources' excitations for these weights.
    pub(super) fn excitations(&self, weights: &[Complex64]) -> Vec<Complex64> {
        self.transfer.as_ref().map_or_else(|| weights.to_vec(), |transfer| transfer.times(weights))
    }

    /// Each port's response, from each source's.
    pub(super) fn per_port(&self, per_source: Vec<Complex64>) -> Vec<Complex64> {
        match &self.transfer {
            Some(transfer) => transfer.after(&per_source),
            None => per_source,
        }
    }
}

/// Says so if a plane of elements faces one way and they face another.
fn facing_warning(layout: &Layout, element: &Element) -> Option<String> {
    let angle = layout.fitted.z().dot(element.normal()).abs().min(1.0).acos().to_degrees();
    (layout.span == Span::Plane && element.has_front() && angle > 30.0).then(|| {
        format!(
            "the elements face {angle:.0}° away from the normal of the plane that they lie in; \
             give their normals in the geometry's table, or lay them out flat and use `rotate`"
        )
    })
}
