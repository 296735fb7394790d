//! Comparing balls with values that MPFR evaluates.

use pivp::{Ball, Options};
use rug::{Float, Rational};

/// Far more than any test asks of the library.
pub const BITS: u32 = 2000;

pub fn float(text: &str) -> Float {
    Float::with_val(BITS, Float::parse(text).unwrap())
}

pub fn pi() -> Float {
    Float::with_val(BITS, rug::float::Constant::Pi)
}

pub fn parts(ball: &Ball) -> (Float, Float) {
    let read = |text: String| Float::with_val(BITS, text.parse::<Rational>().unwrap());
    (read(ball.mid()), read(ball.radius()))
}

#[track_caller]
pub fn assert_holds(ball: &Ball, truth: &Float) {
    let (mid, radius) = parts(ball);
    assert!((mid - truth).abs() <= radius + (truth.clone().abs() >> (BITS - 200)), "{ball} misses {truth:.60}");
}

/// The step limit makes a lost shortcut a failure instead of a wait, and `min_step` keeps the way to an
/// edge short.
pub fn options() -> Options {
    let mut options = Options::default();
    options.set_step_limit(20_000);
    options.set_min_step("1e-30").unwrap();
    options
}
