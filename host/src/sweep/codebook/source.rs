//! A codebook as a C header and as a Rust module.

use super::book::{Codebook, CodebookEntry};
use beamwright_firmware::protocol::{Code, Family, Role};
use std::io::{Result, Write};

/// The values on one line of a table.
const CODES_IN_LINE: usize = 12;
const REGISTERS_IN_LINE: usize = 4;

/// What the tables are, in lines that are safe in a comment of either language.
fn introduction(book: &Codebook) -> Vec<String> {
    let plain = |c: char| if c.is_ascii_alphanumeric() || " -_.".contains(c) { c } else { '_' };
    let name: String = book.array.name().chars().map(plain).collect();
    let chips = book.array.hardware().chips();
    let mut text = format!(
        "The beams of the array \"{name}\", written by Beamwright.\n\n\
         Theta is measured from +z, and phi from +x towards +y. The codes are calibrated.\n\
         Tables are indexed by beam and then by element, both from 0."
    );
    let select = "\n\nChips count from 0. Chip c is on select line c / CHIPS_PER_SELECT, and has the\n\
                  address c % CHIPS_PER_SELECT there.";
    match chips.family {
        Family::Adar1000 => {
            let (half, gain, load) = match chips.role {
                Role::Transmit => ("transmit", 0x01C, 0x02),
                _ => ("receive", 0x010, 0x01),
            };
            text += select;
            text += &format!(
                " An element's bytes are the ADAR1000's {half}\n\
                 gain, I and Q. For channel n, from 1 to 4, they go to the registers\n\
                 {gain:#05x} + (n - 1), {:#05x} + 2 (n - 1) and {:#05x} + 2 (n - 1).\n\
                 Writing {load:#04x} to register 0x028 then puts them in force.",
                gain + 4,
                gain + 5
            );
        }
        Family::Pe44820(attenuator) => {
            text += select;
            text += " An element's first two bytes are the PE44820's\n\
                     word, address included. Send them in order, each with its highest bit first,\n\
                     and then pulse the latch enable.";
            if attenuator.is_some() {
                text += " The third byte goes to its attenuator in the same way.";
            }
        }
        _ => {}
    }
    text.lines().map(String::from).collect()
}

/// The brackets of a list in one language.
#[derive(Clone, Copy)]
struct Brackets(char, char);

impl Brackets {
    fn round(self, items: impl Iterator<Item = String>) -> String {
        format!("{}{}{}", self.0, items.collect::<Vec<_>>().join(", "), self.1)
    }

    /// Writes the initialiser of a table with a list of `cells` for each beam.
    fn table(
        self,
        book: &Codebook,
        file: &mut dyn Write,
        in_line: usize,
        cells: impl Fn(&CodebookEntry) -> Vec<String>,
    ) -> Result<()> {
        writeln!(file, "{}", self.0)?;
        for entry in book.entries() {
            writeln!(file, "    {}", self.0)?;
            for line in cells(entry).chunks(in_line) {
                writeln!(file, "        {},", line.join(", "))?;
            }
            writeln!(file, "    {},", self.1)?;
        }
        writeln!(file, "{};", self.1)
    }

    fn codes(self, book: &Codebook, file: &mut dyn Write, part: fn(&Code) -> u16) -> Result<()> {
        let cells =
            |entry: &CodebookEntry| entry.codes.iter().map(|c| part(c).to_string()).collect();
        self.table(book, file, CODES_IN_LINE, cells)
    }

    fn registers(self, book: &Codebook, file: &mut dyn Write) -> Result<()> {
        let cell = |bytes: Vec<u8>| self.round(bytes.iter().map(|byte| format!("{byte:#04x}")));
        self.table(book, file, REGISTERS_IN_LINE, |entry| {
            book.register_bytes(entry).map(cell).collect()
        })
    }
}

/// The name of each table of codes, and the part of a code that it holds.
type CodeTable = (&'static str, fn(&Code) -> u16);
const CODE_TABLES: [CodeTable; 2] = [("phase", |code| code.phase), ("gain", |code| code.gain)];

fn bytes_per_element(book: &Codebook) -> usize {
    book.entries().iter().flat_map(|entry| book.register_bytes(entry)).next().map_or(0, |b| b.len())
}

/// A C identifier made from the name of a file.
fn identifier(stem: &str) -> String {
    let letters =
        stem.chars().map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' });
    let name: String = letters.collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name
    } else {
        format!("codebook_{name}")
    }
}

