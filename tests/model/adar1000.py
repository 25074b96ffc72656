"""ADAR1000s on the Feather's select lines, as registers, RAM and latches."""

import re
from pathlib import Path

_TABLE = (Path(__file__).parents[2] / "firmware/src").rglob("phase_table.rs")
_PAIRS = re.findall(r"\[0x(\w\w), 0x(\w\w)\]", next(_TABLE).read_text())[:128]
PHASE_INDEX = {bytes.fromhex(i + q): index for index, (i, q) in enumerate(_PAIRS)}

SELECT_PINS = ["PA4", "PA5", "PA6", "PA7", "PC4", "PC5", "PC2", "PC3"]
DECODER_PIN, LOAD_PIN, TRANSMIT_PIN = "PB8", "PB9", "PC6"

INTERFACE, LOAD, ENABLES, SWITCH, ADC, MEMORY, POSITION = 0x000, 0x028, 0x02E, 0x031, 0x032, 0x038, 0x039
# The gain registers of the receive and the transmit half. Their I and Q follow.
GAINS = (0x010, 0x01C)


class Adar1000:
    """One chip. Whatever it has two of is indexed by half: receive, then transmit."""

    def __init__(self):
        # The time, the address and the value of every write to a register.
        self.writes = []
        self.reset()

    def reset(self):
        self.registers, self.ram = bytearray(0x800), bytearray(0x1000)
        self._fetching, self._fetched, self._latched = {}, [bytes(16)] * 2, [bytes(16)] * 2

    def write(self, time, address, value):
        self.writes.append((time, address, value))
        self.registers[address] = value
        if address == INTERFACE and value & 0x81 == 0x81:
            self.reset()
        elif address == LOAD:
            self.load(value)
        elif address == ADC and value & 0x70 == 0x70:
            self.registers[ADC : ADC + 2] = value | 1, 155
        elif address in (POSITION, POSITION + 1) and value & 0x80:
            self._fetching[address - POSITION] = value & 0x7F

    def clock(self):
        """A fetch from RAM takes six clocks, so it ends during the next byte."""
        while self._fetching:
            half, position = self._fetching.popitem()
            self._fetched[half] = bytes(self.ram[0x800 * half + 16 * position :][:16])

    def load(self, halves):
        for half in (half for half in (0, 1) if halves >> half & 1):
            working = self.registers[GAINS[half] :][:12]
            direct = b"".join(bytes([working[c], *working[4 + 2 * c : 6 + 2 * c], 0]) for c in range(4))
            self._latched[half] = direct if self.registers[MEMORY] & 0x40 else self._fetched[half]

    @property
    def is_transmitting(self):
        return self.registers[SWITCH] & 0x42 == 0x42

    def code(self, half, channel):
        """The phase and gain codes of a channel, if it would pass a signal."""
        stages, entry = 0x07 | 0x40 >> channel, self._latched[half][4 * channel :]
        is_on = self.registers[ENABLES + half] & stages == stages and entry[1:3] in PHASE_INDEX
        return (PHASE_INDEX[entry[1:3]], entry[0]) if is_on else None


class Chips:
    """The chips of one array. `channels` holds each element's, as 4 × chip + channel."""

    def __init__(self, board, channels=(), *, per_select=4, decoder=False, transmit=False):
        self.fitting = (tuple(channels), per_select, decoder, transmit)
        self._board, self._channels, self._per_select = board, channels, per_select
        self._decoder, self._half = decoder, int(transmit)
        self._chips = [Adar1000() for _ in range(max(channels, default=-1) // 4 + 1)]
        self._lines = [self._chips[n : n + per_select] for n in range(0, len(self._chips), per_select)]
        self._is_powered = True
        # The bytes so far on each line that is selected.
        self._frames = {}
        # When a beam was latched: by each write to the load register, and by each pulse.
        self.latches = []

    def chip(self, number):
        return self._chips[number]

    def codes(self):
        """What each element's channel has latched: its phase and gain codes, or None."""
        return [self._chips[channel // 4].code(self._half, channel % 4) for channel in self._channels]

    def is_transmitting(self):
        """Whether any chip, or the pin for external amplifiers, is set to transmit."""
        return bool(self._board.pin(TRANSMIT_PIN)) or any(chip.is_transmitting for chip in self._chips)

    def power(self, on):
        self._is_powered = on
        for chip in () if on else self._chips:
            chip.reset()

    def on_pin(self, pin):
        """The pins that float are pulled to their idle levels."""
        if pin == LOAD_PIN and self._board.pin(pin) and self._is_powered:
            self.latches.append(self._board.now)
            for chip in self._chips:
                chip.load(3)
        if not self._decoder:
            selected = [
                n for n, pin in enumerate(SELECT_PINS[: len(self._lines)]) if self._board.pin(pin) == 0
            ]
        elif self._board.pin(DECODER_PIN) == 0:
            selected = [sum(1 << n for n, pin in enumerate(SELECT_PINS) if self._board.pin(pin))]
        else:
            selected = []
        if selected != list(self._frames):
            if self._board.spi.is_busy:
                self._board.chip.complain("a chip select changed while the SPI's BSY was set")
            self._frames = {line: self._frames.get(line, []) for line in selected}

    def exchange(self, byte):
        """Takes one byte, and returns what is on SDO meanwhile."""
        answer = None
        for line, frame in self._frames.items():
            if self._is_powered and line < len(self._lines):
                frame.append(byte)
                answer = self._take(self._lines[line], frame)
        return answer

    def _take(self, chips, frame):
        for chip in chips:
            chip.clock()
        if len(frame) < 3:
            return None
        header = frame[0] << 8 | frame[1]
        addressed = chips[header >> 13 & 3 :][:1]
        if header & 0x8000:
            driving = [chip for chip in chips if chip.registers[INTERFACE] & 0x18 == 0x18]
            return driving[0].registers[header & 0x7FF] if driving and driving == addressed else None

        # Besides a broadcast, a write to the first register of chip 0 reaches them all.
        for chip in chips if header >> 11 == 1 or header == 0 else addressed:
            ascends = chip.registers[INTERFACE] & 0x24 == 0x24
            address = header + (len(frame) - 3) * (1 if ascends else -1)
            if header & 0x1000:
                chip.ram[address & 0xFFF] = frame[-1]
                continue
            chip.write(self._board.now, address & 0x7FF, frame[-1])
            if address & 0x7FF == LOAD and self.latches[-1:] != [self._board.now]:
                self.latches.append(self._board.now)
        return None
