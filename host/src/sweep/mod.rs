//! Many beams of one array: their figures, their coverage and their codebook.
