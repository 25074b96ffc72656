"""Array factors, sweeps and codebooks."""

__all__: list[str] = []
