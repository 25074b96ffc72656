"""Array factors, sweeps and codebooks."""

from ._native import Codebook, Sweep, array_factor, sweep
from ._record import Record
from ._types import Reals

__all__ = [
    "BeamPlace",
    "Codebook",
    "Coverage",
    "Sweep",
    "SweepFigures",
    "SweptBeam",
    "WorstFigures",
    "WorstPlaces",
    "array_factor",
    "sweep",
]


class BeamPlace(Record):
    """Which beam of a sweep. `beam` is its place in the list of directions."""

    beam: int
    theta_deg: float
    phi_deg: float
    frequency_hz: float


class SweptBeam(BeamPlace):
    """The figures of one beam at one frequency. `gain_dbi` is taken where it is aimed."""

    az_deg: float
    el_deg: float
    directivity_dbi: float
    realised_gain_dbi: float | None
    gain_dbi: float
    sidelobe_db: float | None
    hpbw_deg: float | None
    hpbw_cross_deg: float | None
    pointing_error_deg: float
    grating_lobe_count: int
    grating_lobe_db: float | None
    reflection: float | None
    vswr: float | None


class WorstFigures(Record):
    """The worst of each figure over a sweep. `vswr` is None if a reflection reaches 1."""

    directivity_dbi: float
    realised_gain_dbi: float | None
    gain_dbi: float
    sidelobe_db: float | None
    hpbw_deg: float | None
    hpbw_cross_deg: float | None
    pointing_error_deg: float
    grating_lobe_db: float | None
    reflection: float | None
    vswr: float | None


class WorstPlaces(Record):
    """The first beam that has the worst of each figure."""

    directivity_dbi: BeamPlace
    realised_gain_dbi: BeamPlace | None
    gain_dbi: BeamPlace
    sidelobe_db: BeamPlace | None
    hpbw_deg: BeamPlace | None
    hpbw_cross_deg: BeamPlace | None
    pointing_error_deg: BeamPlace
    grating_lobe_db: BeamPlace | None
    reflection: BeamPlace | None
    vswr: BeamPlace | None


class Coverage(Record):
    """The gain of the best beam over the scan volume, and its 101 percentiles by solid angle."""

    least_gain_dbi: float
    least_theta_deg: float
    least_phi_deg: float
    median_gain_dbi: float
    crossover_db: float
    crossover_theta_deg: float
    crossover_phi_deg: float
    percentiles_dbi: Reals


class SweepFigures(Record):
    """The figures that a `Sweep` shows as its attributes."""

    beams: list[SweptBeam]
    worst: WorstFigures
    worst_at: WorstPlaces
    coverage: Coverage | None
    passed: bool
    failures: list[str]
    warnings: list[str]
