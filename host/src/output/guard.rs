//! What keeps a command from destroying a user's files.
//!
//! While an [`InputGuard`] lives, no file may be both read and written. A program that uses the
//! library has no guard, and may read a file and write it again.

use crate::{Error, Result};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The files of the running command, by their canonical paths.
#[derive(Default)]
struct Ledger {
    read: Vec<PathBuf>,
    to_write: Vec<PathBuf>,
    replaceable: Vec<PathBuf>,
}

static LEDGER: Mutex<Option<Ledger>> = Mutex::new(None);
/// The temporary files that are being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the record of a command's files until it is dropped.
#[cfg(feature = "cli")]
pub(crate) struct InputGuard(());

#[cfg(feature = "cli")]
impl InputGuard {
    pub(crate) fn new() -> Self {
        *lock(&LEDGER) = Some(Ledger::default());
        Self(())
    }
}

#[cfg(feature = "cli")]
impl Drop for InputGuard {
    fn drop(&mut self) {
        *lock(&LEDGER) = None;
    }
}

/// Enters an existing file in the ledger, and refuses it if it is now both read and written.
fn enter(path: &Path, list: fn(&mut Ledger) -> &mut Vec<PathBuf>) -> Result<()> {
    let mut ledger = lock(&LEDGER);
    let Some(ledger) = ledger.as_mut() else { return Ok(()) };
    let Ok(file) = path.canonicalize() else { return Ok(()) };
    if !list(ledger).contains(&file) {
        list(ledger).push(file.clone());
    }
    let is_both = ledger.read.contains(&file) && ledger.to_write.contains(&file);
    if is_both && !ledger.replaceable.contains(&file) {
        return Err(Error::input(format!(
            "cannot write {}: the command reads the same file, and would overwrite its input; \
             write to another name",
            path.display()
        )));
    }
    Ok(())
}

/// Notes that a file is read. One that is to be written is refused, before any work is done.
pub(crate) fn note_input(path: &Path) -> Result<()> {
    enter(path, |ledger| &mut ledger.read)
}

/// Notes that a file is to be written. An input, a read-only file and a folder are refused.
pub(super) fn note_output(path: &Path) -> Result<()> {
    let refuse = |cause| Err(Error::input(format!("cannot write {}: {cause}", path.display())));
    match path.metadata() {
        Ok(old) if old.is_dir() => refuse("it is a folder"),
        Ok(old) if old.permissions().readonly() => {
            refuse("it is read-only, and is not overwritten; write to another name")
        }
        _ => enter(path, |ledger| &mut ledger.to_write),
    }
}

/// As [`note_output`], and also refuses a folder that takes no new file. Call it before long work.
pub(crate) fn check_output(path: &Path) -> Result<()> {
    note_output(path)?;
    let folder = super::destination(path).1;
    let cause = match Unfinished::create(&folder) {
        Ok(_) => return Ok(()),
        Err(_) if !folder.is_dir() => format!("there is no folder {}", folder.display()),
        Err(cause) => cause.to_string(),
    };
    Err(Error::input(format!("cannot write {}: {cause}", path.display())))
}

/// Lets the command both read and write a file, if `is_replaceable` accepts it.
#[cfg(feature = "cli")]
pub(crate) fn allow_replacing(path: &Path, is_replaceable: fn(&Path) -> bool) {
    // Looking at the file must not count as reading it.
    let mut ledger = lock(&LEDGER).take();
    if let Some(ledger) = ledger.as_mut().filter(|_| is_replaceable(path)) {
        ledger.replaceable.extend(path.canonicalize());
    }
    *lock(&LEDGER) = ledger;
}

/// The entry of a temporary file among those that an interrupted command removes.
pub(super) struct Unfinished(PathBuf);

impl Unfinished {
    /// Makes a temporary file in `folder`, and lists it until the second value is dropped.
    pub(super) fn create(folder: &Path) -> std::io::Result<(tempfile::NamedTempFile, Self)> {
        let mut unfinished = lock(&UNFINISHED);
        let file =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        let path = file.path().to_owned();
        unfinished.push(path.clone());
        Ok((file, Self(path)))
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        lock(&UNFINISHED).retain(|path| *path != self.0);
    }
}

/// Removes the temporary files and ends the process. No other thread can begin one meanwhile.
#[cfg(feature = "cli")]
pub(crate) fn abandon(status: i32) -> ! {
    let unfinished = lock(&UNFINISHED);
    for path in unfinished.iter() {
        let _ = std::fs::remove_file(path);
    }
    std::process::exit(status)
}
