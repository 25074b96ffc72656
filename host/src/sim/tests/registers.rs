//! The bytes on the bus, and what the chips make of them.

use super::*;
use beamwright_firmware::ADAR1000_PHASE_TABLE;

fn set_code(element: u16, phase: u16, gain: u16) -> Request {
    Request::SetCodes(element, [Code { phase, gain }].into())
}

#[test]
fn channels_1_and_4_land_in_their_own_registers() {
    for (element, register) in [(0, 0x014), (3, 0x01A)] {
        let mut lab = Lab::new(line(4, ADAR1000));
        lab.run(&set_code(element, 16, 0xFF));
        let mut expected = [0x3F, 0x20].repeat(4);
        expected[register - 0x014..][..2].copy_from_slice(&[0x36, 0x35]);
        assert_eq!(lab.rig().beamformers[0].chips[0].registers[0x014..0x01C], expected);
    }
}

#[test]
fn the_phase_table_has_its_known_rows_and_sums() {
    let rows = [0, 22, 32, 64, 73, 96].map(|index| u16::from_be_bytes(ADAR1000_PHASE_TABLE[index]));
    assert_eq!(rows, [0x3F20, 0x2F3A, 0x213D, 0x1F20, 0x1C0D, 0x011D]);
    let sum = |column| ADAR1000_PHASE_TABLE.iter().map(|row| u32::from(row[column])).sum::<u32>();
    assert_eq!([0usize, 1].map(sum), [4578, 4466]);
}

#[test]
fn the_phase_step_continues_across_chips() {
    let mut lab = Lab::new(line(16, ADAR1000));
    lab.run(&steer(20.0));
    let step = -64.0 * 20f64.to_radians().sin();
    let expected = (0..16).map(|n| (step * (f64::from(n) - 7.5)).round().rem_euclid(128.0) as u16);
    let phases = lab.phases();
    assert_eq!(phases, expected.collect::<Vec<_>>());
    assert!(phases.chunks(4).skip(1).all(|chip| chip != &phases[..4]));
}

#[test]
fn the_cn0566_gets_its_published_vector_through_its_wiring() {
    let mut lab = Lab::new(example("cn0566"));
    lab.run(&steer(30.0));
    // Elements 1 to 4 are on the second chip select, and each chip's order is CH3, CH4, CH1, CH2.
    let codes = lab.rig().codes(&[6, 7, 4, 5, 2, 3, 0, 1]).unwrap();
    for (code, published) in codes.iter().zip([0, 37, 94, 97, 53, 95, 116, 52]) {
        let step = code.unwrap().phase + 128 - codes[0].unwrap().phase;
        assert!((step + 129 - published) % 128 <= 2, "{step} for {published}");
    }
}

#[test]
fn a_change_ends_with_the_load_of_its_own_direction() {
    for (hardware, load) in [(ADAR1000, 0x01), (TRANSMITTER, 0x02)] {
        let transfers = Lab::new(line(8, hardware)).transfers(&steer(12.0));
        assert_eq!(transfers.last().unwrap(), &[0x08, 0x28, load]);
        assert_eq!(transfers.iter().filter(|frame| frame[1] == 0x28).count(), 1);
    }
}

#[test]
fn a_phase_only_change_costs_two_and_a_half_bytes_an_element_and_the_latch() {
    for (array, latch) in [(example("cn0566"), 3), (example("panel"), 0), (line(5, ADAR1000), 3)] {
        let chips = array.positions().len().div_ceil(4);
        let bytes = Lab::new(array).transfers(&steer(-17.0)).concat().len();
        assert!(bytes <= 10 * chips + latch, "{bytes} bytes for {chips} chips");
    }
}

#[test]
fn a_transmitter_is_off_until_commanded_and_a_receiver_refuses() {
    let mut lab = Lab::new(line(8, TRANSMITTER));
    lab.run(&steer(5.0));
    assert!(!lab.rig().is_transmitting());
    for on in [true, false] {
        lab.run(&Request::Transmit(on));
        assert_eq!(lab.rig().is_transmitting(), on);
    }
    let refusal = Lab::new(line(8, ADAR1000)).refusal(&Request::Transmit(true));
    assert_eq!(refusal, Some(Fault::NotTransmitter));
}

