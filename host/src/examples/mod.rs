//! Files to start from: a commented array file, and the examples that the manual uses.
//!
//! ```
//! use beamwright::examples::{Existing, Starter};
//!
//! let folder = tempfile::tempdir().unwrap();
//! let written = Starter::example("cn0566")?.write(&folder.path().join("mine.toml"), Existing::Keep)?;
//! assert!(written[1].ends_with("cn0566-calibration.csv"));
//! assert_eq!(beamwright::array::Array::load(&written[0])?.positions().len(), 8);
//! # Ok::<(), beamwright::Error>(())
//! ```

use crate::input::unknown;
use crate::output::write_atomically;
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// A name and its contents.
type File = (&'static str, &'static [u8]);

const SHIPPED: &[File] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));
const TEMPLATE: File = ("array.toml", include_bytes!("template.toml"));
/// The name that stands for every example.
const ALL: &str = "all";

/// What to do about a file that is in the way, and that holds something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Write nothing, and return an error.
    Keep,
    /// Replace it.
    Replace,
}

/// A file with the files that it names, or a whole folder of files.
#[derive(Clone, Debug)]
pub struct Starter {
    files: Vec<File>,
    is_folder: bool,
}

/// The names of the examples.
pub fn names() -> impl Iterator<Item = &'static str> {
    SHIPPED.iter().map(|file| stem(file.0)).collect::<BTreeSet<_>>().into_iter()
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |parts| parts.0)
}

impl Starter {
    /// An array file whose comments list the other choices.
    pub fn template() -> Self {
        Self { files: vec![TEMPLATE], is_folder: false }
    }

    /// The example with this name, such as `cn0566` or `examples/cn0566.toml`, or `all` of them.
    pub fn example(name: &str) -> Result<Self> {
        let wanted = name.rsplit(['/', '\\']).next().unwrap_or(name).to_lowercase();
        if wanted == ALL {
            return Ok(Self { files: SHIPPED.to_vec(), is_folder: true });
        }
        // Of files that differ only in their extension, the array file is meant.
        let named = [wanted.clone(), format!("{wanted}.toml")];
        let exact = SHIPPED.iter().find(|file| named.iter().any(|name| name == file.0));
        let main = exact.or_else(|| SHIPPED.iter().find(|file| stem(file.0) == wanted));
        let &main = main.ok_or_else(|| {
            let known: Vec<_> = names().chain([ALL]).collect();
            Error::argument("example", unknown("example", name, &known))
        })?;
        let text = String::from_utf8_lossy(main.1);
        let companions =
            SHIPPED.iter().filter(|file| **file != main && text.contains(&format!("{}\"", file.0)));
        Ok(Self {
            files: [main].into_iter().chain(companions.copied()).collect(),
            is_folder: false,
        })
    }

    /// The usual name of the file, or of the folder.
    pub fn name(&self) -> &'static str {
        if self.is_folder { "examples" } else { self.files[0].0 }
    }

    /// Writes the file to `path` and the files that it names beside it, or fills the folder `path`.
    /// Returns their paths.
    pub fn write(&self, path: &Path, existing: Existing) -> Result<Vec<PathBuf>> {
        let folder = if self.is_folder { path } else { path.parent().unwrap_or(Path::new("")) };
        let mut paths: Vec<_> = self.files.iter().map(|file| folder.join(file.0)).collect();
        if !self.is_folder {
            paths[0] = path.to_owned();
        }
        if paths[1..].contains(&paths[0]) {
            return Err(
                Error::input("the example needs that name for another file").at(path.display())
            );
        }
        for (path, file) in paths.iter().zip(&self.files) {
            check(path, file, existing)?;
        }
        if self.is_folder {
            std::fs::create_dir_all(folder)
                .map_err(|cause| Error::input(cause).at(folder.display()))?;
        }
        for (path, file) in paths.iter().zip(&self.files) {
            write_atomically(path, |to| to.write_all(file.1))?;
        }
        Ok(paths)
    }
}

fn check(path: &Path, file: &File, existing: Existing) -> Result<()> {
    let name = path.display();
    if path.is_dir() {
        return Err(Error::input(format!("{name} is a folder; name the file, as in {}", file.0)));
    }
    // Examples share files, and are written again by every example in the help.
    let is_there =
        *file != TEMPLATE && path.is_file() && std::fs::read(path).is_ok_and(|old| old == file.1);
    if existing == Existing::Keep && path.symlink_metadata().is_ok() && !is_there {
        return Err(Error::argument(
            "force",
            format!("it is needed to replace {name}, which exists; or choose another name"),
        ));
    }
    Ok(())
}
