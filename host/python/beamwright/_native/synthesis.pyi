"""Synthesis and tolerances."""
