//! Charts of horns.
