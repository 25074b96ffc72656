"""Pattern files, measurements and calibration."""

__all__: list[str] = []
