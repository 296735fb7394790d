//! Bounds against exact arithmetic.
