//! Long runs of random commands over a bad line, with restarts, overruns and reconnections.

use super::*;
use crate::link::{Endpoint, Transport};
use crate::{Error, Result};
use beamwright_firmware::protocol::{Pace, ResetCause, Scan};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// What befalls the simulator at some byte of the next frame.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Accident {
    Restart,
    Overrun,
}

/// Corrupts, drops or repeats 1 % of what passes, each way.
struct Noisy {
    endpoint: Endpoint,
    random: Pcg64,
    accident: Arc<Mutex<Option<Accident>>>,
}

impl Noisy {
    fn spoil(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut bytes = bytes.to_vec();
        match self.random.random_range(0..300) {
            0 if !bytes.is_empty() => {
                let place = self.random.random_range(0..bytes.len());
                bytes[place] ^= self.random.random_range(1..=255);
                bytes
            }
            1 => Vec::new(),
            2 => bytes.repeat(2),
            _ => bytes,
        }
    }
}

impl Transport for Noisy {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let bytes = self.spoil(bytes);
        let accident = self.accident.lock().unwrap().take();
        let (Some(accident), Endpoint::Sim(sim)) = (accident, &mut self.endpoint) else {
            return self.endpoint.send(&bytes);
        };
        let (before, after) = bytes.split_at(self.random.random_range(0..=bytes.len()));
        sim.send(before);
        match accident {
            Accident::Restart => sim.reset(ResetCause::Watchdog),
            Accident::Overrun => sim.overrun(),
        }
        sim.send(after);
        Ok(())
    }

    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>> {
        self.endpoint.receive(wait).map(|bytes| self.spoil(&bytes))
    }

    fn endpoint(&mut self) -> &mut Endpoint {
        &mut self.endpoint
    }
}

const POSITIONS: u8 = 5;

/// What the controller of a half-wave line should hold.
struct Expected {
    theta: f64,
    hz: f64,
    table: [f64; POSITIONS as usize],
    scanning_at: Option<u8>,
    is_transmitting: bool,
}

impl Expected {
    /// What is saved, and so what a restart leaves.
    const SAVED: Self = Self {
        theta: 0.0,
        hz: 10e9,
        table: [-40.0, -15.0, 5.0, 25.0, 60.0],
        scanning_at: None,
        is_transmitting: false,
    };

    /// Picks a command and follows it. Returns whether it is to be accepted.
    fn next(&mut self, random: &mut Pcg64) -> (Request, bool) {
        let (theta, position) =
            (random.random_range(-90.0..90.0), random.random_range(0..POSITIONS));
        let request = match random.random_range(0..14) {
            0..3 => {
                (self.theta, self.scanning_at) = (theta, None);
                steer(theta)
            }
            3 => {
                self.table[usize::from(position)] = theta;
                Request::Store(position, beam(theta))
            }
            4 => {
                (self.theta, self.scanning_at) = (self.table[usize::from(position)], None);
                Request::Recall(position)
            }
            5 => {
                self.hz = random.random_range(8e9..12e9);
                Request::Tune(self.hz)
            }
            6 => return (Request::Recall(POSITIONS), false),
            7 | 8 => {
                self.scan_to(0);
                Request::Scan(Some(Scan { first: 0, last: POSITIONS - 1, pace: Pace::Command }))
            }
            9 | 10 => {
                self.is_transmitting = random.random();
                Request::Transmit(self.is_transmitting)
            }
            // A step shows at once if a repeated frame is carried out twice.
            _ => {
                let Some(position) = self.scanning_at else { return (Request::Step, false) };
                self.scan_to((position + 1) % POSITIONS);
                Request::Step
            }
        };
        (request, true)
    }

    fn scan_to(&mut self, position: u8) {
        (self.theta, self.scanning_at) = (self.table[usize::from(position)], Some(position));
    }

    /// Whether each index is the nearest, give or take 0.01°.
    fn allows(&self, phases: &[u16]) -> bool {
        let step = -64.0 * self.hz / 10e9 * self.theta.to_radians().sin();
        phases.iter().zip(0..).all(|(&phase, n)| {
            let error = f64::from(phase) - step * (f64::from(n) - 3.5);
            ((error + 64.0).rem_euclid(128.0) - 64.0).abs() <= 0.5 + 0.01 / 2.8125
        })
    }
}

/// Only the simulator has accidents, since the emulator can save nothing to restart with.
pub(super) fn soak(target: &Target, commands: usize) {
    let (is_simulated, accident) = (*target == Target::Sim, Arc::default());
    let (endpoint, random) = (Endpoint::open(target).unwrap(), Pcg64::seed_from_u64(7));
    let link = Link::over(Noisy { endpoint, random, accident: Arc::clone(&accident) }).unwrap();
    let mut lab = Lab { link, array: line(8, TRANSMITTER) };
    lab.link.load(&lab.array).unwrap();
    (0..)
        .zip(Expected::SAVED.table)
        .for_each(|(n, theta)| lab.run(&Request::Store(n, beam(theta))));
    if is_simulated {
        lab.run(&Request::Save);
    }

    let (mut expected, mut random) = (Expected::SAVED, Pcg64::seed_from_u64(8));
    let (mut overruns, mut damaged_frames) = (0, 0);
    for count in 0..commands {
        let befalls = match random.random_range(0..1000) {
            0 if is_simulated => Some(Accident::Restart),
            1 | 2 if is_simulated => Some(Accident::Overrun),
            3..6 => lab.link.reconnect().map(|()| None).unwrap(),
            _ => None,
        };
        if befalls == Some(Accident::Restart) {
            damaged_frames += lab.link.status().unwrap().damaged_frames;
        }
        *accident.lock().unwrap() = befalls;
        let (request, accepted) = expected.next(&mut random);
        let outcome = lab.link.exchange(&request);
        let place = || format!("command {count}: {request:?} with {befalls:?} gave {outcome:?}");

        if befalls == Some(Accident::Restart) {
            // If the reply got out first, the next request learns of it.
            let told = outcome.clone().and_then(|_| lab.link.status());
            assert!(matches!(told, Err(Error::Restarted(_))), "{}", place());
            assert_eq!(lab.link.status().unwrap().reset_cause, ResetCause::Watchdog);
            (expected, overruns) = (Expected::SAVED, 0);
        } else {
            assert_eq!(outcome == Ok(Reply::Done), accepted, "{}", place());
        }
        if befalls == Some(Accident::Overrun) {
            let state = lab.link.state().unwrap();
            overruns += 1;
            assert_eq!(state.input_losses, Some(overruns), "{}", place());
            // The lost bytes may have said "off", so the controller may take them to have.
            expected.is_transmitting &= state.transmitting;
        }

        let (phases, is_transmitting) = match is_simulated {
            true => (lab.phases(), lab.rig().is_transmitting()),
            false => {
                let phases = lab.reported().iter().flatten().map(|code| code.phase).collect();
                (phases, lab.link.status().unwrap().transmitting)
            }
        };
        assert!(expected.allows(&phases), "{}", place());
        assert_eq!(is_transmitting, expected.is_transmitting, "{}", place());
    }
    damaged_frames += lab.link.status().unwrap().damaged_frames;
    assert!(damaged_frames as usize >= commands / 500);
}

#[test]
fn a_million_commands_with_accidents_give_no_wrong_beam_and_no_stray_transmitter() {
    soak(&Target::Sim, 1_000_000);
}
