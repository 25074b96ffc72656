//! Vector fields.
