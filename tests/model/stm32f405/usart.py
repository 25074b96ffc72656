"""USART3 on PB10 and PB11, at line rate (RM0090, chapter 30)."""

from .peripheral import Peripheral, bit, field

IRQ, ALTERNATE_FUNCTION, TX_PIN, RX_PIN = 39, 7, 10, 11
# A start bit, eight data bits and a stop bit.
FRAME_BITS = 10
BAUD_TOLERANCE = 0.025

ORE, IDLE, RXNE, TC, TXE = (1 << n for n in range(3, 8))
RE, TE, UE, OVER8 = 2, 3, 13, 15
EIE, ONEBIT = 0, 11


class Usart(Peripheral):
    REGISTERS = {
        "SR": (0, TC | TXE),
        **{name: (4 + 4 * n, 0) for n, name in enumerate(["DR", "BRR", "CR1", "CR2", "CR3"])},
    }
    RESTLESS = ("DR",)

    def __init__(self, chip):
        super().__init__(chip, "USART3", 0x4000_4800, ("APB1", 18))
        # Called with each byte as its stop bit ends, and the baud rate.
        self.on_byte = lambda byte, baud: None
        # The bytes lost because the one before had not been read.
        self.overruns = 0
        self._sent, self._idle = self.alarm(self._finish_byte), self.alarm(self._note_idle)

    def reset(self):
        super().reset()
        self._received = self._seen = 0
        self._shifting = self._waiting = None
        self.chip.nvic.drive(IRQ, False)

    @property
    def is_sending(self):
        return self._shifting is not None

    def _baud(self):
        divisor = field(self.BRR, 4, 12) * 8 + (self.BRR & 7) if bit(self.CR1, OVER8) else self.BRR
        return self.chip.rcc.pclk1 / max(divisor, 1)

    def _is_on(self, half, pin):
        is_wired = self.chip.ports["B"].function(pin) == ALTERNATE_FUNCTION
        return bit(self.CR1, UE) and bit(self.CR1, half) and is_wired

    def receive(self, byte, baud):
        """A byte's stop bit ends on the line."""
        if not self._is_on(RE, RX_PIN):
            return
        if abs(self._baud() / baud - 1) > BAUD_TOLERANCE:
            self.complain(f"it listens at {self._baud():.0f} baud to a line at {baud}")
        elif self.SR & RXNE:
            self.SR |= ORE
            self.overruns += 1
        else:
            self._received = byte
            self.SR |= RXNE
        self._idle.set(self.chip.now + 1.01 * FRAME_BITS / baud)
        self._signal()

    def _note_idle(self):
        self.SR |= IDLE
        self._signal()

    def read_SR(self):
        self._seen = self.SR
        return self.SR

    def write_SR(self, value):
        self.SR &= value | ~(RXNE | TC)
        self._signal()

    def read_DR(self):
        """After a read of SR, this also clears the overrun and idle flags that it showed."""
        self.SR &= ~(RXNE | self._seen & (ORE | IDLE))
        self._seen = 0
        self._signal()
        return self._received

    def write_DR(self, value):
        if not self._is_on(TE, TX_PIN):
            return self.complain("a byte was written with the transmitter or its pin not set up")
        if self._waiting is not None:
            self.complain("a byte was written before TXE, over the one that waited")
        self._waiting = value & 0xFF
        self.SR &= ~(TC | TXE)
        if not self.is_sending:
            self._start_byte()
        return self._signal()

    def _start_byte(self):
        self._shifting, self._waiting = self._waiting, None
        self.SR |= TXE if self.is_sending else TC
        if self.is_sending:
            self._sent.set(self.chip.now + FRAME_BITS / self._baud())

    def _finish_byte(self):
        self.on_byte(self._shifting, self._baud())
        self._start_byte()
        self._signal()

    def write_CR1(self, value):
        self.CR1 = value
        self._signal()

    def write_CR3(self, value):
        if value & ~(1 << EIE | 1 << ONEBIT):
            self.complain("DMA and flow control are not modelled")

    def _signal(self):
        """Each enable in CR1 has the place of its flag in SR, and RXNE's serves the overrun as well."""
        wants_overrun = self.CR1 & RXNE
        self.chip.nvic.drive(
            IRQ, self.SR & self.CR1 & (IDLE | RXNE | TC | TXE) or wants_overrun and self.SR & ORE
        )
