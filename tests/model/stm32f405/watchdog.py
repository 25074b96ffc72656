"""The independent watchdog (RM0090, chapter 21)."""

import contextlib

from .peripheral import Peripheral, bit

UNLOCK, RELOAD, START = 0x5555, 0xAAAA, 0xCCCC
PVU, RVU = 0, 1
# How long a new value takes to reach the watchdog's own clock domain, in cycles of that clock.
UPDATE_CYCLES = 5
DBG_IWDG_STOP = 12


class Watchdog(Peripheral):
    REGISTERS = {"KR": (0, 0), "PR": (4, 0), "RLR": (8, 0xFFF), "SR": (12, 0)}

    def __init__(self, chip, lsi_hz):
        super().__init__(chip, "IWDG", 0x4000_3000)
        self._lsi_hz = lsi_hz
        # The most of its time-out that has passed without a reload, as a fraction.
        self.longest_wait = 0.0
        self._expiry = self.alarm(self._check)
        self._updates = [self.alarm(lambda flag=flag: self._take_up(flag)) for flag in (PVU, RVU)]

    def reset(self):
        super().reset()
        self.is_running = self._is_unlocked = False
        self._written = [self.PR, self.RLR]

    @property
    def timeout(self):
        return (self.RLR + 1) * self._tick()

    def _tick(self):
        return (4 << min(self.PR, 6)) / self._lsi_hz

    def _count(self):
        return (self._ends - self.chip.now) / self._tick()

    def _count_from(self, count):
        self._ends = self.chip.now + count * self._tick()
        if self._expiry.time is None or self._ends < self._expiry.time:
            self._expiry.set(self._ends)

    def _check(self):
        if self.chip.now < self._ends:
            self._expiry.set(self._ends)
        else:
            self.longest_wait = 1.0
            self.chip.request_reset("watchdog")

    def write_KR(self, key):
        self._is_unlocked = key == UNLOCK
        if key == START and not self.is_running:
            self.is_running, self._loaded = True, 0x1000
            self._count_from(self._loaded)
            for flag in (PVU, RVU):
                self._start_update(flag)
        elif key == RELOAD and self.is_running:
            self.longest_wait = max(self.longest_wait, 1 - self._count() / self._loaded)
            self._loaded = self.RLR + 1
            self._count_from(self._loaded)

    def write_PR(self, value):
        self._write(PVU, "PR", value & 7)

    def write_RLR(self, value):
        self._write(RVU, "RLR", value & 0xFFF)

    def _write(self, flag, name, value):
        if not self._is_unlocked or bit(self.SR, flag):
            return self.complain(f"{name} was written while locked or being updated, so the value is lost")
        self._written[flag] = value
        self.SR |= 1 << flag
        return self._start_update(flag)

    def _start_update(self, flag):
        """An update needs the low-speed oscillator, which starting the watchdog turns on."""
        if bit(self.SR, flag) and (self.is_running or bit(self.chip.rcc.CSR, 0)):
            self._updates[flag].set(self.chip.now + UPDATE_CYCLES / self._lsi_hz)

    def _take_up(self, flag):
        count = self._count() if self.is_running else None
        setattr(self, ("PR", "RLR")[flag], self._written[flag])
        self.SR &= ~(1 << flag)
        if self.is_running:
            self._count_from(count)

    @contextlib.contextmanager
    def under_debugger(self):
        """The count stands still meanwhile, if the debug unit has been told that it should."""
        if not (self.is_running and bit(self.chip.dbgmcu.APB1_FZ, DBG_IWDG_STOP)):
            yield
            return
        count = self._count()
        self._expiry.cancel()
        yield
        self._count_from(count)
