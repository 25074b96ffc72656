//! A controller with a UART and a USB port, on a simulated bus.

#[path = "../bare/mod.rs"]
mod bare;
mod bus;

use bare::{Bare, framed, load_line, replies};
use beamwright_firmware::protocol::{Reply, Request, ResetCause};
use beamwright_firmware::{Controller, Input, Memory, Port, UsbSerial};
use bus::Bus;
use std::cell::RefCell;
use std::mem::take;
use std::rc::Rc;
use usb_device::bus::UsbBusAllocator;

const BULK_OUT: usize = 1;
const BULK_IN: usize = 2;

/// The board's ports. Time moves on by a millisecond whenever it is asked for.
struct Ports {
    usb: UsbSerial<'static, Bus>,
    uart: Vec<u8>,
    replies_to_usb: bool,
    now_us: u64,
}

type Send = Box<dyn FnMut(&[u8])>;

struct Lab {
    bus: Bus,
    ports: Rc<RefCell<Ports>>,
    controller: Controller<Bare<Send>, Box<Memory>>,
    uart: Port,
    usb: Port,
}

impl Lab {
    fn unplugged() -> Self {
        let bus = Bus::default();
        let usb = UsbSerial::new(Box::leak(Box::new(UsbBusAllocator::new(bus.clone()))), "0042");
        let ports = Ports { usb, uart: Vec::new(), replies_to_usb: false, now_us: 0 };
        let ports = Rc::new(RefCell::new(ports));
        let shared = Rc::clone(&ports);
        let send: Send = Box::new(move |bytes| match &mut *shared.borrow_mut() {
            Ports { usb, now_us, replies_to_usb: true, .. } => usb.send(bytes, || {
                *now_us += 1000;
                *now_us
            }),
            Ports { uart, .. } => uart.extend(bytes),
        });
        let controller = Controller::new(Bare::new(send), Box::default(), ResetCause::PowerOn);
        Self { bus, ports, controller, uart: Port::default(), usb: Port::default() }
    }

    /// Enumerated and opened, with a line of elements loaded through USB.
    fn loaded(elements: u16) -> Self {
        let mut lab = Self::unplugged();
        lab.enumerate();
        lab.set_dtr(true);
        let requests = load_line(elements);
        let frames = (0..).zip(&requests).flat_map(|(number, request)| framed(number, request));
        let answers = replies(&lab.over_usb(&frames.collect::<Vec<_>>()));
        assert_eq!(answers, vec![Reply::Done; requests.len()]);
        lab
    }

    /// Runs the main loop until the bus has had time for any transfer.
    fn run(&mut self) {
        for _ in 0..100 {
            while let Some(input) = self.usb_input() {
                self.ports.borrow_mut().replies_to_usb = true;
                self.controller.receive_on(&mut self.usb, input);
            }
        }
    }

    fn usb_input(&self) -> Option<Input> {
        self.ports.borrow_mut().usb.next_input()
    }

    /// A control transfer: one that reads if its `kind` says so, or else one that writes `data`.
    fn control(&mut self, kind: u8, request: u8, value: u16, data: &[u8]) -> Vec<u8> {
        let reads = kind & 0x80 != 0;
        let ([low, high], length) =
            (value.to_le_bytes(), if reads { 255 } else { data.len() as u8 });
        self.bus.wire().setup = Some([kind, request, low, high, 0, 0, length, 0]);
        self.run();
        if reads || !data.is_empty() {
            self.bus.wire().to_device[0].push_back(data.to_vec());
            self.run();
        }
        assert!(!self.bus.wire().is_stalled, "request {request:#x}");
        take(&mut self.bus.wire().to_host[0]).concat()
    }

    fn descriptor(&mut self, kind: u8, index: u8) -> Vec<u8> {
        self.control(0x80, 6, u16::from_be_bytes([kind, index]), &[])
    }

    fn enumerate(&mut self) {
        self.bus.wire().is_in_reset = true;
        self.run();
        self.control(0, 5, 9, &[]);
        self.control(0, 9, 1, &[]);
    }

    fn set_dtr(&mut self, high: bool) {
        self.control(0x21, 0x22, high.into(), &[]);
    }

    fn over_usb(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.bus.wire().to_device[BULK_OUT].extend(bytes.chunks(64).map(Vec::from));
        self.run();
        let packets = take(&mut self.bus.wire().to_host[BULK_IN]);
        assert!(packets.last().is_none_or(|last| last.len() < 64), "the host would wait for more");
        packets.concat()
    }

    fn ask_usb(&mut self, text: &str) -> String {
        String::from_utf8(self.over_usb(text.as_bytes())).unwrap()
    }

    fn over_uart(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.ports.borrow_mut().replies_to_usb = false;
        for &byte in bytes {
            self.controller.receive_on(&mut self.uart, Input::Byte(byte));
        }
        take(&mut self.ports.borrow_mut().uart)
    }

    fn ask_uart(&mut self, text: &str) -> String {
        String::from_utf8(self.over_uart(text.as_bytes())).unwrap()
    }
}

