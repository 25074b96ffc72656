//! Charts of pattern files.
