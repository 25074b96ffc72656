//! Failed transfers, refused commands, noise and resets.

use super::*;
use beamwright_firmware::protocol::{BeamState, Pace, ResetCause, Restart, Scan};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

#[test]
fn whichever_transfer_fails_the_old_beam_stands_until_the_load() {
    for request in [steer(20.0), Request::Recall(3), Request::Tune(10.4e9)] {
        let prepared = || {
            let mut lab = Lab::new(line(16, ADAR1000));
            lab.run(&Request::Store(3, beam(41.0)));
            lab.run(&steer(-33.0));
            lab
        };
        let transfers = prepared().transfers(&request);
        let load = transfers.iter().position(|frame| frame == &[0x08, 0x28, 0x01]).unwrap();
        for failing in 0..=load {
            let mut lab = prepared();
            let (old_codes, old_status) = (lab.latched(), lab.link.status().unwrap());
            lab.rig().transfers_until_failure = Some(failing);
            let fault = lab.refusal(&request);
            if failing < load {
                assert_eq!((fault, lab.link.status().unwrap()), (Some(Fault::Bus), old_status));
                assert_eq!((lab.latched(), lab.reported()), (old_codes.clone(), old_codes));
            } else {
                assert_eq!(fault, Some(Fault::BeamUnknown));
                assert_eq!(lab.link.status().unwrap().beam, BeamState::Unknown);
            }
            // Nothing half written may come to light with a later beam.
            for next in [Request::Recall(3), steer(7.0)] {
                lab.run(&next);
                assert_eq!(lab.latched(), lab.reported());
            }
        }
    }
}

#[test]
fn whichever_transfer_of_a_load_fails_the_old_array_and_beam_return() {
    let (new, mut failures) = (line(12, ADAR1000), 0);
    loop {
        let mut lab = Lab::new(line(8, ADAR1000));
        lab.run(&steer(-33.0));
        let before = (lab.latched(), lab.link.status().unwrap());
        lab.rig().transfers_until_failure = Some(failures);
        if lab.link.load(&new).is_ok() {
            break;
        }
        assert_eq!((lab.latched(), lab.link.status().unwrap()), before, "transfer {failures}");
        failures += 1;
    }
    assert!(failures > 20);
}

#[test]
fn serial_parts_own_up_to_a_half_changed_beam() {
    for (failing, fault) in [(0, Fault::Bus), (1, Fault::BeamUnknown)] {
        let mut lab = Lab::new(line(4, "chip = 'pe44820'"));
        lab.rig().transfers_until_failure = Some(failing);
        assert_eq!(lab.refusal(&steer(20.0)), Some(fault));
    }
}

#[test]
fn a_refused_command_changes_nothing() {
    let mut lab = Lab::new(line(8, ADAR1000));
    lab.run(&steer(20.0));
    let before = (lab.latched(), lab.link.status().unwrap());
    let focused = |focus_m| Request::Steer(Beam { focus_m: Some(focus_m), ..beam(1.0) });
    let nulled = Beam { nulls: [beam(1.0).heading].into(), ..beam(1.0) };
    let across = Beam { difference: Some(beamwright_core::array::Axis::Y), ..beam(1.0) };
    for (request, fault) in [
        (Request::Tune(f64::NAN), Fault::Frequency),
        (Request::Tune(9e14), Fault::Reach),
        (focused(f64::NAN), Fault::Focus),
        (focused(-1.0), Fault::Focus),
        (Request::Steer(nulled.clone()), Fault::Nulls),
        (Request::Steer(across), Fault::Difference),
        (Request::Store(0, nulled), Fault::NullsInTable),
        (Request::Store(121, beam(0.0)), Fault::OutOfRange),
        (Request::Recall(0), Fault::NotStored),
        (Request::SetCodes(8, [Code::default()].into()), Fault::OutOfRange),
        (Request::SetCodes(0, [Code { phase: 128, gain: 0 }].into()), Fault::OutOfRange),
        (Request::Commit, Fault::LoadOrder),
        (Request::Step, Fault::NoScan),
    ] {
        assert_eq!(lab.refusal(&request), Some(fault), "{request:?}");
        assert_eq!((lab.latched(), lab.link.status().unwrap()), before, "{request:?}");
    }
}

