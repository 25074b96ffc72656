//! A USB bus with a host on it. Each endpoint holds one packet, and refuses more until it has gone.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use usb_device::bus::{PollResult, UsbBus};
use usb_device::endpoint::{EndpointAddress, EndpointType};
use usb_device::{Result, UsbDirection, UsbError};

#[derive(Default)]
pub(crate) struct Wire {
    /// The last endpoint that has been given out, each way.
    allocated: [usize; 2],
    pub(crate) is_in_reset: bool,
    pub(crate) address: u8,
    pub(crate) is_stalled: bool,
    pub(crate) setup: Option<[u8; 8]>,
    /// What the host has yet to get across to each endpoint.
    pub(crate) to_device: [VecDeque<Vec<u8>>; 4],
    /// The packet that waits in each endpoint.
    waiting: [Option<Vec<u8>>; 4],
    /// The packets that the host has taken.
    pub(crate) to_host: [Vec<Vec<u8>>; 4],
    /// The host takes nothing but the control endpoint's packets.
    pub(crate) is_deaf: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Bus(Arc<Mutex<Wire>>);

impl Bus {
    pub(crate) fn wire(&self) -> MutexGuard<'_, Wire> {
        self.0.lock().unwrap()
    }
}

impl UsbBus for Bus {
    fn alloc_ep(
        &mut self,
        direction: UsbDirection,
        _: Option<EndpointAddress>,
        kind: EndpointType,
        _: u16,
        _: u8,
    ) -> Result<EndpointAddress> {
        if kind == EndpointType::Control {
            return Ok(EndpointAddress::from_parts(0, direction));
        }
        let last = &mut self.wire().allocated[usize::from(direction == UsbDirection::In)];
        *last += 1;
        Ok(EndpointAddress::from_parts(*last, direction))
    }

    fn enable(&mut self) {}

    fn reset(&self) {
        let mut wire = self.wire();
        (wire.address, wire.waiting, wire.to_device) = Default::default();
    }

    fn set_device_address(&self, address: u8) {
        self.wire().address = address;
    }

    fn write(&self, endpoint: EndpointAddress, bytes: &[u8]) -> Result<usize> {
        assert!(bytes.len() <= 64);
        match &mut self.wire().waiting[endpoint.index()] {
            Some(_) => return Err(UsbError::WouldBlock),
            empty => *empty = Some(bytes.to_vec()),
        }
        Ok(bytes.len())
    }

    fn read(&self, endpoint: EndpointAddress, bytes: &mut [u8]) -> Result<usize> {
        let mut wire = self.wire();
        let setup = wire.setup.take_if(|_| endpoint.index() == 0).map(Vec::from);
        let packet = setup.or_else(|| wire.to_device[endpoint.index()].pop_front());
        let packet = packet.ok_or(UsbError::WouldBlock)?;
        bytes.get_mut(..packet.len()).ok_or(UsbError::BufferOverflow)?.copy_from_slice(&packet);
        Ok(packet.len())
    }

    fn set_stalled(&self, _: EndpointAddress, stalled: bool) {
        self.wire().is_stalled = stalled;
    }

    fn is_stalled(&self, _: EndpointAddress) -> bool {
        self.wire().is_stalled
    }

    fn suspend(&self) {}

    fn resume(&self) {}

    fn poll(&self) -> PollResult {
        let wire = &mut *self.wire();
        if std::mem::take(&mut wire.is_in_reset) {
            return PollResult::Reset;
        }
        let (ep_setup, mut ep_out, mut ep_in_complete) = (wire.setup.is_some().into(), 0, 0);
        for endpoint in 0..4 {
            ep_out |= u16::from(!wire.to_device[endpoint].is_empty()) << endpoint;
            if let Some(packet) = wire.waiting[endpoint].take_if(|_| endpoint == 0 || !wire.is_deaf)
            {
                wire.to_host[endpoint].push(packet);
                ep_in_complete |= 1 << endpoint;
            }
        }
        match ep_setup | ep_out | ep_in_complete {
            0 => PollResult::None,
            _ => PollResult::Data { ep_out, ep_in_complete, ep_setup },
        }
    }
}
