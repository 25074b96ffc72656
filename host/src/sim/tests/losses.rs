//! Lost input, restarts and chips that are powered late.

use super::*;
use beamwright_firmware::protocol::ResetCause;
use beamwright_firmware::protocol::frame::{Received, Receiver};

fn transmitting() -> Lab {
    let mut lab = Lab::new(line(8, TRANSMITTER));
    lab.say("BEAM:DIR 20,0;:OUTP ON\n");
    assert!(lab.rig().is_transmitting());
    lab
}

fn reply_to(lab: &mut Lab, bytes: &[u8]) -> Reply {
    lab.sim().send(bytes);
    let mut receiver = Receiver::default();
    let reply = |byte| match receiver.push(byte) {
        Some(Received::Frame(frame)) => frame.message().ok(),
        _ => None,
    };
    lab.sim().receive().into_iter().find_map(reply).unwrap()
}

fn attached(sequence: u32, request: &Request) -> Vec<u8> {
    frame::encode_attached(sequence, request, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

#[test]
fn whichever_byte_is_lost_no_piece_of_a_line_runs_and_the_transmitter_goes_off() {
    let text = "BEAM:DIR 12.5,0;DIR 31,0\nBEAM:DIR 47,0\n";
    for lost in 0..text.len() - 1 {
        let mut lab = transmitting();
        lab.say(&text[..lost]);
        lab.sim().overrun();
        assert!(!lab.rig().is_transmitting());
        lab.say(&text[lost + 1..]);
        let theta = match lost.cmp(&text.find('\n').unwrap()) {
            std::cmp::Ordering::Less => 47,
            std::cmp::Ordering::Equal => 20,
            std::cmp::Ordering::Greater => 31,
        };
        let error = "-363,\"Input buffer overrun;the transmitter was turned off\"";
        assert_eq!(lab.say("BEAM:DIR?;:SYST:ERR?\n"), format!("{theta},0;{error}\n"), "{lost}");
        assert_eq!(lab.details().input_losses, 1);
    }
}

#[test]
fn off_gets_through_whatever_is_wrong_around_it() {
    let half_a_frame = &framed(9, &steer(1.0))[..6];
    let long = "*WAI;".repeat(200) + "OUTP OFF\n";
    let texts: [&[u8]; 9] = [
        b"BEAM:DIR 999,0;:OUTP OFF\n",
        b"NONSENSE;*RST\n",
        b"OUTP:STAT ON;BAD;STAT 0\n",
        b"BEAM:DIoutput:state off\r\n",
        "BEAM:DIR 5°,0;OUTP 0.0\n".as_bytes(),
        b"OUTP OFF,1\n",
        b"OUTP OFF\0",
        long.as_bytes(),
        &[half_a_frame, b"OUTP OFF\n"].concat(),
    ];
    for text in texts {
        let mut lab = transmitting();
        lab.sim().send(text);
        assert!(!lab.rig().is_transmitting(), "{}", text.escape_ascii());
    }
    for text in ["BAD;OUTP ON\n", "BAD;OUTP?\n", "OUTP OFF;OUTP ON;BAD\n", "STAT:OPER:ENAB 0,0\n"] {
        let mut lab = transmitting();
        lab.say(text);
        assert!(lab.rig().is_transmitting(), "{text}");
    }
}

#[test]
fn off_gets_through_with_an_old_number_or_a_failed_transfer() {
    let mut lab = transmitting();
    assert_eq!(reply_to(&mut lab, &framed(0, &Request::Transmit(false))), Reply::Done);
    assert!(!lab.rig().is_transmitting());
    assert_eq!(reply_to(&mut lab, &framed(1, &steer(3.0))), Reply::Refused(Fault::Stale));

    let mut lab = transmitting();
    lab.rig().transfers_until_failure = Some(0);
    assert_eq!(lab.say("OUTP OFF;OUTP?\n"), "0\n");
    assert!(!lab.rig().is_transmitting());
}

#[test]
fn text_behind_half_a_frame_is_reported_lost() {
    let mut lab = Lab::new(line(4, ADAR1000));
    lab.sim().started = None;
    lab.sim().send(&[&framed(9, &steer(1.0))[..6], b"BEAM:DIR 5,0\n"].concat());
    let Sim { controller, port, .. } = lab.sim();
    [0, 1_100_000].into_iter().for_each(|now_us| controller.idle_on(port, now_us));
    assert_eq!(lab.say("BEAM:DIR?;:SYST:ERR?\n"), "0,0;-363,\"Input buffer overrun\"\n");
}

#[test]
fn after_a_restart_an_attached_host_is_refused_until_it_attaches_again() {
    let mut lab = transmitting();
    lab.run(&Request::Save);
    assert!(matches!(reply_to(&mut lab, &framed(0, &Request::Attach)), Reply::Features(_)));
    assert_eq!(reply_to(&mut lab, &attached(100, &Request::Tune(9e9))), Reply::Done);

    lab.sim().reset(ResetCause::Watchdog);
    for request in [Request::Transmit(true), Request::Save, Request::Status] {
        assert_eq!(reply_to(&mut lab, &attached(101, &request)), Reply::Refused(Fault::Restarted));
    }
    assert!(!lab.rig().is_transmitting());
    assert_eq!(reply_to(&mut lab, &attached(102, &Request::Transmit(false))), Reply::Done);
    reply_to(&mut lab, &framed(0, &Request::Attach));
    assert_eq!(reply_to(&mut lab, &attached(103, &Request::Transmit(true))), Reply::Done);
}

#[test]
fn a_repeated_query_is_not_answered_from_memory_once_the_beam_has_moved() {
    let mut lab = Lab::new(line(8, ADAR1000));
    let query = framed(5, &Request::Figures(0));
    let first = reply_to(&mut lab, &query);
    assert_eq!(reply_to(&mut lab, &query), first);
    lab.say("BEAM:DIR 30,0\n");
    let Reply::Figures(figures) = reply_to(&mut lab, &query) else { panic!() };
    assert!((figures.peak_theta_deg - 30.0).abs() < 0.5);
}

fn powered_late(hardware: &str) -> Lab {
    let mut lab = Lab::new(line(8, hardware));
    lab.say("BEAM:DIR 14,0;STOR 3;:SYST:SAVE\n");
    lab.rig().power(false);
    lab.sim().reset(ResetCause::PowerOn);
    let silent = |chip| format!("-330,\"Self-test failed;chip {chip} does not answer\"");
    assert_eq!(lab.say("*TST?;:SYST:ERR?;ERR?\n"), format!("2;{};{}\n", silent(0), silent(1)));
    lab.rig().power(true);
    lab
}

#[test]
fn a_preset_starts_chips_that_were_powered_late_and_refills_their_table() {
    let mut lab = powered_late(ADAR1000);
    assert!(lab.say("*TST?;:SYST:ERR?;*CLS\n").contains("chip 0 has lost its set-up"));
    assert_eq!(lab.say("*RST;*TST?;:STAT:QUES:COND?;:SYST:ERR?\n"), "0;0;0,\"No error\"\n");
    assert_eq!(lab.phases(), [0; 8]);
    let codes = lab.say("BEAM:DIR 14,0;CODE?;DIR 0,0;REC 3\n");
    assert_eq!(format!("{:?}", lab.phases()).replace(' ', ""), format!("[{}]", codes.trim()));
}

#[test]
fn the_transmitter_does_not_come_on_before_late_chips_have_their_beam() {
    let mut lab = powered_late(TRANSMITTER);
    assert_eq!(lab.say("OUTP ON;OUTP?;*TST?\n"), "1;0\n");
    assert_eq!(lab.phases(), [0; 8]);
}
