"""Arrays, their beams and their patterns."""

__all__: list[str] = []
