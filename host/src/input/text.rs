//! From the bytes of a file to text with `\n` line endings.

use super::workbook;
use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The largest file, after unpacking.
pub(crate) const MAX_BYTES: u64 = 512 << 20;
/// Enough of a file's start to tell whether it is text.
const PROBE_BYTES: u64 = 4096;
/// The start of an archive, which an .xlsx workbook is.
const ZIP: &[u8] = b"PK\x03\x04";

/// The whole of a text file, or one sheet of a workbook as CSV.
#[derive(Debug)]
pub(crate) struct Sheet {
    /// `None` for a text file.
    pub(crate) name: Option<String>,
    pub(crate) text: String,
}

/// The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, which may be packed with gzip.
/// Every line ending becomes `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    read(path, |bytes| match bytes.starts_with(ZIP) {
        true => Err(io::Error::other("it is a workbook or an archive, not a text file")),
        false => decode(bytes).map(tidy),
    })
}

/// The text as [`read_text`] gives it, or each sheet of an .xlsx workbook that is not empty.
pub(crate) fn read_sheets(path: &Path) -> Result<Vec<Sheet>> {
    read(path, |bytes| {
        if !bytes.starts_with(ZIP) {
            return Ok(vec![Sheet { name: None, text: tidy(decode(bytes)?) }]);
        }
        let sheets = workbook::sheets(bytes, MAX_BYTES as usize)?.into_iter();
        Ok(sheets.map(|(name, text)| Sheet { name: Some(name), text: tidy(text) }).collect())
    })
}

fn read<T>(path: &Path, interpret: impl FnOnce(Vec<u8>) -> io::Result<T>) -> Result<T> {
    crate::output::note_input(path)?;
    read_bytes(path)
        .and_then(interpret)
        .map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))
}

/// A piece of a file that is short and printable enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    let mut chars = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(60).collect();
    if chars.next().is_some() { start + "…" } else { start }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    check_size(file.metadata()?.len())?;
    let mut magic = Vec::new();
    file.by_ref().take(2).read_to_end(&mut magic)?;
    let whole = magic.as_slice().chain(file);
    if magic == [0x1f, 0x8b] {
        read_bounded(flate2::read::MultiGzDecoder::new(whole))
    } else {
        read_bounded(whole)
    }
}

fn read_bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut source = source.take(MAX_BYTES + 1);
    let mut bytes = Vec::new();
    source.by_ref().take(PROBE_BYTES).read_to_end(&mut bytes)?;
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(io::Error::other("it is an old or locked workbook; save it as CSV or .xlsx"));
    }
    let has_zeros = bytes.windows(8).any(|run| run == [0; 8]) && !bytes.starts_with(ZIP);
    if has_zeros && bytes.len() as u64 == PROBE_BYTES {
        return Err(not_text());
    }
    source.read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > MAX_BYTES {
        return Err(io::Error::other(format!("it is larger than {} MiB", MAX_BYTES >> 20)));
    }
    Ok(())
}

fn not_text() -> io::Error {
    io::Error::other("it is not a text file")
}

fn decode(bytes: Vec<u8>) -> io::Result<String> {
    let text = match *bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] => decode_utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => decode_utf32(&bytes, u32::from_be_bytes),
        // Without a mark, UTF-16 shows in the zero byte of each ASCII character.
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => decode_strictly(&bytes, UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => decode_strictly(&bytes, UTF_16BE),
        _ => Some(String::from_utf8(bytes).unwrap_or_else(|error| decode_legacy(error.as_bytes()))),
    };
    text.filter(|text| !text.trim_end_matches('\0').contains('\0')).ok_or_else(not_text)
}

fn decode_strictly(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

fn decode_utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Option<String> {
    bytes.chunks(4).map(|chunk| char::from_u32(word(chunk.try_into().ok()?))).collect()
}

/// Decodes each line that is not UTF-8 as Windows-1252, since a file edited in two programs can
/// hold both. Digits, signs and names are the same in every code page.
fn decode_legacy(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| match std::str::from_utf8(line) {
            Ok(line) => line.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
        })
        .collect()
}

fn tidy(mut text: String) -> String {
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if text.contains('\r') {
        // Python's csv module writes \r\r\n on Windows.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        text.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}'));
        text = text.replace(['\u{a0}', '\u{202f}'], " ");
    }
    text
}
