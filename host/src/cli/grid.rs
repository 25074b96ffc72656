//! The `--grid` flag.
