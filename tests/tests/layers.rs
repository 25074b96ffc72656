//! The library's modules import each other in one direction only.

use beamwright_tests::root;
use std::path::Path;

/// From the bottom up. A module may import those before it.
const ORDER: &str = "error quantity progress output input field engine waves aperture horn coupling \
    formats reflector hardware array sim link verify calibration comparison synthesis tolerance sweep \
    examples plot charts cli";

/// The code under `path`, without its comments and its tests.
fn code(path: &Path) -> String {
    if path.file_stem().is_some_and(|name| name.to_string_lossy().starts_with("test")) {
        return String::new();
    }
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let text = text.split("mod tests {").next().unwrap();
    text.lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|l| [l, "\n"])
        .collect()
}

fn module(name: &str) -> String {
    let folder = root().join("host/src").join(name);
    code(&if folder.is_dir() { folder } else { folder.with_extension("rs") })
}

#[test]
fn no_module_imports_one_above_it() {
    let order: Vec<_> = ORDER.split_whitespace().collect();
    for (level, name) in order.iter().enumerate() {
        let code = module(name);
        for above in &order[level + 1..] {
            assert!(!code.contains(&format!("crate::{above}::")), "{name} imports {above}");
        }
    }
}

#[test]
fn only_the_command_knows_of_flags_and_only_charts_draw() {
    for name in ORDER.split_whitespace().filter(|&name| name != "cli") {
        let code = module(name);
        assert!(!code.contains("clap"), "{name} uses clap");
        let flag = code.split(" --").skip(1).find(|rest| rest.starts_with(char::is_lowercase));
        assert_eq!(flag.and_then(|rest| rest.lines().next()), None, "{name} names a flag");
    }
    assert!(!module("cli").contains("crate::plot"));
}
