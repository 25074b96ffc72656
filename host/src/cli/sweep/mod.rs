//! The `sweep` command.
