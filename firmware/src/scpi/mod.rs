//! SCPI: lines of text on the same port, as laboratory instruments take them.

mod decimal;
mod errors;
mod status;
mod syntax;
mod tree;

pub(crate) use errors::Error;
pub(crate) use status::{Conditions, Registers};
pub(crate) use syntax::Limits;
pub(crate) use tree::asks_for_off;

use crate::chips::Codes;
use crate::protocol::{Code, Fault, Heading, Request, SelfTest, celsius};
use core::fmt::{self, Display, Write};
use core::mem::{replace, take};
use decimal::Decimal;
use syntax::{Path, Values};
use tree::{Node, TREE};

/// What the commands act on.
pub(crate) trait Instrument {
    fn command(&mut self, request: &Request) -> Result<(), Fault>;
    fn store_in_force(&mut self, position: u8) -> Result<(), Fault>;
    fn table_size(&self) -> usize;
    fn frequency_hz(&self) -> Result<f64, Fault>;
    fn frequency_limits(&self) -> Result<Limits, Fault>;
    fn is_transmitting(&self) -> bool;
    fn heading(&self) -> Result<Heading, Fault>;
    /// The position that the beam in force was recalled from.
    fn position(&self) -> Option<u8>;
    /// The codes, and the number of elements.
    fn codes_in_force(&self) -> Result<(Codes<'_>, usize), Fault>;
    fn missed_steps(&self) -> u32;
    fn temperature(&mut self, chip: u16) -> Result<u8, Fault>;
    fn test_chips(&mut self) -> Result<SelfTest, Fault>;
    /// The status registers, with their conditions up to date.
    fn registers(&mut self) -> &mut Registers;
    fn send(&mut self, bytes: &[u8]);
    fn lost_replies(&self) -> u32;
}

/// Carries out one line. An error is queued and ends the line, but cannot keep the transmitter on.
#[inline(never)]
pub(crate) fn run(instrument: &mut dyn Instrument, line: &[u8]) {
    let lost_replies = instrument.lost_replies();
    let mut session = Session { instrument, answered: false };
    let mut rest = line;
    if let Err(error) = session.line(&mut rest) {
        session.report(error);
        if asks_for_off(rest)
            && let Err(fault) = session.instrument.command(&Request::Transmit(false))
        {
            session.report(fault.into());
        }
    }
    if session.answered {
        session.instrument.send(b"\n");
        if session.instrument.lost_replies() != lost_replies {
            session.report(Error::Deadlocked);
        }
    }
}

struct Session<'a> {
    instrument: &'a mut dyn Instrument,
    answered: bool,
}

impl Write for Session<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.instrument.send(text.as_bytes());
        Ok(())
    }
}

