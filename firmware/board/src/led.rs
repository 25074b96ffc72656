//! The red LED. It flashes every two seconds while the main loop runs, and the number of flashes
//! tells what is wrong.

use crate::pins::Output;
use beamwright_firmware::Condition;
use beamwright_firmware::protocol::{Clock, ClockSource};

const PERIOD_MS: u32 = 2048;
const FLASH_MS: u32 = 128;

pub fn show(condition: Condition, clock: Option<Clock>, now_us: u64) {
    let flashes = match condition {
        Condition::Well if clock.is_some_and(|clock| clock.source == ClockSource::Crystal) => 1,
        Condition::Well => 2,
        Condition::ChipFault => 3,
        _ => 4,
    };
    // Near enough to milliseconds, and no division.
    let beat = (now_us >> 10) as u32 % PERIOD_MS / FLASH_MS;
    Output::LED.drive(beat.is_multiple_of(2) && beat / 2 < flashes);
}
