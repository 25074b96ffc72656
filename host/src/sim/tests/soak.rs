//! Long runs of random commands over a bad line.

use super::*;
use crate::Result;
use crate::link::{Endpoint, Transport};
use beamwright_firmware::protocol::{Pace, Scan};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::time::Duration;

/// Corrupts, drops or repeats 1 % of what passes, each way.
struct Noisy(Endpoint, Pcg64);

impl Noisy {
    fn spoil(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut bytes = bytes.to_vec();
        match self.1.random_range(0..300) {
            0 if !bytes.is_empty() => {
                let place = self.1.random_range(0..bytes.len());
                bytes[place] ^= self.1.random_range(1..=255);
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
        self.0.send(&bytes)
    }

    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>> {
        self.0.receive(wait).map(|bytes| self.spoil(&bytes))
    }

    fn endpoint(&mut self) -> &mut Endpoint {
        &mut self.0
    }
}

const POSITIONS: u8 = 5;

/// What the controller of a half-wave line should hold.
struct Expected {
    theta: f64,
    hz: f64,
    table: [f64; POSITIONS as usize],
    scanning_at: Option<u8>,
}

impl Expected {
    /// Picks a command and follows it. Returns whether it is to be accepted.
    fn next(&mut self, random: &mut Pcg64) -> (Request, bool) {
        let (theta, position) =
            (random.random_range(-90.0..90.0), random.random_range(0..POSITIONS));
        let request = match random.random_range(0..12) {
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

pub(super) fn soak(target: &Target, commands: usize) {
    let link = Link::over(Noisy(Endpoint::open(target).unwrap(), Pcg64::seed_from_u64(7))).unwrap();
    let mut lab = Lab { link, array: line(8, ADAR1000) };
    lab.link.load(&lab.array).unwrap();
    (0..POSITIONS).for_each(|position| lab.run(&Request::Store(position, beam(0.0))));

    let mut expected =
        Expected { theta: 0.0, hz: 10e9, table: Default::default(), scanning_at: None };
    let mut random = Pcg64::seed_from_u64(8);
    for count in 0..commands {
        let (request, accepted) = expected.next(&mut random);
        assert_eq!(lab.refusal(&request).is_none(), accepted, "command {count}: {request:?}");
        let phases = match target {
            Target::Sim => lab.phases(),
            _ => lab.reported().iter().flatten().map(|code| code.phase).collect(),
        };
        assert!(expected.allows(&phases), "command {count}: {request:?}");
    }
    assert!(lab.link.status().unwrap().damaged_frames as usize >= commands / 500);
}

#[test]
fn a_million_commands_over_a_bad_line_give_no_wrong_beam() {
    soak(&Target::Sim, 1_000_000);
}
