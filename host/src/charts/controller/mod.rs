//! Charts of the pattern that a controller computes.
