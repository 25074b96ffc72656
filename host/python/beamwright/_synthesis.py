"""Synthesis and tolerances."""

__all__: list[str] = []
