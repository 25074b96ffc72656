//! Random errors.
