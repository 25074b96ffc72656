"""Controllers, and the proof that they agree with the desktop."""

__all__: list[str] = []
