//! The controller.

#![cfg_attr(not(test), no_std)]
