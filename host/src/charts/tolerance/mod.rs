//! Charts of what random errors do.
