//! What a controller reads from its ADAR1000s.

use super::line::unexpected;
use super::session::Link;
use crate::Result;
use beamwright_firmware::protocol::{Fault, MAX_ELEMENTS, Reply, Request, celsius};
use serde::Serialize;

/// The temperature of each ADAR1000 that feeds an element.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Temperatures {
    /// In the order of the chips.
    pub chips: Vec<ChipTemperature>,
    /// What to know before trusting them.
    pub warnings: Vec<String>,
}

/// One chip's temperature.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ChipTemperature {
    /// The chip's number, from 0.
    pub chip: u16,
    /// The sensor's raw code.
    pub code: u8,
    /// The code in degrees Celsius.
    pub celsius: f64,
}

/// Which chips answer.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChipTest {
    /// Whether every chip answers and holds its set-up.
    pub passed: bool,
    /// The number of chips that were read. Only ADAR1000s can be.
    pub chips: u16,
    /// The chips that do not answer.
    pub silent: Vec<u8>,
    /// The chips that answer but have lost their set-up, as after a dip in their supply.
    pub unstarted: Vec<u8>,
    /// What to know before trusting the result.
    pub warnings: Vec<String>,
}

impl Link {
    /// Reads the temperature of each ADAR1000.
    pub fn temperatures(&mut self) -> Result<Temperatures> {
        let mut chips = Vec::new();
        for chip in 0..(MAX_ELEMENTS / 4) as u16 {
            match self.exchange(&Request::Temperature(chip))? {
                Reply::Temperature(code) => {
                    chips.push(ChipTemperature { chip, code, celsius: celsius(code).into() });
                }
                Reply::Refused(Fault::OutOfRange) => {}
                Reply::Refused(fault @ Fault::SensorTimeout) => {
                    return Err(self.refusal(fault).at(format!("chip {chip}")));
                }
                Reply::Refused(fault) => return Err(self.refusal(fault)),
                _ => return Err(unexpected()),
            }
        }
        let offset =
            "the sensor's offset moves with the chip's bias, so trust changes more than the values";
        Ok(Temperatures { chips, warnings: vec![offset.into()] })
    }

    /// Reads every ADAR1000 back, without disturbing the beam.
    pub fn test_chips(&mut self) -> Result<ChipTest> {
        self.require("the self-test")?;
        let Reply::SelfTest(test) = self.ask(&Request::SelfTest)? else { return Err(unexpected()) };
        let unread = "these chips cannot be read back, so nothing was tested";
        Ok(ChipTest {
            passed: test.silent.is_empty() && test.unstarted.is_empty(),
            chips: test.chips,
            silent: test.silent.to_vec(),
            unstarted: test.unstarted.to_vec(),
            warnings: (test.chips == 0).then(|| unread.into()).into_iter().collect(),
        })
    }

    /// Reads up to 16 registers of an ADAR1000, from the address `first` on.
    pub fn registers(&mut self, chip: u16, first: u16, count: u8) -> Result<Vec<u8>> {
        self.require("the read-back of registers")?;
        match self.ask(&Request::Registers { chip, first, count })? {
            Reply::Registers(values) if values.len() == usize::from(count) => Ok(values.to_vec()),
            _ => Err(unexpected()),
        }
    }
}
