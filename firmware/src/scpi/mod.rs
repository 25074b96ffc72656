//! SCPI: lines of text on the same port, as laboratory instruments take them.

mod decimal;
mod errors;
mod syntax;

pub(crate) use errors::{Error, Errors};

use crate::protocol::{Beam, BeamState, Code, Fault, Heading, Status, celsius};
use crate::{Board, Controller, Memory};
use core::fmt::{self, Write};
use core::ops::DerefMut;
use decimal::Decimal;
use syntax::{Path, Values};

#[derive(Clone, Copy)]
enum Node {
    Identity,
    Reset,
    Complete,
    Wait,
    Clear,
    Step,
    NextError,
    Version,
    Save,
    Temperature,
    Frequency,
    Output,
    Direction,
    Phases,
    Gains,
    Store,
    Recall,
}

/// The capitals are the short form.
const TREE: [(&str, Node); 21] = [
    ("*IDN", Node::Identity),
    ("*RST", Node::Reset),
    ("*OPC", Node::Complete),
    ("*WAI", Node::Wait),
    ("*CLS", Node::Clear),
    ("*TRG", Node::Step),
    ("SYSTem:ERRor", Node::NextError),
    ("SYSTem:ERRor:NEXT", Node::NextError),
    ("SYSTem:VERSion", Node::Version),
    ("SYSTem:SAVE", Node::Save),
    ("SYSTem:TEMPerature", Node::Temperature),
    ("FREQuency", Node::Frequency),
    ("FREQuency:CW", Node::Frequency),
    ("OUTPut", Node::Output),
    ("OUTPut:STATe", Node::Output),
    ("BEAM:DIRection", Node::Direction),
    ("BEAM:CODE", Node::Phases),
    ("BEAM:CODEs", Node::Phases),
    ("BEAM:GAIN", Node::Gains),
    ("BEAM:STORe", Node::Store),
    ("BEAM:RECall", Node::Recall),
];

/// Carries out one line. An error is queued and ends the line.
#[inline(never)]
pub(crate) fn run<B: Board, M: DerefMut<Target = Memory>>(
    controller: &mut Controller<B, M>,
    line: &[u8],
) {
    let mut session = Session { controller, answered: false };
    if let Err(error) = session.line(line) {
        session.controller.scpi_errors().push(error);
    }
    if session.answered {
        session.controller.board().send(b"\n");
    }
}

struct Session<'a, B, M> {
    controller: &'a mut Controller<B, M>,
    answered: bool,
}

impl<B: Board, M: DerefMut<Target = Memory>> Write for Session<'_, B, M> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.controller.board().send(text.as_bytes());
        Ok(())
    }
}

impl<B: Board, M: DerefMut<Target = Memory>> Session<'_, B, M> {
    fn line(&mut self, line: &[u8]) -> Result<(), Error> {
        let line = core::str::from_utf8(line)
            .ok()
            .filter(|line| line.is_ascii())
            .ok_or(Error::Character)?;
        let mut path = Path::default();
        for command in line.split(';').map(str::trim).filter(|command| !command.is_empty()) {
            let (header, values) = command.split_once([' ', '\t']).unwrap_or((command, ""));
            let name = header.strip_suffix('?');
            let node = path.find(&TREE, name.unwrap_or(header))?;
            match name {
                Some(_) => self.query(node, Values(values))?,
                None => self.command(node, Values(values))?,
            }
        }
        Ok(())
    }

    fn command(&mut self, node: Node, values: Values) -> Result<(), Error> {
        let controller = &mut *self.controller;
        match node {
            Node::Reset => values.none().map(|()| controller.preset())??,
            Node::Step => values.none().map(|()| controller.step())??,
            Node::Save => values.none().map(|()| controller.save())??,
            Node::Clear => values.none().map(|()| *controller.scpi_errors() = Errors::default())?,
            // Every command has finished before the next is read.
            Node::Complete | Node::Wait => values.none()?,
            Node::Frequency => controller.tune(values.hertz()?)?,
            Node::Output => controller.transmit(values.switch()?)?,
            Node::Direction => controller.steer(&Beam::from(values.heading()?))?,
            Node::Recall => controller.recall(values.index()?)?,
            Node::Store => {
                let (position, status) = (values.index()?, controller.status());
                controller.store(position, beam_of(&status)?)?;
            }
            _ => return Err(Error::Header),
        }
        Ok(())
    }

    fn query(&mut self, node: Node, values: Values) -> Result<(), Error> {
        if let Node::Temperature = node {
            let code = self.controller.temperature(values.index()?)?;
            return self.answer(format_args!("{}", Decimal::rounded(celsius(code).into(), 2)));
        }
        values.none()?;
        let status = self.controller.status();
        match node {
            Node::Identity => {
                self.answer(format_args!("Beamwright,Controller,0,{}", status.firmware))
            }
            Node::Complete => self.answer(format_args!("1")),
            Node::Version => self.answer(format_args!("1999.0")),
            Node::NextError => {
                let error = self.controller.scpi_errors().pop();
                self.answer(format_args!("{error}"))
            }
            Node::Frequency => {
                Fault::NoArray.unless(status.family.is_some())?;
                self.answer(format_args!("{}", Decimal::rounded(status.frequency_hz, 3)))
            }
            Node::Output => self.answer(format_args!("{}", u8::from(status.transmitting))),
            Node::Direction => {
                let [theta, phi] =
                    Heading::degrees(beam_of(&status)?.heading).map(|a| Decimal::rounded(a, 6));
                self.answer(format_args!("{theta},{phi}"))
            }
            Node::Recall => match status.beam {
                BeamState::Recalled(position, _) => self.answer(format_args!("{position}")),
                _ => self.answer(format_args!("-1")),
            },
            Node::Phases => self.list(|code| code.phase),
            Node::Gains => self.list(|code| code.gain),
            _ => Err(Error::Header),
        }
    }

    fn answer(&mut self, text: fmt::Arguments) -> Result<(), Error> {
        let separator = if core::mem::replace(&mut self.answered, true) { ";" } else { "" };
        write!(self, "{separator}{text}").map_err(|_| Error::Overrun)
    }

    fn list(&mut self, pick: fn(Code) -> u16) -> Result<(), Error> {
        let (codes, count) = self.controller.codes()?;
        let first = pick(codes.of(0));
        self.answer(format_args!("{first}"))?;
        (1..count).try_for_each(|n| {
            let code = pick(self.controller.codes()?.0.of(n));
            write!(self, ",{code}").map_err(|_| Error::Overrun)
        })
    }
}

fn beam_of(status: &Status) -> Result<&Beam, Fault> {
    Fault::NoArray.unless(status.family.is_some())?;
    status.beam.beam().ok_or(Fault::NoBeam)
}
