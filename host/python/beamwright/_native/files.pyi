"""Pattern files, measurements and calibration."""
