//! Tests of the hardware's description and of its codes.
