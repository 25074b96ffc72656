//! The codes that a controller reports, against what its chips hold.

use super::cases::Case;
use super::codes::{describe, mismatch};
use super::verification::{Check, ChipCheck, Verification};
use crate::Result;
use crate::array::Array;
use crate::link::Link;
use beamwright_firmware::protocol::{Code, Family, Role};
use std::collections::{BTreeSet, VecDeque};

/// Reading is slow, so the chips of a large array take turns.
const CHIPS_READ_FOR_A_BEAM: usize = 8;

/// The way to the chips of one controller.
pub(super) struct Chips {
    /// The ADAR1000s that answer, in the order in which they will be read.
    readable: VecDeque<usize>,
}

impl Chips {
    /// Notes in `found` how the chips can be checked, or why not.
    pub(super) fn find(link: &mut Link, array: &Array, found: &mut Verification) -> Result<Self> {
        let (hardware, mut readable) = (array.hardware(), VecDeque::new());
        let mut skip = |what: &str| found.not_checked.push(what.into());
        found.chip_check = ChipCheck::None;
        match hardware.chips.family {
            Family::Generic(_) => skip("the chips, since generic ones are not driven"),
            _ if link.sim().is_some() => found.chip_check = ChipCheck::Models,
            Family::Adar1000 if link.features().is_none() => {
                skip("the chips, since this firmware cannot read their registers back");
            }
            Family::Adar1000 => {
                let silent = link.test_chips()?.silent;
                let channels = (0..array.positions().len()).filter_map(|n| hardware.channel(n));
                let used: BTreeSet<_> = channels.map(|channel| channel.chip).collect();
                readable.extend(used.iter().filter(|&&chip| !silent.contains(&(chip as u8))));
                if readable.is_empty() {
                    skip("the chips, since none of them answers");
                } else {
                    if !silent.is_empty() {
                        skip(&format!("{} of the chips, since they do not answer", silent.len()));
                    }
                    skip("the chips' latches and beam memory, which are not read back");
                    found.chip_check = ChipCheck::ReadBack;
                }
            }
            _ => skip("the chips, since they cannot be read back"),
        }
        Ok(Self { readable })
    }

    pub(super) fn compare(
        &mut self,
        link: &mut Link,
        array: &Array,
        codes: &[Code],
        case: &Case,
        found: &mut Verification,
    ) -> Result<()> {
        let channels = array.hardware().channels(codes.len());
        let latched = link.sim().and_then(|sim| sim.rig().codes(&channels));
        for (n, latched) in latched.into_iter().flatten().enumerate() {
            let held = || latched.map_or("no valid setting".into(), describe);
            count(found, latched == Some(codes[n]), || {
                mismatch(n, case, codes[n], "its channel in the chip models holds", &held())
            });
        }
        // A recalled beam comes from the chips' memory, and leaves their registers alone.
        let turns = if case.position.is_none() { CHIPS_READ_FOR_A_BEAM } else { 0 };
        for _ in 0..turns.min(self.readable.len()) {
            read_back(link, array, self.readable[0], codes, case, found)?;
            self.readable.rotate_left(1);
        }
        Ok(())
    }
}

fn read_back(
    link: &mut Link,
    array: &Array,
    chip: usize,
    codes: &[Code],
    case: &Case,
    found: &mut Verification,
) -> Result<()> {
    let hardware = array.hardware();
    // Four gains are followed by four pairs of I and Q.
    let first = if hardware.chips.role == Role::Transmit { 0x01C } else { 0x010 };
    let registers = link.registers(chip as u16, first, 12)?;
    for (n, &code) in codes.iter().enumerate() {
        let Some(place) = hardware.channel(n).filter(|place| place.chip == chip) else { continue };
        let at = place.channel - 1;
        let held = [at, 4 + 2 * at, 5 + 2 * at].map(|offset| registers[offset]);
        count(found, held[..] == hardware.register_bytes(n, code), || {
            let other = format!("chip {chip}, CH{} reads back gain, I and Q as", place.channel);
            mismatch(n, case, code, &other, &format!("{held:02X?}"))
        });
    }
    Ok(())
}

fn count(found: &mut Verification, is_held: bool, describe: impl FnOnce() -> String) {
    found.chip_codes += 1;
    if !is_held {
        found.chip_mismatches += 1;
        found.fail(Check::Chips, describe);
    }
}
