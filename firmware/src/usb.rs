//! A serial port on USB, of the CDC ACM class that needs no driver.

use crate::Input;
use heapless::Deque;
use usb_device::bus::{UsbBus, UsbBusAllocator};
use usb_device::device::{
    StringDescriptors, UsbDevice, UsbDeviceBuilder, UsbDeviceState, UsbVidPid,
};
use usbd_serial::{CdcAcmClass, USB_CLASS_CDC};

/// The identity that pid.codes keeps for testing. A product needs one of its own.
const IDENTITY: UsbVidPid = UsbVidPid(0x1209, 0x0001);
const PACKET: usize = 64;
/// How long a reply waits for a host that has stopped reading.
const PATIENCE_US: u64 = 500_000;
/// Ends a reply that was cut short, so that half a list cannot pass for a whole one.
const CUT_SHORT: &[u8] = b"<cut short>\n";

/// The device's end of a USB serial port.
///
/// USB holds back what the device has not read, so no input is lost. No call waits for the host
/// for more than half a second.
pub struct UsbSerial<'a, B: UsbBus> {
    device: UsbDevice<'a, B>,
    class: CdcAcmClass<'a, B>,
    incoming: Deque<u8, PACKET>,
    outgoing: Deque<u8, 512>,
    /// Whether the host had configured the device, and had raised DTR, at the last look.
    presence: [bool; 2],
    /// The host has gone. What it sent is still carried out, but not answered.
    is_closing: bool,
    /// The host has stopped reading, and replies are dropped until it has caught up.
    is_stalled: bool,
    lost_replies: u32,
}

impl<'a, B: UsbBus> UsbSerial<'a, B> {
    /// Starts the device. The `serial_number` lets a host tell one board from another.
    pub fn new(bus: &'a UsbBusAllocator<B>, serial_number: &'a str) -> Self {
        let class = CdcAcmClass::new(bus, PACKET as u16);
        let names = StringDescriptors::default()
            .manufacturer("Beamwright")
            .product("Controller")
            .serial_number(serial_number);
        let builder = UsbDeviceBuilder::new(bus, IDENTITY).device_class(USB_CLASS_CDC);
        let builder = builder.strings(&[names]).and_then(|builder| builder.max_power(250));
        Self {
            device: builder.expect("one language and 250 mA are allowed").build(),
            class,
            incoming: Deque::new(),
            outgoing: Deque::new(),
            presence: [false; 2],
            is_closing: false,
            is_stalled: false,
            lost_replies: 0,
        }
    }

    /// Serves the bus, and gives the next input. Call it after each USB interrupt, until it gives
    /// `None`, and not in the middle of a reply.
    pub fn next_input(&mut self) -> Option<Input> {
        if self.incoming.is_empty() {
            self.serve();
            let mut packet = [0; PACKET];
            let length = self.class.read_packet(&mut packet).unwrap_or(0);
            self.incoming.extend(&packet[..length]);
        }
        if self.is_stalled && self.outgoing.is_empty() {
            self.is_stalled = false;
            self.outgoing.extend(CUT_SHORT);
            self.transmit();
        }
        match self.incoming.pop_front() {
            Some(byte) => Some(Input::Byte(byte)),
            None => core::mem::take(&mut self.is_closing).then_some(Input::Closed),
        }
    }

    /// Sends a reply, or a piece of one. While it waits for room it calls `now_us` for the time
    /// in microseconds, which is the place to feed a watchdog.
    pub fn send(&mut self, bytes: &[u8], mut now_us: impl FnMut() -> u64) {
        for &byte in bytes {
            if self.outgoing.is_full() && !self.is_stalled {
                let deadline = now_us() + PATIENCE_US;
                while self.outgoing.is_full() && now_us() < deadline {
                    self.serve();
                }
            }
            if self.is_closing {
                return;
            }
            self.is_stalled = self.is_stalled || self.outgoing.push_back(byte).is_err();
        }
        let ends_reply = matches!(bytes.last(), Some(0 | b'\n'));
        if ends_reply {
            self.lost_replies = self.lost_replies.saturating_add(self.is_stalled.into());
            self.transmit();
        }
    }

    /// Waits, as [`send`](Self::send) does, until the host has taken every reply.
    pub fn flush(&mut self, mut now_us: impl FnMut() -> u64) {
        let deadline = now_us() + PATIENCE_US;
        // The endpoint takes an empty packet only once the last real one has gone.
        while !(self.outgoing.is_empty() && self.class.write_packet(&[]).is_ok())
            && now_us() < deadline
        {
            self.serve();
        }
    }

    /// The replies that were cut short or dropped because the host did not read them.
    pub fn lost_replies(&self) -> u32 {
        self.lost_replies
    }

    fn serve(&mut self) {
        self.device.poll(&mut [&mut self.class]);
        // Not every program raises DTR, so only its fall means anything.
        let presence = [self.device.state() == UsbDeviceState::Configured, self.class.dtr()];
        if self.presence.iter().zip(presence).any(|(&was, is)| was && !is) {
            self.outgoing.clear();
            (self.is_closing, self.is_stalled) = (true, false);
        }
        self.presence = presence;
        self.transmit();
    }

    /// A host passes data on when it gets a short packet, so none is filled.
    fn transmit(&mut self) {
        let waiting = self.outgoing.as_slices().0;
        let packet = &waiting[..waiting.len().min(PACKET - 1)];
        if !packet.is_empty() {
            for _ in 0..self.class.write_packet(packet).unwrap_or(0) {
                self.outgoing.pop_front();
            }
        }
    }
}
