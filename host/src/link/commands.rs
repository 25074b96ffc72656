//! What a controller can be told.

use super::coded::CODED_BEAMS;
use super::endpoint::Endpoint;
use super::session::Link;
use super::tile::{Held, Tile};
use crate::array::Array;
use crate::{Error, Result};
use beamwright_firmware::protocol::{Pace, Request, Restart, Scan};

impl Link {
    /// Puts `array` in force, at boresight and with the transmitter off.
    pub fn load(&mut self, array: &Array) -> Result<()> {
        self.load_tile(&Tile::whole(array)?).map(drop)
    }

    /// Puts a tile, which may be a whole array, in force, at boresight and with the transmitter off. Returns what
    /// the user should know about it.
    pub fn load_tile(&mut self, tile: &Tile) -> Result<Vec<String>> {
        let neighbours = self.features().is_some();
        let (mut requests, held) = (tile.requests(neighbours)?, Held::new(tile.clone()));
        if held.mark.desktop_only {
            self.require(CODED_BEAMS)?;
        }
        if self.features().is_some() {
            requests.insert(1, Request::Mark(held.mark));
        }
        requests.iter().try_for_each(|request| self.command(request))?;
        self.held = Some(held);
        let outdated = self.require_same_codes(tile.array()).err();
        let outdated = outdated
            .map(|error| format!("its codes will differ from this computer's, since {error}"));
        Ok(tile.warnings(neighbours)?.into_iter().chain(outdated).collect())
    }

    /// Refuses a firmware that would choose other codes for `array` than the desktop does.
    pub(crate) fn require_same_codes(&self, array: &Array) -> Result<()> {
        match array.hardware().phase_steps().count() {
            ..=16 => self.require("the choice of a common phase for shifters of up to 4 bits"),
            _ => Ok(()),
        }
    }

    /// Turns the transmitter on or off.
    pub fn transmit(&mut self, on: bool) -> Result<()> {
        self.command(&Request::Transmit(on))
    }

    /// Returns to the state after a load, but keeps the table: transmitter off, boresight and the
    /// array's own frequency. Chips that were powered late are started.
    pub fn preset(&mut self) -> Result<()> {
        self.require("the preset command")?;
        self.command(&Request::Preset)
    }

    /// Forms the beam at a position of the table.
    pub fn recall(&mut self, position: u8) -> Result<()> {
        self.command(&Request::Recall(position))
    }

    /// Walks round the table from position `first` to `last`, or else to the last beam of a table
    /// without gaps.
    pub fn scan(&mut self, first: u8, last: Option<u8>, pace: Pace) -> Result<()> {
        let last = match last {
            Some(last) if last < first => {
                return Err(Error::argument("last", "it must not come before `first`"));
            }
            Some(last) => last,
            None => self.status()?.table_beams.saturating_sub(1).max(first),
        };
        self.command(&Request::Scan(Some(Scan { first, last, pace })))
    }

    /// Moves the scan to its next beam.
    pub fn step(&mut self) -> Result<()> {
        self.command(&Request::Step)
    }

    /// Stops the scan, leaving its beam in force.
    pub fn stop_scan(&mut self) -> Result<()> {
        self.command(&Request::Scan(None))
    }

    /// Keeps the array, its calibration and the beam table in flash.
    pub fn save(&mut self) -> Result<()> {
        self.command(&Request::Save)
    }

    /// Empties the set-up in flash.
    pub fn forget(&mut self) -> Result<()> {
        self.command(&Request::Forget)
    }

    /// Restarts the controller. It answers again once it is up.
    pub fn restart(&mut self, how: Restart) -> Result<()> {
        if how == Restart::Hang && matches!(self.endpoint(), Endpoint::Qemu(_)) {
            return Err(Error::input(
                "QEMU does not emulate the watchdog, so nothing would end the hang",
            ));
        }
        self.command(&Request::Restart(how))
    }
}

/// The pace of a scan that steps every `period` seconds, from 1 µs to an hour.
pub fn timed_pace(period: f64) -> Result<Pace> {
    let microseconds = (period * 1e6).round();
    match (1.0..=3.6e9).contains(&microseconds) {
        true => Ok(Pace::Timer(microseconds as u32)),
        false => Err(Error::argument("every", "the period must be from 1 µs to 3600 s")),
    }
}
