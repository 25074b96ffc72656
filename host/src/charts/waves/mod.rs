//! Charts of spherical waves and vector near fields.