impl Session<'_> {
    /// Runs the commands in `rest`, and leaves there those that were not carried out.
    fn line(&mut self, rest: &mut &[u8]) -> Result<(), Error> {
        let line = core::str::from_utf8(rest).ok().filter(|line| line.is_ascii());
        let mut path = Path::default();
        for command in line.ok_or(Error::Character)?.split(';') {
            let (header, values) = tree::split(command.trim());
            match header.strip_suffix('?') {
                Some(name) => self.query(path.find(TREE, name)?, values)?,
                None if header.is_empty() => {}
                None => self.command(path.find(TREE, header)?, values)?,
            }
            *rest = rest.get(command.len() + 1..).unwrap_or_default();
        }
        Ok(())
    }

    fn report(&mut self, error: Error) {
        self.instrument.registers().report(error);
    }

    #[inline(never)]
    fn command(&mut self, node: Node, values: Values) -> Result<(), Error> {
        let instrument = &mut *self.instrument;
        let last_position = instrument.table_size().saturating_sub(1) as u8;
        let request = match node {
            Node::Reset => values.none().map(|()| Request::Preset)?,
            Node::Step => values.none().map(|()| Request::Step)?,
            Node::Save => values.none().map(|()| Request::Save)?,
            Node::Frequency => Request::Tune(values.hertz(|| Ok(instrument.frequency_limits()?))?),
            Node::Output => Request::Transmit(values.switch()?),
            Node::Direction => Request::Steer(values.heading()?.into()),
            Node::Recall => Request::Recall(values.position(last_position)?),
            Node::Store => return Ok(instrument.store_in_force(values.position(last_position)?)?),
            _ => return Self::set_status(instrument.registers(), node, values),
        };
        Ok(instrument.command(&request)?)
    }

    fn set_status(registers: &mut Registers, node: Node, values: Values) -> Result<(), Error> {
        match node {
            // Every command has finished before the next is read.
            Node::Wait => values.none()?,
            Node::Complete => values.none().map(|()| registers.complete())?,
            Node::Clear => values.none().map(|()| registers.clear())?,
            Node::StatusPreset => values.none().map(|()| registers.preset())?,
            Node::EventEnable => registers.event_enable = values.mask()?,
            Node::ServiceEnable => registers.enable_service(values.mask()?),
            // The top bit always reads as 0, so that the register is a positive 16-bit number.
            Node::GroupEnable(group) => {
                registers.group(group).enable = values.mask::<u16>()? & 0x7FFF
            }
            _ => return Err(Error::Header),
        }
        Ok(())
    }

    #[inline(never)]
    fn query(&mut self, node: Node, values: Values) -> Result<(), Error> {
        match node {
            Node::Temperature => {
                let code = self.instrument.temperature(values.index()?)?;
                self.answer(&Decimal::rounded(celsius(code).into(), 2))
            }
            Node::Frequency => {
                let hz = match values.none() {
                    Ok(()) => self.instrument.frequency_hz()?,
                    Err(_) => values.limit(self.instrument.frequency_limits()?)?,
                };
                self.answer(&Decimal::rounded(hz, 3))
            }
            _ => values.none().and_then(|()| self.plain_query(node)),
        }
    }

    fn plain_query(&mut self, node: Node) -> Result<(), Error> {
        match node {
            Node::Identity => {
                self.answer(&concat!("Beamwright,Controller,0,", env!("CARGO_PKG_VERSION")))
            }
            Node::Complete => self.answer(&"1"),
            Node::Version => self.answer(&"1999.0"),
            Node::SelfTest => self.self_test(),
            Node::NextError => {
                let error = self.instrument.registers().next_error();
                self.answer(&error)
            }
            Node::Output => self.answer(&u8::from(self.instrument.is_transmitting())),
            Node::Direction => {
                let [theta, phi] =
                    self.instrument.heading()?.degrees().map(|angle| Decimal::rounded(angle, 6));
                self.answer(&format_args!("{theta},{phi}"))
            }
            Node::Recall => self.answer(&self.instrument.position().map_or(-1, i16::from)),
            Node::Missed => self.answer(&self.instrument.missed_steps()),
            Node::Phases => self.list(|code| code.phase),
            Node::Gains => self.list(|code| code.gain),
            _ => self.status_query(node),
        }
    }

    fn status_query(&mut self, node: Node) -> Result<(), Error> {
        let registers = self.instrument.registers();
        let value = match node {
            Node::Events => take(&mut registers.events).into(),
            Node::EventEnable => registers.event_enable.into(),
            Node::ServiceEnable => registers.service_enable().into(),
            Node::StatusByte => registers.status_byte(self.answered).into(),
            Node::ErrorCount => registers.error_count() as u16,
            Node::GroupEvent(group) => take(&mut registers.group(group).event),
            Node::GroupCondition(group) => registers.group(group).condition,
            Node::GroupEnable(group) => registers.group(group).enable,
            _ => return Err(Error::Header),
        };
        self.answer(&value)
    }

    /// Answers the number of failures, and queues an error for each.
    #[inline(never)]
    fn self_test(&mut self) -> Result<(), Error> {
        let failures = match self.instrument.test_chips() {
            Ok(SelfTest { silent, unstarted, .. }) => {
                silent.iter().for_each(|&chip| self.report(Error::SilentChip(chip)));
                unstarted.iter().for_each(|&chip| self.report(Error::UnstartedChip(chip)));
                silent.len() + unstarted.len()
            }
            Err(Fault::NoArray) => 0,
            Err(fault) => {
                self.report(fault.into());
                1
            }
        };
        self.answer(&failures)
    }

    fn answer(&mut self, text: &dyn Display) -> Result<(), Error> {
        let separator = if replace(&mut self.answered, true) { ";" } else { "" };
        write!(self, "{separator}{text}").map_err(|_| Error::Deadlocked)
    }

    fn list(&mut self, pick: fn(Code) -> u16) -> Result<(), Error> {
        let (codes, count) = self.instrument.codes_in_force()?;
        self.answer(&pick(codes.of(0)))?;
        (1..count).try_for_each(|n| {
            let code = pick(self.instrument.codes_in_force()?.0.of(n));
            write!(self, ",{code}").map_err(|_| Error::Deadlocked)
        })
    }
}
