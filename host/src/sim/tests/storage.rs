//! The set-up in flash.

use super::*;
use crate::link::Endpoint;
use crate::sim::board::Board;
use crate::sim::flash::{Flash, SECTOR};
use beamwright_firmware::protocol::{ResetCause, Status, Stored};
use rayon::prelude::*;

/// What a controller shows after a cold start from `flash`: its status, and the codes of its
/// first stored beam, which depend on the array, the calibration and the table.
fn after_power_cycle(flash: Flash) -> (Status, Option<Vec<Code>>) {
    let mut board = Board::default();
    board.flash = flash;
    let sim = Box::new(Sim::starting(board, ResetCause::PowerOn));
    let mut link = Link::over(Endpoint::Sim(sim)).unwrap();
    let status = link.status().unwrap();
    let codes = link.command(&Request::Recall(0)).and_then(|()| link.codes(status.elements.into()));
    (status, codes.ok())
}

fn flash(lab: &mut Lab) -> &mut Flash {
    &mut lab.sim().controller.board().flash
}

fn set_up(array: &Array, theta: f64) -> Lab {
    let mut lab = Lab::new(array.clone());
    lab.run(&Request::Store(0, beam(theta)));
    lab
}

#[test]
fn the_array_calibration_and_table_come_back_after_a_power_cycle() {
    for name in ["cn0566", "panel"] {
        let mut lab = set_up(&example(name), 21.0);
        lab.run(&Request::Save);
        lab.run(&Request::Recall(0));
        let (status, codes) = after_power_cycle(flash(&mut lab).clone());
        assert_eq!((status.stored, status.name.as_str()), (Stored::Current, name));
        assert_eq!(codes.unwrap().into_iter().map(Some).collect::<Vec<_>>(), lab.latched());

        lab.run(&Request::Forget);
        assert_eq!(after_power_cycle(flash(&mut lab).clone()).0.stored, Stored::Nothing);
    }
}

#[test]
fn a_power_cut_at_any_byte_leaves_the_old_or_the_new_set_up() {
    // Both slots are in use, so the save has to erase a set-up that is older still.
    let mut lab = set_up(&line(5, ADAR1000), 50.0);
    lab.run(&Request::Save);
    lab.link.load(&line(6, ADAR1000)).unwrap();
    lab.run(&Request::Store(0, beam(-10.0)));
    lab.run(&Request::Save);
    let (before, array) = (flash(&mut lab).clone(), example("cn0566"));
    let saved_with = |lab: &mut Lab, power: usize| {
        *flash(lab) = Flash { power, ..before.clone() };
        let refusal = lab.refusal(&Request::Save);
        (refusal, after_power_cycle(flash(lab).clone()))
    };

    let mut lab = set_up(&array, 21.0);
    let (old, new) = (after_power_cycle(before.clone()), saved_with(&mut lab, usize::MAX).1);
    let bytes = usize::MAX - flash(&mut lab).power;
    assert!(old.0.elements == 6 && new.0.elements == 8 && bytes > SECTOR);
    // Past the set-up that it destroys, an erase only meets cells that are blank already.
    (0..2048).into_par_iter().chain(SECTOR - 8..bytes).for_each_init(
        || set_up(&array, 21.0),
        |lab, power| {
            let (refusal, found) = saved_with(lab, power);
            assert!(
                refusal == Some(Fault::Flash) && (found == old || found == new),
                "byte {power}"
            );
        },
    );
}

#[test]
fn a_flipped_bit_falls_back_on_the_other_slot() {
    let mut lab = set_up(&line(5, ADAR1000), 50.0);
    lab.run(&Request::Save);
    let old = after_power_cycle(flash(&mut lab).clone());
    lab.link.load(&line(6, ADAR1000)).unwrap();
    lab.run(&Request::Save);
    let (start, good) = (flash(&mut lab).bytes.len() / 2, flash(&mut lab).clone());
    let end = good.bytes.iter().rposition(|&byte| byte != 0xFF).unwrap();
    // The label's last four bytes are padding.
    for place in (start..start + 20).chain(start + 24..=end) {
        let mut damaged = good.clone();
        damaged.bytes[place] ^= 1 << (place % 8);
        assert_eq!(after_power_cycle(damaged), old, "byte {place}");
    }
}

/// Every later release has to open these bytes.
#[test]
fn a_slot_of_format_1_opens() {
    let text = include_str!("format-1.hex");
    let mut flash = Flash::default();
    for (cell, byte) in flash.bytes.iter_mut().zip(text.split_whitespace()) {
        *cell = u8::from_str_radix(byte, 16).unwrap();
    }
    let (status, codes) = after_power_cycle(flash);
    assert_eq!((status.name.as_str(), status.frequency_hz), ("pair", 10e9));
    assert_eq!(codes.unwrap(), [16, 112].map(|phase| Code { phase, gain: 0xFF }));
}
