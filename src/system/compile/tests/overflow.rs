//! Switches keep their values, and show their limits on intervals where an exponential overflows.

use super::formulas::{Rewritten, exact, float};
use rug::{Float, Rational};

type Closed = fn(Float, Float) -> Float;

fn logistic(u: Float) -> Float {
    ((-u).exp() + 1i32).recip()
}

/// With the order of the derivative that has limits, and those far to the left and the right, where `y = 1`.
const SWITCHES: &[(&str, usize, [f64; 2], Closed)] = &[
    ("exp(x)/(1 + exp(x))", 0, [0.0, 1.0], |x, _| logistic(x)),
    ("1/(1 + exp(-x))", 0, [0.0, 1.0], |x, _| logistic(x)),
    ("3*y*exp(2 - x)/(y + 2*exp(2 - x))", 0, [1.5, 0.0], |x, y| y.clone() * 3 / (y * (x - 2i32).exp() + 2)),
    ("exp(x)/(1 + exp(x))^2", 0, [0.0, 0.0], |x, _| logistic(x.clone()) * logistic(-x)),
    ("(exp(2*x) - 1)/(exp(2*x) + 1)", 0, [-1.0, 1.0], |x, _| x.tanh()),
    ("(exp(x) - exp(-x))/(exp(x) + exp(-x))", 0, [-1.0, 1.0], |x, _| x.tanh()),
    ("exp(3*x)/(exp(3*x) + exp(x + y))", 0, [0.0, 1.0], |x, y| logistic(x * 2 - y)),
    ("exp(x)/(1 + exp(x) + exp(y))", 0, [0.0, 1.0], |x, y| logistic(x - y.exp().ln_1p())),
    ("exp(x)/sqrt(1 + exp(2*x))", 0, [0.0, 1.0], |x, _| logistic(x * 2).sqrt()),
    ("sinh(x)/cosh(x)", 0, [-1.0, 1.0], |x, _| x.tanh()),
    ("exp(x)/(2*cosh(x))", 0, [0.0, 1.0], |x, _| logistic(x * 2)),
    ("sinh(x)/(1 + 2*cosh(x))", 0, [-0.5, 0.5], |x, _| x.clone().sinh() / (x.cosh() * 2 + 1)),
    ("expm1(x)/(2 + expm1(x))", 0, [-1.0, 1.0], |x, _| (x / 2i32).tanh()),
    ("cosh(x + y)/cosh(x)/exp(1)", 0, [0.135_335_283_236_612_7, 1.0], |x, y| {
        (y + &x).cosh() / x.cosh() / float(1).exp()
    }),
    ("exp(x)*exp(y)/(1 + exp(x)*exp(y))", 0, [0.0, 1.0], |x, y| logistic(x + y)),
    ("exp(x)/(1 + exp(x)*(2 + exp(-x)))", 0, [0.0, 0.5], |x, _| logistic(x) / 2),
    ("cosh(x)/cosh(2*x)", 0, [0.0, 0.0], |x, _| x.clone().cosh() / (x * 2i32).cosh()),
    ("sinh(x)/sinh(2*x)", 0, [0.0, 0.0], |x, _| x.cosh().recip() / 2),
    ("log(1 + 2*cosh(x))", 1, [-1.0, 1.0], |x, _| (x.cosh() * 2i32).ln_1p()),
    ("log(1 + exp(x))", 1, [0.0, 1.0], |x, _| x.exp().ln_1p()),
    ("log1p(2*exp(x))", 1, [0.0, 1.0], |x, _| (x.exp() * 2i32).ln_1p()),
    ("log(exp(x) + exp(y))", 1, [0.0, 1.0], |x, y| (x.exp() + y.exp()).ln()),
    ("log(cosh(x))", 1, [-1.0, 1.0], |x, _| x.cosh().ln()),
];

#[test]
fn a_switch_keeps_its_values() {
    for &(text, _, _, closed) in SWITCHES {
        let rewritten = Rewritten::new(text);
        for x in [-30, -1, 0, 2, 40] {
            rewritten.assert_agrees(&x.into(), &Rational::from((3, 2)), closed);
        }
    }
}

#[test]
fn a_switch_and_its_derivatives_show_their_limits() {
    for &(text, first, limits, _) in SWITCHES {
        let rewritten = Rewritten::new(text);
        for (side, limit) in [(-1e30, -1e3), (1e3, 1e30)].into_iter().zip(limits) {
            for order in first..2 {
                let (limit, (low, high)) =
                    (if order == first { limit } else { 0.0 }, rewritten.range(order, side.0, side.1));
                assert!(low <= limit + 1e-15 && limit - 1e-15 <= high && high - low < 1e-15, "{text}: {low}, {high}");
            }
        }
    }
}

#[test]
fn the_logarithm_of_an_overflow_has_a_value() {
    for text in ["log(1 + exp(x))", "log1p(exp(x))", "log(cosh(x))", "log(exp(x) + exp(y))"] {
        let (low, high) = Rewritten::new(text).range(0, 1e30, 2e30);
        assert!(0.999e30 < low && low <= 1e30 && (2e30..2.001e30).contains(&high), "{text}: {low}, {high}");
    }
}

#[test]
fn only_checks_that_cannot_fail_are_dropped() {
    for text in ["1/exp(x)", "log(cosh(x))", "sqrt(1 + x^2)", "k = 2 +/- 1; 1/(k + pi*x^2*exp(y))", "x/sinh(x)"] {
        let names = Rewritten::new(text).formulas.checks.into_values().filter(|check| !check.is_radius);
        assert_eq!(names.count(), 0, "{text}");
    }
    let failing = ["1/(x^2 + (y - 1)^2)", "1/(exp(x) - 1)", "1/(1 + (x - 1)^3)", "log(x*exp(y))", "1/(1 + (x - 1)^-1)"];
    for text in failing.into_iter().chain(["k = 1 +/- 2; 1/(k + x^2)"]) {
        let failure = Rewritten::new(text).derivative(0, exact(0), exact(1)).expect_err(text);
        assert!(failure.check.is_some(), "{text}");
    }
}
