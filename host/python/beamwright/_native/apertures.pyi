"""Horns, apertures, pulses, spherical waves and reflectors."""
