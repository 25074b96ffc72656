//! One pattern for each element, taken with the other ports terminated.

use super::section::choice;
use crate::field::FarField;
use crate::{Error, Result, formats};
use beamwright_core::array::steering;
use beamwright_core::{Angle, Direction, Frequency, Vec3};
use std::f64::consts::PI;
use std::path::PathBuf;
use std::str::FromStr;

/// The elements and the directions in which the phase reference is tested.
const TESTED_ELEMENTS: usize = 32;
const TESTED_DIRECTIONS: usize = 100;
const GOLDEN_ANGLE_DEG: f64 = 137.507_764;

/// The point to which the phase of an embedded pattern refers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PhaseReference {
    /// One point for all elements, as when a whole model's far field is exported.
    Origin,
    /// The element's own position.
    Element,
}

impl FromStr for PhaseReference {
    type Err = Error;

    /// Reads `origin` or `element`.
    fn from_str(word: &str) -> Result<Self> {
        choice(&word.into(), &[("origin", Self::Origin), ("element", Self::Element)])
    }
}

#[derive(Debug)]
pub(super) struct Embedded {
    /// Each for 1 W incident.
    patterns: Vec<FarField>,
    pub(super) reference: PhaseReference,
    /// Empty if the patterns were given in code.
    paths: Vec<PathBuf>,
    pub(super) warnings: Vec<String>,
}

impl Embedded {
    /// Takes patterns for the incident power that each states, or else for 1 W.
    pub(super) fn new(patterns: Vec<FarField>, reference: PhaseReference) -> Self {
        let for_one_watt = |pattern: FarField| {
            let watts = pattern.incident_power().unwrap_or(1.0);
            pattern.scaled(watts.recip())
        };
        let patterns = patterns.into_iter().map(for_one_watt).collect();
        Self { patterns, reference, paths: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn read(
        paths: Vec<PathBuf>,
        reference: PhaseReference,
        frequency: Frequency,
    ) -> Result<Self> {
        let (patterns, warnings) = formats::read_embedded(&paths, frequency)?;
        Ok(Self { patterns, reference, paths, warnings })
    }

    /// The patterns that the same files hold for another frequency.
    pub(super) fn at(&self, frequency: Frequency) -> Result<Self> {
        if self.paths.is_empty() {
            return Err(Error::input(
                "the embedded patterns are known at the array's own frequency only",
            ));
        }
        Self::read(self.paths.clone(), self.reference, frequency)
    }

    /// Refuses patterns that cannot be those of `count` elements at `frequency`.
    pub(super) fn check(&self, count: usize, frequency: Frequency) -> Result<()> {
        let is_mistuned = |pattern: &FarField| {
            pattern.frequency().is_some_and(|own| (own.hz() / frequency.hz() - 1.0).abs() > 0.01)
        };
        let source = |n: usize| match self.paths.get(n).or(self.paths.first()) {
            Some(path) => path.display().to_string(),
            None => format!("pattern {n}"),
        };
        let given = self.patterns.len();
        let cause = if given != count {
            let place = match &self.paths[..] {
                [] => String::new(),
                [only] => format!(" in {}", only.display()),
                [first, .., last] => format!(", from {} to {}", first.display(), last.display()),
            };
            format!("the array has {count} elements, but there are {given} patterns{place}")
        } else if let Some(n) = self.patterns.iter().position(|pattern| !pattern.has_phase()) {
            format!("{}: it holds levels only, and an embedded pattern needs its phase", source(n))
        } else if let Some(n) =
            self.patterns.iter().position(is_mistuned).filter(|_| self.paths.is_empty())
        {
            format!("{} is not for {frequency}", source(n))
        } else {
            return Ok(());
        };
        Err(Error::input(cause))
    }

    /// The patterns scaled so that their power is the realised gain.
    pub(super) fn gains(&self) -> Vec<FarField> {
        self.patterns.iter().map(|pattern| pattern.clone().scaled(4.0 * PI)).collect()
    }

    /// Says so if the patterns fit the other phase reference better. `positions` are in their axes.
    ///
    /// An element's own pattern changes slowly with direction, and the phase of a position far from
    /// the reference changes fast, so the right reference is the one that leaves it smoothest.
    pub(super) fn reference_warning(
        &self,
        positions: &[Vec3],
        frequency: Frequency,
    ) -> Option<String> {
        let mut roughness = [0.0; 2];
        let stride = positions.len().div_ceil(TESTED_ELEMENTS);
        for (pattern, &position) in self.patterns.iter().zip(positions).step_by(stride) {
            for [first, second] in neighbouring_samples(pattern) {
                let shift = |(theta, phi)| {
                    steering(position, frequency, Direction::from_theta_phi(theta, phi))
                };
                let (here, there) = (pattern.at(first.0, first.1), pattern.at(second.0, second.1));
                for (sum, turn) in
                    roughness.iter_mut().zip([1.0.into(), shift(second) / shift(first)])
                {
                    *sum += (0..2)
                        .map(|part| (there[part] * turn - here[part]).norm_sqr())
                        .sum::<f64>();
                }
            }
        }
        let [at_element, at_origin] = roughness;
        let (stated, other, likely) = match self.reference {
            PhaseReference::Element => (at_element, at_origin, "origin"),
            PhaseReference::Origin => (at_origin, at_element, "element"),
        };
        (stated > 1.3 * other).then(|| {
            format!(
                "the embedded patterns' phases fit phase_reference = \"{likely}\" better than the \
                 one given; with the wrong one, beams point the wrong way"
            )
        })
    }
}

/// The (θ, φ) of pairs of neighbouring samples of `pattern`, spread over the sphere on a golden
/// spiral. Between its samples, a fast phase on a coarse grid would look smoother than it is.
fn neighbouring_samples(pattern: &FarField) -> impl Iterator<Item = [(Angle, Angle); 2]> {
    let pair_near = |angles: &[f64], degrees: f64| {
        let second = angles.partition_point(|&angle| angle < degrees).max(1).min(angles.len() - 1);
        [second.saturating_sub(1), second].map(|n| Angle::from_degrees(angles[n]))
    };
    (0..TESTED_DIRECTIONS).flat_map(move |n| {
        let theta = (1.0 - (2 * n + 1) as f64 / TESTED_DIRECTIONS as f64).acos().to_degrees();
        let [theta, below] = pair_near(pattern.theta_deg(), theta);
        let [phi, beside] = pair_near(pattern.phi_deg(), n as f64 * GOLDEN_ANGLE_DEG % 360.0);
        [[(theta, phi), (below, phi)], [(theta, phi), (theta, beside)]]
    })
}
