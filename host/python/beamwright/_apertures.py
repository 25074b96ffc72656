"""Horns, apertures, pulses, spherical waves and reflectors."""

from ._native import (
    Aperture,
    ApertureScan,
    Horn,
    NearField,
    PotterHorn,
    PulsedAperture,
    Reflector,
    SphericalWaves,
)
from ._record import Record
from ._types import Reals

__all__ = [
    "Aperture",
    "ApertureFigures",
    "ApertureScan",
    "Exposure",
    "FeedFigures",
    "Horn",
    "HornFigures",
    "HornSweep",
    "HornSweepPoint",
    "Impulse",
    "NearField",
    "PotterFigures",
    "PotterHorn",
    "PulsedAperture",
    "Reflector",
    "ReflectorFigures",
    "SeriesFigures",
    "SphericalWaves",
    "StepResponse",
]


class HornFigures(Record):
    """The dimensions and the figures of a rectangular horn."""

    kind: str
    guide: str | None
    cutoff_hz: float | None
    a_m: float
    b_m: float
    flare_m: float | None
    lh_m: float | None
    le_m: float | None
    frequency_hz: float
    method: str
    directivity_dbi: float
    peak_directivity_dbi: float
    efficiency: float
    hpbw_h_deg: float | None
    hpbw_e_deg: float | None
    sidelobe_h_db: float | None
    sidelobe_e_db: float | None
    edge_phase_h_deg: float
    edge_phase_e_deg: float
    efficiency_estimate: float | None
    hpbw_h_estimate_deg: float | None
    hpbw_e_estimate_deg: float | None
    warnings: list[str]


class PotterFigures(Record):
    """The size and the figures of a Potter horn."""

    kind: str
    radius_m: float
    frequency_hz: float
    directivity_dbi: float
    efficiency: float
    hpbw_h_deg: float | None
    hpbw_e_deg: float | None
    sidelobe_h_db: float | None
    sidelobe_e_db: float | None
    cross_polar_db: float
    warnings: list[str]


class Exposure(Record):
    """The power density in front of a horn. `safe_distance_m` holds in every direction."""

    power_w: float
    limit_w_m2: float | None
    flux_valid_from_m: float
    flux_at_valid_from_w_m2: float
    flux_w_m2: float | None
    safe_distance_m: float | None
    safe_distance_theta_deg: float | None
    safe_distance_phi_deg: float | None
    safe_distance_on_axis_m: float | None
    safe_distance_towards_point_m: float | None
    warnings: list[str]


class HornSweepPoint(Record):
    """A horn at one frequency of a band."""

    frequency_hz: float
    directivity_dbi: float
    efficiency: float
    hpbw_h_deg: float | None
    hpbw_e_deg: float | None
    is_split: bool


class HornSweep(Record):
    """A horn over a band."""

    sweep: list[HornSweepPoint]
    warnings: list[str]


class ApertureFigures(Record):
    """The zones of an aperture, and the figures of its far field."""

    shape: str
    frequency_hz: float
    wavelength_m: float
    extent_m: float
    reactive_to_m: float
    reactive_cautious_to_m: float
    fresnel_from_m: float
    far_field_from_m: float
    directivity_dbi: float | None
    efficiency: float | None
    effective_area_m2: float | None
    peak_theta_deg: float | None
    peak_phi_deg: float | None
    hpbw_x_deg: float | None
    hpbw_y_deg: float | None
    sidelobe_db: float | None
    sidelobe_theta_deg: float | None
    sidelobe_phi_deg: float | None
    warnings: list[str]


class Impulse(Record):
    """A jump in the step response."""

    ct_m: float
    weight: float


class StepResponse(Record):
    """The response of a pulsed aperture to a step. Times are lengths ct."""

    shape: str
    radiator: str
    first_arrival_ct_m: float
    last_arrival_ct_m: float
    impulses: list[Impulse]
    step_response: float | None
    impulse_response_per_m: float | None
    warnings: list[str]


class SeriesFigures(Record):
    """The figures of a series of spherical waves."""

    frequency_hz: float | None
    significant_degree: int
    min_radius_m: float | None
    right_hand_share: float | None
    degree_powers_w: Reals
    warnings: list[str]


class FeedFigures(Record):
    """The feed of a reflector."""

    feed: str
    feed_exponent: float | None
    feed_radius_m: float | None
    feed_aperture_m: Reals | None
    rim_angle_deg: float
    edge_taper_db: float | None
    feed_tilt_deg: float


class ReflectorFigures(Record):
    """The figures of a reflector."""

    method: str
    nmax: int | None
    significant_degree: int | None
    polarisation: str
    gain_dbi: float
    efficiency: float
    spillover_efficiency: float
    illumination_efficiency: float | None
    peak_theta_deg: float
    peak_phi_deg: float
    hpbw_x_deg: float | None
    hpbw_y_deg: float | None
    sidelobe_db: float | None
    sidelobe_theta_deg: float | None
    sidelobe_phi_deg: float | None
    cross_polar_db: float
    warnings: list[str]
