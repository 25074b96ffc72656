//! Slow, restarting and old controllers.

use super::testing::{Firmware, line, meddled};
use super::*;
use crate::array::Beam;
use crate::verify::verify;
use crate::{Angle, Error, Frequency, Result};
use beamwright_firmware::protocol::frame::{Received, Receiver};
use beamwright_firmware::protocol::{Request, Restart};
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

const TRANSMITTER: &str = "hardware = { chip = 'adar1000', direction = 'transmit' }";

fn towards(theta: f64) -> Beam {
    Beam::new(Angle::from_degrees(theta), Angle::ZERO)
}

fn two_beams() -> Beam {
    let mut beam = towards(-20.0);
    beam.others.push((towards(35.0).direction(), 0.5));
    beam
}

/// A controller that is busy for a time after each request that `is_slow`, and counts them.
struct Slow {
    endpoint: Endpoint,
    is_slow: fn(&Request) -> bool,
    takes: Duration,
    busy_for: Duration,
    runs: Arc<AtomicUsize>,
}

impl Transport for Slow {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let mut receiver = Receiver::default();
        for &byte in bytes {
            if let Some(Received::Frame(frame)) = receiver.push(byte)
                && (self.is_slow)(&frame.message().unwrap())
            {
                self.busy_for += self.takes;
                self.runs.fetch_add(1, Relaxed);
            }
        }
        self.endpoint.send(bytes)
    }

    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>> {
        self.busy_for = self.busy_for.saturating_sub(wait);
        if self.busy_for.is_zero() { self.endpoint.receive(wait) } else { Ok(Vec::new()) }
    }

    fn endpoint(&mut self) -> &mut Endpoint {
        &mut self.endpoint
    }
}

#[test]
fn a_slow_request_or_a_slow_start_is_waited_for_and_run_once() {
    type Test = fn(&Request) -> bool;
    let cases: [(Test, f64); 4] = [
        (|request| matches!(request, Request::Figures(_)), 3.4),
        (|request| matches!(request, Request::Figures(_)), 100.0),
        (|request| matches!(request, Request::Pattern(_)), 8.0),
        (|request| matches!(request, Request::Attach), 14.0),
    ];
    for (is_slow, seconds) in cases {
        let (endpoint, runs) = (Endpoint::open(&Target::Sim).unwrap(), Arc::default());
        let (takes, busy_for) = (Duration::from_secs_f64(seconds), Duration::ZERO);
        let slow = Slow { endpoint, is_slow, takes, busy_for, runs: Arc::clone(&runs) };
        let mut link = Link::over(slow).unwrap();
        link.load(&line(8, "")).unwrap();
        assert!((link.cut(None, 10).unwrap().sidelobe_db.unwrap() + 12.797).abs() < 0.01);
        assert_eq!(runs.load(Relaxed), 1, "{seconds} s");
    }
}

#[test]
fn a_restart_before_any_request_of_a_command_is_reported() {
    type Job = fn(&mut Link) -> Result<()>;
    let jobs: [Job; 4] = [
        |link| link.set_table(&[10.0, 20.0, 30.0].map(towards)).map(drop),
        |link| link.load(&line(30, TRANSMITTER)).and_then(|()| link.save()),
        |link| link.tune(Frequency::from_hz(9e9)?).and_then(|_| link.transmit(true)),
        |link| verify(&line(2, TRANSMITTER), link, 1).map(drop),
    ];
    for (firmware, job) in
        jobs.into_iter().flat_map(|job| [(Firmware::First, job), (Firmware::Present, job)])
    {
        for place in (0..12).chain((12..).step_by(41)) {
            let countdown = Arc::new(AtomicIsize::new(-1));
            let inner = Arc::clone(&countdown);
            let mut link = meddled(firmware, move |request, inside| {
                // No processor restarts in the gap between a request and the `Hello` just before it.
                let has_gap = firmware == Firmware::Present || request == Request::Hello;
                if has_gap && inner.fetch_sub(1, Relaxed) == 0 {
                    inside.restart();
                }
                inside.obey(&request)
            });
            link.load(&line(8, TRANSMITTER)).unwrap();
            link.set_table(&[-10.0; 5].map(towards)).and_then(|_| link.save()).unwrap();

            countdown.store(place, Relaxed);
            let outcome = job(&mut link);
            if countdown.swap(-1, Relaxed) >= 0 {
                assert!(outcome.is_ok() && place > 1);
                break;
            }
            assert!(
                matches!(outcome, Err(Error::Restarted(_))),
                "{firmware:?}, {place}: {outcome:?}"
            );
            let state = link.state().unwrap();
            assert!(state.reset_cause == "commanded" && !state.transmitting);
        }
    }
}

