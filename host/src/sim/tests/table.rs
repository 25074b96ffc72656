//! The beam table and scans.

use super::*;
use beamwright_firmware::protocol::{BeamState, Pace, Scan};

#[test]
fn a_ram_entry_is_written_in_one_frame() {
    let transfers = Lab::new(line(4, ADAR1000)).transfers(&Request::Store(1, beam(0.0)));
    // The frame starts at channel 1, so channel 2's `FF 3F 20` lands at 0x1014.
    let entries = [0xFF, 0x3F, 0x20, 0x00].repeat(4);
    assert_eq!(transfers, [[&[0x10, 0x10], &entries[..15]].concat()]);
}

#[test]
fn a_recall_is_clocked_between_its_fetch_and_its_load() {
    let mut lab = Lab::new(line(4, ADAR1000));
    lab.run(&Request::Store(5, beam(10.0)));
    lab.run(&Request::Recall(5));
    let expected: [&[u8]; 3] = [&[0x08, 0x39, 0x85], &[0xFF], &[0x08, 0x28, 0x01]];
    assert_eq!(lab.transfers(&Request::Recall(5)), expected);
}

#[test]
fn a_recall_gives_the_steered_beam_in_eight_bytes_a_chip_select() {
    for (array, selects) in
        [(line(16, ADAR1000), 1), (line(16, TRANSMITTER), 1), (example("panel"), 64)]
    {
        let mut lab = Lab::new(array);
        lab.run(&Request::Store(0, beam(-25.0)));
        lab.run(&Request::Store(120, beam(14.0)));
        lab.run(&Request::Tune(10.2e9));
        for (position, theta) in [(120, 14.0), (0, -25.0)] {
            lab.run(&steer(theta));
            let steered = lab.latched();
            lab.run(&steer(60.0));
            for _ in 0..2 {
                assert!(lab.transfers(&Request::Recall(position)).concat().len() <= 8 * selects);
                assert_eq!((lab.latched(), lab.reported()), (steered.clone(), steered.clone()));
            }
        }
    }
}

/// The position in force after each event, a time in microseconds and a trigger.
fn positions(pace: Pace, events: &[(u64, bool)]) -> Vec<u8> {
    let mut lab = Lab::new(line(4, ADAR1000));
    (4..=6).for_each(|position| lab.run(&Request::Store(position, beam(position.into()))));
    lab.sim().started = None;
    lab.run(&Request::Scan(Some(Scan { first: 4, last: 6, pace })));
    let position = |&(now_us, triggered): &(u64, bool)| {
        lab.sim().controller.poll(now_us, triggered);
        assert_eq!(lab.latched(), lab.reported());
        match lab.link.status().unwrap().beam {
            BeamState::Recalled(position, _) => position,
            other => panic!("{other:?}"),
        }
    };
    events.iter().map(position).collect()
}

#[test]
fn a_scan_follows_its_own_pace_and_wraps() {
    let events = [(0, false), (99, true), (130, false), (200, true), (210, true), (300, false)];
    assert_eq!(positions(Pace::Timer(100), &events), [4, 4, 5, 6, 6, 4]);
    assert_eq!(positions(Pace::Trigger, &events), [4, 5, 5, 6, 4, 4]);
    assert_eq!(positions(Pace::Command, &events), [4; 6]);
}

#[test]
fn edges_that_pile_up_move_the_scan_by_their_count_and_are_reported() {
    let mut lab = Lab::new(line(4, ADAR1000));
    (4..=6).for_each(|position| lab.run(&Request::Store(position, beam(position.into()))));
    lab.sim().controller.board().triggers = 1;
    lab.run(&Request::Scan(Some(Scan { first: 4, last: 6, pace: Pace::Trigger })));
    for (edges, answer) in [(0, "4;0;0\n"), (1, "5;0;0\n"), (5, "4;4;1\n"), (2, "6;5;1\n")] {
        lab.sim().controller.board().triggers = edges;
        lab.sim().receive();
        assert_eq!(lab.say("BEAM:REC?;MISS?;:SYST:ERR:COUN?\n"), answer);
        assert_eq!(lab.latched(), lab.reported());
    }
}

#[test]
fn a_recall_is_right_however_much_of_the_table_has_been_rewritten_since_a_retune() {
    for polls in 0..4 {
        let mut lab = Lab::new(line(8, ADAR1000));
        (0..3).for_each(|position| lab.run(&Request::Store(position, beam(50.0))));
        lab.sim().started = None;
        lab.run(&Request::Tune(12e9));
        (0..polls).for_each(|_| lab.sim().controller.poll(0, false));
        assert_eq!(lab.sim().controller.is_busy(), polls < 3);
        lab.run(&steer(50.0));
        let steered = lab.latched();
        for position in 0..3 {
            lab.run(&Request::Recall(position));
            assert_eq!(lab.latched(), steered);
        }
    }
}
