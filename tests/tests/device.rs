//! The `device` command.

use beamwright_tests::{Server, assert_near, desk, root};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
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
    desk.fails(&server.device("steer --null 40,0"), 2, &["tile", "--assume-loaded"]);

    let nulled = desk.json(&server.device("steer --null 40,0 --assume-loaded examples/panel.toml"));
    let whole = desk.json("steer examples/panel.toml --null 40,0");
    assert_eq!(phase_codes(&nulled), phase_codes(&whole)[300..]);
}

#[test]
fn the_beams_of_a_cylinder_go_as_codes_into_the_table_and_flash() {
    let desk = desk!();
    desk.write(
        "cylinder.toml",
        "frequency = '10 GHz'\nelement = { kind = 'cosine' }\nhardware = { chip = 'adar1000' }\n[geometry]\n\
         kind = 'cylinder'\nn = 40\nspacing = '15 mm'\nrows = 3\ndz = '15 mm'\nactive_within = 60",
    );
    desk.write("beams.csv", "az_deg,el_deg\n90,10\n-90,-25\n");
    let server = Server::start(&desk, "--array cylinder.toml");
    let run =
        |action| desk.json(&server.device(&format!("{action} --assume-loaded cylinder.toml")));
    let steered = run("steer --theta 80 --phi 130");
    let desktop = desk.json("steer cylinder.toml --theta 80 --phi 130");
    assert_eq!(phase_codes(&steered), phase_codes(&desktop));
    assert!(
        steered["beam"] == "coded" && steered["warnings"].to_string().contains("made the codes")
    );

    assert_eq!(run("table beams.csv")["coded_beams"], 2);
    for action in ["steer --theta 90", "table beams.csv"] {
        desk.fails(&server.device(action), 2, &["--assume-loaded"]);
    }
    desk.fails(&server.device("steer --assume-loaded examples/panel.toml"), 2, &["does not hold"]);
    desk.fails(&server.device("tune 10.1GHz"), 2, &["tune before"]);
    run("save");
    assert_eq!(run("reset")["desktop_only"], true);
    assert_eq!(desk.json(&server.device("recall 1"))["position"], 1);
    let desktop = desk.json("steer cylinder.toml --az -90 --el -25");
    let codes: Vec<_> = phase_codes(&desktop).iter().map(u64::to_string).collect();
    assert_eq!(ask_and_leave(&server, "BEAM:CODE?"), codes.join(","));

    let result = desk.json("verify cylinder.toml --beams 10");
    assert!(result["passed"] == true && result["chip_codes"].as_u64() > Some(2000), "{result}");
}

#[test]
fn a_codebook_from_sweep_fills_the_table() {
    let desk = desk!();
    let server = Server::start(&desk, "--array examples/cn0566.toml");
    let sweep = "sweep examples/cn0566.toml --az -30:30:20 --el 0";
    desk.json(&format!("{sweep} --out figures.csv --out book.json"));
    desk.json(&format!("{sweep} --table codes --out book.csv"));
    let codes = phase_codes(&desk.json("steer examples/cn0566.toml --az -10"));
    let codes: Vec<_> = codes.iter().map(u64::to_string).collect();
    for file in ["figures.csv", "book.json", "book.csv"] {
        assert_eq!(desk.json(&server.device(&format!("table {file}")))["table_beams"], 4, "{file}");
        assert_eq!(ask_and_leave(&server, "BEAM:REC 1;CODE?"), codes.join(","), "{file}");
    }
}

#[test]
#[ignore = "needs the board image"]
fn an_image_that_came_with_the_tool_is_found_and_written_for_flashing() {
    let (desk, image) = (desk!(), std::env::var_os("BEAMWRIGHT_FIRMWARE").unwrap());
    for folder in ["bin", "share/beamwright"] {
        std::fs::create_dir_all(desk.path(folder)).unwrap();
    }
    std::fs::copy(desk.command().get_program(), desk.path("bin/beamwright")).unwrap();
    let write = || {
        let mut tool = Command::new(desk.path("bin/beamwright"));
        tool.current_dir(desk.path("examples")).env_remove("BEAMWRIGHT_FIRMWARE");
        tool.args("device image --out ../board.bin".split(' ')).output().unwrap()
    };
    assert!(String::from_utf8_lossy(&write().stderr).contains("no board image"));
    std::fs::copy(&image, desk.path("share/beamwright/beamwright-f405.elf")).unwrap();
    assert!(write().status.success());

    // The build's own raw image is objcopy's, which fills the gaps between sections with zeros.
    let ours = std::fs::read(desk.path("board.bin")).unwrap();
    let theirs = std::fs::read(std::path::Path::new(&image).with_extension("bin")).unwrap();
    let differing = ours.iter().zip(&theirs).filter(|(ours, theirs)| ours != theirs);
    assert!(ours.len() == theirs.len() && differing.clone().count() < 32);
    assert!(differing.into_iter().all(|pair| pair == (&0xFF, &0)));
}

