//! The status registers of IEEE 488.2 and SCPI, and the error queue.

use super::errors::Error;
use heapless::Deque;

// The standard event status register.
const OPERATION_COMPLETE: u8 = 1 << 0;
const QUERY_ERROR: u8 = 1 << 2;
const DEVICE_ERROR: u8 = 1 << 3;
const EXECUTION_ERROR: u8 = 1 << 4;
const COMMAND_ERROR: u8 = 1 << 5;
const POWER_ON: u8 = 1 << 7;

/// The bit of the status byte that sums up the others, and so cannot be enabled.
const MASTER_SUMMARY: u8 = 1 << 6;

/// What the two condition registers show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditions {
    pub(crate) scanning: bool,
    pub(crate) waiting_for_trigger: bool,
    pub(crate) transmitting: bool,
    pub(crate) internal_clock: bool,
    pub(crate) beam_unknown: bool,
    pub(crate) beyond_calibration: bool,
    pub(crate) chip_fault: bool,
    pub(crate) missed_steps: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Group {
    Operation,
    Questionable,
}

/// The registers of one [`Group`]. An event is a condition that has become true.
#[derive(Debug, Default)]
pub(super) struct GroupRegisters {
    pub(super) condition: u16,
    pub(super) event: u16,
    pub(super) enable: u16,
}

impl GroupRegisters {
    fn observe(&mut self, condition: u16) {
        self.event |= condition & !self.condition;
        self.condition = condition;
    }

    fn summary(&self) -> bool {
        self.event & self.enable != 0
    }
}

#[derive(Debug)]
pub(crate) struct Registers {
    /// The oldest errors not yet read. When it is full, the last place says so.
    errors: Deque<Error, 16>,
    pub(super) events: u8,
    pub(super) event_enable: u8,
    service_enable: u8,
    operation: GroupRegisters,
    questionable: GroupRegisters,
}

impl Default for Registers {
    fn default() -> Self {
        Self {
            errors: Deque::new(),
            events: POWER_ON,
            event_enable: 0,
            service_enable: 0,
            operation: GroupRegisters::default(),
            questionable: GroupRegisters::default(),
        }
    }
}

#[inline]
fn bit(number: u32, is_set: bool) -> u16 {
    u16::from(is_set) << number
}

impl Registers {
    /// Queues an error, and sets the event bit of its class.
    pub(crate) fn report(&mut self, error: Error) {
        self.events |= match error.number() {
            -199..=-100 => COMMAND_ERROR,
            -299..=-200 => EXECUTION_ERROR,
            -499..=-400 => QUERY_ERROR,
            _ => DEVICE_ERROR,
        };
        if self.errors.push_back(error).is_err()
            && let Some(last) = self.errors.back_mut()
        {
            *last = Error::Overflow;
            self.events |= DEVICE_ERROR;
        }
    }

    #[inline]
    pub(crate) fn observe(&mut self, now: Conditions) {
        self.operation.observe(
            bit(3, now.scanning) | bit(5, now.waiting_for_trigger) | bit(8, now.transmitting),
        );
        self.questionable.observe(
            bit(2, now.internal_clock)
                | bit(6, now.beam_unknown)
                | bit(8, now.beyond_calibration)
                | bit(9, now.chip_fault)
                | bit(10, now.missed_steps),
        );
    }

    pub(super) fn next_error(&mut self) -> Error {
        self.errors.pop_front().unwrap_or(Error::None)
    }

    pub(super) fn error_count(&self) -> usize {
        self.errors.len()
    }

    pub(super) fn group(&mut self, group: Group) -> &mut GroupRegisters {
        match group {
            Group::Operation => &mut self.operation,
            Group::Questionable => &mut self.questionable,
        }
    }

    /// `*OPC`. Every command has finished before the next is read.
    pub(super) fn complete(&mut self) {
        self.events |= OPERATION_COMPLETE;
    }

    /// `*CLS`, which leaves the enable registers alone.
    pub(super) fn clear(&mut self) {
        self.errors.clear();
        (self.events, self.operation.event, self.questionable.event) = (0, 0, 0);
    }

    /// `STATus:PRESet`.
    pub(super) fn preset(&mut self) {
        (self.operation.enable, self.questionable.enable) = (0, 0);
    }

    pub(super) fn service_enable(&self) -> u8 {
        self.service_enable
    }

    pub(super) fn enable_service(&mut self, bits: u8) {
        self.service_enable = bits & !MASTER_SUMMARY;
    }

    pub(super) fn status_byte(&self, message_available: bool) -> u8 {
        let summaries = (bit(2, !self.errors.is_empty())
            | bit(3, self.questionable.summary())
            | bit(4, message_available)
            | bit(5, self.events & self.event_enable != 0)
            | bit(7, self.operation.summary())) as u8;
        summaries | if summaries & self.service_enable != 0 { MASTER_SUMMARY } else { 0 }
    }
}
