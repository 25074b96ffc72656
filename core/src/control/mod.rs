//! Arrays in integer turns: the kernels that the controller runs.
