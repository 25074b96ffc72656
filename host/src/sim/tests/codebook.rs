//! The bytes of a codebook's C header, played into the chip models.

use crate::array::Array;
use crate::sim::{adar1000, peregrine};
use crate::sweep::{BeamList, SweepOptions, sweep};
use beamwright_firmware::protocol::{Attenuator, Code, Role};
use std::process::Command;

/// Prints each element's select line, address, channel and three bytes, for each beam in turn.
const PROGRAM: &str = r#"
#include <stdio.h>
#include "my-beams.h"
int main(void) {
    for (int b = 0; b < MY_BEAMS_BEAM_COUNT; b++)
        for (int n = 0; n < MY_BEAMS_ELEMENT_COUNT; n++) {
            const int chip = my_beams_wiring[n].chip;
            const uint8_t *bytes = my_beams_register_bytes[b][n];
            printf("%d %d %d %d %d %d\n", chip / MY_BEAMS_CHIPS_PER_SELECT,
                   chip % MY_BEAMS_CHIPS_PER_SELECT, my_beams_wiring[n].channel,
                   bytes[0], bytes[1], bytes[2]);
        }
    return 0;
}
"#;

type Setting = [u8; 6];

/// Sweeps a lopsided panel with this `hardware`, lets `play` turn what the C program prints into
/// the chips' codes, and checks that those radiate the swept beams.
fn check(hardware: &str, play: impl Fn(&[Setting]) -> Vec<Code>) {
    let array = Array::parse(
        &format!(
            "frequency = \"10 GHz\"\n[geometry]\nkind = \"rectangular\"\nnx = 4\nny = 3\n\
         dx = \"0.5 lambda\"\ndy = \"0.45 lambda\"\n[taper]\nkind = \"chebyshev\"\nsidelobe_db = 20\n\
         [hardware]\n{hardware}"
        ),
        "panel.toml".as_ref(),
    );
    let array = array.unwrap().with_name("*/ #error ??/\n\\");
    let list = BeamList::az_el(&[-35.0, 20.0], &[12.0]).unwrap();
    let swept = sweep(&array, &list, &SweepOptions::default()).unwrap();

    let folder = tempfile::tempdir().unwrap();
    swept.codebook().unwrap().write(folder.path().join("my-beams.h")).unwrap();
    std::fs::write(folder.path().join("main.c"), PROGRAM).unwrap();
    for arguments in ["-fsyntax-only -x c my-beams.h", "main.c -o main"] {
        let mut compiler = Command::new("cc");
        compiler.args(["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]);
        assert!(
            compiler.args(arguments.split(' ')).current_dir(&folder).status().unwrap().success()
        );
    }
    let printed = Command::new(folder.path().join("main")).output().unwrap().stdout;
    let printed = String::from_utf8(printed).unwrap();
    let numbers: Vec<u8> = printed.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let settings = numbers.as_chunks::<6>().0;
    assert_eq!(settings.len(), 2 * 12);

    for ((beam, figures), settings) in
        list.beams().iter().zip(&swept.beams).zip(settings.chunks(12))
    {
        let radiated = |(n, code)| array.hardware().radiated(n, code, array.frequency());
        let weights: Vec<_> = play(settings).into_iter().enumerate().map(radiated).collect();
        let pattern = array.pattern(beam, &weights).unwrap();
        let found = pattern.lobes().unwrap();
        assert!(found.peak.angle_to(beam.direction()).degrees() < 0.5);
        assert!((found.directivity_dbi() - figures.directivity_dbi).abs() < 1e-9);
        assert!((found.sidelobe.unwrap().level_db - figures.sidelobe_db.unwrap()).abs() < 1e-6);
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn the_header_sets_adar1000s_to_the_swept_beams() {
    let wiring = [2, 0, 1].map(|chip| [3, 1, 4, 2].map(|n| format!("{chip}:CH{n}"))).concat();
    check(
        &format!("chip = \"adar1000\"\nchips_per_select = 2\nphase_sign = -1\nwiring = {wiring:?}"),
        |settings| {
            let mut lines = [2, 1].map(adar1000::Line::new);
            for &[line, address, channel, gain, i, q] in settings {
                let receiver_on = [(0x2E, 0x7F), (0x35, 0x16), (0x31, 0x20), (0x38, 0x60)];
                let n = channel - 1;
                let beam = [(0x10 + n, gain), (0x14 + 2 * n, i), (0x15 + 2 * n, q), (0x28, 0x01)];
                for (register, value) in receiver_on.into_iter().chain(beam) {
                    let line = &mut lines[usize::from(line)];
                    line.select();
                    for byte in [address << 5, register, value] {
                        line.clock(byte);
                    }
                }
            }
            let held = |setting: &Setting| {
                let [line, address, channel, ..] = setting.map(usize::from);
                lines[line].chips[address].code(Role::Receive, channel - 1).unwrap()
            };
            settings.iter().map(held).collect()
        },
    );
}

#[test]
#[ignore = "needs a C compiler"]
fn the_header_sets_pe44820s_and_their_attenuators_to_the_swept_beams() {
    check("chip = \"pe44820\"\nattenuator = \"pe43711\"\nchip_select = \"decoder\"", |settings| {
        let held = |&[_, address, _, first, second, third]: &Setting| {
            let [mut shifters, mut attenuator] = [(); 2].map(|()| peregrine::Line::default());
            shifters.latch(u16::from_be_bytes([first, second]));
            attenuator.latch(third.into());
            let phase = shifters.shifters[usize::from(address)].unwrap();
            Code { phase, gain: attenuator.attenuation(Attenuator::Pe43711).unwrap() }
        };
        settings.iter().map(held).collect()
    });
}
