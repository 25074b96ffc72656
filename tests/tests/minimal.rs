//! The minimal image in QEMU. `tests/run` builds it and names it in `BEAMWRIGHT_MINIMAL`.

use beamwright::Angle;
use beamwright::array::{Array, Beam};
use beamwright_firmware::ADAR1000_PHASE_TABLE;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const SPI_DATA: u32 = 0x4001_300C;
const PORT_SET_RESET: u32 = 0x4001_0810;
const CHIP_SELECT: u32 = 1 << 4;

/// Types these lines, and returns the answers and the frames that went out under the chip select.
fn session(lines: &[String]) -> (Vec<String>, Vec<Vec<u8>>) {
    let image = std::env::var("BEAMWRIGHT_MINIMAL").expect("BEAMWRIGHT_MINIMAL names the image");
    let log = tempfile::NamedTempFile::new().unwrap();
    let mut qemu = Command::new("qemu-system-arm")
        .args("-M stm32vldiscovery -display none -monitor none -serial stdio".split(' '))
        .args(["-trace", "memory_region_ops_write", "-kernel", &image, "-D"])
        .arg(log.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, output) = (qemu.stdin.take().unwrap(), qemu.stdout.take().unwrap());
    let (sender, answers) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(output).lines().try_for_each(|line| sender.send(line))
    });
    let answer = || answers.recv_timeout(std::time::Duration::from_secs(20)).ok()?.ok();
    let asked = lines.iter().map(|line| writeln!(input, "{line}").ok().and_then(|()| answer()));
    let answers: Option<Vec<_>> = std::iter::once_with(answer).chain(asked).collect();
    qemu.kill().and_then(|()| qemu.wait()).unwrap();

    let (mut frames, mut open) = (Vec::new(), None::<Vec<u8>>);
    for entry in std::fs::read_to_string(log.path()).unwrap().lines() {
        let number = |name| {
            let digits = entry.split(' ').skip_while(|word| *word != name).nth(1)?;
            u32::from_str_radix(digits.strip_prefix("0x")?, 16).ok()
        };
        match number("addr").zip(number("value")) {
            Some((SPI_DATA, byte)) => {
                open.as_mut().expect("a byte with no chip selected").push(byte as u8)
            }
            Some((PORT_SET_RESET, CHIP_SELECT)) => frames.extend(open.take()),
            Some((PORT_SET_RESET, bits)) if bits == CHIP_SELECT << 16 => open = Some(Vec::new()),
            _ => {}
        }
    }
    (answers.expect("the image stopped answering"), frames)
}

/// The phase and gain codes in the receive registers of four chips, at each load.
fn latched(frames: &[Vec<u8>]) -> Vec<(Vec<u16>, Vec<u16>)> {
    let (mut registers, mut beams) = ([[0u8; 12]; 4], Vec::new());
    for frame in frames {
        match frame[..] {
            [header, 0x10, ref data @ ..] if header & 0x9F == 0 => {
                registers[usize::from(header >> 5)].copy_from_slice(data)
            }
            [0x08, 0x28, 0x01] => {
                let index = |iq: &[u8]| ADAR1000_PHASE_TABLE.iter().position(|row| row == iq);
                let pairs = registers.iter().flat_map(|chip| chip[4..].chunks(2));
                let gains = registers.iter().flat_map(|chip| &chip[..4]);
                let phases = pairs.map(|iq| index(iq).unwrap() as u16).collect();
                beams.push((phases, gains.map(|&gain| gain.into()).collect()));
            }
            _ => {}
        }
    }
    beams
}

#[test]
#[ignore = "needs QEMU and the minimal image"]
fn its_spi_bytes_decode_to_the_desktops_codes_and_bad_lines_change_nothing() {
    let array = Array::load(beamwright_tests::root().join("firmware/minimal/array.toml")).unwrap();
    let beams: Vec<[i32; 2]> =
        (0..40).map(|n| [4_567 * n - 90_000, 37_501 * n % 360_000]).collect();
    let bad = ["", "5", "1 2 3", "1 x", "9999999 0", &"7".repeat(99)].map(String::from);
    let good = beams.iter().map(|[theta, phi]| format!("{theta} {phi}\r"));
    let (answers, frames) = session(&bad.iter().cloned().chain(good).collect::<Vec<_>>());
    assert_eq!(answers, [vec!["ready"], vec!["?"; bad.len()], vec!["ok"; beams.len()]].concat());

    let desktop = beams.iter().map(|angles| {
        let [theta, phi] = angles.map(|units| Angle::from_degrees(f64::from(units) / 1e3));
        let steered = array.steer(&Beam::new(theta, phi)).unwrap();
        (steered.phase_codes().to_vec(), steered.gain_codes().to_vec())
    });
    assert_eq!(latched(&frames), desktop.collect::<Vec<_>>());
}
