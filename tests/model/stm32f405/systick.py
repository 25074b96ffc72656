"""The processor's own counters."""

from .nvic import SYSTICK
from .peripheral import Peripheral, bit

ENABLE, TICKINT, CLKSOURCE, COUNTFLAG = 0, 1, 2, 16


class SysTick(Peripheral):
    REGISTERS = {"CSR": (0, 0), "RVR": (4, 0), "CVR": (8, 0), "CALIB": (12, 0x4000_493E)}
    RESTLESS = ("CSR", "CVR")

    def __init__(self, chip):
        super().__init__(chip, "SysTick", 0xE000_E010)
        self._zero = self.alarm(self._reach_zero)

    def read_CSR(self):
        value, self.CSR = self.CSR, self.CSR & ~(1 << COUNTFLAG)
        return value

    def write_CSR(self, value):
        count, self.CSR = self.read_CVR(), value & 7
        self._count_from(count)

    def read_CVR(self):
        if self._zero.time is None:
            return self.CVR
        left = int((self._zero.time - self.chip.now) * self._hz) + 1
        return left if left <= self.RVR else 0

    def write_CVR(self, _):
        self.CSR &= ~(1 << COUNTFLAG)
        self._count_from(0)

    def _count_from(self, count):
        self.CVR, self._hz = count, self.chip.rcc.hclk / (1 if bit(self.CSR, CLKSOURCE) else 8)
        self._zero.cancel()
        if bit(self.CSR, ENABLE) and self.RVR:
            self._zero.set(self.chip.now + (count or self.RVR + 1) / self._hz)

    def _reach_zero(self):
        self.CSR |= 1 << COUNTFLAG
        if bit(self.CSR, TICKINT):
            self.chip.nvic.pend(SYSTICK)
        self._count_from(0)


class CycleCounter(Peripheral):
    """The DWT's."""

    REGISTERS = {"CTRL": (0, 0x4000_0000), "CYCCNT": (4, 0), "LAR": (0xFB0, 0)}
    RESTLESS = ("CYCCNT",)

    def __init__(self, chip):
        super().__init__(chip, "DWT", 0xE000_1000)
        self._since = 0.0

    def read_CYCCNT(self):
        is_counting = bit(self.CTRL, 0) and bit(self.chip.nvic.DEMCR, 24)
        return self.CYCCNT + is_counting * int((self.chip.now - self._since) * self.chip.rcc.hclk)

    def write_CYCCNT(self, value):
        self.CYCCNT, self._since = value, self.chip.now

    def write_CTRL(self, value):
        self.write_CYCCNT(self.read_CYCCNT())
        self.CTRL = value