#[test]
fn few_bits_give_the_same_codes_on_both_sides_ties_included() {
    let desk = desk!().with_cases();
    for (file, theta) in
        [("two-bit", 30.0), ("two-bit", 29.99), ("two-bit", 30.01), ("one-bit-pair", 80.0)]
    {
        let desktop = desk.json(&format!("steer {file}.toml --theta {theta}"));
        let controller = desk.json(&format!("device steer --array {file}.toml --theta {theta}"));
        assert_eq!(phase_codes(&controller), phase_codes(&desktop), "{file} at {theta}");
    }
}

#[test]
fn a_frequency_that_cannot_be_is_explained_and_one_out_of_band_is_warned_of() {
    let desk = desk!();
    desk.fails("device tune -1GHz --array examples/cn0566.toml", 2, &["-1GHz", "frequency"]);
    let status = desk.json("device tune 28GHz --array examples/eval-adar1000.toml");
    assert!(status["warnings"][0].as_str().unwrap().contains("8 to 16 GHz"), "{status}");
}

fn connect(server: &Server) -> TcpStream {
    let client = TcpStream::connect(&server.address).unwrap();
    client.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    client
}

fn ask_and_leave(server: &Server, line: &str) -> String {
    let client = connect(server);
    let answer = ask(&client, line);
    send_and_leave(client, "");
    answer
}

fn ask(mut client: &TcpStream, line: &str) -> String {
    client.write_all(format!("{line}\n").as_bytes()).unwrap();
    BufReader::new(client).lines().next().unwrap().unwrap()
}

/// Closing alone would not do, while another test's new process holds a copy of the socket.
fn send_and_leave(mut client: TcpStream, text: &str) {
    client.write_all(text.as_bytes()).and_then(|()| client.shutdown(Shutdown::Both)).unwrap();
}

fn transmitter(desk: &beamwright_tests::Desk) -> Server {
    desk.write(
        "transmitter.toml",
        "frequency = '10 GHz'\ngeometry = { kind = 'linear', nx = 8, dx = '15 mm' }\n\
         hardware = { chip = 'adar1000', direction = 'transmit' }",
    );
    Server::start(desk, "--array transmitter.toml")
}

#[test]
fn a_second_client_is_turned_away_at_once_and_never_obeyed() {
    let desk = desk!();
    let server = transmitter(&desk);
    let first = connect(&server);
    assert_eq!(ask(&first, "OUTP?"), "0");

    let mut second = connect(&server);
    let _ = second.write_all(b"OUTP ON\n");
    let ending = second.read(&mut [0]).map_err(|cause| cause.kind());
    assert!(matches!(ending, Ok(0) | Err(std::io::ErrorKind::ConnectionReset)), "{ending:?}");
    desk.fails(&server.device("transmit on"), 1, &["no other client"]);

    send_and_leave(first, "OUTP OFF\n");
    assert_eq!(ask_and_leave(&server, "OUTP?"), "0");
}

#[test]
fn clients_that_do_not_wait_are_obeyed_in_order() {
    let server = transmitter(&desk!());
    for theta in 0..40 {
        let lines = format!("SYST:SAVE\nBEAM:DIR {theta},0;STOR {theta}\nOUTP {}\n", 1 - theta % 2);
        send_and_leave(connect(&server), &lines);
    }
    assert_eq!(ask_and_leave(&server, "OUTP?;:BEAM:REC?"), "0;-1");
    assert_eq!(desk!().json(&server.device("status"))["table_beams"], 40);
}

fn assert_replies_go_to_their_own_client(target: &str) {
    let server = Server::start(&desk!(), &format!("--target {target} --array examples/panel.toml"));
    for unread in ["BEAM:CODE?\n", "BEAM:GAIN?\nBEAM:CODE?\nBEAM:DIR 1", "\0\x04"] {
        send_and_leave(connect(&server), unread);
        assert!(ask_and_leave(&server, "*IDN?").starts_with("Beamwright,"));
    }
    // A client that closes only its sending half gets its replies, and nothing else.
    let (mut client, mut replies) = (connect(&server), String::new());
    client
        .write_all(b"BEAM:CODE?\n*OPC?\n")
        .and_then(|()| client.shutdown(Shutdown::Write))
        .unwrap();
    client.read_to_string(&mut replies).unwrap();
    assert!(replies.matches(',').count() == 1023 && replies.ends_with("\n1\n"), "{replies}");
}

