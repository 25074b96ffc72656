"""Array factors, sweeps and codebooks."""

from numpy.typing import ArrayLike

from .._types import Complexes

def array_factor(
    positions: ArrayLike,
    weights: ArrayLike,
    directions: ArrayLike,
    tolerance: float = 1e-6,
    threads: int | None = 1,
) -> Complexes: ...
