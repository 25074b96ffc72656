//! The PE44820, PE43711 and PE4312 at the level of their shift registers.

use beamwright_firmware::protocol::Attenuator;

/// The parts on one latch enable. It holds both kinds; the wiring says which of them is there.
#[derive(Default)]
pub(super) struct Line {
    /// The state of the phase shifter at each address.
    pub(super) shifters: [Option<u16>; 16],
    word: Option<u16>,
}

impl Line {
    /// Takes up the last 16 bits on the bus, the newest in bit 0.
    pub(super) fn latch(&mut self, shifted: u16) {
        // The `count` bits that began `age` clocks ago, the first of them the lowest.
        let field = |age: u16, count: u16| {
            (0..count).map(|bit| (shifted >> (age - bit) & 1) << bit).sum::<u16>()
        };
        let (state, opt, address) = (field(12, 8), field(4, 1), field(3, 4));
        // Any other OPT bit selects a weighting that is not plain binary.
        self.shifters[usize::from(address)] = (opt == state >> 6 & 1).then_some(state);
        self.word = Some(shifted);
    }

    pub(super) fn attenuation(&self, attenuator: Attenuator) -> Option<u16> {
        let word = self.word?;
        match attenuator {
            Attenuator::Pe4312 => Some(word & 0x3F),
            _ => Some(u16::from((word as u8).reverse_bits())).filter(|&code| code < 128),
        }
    }
}
