//! The `device` command.

use beamwright_tests::{Server, assert_near, desk, root};
use serde_json::Value;
use std::net::TcpListener;
use std::process::Command;

fn phase_codes(result: &Value) -> Vec<u64> {
    result["elements"]
        .as_array()
        .unwrap()
        .iter()
        .map(|element| element["phase_code"].as_u64().unwrap())
        .collect()
}

#[test]
fn the_controller_shows_the_desktops_codes_and_figures() {
    let desk = desk!();
    let server = Server::start(&desk, "");
    desk.fails(&server.device("steer --theta 5"), 2, &["device load"]);
    desk.json(&server.device("load examples/cn0566.toml"));
    for beam in [
        "--az -20 --focus 9lambda",
        "--theta 10 --monopulse x",
        "--theta 5 --null 40,0",
        "--theta -23",
    ] {
        let desktop = desk.json(&format!("steer examples/cn0566.toml {beam}"));
        assert_eq!(
            phase_codes(&desk.json(&server.device(&format!("steer {beam}")))),
            phase_codes(&desktop),
            "{beam}"
        );
    }

    let desktop = desk.json("pattern examples/cn0566.toml --theta 23 --phi 180");
    let controller =
        desk.json(&server.device("pattern --phi 180 --out cut.csv --out cut.svg --out cut.png"));
    for key in ["peak_theta_deg", "hpbw_deg", "sidelobe_db"] {
        assert_near(&controller[key], desktop[key].as_f64().unwrap(), 0.02);
    }
    assert_eq!(desk.read("cut.csv").lines().count(), 1 + 721);
}

#[test]
fn a_saved_table_can_be_scanned_after_a_panic() {
    let desk = desk!();
    let server = Server::start(&desk, "--array examples/cn0566.toml");
    let run = |action| desk.json(&server.device(action));
    desk.write("beams.csv", "Theta (deg);Phi (deg)\r\n−10,5;0\r\n20;15\r\n");
    assert_eq!(run("table beams.csv")["table_beams"], 2);
    assert_eq!(run("recall 0")["theta_deg"], -10.5);
    assert_eq!(run("table --from 30 --to -30 --step 20")["table_beams"], 4);
    assert_eq!(run("save")["stored"], "current");

    let status = run("reset --by panic");
    assert!(status["reset_cause"] == "panic" && status["name"] == "cn0566", "{status}");
    assert_eq!(run("scan --first 2")["theta_deg"], -10.0);
    assert_eq!(
        [run("step")["theta_deg"].clone(), run("step")["theta_deg"].clone()],
        [-30.0, -10.0]
    );
    run("scan --every 1ms");
    assert!((0..500).any(|_| run("status")["position"] == 3));
    assert_eq!(run("scan --stop")["scan"], Value::Null);
    assert_near(&run("temperature")["chips"][1]["celsius"], 25.0, 1e-6);

    desk.fails(&server.device("steer --theta -9 --null 9,180"), 2, &["where the beam points"]);
    desk.fails(&server.device("recall 4"), 2, &["empty"]);
    desk.fails(&server.device("table --from 0 --to 90 --step 0.1"), 2, &["121"]);
    desk.fails(&server.device("transmit on"), 2, &["receive"]);
    assert_eq!(run("status")["table_beams"], 4);
}

#[test]
fn tiles_together_form_the_whole_arrays_beam() {
    let desk = desk!();
    let server = Server::start(&desk, "");
    let beam = "--theta 21 --phi 67 --monopulse y";
    let tile = |elements| {
        desk.json(&server.device(&format!("load examples/panel.toml --elements {elements}")));
        desk.json(&server.device(&format!("steer {beam}")))["elements"].as_array().unwrap().clone()
    };
    assert_eq!(tile("0-1023"), [tile("0-299"), tile("300-1023")].concat());
    desk.fails(&server.device("steer --null 40,0"), 2, &["tile"]);
}

