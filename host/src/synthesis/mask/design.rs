//! An array's weights for a specification, and how well they meet it.

use super::codes::better_weights;
use super::levels::{DesignLevels, Goal, Measured, power};
use super::problem::Problem;
use super::request::{Demand, DesignOptions, Specification};
use super::samples::Sample;
use crate::array::{Array, Shared};
use crate::output::write_csv;
use crate::quantity::decibels;
use crate::synthesis::export::ShapedArray;
use crate::synthesis::plane::in_plane;
use crate::synthesis::summary::cut_degrees;
use crate::{Error, Result};
use beamwright_core::{Angle, Complex64, Vec3};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::path::Path;

/// A mask that is missed by less than this many decibels is met.
const SLACK_DB: f64 = 1e-3;

/// The weights that best meet a [`Specification`]. The same input always gives the same design.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct MaskDesign {
    /// The plane of the pattern, if it holds the z axis. Otherwise angles are from broadside.
    pub phi_deg: Option<f64>,
    /// The angle of broadside in that plane.
    pub broadside_deg: f64,
    /// Whether the design meets its mask, with the chips' codes unless it is ideal.
    pub is_met: bool,
    /// By how much it misses the mask, if it does.
    pub shortfall_db: Option<f64>,
    /// The figures with exact weights.
    #[serde(flatten)]
    pub exact: DesignLevels,
    /// The figures with those weights rounded to the nearest codes. Their JSON keys start with
    /// `rounded_`.
    #[serde(flatten, serialize_with = "rounded")]
    pub rounded: DesignLevels,
    /// The figures with the codes of [`MaskDesign::shaped`], the best that were found. Their JSON
    /// keys start with `quantised_`.
    #[serde(flatten, serialize_with = "quantised")]
    pub quantised: DesignLevels,
    /// The array with weights that give those codes. They are the exact weights if the design is
    /// ideal, or if the array names no chips.
    #[serde(flatten)]
    pub shaped: ShapedArray,
    /// What the user should know before trusting the design.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) demand: Demand,
    /// The exact weights, and those that the chips radiate.
    #[serde(skip)]
    pub(crate) patterns: [Measured; 2],
}

impl MaskDesign {
    /// Finds the weights with which `array` best does what is `wanted`.
    pub fn new(array: &Array, wanted: &Specification, options: &DesignOptions) -> Result<Self> {
        if options.max_loss.is_some_and(|loss| !(0.01..=60.0).contains(&loss)) {
            return Err(Error::argument("max_loss", "it must be from 0.01 to 60 dB"));
        }
        let demand = Demand::new(array, wanted, options)?;
        let goal = match wanted {
            Specification::Pencil(_) => Goal::Sidelobes,
            Specification::Mask(_) => Goal::Margin,
            Specification::Coverage(_) => Goal::Gain,
        };
        let (exact, fine, mut warnings) = optimise(&demand, goal, options)?;
        let check = samples(&demand, goal, demand.densities()[1]);
        let measure = |weights: &[Complex64]| Measured::new(&demand, goal, &check, weights);
        let build = |weights: Vec<Complex64>| -> Result<_> {
            let shaped = ShapedArray::new(array, demand.layout.shared(&weights))?;
            Ok((measure(shaped.steered().radiated())?, shaped))
        };
        let (mut built, mut shaped) = build(exact)?;
        let (exact, rounded) = (measure(shaped.weights())?, built.levels);
        let shares_codes = array.subarrays().is_some_and(|groups| groups.shared == Shared::Phase);
        if !(options.ideal || array.hardware().is_default() || shares_codes) {
            for weights in better_weights(&demand, &fine, &exact.weights, options.phase_only) {
                let other = build(weights)?;
                if other.0.merit_db > built.merit_db {
                    (built, shaped) = other;
                }
            }
        }
        if demand.is_pencil && exact.peak_db > 1.0 {
            warnings.push(format!(
                "levels are relative to the beam's direction, but the pattern is {:.1} dB higher \
                 elsewhere",
                exact.peak_db
            ));
        }
        let is_ideal = options.ideal || array.hardware().is_default();
        let margin = if is_ideal { &exact } else { &built }.levels.mask_margin_db;
        let shortfall_db = margin.map(|margin| -margin).filter(|&shortfall| shortfall > SLACK_DB);
        Ok(Self {
            phi_deg: demand.layout.plane.phi.map(Angle::degrees),
            broadside_deg: demand.layout.plane.degrees(0.0),
            is_met: shortfall_db.is_none(),
            shortfall_db,
            exact: exact.levels,
            rounded,
            quantised: built.levels,
            warnings: [shaped.warnings(), demand.warnings.clone(), warnings].concat(),
            shaped,
            demand,
            patterns: [exact, built],
        })
    }

    /// The weights before any search among the codes, with a largest size of 1.
    pub fn exact_weights(&self) -> &[Complex64] {
        &self.patterns[0].weights
    }

    /// Angles from broadside in the plane, and the level at each before and after quantisation.
    pub(crate) fn cut(&self) -> (Vec<f64>, [Vec<f64>; 2]) {
        let layout = &self.demand.layout;
        let sides = if layout.is_flat { 1.0 } else { 2.0 };
        let degrees = cut_degrees(sides * layout.wavelengths());
        let angles: Vec<f64> = degrees.iter().map(|angle| sides * angle.to_radians()).collect();
        let directions: Vec<Vec3> = angles.iter().map(|&angle| in_plane(angle)).collect();
        let levels = self.patterns.each_ref().map(|pattern| {
            let powers = layout.powers(&pattern.weights, &directions).into_iter();
            powers.map(|power| decibels(power) + pattern.offset_db).collect()
        });
        (angles, levels)
    }

