//! What the end-to-end tests share.

mod server;

pub use server::Server;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

/// A [`Desk`] for the test binary that this is written in.
#[macro_export]
macro_rules! desk {
    () => {
        $crate::Desk::new(env!("CARGO_BIN_EXE_beamwright-under-test"))
    };
}

/// The root of the checkout.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A file written by another tool, in the folder that `BEAMWRIGHT_DATA` names. Tests that call
/// this are `#[ignore]`d and have `sample_` at the start of their name.
pub fn sample(name: &str) -> PathBuf {
    let folder = std::env::var_os("BEAMWRIGHT_DATA")
        .expect("BEAMWRIGHT_DATA names the sample files' folder");
    Path::new(&folder).join(name)
}

/// Asserts that a JSON value is a number within `tolerance` of `expected`.
#[track_caller]
pub fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    let near = value.as_f64().is_some_and(|value| (value - expected).abs() <= tolerance);
    assert!(near, "{value} is not within {tolerance} of {expected}");
}

/// A user's scratch folder, holding a copy of `examples/`, in which to run the tool.
pub struct Desk {
    tool: PathBuf,
    folder: TempDir,
}

impl Desk {
    /// A desk with the tool at this path; see [`desk!`].
    pub fn new(tool: impl Into<PathBuf>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&root().join("examples"), &folder.path().join("examples"));
        Self { tool: tool.into(), folder }
    }

    /// The same desk with the files of `tests/cases` on it as well.
    pub fn with_cases(self) -> Self {
        copy_folder(&root().join("tests/cases"), self.folder.path());
        self
    }

    /// Where a file on the desk is.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Puts a file on the desk.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Reads a text file from the desk.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The tool, ready to run on the desk.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.tool);
        command.current_dir(self.folder.path()).env_remove("BEAMWRIGHT_TARGET");
        command
    }

    /// Runs the tool with `arguments`, split at white space.
    pub fn run(&self, arguments: &str) -> Output {
        self.command().args(arguments.split_whitespace()).output().unwrap()
    }

    /// Runs the tool with `--json`, expects success, and returns the object.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        let output = self.run(&format!("{arguments} --json"));
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// Runs the tool, and expects this exit status and each of `words` in its message.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, words: &[&str]) {
        let output = self.run(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{arguments}: {message}");
        for word in words {
            assert!(message.contains(word), "{arguments}: no `{word}` in: {message}");
        }
    }
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            std::fs::copy(entry.path(), target).unwrap();
        }
    }
}
