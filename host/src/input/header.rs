//! Finding a table's header and its delimiter.

use super::heading::{Field, Heading};
use super::rows::{RowFormat, split, unquote};
use super::scanner::number;

/// How far down the header may be.
const MAX_TITLE_LINES: usize = 1000;
const MAX_HEADER_BYTES: usize = 1 << 16;
/// After this many lines that name nothing, no better header follows one that names everything.
const PATIENCE: usize = 16;
/// A space stands for any run of white space.
const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];

#[derive(Debug)]
pub(super) struct Header {
    pub(super) format: RowFormat,
    pub(super) headings: Vec<Heading>,
    /// How well the headings suit their reader.
    pub(super) score: usize,
}

impl Header {
    /// The first line with the highest `score`, of which `full` is the most. A header behind `#`,
    /// as NumPy writes it, counts where no other line is as good.
    pub(super) fn find(
        text: &str,
        full: usize,
        score: &dyn Fn(&[Heading]) -> usize,
    ) -> Option<Self> {
        let (mut best, mut best_rank, mut idle) = (None, (0, true, true), 0);
        for (content, line) in text.lines().zip(1..).take(MAX_TITLE_LINES) {
            let bare = content.trim_start_matches(is_comment_mark);
            let is_comment = bare.len() != content.len();
            idle += usize::from(!is_comment);
            let may_name = content.len() <= MAX_HEADER_BYTES && bare.contains(char::is_alphabetic);
            for delimiter in DELIMITERS.into_iter().filter(|_| may_name) {
                // A line without any delimiter is one heading; reading it once is enough.
                if delimiter != b',' && !bare.contains(char::from(delimiter)) {
                    continue;
                }
                let headings = split_header(bare, delimiter);
                let score = score(&headings);
                // A title in words also splits at spaces, so a true delimiter ranks higher.
                let rank = (score, !is_comment, delimiter != b' ');
                if rank > best_rank {
                    let format = RowFormat { skipped: line, delimiter, width: headings.len() };
                    (best, best_rank, idle) = (Some(Self { format, headings, score }), rank, 0);
                }
            }
            if best_rank == (full, true, true) || (best_rank.0 == full && idle > PATIENCE) {
                break;
            }
        }
        best
    }

    /// For a table that begins with a row of numbers: the first of the `usual` columns, if there
    /// are at least `least` and no more than those.
    pub(super) fn assume(text: &str, least: usize, usual: &[Field]) -> Option<Self> {
        let has_content =
            |line: &&str| !line.trim().is_empty() && !line.starts_with(is_comment_mark);
        let (skipped, line) = text.lines().enumerate().find(|line| has_content(&line.1))?;
        // The comma comes late, since between other delimiters it is the decimal mark.
        [b';', b'\t', b'|', b',', b' '].into_iter().find_map(|delimiter| {
            let cells = split(line.trim_end_matches([',', ';', '\t', ' ']), delimiter);
            let is_used = delimiter == b' ' || line.contains(char::from(delimiter));
            let is_numeric = cells.iter().all(|cell| number(unquote(cell)).is_some());
            let fields = usual.get(..cells.len()).filter(|fields| fields.len() >= least)?;
            (is_used && is_numeric).then(|| Self {
                format: RowFormat { skipped, delimiter, width: fields.len() },
                headings: fields.iter().map(|field| Heading::new(field[0])).collect(),
                score: 0,
            })
        })
    }
}

fn is_comment_mark(c: char) -> bool {
    matches!(c, '#' | '!' | '%')
}

fn split_header(line: &str, delimiter: u8) -> Vec<Heading> {
    let is_open = |text: &str| text.matches(['(', '[']).count() > text.matches([')', ']']).count();
    let (mut cells, mut is_within) = (Vec::<String>::new(), false);
    for cell in &split(line, delimiter) {
        // Between spaces, brackets and what they hold belong to the name before them.
        match cells.last_mut() {
            Some(name) if delimiter == b' ' && (is_within || cell.starts_with(['(', '['])) => {
                name.push_str(cell);
            }
            _ => cells.push(unquote(cell).to_owned()),
        }
        is_within = cells.last().is_some_and(|name| name.len() < 100 && is_open(name));
    }
    cells.iter().map(|cell| Heading::new(cell)).collect()
}
