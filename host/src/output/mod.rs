//! Writing files: atomically, and in the plain data formats.

mod guard;

#[cfg(feature = "cli")]
pub(crate) use guard::{InputGuard, abandon, allow_replacing};
pub(crate) use guard::{check_output, note_input};

use crate::{Error, Result};
use beamwright_core::Complex64;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// The file that writing to `path` replaces, and its folder. A link is followed, and so is kept.
fn destination(path: &Path) -> (PathBuf, PathBuf) {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
    (path.clone(), folder.to_owned())
}

/// Lets `fill` write a file beside `path`, and renames it into place only when it is whole.
pub(crate) fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    guard::note_output(path)?;
    let write = || -> io::Result<()> {
        let (path, folder) = destination(path);
        let (mut file, _listed) = guard::Unfinished::create(&folder)?;
        if let Ok(old) = path.metadata() {
            file.as_file().set_permissions(old.permissions())?;
        }
        let mut buffered = BufWriter::new(file.as_file_mut());
        fill(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        file.persist(&path)?;
        Ok(())
    };
    write().map_err(|cause| Error::input(format!("cannot write {}: {cause}", path.display())))
}

/// Writes a table of numbers under fixed column names. NaN, meaning no value, is left empty.
pub(crate) fn write_csv<R: AsRef<[f64]>>(
    path: &Path,
    columns: &[&str],
    rows: impl IntoIterator<Item = R>,
) -> Result<()> {
    write_atomically(path, |file| {
        writeln!(file, "{}", columns.join(","))?;
        for row in rows {
            for (index, &value) in row.as_ref().iter().enumerate() {
                file.write_all(if index == 0 { b"" } else { b"," })?;
                if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
                    write!(file, "{}", value + 0.0)?;
                } else if !value.is_nan() {
                    write!(file, "{value:e}")?;
                }
            }
            writeln!(file)?;
        }
        Ok(())
    })
}

/// Writes a complex matrix, stored row after row, in NumPy's format 1.0.
pub(crate) fn write_npy(
    path: &Path,
    (rows, columns): (usize, usize),
    values: &[Complex64],
) -> Result<()> {
    // The ten bytes of preamble and this padding put the data on a 64-byte boundary.
    const HEADER: usize = 118;
    let header =
        format!("{{'descr': '<c16', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    write_atomically(path, |file| {
        file.write_all(b"\x93NUMPY\x01\x00")?;
        file.write_all(&(HEADER as u16).to_le_bytes())?;
        writeln!(file, "{header:width$}", width = HEADER - 1)?;
        for block in values.chunks(4096) {
            let bytes: Vec<_> =
                block.iter().map(|v| [v.re.to_le_bytes(), v.im.to_le_bytes()]).collect();
            file.write_all(bytes.as_flattened().as_flattened())?;
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cut.csv");
        write_csv(&path, &["a", "b"], [[-0.0, 1e-20], [f64::NAN, 2.5]]).unwrap();
        let error = write_atomically(&path, |file| {
            file.write_all(b"half")?;
            Err(io::Error::other("disk full"))
        });
        assert!(error.unwrap_err().to_string().contains("cut.csv: disk full"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "a,b\n0,1e-20\n,2.5\n");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
