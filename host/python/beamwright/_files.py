"""Pattern files, measurements and calibration."""

from ._native import Calibration, Comparison, FarField, PatternFile, calibrate, compare, simulate_calibration
from ._record import Record

__all__ = [
    "AngleRange",
    "Calibration",
    "CalibrationReport",
    "ComparedCut",
    "Comparison",
    "ComparisonReport",
    "Conversion",
    "ElementCorrection",
    "FarField",
    "FarFieldFigures",
    "FarFieldSample",
    "Inspection",
    "PatternFile",
    "calibrate",
    "compare",
    "simulate_calibration",
]


class AngleRange(Record):
    """The angles along one side of a grid."""

    first_deg: float
    last_deg: float
    count: int


class FarFieldFigures(Record):
    """The figures of a stored pattern. Those from `bearing_deg` on are for MSI files."""

    theta: AngleRange | None
    phi: AngleRange | None
    nmax: int | None
    mmax: int | None
    radiated_power_w: float | None
    directivity_dbi: float | None
    gain_dbi: float | None
    realised_gain_dbi: float | None
    peak_field_v: float | None
    peak_theta_deg: float
    peak_phi_deg: float
    hpbw_deg: float | None
    hpbw_across_deg: float | None
    polarisation: str | None
    axial_ratio_db: float | None
    bearing_deg: float | None
    downtilt_deg: float | None
    name: str | None
    axes: str | None
    hpbw_h_deg: float | None
    hpbw_v_deg: float | None
    front_to_back_db: float | None


class FarFieldSample(Record):
    """The field in one direction. Levels without phase have no components."""

    theta_deg: float
    phi_deg: float
    directivity_dbi: float | None
    level_db: float
    e_theta_v: float | None
    e_theta_phase_deg: float | None
    e_phi_v: float | None
    e_phi_phase_deg: float | None


class Inspection(FarFieldFigures):
    """What a pattern file holds, and the figures of the chosen pattern."""

    format: str
    sets: int
    set: int
    frequencies_hz: list[float | None]
    frequency_hz: float | None
    at: list[FarFieldSample]
    warnings: list[str]


class Conversion(Inspection):
    """The first pattern that was converted, and what the new file cannot hold."""

    losses: list[str]


class ComparedCut(Record):
    """The beam in one cut, as measured and as predicted."""

    title: str
    axis: str
    pointing_error_deg: float
    measured_hpbw_deg: float | None
    predicted_hpbw_deg: float | None
    measured_sidelobe_db: float | None
    predicted_sidelobe_db: float | None


class ComparisonReport(Record):
    """How a measurement differs from the prediction: measured less predicted."""

    pointing_error_deg: float
    hpbw_difference_deg: float | None
    sidelobe_difference_db: float | None
    rms_db: float
    floor_db: float
    is_mirrored: bool
    cuts: list[ComparedCut]
    warnings: list[str]


class ElementCorrection(Record):
    """The correction of one element at one frequency. It has one of the two phases."""

    element: int
    frequency_hz: float | None
    gain_db: float
    phase_deg: float | None
    chip_phase_deg: float | None


class CalibrationReport(Record):
    """The corrections. The figures from `passes` on are those of a simulation."""

    files: list[str] | None
    elements: int
    reference: int
    divided_by_model: bool
    corrections: list[ElementCorrection]
    warnings: list[str]
    passes: int | None
    readings: int | None
    phase_step_deg: float | None
    max_phase_error_deg: float | None
    max_gain_error_db: float | None
    before_db: float | None
    after_db: float | None
    passed: bool | None
