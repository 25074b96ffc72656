//! The registers of an ADAR1000 that depend on the board around it.

/// The bits of the switch register that serve a board's own T/R and polarisation switches.
pub(super) const SWITCH_DRIVERS: u8 = 0x99;

/// The bias, currents and switch drivers that [`Adar1000::start`](super::Adar1000::start) writes.
///
/// A bias output is −18.8 mV for each unit of its code. Code 0 turns a depletion-mode amplifier
/// fully on, and safe codes depend on the amplifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Setup {
    /// The gates of the four power amplifiers while transmitting: 0x029 to 0x02C.
    pub pa_bias_on: [u8; 4],
    /// The same at other times: 0x046 to 0x049.
    pub pa_bias_off: [u8; 4],
    /// The gate of the low-noise amplifiers while receiving: 0x02D.
    pub lna_bias_on: u8,
    /// The same while transmitting: 0x04A.
    pub lna_bias_off: u8,
    /// Register 0x030. Bit 6 makes the bias follow the T/R state, and bit 4 drives the LNA's pin.
    pub misc_enables: u8,
    /// Bits 7, 4, 3 and 0 of register 0x031, for the board's T/R and polarisation switches.
    pub switch_drivers: u8,
    /// The currents of the chip's own stages: 0x034 to 0x037.
    pub currents: [u8; 4],
    /// The delays from transmit to receive and back: 0x04B and 0x04C.
    pub delays: [u8; 2],
    /// The regulator's trim and its selector: 0x400 and 0x401.
    pub trim: [u8; 2],
}

impl Setup {
    /// Analog Devices' start-up values: nominal currents, −2.5 V for PAs and −2 V for LNAs.
    pub const DEFAULT: Self = Self {
        pa_bias_on: [132; 4],
        pa_bias_off: [132; 4],
        lna_bias_on: 106,
        lna_bias_off: 106,
        misc_enables: 0x50,
        switch_drivers: 0,
        currents: [0x08, 0x55, 0x2D, 0x06],
        delays: [0; 2],
        trim: [0x55, 0x02],
    };

    /// The defaults, changed by these pairs of a register and its value.
    pub(super) fn with(writes: &[(u16, u8)]) -> Self {
        let mut setup = Self::DEFAULT;
        for &(register, value) in writes {
            setup.register(register).into_iter().for_each(|field| *field = value);
        }
        setup
    }

    fn register(&mut self, register: u16) -> Option<&mut u8> {
        let from = |first: u16| usize::from(register - first);
        match register {
            0x029..=0x02C => self.pa_bias_on.get_mut(from(0x029)),
            0x02D => Some(&mut self.lna_bias_on),
            0x030 => Some(&mut self.misc_enables),
            0x031 => Some(&mut self.switch_drivers),
            0x034..=0x037 => self.currents.get_mut(from(0x034)),
            0x046..=0x049 => self.pa_bias_off.get_mut(from(0x046)),
            0x04A => Some(&mut self.lna_bias_off),
            0x04B..=0x04C => self.delays.get_mut(from(0x04B)),
            0x400..=0x401 => self.trim.get_mut(from(0x400)),
            _ => None,
        }
    }
}

impl Default for Setup {
    fn default() -> Self {
        Self::DEFAULT
    }
}
