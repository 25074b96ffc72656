//! The chips as they hang on the controller's pins.

use super::{adar1000, peregrine};
use beamwright_firmware::Pin;
use beamwright_firmware::protocol::{Chips, Code, Family, Selects};

/// Chip models behind select lines. A line gets its chips when it is first selected.
#[derive(Default)]
pub(crate) struct Rig {
    fitted: Option<Chips>,
    /// The level of each select pin that is driven.
    selects: [Option<bool>; 8],
    decoder_enabled: bool,
    transmit_pin: bool,
    active: Vec<usize>,
    pub(super) beamformers: Vec<adar1000::Line>,
    serial_parts: Vec<peregrine::Line>,
    shifted: u16,
    spi_bytes: usize,
    is_unpowered: bool,
    /// The transfers that will succeed before one fails.
    pub(super) transfers_until_failure: Option<usize>,
    /// Every transfer.
    #[cfg(test)]
    pub(super) log: Option<Vec<Vec<u8>>>,
    /// Select pins 0 and 1 have been wired the wrong way round.
    #[cfg(test)]
    pub(crate) crossed_selects: bool,
}

impl Rig {
    /// Replaces the chips, unless these are already there.
    pub(super) fn fit(&mut self, chips: &Chips) {
        if self.fitted.as_ref() != Some(chips) {
            self.fitted = Some(chips.clone());
            (self.beamformers, self.serial_parts) = Default::default();
            self.float_pins();
        }
    }

    /// Turns the chips' supply on or off. Without it they ignore the bus and forget everything.
    #[cfg(test)]
    pub(crate) fn power(&mut self, on: bool) {
        self.is_unpowered = !on;
        if !on {
            (self.beamformers, self.serial_parts, self.active) = Default::default();
        }
    }

    /// Leaves every pin to its pull resistor, as a reset of the processor does.
    pub(super) fn float_pins(&mut self) {
        (self.selects, self.decoder_enabled, self.transmit_pin, self.active) = Default::default();
    }

    pub(super) fn drive(&mut self, pin: Pin, high: bool) {
        match pin {
            #[cfg(test)]
            Pin::Select(line @ 0..2) if self.crossed_selects => {
                self.selects[usize::from(1 - line)] = Some(high)
            }
            Pin::Select(line) => self.selects[usize::from(line)] = Some(high),
            Pin::Decoder => self.decoder_enabled = !high,
            Pin::Transmit => self.transmit_pin = high,
            Pin::Load if high => self
                .beamformers
                .iter_mut()
                .flat_map(|line| &mut line.chips)
                .for_each(|chip| chip.load(3)),
            _ => {}
        }
        self.update_lines();
    }

    fn update_lines(&mut self) {
        let Some(chips) = self.fitted.as_ref().filter(|_| !self.is_unpowered) else { return };
        let is_beamformer = chips.family == Family::Adar1000;
        let levels = self.selects;
        let pins_at = |level: bool| (0..8).filter(move |&pin| levels[pin] == Some(level));
        let active: Vec<usize> = match chips.selects {
            Selects::Direct => pins_at(!is_beamformer).collect(),
            _ => self
                .decoder_enabled
                .then(|| pins_at(true).map(|pin| 1 << pin).sum())
                .into_iter()
                .collect(),
        };
        for &line in active.iter().filter(|line| !self.active.contains(line)) {
            if is_beamformer {
                let count = self.beamformers.len().max(line + 1);
                self.beamformers
                    .resize_with(count, || adar1000::Line::new(chips.per_select.into()));
                self.beamformers[line].select();
            } else {
                self.serial_parts
                    .resize_with(self.serial_parts.len().max(line + 1), Default::default);
                self.serial_parts[line].latch(self.shifted);
            }
        }
        self.active = active;
    }

    /// Whether the transfer that starts now is to fail.
    pub(super) fn begin_transfer(&mut self) -> bool {
        #[cfg(test)]
        self.log.iter_mut().for_each(|log| log.push(Vec::new()));
        let fails = self.transfers_until_failure == Some(0);
        self.transfers_until_failure =
            self.transfers_until_failure.and_then(|count| count.checked_sub(1));
        fails
    }

    /// Clocks one byte out, and returns the byte that comes back.
    pub(super) fn clock(&mut self, byte: u8) -> u8 {
        #[cfg(test)]
        self.log
            .iter_mut()
            .filter_map(|log| log.last_mut())
            .for_each(|transfer| transfer.push(byte));
        self.spi_bytes += 1;
        self.shifted = self.shifted << 8 | u16::from(byte);
        let mut answer = 0;
        for &line in &self.active {
            answer |= self.beamformers.get_mut(line).map_or(0, |line| line.clock(byte));
            // A latch is transparent while its enable is high.
            self.serial_parts.get_mut(line).into_iter().for_each(|line| line.latch(self.shifted));
        }
        answer
    }

    /// The bytes on the bus so far.
    pub(crate) fn spi_bytes(&self) -> usize {
        self.spi_bytes
    }

    /// Whether any amplifier or chip is set to transmit.
    #[cfg(test)]
    pub(super) fn is_transmitting(&self) -> bool {
        self.transmit_pin
            || self
                .beamformers
                .iter()
                .flat_map(|line| &line.chips)
                .any(adar1000::Chip::is_transmitting)
    }

    /// What the chips hold for the element on each of `channels`: `None` for one that is off or
    /// holds no valid setting. Generic chips have no model, so they give `None` as a whole.
    pub(crate) fn codes(&self, channels: &[u16]) -> Option<Vec<Option<Code>>> {
        let chips =
            self.fitted.as_ref().filter(|chips| !matches!(chips.family, Family::Generic(_)))?;
        let per_select = usize::from(chips.per_select);
        let first_attenuator = usize::from(*channels.iter().max()?) / per_select + 1;
        let code = |channel: usize| match chips.family {
            Family::Pe44820(attenuator) => Some(Code {
                phase: self.serial_parts.get(channel / per_select)?.shifters[channel % per_select]?,
                gain: attenuator.map_or(Some(0), |kind| {
                    self.serial_parts.get(first_attenuator + channel)?.attenuation(kind)
                })?,
            }),
            _ => self.beamformers.get(channel / 4 / per_select)?.chips[channel / 4 % per_select]
                .code(chips.role, channel % 4),
        };
        Some(channels.iter().map(|&channel| code(channel.into())).collect())
    }
}
