//! Each bound of the proof against the quantity that it bounds.
//!
//! `scripts/mutate.py` drops the terms of the bounds one by one, and tells which of them no test misses.

mod comparison;
mod defect;
mod ellipsoid;
mod exponential;
mod growth;
mod steps;
mod strip;
mod trap;

use rug::Rational;

use super::frame::Frame;
use crate::testing::{exact, power};

pub fn entry(frame: &Frame, i: usize, j: usize) -> Rational {
    exact(frame.row(i)[j]) * power(frame.exponents[i])
}

/// A frame whose first row is 1 and then many times `small`, which a rounded sum loses.
pub fn lopsided(dim: usize, small: f64) -> Frame {
    let mut frame = Frame::zero(dim);
    frame.row_mut(0)[..dim].fill(small);
    frame.row_mut(0)[0] = 1.0;
    frame
}
