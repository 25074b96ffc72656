"""Controllers, and the proof that they agree with the desktop."""
