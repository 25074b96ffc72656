"""Array factors, sweeps and codebooks."""

from ._native import array_factor

__all__ = ["array_factor"]
