//! The board image in QEMU. `tests/run` builds it and names it in `BEAMWRIGHT_FIRMWARE`.

use super::*;
use crate::link::{Endpoint, Qemu};
use beamwright_firmware::Pin;
use beamwright_firmware::protocol::{Restart, Stored, TABLE_SIZE};
use std::path::PathBuf;

fn image() -> PathBuf {
    std::env::var_os("BEAMWRIGHT_FIRMWARE").expect("BEAMWRIGHT_FIRMWARE names the image").into()
}

fn started_with(qemu_arguments: &[&str]) -> Link {
    Link::over(Endpoint::Qemu(Qemu::start(Some(&image()), qemu_arguments).unwrap())).unwrap()
}

/// The documented pin at a bit of the GPIO port whose set/reset register has this address.
fn pin_at(address: u32, bit: u32) -> Option<Pin> {
    match (address, bit as u8) {
        (0x4002_0018, bit @ 4..=7) => Some(Pin::Select(bit - 4)),
        (0x4002_0818, bit @ 4..=5) => Some(Pin::Select(bit)),
        (0x4002_0818, bit @ 2..=3) => Some(Pin::Select(bit + 4)),
        (0x4002_0418, 8) => Some(Pin::Decoder),
        (0x4002_0418, 9) => Some(Pin::Load),
        (0x4002_0818, 6) => Some(Pin::Transmit),
        _ => None,
    }
}

/// Runs `work` on the image, and plays every SPI byte and pin change into chip models.
fn replayed(array: &Array, work: impl FnOnce(&mut Link)) -> Rig {
    const SPI2_DATA: u32 = 0x4000_380C;
    let log = tempfile::NamedTempFile::new().unwrap();
    let arguments = ["-trace", "memory_region_ops_write", "-D", log.path().to_str().unwrap()];
    let mut link = started_with(&arguments);
    link.load(array).unwrap();
    work(&mut link);
    link.status().unwrap();
    drop(link);

    let mut rig = Rig::default();
    rig.fit(&array.hardware().chips);
    for entry in std::fs::read_to_string(log.path()).unwrap().lines() {
        let number = |name| {
            let digits = entry.split(' ').skip_while(|word| *word != name).nth(1)?;
            u32::from_str_radix(digits.strip_prefix("0x")?, 16).ok()
        };
        let (Some(address), Some(value)) = (number("addr"), number("value")) else { continue };
        if address == SPI2_DATA {
            rig.clock(value as u8);
        }
        for bit in (0..32).filter(|bit| value >> bit & 1 == 1) {
            pin_at(address, bit % 16).into_iter().for_each(|pin| rig.drive(pin, bit < 16));
        }
    }
    rig
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_pins_and_spi_bytes_put_the_beam_in_the_chip_models() {
    let attenuated = line(70, "chip = 'pe44820'\nattenuator = 'pe43711'");
    for array in [example("cn0566"), line(128, ADAR1000), line(260, TRANSMITTER), attenuated] {
        let mut lab = Lab::new(array.clone());
        lab.run(&steer(-23.0));
        let mut rig = replayed(&array, |link| link.command(&steer(-23.0)).unwrap());
        std::mem::swap(lab.rig(), &mut rig);
        assert_eq!(lab.latched(), lab.reported());
    }
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_panics_and_faults_turn_the_chips_transmitters_off() {
    for how in [None, Some(Restart::Panic), Some(Restart::Fault)] {
        let rig = replayed(&line(8, TRANSMITTER), |link| {
            link.command(&Request::Transmit(true)).unwrap();
            how.into_iter().for_each(|how| link.command(&Request::Restart(how)).unwrap());
        });
        assert_eq!(rig.is_transmitting(), how.is_none());
    }
}

/// QEMU cannot write flash, so the simulator saves the set-up and QEMU starts with those bytes.
#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_image_starts_from_a_saved_set_up_within_its_stack() {
    const SLOTS: [u32; 2] = [0x080C_0000, 0x080E_0000];
    let row = |k: usize| format!("{},{},0.9,{}\n", k / 3, 9 + k % 3, k * 37 % 360);
    let rows: String = (0..3 * 1024).map(row).collect();
    let fullest = line_beside(
        1024,
        &format!("{ADAR1000}\ncalibration = 'calibration.csv'"),
        &format!("# Corrections\nelement,frequency_ghz,gain,phase_deg\n{rows}"),
    );
    let attenuated = line(70, "chip = 'pe44820'\nattenuator = 'pe43711'");
    for (array, slot) in [example("cn0566"), fullest, attenuated].into_iter().zip(SLOTS.repeat(2)) {
        let mut lab = Lab::new(array);
        for position in 0..TABLE_SIZE as u8 {
            let focus_m = (position % 40 == 0).then_some(30.0);
            lab.run(&Request::Store(
                position,
                Beam { focus_m, ..beam(f64::from(position) - 70.0) },
            ));
        }
        lab.run(&Request::Save);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &lab.sim().controller.board().flash.bytes).unwrap();

        let loader = format!("loader,file={},addr={slot:#x},force-raw=on", file.path().display());
        let mut link = started_with(&["-device", &loader]);
        let status = link.status().unwrap();
        assert_eq!((status.stored, usize::from(status.table_beams)), (Stored::Current, TABLE_SIZE));
        let stack = status.stack_bytes.unwrap();
        assert!(stack <= 24 * 1024 - 1024, "{stack} bytes");
        assert_eq!(
            link.codes(status.elements.into()).unwrap(),
            lab.link.codes(status.elements.into()).unwrap()
        );
        for recall in [7, 120].map(Request::Recall) {
            lab.run(&recall);
            link.command(&recall).unwrap();
            let codes = link.codes(status.elements.into()).unwrap();
            assert_eq!(codes.into_iter().map(Some).collect::<Vec<_>>(), lab.latched());
        }
    }
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_soak_gives_no_wrong_beam() {
    soak::soak(&Target::Qemu(Some(image())), 3000);
}
