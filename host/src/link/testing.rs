//! A simulated controller that misbehaves to order.

use super::endpoint::{Endpoint, Transport};
use super::session::Link;
use super::target::Target;
use crate::Result;
use crate::array::Array;
use crate::sim::Sim;
use beamwright_firmware::protocol::frame::{self, MAX_FRAME, Received, Receiver};
use beamwright_firmware::protocol::{Fault, Reply, Request, Restart};
use std::time::Duration;

pub(crate) fn array(text: &str) -> Array {
    Array::parse(&format!("frequency = '10 GHz'\n{text}"), "test.toml".as_ref()).unwrap()
}

/// A half-wave line with these further lines in its file.
pub(crate) fn line(elements: usize, rest: &str) -> Array {
    array(&format!("geometry = {{ kind = 'linear', nx = {elements}, dx = '0.5 lambda' }}\n{rest}"))
}

/// Which firmware the simulator passes for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Firmware {
    /// It knows no request after `Restart`.
    First,
    Present,
}

/// The controller, as a fault sees it.
pub(crate) struct Inside<'a> {
    sim: &'a mut Sim,
    sequence: u32,
    is_attached: bool,
}

impl Inside<'_> {
    /// Restarts it behind the host's back.
    pub(crate) fn restart(&mut self) {
        let (sequence, buffer) = (self.sequence.wrapping_add(1), &mut [0; MAX_FRAME]);
        self.sim.send(frame::encode(sequence, &Request::Restart(Restart::Reset), buffer).unwrap());
        self.sim.receive();
    }

    /// What the sound controller replies.
    pub(crate) fn obey(&mut self, request: &Request) -> Reply {
        let encode = if self.is_attached { frame::encode_attached } else { frame::encode };
        self.sim.send(encode(self.sequence, request, &mut [0; MAX_FRAME]).unwrap());
        let mut receiver = Receiver::default();
        let reply = self.sim.receive().into_iter().find_map(|byte| match receiver.push(byte) {
            Some(Received::Frame(frame)) => frame.message().ok(),
            _ => None,
        });
        reply.expect("the simulator answers at once")
    }
}

struct Meddled<F> {
    endpoint: Endpoint,
    firmware: Firmware,
    answer: F,
    has_attached: bool,
    replies: Vec<u8>,
}

/// A link to a controller that replies with whatever `answer` makes of each request.
pub(crate) fn meddled(
    firmware: Firmware,
    answer: impl FnMut(Request, &mut Inside) -> Reply + Send + 'static,
) -> Link {
    let endpoint = Endpoint::open(&Target::Sim).unwrap();
    Link::over(Meddled { endpoint, firmware, answer, has_attached: false, replies: Vec::new() })
        .unwrap()
}

impl<F: FnMut(Request, &mut Inside) -> Reply + Send + 'static> Transport for Meddled<F> {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let (Endpoint::Sim(sim), mut receiver) = (&mut self.endpoint, Receiver::default()) else {
            unreachable!()
        };
        for &byte in bytes {
            let Some(Received::Frame(frame)) = receiver.push(byte) else { continue };
            let (sequence, request) = (frame.sequence, frame.message::<Request>().unwrap());
            let is_new = postcard::to_allocvec(&request).unwrap()[0] > 22;
            let is_attached = self.has_attached && request != Request::Attach;
            let reply = match self.firmware {
                Firmware::First if is_new => Reply::Refused(Fault::Malformed),
                _ => (self.answer)(request, &mut Inside { sim, sequence, is_attached }),
            };
            self.has_attached |= matches!(reply, Reply::Features(_));
            self.replies.extend(frame::encode(sequence, &reply, &mut [0; MAX_FRAME]).unwrap());
        }
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> Result<Vec<u8>> {
        Ok(std::mem::take(&mut self.replies))
    }

    fn endpoint(&mut self) -> &mut Endpoint {
        &mut self.endpoint
    }
}
