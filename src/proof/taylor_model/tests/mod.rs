//! Taylor models and curves against exact polynomials.

pub mod arithmetic;
pub mod curve;
mod range;
pub mod short;
