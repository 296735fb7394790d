//! Tails against closed forms in MPFR, and intervals that overflow.

use crate::number::Function::{self, *};
use crate::number::{Interval, IntervalError, Tail};
use crate::testing::{Random, assert_within, power, trials};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

const BITS: u32 = 4000;

type Closed = fn(Float) -> Float;

const FUNCTIONS: [(Function, Closed); 12] = [
    (Exp, Float::exp),
    (Sin, Float::sin),
    (Cos, Float::cos),
    (Sinh, Float::sinh),
    (Cosh, Float::cosh),
    (Log1p, Float::ln_1p),
    (Atan, Float::atan),
    (Asin, Float::asin),
    (Asinh, Float::asinh),
    (Tan, Float::tan),
    (Tanh, Float::tanh),
    (Erf, Float::erf),
];

/// The `k`-th difference quotient with the step `2^-step`.
fn quotient(f: impl Fn(Float) -> Float, v: &Float, k: u32, step: u32) -> Float {
    let term = |j: u32| f((Float::with_val(BITS, j) >> step) + v) * Integer::from(k).binomial(j);
    (0..=k).fold(Float::new(BITS), |sum, j| term(j) - sum) << (k * step)
}

/// A tail, a point within its reach that is not 0, and its value there to 250 bits.
fn sample(random: &mut Random) -> (Tail, Rational, Rational) {
    let ((function, closed), order, k) = (random.pick(&FUNCTIONS), random.int(0..=4) as u32, random.int(0..=3) as u32);
    let tail = (0..k).fold(Tail::new(function, order).unwrap(), |tail, _| tail.derivative());
    let v = Rational::from_f64(tail.reach()).unwrap() * random.pick(&[-64, -63, -20, -1, 3, 32, 64]) / 64;
    let coefficient = |n| quotient(closed, &Float::new(BITS), n, 400) / Integer::from(Integer::factorial(n));
    let taylor: Vec<_> = (0..order).map(coefficient).collect();
    let divided = |v: Float| taylor.iter().fold(closed(v.clone()), |rest, a| (rest - a) / &v);
    let truth = quotient(divided, &Float::with_val(BITS, &v), k, 300);
    (tail, v, truth.to_rational().unwrap())
}

#[test]
fn the_polynomial_of_a_tail_is_within_its_bound() {
    trials(1500, |random| {
        let ((tail, v, truth), bits) = (sample(random), random.pick(&[0, 1, 3, 8, 20, 200]));
        let (coefficients, bound) = tail.polynomial(bits);
        let value: Rational = coefficients.iter().zip(0..).map(|(c, j)| v.clone().pow(j) * c).sum();
        assert!(bound.to_rational() <= power(0) >> bits);
        assert_within(&(value - truth), &(bound.to_rational() + power(-250)), "a polynomial");
    });
}

#[test]
fn a_series_is_not_cut_while_its_terms_still_grow() {
    let tail = (0..12).fold(Tail::new(Exp, 4).unwrap(), |tail, _| tail.derivative());
    let factorial = |n: u32| Integer::from(Integer::factorial(n));
    let term = |j: u32| Rational::from((factorial(j + 12) << j, factorial(j) * factorial(j + 16)));
    let (truth, (coefficients, bound)): (Rational, _) = ((0..100).map(term).sum(), tail.polynomial(0));
    let value: Rational = coefficients.iter().zip(0_u32..).map(|(c, j)| c.clone() << j).sum();
    assert_within(&(value - truth), &bound.to_rational(), "a polynomial at 2");
}

#[test]
fn a_tail_is_enclosed_sharply_and_guessed_well() {
    trials(1500, |random| {
        let ((tail, v, truth), bits) = (sample(random), random.pick(&[2, 5, 20, 200]));
        let ball = tail.apply(&Interval::Exact(v.clone()), bits).unwrap().ball();
        assert_within(&(truth.clone() - ball.exact_mid()), &(power(-250) + ball.exact_radius()), "a tail");
        assert!(bits < 20 || *ball.exact_radius() < power(14) >> bits);
        assert!((tail.guess(v.to_f64()) - truth.to_f64()).abs() < 1e-13);
    });
}

#[test]
fn a_tail_is_exact_at_zero_and_has_no_value_beyond_its_reach() {
    let tail = Tail::new(Sin, 1).unwrap().derivative().derivative();
    assert!(matches!(tail.apply(&Interval::integer(0), 20), Ok(Interval::Exact(x)) if x == Rational::from((-1, 3))));
    assert!(matches!(tail.apply(&Interval::Exact(-power(-80) - 2), 20), Err(IntervalError::Unsure)));
}

#[test]
fn an_overflow_is_rounded_outwards() {
    let huge = Interval::Exact(power(100));
    let large = Exp.apply(&huge, 53).unwrap();
    let (low, high) = large.ends(53);
    assert!(!large.is_bounded() && low.is_finite() && low > 1e300 && high.is_infinite());
    let inverse = large.add(&Interval::integer(1), 53).unwrap().power(&(-1).into(), 53).unwrap();
    for small in [inverse, Exp.apply(&huge.negated(), 53).unwrap(), Erfc.apply(&large, 53).unwrap()] {
        let (low, high) = small.ends(53);
        assert!(low == 0 && high > 0 && high < 1e-300);
    }
    let (low, high) = Tanh.apply(&large.negated(), 53).unwrap().ends(53);
    assert!(low == -1 && high > -1 && high < -0.999);
    assert!(matches!(large.mul(&Interval::integer(0), 53), Ok(Interval::Exact(x)) if x == 0));
    let any = large.add(&large.negated(), 53).unwrap();
    assert_eq!(any.check_not_zero(), Err(IntervalError::Unsure));
    assert_eq!(Sin.apply(&any, 53).unwrap().ends(53), (Float::with_val(53, -1), Float::with_val(53, 1)));
}
