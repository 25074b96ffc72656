"""Controllers, and the proof that they agree with the desktop."""

from pathlib import Path
from typing import Protocol

import numpy as np

from ._errors import InputError
from ._native import (
    Controller,
    ControllerCut,
    SteeredBeam,
    add_image_folder,
    iio_beam,
    verify,
    write_board_image,
)
from ._record import Record
from ._types import Integers

__all__ = [
    "ChipTemperature",
    "ChipTest",
    "Controller",
    "ControllerCut",
    "ControllerState",
    "ElementCodes",
    "Failure",
    "FormedBeam",
    "IioBeam",
    "IioChannel",
    "ScanState",
    "Temperatures",
    "Verification",
    "send_to_pyadi",
    "verify",
    "write_board_image",
]

# A release wheel carries the board image here.
add_image_folder(Path(__file__).with_name("firmware"))


class _BeamInForce(Record):
    frequency_hz: float | None
    beam: str
    position: int | None
    theta_deg: float | None
    phi_deg: float | None
    warnings: list[str]


class ScanState(Record):
    """A walk round the beam table. Its `pace` is "command", "timer" or "trigger"."""

    first: int
    last: int
    pace: str
    period_us: int | None


class ControllerState(_BeamInForce):
    """What a controller holds, and why it last started."""

    firmware: str
    reset_cause: str
    reset_detail: str
    clock_source: str | None
    clock_hz: int | None
    name: str
    chip: str | None
    elements: int
    transmitting: bool
    table_beams: int
    coded_beams: int
    code_capacity: int
    desktop_only: bool
    scan: ScanState | None
    stored: str
    damaged_frames: int
    input_losses: int | None
    missed_steps: int | None
    silent_chips: int
    stack_bytes: int | None


class ElementCodes(Record):
    """The settings of one element's chips."""

    phase_code: int
    gain_code: int


class FormedBeam(_BeamInForce):
    """A beam that a controller has formed, with the codes that it reports."""

    elements: list[ElementCodes]

    @property
    def phase_codes(self) -> Integers:
        """Each element's phase code."""
        return np.array([element.phase_code for element in self.elements], dtype=np.int64)

    @property
    def gain_codes(self) -> Integers:
        """Each element's gain code."""
        return np.array([element.gain_code for element in self.elements], dtype=np.int64)


class ChipTemperature(Record):
    """One ADAR1000's temperature, as its raw code and in degrees Celsius."""

    chip: int
    code: int
    celsius: float


class Temperatures(Record):
    """The temperature of each ADAR1000 that feeds an element."""

    chips: list[ChipTemperature]
    warnings: list[str]


class ChipTest(Record):
    """Which chips do not answer, and which have lost their set-up."""

    passed: bool
    chips: int
    silent: list[int]
    unstarted: list[int]
    warnings: list[str]


class Failure(Record):
    """A check of `verify` that came out wrong, with the first case that failed it."""

    check: str
    message: str


class Verification(Record):
    """What `verify` compared, and how it came out. `not_checked` lists what this target cannot show."""

    passed: bool
    elements: int
    beams: int
    beam_kinds: dict[str, int]
    codes: int
    code_mismatches: int
    boundary_codes: int
    chip_check: str
    chip_codes: int
    chip_mismatches: int
    max_pattern_error: float
    max_horn_error: float
    figure_mismatches: int
    spi_bytes_per_beam: int | None
    stack_bytes: int | None
    not_checked: list[str]
    failures: list[Failure]
    warnings: list[str]


class IioChannel(Record):
    """What one channel of a board under pyadi-iio was set to. Chips count from 0, and channels from 1."""

    chip: int
    channel: int
    phase_deg: float
    gain: int
    attenuator: bool


class IioBeam(Record):
    """What `send_to_pyadi` wrote, with one channel for each element of the array."""

    transmit: bool
    channels: list[IioChannel]
    warnings: list[str]


class _PyadiChannel(Protocol):
    @property
    def array_element_number(self) -> int: ...


class _PyadiChip(Protocol):
    beam_mem_enable: bool

    @property
    def channels(self) -> list[_PyadiChannel]: ...


class _PyadiArray(Protocol):
    @property
    def devices(self) -> dict[int, _PyadiChip]: ...
    @property
    def element_map(self) -> list[list[int]]: ...
    def latch_rx_settings(self) -> None: ...
    def latch_tx_settings(self) -> None: ...


def send_to_pyadi(beam: SteeredBeam, board: _PyadiArray) -> IioBeam:
    """Puts a beam from `Array.steer` on a pyadi-iio `adar1000_array`, such as a `CN0566`, and latches it.

    Elements follow the array's wiring map, with the chips in the order of `chip_ids`. Without one they
    follow the board's `element_map` row by row. The array's own calibration is applied, and the board's
    `pcal` and `gcal` are not. Bias, the channels' enables and the transmitter are left as they are.
    """
    if not hasattr(board, "element_map"):
        raise InputError("board: it must be a pyadi-iio adar1000_array, or a CN0566")
    chips = [chip for _, chip in sorted(board.devices.items())]
    places = {
        channel.array_element_number: (number, place)
        for number, chip in enumerate(chips)
        for place, channel in enumerate(chip.channels, start=1)
    }
    settings = iio_beam(beam, [[places[element] for element in row] for row in board.element_map])

    half = "tx" if settings.transmit else "rx"
    for chip in chips:
        # With the beam memory in use, the chips would ignore what is written here.
        chip.beam_mem_enable = False
    for setting in settings.channels:
        channel = chips[setting.chip].channels[setting.channel - 1]
        setattr(channel, f"{half}_phase", setting.phase_deg)
        setattr(channel, f"{half}_gain", setting.gain)
        setattr(channel, f"{half}_attenuator", setting.attenuator)
    if settings.transmit:
        board.latch_tx_settings()
    else:
        board.latch_rx_settings()
    return settings
