//! A codebook as CSV and as JSON.

use super::book::{Codebook, CodebookEntry};
use serde_json::json;
use std::io::{Result, Write};

/// The columns that tell of an element. Those of its wiring and its bytes are left out for generic
/// chips.
pub(in crate::sweep) static ELEMENT_COLUMNS: [&str; 6] =
    ["element", "phase_code", "gain_code", "chip", "channel", "register_bytes"];

pub(super) fn csv(book: &Codebook, file: &mut dyn Write) -> Result<()> {
    let wiring = book.wiring();
    let columns = &ELEMENT_COLUMNS[..if wiring.is_some() { 6 } else { 3 }];
    writeln!(file, "beam,theta_deg,phi_deg,frequency_hz,{}", columns.join(","))?;
    for entry in book.entries() {
        let CodebookEntry { beam, theta_deg, phi_deg, frequency_hz, codes } = entry;
        let start = format!("{beam},{theta_deg},{phi_deg},{frequency_hz}");
        for (n, (code, bytes)) in codes.iter().zip(book.register_bytes(entry)).enumerate() {
            write!(file, "{start},{n},{},{}", code.phase, code.gain)?;
            if let Some(wiring) = &wiring {
                // The prefix keeps a spreadsheet from taking 1E20 for a number.
                write!(file, ",{},{},0x", wiring[n].chip, wiring[n].channel)?;
                bytes.iter().try_for_each(|byte| write!(file, "{byte:02X}"))?;
            }
            writeln!(file)?;
        }
    }
    Ok(())
}

/// Each beam is a line of its own, so that only one is in memory at a time.
pub(super) fn json(book: &Codebook, file: &mut dyn Write) -> Result<()> {
    let (name, count, wiring) = (json!(book.array.name()), book.element_count(), book.wiring());
    write!(file, "{{\n\"array\": {name},\n\"element_count\": {count},\n\"beams\": [")?;
    for (index, entry) in book.entries().iter().enumerate() {
        let element = |(n, bytes): (usize, Vec<u8>)| {
            let (code, wired) = (entry.codes[n], wiring.as_ref().map(|wiring| wiring[n]));
            json!({
                "element": n,
                "chip": wired.map(|wired| wired.chip),
                "channel": wired.map(|wired| wired.channel),
                "phase_code": code.phase,
                "gain_code": code.gain,
                "register_bytes": bytes,
            })
        };
        let beam = json!({
            "beam": entry.beam,
            "theta_deg": entry.theta_deg,
            "phi_deg": entry.phi_deg,
            "frequency_hz": entry.frequency_hz,
            "elements": book.register_bytes(entry).enumerate().map(element).collect::<Vec<_>>(),
        });
        write!(file, "{}\n{beam}", if index == 0 { "" } else { "," })?;
    }
    writeln!(file, "\n]\n}}")
}
