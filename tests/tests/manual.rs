//! Runs the commands and the test vectors that the manual and the help show.

use beamwright_tests::{Desk, Server, desk, root};
use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

/// The README and every page of the manual.
fn pages() -> Vec<(String, String)> {
    let paths = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let read = |path: std::path::PathBuf| {
        (path.display().to_string(), std::fs::read_to_string(path).unwrap())
    };
    paths.chain(["README.md", "ARCHITECTURE.md"].map(|name| root().join(name))).map(read).collect()
}

/// The lines of a page's code blocks in one language, with continued lines joined.
fn code(page: &str, language: &str) -> Vec<String> {
    let blocks = page.split("```").skip(1).step_by(2);
    let blocks = blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    blocks.collect::<String>().replace("\\\n", " ").lines().map(str::to_owned).collect()
}

/// Runs each call of the tool among `lines`, and returns their number. A served simulator stands
/// in for a board. The emulator's lines run only in the tests that have an image.
fn run(desk: &Desk, server: &Server, place: &str, lines: &[String]) -> usize {
    let calls = lines.iter().filter_map(|line| {
        let line = line.split(" #").next()?.split(" >").next()?.trim();
        line.strip_prefix("beamwright ").or(line.strip_prefix("cargo run --release -- "))
    });
    let has_image = std::env::var_os("BEAMWRIGHT_FIRMWARE").is_some();
    let calls = calls
        .filter(|call| !call.contains("device serve") && (has_image || !call.contains("qemu")));
    let board = format!("tcp://{}", server.address);
    let run = |call: &str| {
        let output =
            desk.run(&call.replace("tcp://127.0.0.1:5025", &board).replace("/dev/ttyUSB0", &board));
        assert!(
            output.status.success(),
            "{place}: {call}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    };
    calls.map(run).count()
}

#[test]
fn the_commands_in_the_manual_work() {
    let calls = pages().into_iter().map(|(name, page)| {
        let desk = desk!();
        run(&desk, &Server::start(&desk, ""), &name, &code(&page, "sh"))
    });
    assert!(calls.sum::<usize>() > 40);
}

/// Runs the examples in the help of `command` and of every command under it.
fn run_examples(command: &str) {
    let desk = desk!();
    let help = String::from_utf8(desk.run(&format!("{command} --help")).stdout).unwrap();
    let (_, examples) =
        help.split_once("Examples:\n").unwrap_or_else(|| panic!("`{command}` has no examples"));
    let server = Server::start(&desk, "--array examples/cn0566.toml");
    desk.json(&server.device("table --from -30 --to 30 --step 10"));
    desk.json(&server.device("scan"));
    // The help wraps a long example, and only the first line of each names the tool.
    let examples = examples
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace(" beamwright ", "\nbeamwright ");
    run(&desk, &server, command, &examples.lines().map(str::to_owned).collect::<Vec<_>>());

    let listed = help
        .split_once("Commands:\n")
        .map_or("", |parts| parts.1)
        .lines()
        .take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names
        .filter(|name| !["", "help"].contains(name))
        .for_each(|name| run_examples(&format!("{command} {name}")));
}

#[test]
fn every_help_has_examples_that_work() {
    run_examples("");
}

/// The fragments that lead to the headings of `page`.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter_map(|line| line.strip_prefix('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let mut broken = Vec::new();
    for (name, page) in pages() {
        let links = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
            let here = std::path::Path::new(&name);
            let path = if file.is_empty() { here.to_owned() } else { here.with_file_name(file) };
            let has_heading =
                || anchors(&std::fs::read_to_string(&path).unwrap()).contains(&fragment.into());
            if !(path.exists() && (fragment.is_empty() || has_heading())) {
                broken.push(format!("{name}: {link}"));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn an_example_comes_with_its_files_and_replaces_nothing() {
    let desk = desk!();
    for name in beamwright::examples::names() {
        std::fs::create_dir(desk.path(name)).unwrap();
        let mut init = desk.command();
        let done = init.current_dir(desk.path(name)).args(["init", "--example", name]).output();
        assert!(done.unwrap().status.success(), "{name}");
        if desk.path(&format!("{name}/{name}.toml")).exists() {
            desk.json(&format!("steer {name}/{name}.toml"));
        }
    }
    desk.write("cn0566-calibration.csv", "mine");
    desk.fails("init --example cn0566", 2, &["cn0566-calibration.csv", "--force"]);
    assert!(desk.read("cn0566-calibration.csv") == "mine" && !desk.path("cn0566.toml").exists());
    desk.fails("init --example cn566", 2, &["--example", "did you mean `cn0566`"]);
}

#[test]
fn a_fresh_controller_gives_the_protocols_test_vectors() {
    let server = Server::start(&desk!(), "");
    let mut port = TcpStream::connect(&server.address).unwrap();
    port.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
    let lines = code(&std::fs::read_to_string(root().join("docs/protocol.md")).unwrap(), "frames");
    let mut replies = 0;
    for (mark, hex) in
        lines.iter().filter_map(|line| line.split_once(' ')).filter(|line| line.0 != "#")
    {
        let bytes: Vec<_> =
            hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
        if mark == ">" {
            port.write_all(&bytes).unwrap();
            continue;
        }
        let mut reply = vec![0; bytes.len()];
        port.read_exact(&mut reply).unwrap();
        assert_eq!(reply, bytes, "{hex}");
        replies += 1;
    }
    assert!(replies >= 8);
}