#[test]
fn random_bytes_and_cut_frames_leave_the_beam_alone() {
    let mut lab = Lab::new(example("cn0566"));
    lab.run(&steer(20.0));
    let before = lab.latched();
    let mut random = Pcg64::seed_from_u64(2);
    let whole = framed(1000, &steer(-50.0));
    for _ in 0..2000 {
        let noise: Vec<u8> = (0..random.random_range(0..900)).map(|_| random.random()).collect();
        lab.sim().send(&noise);
        lab.sim().send(&whole[..random.random_range(0..whole.len() - 1)]);
        assert_eq!((lab.reported(), lab.latched()), (before.clone(), before.clone()));
    }
    assert!(lab.link.status().unwrap().damaged_frames > 2000);
}

#[test]
fn well_framed_nonsense_is_answered_and_never_panics() {
    let mut lab = Lab::new(example("cn0566"));
    let mut random = Pcg64::seed_from_u64(3);
    let mut seeds: Vec<_> = crate::link::load_requests(&lab.array, 0..8).unwrap();
    let fancy = Beam { focus_m: Some(0.3), nulls: [beam(50.0).heading].into(), ..beam(9.0) };
    let cut =
        beamwright_firmware::protocol::Cut { start: beam(-9.0).heading, step: i32::MAX, count: 9 };
    seeds.extend([
        Request::Steer(fancy),
        Request::Pattern(cut),
        Request::Figures(7),
        Request::Tune(1e10),
    ]);
    seeds.extend([Request::Store(120, beam(3.0)), Request::Recall(120), Request::Temperature(1)]);
    for (sequence, seed) in (100..60_000).zip(seeds.iter().cycle()) {
        let mut body = postcard::to_allocvec(seed).unwrap();
        if random.random_bool(0.3) {
            let place = random.random_range(0..body.len());
            body[place] = random.random();
        }
        lab.sim().send(&framed(sequence, &Raw(body)));
        assert!(!lab.sim().receive().is_empty());
    }
}

/// Bytes that are serialised as they stand.
struct Raw(Vec<u8>);

impl serde::Serialize for Raw {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeTuple;
        let mut tuple = serializer.serialize_tuple(self.0.len())?;
        self.0.iter().try_for_each(|byte| tuple.serialize_element(byte))?;
        tuple.end()
    }
}

#[test]
fn a_repeated_frame_is_answered_again_and_applied_once() {
    let mut lab = Lab::new(line(8, ADAR1000));
    (0..4).for_each(|position| lab.run(&Request::Store(position, beam(position.into()))));
    lab.run(&Request::Scan(Some(Scan { first: 0, last: 3, pace: Pace::Command })));
    for (sequence, reply) in
        [(500, Reply::Done), (500, Reply::Done), (499, Reply::Refused(Fault::Stale))]
    {
        lab.sim().send(&framed(sequence, &Request::Step));
        assert_eq!(lab.sim().receive(), framed(sequence, &reply));
        assert_eq!(lab.link.status().unwrap().beam, BeamState::Recalled(1, beam(1.0)));
    }
}

#[test]
fn every_reset_leaves_the_transmitter_off_even_if_nothing_was_saved() {
    for how in [Restart::Reset, Restart::Panic, Restart::Fault, Restart::Hang] {
        for saved in [false, true] {
            let mut lab = Lab::new(line(8, TRANSMITTER));
            lab.run(&Request::Transmit(true));
            if saved {
                lab.run(&Request::Save);
            }
            lab.run(&Request::Restart(how));
            let status = lab.link.status().unwrap();
            assert!(!lab.rig().is_transmitting() && !status.transmitting);
            assert_ne!(status.reset_cause, ResetCause::PowerOn);
            assert_eq!(status.elements, if saved { 8 } else { 0 });
        }
    }
}
