//! `verify` has to pass on any sound controller, and to fail on any other.

mod faults;
mod sound;
