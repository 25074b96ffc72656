//! The description of the chips, and their states.

use super::*;
use beamwright_core::Complex64;
use beamwright_firmware::protocol::{Latch, Selects};

fn gigahertz(value: f64) -> Frequency {
    Frequency::from_hz(value * 1e9).unwrap()
}

#[test]
fn an_error_names_its_field_in_code_and_its_line_in_text() {
    let mut spec = HardwareSpec::of(Chip::Adar1000);
    spec.wiring = Some(vec![Channel { chip: 0, channel: 1 }, Channel { chip: 0, channel: 0 }]);
    assert!(matches!(spec.build(2), Err(Error::Argument { name: "wiring", .. })));
    for (keys, words) in [
        ("phase_bits = 3", "is for chip = \"generic\""),
        ("chips_per_select = 260", "1 to 4"),
        ("phase_sign = 257", "1 or -1"),
        ("spi_clock = '26 MHz'", "25 MHz"),
        ("registers = [[0x28, 1]]", "0x028"),
        ("wiring = ['0:CH1', '0:ch1']", "elements 0 and 1"),
        ("wiring = ['0:CH1', '0:2']", "element 1"),
        ("wiring = ['0:CH1']", "has 1 entries"),
    ] {
        let error = Hardware::parse(&format!("chip = 'adar1000'\n{keys}"), 2).unwrap_err();
        let message = error.to_string();
        assert!(message.contains("line 2") && message.contains(words), "{message}");
    }
}

#[test]
fn defaults_are_safe_and_follow_the_size() {
    let [small, large] = [128, 129].map(|n| HardwareSpec::of(Chip::Adar1000).build(n).unwrap());
    assert_eq!((small.chips.spi_hz, small.chips.selects), (2_625_000, Selects::Direct));
    assert_eq!((large.chips.selects, large.chips.latch), (Selects::Decoder, Latch::Pin));
    assert_eq!(small.channel(6), Some(Channel { chip: 1, channel: 3 }));
    assert_eq!(Hardware::default().channel(0), None);
}

#[test]
fn a_part_outside_its_band_gets_a_warning() {
    for (chip, inside, outside) in [(Chip::Adar1000, 16.0, 28.0), (Chip::Pe44820, 1.7, 1.0)] {
        let hardware = HardwareSpec::of(chip).build(1).unwrap();
        let warnings = |ghz| hardware.realise(&[Complex64::ONE], gigahertz(ghz)).warnings;
        assert!(warnings(inside).is_empty() && warnings(outside)[0].contains("band"));
    }
}

#[test]
fn serial_parts_have_their_known_bytes() {
    let hardware = Hardware::parse("chip = 'pe44820'\nattenuator = 'pe43711'", 20).unwrap();
    assert_eq!(hardware.register_bytes(19, Code { phase: 146, gain: 65 }), [0x09, 0x2C, 0x82]);
}

#[test]
fn neighbours_cross_the_seams_of_phase_and_of_the_attenuator() {
    let (hardware, frequency) = (Hardware::parse("chip = 'adar1000'", 1).unwrap(), gigahertz(10.0));
    assert_eq!(hardware.states(0, frequency).len(), 128 * 256);
    let code = Code { phase: 0, gain: 127 };
    let neighbours = hardware.neighbours(0, code, frequency);
    assert_eq!(neighbours[..2], [1, 127].map(|phase| Code { phase, ..code }));
    let level = |code| hardware.radiated(0, code, frequency).norm();
    let [above, below] = [2, 3].map(|n| level(neighbours[n]) / level(code));
    assert!((1.0..1.06).contains(&above) && (0.94..1.0).contains(&below));
}
