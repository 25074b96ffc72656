//! The board image: where it is, and its forms for flashing.

use crate::{Error, Result};
use std::io::Read;
use std::path::{Path, PathBuf};

const NAME: &str = "beamwright-f405.elf";
/// Where the build leaves the image, from the root of a checkout.
const BUILT: &str = "target/board";

/// The controller's firmware for the Feather STM32F405, as an ELF file.
#[derive(Clone, Debug)]
pub struct BoardImage {
    path: PathBuf,
}

impl BoardImage {
    /// The image that `BEAMWRIGHT_FIRMWARE` names, or else one that was built in a checkout above
    /// the working folder or above the program.
    pub fn find() -> Result<Self> {
        let named = std::env::var_os("BEAMWRIGHT_FIRMWARE").map(PathBuf::from);
        let path = named.or_else(|| places().find(|path| path.is_file()));
        Self::open(path.ok_or_else(|| {
            Error::input("no board image was found; name one in BEAMWRIGHT_FIRMWARE")
        })?)
    }

    /// The image in this file.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self> {
        const ARM: u8 = 40;
        let (path, mut head) = (path.into(), Vec::new());
        let read = std::fs::File::open(&path).and_then(|file| file.take(20).read_to_end(&mut head));
        // QEMU would run any file at all as raw code.
        match (read, &head[..]) {
            (Ok(20), [0x7F, b'E', b'L', b'F', .., ARM, 0]) => Ok(Self { path }),
            (Ok(_), _) => Err(Error::input("not an ELF image for Arm").at(path.display())),
            (Err(cause), _) => Err(Error::input(cause).at(path.display())),
        }
    }

    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

fn places() -> impl Iterator<Item = PathBuf> {
    let starts = [std::env::current_dir(), std::env::current_exe()].into_iter().flatten();
    starts.flat_map(|start| {
        start.ancestors().map(|folder| folder.join(BUILT).join(NAME)).collect::<Vec<_>>()
    })
}
