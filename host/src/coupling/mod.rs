//! Mutual coupling between the ports of an array.
