"""The flash and its interface (RM0090, chapter 3)."""

import itertools
import random

from .peripheral import Peripheral, bit, field

KIB = 1024
SECTOR_STARTS = [0, *itertools.accumulate([16 * KIB] * 4 + [64 * KIB] + [128 * KIB] * 7)]
KEYS = [0x4567_0123, 0xCDEF_89AB]
# The data sheet's times to erase 128 KiB, 8, 16 or 32 bits at a time, and to program once.
ERASE_TIMES = {"typical": [2.0, 1.3, 1.0], "slowest": [4.0, 2.6, 2.0]}
PROGRAM_TIMES = {"typical": 16e-6, "slowest": 100e-6}

PG, SER, MER, STRT, EOPIE, LOCK = 0, 1, 2, 16, 24, 31
EOP, PGAERR, PGPERR, PGSERR, BSY = 0, 5, 6, 7, 16


class Flash(Peripheral):
    REGISTERS = {
        "ACR": (0, 0),
        "KEYR": (4, 0),
        "SR": (12, 0),
        "CR": (16, 1 << LOCK),
        "OPTCR": (20, 0x0FFF_AAED),
    }

    def __init__(self, chip, code, erase):
        super().__init__(chip, "FLASH", 0x4002_3C00)
        self.cells = bytearray(code.ljust(SECTOR_STARTS[-1], b"\xff"))
        # The sectors that hold the image. They cannot be written in this model.
        self.code_size = next(start for start in SECTOR_STARTS if start >= len(code))
        # Called when an erase or a write has begun, with its offset, size and duration.
        self.on_operation = lambda offset, size, duration: None
        self._speed, self._done = erase, self.alarm(self._finish)
        self._operation = None

    def reset(self):
        if self.is_busy:
            self.cells = self.after_power_cut(random.Random(0))
        super().reset()
        self._keys = []
        self._set_operation(None)

    @property
    def is_busy(self):
        return self._operation is not None

    def after_power_cut(self, chance):
        """The cells as a power cut would leave them now: only some of the bits under way have changed."""
        cells = bytearray(self.cells)
        if self._operation:
            offset, new, began = self._operation
            progress = (self.chip.now - began) / (self._done.time - began)
            # The eight binary digits of `progress` make each bit of this mask 1 with that chance.
            changed = 0
            for digit in range(8):
                noise = chance.getrandbits(8 * len(new))
                changed = changed | noise if bit(int(progress * 256), digit) else changed & noise
            old = int.from_bytes(cells[offset : offset + len(new)], "little")
            torn = old & ~changed | int.from_bytes(new, "little") & changed
            cells[offset : offset + len(new)] = torn.to_bytes(len(new), "little")
        return cells

    def read(self, offset, size):
        return int.from_bytes(self.cells[offset : offset + size], "little")

    def read_SR(self):
        return self.SR | self.is_busy << BSY

    def write_SR(self, value):
        self.SR &= ~value

    def write_KEYR(self, value):
        self._keys.append(value)
        if not bit(self.CR, LOCK) or self._keys != KEYS[: len(self._keys)]:
            self.complain("a wrong sequence of keys is a bus error, and locks CR until a reset")
        elif self._keys == KEYS:
            self.CR, self._keys = self.CR & ~(1 << LOCK), []

    def write_CR(self, value):
        if bit(self.CR, LOCK):
            return
        if self.is_busy:
            self.complain("CR was written while BSY was set, which stalls the bus")
        self.CR = value & ~(1 << STRT)
        if bit(value, STRT):
            self._erase(field(value, 3, 4))

    def _erase(self, sector):
        if (
            bit(self.CR, MER)
            or not bit(self.CR, SER)
            or sector > 11
            or SECTOR_STARTS[sector] < self.code_size
        ):
            return self.complain("an erase was started that is not of one sector beyond the image")
        start, end = SECTOR_STARTS[sector : sector + 2]
        return self._begin(start, b"\xff" * (end - start), ERASE_TIMES[self._speed][field(self.CR, 8, 2)])

    def program(self, offset, size, value):
        """A write to the flash's own addresses. It can only clear bits."""
        if self.is_busy:
            self.complain("a write came while BSY was set, which stalls the bus")
            self._finish()
        errors = {
            PGSERR: bit(self.CR, LOCK) or not bit(self.CR, PG),
            PGPERR: size != 1 << field(self.CR, 8, 2),
            PGAERR: offset // 16 != (offset + size - 1) // 16,
        }
        if any(errors.values()):
            self.SR |= sum(happened << flag for flag, happened in errors.items())
            return self.complain("a write was out of sequence, misaligned, or not of the size in PSIZE")
        new = (self.read(offset, size) & value).to_bytes(size, "little")
        return self._begin(offset, new, PROGRAM_TIMES[self._speed])

    def _begin(self, offset, new, duration):
        self._set_operation((offset, new, self.chip.now))
        self._done.set(self.chip.now + duration)
        self.on_operation(offset, len(new), duration)

    def _finish(self):
        offset, new, _ = self._operation
        self.cells[offset : offset + len(new)] = new
        self.SR |= bit(self.CR, EOPIE) << EOP
        self._set_operation(None)

    def _set_operation(self, operation):
        self._operation = operation
        self.chip.processor.shared.flash_busy = self.is_busy
