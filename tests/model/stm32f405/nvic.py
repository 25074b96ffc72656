"""The interrupt controller and the system control block."""

from .peripheral import Peripheral, bit, field

HARD_FAULT, SYSTICK, FIRST_IRQ = 3, 15, 16
WORDS = range(3)


class Nvic(Peripheral):
    REGISTERS = {
        "CPUID": (0xD00, 0x410F_C241),
        "VTOR": (0xD08, 0),
        "AIRCR": (0xD0C, 0xFA05_0000),
        "SCR": (0xD10, 0),
        "CCR": (0xD14, 0x200),
        "ICSR": (0xD04, 0),
        "SHPR3": (0xD20, 0),
        "CPACR": (0xD88, 0),
        "DHCSR": (0xDF0, 0),
        "DEMCR": (0xDFC, 0),
        "FPCCR": (0xF34, 0xC000_0000),
        "STIR": (0xF00, 0),
        **{f"IPR{n}": (0x400 + 4 * n, 0) for n in range(21)},
    }

    def __init__(self, chip):
        super().__init__(chip, "NVIC", 0xE000_E000)

    def reset(self):
        super().reset()
        self._enabled, self._pending, self._asserted = {SYSTICK}, set(), set()
        self.active = []
        # The exception that will be taken as soon as PRIMASK allows.
        self.waiting = None

    def registers(self):
        yield from super().registers()
        for offset, name, change in [
            (0x100, "_enabled", set.update),
            (0x180, "_enabled", set.difference_update),
            (0x200, "_pending", set.update),
            (0x280, "_pending", set.difference_update),
        ]:
            for word in WORDS:
                first = FIRST_IRQ + 32 * word

                def read(name=name, first=first):
                    return sum(1 << n for n in range(32) if first + n in getattr(self, name))

                def write(value, name=name, change=change, first=first):
                    change(getattr(self, name), {first + n for n in range(32) if bit(value, n)})
                    self._choose()

                yield self.base + offset + 4 * word, (self, name, read, write, True)

    def write_AIRCR(self, value):
        if value >> 16 == 0x05FA and bit(value, 2):
            self.chip.request_reset("software")

    def read_ICSR(self):
        return (SYSTICK in self._pending) << 26 | (self.active[-1] if self.active else 0)

    def write_STIR(self, value):
        self.pend(FIRST_IRQ + value)

    def drive(self, irq, is_high):
        """Sets the level of a peripheral's interrupt line."""
        exception = FIRST_IRQ + irq
        if not is_high:
            self._asserted.discard(exception)
        elif exception not in self._asserted:
            self._asserted.add(exception)
            self.pend(exception)

    def pend(self, exception):
        self._pending.add(exception)
        self._choose()

    def activate(self, exception):
        self._pending.discard(exception)
        self.active.append(exception)
        self._choose()

    def deactivate(self):
        self.active.pop()
        self._choose()

    def _priority(self, exception):
        if exception < FIRST_IRQ:
            return -1 if exception == HARD_FAULT else self.SHPR3 >> 28
        word, place = divmod(exception - FIRST_IRQ, 4)
        return field(getattr(self, f"IPR{word}"), 8 * place + 4, 4)

    def _choose(self):
        self._pending |= self._asserted.difference(self.active)
        ready = sorted((self._priority(exception), exception) for exception in self._pending & self._enabled)
        preempts = ready and (not self.active or ready[0][0] < self._priority(self.active[-1]))
        self.waiting = ready[0][1] if preempts else None
