"""The pins, and the external interrupts on them (RM0090, chapters 8, 9 and 12)."""

from .peripheral import Peripheral, bit, field

OUTPUT, ALTERNATE, ANALOG = 1, 2, 3
# The highest frequency at each setting of OSPEEDR, from the data sheet.
SPEED_LIMITS = [2e6, 25e6, 50e6, 84e6]
# The debug pins are set up from the start.
AT_RESET = {
    "A": {"MODER": 0xA800_0000, "OSPEEDR": 0x0C00_0000, "PUPDR": 0x6400_0000},
    "B": {"MODER": 0x280, "OSPEEDR": 0xC0, "PUPDR": 0x100},
}


class Port(Peripheral):
    REGISTERS = {
        name: (4 * n, 0)
        for n, name in enumerate(
            ["MODER", "OTYPER", "OSPEEDR", "PUPDR", "IDR", "ODR", "BSRR", "LCKR", "AFRL", "AFRH"]
        )
    }

    def __init__(self, chip, letter):
        self.letter, self.index = letter, ord(letter) - ord("A")
        super().__init__(chip, f"GPIO{letter}", 0x4002_0000 + 0x400 * self.index, ("AHB1", self.index))
        # The pins that are driven high and low, as masks.
        self.high = self.low = 0
        # Called with this port and the mask of the pins whose drive has changed.
        self.on_change = lambda port, changed: None
        self._from_outside = {}

    def reset(self):
        super().reset()
        vars(self).update(AT_RESET.get(self.letter, {}))
        self.write_MODER(self.MODER)

    def level(self, pin):
        """1 or 0 for an output, and None for a pin that floats."""
        return 1 if bit(self.high, pin) else 0 if bit(self.low, pin) else None

    def function(self, pin):
        """The number of the pin's alternate function, if it is set to one."""
        return (
            field(self.AFRH << 32 | self.AFRL, 4 * pin, 4)
            if field(self.MODER, 2 * pin, 2) == ALTERNATE
            else None
        )

    def speed_limit(self, pin):
        return SPEED_LIMITS[field(self.OSPEEDR, 2 * pin, 2)]

    def apply(self, pin, is_high):
        """Drives a pin from outside."""
        was_high, self._from_outside[pin] = bit(self.read_IDR(), pin), is_high
        if bit(self.read_IDR(), pin) != was_high:
            self.chip.exti.on_edge(self, pin, is_high)

    def read_IDR(self):
        def is_high(pin):
            pulled_up = field(self.PUPDR, 2 * pin, 2) == 1
            return field(self.MODER, 2 * pin, 2) != ANALOG and self._from_outside.get(pin, pulled_up)

        return (sum(is_high(pin) << pin for pin in range(16)) | self.high) & ~self.low

    def write_MODER(self, value):
        self.MODER = value
        self._outputs = sum(1 << pin for pin in range(16) if field(value, 2 * pin, 2) == OUTPUT)
        self.write_ODR(self.ODR)

    def write_BSRR(self, value):
        self.write_ODR(self.ODR & ~(value >> 16) | value & 0xFFFF)

    def write_ODR(self, value):
        self.ODR = value
        high, low = self._outputs & value & ~self.OTYPER, self._outputs & ~value
        changed, self.high, self.low = high ^ self.high | low ^ self.low, high, low
        if changed:
            self.on_change(self, changed)


class Syscfg(Peripheral):
    REGISTERS = {"MEMRMP": (0, 0), "CMPCR": (0x20, 0), **{f"EXTICR{n}": (8 + 4 * n, 0) for n in range(4)}}

    def __init__(self, chip):
        super().__init__(chip, "SYSCFG", 0x4001_3800, ("APB2", 14))

    def port_of_line(self, line):
        return field(getattr(self, f"EXTICR{line // 4}"), 4 * (line % 4), 4)

    def read_CMPCR(self):
        """The compensation cell is ready as soon as it is on."""
        return 0x101 * bit(self.CMPCR, 0)


class Exti(Peripheral):
    REGISTERS = {name: (4 * n, 0) for n, name in enumerate(["IMR", "EMR", "RTSR", "FTSR", "SWIER", "PR"])}
    # The lines that each interrupt serves.
    INTERRUPTS = {6: 0x1, 7: 0x2, 8: 0x4, 9: 0x8, 10: 0x10, 23: 0x3E0, 40: 0xFC00}

    def __init__(self, chip):
        super().__init__(chip, "EXTI", 0x4001_3C00)

    def on_edge(self, port, pin, is_rising):
        is_wanted = bit((self.RTSR if is_rising else self.FTSR) & self.IMR, pin)
        if is_wanted and self.chip.syscfg.port_of_line(pin) == port.index:
            self._set_pending(self.PR | 1 << pin)

    def write_PR(self, value):
        self._set_pending(self.PR & ~value)

    def _set_pending(self, lines):
        self.PR = lines
        for irq, served in self.INTERRUPTS.items():
            self.chip.nvic.drive(irq, lines & served)
