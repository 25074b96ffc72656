//! Edits of whole numbers and lines. Edits of bytes seldom leave a file that still parses, and
//! hardly ever spell a number at the edge of its range.

use fastrand::Rng;

const EDGES: &str = "0 -0 1 -1 2 3 4 7 0.5 45 90 -90 180 -180 270 360 -360 720 89.9999999 \
    180.0000001 359.9999999 120 121 255 256 300 -300 -999.99 1000 1024 3000 -3000 65535 65536 \
    4294967296 18446744073709551616 1e-7 1e-12 1e-30 1e-100 1e-155 1e-170 1e-300 5e-324 1e9 1e30 \
    1e99 1e153 1e160 1e300 1.7e308 -1.7e308 nan inf";

/// Changes `data[..size]`, and returns its new size, which is at most `most`.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let text = std::str::from_utf8(&data[..size]).ok().filter(|_| random.u8(..4) > 0);
    match text.and_then(|text| edited(text, &mut random)).filter(|text| text.len() <= most) {
        Some(text) => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
}

fn edited(text: &str, random: &mut Rng) -> Option<String> {
    let mut lines: Vec<_> = text.split_inclusive('\n').map(words).collect();
    let (line, other) = (random.choice(0..lines.len())?, random.usize(..lines.len()));
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    let places: Vec<_> = (0..lines[line].len()).filter(|&n| is_number(lines[line][n])).collect();
    let edge = random.choice(EDGES.split(' ').collect::<Vec<_>>())?;
    match (random.u8(..10), random.choice(places)) {
        (0..3, Some(place)) => lines[line][place] = edge,
        // The same angle in every row, so that a grid stays one.
        (3..5, Some(place)) => {
            let old = lines[line][place];
            lines.iter_mut().flatten().filter(|word| **word == old).for_each(|word| *word = edge);
        }
        // A whole column.
        (5..7, Some(place)) => {
            let width = lines[line].len();
            let rows = lines.iter_mut().filter(|row| row.len() == width && is_number(row[place]));
            rows.for_each(|row| row[place] = edge);
        }
        (7, _) => lines.insert(other, lines[line].clone()),
        (8, _) => lines.swap(line, other),
        _ => drop(lines.drain(line..=line.max(other.min(line + 8)))),
    }
    Some(lines.concat().concat())
}

/// The line in pieces: words, and what lies between them.
fn words(line: &str) -> Vec<&str> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-._".contains(byte);
    let pieces = line.as_bytes().chunk_by(|a, b| is_in_word(a) == is_in_word(b));
    pieces.filter_map(|piece| std::str::from_utf8(piece).ok()).collect()
}
