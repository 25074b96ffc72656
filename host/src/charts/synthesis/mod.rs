//! Charts of designs.
