"""Arrays, their beams and their patterns."""