    /// The mask's upper and lower bound at an `angle` from broadside; NaN where there is none.
    pub(crate) fn bounds(&self, angle: f64) -> [f64; 2] {
        let bounds = self.demand.in_plane(angle);
        let levels = match (self.exact.mask_margin_db, self.demand.is_pencil) {
            (Some(_), _) => [bounds.upper, bounds.lower],
            (None, true) => [bounds.upper.and(self.exact.sidelobe_db), None],
            // The wanted shape lies under the pattern at the level that was reached.
            (None, false) => {
                [None, bounds.lower.map(|lower| lower + self.patterns[0].lower_margin_db)]
            }
        };
        levels.map(|level| level.unwrap_or(f64::NAN))
    }

    /// Writes the level in the plane, before and after quantisation, and the bounds, as CSV.
    pub fn write_pattern(&self, path: &Path) -> Result<()> {
        let (angles, [exact, built]) = self.cut();
        let rows = angles.iter().enumerate().map(|(i, &angle)| {
            let [upper, lower] = self.bounds(angle);
            [self.demand.layout.plane.degrees(angle), exact[i], built[i], upper, lower]
        });
        write_csv(path, &["theta_deg", "level_db", "quantised_db", "upper_db", "lower_db"], rows)
    }
}

/// The samples at `density`. A beam under upper bounds alone is at 0 dB, so bounds at or above that
/// cannot be crossed and have no margin to give.
fn samples(demand: &Demand, goal: Goal, density: f64) -> Vec<Sample> {
    let mut samples = demand.samples(density);
    if demand.is_pencil && goal == Goal::Margin {
        samples.iter_mut().filter(|s| s.upper > 1.0 - 1e-9).for_each(|s| s.upper = f64::INFINITY);
    }
    samples
}

/// The best weights, the samples on which they are best, and warnings.
fn optimise(
    demand: &Demand,
    goal: Goal,
    options: &DesignOptions,
) -> Result<(Vec<Complex64>, Vec<Sample>, Vec<String>)> {
    let unknowns = demand.check_size(options.phase_only)?;
    let mut fine = samples(demand, goal, demand.densities()[0]);
    let has_upper = fine.iter().any(|sample| sample.upper.is_finite());
    if demand.is_pencil && !has_upper {
        return Err(Error::input(
            "the beam fills every direction, so there is no side lobe to lower",
        ));
    }
    let mut known = None;
    if goal == Goal::Margin && !has_upper && options.phase_only {
        // The design with the most gain is the best of those that meet a lower bound alone.
        let problem = Problem::new(demand, unknowns.clone(), fine.clone(), options)?;
        let x = problem.search(None).x;
        let weights = problem.weights(&x);
        if Measured::new(demand, goal, &fine, &weights)?.merit_db > 0.05 {
            return Ok((weights, with_ceiling(fine), Vec::new()));
        }
        known = Some(x);
    }
    if goal == Goal::Margin && !demand.is_pencil {
        fine = with_ceiling(fine);
    }
    let problem = Problem::new(demand, unknowns, fine.clone(), options)?;
    let mut best = problem.search(known);
    if !options.phase_only {
        best = problem.polish(best);
    }
    let weights = problem.weights(&best.x);
    let is_held = power(&weights) * best.ratios.worst().1 > 0.97 * problem.limits.most;
    let warning = (is_held && options.max_loss.is_none()).then(|| {
        "the design loses as much gain as it may; a larger limit on the loss would do better on \
         paper, with weaker and more fragile weights"
            .to_owned()
    });
    Ok((weights, fine, Vec::from_iter(warning)))
}

/// Gives the samples without an upper bound one at the top of the mask, so that the pattern does
/// not run wild there.
fn with_ceiling(mut samples: Vec<Sample>) -> Vec<Sample> {
    let uppers = samples.iter().map(|sample| sample.upper).filter(|upper| upper.is_finite());
    let top = samples.iter().map(|sample| sample.lower).fold(0.0, f64::max);
    let ceiling = uppers.fold((1.25 * top).max(1.0), f64::max);
    samples.iter_mut().for_each(|sample| sample.upper = sample.upper.min(ceiling));
    samples
}

fn rounded<S: Serializer>(levels: &DesignLevels, to: S) -> std::result::Result<S::Ok, S::Error> {
    prefixed("rounded", levels, to)
}

fn quantised<S: Serializer>(levels: &DesignLevels, to: S) -> std::result::Result<S::Ok, S::Error> {
    prefixed("quantised", levels, to)
}

fn prefixed<S: Serializer>(
    prefix: &str,
    levels: &impl Serialize,
    to: S,
) -> std::result::Result<S::Ok, S::Error> {
    let fields = serde_json::to_value(levels).map_err(serde::ser::Error::custom)?;
    let mut map = to.serialize_map(None)?;
    for (key, value) in fields.as_object().into_iter().flatten() {
        map.serialize_entry(&format!("{prefix}_{key}"), value)?;
    }
    map.end()
}
