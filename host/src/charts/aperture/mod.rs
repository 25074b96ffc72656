//! Charts of apertures and their pulses.
