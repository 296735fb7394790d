//! Numbers without a radius: exact dyadic ones, floats of wide range, and bounds.

pub mod dyadic;
pub mod ext_float;
pub mod float_state;
pub mod mag;
