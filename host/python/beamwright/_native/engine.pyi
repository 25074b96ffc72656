"""Array factors, sweeps and codebooks."""
