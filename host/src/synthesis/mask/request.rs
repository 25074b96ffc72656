//! What a design is to do, and its bounds in each direction.

use super::bounds::{Bounds, Mask};
use crate::array::Array;
use crate::quantity::decibels;
use crate::synthesis::coverage::Across;
use crate::synthesis::flatness::FAINT;
use crate::synthesis::layout::Layout;
use crate::synthesis::plane::{PatternPlane, in_plane};
use crate::synthesis::target::Target;
use crate::{Error, Result};
use beamwright_core::{Angle, Direction, Vec3};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// What an array's pattern is to do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Specification {
    /// Have the lowest side lobes farther than this angle from the beam.
    Pencil(Angle),
    /// Keep within a mask, by the widest margin.
    Mask(Mask),
    /// Have the most gain that follows this shape: the least of |F|/|D| is made as high as it can
    /// be. This is for designs by phase alone.
    Coverage(Target),
}

/// Where a [`Specification`] holds, and what the weights may do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DesignOptions {
    /// The θ of a pencil beam, or of the beam under a mask without a lower bound. The default is
    /// broadside, or the middle of the mask's highest part.
    pub theta: Option<Angle>,
    /// The plane of the pattern, and the φ of that beam.
    pub phi: Option<Angle>,
    /// What a planar array does across that plane. By default a symmetric mask is turned about the
    /// beam, and anything else is a fan.
    pub across: Option<Across>,
    /// Whether every element must have the same amplitude.
    pub phase_only: bool,
    /// The most gain, in dB, that the beam may lose against one of the greatest gain. The default
    /// allows a taper of 6 dB and the power that the bounds ask for, and so no superdirectivity.
    pub max_loss: Option<f64>,
    /// Whether to keep the exact weights, with no search among the chips' codes.
    pub ideal: bool,
}

/// How a mask against one angle covers the directions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spread {
    /// It holds in the plane alone, which is all that a line of elements can tell apart.
    Plane,
    /// Its upper bounds hold on cones about the x axis. Its lower ones hold in the plane, or over
    /// a sector across it.
    Fan(Across),
    /// Its angles are from the beam, all round.
    Round,
}

/// A [`Specification`] laid over an array's directions.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub(crate) layout: Layout,
    /// Against the angle from broadside, or from the beam if it is round.
    pub(super) mask: Mask,
    pub(super) spread: Spread,
    /// The beam's angle from broadside.
    pub(super) aim: f64,
    /// Whether levels are relative to the beam's, there being no lower bound.
    pub(super) is_pencil: bool,
    pub(super) warnings: Vec<String>,
}

impl Demand {
    pub(super) fn new(
        array: &Array,
        wanted: &Specification,
        options: &DesignOptions,
    ) -> Result<Self> {
        let (plane, aim) = match options.theta.zip(options.phi) {
            Some((theta, phi)) => {
                let plane = PatternPlane::through(array, theta, phi)?;
                (plane, Some(plane.angle_of(Direction::from_theta_phi(theta, phi))))
            }
            None => {
                let plane = PatternPlane::new(array, options.phi)?;
                (plane, options.theta.map(|theta| theta.radians() - plane.broadside))
            }
        };
        if aim.is_some_and(|aim| aim.is_nan() || aim.abs() > FRAC_PI_2 + 1e-9) {
            let [from, to] = [-FRAC_PI_2, FRAC_PI_2].map(|end| plane.degrees(end));
            return Err(Error::argument(
                "theta",
                format!("this array's beam must be from {from}° to {to}°"),
            ));
        }
        let layout = Layout::new(array, plane, aim.unwrap_or(0.0)).checked()?;
        let across = Across::of(&layout, options.across)?;
        let mut demand = Self {
            spread: match across {
                _ if layout.is_line => Spread::Plane,
                Across::Round => Spread::Round,
                fan => Spread::Fan(fan),
            },
            layout,
            mask: Mask::through([]),
            aim: aim.unwrap_or(0.0),
            is_pencil: false,
            warnings: Vec::new(),
        };
        match wanted {
            Specification::Pencil(half_width) => {
                demand.set_pencil(half_width.radians(), options)?
            }
            Specification::Mask(mask) => demand.set_mask(mask, options)?,
            Specification::Coverage(target) => demand.set_coverage(target, options)?,
        }
        if options.theta.is_some() && !demand.is_pencil && demand.spread != Spread::Round {
            let cause = "the wanted pattern's own angles already say where the beam is";
            return Err(Error::argument("theta", cause));
        }
        if !matches!(wanted, Specification::Pencil(_)) && demand.spread != Spread::Round {
            demand.warnings.extend(plane.warning());
        }
        Ok(demand)
    }

