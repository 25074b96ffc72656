//! The controller as an IEEE 488.2 instrument, seen through PyVISA.

use beamwright_tests::{Server, desk, root};
use std::process::Command;

fn passes_the_status_checks(target: &str) {
    let desk = desk!();
    let server = Server::start(&desk, &format!("--target {target} --array examples/cn0566.toml"));
    let python = std::env::var_os("BEAMWRIGHT_PYTHON").expect("BEAMWRIGHT_PYTHON has pyvisa-py");
    let resource = format!("TCPIP::{}::SOCKET", server.address.replace(':', "::"));
    let script = root().join("tests/tests/scpi_status.py");
    let output = Command::new(python).arg(script).args([&resource, target]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
#[ignore = "needs PyVISA"]
fn the_simulator_has_the_mandatory_commands() {
    passes_the_status_checks("sim");
}

#[test]
#[ignore = "needs QEMU, the board image and PyVISA"]
fn emulated_image_has_the_mandatory_commands() {
    passes_the_status_checks("qemu");
}
