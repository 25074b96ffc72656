//! Beams that are sent as codes.

use super::*;
use beamwright_firmware::protocol::{CodedBeam, Mark, Pace, ResetCause, Scan, TABLE_SIZE};

/// Codes that differ from element to element, and from one `seed` to another.
fn codes(elements: usize, seed: u8) -> Vec<Code> {
    let (seed, count) = (u16::from(seed), elements as u16);
    (0..count).map(|n| Code { phase: (n * 7 + seed) % 128, gain: (n + 3 * seed) % 256 }).collect()
}

fn some(codes: Vec<Code>) -> Vec<Option<Code>> {
    codes.into_iter().map(Some).collect()
}

fn at(frequency_hz: f64) -> CodedBeam {
    CodedBeam { heading: beam(17.0).heading, frequency_hz }
}

impl Lab {
    fn stage(&mut self, seed: u8) {
        let codes = codes(self.array.positions().len(), seed);
        Request::stage(&codes).for_each(|piece| self.run(&piece));
    }

    fn restart(&mut self) {
        self.sim().reset(ResetCause::PowerOn);
        self.refusal(&Request::Attach);
    }
}

#[test]
fn staged_codes_come_into_force_all_at_once_or_not_at_all() {
    let mut lab = Lab::new(line(201, ADAR1000));
    let before = lab.latched();
    let pieces: Vec<_> = Request::stage(&codes(201, 1)).collect();
    let apply = Request::ApplyCodes(at(10e9));
    lab.run(&pieces[0]);
    assert_eq!(lab.refusal(&apply), Some(Fault::NotStaged));
    assert_eq!(lab.refusal(&pieces[2]), Some(Fault::NotStaged));
    let too_high = Request::StageCodes(0, [Code { phase: 128, gain: 0 }].into());
    assert_eq!(lab.refusal(&too_high), Some(Fault::OutOfRange));
    for piece in &pieces {
        lab.run(piece);
        lab.run(&steer(0.0));
    }
    assert_eq!(lab.latched(), before);
    lab.run(&apply);
    assert_eq!(lab.latched(), some(codes(201, 1)));
    assert_eq!(lab.say("BEAM:DIR?\n"), "17,0\n");
}

#[test]
fn a_table_of_codes_fills_its_room_and_comes_back_from_flash() {
    for (array, has_chips, capacity) in [
        (line(64, ADAR1000), true, TABLE_SIZE as u8),
        (example("panel"), true, 7),
        (line(333, "phase_bits = 16"), false, 11),
    ] {
        let (elements, mut lab) = (array.positions().len(), Lab::new(array));
        assert_eq!(lab.details().code_capacity, capacity);
        lab.run(&Request::Tune(9.5e9));
        // The second round replaces each beam while the table is full.
        for position in (0..capacity).chain(0..capacity) {
            lab.stage(position);
            lab.run(&Request::StoreCodes(position, at(9.5e9)));
        }
        lab.stage(0);
        let full = if capacity == 121 { Fault::OutOfRange } else { Fault::TableFull };
        assert_eq!(lab.refusal(&Request::StoreCodes(capacity, at(9.5e9))), Some(full));

        lab.run(&Request::Save);
        lab.restart();
        assert_eq!(lab.say("FREQ?\n"), "9500000000\n");
        lab.run(&Request::Scan(Some(Scan { first: 0, last: capacity - 1, pace: Pace::Command })));
        for position in 0..capacity {
            assert_eq!(lab.reported(), some(codes(elements, position)));
            assert!(!has_chips || lab.latched() == lab.reported());
            assert_eq!(lab.details().coded_position, Some(position));
            lab.run(&Request::Step);
        }
    }
}

#[test]
fn a_retune_that_would_make_codes_stale_is_refused() {
    let mut lab = Lab::new(line(8, ADAR1000));
    lab.stage(1);
    lab.run(&Request::ApplyCodes(at(10e9)));
    assert_eq!(lab.refusal(&Request::Tune(11e9)), Some(Fault::StaleCodes));
    assert_eq!(lab.refusal(&Request::StoreCodes(0, at(11e9))), Some(Fault::StaleCodes));
    lab.run(&Request::Tune(10e9));

    // New codes bring their frequency with them.
    lab.stage(2);
    lab.run(&Request::ApplyCodes(at(11e9)));
    assert_eq!(lab.say("FREQ?;BEAM:STOR 4;DIR 0,0\n"), "11000000000\n");
    for line in ["FREQ 10 GHz", "*RST"] {
        let answer = lab.say(&format!("{line}\nFREQ?;SYST:ERR?\n"));
        assert!(answer.starts_with("11000000000;-221,"), "{answer}");
    }
    lab.run(&Request::Recall(4));
    assert_eq!(lab.latched(), some(codes(8, 2)));

    lab.run(&Request::ClearTable);
    assert_eq!(lab.say("*RST;FREQ?\n"), "10000000000\n");
}

#[test]
fn codes_leave_the_calibration_alone() {
    let mut lab = Lab::new(example("cn0566"));
    lab.run(&steer(30.0));
    let before = lab.latched();
    lab.stage(9);
    lab.run(&Request::StoreCodes(0, at(10.525e9)));
    lab.run(&Request::Save);
    lab.restart();
    lab.run(&steer(30.0));
    assert_eq!(lab.latched(), before);
}

#[test]
fn an_array_that_only_the_desktop_can_steer_takes_no_direction_even_after_a_restart() {
    let mut lab = Lab::new(line(8, ADAR1000));
    let mark = Mark { fingerprint: 77, desktop_only: true };
    for request in crate::link::load_requests(&lab.array, 0..8).unwrap() {
        if request == Request::Commit {
            lab.run(&Request::Mark(mark));
        }
        lab.run(&request);
    }
    lab.run(&Request::Save);
    lab.restart();
    assert_eq!(lab.details().mark, Some(mark));
    for request in [steer(5.0), Request::Store(0, beam(5.0))] {
        assert_eq!(lab.refusal(&request), Some(Fault::DesktopOnly));
    }
    assert!(lab.say("*RST;BEAM:DIR?\nSYST:ERR?\n").starts_with("-221,"));
}
