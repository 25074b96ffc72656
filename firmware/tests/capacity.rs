//! Controllers of several sizes.

mod bare;

use bare::{Bare, framed, load_line, replies};
use beamwright_firmware::protocol::{Beam, Fault, Features, Heading, Reply, Request, ResetCause};
use beamwright_firmware::{Controller, FullMemory, Memory, SizedMemory};

fn stream(requests: &[Request]) -> impl Iterator<Item = u8> {
    (0..).zip(requests).flat_map(|(sequence, request)| framed(sequence, request))
}

fn small(requests: &[Request]) -> Vec<Reply> {
    let (mut sent, mut memory) = (Vec::new(), SizedMemory::<16, 32, 8>::new());
    let board = Bare::new(|bytes| sent.extend(bytes));
    let mut controller = Controller::with_memory(board, &mut memory, ResetCause::PowerOn);
    stream(requests).for_each(|byte| controller.receive(byte));
    replies(&sent)
}

/// Written as a program for the first release would be, with the memory's type left to inference.
fn large(requests: &[Request]) -> Vec<Reply> {
    let mut sent = Vec::new();
    let board = Bare::new(|bytes| sent.extend(bytes));
    let mut controller = Controller::new(board, Box::default(), ResetCause::PowerOn);
    stream(requests).for_each(|byte| controller.receive(byte));
    replies(&sent)
}

fn towards(theta_deg: i32) -> Beam {
    Heading { theta: theta_deg * 1_000_000, phi: 0 }.into()
}

#[test]
fn the_tables_take_what_their_documentation_says() {
    let kibibytes = [size_of::<Memory>(), size_of::<FullMemory>()].map(|bytes| bytes / 1024);
    assert_eq!(kibibytes, [76, 84]);
    assert!(size_of::<SizedMemory<16, 32, 8>>() <= 50 * 16 + 8 * 32 + 20 * 8 + 16);
}

#[test]
fn a_small_controller_forms_the_beams_of_a_large_one() {
    let nulled = Beam { nulls: [towards(-20).heading].into(), ..towards(10) };
    let mut requests = load_line(16);
    requests.extend([Request::Store(7, towards(30)), Request::Recall(7), Request::Codes(0)]);
    requests.extend([Request::Steer(nulled), Request::Codes(0), Request::Figures(0)]);
    let answers = small(&requests);
    assert_eq!(answers, large(&requests));

    let Reply::Codes(codes) = &answers[5] else { panic!("{answers:?}") };
    assert!(codes.iter().map(|code| code.phase).eq([0, 192, 128, 64].repeat(4)));
    assert!(matches!(answers.last(), Some(Reply::Figures(_))));
}

#[test]
fn a_small_controller_tells_its_size_and_refuses_more() {
    let features = Features {
        revision: 1,
        max_elements: 16,
        max_corrections: 32,
        table_size: 8,
        code_bytes: 128,
    };
    assert_eq!(small(&[Request::Attach]), [Reply::Features(features)]);
    assert_eq!(small(&load_line(17))[0], Reply::Refused(Fault::Capacity));

    let mut requests = load_line(16);
    requests.push(Request::Store(8, towards(0)));
    assert_eq!(small(&requests).last(), Some(&Reply::Refused(Fault::OutOfRange)));
    let Request::Elements(_, elements) = &mut requests[1] else { unreachable!() };
    elements[3].channel = 16;
    assert_eq!(small(&requests)[1], Reply::Refused(Fault::Capacity));
}
