"""The start-up of the full-speed USB core as a device, with no host (RM0090, chapter 34)."""

from .peripheral import Peripheral, bit

ALTERNATE_FUNCTION, DATA_PINS = 10, (11, 12)
CSRST, RXFFLSH, TXFFLSH, AHBIDL = 0, 4, 5, 31
PWRDWN, NOVBUSSENS, SDIS = 16, 21, 1
# A reset or a flush takes a few cycles of the 48 MHz clock, and never ends without it.
RESET_TIME = 8 / 48e6

GLOBAL = [
    "GOTGCTL",
    "GOTGINT",
    "GAHBCFG",
    "GUSBCFG",
    "GRSTCTL",
    "GINTSTS",
    "GINTMSK",
    "GRXSTSR",
    "GRXSTSP",
    "GRXFSIZ",
    "DIEPTXF0",
]
DEVICE = {"DCFG": 0x800, "DCTL": 0x804, "DSTS": 0x808, "DIEPMSK": 0x810, "DOEPMSK": 0x814, "DAINT": 0x818}
DEVICE |= {"DAINTMSK": 0x81C, "DIEPEMPMSK": 0x834, "GCCFG": 0x38, "CID": 0x3C, "PCGCCTL": 0xE00}
ENDPOINT = {"DIEPCTL": 0x900, "DIEPINT": 0x908, "DIEPTSIZ": 0x910, "DTXFSTS": 0x918}
ENDPOINT |= {"DOEPCTL": 0xB00, "DOEPINT": 0xB08, "DOEPTSIZ": 0xB10}
OFFSETS = {name: 4 * n for n, name in enumerate(GLOBAL)} | DEVICE
OFFSETS |= {f"{name}{n}": offset + 0x20 * n for name, offset in ENDPOINT.items() for n in range(4)}
OFFSETS |= {f"DIEPTXF{n}": 0x100 + 4 * n for n in (1, 2, 3)}
AT_RESET = {"GUSBCFG": 0xA40, "GINTSTS": 0x0400_0020, "GRXFSIZ": 0x200, "CID": 0x1200, "DCFG": 0x0220_0000}


class OtgFs(Peripheral):
    REGISTERS = {name: (offset, AT_RESET.get(name, 0)) for name, offset in OFFSETS.items()}

    def __init__(self, chip):
        super().__init__(chip, "OTG_FS", 0x5000_0000, ("AHB2", 7))
        self._reset_done = self.alarm(lambda: setattr(self, "GRSTCTL", 0))

    @property
    def is_attached(self):
        """Whether a host would see the pull-up on D+. The board does not wire VBUS to the core."""
        has_pins = all(self.chip.ports["A"].function(pin) == ALTERNATE_FUNCTION for pin in DATA_PINS)
        is_powered = self.gate in self.chip.rcc.enabled and bit(self.GCCFG, PWRDWN)
        return bool(has_pins and is_powered and bit(self.GCCFG, NOVBUSSENS) and not bit(self.DCTL, SDIS))

    def read_GRSTCTL(self):
        return self.GRSTCTL | 1 << AHBIDL

    def write_GRSTCTL(self, value):
        self.GRSTCTL = value & (1 << CSRST | 1 << RXFFLSH | 1 << TXFFLSH)
        if abs(self.chip.rcc.usb_hz / 48e6 - 1) > 0.0025:
            self.complain("it has no 48 MHz clock from the crystal")
        else:
            self._reset_done.set(self.chip.now + RESET_TIME)

    def write_GINTSTS(self, value):
        """The flags of empty FIFOs cannot be cleared."""
        self.GINTSTS &= ~value | AT_RESET["GINTSTS"]
