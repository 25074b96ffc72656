//! Charts of a sweep of beams.
