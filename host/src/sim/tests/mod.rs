//! The firmware library against the chip models.

mod codebook;
mod coded;
mod emulated;
mod failures;
mod losses;
mod registers;
mod scpi;
mod soak;
mod storage;
mod table;

use super::{Rig, Sim};
use crate::array::Array;
use crate::link::{Link, Target};
use beamwright_core::Angle;
use beamwright_firmware::protocol::frame::{self, MAX_FRAME};
use beamwright_firmware::protocol::{Beam, Code, Details, Fault, Heading, Reply, Request};

const ADAR1000: &str = "chip = 'adar1000'";
const TRANSMITTER: &str = "chip = 'adar1000'\ndirection = 'transmit'";

/// A half-wave line at 10 GHz, with these lines in its `[hardware]` table.
fn line(elements: usize, hardware: &str) -> Array {
    line_beside(elements, hardware, "")
}

/// The same, beside a file `calibration.csv`.
fn line_beside(elements: usize, hardware: &str, calibration: &str) -> Array {
    let folder = tempfile::tempdir().unwrap();
    let text = format!(
        "frequency = '10 GHz'\n[geometry]\nkind = 'linear'\nnx = {elements}\ndx = '0.5 lambda'\n\
         [hardware]\n{hardware}\n"
    );
    std::fs::write(folder.path().join("line.toml"), text).unwrap();
    std::fs::write(folder.path().join("calibration.csv"), calibration).unwrap();
    Array::load(folder.path().join("line.toml")).unwrap()
}

fn example(name: &str) -> Array {
    Array::load(format!("{}/../examples/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn beam(theta: f64) -> Beam {
    Heading::nearest(Angle::from_degrees(theta), Angle::ZERO).into()
}

fn steer(theta: f64) -> Request {
    Request::Steer(beam(theta))
}

fn framed(sequence: u32, message: &impl serde::Serialize) -> Vec<u8> {
    frame::encode(sequence, message, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

/// A simulated controller with an array loaded.
struct Lab {
    link: Link,
    array: Array,
}

impl Lab {
    fn new(array: Array) -> Self {
        let mut link = Link::open(&Target::Sim).unwrap();
        link.load(&array).unwrap();
        Self { link, array }
    }

    fn sim(&mut self) -> &mut Sim {
        self.link.sim().unwrap()
    }

    fn rig(&mut self) -> &mut Rig {
        self.sim().rig()
    }

    #[track_caller]
    fn run(&mut self, request: &Request) {
        self.link.command(request).unwrap();
    }

    fn refusal(&mut self, request: &Request) -> Option<Fault> {
        match self.link.exchange(request).unwrap() {
            Reply::Refused(fault) => Some(fault),
            _ => None,
        }
    }

    /// The answer to some SCPI.
    fn say(&mut self, text: &str) -> String {
        self.sim().send(text.as_bytes());
        String::from_utf8(self.sim().receive()).unwrap()
    }

    fn details(&mut self) -> Details {
        match self.link.exchange(&Request::Details).unwrap() {
            Reply::Details(details) => details,
            other => panic!("{other:?}"),
        }
    }

    /// The SPI transfers that a command makes.
    #[track_caller]
    fn transfers(&mut self, request: &Request) -> Vec<Vec<u8>> {
        self.rig().log = Some(Vec::new());
        self.run(request);
        self.rig().log.take().unwrap()
    }

    /// What the chip models have latched.
    fn latched(&mut self) -> Vec<Option<Code>> {
        let channels = self.array.hardware().channels(self.array.positions().len());
        self.rig().codes(&channels).unwrap()
    }

    fn phases(&mut self) -> Vec<u16> {
        self.latched().iter().map(|code| code.unwrap().phase).collect()
    }

    /// What the controller says is in force.
    fn reported(&mut self) -> Vec<Option<Code>> {
        self.link.codes(self.array.positions().len()).unwrap().into_iter().map(Some).collect()
    }
}
