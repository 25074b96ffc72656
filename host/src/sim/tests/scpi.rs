//! The text interface.

use super::*;
use beamwright_firmware::protocol::{Pace, Scan};

#[test]
fn short_and_long_forms_work_in_any_case_with_any_line_ending() {
    let mut lab = Lab::new(line(4, ADAR1000));
    for (theta, ending) in [(-30.0, "\n"), (12.5, "\r\n"), (41.0, "\r")] {
        for header in ["BEAM:DIR", "beam:direction", ":Beam:Dir"] {
            assert_eq!(lab.say(&format!("*rst{ending}{header} {theta}, 5{ending}")), "");
            assert_eq!(lab.say(&format!("{header}?{ending}")), format!("{theta},5\n"));
        }
    }
    assert_eq!(lab.say("SYSTEM:ERROR?\n"), "0,\"No error\"\n");
}

#[test]
fn the_codes_are_those_in_the_chips_and_frames_can_follow() {
    let mut lab = Lab::new(line(4, ADAR1000));
    assert_eq!(lab.say("BEAM:DIR 30,0;CODE?;*OPC?\n"), "48,16,112,80;1\n");
    assert_eq!(lab.phases(), [48, 16, 112, 80]);
    assert_eq!(lab.reported(), lab.latched());
}

#[test]
fn frequency_store_recall_and_reset() {
    let mut lab = Lab::new(line(4, TRANSMITTER));
    assert!(lab.say("*IDN?\n").starts_with("Beamwright,Controller,0,"));
    assert_eq!(lab.say("FREQ 10.5 GHz;FREQ?;FREQ 9.5e9;FREQ?\n"), "10500000000;9500000000\n");
    assert_eq!(lab.say("BEAM:DIR 9,0;STOR 7;DIR 1,0;REC?;REC 7;REC?;DIR?\n"), "-1;7;9,0\n");
    assert_eq!(lab.say("OUTP ON;*RST;OUTP?;FREQ?;BEAM:DIR?\n"), "0;10000000000;0,0\n");
    assert!(!lab.rig().is_transmitting());
}

#[test]
fn a_bad_line_is_queued_with_its_standard_number_and_changes_nothing() {
    let mut lab = Lab::new(line(4, ADAR1000));
    lab.run(&steer(20.0));
    let before = lab.latched();
    for (text, number) in [
        ("BEAM:DIREC 1,2", -113),
        ("BEAM:DIR 1", -109),
        ("BEAM:DIR 1,5,2,5", -108),
        ("BEAM:DIR nan,0", -104),
        ("BEAM:DIR 1e999,0", -222),
        ("BEAM:DIR −5,0", -101),
        ("FREQ 10 GHZZ", -131),
        ("FREQ -1", -222),
        ("BEAM:REC 1.5", -222),
        ("BEAM:REC 1", -221),
        (&"BEAM:DIR 1,0;".repeat(99), -363),
    ] {
        let answer = lab.say(&format!("{text}\nSYST:ERR?\n"));
        assert!(answer.starts_with(&format!("{number},\"")), "{text}: {answer}");
        assert_eq!(lab.latched(), before);
    }
    let flood = lab.say(&["X\n".repeat(40), "SYST:ERR?\n".repeat(17)].concat());
    assert!(flood.ends_with("-350,\"Queue overflow\"\n0,\"No error\"\n"));
}

#[test]
fn a_condition_that_comes_and_goes_is_kept_as_an_event() {
    let calibration = "# Corrections\nelement,frequency (GHz),gain,phase_deg\n0,9,1,0\n1,9,1,9\n0,11,1,0\n1,11,1,5\n";
    let hardware = format!("{TRANSMITTER}\ncalibration = 'calibration.csv'");
    let mut lab = Lab::new(line_beside(2, &hardware, calibration));
    lab.say("*CLS;*SRE 128;STAT:OPER:ENAB 256;:STAT:QUES:ENAB 256\n");
    for request in [Request::Transmit(true), Request::Tune(12e9), Request::Preset] {
        lab.run(&request);
    }
    assert_eq!(lab.say("*STB?;STAT:OPER:COND?;:STAT:QUES:COND?\n"), "200;0;0\n");
    assert_eq!(lab.say("STAT:OPER?;OPER?;QUES?;QUES?\n*STB?\n"), "256;0;256;0\n0\n");

    lab.say("BEAM:STOR 0\n");
    lab.run(&Request::Scan(Some(Scan { first: 0, last: 0, pace: Pace::Trigger })));
    assert_eq!(lab.say("STAT:OPER:COND?;*RST;COND?\n"), "40;0\n");
}
