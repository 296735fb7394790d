//! Runs on which one term of a step with functions, or of its shortcut, decides the answer.

use super::*;
use crate::testing::assert_within;
use rug::Float;

#[track_caller]
fn assert_first_holds(text: &str, y0: &[&str], t: &str, truth: Float) {
    for balls in solve(text, "0", y0, t, "1e-20") {
        assert_within(&(truth.to_rational().unwrap() - balls[0].exact_mid()), balls[0].exact_radius(), text);
    }
}

#[test]
fn a_constant_in_an_equation_leaves_no_polynomial_logarithmic_derivative() {
    let e = Float::with_val(300, 1).exp();
    assert_first_holds("y' = 1/x; x' = 1 + x", &["0", "1"], "1", (e * 2_u32 - 1_u32).ln() - 1);
}

#[test]
fn a_backward_run_is_not_trapped_ahead_of_a_pulse() {
    // x = exp(t) + exp(-(t + 1000)^2), but for a term below 1e-400.
    assert_first_holds("x' = x - (2*t + 2001)*exp(-(t + 1000)^2)", &["1"], "-1000", Float::with_val(300, 1));
}
