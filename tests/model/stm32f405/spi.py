"""SPI2 as a master on PB13 to PB15 (RM0090, chapter 28)."""

from .peripheral import Peripheral, bit, field

ALTERNATE_FUNCTION, SCK, MISO, MOSI = 5, 13, 14, 15

MSTR, SPE, LSBFIRST, SSI, SSM, DFF, BIDIMODE = 2, 6, 7, 8, 9, 11, 15
RXNE, TXE, OVR, BSY = 1, 2, 1 << 6, 1 << 7


class Spi(Peripheral):
    REGISTERS = {"CR1": (0, 0), "CR2": (4, 0), "SR": (8, TXE), "DR": (12, 0), "I2SCFGR": (28, 0)}
    RESTLESS = ("DR",)

    def __init__(self, chip):
        super().__init__(chip, "SPI2", 0x4000_3800, ("APB1", 14))
        # Called with each byte on MOSI. It returns the byte on MISO, or None if nothing drives it.
        self.exchange = lambda byte: None
        self.bytes_sent = 0
        self._sampled, self._ended = self.alarm(self._sample_last_bit), self.alarm(lambda: None)

    def reset(self):
        super().reset()
        self._shifting = self._waiting = self._checked = None
        self._received, self._busy_until, self._overrun_is_read = 0, 0.0, False

    @property
    def hz(self):
        return self.chip.rcc.pclk1 / (2 << field(self.CR1, 3, 3))

    @property
    def is_busy(self):
        return self.chip.now < self._busy_until

    def write_CR1(self, value):
        if self.is_busy and value != self.CR1:
            self.complain("CR1 was changed while BSY was set")
        self.CR1 = value

    def write_CR2(self, value):
        if value:
            self.complain("its interrupts and DMA are not modelled")

    def read_SR(self):
        value = self.SR | BSY * self.is_busy
        if self._overrun_is_read:
            self.SR, self._overrun_is_read = self.SR & ~OVR, False
            self.chip.processor.shared.is_steady = False
        return value

    def read_DR(self):
        self.SR &= ~RXNE
        self._overrun_is_read = bool(self.SR & OVR)
        return self._received

    def write_DR(self, value):
        if self._waiting is not None:
            self.complain("a word was written before TXE, over the one that waited")
        self._waiting = value
        self.SR &= ~TXE
        if self._shifting is None:
            self._check_set_up()
            self._start_word()

    def _check_set_up(self):
        port = self.chip.ports["B"]
        set_up = (self.CR1, port.MODER, port.AFRH, port.OSPEEDR)
        if set_up == self._checked:
            return
        self._checked, self._listens = set_up, port.function(MISO) == ALTERNATE_FUNCTION
        needed = 1 << MSTR | 1 << SPE | 1 << SSI | 1 << SSM
        if self.CR1 & (needed | 1 << LSBFIRST | 3) != needed:
            self.complain("it is not an enabled master in mode 0 with the most significant bit first")
        for name, pin in (("SCK", SCK), ("MOSI", MOSI)):
            if port.function(pin) != ALTERNATE_FUNCTION:
                self.complain(f"the {name} pin is not set to it")
            elif port.speed_limit(pin) < self.hz:
                self.complain(f"the {name} pin is too slow for {self.hz / 1e6:g} MHz")

    def _start_word(self):
        """The last bit is sampled half a clock before the word ends, so RXNE rises before BSY falls."""
        self._shifting, self._waiting = self._waiting, None
        self.SR |= TXE
        period = 1 / self.hz
        self._busy_until = max(self.chip.now, self._busy_until) + (8 << bit(self.CR1, DFF)) * period
        self._sampled.set(self._busy_until - period / 2)

    def _sample_last_bit(self):
        word = 0
        for shift in (8, 0) if bit(self.CR1, DFF) else (0,):
            self.bytes_sent += 1
            answer = self.exchange(self._shifting >> shift & 0xFF)
            if answer is None:
                answer = 0xFF * (field(self.chip.ports["B"].PUPDR, 2 * MISO, 2) != 2)
            word = word << 8 | answer * self._listens
        if self.SR & (RXNE | OVR):
            self.SR |= OVR
        elif not bit(self.CR1, BIDIMODE):
            self._received = word
            self.SR |= RXNE
        self._shifting = None
        if self._waiting is None:
            self._ended.set(self._busy_until)
        else:
            self._start_word()
