//! The headers that the controller knows.

use super::status::Group::{self, Operation, Questionable};
use super::syntax::{Path, Values};

#[derive(Clone, Copy)]
pub(super) enum Node {
    Identity,
    Reset,
    SelfTest,
    Complete,
    Wait,
    Clear,
    Step,
    Events,
    EventEnable,
    StatusByte,
    ServiceEnable,
    GroupEvent(Group),
    GroupCondition(Group),
    GroupEnable(Group),
    StatusPreset,
    NextError,
    ErrorCount,
    Version,
    Save,
    Temperature,
    Frequency,
    Output,
    Direction,
    Phases,
    Gains,
    Store,
    Recall,
    Missed,
}

/// The capitals are the short form. The commonest come first.
pub(super) const TREE: &[(&str, Node)] = &[
    ("BEAM:DIRection", Node::Direction),
    ("BEAM:RECall", Node::Recall),
    ("*OPC", Node::Complete),
    ("*TRG", Node::Step),
    ("OUTPut", Node::Output),
    ("OUTPut:STATe", Node::Output),
    ("FREQuency", Node::Frequency),
    ("FREQuency:CW", Node::Frequency),
    ("FREQuency:FIXed", Node::Frequency),
    ("BEAM:STORe", Node::Store),
    ("BEAM:CODE", Node::Phases),
    ("BEAM:CODEs", Node::Phases),
    ("BEAM:GAIN", Node::Gains),
    ("BEAM:MISSed", Node::Missed),
    ("*CLS", Node::Clear),
    ("*ESE", Node::EventEnable),
    ("*ESR", Node::Events),
    ("*IDN", Node::Identity),
    ("*RST", Node::Reset),
    ("*SRE", Node::ServiceEnable),
    ("*STB", Node::StatusByte),
    ("*TST", Node::SelfTest),
    ("*WAI", Node::Wait),
    ("SYSTem:ERRor", Node::NextError),
    ("SYSTem:ERRor:NEXT", Node::NextError),
    ("SYSTem:ERRor:COUNt", Node::ErrorCount),
    ("SYSTem:VERSion", Node::Version),
    ("SYSTem:SAVE", Node::Save),
    ("SYSTem:TEMPerature", Node::Temperature),
    ("STATus:OPERation", Node::GroupEvent(Operation)),
    ("STATus:OPERation:EVENt", Node::GroupEvent(Operation)),
    ("STATus:OPERation:CONDition", Node::GroupCondition(Operation)),
    ("STATus:OPERation:ENABle", Node::GroupEnable(Operation)),
    ("STATus:QUEStionable", Node::GroupEvent(Questionable)),
    ("STATus:QUEStionable:EVENt", Node::GroupEvent(Questionable)),
    ("STATus:QUEStionable:CONDition", Node::GroupCondition(Questionable)),
    ("STATus:QUEStionable:ENABle", Node::GroupEnable(Questionable)),
    ("STATus:PRESet", Node::StatusPreset),
];

/// A command's header and its parameters.
pub(super) fn split(command: &str) -> (&str, Values<'_>) {
    let (header, values) = command.split_once([' ', '\t']).unwrap_or((command, ""));
    (header, Values(values))
}

/// Whether text that will not be run asks for the transmitter to go off. The command is found
/// behind any rubbish.
pub(crate) fn asks_for_off(text: &[u8]) -> bool {
    let asks = |rest: &[u8]| {
        let end = rest.iter().position(|&byte| matches!(byte, b';' | b',') || !byte.is_ascii());
        let command = core::str::from_utf8(&rest[..end.unwrap_or(rest.len())]).unwrap_or("");
        let (header, values) = split(command.trim());
        match Path::at("OUTPut:").find(TREE, header) {
            Ok(Node::Reset) => true,
            Ok(Node::Output) => values.switch() == Ok(false),
            _ => false,
        }
    };
    text.windows(4).enumerate().any(|(start, word)| {
        [b"OUTP", b"STAT", b"*RST"].iter().any(|name| word.eq_ignore_ascii_case(*name))
            && asks(&text[start..])
    })
}
