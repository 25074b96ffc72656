//! A measured pattern beside its prediction.
