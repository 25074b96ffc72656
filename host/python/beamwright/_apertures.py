"""Horns, apertures, pulses, spherical waves and reflectors."""

__all__: list[str] = []
