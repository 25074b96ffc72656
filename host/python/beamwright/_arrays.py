"""Arrays, their beams and their patterns."""

from ._native import Array, SteeredBeam
from ._record import Record

__all__ = [
    "Array",
    "ArrayFigures",
    "PatternSample",
    "Level",
    "NullDepth",
    "PolarisedLevels",
    "Port",
    "Squint",
    "SquintPoint",
    "SteeredBeam",
]


class Level(Record):
    """The level in one direction, relative to the peak."""

    theta_deg: float
    phi_deg: float
    level_db: float


class NullDepth(Level):
    """How deep a null is, with exact weights and with the chips'."""

    ideal_db: float
    quantised_db: float


class PolarisedLevels(Record):
    """The parts of the field in one direction, each relative to the pattern's peak."""

    co_polar_db: float
    cross_polar_db: float
    right_hand_db: float
    left_hand_db: float
    axial_ratio_db: float | None


class Port(Record):
    """What one port reflects while all are driven."""

    reflection: float | None
    reflection_deg: float | None
    vswr: float | None
    returned_fraction: float


class PatternSample(Level, PolarisedLevels):
    """The field in one direction."""

    field_re: float
    field_im: float
    directivity_dbi: float | None
    realised_gain_dbi: float | None


class ArrayFigures(PolarisedLevels):
    """The figures of an array's pattern. Levels are relative to the peak."""

    directivity_dbi: float
    realised_gain_dbi: float | None
    mismatch_db: float | None
    eirp_dbm: float | None
    peak_theta_deg: float
    peak_phi_deg: float
    hpbw_deg: float | None
    hpbw_cross_deg: float | None
    sidelobe_db: float | None
    sidelobe_theta_deg: float | None
    sidelobe_phi_deg: float | None
    grating_lobes: list[Level]
    effective_area_m2: float
    taper_efficiency: float
    scan_loss_db: float | None
    beams: list[Level]
    nulls: list[NullDepth]
    polarisation: str
    ports: list[Port]
    warnings: list[str]


class SquintPoint(Record):
    """A beam's pointing error and level at one frequency, for each way of pointing it."""

    frequency_hz: float
    phase_squint_deg: float
    phase_level_db: float
    subarray_delay_squint_deg: float | None
    subarray_delay_level_db: float | None
    delay_squint_deg: float
    delay_level_db: float


class Squint(Record):
    """A beam that is set once and observed across a band."""

    band: list[SquintPoint]