pub(super) fn c_header(book: &Codebook, stem: &str, file: &mut dyn Write) -> Result<()> {
    let (name, braces) = (identifier(stem), Brackets('{', '}'));
    let upper = name.to_uppercase();
    let shape = format!("[{upper}_BEAM_COUNT][{upper}_ELEMENT_COUNT]");
    writeln!(file, "/*")?;
    introduction(book)
        .iter()
        .try_for_each(|line| writeln!(file, "{}", format!(" * {line}").trim_end()))?;
    writeln!(
        file,
        " */\n\n#ifndef {upper}_CODEBOOK_H\n#define {upper}_CODEBOOK_H\n\n#include <stdint.h>\n\n\
         #ifdef __GNUC__\n#define {upper}_TABLE static const __attribute__((unused))\n\
         #else\n#define {upper}_TABLE static const\n#endif\n\n\
         #define {upper}_BEAM_COUNT {}\n#define {upper}_ELEMENT_COUNT {}\n\n\
         typedef struct {{\n    double theta_deg, phi_deg, frequency_hz;\n}} {name}_beam_t;\n\n\
         {upper}_TABLE {name}_beam_t {name}_beams[{upper}_BEAM_COUNT] = {{",
        book.entries().len(),
        book.element_count()
    )?;
    for CodebookEntry { theta_deg, phi_deg, frequency_hz, .. } in book.entries() {
        writeln!(file, "    {{{theta_deg:?}, {phi_deg:?}, {frequency_hz:?}}},")?;
    }
    writeln!(file, "}};")?;
    for (kind, part) in CODE_TABLES {
        write!(file, "\n{upper}_TABLE uint16_t {name}_{kind}_codes{shape} = ")?;
        braces.codes(book, file, part)?;
    }
    if let Some(wiring) = book.wiring() {
        writeln!(
            file,
            "\n#define {upper}_CHIPS_PER_SELECT {}\n#define {upper}_BYTES_PER_ELEMENT {}\n\n\
             typedef struct {{\n    uint16_t chip;\n    uint8_t channel;\n}} {name}_wiring_t;\n\n\
             {upper}_TABLE {name}_wiring_t {name}_wiring[{upper}_ELEMENT_COUNT] = {{",
            book.array.hardware().chips().per_select,
            bytes_per_element(book)
        )?;
        wiring
            .iter()
            .try_for_each(|wired| writeln!(file, "    {{{}, {}}},", wired.chip, wired.channel))?;
        write!(
            file,
            "}};\n\n{upper}_TABLE uint8_t {name}_register_bytes{shape}[{upper}_BYTES_PER_ELEMENT] = "
        )?;
        braces.registers(book, file)?;
    }
    writeln!(file, "\n#endif")
}

/// Plain comments and outer attributes serve both as a module's file and through `include!`.
pub(super) fn rust_module(book: &Codebook, file: &mut dyn Write) -> Result<()> {
    const TABLE: &str = "#[rustfmt::skip]\n#[allow(dead_code)]\npub static";
    const COUNT: &str = "#[allow(dead_code)]\npub const";
    let brackets = Brackets('[', ']');
    introduction(book)
        .iter()
        .try_for_each(|line| writeln!(file, "{}", format!("// {line}").trim_end()))?;
    writeln!(
        file,
        "\n/// The number of beams.\npub const BEAM_COUNT: usize = {};\n\
         /// The number of elements.\npub const ELEMENT_COUNT: usize = {};\n\n\
         /// Theta and phi of each beam in degrees, and its frequency in hertz.\n\
         {TABLE} BEAMS: [(f64, f64, f64); BEAM_COUNT] = [",
        book.entries().len(),
        book.element_count()
    )?;
    for CodebookEntry { theta_deg, phi_deg, frequency_hz, .. } in book.entries() {
        writeln!(file, "    ({theta_deg:?}, {phi_deg:?}, {frequency_hz:?}),")?;
    }
    writeln!(file, "];")?;
    for (kind, part) in CODE_TABLES {
        let name = kind.to_uppercase();
        write!(
            file,
            "\n/// The {kind} codes.\n{TABLE} {name}_CODES: [[u16; ELEMENT_COUNT]; BEAM_COUNT] = "
        )?;
        brackets.codes(book, file, part)?;
    }
    let Some(wiring) = book.wiring() else { return Ok(()) };
    writeln!(
        file,
        "\n/// The chips on one select line.\n{COUNT} CHIPS_PER_SELECT: usize = {};\n\
         /// The bytes that set one element.\n{COUNT} BYTES_PER_ELEMENT: usize = {};\n\n\
         /// The chip and the channel of each element.\n{TABLE} WIRING: [(u16, u8); ELEMENT_COUNT] = [",
        book.array.hardware().chips().per_select,
        bytes_per_element(book)
    )?;
    wiring
        .iter()
        .try_for_each(|wired| writeln!(file, "    ({}, {}),", wired.chip, wired.channel))?;
    write!(
        file,
        "];\n\n/// The bytes for the chips.\n\
         {TABLE} REGISTER_BYTES: [[[u8; BYTES_PER_ELEMENT]; ELEMENT_COUNT]; BEAM_COUNT] = "
    )?;
    brackets.registers(book, file)
}