#[test]
fn each_chip_gives_its_own_temperature_and_a_stuck_adc_times_out() {
    let mut lab = Lab::new(line(16, ADAR1000));
    for (chip, code) in [Some(140), Some(150), None, Some(170)].into_iter().enumerate() {
        lab.rig().beamformers[0].chips[chip].temperature = code;
    }
    let replies = [0, 1, 2, 4].map(|chip| lab.link.exchange(&Request::Temperature(chip)).unwrap());
    let refused = [Fault::SensorTimeout, Fault::OutOfRange].map(Reply::Refused);
    assert_eq!(replies[..2], [140, 150].map(Reply::Temperature));
    assert_eq!(replies[2..], refused);
}

#[test]
fn serial_parts_get_a_negative_phase_and_a_half_decibel() {
    let mut lab = Lab::new(line(2, "chip = 'pe44820'\nattenuator = 'pe4312'"));
    lab.run(&steer(90.0));
    assert_eq!(lab.phases(), [64, 192]);
    let gain = lab.array.hardware().chips.gain_law().code(10f32.powf(-6.5 / 20.0));
    assert_eq!(lab.transfers(&set_code(1, 0, gain)).last().unwrap(), &[13]);
    assert_eq!(lab.latched()[1], Some(Code { phase: 0, gain: 13 }));
}

#[test]
fn retuning_recomputes_the_phases_and_interpolates_the_calibration() {
    let calibration = "# Corrections\nelement,frequency (GHz),gain,phase_deg\n0,9,1,0\n1,9,1,170\n0,11,1,0\n1,11,1,-100\n";
    let hardware = format!("{ADAR1000}\ncalibration = 'calibration.csv'");
    let mut lab = Lab::new(line_beside(2, &hardware, calibration));
    lab.run(&steer(45.0));
    lab.run(&Request::Tune(10.5e9));
    // ±66.8° of steering, and three quarters of the way from 170° to 260°.
    assert_eq!(lab.phases(), [24, 61]);
    assert!(!lab.link.status().unwrap().beyond_calibration);
    lab.run(&Request::Tune(12e9));
    assert!(lab.link.status().unwrap().beyond_calibration);
}

#[test]
fn the_bias_follows_the_transmitter_and_the_lna_pin_is_driven() {
    let hardware = format!("{TRANSMITTER}\nregisters = [[0x029, 90], [0x046, 200], [0x04A, 150]]");
    let mut lab = Lab::new(line(4, &hardware));
    for (on, bias) in [(false, (200, Some(106))), (true, (90, Some(150)))] {
        lab.run(&Request::Transmit(on));
        assert_eq!(lab.rig().beamformers[0].chips[0].bias(), bias);
    }
}

#[test]
fn loading_again_never_moves_a_gate() {
    let array = line(4, &format!("{TRANSMITTER}\nregisters = [[0x046, 200], [0x02D, 80]]"));
    let mut lab = Lab::new(array.clone());
    lab.rig().log = Some(Vec::new());
    lab.link.load(&array).unwrap();
    let frames = lab.rig().log.take().unwrap();
    let line = &mut lab.rig().beamformers[0];
    assert!(frames.len() > 10);
    for frame in frames {
        line.select();
        for byte in frame {
            line.clock(byte);
            assert_eq!(line.chips[0].bias(), (200, Some(80)));
        }
    }
}

#[test]
fn a_load_leaves_nothing_of_the_set_up_before_it() {
    let before = format!("{TRANSMITTER}\nregisters = [[0x030, 0x8F], [0x031, 0x99], [0x04B, 7]]");
    let (mut used, mut fresh) = (Lab::new(line(4, &before)), Lab::new(line(3, ADAR1000)));
    used.run(&Request::Transmit(true));
    fresh.rig().log = Some(Vec::new());
    fresh.link.load(&line(3, ADAR1000)).unwrap();
    for frame in fresh.rig().log.take().unwrap() {
        let line = &mut used.rig().beamformers[0];
        line.select();
        frame.into_iter().for_each(|byte| _ = line.clock(byte));
    }
    // All but the transmit half's gains and phases, which a receiver does not use.
    let registers = |lab: &mut Lab| {
        let all = &lab.rig().beamformers[0].chips[0].registers;
        [&all[..0x01C], &all[0x028..]].concat()
    };
    assert_eq!(registers(&mut used), registers(&mut fresh));
}