#[test]
fn a_restart_that_was_asked_for_is_no_error() {
    for firmware in [Firmware::First, Firmware::Present] {
        let mut link = meddled(firmware, |request, inside| inside.obey(&request));
        link.load(&line(4, "")).and_then(|()| link.save()).unwrap();
        link.command(&Request::Restart(Restart::Panic)).unwrap();
        link.steer(&towards(30.0)).unwrap();
        assert_eq!(link.state().unwrap().beam.theta_deg, Some(30.0));
    }
}

#[test]
fn the_first_firmware_works_or_is_told_what_it_lacks() {
    let mut link = meddled(Firmware::First, |request, inside| inside.obey(&request));
    let found = verify(&line(8, TRANSMITTER), &mut link, 3).unwrap();
    assert!(found.passed && found.not_checked[0].contains("older"), "{found:?}");
    assert_eq!(link.state().unwrap().input_losses, None);

    let coarse = line(8, "hardware = { phase_bits = 2 }");
    assert!(link.load_tile(&Tile::whole(&coarse).unwrap()).unwrap()[0].contains("common phase"));
    for (outcome, feature) in [
        (verify(&coarse, &mut link, 3).map(drop), "common phase"),
        (link.test_chips().map(drop), "self-test"),
        (link.preset(), "preset"),
        (link.steer(&two_beams()).map(drop), "as codes"),
    ] {
        assert!(
            matches!(&outcome, Err(Error::Unsupported(why)) if why.contains(feature)),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_coded_beam_is_computed_again_on_a_retune_and_a_coded_table_refuses_one() {
    let (array, lower) = (line(200, TRANSMITTER), Frequency::from_hz(9e9).unwrap());
    let mut link = Link::open(&Target::Sim).unwrap();
    link.load(&array).unwrap();
    assert!(link.steer(&two_beams()).unwrap().last().unwrap().contains("several beams"));
    link.tune(lower).unwrap();
    let expected =
        array.clone().retuned(lower).unwrap().steer(&two_beams()).unwrap().realised.codes();
    let latched = link.sim().unwrap().rig().codes(&array.hardware().channels(200)).unwrap();
    assert_eq!(latched.into_iter().flatten().collect::<Vec<_>>(), expected);

    link.store(7, &two_beams()).unwrap();
    assert!(link.tune(array.frequency()).unwrap_err().is_bad_input());
    assert_eq!((link.frequency().unwrap(), link.codes(200).unwrap()), (lower, expected));
}

#[test]
fn codes_are_never_sent_for_another_array_than_the_controller_holds() {
    let mut link = Link::open(&Target::Sim).unwrap();
    link.load(&line(8, "taper = { kind = 'hamming' }")).and_then(|()| link.save()).unwrap();
    link.load(&line(8, "")).and_then(|()| link.restart(Restart::Reset)).unwrap();
    assert!(link.steer(&two_beams()).unwrap_err().to_string().contains("does not hold"));
    assert!(link.assume_loaded(&line(8, "")).is_err());
    link.assume_loaded(&line(8, "taper = { kind = 'hamming' }")).unwrap();
    link.steer(&two_beams()).unwrap();
}

#[test]
fn a_later_host_is_refused_the_nulls_of_a_coupled_array_until_it_names_the_array() {
    let wires = line(
        4,
        "element = { kind = 'wire', length = '0.475 lambda', radius = '0.001 lambda', axis = 'y' }",
    );
    let mut nulled = towards(10.0);
    nulled.nulls.push(towards(-40.0).direction());
    let mut link = Link::open(&Target::Sim).unwrap();
    link.load(&wires).unwrap();
    link.held = None;
    assert!(matches!(link.steer(&nulled), Err(Error::Argument { name: "assume_loaded", .. })));
    link.assume_loaded(&wires).and_then(|()| link.steer(&nulled)).unwrap();
    assert_eq!(link.codes(4).unwrap(), wires.steer(&nulled).unwrap().realised.codes());
    assert_eq!(verify(&wires, &mut link, 2).unwrap().failures, []);
}
