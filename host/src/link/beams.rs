//! Beams for a controller: one now, or a table of them.

use super::session::Link;
use super::state::BeamInForce;
use crate::array::Beam;
use crate::{Error, Result};
use beamwright_core::{Angle, Direction, Frequency};
use beamwright_firmware::protocol::{self, Request, TABLE_SIZE};
use serde::Serialize;

/// A beam that a controller has formed, with the codes that it reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FormedBeam {
    /// The frequency and the beam.
    #[serde(flatten)]
    pub beam: BeamInForce,
    /// Each element's codes.
    pub elements: Vec<ElementCodes>,
    /// What needs attention.
    pub warnings: Vec<String>,
}

/// The settings of one element's chips.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ElementCodes {
    /// The phase shifter's state.
    pub phase_code: u16,
    /// The gain control's state.
    pub gain_code: u16,
}

impl Link {
    /// Forms `beam`. Returns what the user should know about it.
    pub fn steer(&mut self, beam: &Beam) -> Result<Vec<String>> {
        self.command(&Request::Steer(wire_beam(beam)?))?;
        Ok(Vec::new())
    }

    /// The beam in force, with every element's codes.
    pub fn formed_beam(&mut self) -> Result<FormedBeam> {
        let state = self.state()?;
        let codes = self.codes(usize::from(state.elements).max(1))?.into_iter();
        let elements =
            codes.map(|code| ElementCodes { phase_code: code.phase, gain_code: code.gain });
        Ok(FormedBeam { beam: state.beam, elements: elements.collect(), warnings: state.warnings })
    }

    /// Changes the frequency, keeping the direction of the beam and of those in the table. Returns
    /// what the user should know about it.
    pub fn tune(&mut self, frequency: Frequency) -> Result<Vec<String>> {
        self.command(&Request::Tune(frequency.hz()))?;
        Ok(Vec::new())
    }

    /// Puts `beam` at a position of the table, from 0 to 120. Returns what the user should know
    /// about it.
    pub fn store(&mut self, position: u8, beam: &Beam) -> Result<Vec<String>> {
        self.command(&Request::Store(position, wire_beam(beam)?))?;
        Ok(Vec::new())
    }

    /// Replaces the table with `beams`, from position 0 on. Returns what the user should know
    /// about them.
    pub fn set_table(&mut self, beams: &[Beam]) -> Result<Vec<String>> {
        if beams.len() > TABLE_SIZE {
            let cause = format!("the table holds only {TABLE_SIZE} beams, not {}", beams.len());
            return Err(Error::input(cause));
        }
        let beams: Vec<_> = beams.iter().map(wire_beam).collect::<Result<_>>()?;
        self.command(&Request::ClearTable)?;
        for (position, beam) in (0..).zip(beams) {
            self.command(&Request::Store(position, beam))?;
        }
        Ok(Vec::new())
    }
}

/// Beams in the plane at `phi`, from θ = `from` towards `to` in steps of `step`: as many as the
/// table holds at most.
pub fn fan(from: Angle, to: Angle, step: Angle, phi: Angle) -> Result<Vec<Beam>> {
    let span = to.radians() - from.radians();
    let step = step.radians().copysign(span);
    let steps = span / step + 1e-9;
    if !(0.0..TABLE_SIZE as f64).contains(&steps) {
        let cause = format!("it must not be zero, and the table holds {TABLE_SIZE} beams");
        return Err(Error::argument("step", cause));
    }
    let theta = |n: u8| Angle::from_radians(from.radians() + step * f64::from(n));
    Ok((0..=steps as u8).map(|n| Beam::new(theta(n), phi)).collect())
}

fn wire_beam(beam: &Beam) -> Result<protocol::Beam> {
    if !beam.others.is_empty() || beam.true_time_delay || beam.unsteered {
        return Err(Error::input(
            "the controller forms one beam, with phase shifters; for several, load their weights",
        ));
    }
    beam.check()?;
    let is_on_beam = |null: &Direction| (null.vector() - beam.direction().vector()).norm() < 1e-9;
    if beam.monopulse.is_none() && beam.focus.is_none() && beam.nulls.iter().any(is_on_beam) {
        return Err(Error::input("a null lies where the beam points"));
    }
    beam.on_wire()
}