/// Beams that put phases on rounding boundaries, and every kind that the controller forms.
fn hard_beams() -> Vec<crate::array::Beam> {
    let [plain, far] = [30.0, -61.0].map(Angle::from_degrees);
    let towards = |theta| beamwright_core::Direction::from_theta_phi(theta, Angle::ZERO);
    let mut beams = vec![crate::array::Beam::new(plain, Angle::ZERO); 6];
    beams[1].theta = Angle::from_degrees(90.0);
    beams[2].monopulse = Some(beamwright_core::array::Axis::X);
    beams[3].focus = Some(beamwright_core::Length::from_metres(0.2));
    beams[4].nulls = vec![towards(far)];
    beams[5].nulls = vec![towards(far), towards(Angle::from_degrees(-61.01))];
    beams
}

fn tapered(elements: usize, hardware: &str) -> Array {
    let row = |n: usize| format!("{n},{},{}\n", 1.0 - 0.03 * (n % 4) as f64, 45 * (n * n % 8));
    let calibration = format!(
        "# Corrections\nelement,gain,phase_deg\n{}",
        String::from_iter((0..elements).map(row))
    );
    let tables = format!("{hardware}\ncalibration = 'calibration.csv'\n[taper]\nkind = 'hamming'");
    line_beside(elements, &tables, &calibration)
}

fn desktop_codes(array: &Array, beam: &crate::array::Beam) -> Vec<Option<Code>> {
    let steered = array.steer(beam).unwrap();
    let codes = steered.phase_codes().iter().zip(steered.gain_codes());
    codes.map(|(&phase, &gain)| Some(Code { phase, gain })).collect()
}

#[test]
fn the_desktop_and_the_controller_give_the_same_codes_ties_included() {
    let chips = ["phase_bits = 1", "phase_bits = 2\nphase_sign = -1", "phase_bits = 16", ADAR1000];
    for (hardware, elements) in chips.into_iter().flat_map(|chip| [(chip, 8), (chip, 11)]) {
        for mut lab in [line(elements, hardware), tapered(elements, hardware)].map(Lab::new) {
            for beam in hard_beams() {
                lab.run(&Request::Steer(lab.array.controller_beam(&beam).unwrap()));
                assert_eq!(
                    lab.reported(),
                    desktop_codes(&lab.array, &beam),
                    "{hardware}, {beam:?}"
                );
            }
        }
    }
}

#[test]
fn tiles_give_the_codes_of_the_whole_array() {
    for array in ["phase_bits = 1", "phase_bits = 3", ADAR1000].map(|chip| tapered(11, chip)) {
        let mut tiles = [0..4, 4..9, 9..11].map(|tile| {
            let mut link = Link::open(&Target::Sim).unwrap();
            let loaded =
                array.hardware().load(array.positions(), array.base_weights(), array.frequency());
            let radiator = beamwright_firmware::protocol::Radiator::Simple(Default::default());
            let upload = crate::hardware::Upload { name: "tile", radiator, tile, neighbours: true };
            loaded
                .unwrap()
                .requests(&upload)
                .unwrap()
                .iter()
                .for_each(|r| link.command(r).unwrap());
            (link, upload.tile.len())
        });
        for beam in hard_beams().iter().filter(|beam| beam.nulls.is_empty()) {
            let codes = tiles.iter_mut().flat_map(|(link, count)| {
                link.command(&Request::Steer(array.controller_beam(beam).unwrap())).unwrap();
                link.codes(*count).unwrap().into_iter().map(Some)
            });
            assert_eq!(codes.collect::<Vec<_>>(), desktop_codes(&array, beam), "{beam:?}");
        }
    }
}
