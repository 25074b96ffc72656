//! The board image: where it is, and its forms for flashing.

use crate::output::write_atomically;
use crate::{Error, Result};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

const NAME: &str = "beamwright-f405.elf";
/// Where an archive keeps the image, from the folder of the program.
const SHIPPED: [&str; 2] = [".", "../share/beamwright"];
/// Where the build leaves the image, from the root of a checkout.
const BUILT: &str = "target/board";

const FLASH_START: usize = 0x0800_0000;
/// The saved set-up lies beyond this, and flashing must leave it alone.
const FLASH_FOR_CODE: usize = 0xC_0000;

static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The controller's firmware for the Feather STM32F405, as an ELF file.
#[derive(Clone, Debug)]
pub struct BoardImage {
    path: PathBuf,
}

impl BoardImage {
    /// The image that `BEAMWRIGHT_FIRMWARE` names, or else the first `beamwright-f405.elf` that is
    /// in a folder given to [`BoardImage::add_folder`], beside the program, in
    /// `../share/beamwright` from it, or built in a checkout above the working folder or the program.
    pub fn find() -> Result<Self> {
        let named = std::env::var_os("BEAMWRIGHT_FIRMWARE").map(PathBuf::from);
        let path = named.or_else(|| places().find(|path| path.is_file()));
        Self::open(path.ok_or_else(|| {
            Error::input("no board image came with this installation. Release archives and wheels carry one; name its file in BEAMWRIGHT_FIRMWARE")
        })?)
    }

    /// Names a folder for [`BoardImage::find`] to look in, as a package does that carries an image.
    pub fn add_folder(folder: impl Into<PathBuf>) {
        FOLDERS.lock().unwrap_or_else(PoisonError::into_inner).push(folder.into());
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

    /// Writes the image for flashing: as `.elf` for a debug probe, or as `.bin` for `dfu-util`, to
    /// go at the address 0x08000000.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, blame) = (path.as_ref(), |error: Error| error.at(self.path.display()));
        let elf = std::fs::read(&self.path).map_err(Error::input).map_err(blame)?;
        let bytes = match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "elf" => elf,
            Some(ending) if ending == "bin" => flash_contents(&elf).ok_or_else(|| {
                blame(Error::input("it is damaged, or not for an STM32F405's flash"))
            })?,
            _ => return Err(Error::input("the name must end in .bin or .elf").at(path.display())),
        };
        write_atomically(path, |file| file.write_all(&bytes))
    }
}

fn places() -> impl Iterator<Item = PathBuf> {
    let mut folders = FOLDERS.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let program = std::env::current_exe().and_then(|path| path.canonicalize()).ok();
    let home = program.as_deref().and_then(Path::parent);
    folders.extend(home.into_iter().flat_map(|home| SHIPPED.map(|place| home.join(place))));
    for start in std::env::current_dir().ok().as_deref().into_iter().chain(home) {
        folders.extend(start.ancestors().map(|folder| folder.join(BUILT)));
    }
    folders.into_iter().map(|folder| folder.join(NAME))
}

/// The loaded segments of a 32-bit ELF file, each at its place from the start of flash.
fn flash_contents(elf: &[u8]) -> Option<Vec<u8>> {
    const LOADED: usize = 1;
    let number = |at: usize, size: usize| {
        let bytes = elf.get(at..)?.get(..size)?;
        Some(bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    };
    let (table, entry_size, entries) = (number(28, 4)?, number(42, 2)?, number(44, 2)?);
    let mut flash = Vec::new();
    for entry in (0..entries).map(|index| table + index * entry_size) {
        let [kind, offset, address, size] = [0, 4, 12, 16].map(|field| number(entry + field, 4));
        if kind? != LOADED || size? == 0 {
            continue;
        }
        let start = address?.checked_sub(FLASH_START)?;
        let end = start.checked_add(size?).filter(|&end| end <= FLASH_FOR_CODE)?;
        flash.resize(flash.len().max(end), 0xFF);
        flash[start..end].copy_from_slice(elf.get(offset?..)?.get(..size?)?);
    }
    Some(flash).filter(|flash| !flash.is_empty())
}
