"""What all peripherals share: registers by name, a clock gate, and alarms in virtual time."""


def bit(value, number):
    return value >> number & 1


def field(value, lowest, width):
    return value >> lowest & (1 << width) - 1


class Alarm:
    """Calls `action` at the time that it was last set for."""

    def __init__(self, chip, action):
        self._chip, self._action, self.time = chip, action, None

    def set(self, time):
        self.time = time
        self._chip.schedule(time, self._ring)

    def cancel(self):
        self.time = None

    def _ring(self):
        if self.time == self._chip.now:
            self.time = None
            self._action()


class Peripheral:
    """Each register is an attribute, unless a method `read_NAME` or `write_NAME` stands in for it."""

    # Each register's offset and reset value.
    REGISTERS = {}
    # The registers that change with time alone, or that reading changes.
    RESTLESS = ()

    def __init__(self, chip, name, base, gate=None):
        """`gate` is the bus and the bit that enable its clock."""
        self.chip, self.name, self.base, self.gate = chip, name, base, gate
        self._alarms = []

    def alarm(self, action):
        self._alarms.append(Alarm(self.chip, action))
        return self._alarms[-1]

    def reset(self):
        for name, (_, value) in self.REGISTERS.items():
            setattr(self, name, value)
        for alarm in self._alarms:
            alarm.cancel()

    def complain(self, words):
        self.chip.complain(f"{self.name}: {words}")

    def registers(self):
        """For each address: this peripheral, a reader, a writer, and whether polling can be skipped."""
        for name, (offset, _) in self.REGISTERS.items():
            read = getattr(self, f"read_{name}", lambda name=name: getattr(self, name))
            write = getattr(self, f"write_{name}", lambda value, name=name: setattr(self, name, value))
            yield self.base + offset, (self, name, read, write, name not in self.RESTLESS)


class Plain(Peripheral):
    """Registers that only keep what is written."""

    def __init__(self, chip, name, base, gate, **registers):
        super().__init__(chip, name, base, gate)
        self.REGISTERS = registers