#[test]
fn replies_go_to_their_own_client() {
    assert_replies_go_to_their_own_client("sim");
}

#[test]
#[ignore = "needs QEMU and the board image"]
fn emulated_replies_go_to_their_own_client() {
    assert_replies_go_to_their_own_client("qemu");
}

#[test]
fn a_silent_or_missing_device_gives_advice() {
    let desk = desk!();
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let status =
        format!("device status --timeout 1s --target tcp://{}", silent.local_addr().unwrap());
    desk.fails(&status, 1, &["timed out", "Check"]);
    let port = desk.path("unplugged");
    desk.fails(
        &format!("verify examples/cn0566.toml --target {}", port.display()),
        1,
        &["cannot open", "plugged in"],
    );
    desk.fails("device steer --theta 5", 2, &["--array", "device serve"]);
}

/// A terminal whose far end is wired to `server`, and which may go away at a restart as USB does.
#[cfg(target_os = "linux")]
fn serial_port(server: &Server, ends_at_restart: bool) -> (String, std::thread::JoinHandle<()>) {
    use beamwright::protocol::Request;
    use beamwright::protocol::frame::{Received, Receiver};
    use serialport::{SerialPort, TTYPort};

    // The tool would inherit the pair's own far end, and keep it open. It does not inherit a copy.
    let pair = TTYPort::pair().and_then(|(far_end, port)| Ok((far_end.try_clone_native()?, port)));
    let ((mut far_end, port), mut controller) = (pair.unwrap(), connect(server));
    controller.set_nodelay(true).and_then(|()| controller.set_nonblocking(true)).unwrap();
    far_end.set_timeout(std::time::Duration::from_millis(1)).unwrap();
    let name = port.name().unwrap();
    let wire = std::thread::spawn(move || {
        let (_port, mut receiver, mut bytes) = (port, Receiver::default(), [0; 1024]);
        loop {
            let count = far_end.read(&mut bytes).unwrap_or(0);
            let is_restart = |&byte: &u8| match receiver.push(byte) {
                Some(Received::Frame(frame)) => matches!(frame.message(), Ok(Request::Restart(_))),
                _ => false,
            };
            let has_ended = bytes[..count].iter().any(is_restart) && ends_at_restart;
            if controller.write_all(&bytes[..count]).is_err() || has_ended {
                return drop(controller.shutdown(Shutdown::Both));
            }
            match controller.read(&mut bytes) {
                Ok(0) => return,
                Ok(count) => far_end.write_all(&bytes[..count]).unwrap(),
                Err(_) => {}
            }
        }
    });
    (name, wire)
}

#[cfg(target_os = "linux")]
#[test]
fn a_serial_port_carries_verify_and_times_out_when_silent() {
    use serialport::{SerialPort, TTYPort};

    let (desk, verify) = (desk!(), "verify examples/cn0566.toml --beams 5 --target");
    let (_far_end, silent) = TTYPort::pair().unwrap();
    desk.fails(
        &format!("{verify} {} --timeout 1s", silent.name().unwrap()),
        1,
        &["timed out", "TX"],
    );
    let server = Server::start(&desk, "");
    assert_eq!(desk.json(&format!("{verify} {}", serial_port(&server, false).0))["passed"], true);
}

#[cfg(target_os = "linux")]
#[test]
fn a_port_that_goes_away_in_a_restart_is_opened_again() {
    use std::os::unix::fs::symlink;

    let desk = desk!();
    let (server, name) = (Server::start(&desk, ""), desk.path("ttyACM"));
    let (first, wire) = serial_port(&server, true);
    symlink(first, &name).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            wire.join().unwrap();
            std::fs::remove_file(&name).unwrap();
            symlink(serial_port(&server, false).0, &name).unwrap();
        });
        let status = desk.json(&format!("device reset --target {}", name.display()));
        assert_eq!(status["reset_cause"], "commanded");
    });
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
    assert!(status["clock_source"] == "internal" && status["clock_hz"] == 16_000_000, "{status}");
    desk.fails(&server.device("test"), 1, &["[0, 1]", "do not answer"]);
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