#[test]
fn a_silent_or_missing_device_gives_advice() {
    let desk = desk!();
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let status = format!("device status --target tcp://{}", silent.local_addr().unwrap());
    desk.fails(&status, 1, &["timed out", "Check"]);
    let port = desk.path("unplugged");
    desk.fails(
        &format!("verify examples/cn0566.toml --target {}", port.display()),
        1,
        &["cannot open", "plugged in"],
    );
    desk.fails("device steer --theta 5", 2, &["--array", "device serve"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_serial_port_carries_verify_and_times_out_when_silent() {
    use serialport::{SerialPort, TTYPort};
    use std::io::{Read, Write};

    let desk = desk!();
    let (mut far_end, port) = TTYPort::pair().unwrap();
    let verify = format!("verify examples/cn0566.toml --beams 5 --target {}", port.name().unwrap());
    desk.fails(&verify, 1, &["timed out", "TX"]);

    let server = Server::start(&desk, "");
    let mut controller = std::net::TcpStream::connect(&server.address).unwrap();
    controller.set_nodelay(true).unwrap();
    let (mut replies, mut back) =
        (controller.try_clone().unwrap(), far_end.try_clone_native().unwrap());
    std::thread::spawn(move || std::io::copy(&mut replies, &mut back));
    std::thread::spawn(move || {
        let mut bytes = [0; 1024];
        loop {
            match far_end.read(&mut bytes) {
                Ok(count) if controller.write_all(&bytes[..count]).is_ok() => {}
                Err(cause) if cause.kind() == std::io::ErrorKind::TimedOut => {}
                _ => return,
            }
        }
    });
    assert_eq!(desk.json(&verify)["passed"], true);
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_image_tells_why_it_restarted() {
    let desk = desk!();
    for (by, cause, detail) in [
        ("", "commanded", "command"),
        ("--by panic", "panic", "reset.rs:"),
        ("--by fault", "fault", "0x080"),
    ] {
        let status = desk.json(&format!("device reset {by} --target qemu"));
        assert!(status["reset_cause"] == cause && status["transmitting"] == false, "{status}");
        assert!(status["reset_detail"].as_str().unwrap().contains(detail), "{status}");
    }
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_image_scans_on_its_timer_and_warns_of_chips_that_do_not_answer() {
    let desk = desk!();
    let server = Server::start(&desk, "--target qemu --array examples/cn0566.toml");
    desk.json(&server.device("table --from -10 --to 10 --step 10"));
    let status = desk.json(&server.device("scan --every 7ms"));
    assert!(
        status["silent_chips"] == 2
            && status["warnings"][0].as_str().unwrap().contains("read-back")
    );
    assert!((0..500).any(|_| desk.json(&server.device("status"))["position"] == 2));
    desk.fails(&server.device("temperature"), 1, &["chip 0", "timed out"]);
}

#[test]
#[ignore = "needs QEMU, the board image and PyVISA"]
fn emulated_image_is_an_instrument_to_pyvisa() {
    let desk = desk!();
    let server = Server::start(&desk, "--target qemu --array examples/cn0566.toml");
    let python = std::env::var_os("BEAMWRIGHT_PYTHON").expect("BEAMWRIGHT_PYTHON has pyvisa-py");
    let resource = format!("TCPIP::{}::SOCKET", server.address.replace(':', "::"));
    let output =
        Command::new(python).arg(root().join("examples/sweep.py")).arg(resource).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let printed = String::from_utf8(output.stdout).unwrap();
    let lines: Vec<_> = printed.lines().collect();
    assert!(lines.len() == 4 && lines[0].starts_with("Beamwright,"), "{printed}");
    for (line, theta) in lines[1..].iter().zip([-30, 0, 30]) {
        let codes = phase_codes(&desk.json(&format!("steer examples/cn0566.toml --theta {theta}")));
        assert_eq!(*line, format!("{theta} {codes:?}"));
    }
}
