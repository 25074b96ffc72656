//! A controller without hardware: the firmware library, driving models of the chips.

mod adar1000;
mod board;
mod flash;
mod peregrine;
mod rig;
#[cfg(test)]
mod tests;

pub(crate) use rig::Rig;

use beamwright_firmware::protocol::frame::{Received, Receiver};
use beamwright_firmware::protocol::{Chips, Request, ResetCause, Restart};
use beamwright_firmware::{Controller, FullMemory, InputQueue, Port};
use board::Board;
use std::time::Instant;

/// The controller with its board.
pub(crate) struct Sim {
    controller: Controller<Board, Box<FullMemory>>,
    port: Port,
    input: InputQueue<256>,
    /// Listens for arrays being loaded, so as to fit the board with the chips that they name.
    listener: Receiver,
    announced: Option<Chips>,
    /// When the controller's clock started; `None` if it is wound by hand.
    started: Option<Instant>,
}

impl Sim {
    pub(crate) fn new() -> Self {
        Self::starting(Board::default(), ResetCause::PowerOn)
    }

    fn starting(board: Board, cause: ResetCause) -> Self {
        Self {
            controller: Controller::with_memory(board, Box::default(), cause),
            port: Port::default(),
            input: InputQueue::new(),
            listener: Receiver::default(),
            announced: None,
            started: Some(Instant::now()),
        }
    }

    /// The chips.
    pub(crate) fn rig(&mut self) -> &mut Rig {
        &mut self.controller.board().rig
    }

    /// Gives the controller bytes from the host.
    pub(crate) fn send(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.fit_chips(byte);
            self.input.push(byte);
            self.drain_input();
        }
    }

    fn drain_input(&mut self) {
        while !self.input.is_empty() {
            self.controller.receive_from(&mut self.port, &self.input);
        }
        if let Some(how) = self.controller.board().restart.take() {
            self.reset(match how {
                Restart::Panic => {
                    ResetCause::Panic("rehearsed in the simulator".try_into().unwrap_or_default())
                }
                Restart::Fault => ResetCause::Fault(0),
                Restart::Hang => ResetCause::Watchdog,
                _ => ResetCause::Commanded,
            });
        }
    }

    /// Loses a byte here, as a UART does in an overrun.
    #[cfg(test)]
    pub(crate) fn overrun(&mut self) {
        self.input.lose();
        self.drain_input();
    }

    /// Takes what the controller has sent.
    pub(crate) fn receive(&mut self) -> Vec<u8> {
        if let Some(started) = self.started {
            let now_us = started.elapsed().as_micros() as u64;
            self.controller.idle_on(&mut self.port, now_us);
            self.controller.poll(now_us, false);
            // The chip models take no time, so the controller finishes its backlog at once.
            while self.controller.is_busy() && !self.controller.is_scanning() {
                self.controller.poll(now_us, false);
            }
        }
        std::mem::take(&mut self.controller.board().sent)
    }

    fn fit_chips(&mut self, byte: u8) {
        let Some(Received::Frame(frame)) = self.listener.push(byte) else { return };
        match frame.message() {
            Ok(Request::Begin(header)) => self.announced = Some(header.chips),
            Ok(Request::Commit) => {
                if let Some(chips) = self.announced.take() {
                    self.rig().fit(&chips);
                }
            }
            _ => {}
        }
    }

    /// Resets the processor. The chips, the flash and the keepsake stay as they are.
    pub(crate) fn reset(&mut self, cause: ResetCause) {
        let mut board = std::mem::take(self.controller.board());
        board.rig.float_pins();
        self.controller = Controller::with_memory(board, Box::default(), cause);
        (self.port, self.input) = Default::default();
    }
}
