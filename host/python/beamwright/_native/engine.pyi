"""Array factors, sweeps and codebooks."""

from typing import Any, Literal, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._engine import Coverage, SweptBeam, WorstFigures, WorstPlaces
from .._types import Complexes, FilePath, Integers, Reals
from .arrays import Array
from .figure import Figure

def array_factor(
    positions: ArrayLike,
    weights: ArrayLike,
    directions: ArrayLike,
    tolerance: float = 1e-6,
    threads: int | None = 1,
) -> Complexes: ...
def sweep(
    array: Array,
    theta: ArrayLike | None = None,
    phi: ArrayLike | None = None,
    *,
    az: ArrayLike | None = None,
    el: ArrayLike | None = None,
    beams: ArrayLike | FilePath | None = None,
    crossover: float | None = None,
    frequency: ArrayLike | None = None,
    ideal: bool = False,
    sidelobe_limit: float | None = None,
    grating_limit: float | None = None,
    directivity_limit: float | None = None,
    gain_limit: float | None = None,
    beamwidth_limit: float | None = None,
    pointing_limit: float | None = None,
    vswr_limit: float | None = None,
    coverage_limit: float | None = None,
    crossover_limit: float | None = None,
) -> Sweep: ...

@final
class Sweep:
    @property
    def beams(self) -> list[SweptBeam]: ...
    @property
    def worst(self) -> WorstFigures: ...
    @property
    def worst_at(self) -> WorstPlaces: ...
    @property
    def coverage(self) -> Coverage | None: ...
    @property
    def passed(self) -> bool: ...
    @property
    def failures(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...
    def to_dict(self) -> dict[str, Any]: ...
    def coverage_map(self) -> tuple[Reals, Reals, Reals]: ...
    def codebook(self) -> Codebook: ...
    def save(self, path: FilePath, *, table: Literal["beams", "codes", "coverage"] = "beams") -> None: ...
    def plot(self, view: Literal["figures", "coverage"] | None = None) -> Figure: ...
    def __len__(self) -> int: ...

@final
class Codebook:
    @property
    def phase_codes(self) -> Integers: ...
    @property
    def gain_codes(self) -> Integers: ...
    @property
    def register_bytes(self) -> NDArray[np.uint8]: ...
    @property
    def chips(self) -> Integers | None: ...
    @property
    def channels(self) -> Integers | None: ...
    def save(self, path: FilePath) -> None: ...
    def __len__(self) -> int: ...
