//! Pulses.
