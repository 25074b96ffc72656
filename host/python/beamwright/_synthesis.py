"""Synthesis and tolerances."""

from ._native import (
    ApertureBudget,
    ArrayBudget,
    ArrayFit,
    LineFit,
    Mask,
    MaskDesign,
    WantedPattern,
)
from ._record import Record

__all__ = [
    "ApertureBudget",
    "ApertureBudgetFigures",
    "ArrayBudget",
    "ArrayBudgetFigures",
    "ArrayFit",
    "ArrayFitFigures",
    "ErrorSource",
    "ErrorSweepPoint",
    "Estimate",
    "Extremum",
    "LineFit",
    "LineFitFigures",
    "Mask",
    "MaskDesign",
    "MaskFigures",
    "MeanLevel",
    "Realisability",
    "TradeOffPoint",
    "TrialSummary",
    "WantedPattern",
]


class Realisability(Record):
    """The lengths, in wavelengths, that a wanted pattern asks of a line source."""

    least_length_lambda: float | None
    practical_length_lambda: float | None


class _FitFigures(Realisability):
    length_lambda: float
    passes_slope_test: bool
    method: str
    degree: int | None
    order: int | None
    mu: float | None
    residual: float
    relative_residual: float
    chebyshev_residual: float
    total_power: float
    q_factor: float
    sensitivity: float
    error_floor_db: float
    tolerable_phase_rms_deg: float
    superdirective: bool
    ripple_db: float | None
    sidelobe_db: float | None
    warnings: list[str]


class LineFitFigures(_FitFigures):
    """How well a line source has a wanted pattern."""

    spectrum_share: float
    peak_distribution: float
    prolate_eigenvalues: list[float] | None


class ArrayFitFigures(_FitFigures):
    """How well an array has a wanted pattern, with exact weights and with the chips'."""

    phi_deg: float | None
    broadside_deg: float
    hemisphere_sidelobe_db: float | None
    quantised_residual: float
    quantised_chebyshev_residual: float
    quantised_ripple_db: float | None
    quantised_sidelobe_db: float | None


class MaskFigures(Record):
    """How well a design does: with exact weights, rounded to codes, and with the best codes."""

    phi_deg: float | None
    broadside_deg: float
    is_met: bool
    shortfall_db: float | None
    mask_margin_db: float | None
    sidelobe_db: float | None
    ripple_db: float | None
    least_gain_db: float
    rounded_mask_margin_db: float | None
    rounded_sidelobe_db: float | None
    rounded_ripple_db: float | None
    rounded_least_gain_db: float
    quantised_mask_margin_db: float | None
    quantised_sidelobe_db: float | None
    quantised_ripple_db: float | None
    quantised_least_gain_db: float
    warnings: list[str]


class TradeOffPoint(Record):
    """One regularised design."""

    mu: float
    residual: float
    total_power: float
    q_factor: float


class Estimate(Record):
    """A value found by trials, and its 99 % interval."""

    value: float
    low: float
    high: float
    agrees: bool | None


class TrialSummary(Record):
    """What random trials found."""

    trials: int
    seed: int
    confidence: float
    mean_intensity: Estimate
    pointing_rms_deg: Estimate | None
    probability: Estimate | None


class Extremum(Record):
    """A null or a side lobe, and what the errors make of it."""

    psi: float
    shift: float | None
    error_free_level: float
    level: float


class ErrorSweepPoint(Record):
    """The main figures for one variance and one correlation radius."""

    variance: float
    correlation: float | None
    mean_intensity: float
    loss_db: float
    sidelobe_db: float | None
    broadening_percent: float | None
    wander_psi_variance: float | None
    pointing_rms_deg: float | None


class _BudgetFigures(Record):
    variance: float | None
    phase_rms_deg: float | None
    correlation: float | None
    correlation_m: float | None
    fit_misfit_db: float | None
    fit_offset_db: float | None
    fit_variance_error_percent: float | None
    fit_correlation_error_percent: float | None
    mean_intensity: float
    pointing_rms_deg: float | None
    largest_phase_rms_deg: float | None
    monte_carlo: TrialSummary | None
    sweep: list[ErrorSweepPoint] | None
    warnings: list[str]


class ApertureBudgetFigures(_BudgetFigures):
    """What random errors do to an aperture. Intensities are relative to the error-free focus."""

    gain_rms_db: float
    zeta: float
    psi: float
    mean_field: float
    mean_field_re: float
    mean_field_im: float
    field_variance: float
    error_free_intensity: float
    mean_intensity_with_spreading: float | None
    in_phase_variance: float | None
    quadrature_variance: float | None
    mean_amplitude: float | None
    amplitude_variance: float | None
    phase_variance: float | None
    amplitude_law: str | None
    phase_law: str | None
    amplitude_5: float | None
    amplitude_95: float | None
    directivity_ratio: float
    directivity_loss_db: float
    hpbw_psi: float | None
    broadening_psi: float | None
    broadening_percent: float | None
    hpbw_deg: float | None
    wander_psi_variance: float
    wander_zeta_variance: float | None
    wander_across_m: float | None
    wander_along_m: float | None
    chi0: float | None
    spot_exists: bool | None
    spot_intensity: float | None
    spot_near_chi: float | None
    spot_peak_chi: float | None
    spot_far_chi: float | None
    spot_near_m: float | None
    spot_peak_m: float | None
    spot_far_m: float | None
    largest_variance_with_spot: float | None
    largest_variance: float | None
    nulls: list[Extremum]
    sidelobes: list[Extremum]


class MeanLevel(Record):
    """The mean level in one direction."""

    theta_deg: float
    phi_deg: float
    mean_intensity: float
    level_db: float


class ErrorSource(Record):
    """What one source of error does alone."""

    source: str
    gain_loss_db: float
    scattered_level_db: float | None
    pointing_rms_deg: float | None


class ArrayBudgetFigures(_BudgetFigures):
    """What random errors do to an array's beam. Intensities are relative to the ideal peak."""

    plane_phi_deg: float | None
    peak_theta_deg: float
    main_lobe_deg: list[float]
    gain_loss_db: float
    pointing_bias_deg: float
    cross_pointing_rms_deg: float | None
    error_free_sidelobe_db: float | None
    mean_sidelobe_db: float | None
    median_sidelobe_db: float | None
    sidelobe_at_probability_db: float | None
    probability: float | None
    largest_gain_rms_db: float | None
    largest_dead_fraction: float | None
    at: list[MeanLevel]
    sources: list[ErrorSource]
