//! The order of the checks.

use super::cases::{self, Case};
use super::chips::Chips;
use super::pattern::DirectSum;
use super::verification::Verification;
use super::{codes, figures, horn, pattern, state};
use crate::array::{Array, Beam};
use crate::link::{Endpoint, Link, Tile, desktop_only};
use crate::{Error, Result, progress};

/// The number of plain beams that the command steers to unless told otherwise.
pub const DEFAULT_BEAMS: usize = 200;
/// The most plain beams.
pub const MAX_BEAMS: usize = 100_000;
/// One beam in this many gets the slow checks as well.
const THOROUGH: usize = 8;

/// Loads `array`, forms `beams` plain beams and a few of every other kind, and checks each.
///
/// This replaces the controller's array and beam table, though not its saved set-up. It leaves the
/// array in force at boresight, and never turns the transmitter on. A controller that refuses a
/// command, falls silent or restarts gives an error; one that gives wrong answers has not `passed`.
pub fn verify(array: &Array, link: &mut Link, beams: usize) -> Result<Verification> {
    if !(1..=MAX_BEAMS).contains(&beams) {
        return Err(Error::argument("beams", format!("it must be from 1 to {MAX_BEAMS}")));
    }
    let tile = Tile::whole(array)?;
    link.require_same_codes(array)?;
    // The array has been found good, so from here on any refusal is the controller's failure.
    check(&tile, link, beams)
        .map_err(|error| if error.is_bad_input() { Error::failed(error) } else { error })
}

fn check(tile: &Tile, link: &mut Link, beams: usize) -> Result<Verification> {
    let array = tile.array();
    let mut found = Verification { elements: array.positions().len(), ..Default::default() };
    found.warnings = link.load_tile(tile)?;
    state::after_load(link, array, &mut found)?;
    let mut chips = Chips::find(link, array, &mut found)?;
    let is_same_kernel = link.features().is_some();
    if !is_same_kernel {
        let reason =
            "the codes to the bit, since the firmware is older than this computer's kernel";
        found.not_checked.push(reason.into());
    }

    let code_capacity = link.state()?.code_capacity;
    let passes = cases::passes(array, link, beams, code_capacity);
    let bar = progress::bar("Verifying", passes.iter().map(|pass| pass.1.len()).sum());
    for (tuned, cases) in &passes {
        state::retune(link, tuned, &mut found)?;
        for (index, case) in cases.iter().enumerate() {
            form(link, case)?;
            let (steered, codes) = (tuned.steer(&case.beam)?, link.codes(found.elements)?);
            codes::compare(&steered, &codes, case, is_same_kernel, &mut found);
            chips.compare(link, tuned, &codes, case, &mut found)?;

            let (sum, is_thorough) = (DirectSum::new(tuned, &codes)?, index % THOROUGH == 0);
            pattern::compare(link, &sum, case, is_thorough, &mut found)?;
            if is_thorough {
                figures::compare(link, &sum, case, &mut found)?;
            }
            if is_thorough || case.position.is_some() {
                state::after_beam(link, tuned, case, &mut found)?;
            }
            found.count_beam(case.kind);
            bar.inc(1);
        }
    }
    horn::compare(link, &mut found)?;
    let plain: Vec<_> = passes[0].1.iter().take(3).map(|case| case.beam.clone()).collect();
    if plain.len() < 3 {
        return Err(Error::failed("the array can form too few of the beams that are tried"));
    }
    if desktop_only(array).is_none() || usize::from(code_capacity) >= plain.len() {
        state::through_table(link, array, &plain, &mut found)?;
    } else {
        found.not_checked.push("scans, since the table has too little room for codes".into());
        state::retune(link, array, &mut found)?;
    }
    state::set_code(link, array, &mut found)?;
    state::clear_table(link, &mut found)?;
    found.spi_bytes_per_beam = spi_bytes_of_steering(link, [&plain[1], &plain[0]])?;

    let state = link.state()?;
    // The emulator has neither chips nor a crystal, which is no news.
    if !matches!(link.endpoint(), Endpoint::Qemu(_)) {
        found.warnings.extend(state.warnings);
    }
    Ok(Verification { passed: found.failures.is_empty(), stack_bytes: state.stack_bytes, ..found })
}

fn form(link: &mut Link, case: &Case) -> Result<()> {
    if case.is_coded
        && case.position.is_some()
        && link
            .details()?
            .is_some_and(|details| details.coded.count_ones() >= details.code_capacity.into())
    {
        link.set_table(&[])?;
    }
    match case.position {
        Some(position) => link.store(position, &case.beam).and_then(|_| link.recall(position)),
        None => link.steer(&case.beam).map(drop),
    }
}

/// The traffic of the change from one of `beams` to the other, if the simulator counts it.
fn spi_bytes_of_steering(link: &mut Link, beams: [&Beam; 2]) -> Result<Option<usize>> {
    let mut count_after =
        |beam| link.steer(beam).map(|_| link.sim().map(|sim| sim.rig().spi_bytes()));
    let (before, after) = (count_after(beams[0])?, count_after(beams[1])?);
    Ok(after.zip(before).map(|(after, before)| after - before).filter(|&bytes| bytes > 0))
}
