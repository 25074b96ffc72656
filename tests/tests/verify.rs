//! `verify`, on the simulator and on the board image.

use beamwright_tests::{Server, desk};
use serde_json::Value;

fn assert_proven(result: &Value) {
    assert!(result["beams"].as_u64() >= Some(200) && result["code_mismatches"] == 0, "{result}");
    assert!((1e-9..2e-5).contains(&result["max_pattern_error"].as_f64().unwrap()), "{result}");
    for kind in ["steered", "focused", "difference", "nulled", "recalled", "retuned"] {
        assert!(result["beam_kinds"][kind].as_u64() >= Some(4), "{kind}: {result}");
    }
}

#[test]
fn both_examples_pass_on_the_simulator() {
    for (name, spi_bytes) in [("cn0566", 8 * 5 / 2 + 3), ("panel", 1024 * 5 / 2)] {
        let result = desk!().json(&format!("verify examples/{name}.toml"));
        assert_proven(&result);
        assert!(result["target"] == "sim" && result["spi_bytes_per_beam"] == spi_bytes, "{result}");
    }
}

#[test]
fn a_calibrated_array_in_three_dimensions_passes_over_tcp() {
    let desk = desk!();
    let rows = |row: &dyn Fn(f64) -> String| (0..70).map(|n| row(n.into())).collect::<String>();
    let positions = rows(&|n| {
        format!("{},{},{},{}\n", 90.0 * n.sin(), n * 2.1, (n * n).cos() * 40.0, n * 37.0)
    });
    desk.write("solid.csv", format!("x,y,z,phase_deg\n{positions}"));
    let at = |ghz: f64| {
        rows(&|n| format!("{n},{ghz},{},{}\n", 0.8 + 0.2 * (n * ghz).sin(), n * ghz * 3.0))
    };
    let header = "# Corrections\nelement,frequency (GHz),gain,phase_deg";
    desk.write("band.csv", format!("{header}\n{}{}{}", at(9.8), at(10.1), at(10.2)));
    desk.write(
        "solid.toml",
        "frequency = '10 GHz'\ngeometry = { kind = 'csv', file = 'solid.csv', unit = 'mm', dead = [3] }\n\
         hardware = { chip = 'adar1000', direction = 'transmit', calibration = 'band.csv' }",
    );
    let server = Server::start(&desk, "");
    let result = desk.json(&format!("verify solid.toml --target tcp://{}", server.address));
    assert_proven(&result);
    assert!(result["chip_check"] == "read-back" && result["chip_codes"].as_u64() > Some(1000));
    let status = desk.json(&server.device("status"));
    assert!(
        status["transmitting"] == false
            && status["theta_deg"] == 0.0
            && status["frequency_hz"] == 1e10
    );
}

#[test]
fn steep_elements_and_coarse_shifters_pass_and_unmade_checks_are_named() {
    let desk = desk!().with_cases();
    for name in ["cosine-quarter", "two-bit", "one-bit-pair", "chebyshev-50"] {
        let result = desk.json(&format!("verify {name}.toml --beams 20"));
        assert!(result["passed"] == true && result["chip_check"] == "none", "{result}");
        assert!(result["not_checked"][0].as_str().unwrap().contains("the chips"), "{result}");
    }
}

#[test]
fn what_a_controller_cannot_hold_is_bad_input() {
    let desk = desk!();
    for (geometry, words) in
        [("nx = 1025, dx = '1 mm'", "1024 elements"), ("nx = 2, dx = '31 m'", "500 wavelengths")]
    {
        desk.write(
            "big.toml",
            format!("frequency = '10 GHz'\ngeometry = {{ kind = 'linear', {geometry} }}"),
        );
        desk.fails("verify big.toml", 2, &["big.toml", words]);
    }
    desk.fails(
        "verify examples/cn0566.toml --target qemu --firmware examples/panel.toml",
        2,
        &["not an ELF"],
    );
    desk.fails("verify examples/cn0566.toml --firmware x.elf", 2, &["--target qemu"]);
    desk.fails("verify examples/cn0566.toml --target emulator", 2, &["not a target"]);
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_image_passes_on_both_examples_within_its_stack() {
    // Of the 24 KiB that the link reserves, 1 KiB must be left for an interrupt and a panic.
    for name in ["cn0566", "panel"] {
        let desk = desk!();
        let server = Server::start(&desk, "--target qemu");
        assert_proven(
            &desk.json(&format!("verify examples/{name}.toml --target tcp://{}", server.address)),
        );
        desk.fails(&server.device("save"), 1, &["flash"]);
        let stack = desk.json(&server.device("status"))["stack_bytes"].as_u64().unwrap();
        assert!((8192..=23 * 1024).contains(&stack), "{stack} bytes");
    }
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_image_passes_with_horns_for_elements() {
    let desk = desk!();
    desk.write(
        "horns.toml",
        "frequency = '10.5 GHz'\ngeometry = { kind = 'rectangular', nx = 4, ny = 3, dx = '110 mm', dy = '80 mm' }\n\
         element = { kind = 'horn', a = '109.25 mm', b = '79 mm', flare = '232.5 mm', guide = 'WR-90' }",
    );
    let result = desk.json("verify horns.toml --target qemu");
    assert!(result["target"] == "qemu" && result["passed"] == true, "{result}");
    assert!((1e-9..2e-5).contains(&result["max_horn_error"].as_f64().unwrap()));
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_image_with_one_wrong_bit_in_its_sine_table_fails() {
    let mut image = std::fs::read(std::env::var_os("BEAMWRIGHT_FIRMWARE").unwrap()).unwrap();
    // The table's second entry is the cosine and sine of 1/1024 turn.
    let (sin, cos) = (std::f32::consts::TAU / 1024.0).sin_cos();
    let near = |bytes: &[u8], value: f32| {
        (f32::from_le_bytes(bytes.try_into().unwrap()) / value - 1.0).abs() < 1e-5
    };
    let entry =
        image.windows(8).position(|pair| near(&pair[..4], cos) && near(&pair[4..], sin)).unwrap();
    image[entry + 2] ^= 1;

    let desk = desk!();
    desk.write("corrupted.elf", image);
    desk.write(
        "long.toml",
        "frequency = '1 GHz'\ngeometry = { kind = 'linear', nx = 70, dx = '13 cm' }",
    );
    desk.fails("verify long.toml --target qemu --firmware corrupted.elf", 1, &["pattern", "limit"]);
}
