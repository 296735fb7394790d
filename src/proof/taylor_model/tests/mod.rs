//! Taylor models and curves against exact polynomials.

pub mod arithmetic;
pub mod curve;
pub mod short;
