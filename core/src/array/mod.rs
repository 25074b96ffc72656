//! Arrays in `f64`: geometry, tapers, weights and the array factor.