#[test]
fn it_enumerates_as_a_serial_port_with_a_name_and_a_number() {
    let mut lab = Lab::unplugged();
    lab.enumerate();
    assert_eq!(lab.bus.wire().address, 9);
    let device = lab.descriptor(1, 0);
    assert_eq!((device[4], &device[8..12]), (2, &[0x09, 0x12, 0x01, 0x00][..]));

    let configuration = lab.descriptor(2, 0);
    let (mut rest, mut interfaces, mut bulk) = (&configuration[..], Vec::new(), Vec::new());
    while let [length, kind, ..] = *rest {
        match kind {
            4 => interfaces.push([rest[5], rest[6]]),
            5 if rest[3] == 2 => bulk.push(usize::from(rest[2])),
            _ => {}
        }
        rest = &rest[length.into()..];
    }
    // Communications with the abstract control model, and data.
    assert_eq!(interfaces, [[2, 2], [10, 0]]);
    assert_eq!(bulk, [0x80 | BULK_IN, BULK_OUT]);

    // A terminal may set any rate.
    lab.control(0x21, 0x20, 0, &[0x80, 0x25, 0, 0, 0, 0, 8]);
    assert!(lab.ask_usb("*IDN?\n").starts_with("Beamwright,Controller,"));
}

#[test]
fn each_port_has_its_own_lines_numbers_and_replies() {
    let mut lab = Lab::loaded(4);
    assert_eq!(lab.ask_usb("BEAM:DIR 3"), "");
    assert_eq!(lab.ask_uart("BEAM:DIR 1,2;DIR?\nFREQ"), "1,2\n");
    assert_eq!(lab.ask_usb("0,0;CODE?\n"), "0,192,128,64\n");
    assert_eq!(lab.ask_uart("?\n"), "10000000000\n");

    let hello = framed(77, &Request::Hello);
    assert_eq!(replies(&lab.over_usb(&hello)), [Reply::Hello(3)]);
    assert_eq!(replies(&lab.over_uart(&hello)), [Reply::Hello(0)]);
}

#[test]
fn a_flood_loses_nothing_and_replies_of_any_length_arrive() {
    let mut lab = Lab::loaded(200);
    let flood: String = (0..2000).map(|n| format!("BEAM:DIR {},0;DIR?\n", n % 90)).collect();
    assert!(lab.ask_usb(&flood).lines().eq((0..2000).map(|n| format!("{},0", n % 90))));
    assert_eq!(lab.ask_usb("BEAM:GAIN?\n"), ["65535"; 200].join(",") + "\n");
    for count in 30..=64 {
        let answer = lab.ask_usb(&("*OPC?;".repeat(count) + "\n"));
        assert_eq!(answer, vec!["1"; count].join(";") + "\n");
    }
}

#[test]
fn a_host_that_stops_reading_costs_half_a_second_and_cannot_keep_the_transmitter_on() {
    let mut lab = Lab::loaded(200);
    lab.ask_usb("OUTP ON\n");
    lab.ports.borrow_mut().now_us = 0;
    lab.bus.wire().is_deaf = true;
    assert_eq!(lab.ask_usb(&("BEAM:GAIN?\n".repeat(5) + "OUTP OFF\n")), "");
    assert!(lab.ports.borrow().now_us < 510_000);
    assert_eq!(lab.ports.borrow().usb.lost_replies(), 5);
    assert_eq!(lab.ask_uart("OUTP?\n"), "0\n");

    lab.bus.wire().is_deaf = false;
    assert!(lab.ask_usb("").ends_with("<cut short>\n"));
    assert_eq!(lab.ask_usb("*OPC?\n"), "1\n");
}

#[test]
fn what_one_host_leaves_unfinished_does_not_reach_the_next() {
    let leavings: [fn(&mut Lab); 2] = [|lab| lab.set_dtr(false), Lab::enumerate];
    for leave in leavings {
        let mut lab = Lab::loaded(4);
        lab.ask_usb("BEAM:DIR 5,0\nBEAM:DIR 1");
        leave(&mut lab);
        lab.set_dtr(true);
        let answer = lab.ask_usb("0,0\nBEAM:DIR?;:SYST:ERR?\n");
        assert!(answer.starts_with("5,0;-100,"), "{answer}");
    }
}

#[test]
fn a_command_sent_just_before_closing_is_carried_out_and_not_answered() {
    let mut lab = Lab::loaded(4);
    lab.ask_usb("OUTP ON\n");
    lab.bus.wire().to_device[BULK_OUT].push_back(b"OUTP OFF;*IDN?\n".to_vec());
    lab.set_dtr(false);
    assert_eq!(lab.ask_usb("OUTP?\n"), "0\n");
}

#[test]
fn the_uart_works_with_no_host_on_the_bus() {
    let mut lab = Lab::unplugged();
    lab.run();
    assert_eq!(lab.ask_uart("SYST:ERR?\n"), "0,\"No error\"\n");
}
