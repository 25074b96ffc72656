"""Reset and clock control (RM0090, chapter 7)."""

import math

from .peripheral import Peripheral, bit, field

HSI_HZ = 16e6
CRYSTAL_START = 2e-3
PLL_LOCK = 200e-6
# For each flash wait state, at 2.7 V to 3.6 V.
HZ_PER_WAIT_STATE = 30e6

HSEON, HSERDY, PLLON, PLLRDY = 16, 17, 24, 25
LSION, RMVF = 0, 24
BORRSTF, PINRSTF, PORRSTF, SFTRSTF, IWDGRSTF = (1 << n for n in range(25, 30))
# Every reset pulls the reset pin low.
RESET_FLAGS = {"power": BORRSTF | PORRSTF, "pin": 0, "software": SFTRSTF, "watchdog": IWDGRSTF}
BUSES = {"AHB1": 0x0, "AHB2": 0x4, "AHB3": 0x8, "APB1": 0x10, "APB2": 0x14}


class Rcc(Peripheral):
    REGISTERS = {
        "CR": (0x00, 0x83),
        "PLLCFGR": (0x04, 0x2400_3010),
        "CFGR": (0x08, 0),
        "CIR": (0x0C, 0),
        **{f"{bus}RSTR": (0x10 + offset, 0) for bus, offset in BUSES.items()},
        **{f"{bus}ENR": (0x30 + offset, 0) for bus, offset in BUSES.items()},
        **{f"{bus}LPENR": (0x50 + offset, 0xFFFF_FFFF) for bus, offset in BUSES.items()},
        "BDCR": (0x70, 0),
        "CSR": (0x74, 0),
        "PLLI2SCFGR": (0x84, 0x2000_3000),
    }

    def __init__(self, chip, crystal_hz):
        super().__init__(chip, "RCC", 0x4002_3800)
        self._crystal_hz, self._flags = crystal_hz, 0
        self._crystal = self.alarm(lambda: self._become_ready(HSERDY))
        self._pll = self.alarm(lambda: self._become_ready(PLLRDY))
        for bus in BUSES:
            setattr(self, f"write_{bus}ENR", lambda value, bus=bus: self._enable(bus, value))
            setattr(self, f"write_{bus}RSTR", lambda value, bus=bus: self._hold_in_reset(bus, value))

    def reset(self):
        super().reset()
        # The bus and the bit of each peripheral that has a clock.
        self.enabled = set()
        self.hclk = self.pclk1 = self.pclk2 = HSI_HZ

    def note_reset(self, cause):
        self._flags = (0 if cause == "power" else self._flags) | RESET_FLAGS[cause] | PINRSTF

    def read_CSR(self):
        return self._flags | 3 * bit(self.CSR, LSION)

    def write_CSR(self, value):
        self.CSR = value & 1 << LSION
        if bit(value, RMVF):
            self._flags = 0

    def _enable(self, bus, value):
        setattr(self, f"{bus}ENR", value)
        self.enabled = {gate for gate in self.enabled if gate[0] != bus}
        self.enabled |= {(bus, n) for n in range(32) if bit(value, n)}

    def _hold_in_reset(self, bus, value):
        setattr(self, f"{bus}RSTR", value)
        for peripheral in self.chip.peripherals:
            if peripheral.gate and peripheral.gate[0] == bus and bit(value, peripheral.gate[1]):
                peripheral.reset()

    def write_CR(self, value):
        if self._source() == 2 and not bit(value, PLLON):
            return self.complain("the PLL was turned off while it clocks the processor")
        ready = 1 << HSERDY | 1 << PLLRDY
        old, self.CR = self.CR, value & ~ready | self.CR & ready | 2
        for on, alarm in ((HSEON, self._crystal), (PLLON, self._pll)):
            if not bit(value, on):
                alarm.cancel()
                self.CR &= ~(2 << on)
        if bit(value & ~old, HSEON) and self._crystal_hz:
            self._crystal.set(self.chip.now + CRYSTAL_START)
        if bit(value & ~old, PLLON) and (bit(self.CR, HSERDY) or not self._pll_is_on_crystal()):
            self._check_pll()
            self._pll.set(self.chip.now + PLL_LOCK)
        return None

    def _become_ready(self, flag):
        self.CR |= 1 << flag
        self.write_CFGR(self.CFGR)

    def write_PLLCFGR(self, value):
        if bit(self.CR, PLLON) and value != self.PLLCFGR:
            self.complain("PLLCFGR was written while the PLL is on")
        else:
            self.PLLCFGR = value

    def _pll_is_on_crystal(self):
        return bit(self.PLLCFGR, 22)

    def _pll_input_hz(self):
        return (self._crystal_hz if self._pll_is_on_crystal() else HSI_HZ) / field(self.PLLCFGR, 0, 6)

    def _vco_hz(self):
        return self._pll_input_hz() * field(self.PLLCFGR, 6, 9)

    def _check_pll(self):
        if not (0.95e6 <= self._pll_input_hz() <= 2.1e6 and 100e6 <= self._vco_hz() <= 432e6):
            self.complain("the PLL's input or its oscillator is out of range")

    @property
    def usb_hz(self):
        """The USB clock, which is good enough only if it comes from the crystal."""
        is_good = bit(self.CR, PLLRDY) and self._pll_is_on_crystal()
        return self._vco_hz() / field(self.PLLCFGR, 24, 4) if is_good else 0

    def _source(self):
        return field(self.CFGR, 2, 2)

    def write_CFGR(self, value):
        """The switch waits until the clock that it asks for is ready."""
        is_ready = [True, bit(self.CR, HSERDY), bit(self.CR, PLLRDY), False][value & 3]
        source = value & 3 if is_ready else self._source()
        self.CFGR = value & ~0xC | source << 2

        if source == 2:
            sysclk = self._vco_hz() / (2 * field(self.PLLCFGR, 16, 2) + 2)
        else:
            sysclk = self._crystal_hz if source else HSI_HZ
        self.hclk = sysclk / ([1] * 8 + [2, 4, 8, 16, 64, 128, 256, 512])[field(value, 4, 4)]
        self.pclk1, self.pclk2 = (self.hclk / 2 ** max(field(value, at, 3) - 3, 0) for at in (10, 13))
        if self.hclk > 168e6 or self.pclk1 > 42e6 or self.pclk2 > 84e6:
            self.complain("a bus runs faster than it may")
        if field(self.chip.flash.ACR, 0, 3) < math.ceil(self.hclk / HZ_PER_WAIT_STATE) - 1:
            self.complain("the flash has too few wait states for this clock")
        self.chip.retime()
