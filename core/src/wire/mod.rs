//! Thin wire dipoles: their self and mutual impedances, and their fields.