    fn set_pencil(&mut self, half_width: f64, options: &DesignOptions) -> Result<()> {
        if !(1e-6..FRAC_PI_2).contains(&half_width) {
            return Err(Error::argument("pencil", "the half-width must be above 0° and under 90°"));
        }
        if options.across.is_some_and(|across| across != Across::Round) {
            return Err(Error::argument("across", "a pencil beam is round"));
        }
        let (level, free) = (Bounds { upper: Some(0.0), lower: None }, Bounds::default());
        let sides =
            [(-TAU, level), (-half_width, level), (0.0, free), (half_width, level), (TAU, level)];
        (self.mask, self.is_pencil) = (Mask::through(sides), true);
        if self.layout.is_line {
            self.mask = self.mask.shifted(self.aim);
        } else {
            self.spread = Spread::Round;
        }
        Ok(())
    }

    fn set_mask(&mut self, mask: &Mask, options: &DesignOptions) -> Result<()> {
        if matches!(options.across, Some(Across::Shaped(_))) {
            return Err(Error::argument("across", "with a mask it must be pencil or round"));
        }
        self.warnings.extend_from_slice(mask.warnings());
        let (broadside, starts_at_zero) = (self.layout.plane.broadside, mask.ends().0 == 0.0);
        self.mask = mask.shifted(-broadside);
        if !self.layout.is_line && options.across != Some(Across::Pencil) {
            let (is_asked, about_beam) =
                (self.spread == Spread::Round, self.mask.shifted(-self.aim));
            if about_beam.is_symmetric() {
                (self.mask, self.spread) = (about_beam, Spread::Round);
            } else if starts_at_zero && (is_asked || broadside == 0.0) {
                (self.mask, self.spread) = (mask.clone(), Spread::Round);
            } else if is_asked {
                let cause = "a round mask must start at 0°, or be symmetric about the beam";
                return Err(Error::argument("across", cause));
            }
        }
        self.check_reach()?;
        self.is_pencil = self.mask.rows().all(|row| row.1.lower.is_none());
        if self.is_pencil {
            self.open_beam(options.theta.is_some())?;
        }
        Ok(())
    }

    /// Refuses bounds that would be ignored, and says where a mask sets none.
    fn check_reach(&mut self) -> Result<()> {
        let edge = FRAC_PI_2 + 1e-4;
        let [from, to] = [-FRAC_PI_2, FRAC_PI_2].map(|end| self.layout.plane.degrees(end));
        let is_cut_off = self.layout.is_flat || matches!(self.spread, Spread::Fan(_));
        let mut behind = self.mask.rows().filter(|row| is_cut_off && row.0.abs() > edge);
        if behind.clone().any(|row| row.1.lower.is_some()) {
            let cause = format!(
                "this array shapes its beam from {from}° to {to}°, but there is a lower bound beyond that"
            );
            return Err(Error::argument("mask", cause));
        }
        if self.spread == Spread::Round {
            return Ok(());
        }
        if behind.next().is_some() {
            self.warnings.push(format!(
                "the mask is held from {from}° to {to}° only, in front of the array"
            ));
        }
        let (first, last) = self.mask.ends();
        if first > -1.55 || last < 1.55 {
            let [first, last] = [first, last].map(|end| self.layout.plane.degrees(end));
            self.warnings.push(format!("the mask sets no bound outside {first}° to {last}°"));
        }
        Ok(())
    }

