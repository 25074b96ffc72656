"""Synthesis and tolerances."""

from typing import Literal, TypeAlias, final

from numpy.typing import ArrayLike

from .._synthesis import (
    ApertureBudgetFigures,
    ArrayBudgetFigures,
    ArrayFitFigures,
    LineFitFigures,
    MaskFigures,
    Realisability,
    TradeOffPoint,
)
from .._types import Complexes, FilePath, Reals
from .arrays import Array, SteeredBeam
from .figure import Figure

_Across: TypeAlias = Literal["pencil", "round"] | tuple[float, float]
_Law: TypeAlias = Literal["gaussian", "exponential"]

@final
class WantedPattern:
    def __new__(
        cls,
        theta: ArrayLike,
        field: ArrayLike,
        *,
        weight: ArrayLike | None = None,
        transition: float = 0.0,
    ) -> WantedPattern: ...
    @staticmethod
    def sector(start: float, end: float, *, transition: float = 0.0) -> WantedPattern: ...
    @staticmethod
    def trapezoid(a: float, b: float, c: float, d: float, *, transition: float = 0.0) -> WantedPattern: ...
    @staticmethod
    def cosecant(start: float, end: float, *, transition: float = 0.0) -> WantedPattern: ...
    @staticmethod
    def cosine() -> WantedPattern: ...
    @staticmethod
    def load(path: FilePath, *, transition: float = 0.0) -> WantedPattern: ...
    def lengths(self) -> Realisability: ...

@final
class LineFit:
    def __new__(
        cls,
        wanted: WantedPattern,
        *,
        wavelengths: float | None = None,
        length: float | None = None,
        frequency: float | None = None,
        method: Literal["regularised", "fourier", "partial", "polynomial", "equal-ripple"] = "regularised",
        mu: float | None = None,
        max_power: float | None = None,
        max_q: float | None = None,
        max_residual: float | None = None,
        degree: int | None = None,
        order: int | None = None,
    ) -> LineFit: ...
    def figures(self) -> LineFitFigures: ...
    def distribution(self, y: ArrayLike) -> Complexes: ...
    def field(self, theta: ArrayLike) -> Complexes: ...
    def trade_off(self) -> list[TradeOffPoint]: ...
    def plot(self) -> Figure: ...
    def save(self, path: FilePath) -> None: ...

@final
class ArrayFit:
    def __new__(
        cls,
        array: Array,
        wanted: WantedPattern,
        *,
        phi: float | None = None,
        across: _Across | None = None,
        method: Literal["regularised", "partial"] = "regularised",
        mu: float | None = None,
        max_power: float | None = None,
        max_q: float | None = None,
        max_residual: float | None = None,
    ) -> ArrayFit: ...
    @property
    def array(self) -> Array: ...
    @property
    def weights(self) -> Complexes: ...
    def figures(self) -> ArrayFitFigures: ...
    def trade_off(self) -> list[TradeOffPoint]: ...
    def plot(self) -> Figure: ...
    def save(self, path: FilePath) -> None: ...

@final
class Mask:
    def __new__(
        cls, theta: ArrayLike, *, upper: ArrayLike | None = None, lower: ArrayLike | None = None
    ) -> Mask: ...
    @staticmethod
    def load(path: FilePath) -> Mask: ...

@final
class MaskDesign:
    def __new__(
        cls,
        array: Array,
        mask: Mask | None = None,
        *,
        pencil: float | None = None,
        wanted: WantedPattern | None = None,
        theta: float | None = None,
        phi: float | None = None,
        across: _Across | None = None,
        phase_only: bool = False,
        max_loss: float | None = None,
        ideal: bool = False,
    ) -> MaskDesign: ...
    @property
    def array(self) -> Array: ...
    @property
    def weights(self) -> Complexes: ...
    @property
    def exact_weights(self) -> Complexes: ...
    def figures(self) -> MaskFigures: ...
    def plot(self) -> Figure: ...
    def save(self, path: FilePath) -> None: ...

@final
class ApertureBudget:
    def __new__(
        cls,
        shape: Literal["line", "square", "disc"],
        *,
        variance: float | None = None,
        phase_rms: float | None = None,
        path_rms: float | None = None,
        surface_rms: float | None = None,
        fit: FilePath | ArrayLike | None = None,
        correlation: float | None = None,
        correlation_length: float | None = None,
        law: _Law | None = None,
        gain_rms: float = 0.0,
        taper: str | None = None,
        exponent: float | None = None,
        edge_taper: float | None = None,
        sidelobe_db: float | None = None,
        nbar: int | None = None,
        diameter: float | None = None,
        frequency: float | None = None,
        zeta: float | None = None,
        psi: float | None = None,
        chi0: float | None = None,
        distance: float | None = None,
        theta: float | None = None,
        focus: float | None = None,
        max_loss: float | None = None,
        sidelobe_limit: float | None = None,
        sweep_variance: ArrayLike | None = None,
        sweep_correlation: ArrayLike | None = None,
        trials: int | None = None,
        seed: int | None = None,
    ) -> ApertureBudget: ...
    def figures(self) -> ApertureBudgetFigures: ...
    def across_axis(self) -> tuple[Reals, Reals, Reals]: ...
    def along_axis(self) -> tuple[Reals, Reals, Reals]: ...
    def plot(self) -> Figure: ...

@final
class ArrayBudget:
    def __new__(
        cls,
        beam: SteeredBeam,
        *,
        variance: float | None = None,
        phase_rms: float | None = None,
        path_rms: float | None = None,
        surface_rms: float | None = None,
        fit: FilePath | ArrayLike | None = None,
        correlation: float | None = None,
        correlation_length: float | None = None,
        law: _Law | None = None,
        independent_rms: float | None = None,
        gain_rms: float = 0.0,
        dead_fraction: float = 0.0,
        ideal: bool = False,
        phase_bits: int | None = None,
        gain_step: float | None = None,
        main_lobe: tuple[float, float] | None = None,
        at: ArrayLike | None = None,
        largest: Literal["phase", "gain", "dead"] | None = None,
        max_loss: float | None = None,
        sidelobe_limit: float | None = None,
        probability: float = 0.9,
        sweep_variance: ArrayLike | None = None,
        sweep_correlation: ArrayLike | None = None,
        trials: int | None = None,
        seed: int | None = None,
    ) -> ArrayBudget: ...
    def figures(self) -> ArrayBudgetFigures: ...
    def pattern(self) -> tuple[Reals, Reals, Reals]: ...
    def plot(self) -> Figure: ...
