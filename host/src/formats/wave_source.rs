//! Reading what a series of spherical waves is made from.