    /// Aims a mask of upper bounds alone, and frees the top of the beam, whose level is 0 dB by
    /// definition and so can have no margin under 0 dB.
    fn open_beam(&mut self, is_aimed: bool) -> Result<()> {
        let is_open = |angle: f64| self.mask.at(angle).upper.is_none_or(|upper| upper >= -1e-9);
        if !is_aimed && self.spread != Spread::Round {
            let (first, last) = self.mask.ends();
            let steps: Vec<f64> =
                (-9000..=9000).map(|step| (f64::from(step) / 100.0).to_radians()).collect();
            let runs = steps.split(|&angle| !is_open(angle)).filter(|run| !run.is_empty());
            let enclosed =
                runs.filter(|run| run[0] >= first - 1e-3 && run[run.len() - 1] <= last + 1e-3);
            let middle = |run: &[f64]| 0.5 * (run[0] + run[run.len() - 1]);
            let middles: Vec<f64> = enclosed.map(middle).collect();
            // A mask that only cuts sectors out of an open sky leaves the beam at broadside.
            if let [middle] = middles[..] {
                let is_walled = [-FRAC_PI_2, FRAC_PI_2].iter().all(|&end| !is_open(end));
                self.aim = if is_walled || !is_open(0.0) { middle } else { 0.0 };
            }
        }
        if !is_open(if self.spread == Spread::Round { 0.0 } else { self.aim }) {
            let cause = "the beam's level is 0 dB, which the mask forbids there; give `theta`, or a lower bound for the beam";
            return Err(Error::argument("mask", cause));
        }
        if self.mask.rows().all(|row| row.1.upper.is_none_or(|upper| upper >= 0.0)) {
            let cause =
                "levels are relative to the beam, so the mask needs an upper bound under 0 dB";
            return Err(Error::argument("mask", cause));
        }
        Ok(())
    }

    fn set_coverage(&mut self, target: &Target, options: &DesignOptions) -> Result<()> {
        if !options.phase_only {
            let cause =
                "a wanted pattern needs it here; with free amplitudes, fit the pattern instead";
            return Err(Error::argument("phase_only", cause));
        }
        let target = target.about(self.layout.plane.broadside)?;
        self.warnings.extend_from_slice(target.warnings());
        if target.is_weighted() {
            let warning = "a design by phase alone seeks gain, and ignores weights and transitions; \
                           a mask can hold its side lobes down";
            self.warnings.push(warning.into());
        }
        let mut angles: Vec<f64> =
            (0..=3600).map(|step| PI * f64::from(step) / 3600.0 - FRAC_PI_2).collect();
        angles.extend(target.corners());
        angles.sort_by(f64::total_cmp);
        let peak = target.peak();
        let bounds = |angle: f64| {
            let field = target.at(angle).field.norm() / peak;
            (angle, Bounds { upper: None, lower: (field > FAINT).then(|| decibels(field * field)) })
        };
        self.mask = Mask::through(angles.into_iter().map(bounds));
        Ok(())
    }

    /// The direction of the beam.
    pub(super) fn beam(&self) -> Vec3 {
        in_plane(self.aim)
    }

    /// The bounds at an `angle` from broadside in the plane.
    pub(crate) fn in_plane(&self, angle: f64) -> Bounds {
        self.bounds(in_plane(angle))
    }

    /// The bounds towards `direction`.
    pub(super) fn bounds(&self, direction: Vec3) -> Bounds {
        let angle = match self.spread {
            Spread::Plane => direction.x.atan2(direction.z),
            Spread::Fan(_) => direction.x.atan2(direction.y.hypot(direction.z)),
            Spread::Round => self.beam().cross(direction).norm().atan2(self.beam().dot(direction)),
        };
        // A mask that reaches end-fire goes on behind the array, and past a tilted beam's horizon.
        let (first, last) = self.mask.ends();
        let mut bounds = match angle {
            _ if angle > last && last > 1.55 => Bounds { lower: None, ..self.mask.at(last) },
            _ if angle < first && first < -1.55 => Bounds { lower: None, ..self.mask.at(first) },
            _ => self.mask.at(angle),
        };
        if let Spread::Fan(across) = self.spread {
            let is_inside = match across {
                Across::Shaped(sector) => {
                    sector.field(Angle::from_radians(direction.y.asin())) > 0.0
                }
                _ => direction.y.abs() < 1e-9,
            };
            bounds.lower = bounds.lower.filter(|_| is_inside && direction.z >= 0.0);
        }
        bounds
    }
}
