//! Upper bounds in plain doubles.

use crate::number::pow2;

/// Covers all that underflows in a node, for no size exceeds [`HUGE`].
pub const TINY: f64 = pow2(-500);
pub const HUGE: f64 = pow2(400);

/// Bounds a number of which `x` is the computed value, if that took fewer than `2^22` roundings in a row, all on numbers
/// that are not negative.
#[inline(always)]
pub fn up(x: f64) -> f64 {
    x * (1.0 + pow2(-30)) + TINY
}

/// Bounds the relative error of `n` roundings to nearest.
#[inline(always)]
pub fn roundings(n: usize) -> f64 {
    n as f64 * (1.01 * pow2(-53))
}

/// The computed sum of the sizes.
pub fn norm(terms: &[f64]) -> f64 {
    let (fours, rest) = terms.as_chunks::<4>();
    let sums = fours.iter().fold([0.0; 4], |sums, four| std::array::from_fn(|i| sums[i] + four[i].abs()));
    sums.into_iter().chain(rest.iter().map(|term| term.abs())).sum()
}
