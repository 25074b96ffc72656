//! Charts of reflectors.
