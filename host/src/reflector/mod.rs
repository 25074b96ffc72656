//! The reflector module.
