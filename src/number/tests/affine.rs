//! Outward rounding and slopes down to two bits, against MPFR at 400.

use crate::number::Function::{self, *};
use crate::number::affine::AffineForm;
use crate::number::{Interval, IntervalError};
use crate::testing::{Random, assert_within, attempts, power, trials};
use rug::ops::Pow;
use rug::{Float, Rational};

type Closed = fn(Float) -> Float;

const FUNCTIONS: [(Function, Closed); 17] = [
    (Exp, Float::exp),
    (Log, Float::ln),
    (Sin, Float::sin),
    (Cos, Float::cos),
    (Tan, Float::tan),
    (Asin, Float::asin),
    (Acos, Float::acos),
    (Atan, Float::atan),
    (Sinh, Float::sinh),
    (Cosh, Float::cosh),
    (Tanh, Float::tanh),
    (Erf, Float::erf),
    (Asinh, Float::asinh),
    (Log1p, Float::ln_1p),
    (Expm1, Float::exp_m1),
    (Erfc, Float::erfc),
    (Gamma, Float::gamma),
];

/// A random formula in one input, and its value where the input is at `b`.
fn formula(random: &mut Random, depth: u32, b: &Rational, bits: u32) -> Option<(AffineForm, Float)> {
    if depth == 0 {
        let (mid, radius) = (random.fraction(8) * random.int(-4..=4), power(random.int(-12..=-1)) * random.int(0..=1));
        let value = Float::with_val(400, radius.clone() * b + &mid);
        return Some((AffineForm::from(mid).with_input(0, &radius.into(), bits).ok()?, value));
    }
    let ((x, u), (y, v)) = (formula(random, depth - 1, b, bits)?, formula(random, 0, b, bits)?);
    let (result, value) = match random.int(0..=4) {
        0 => (x.add(&y, bits), u + v),
        1 => (x.mul(&y, bits), u * v),
        2 => {
            let exponent = Rational::from((random.pick(&[-3, -2, -1, 1, 2, 3]), random.pick(&[1, 1, 2, 3])));
            (x.power(&exponent, bits), u.pow(Float::with_val(400, exponent)))
        }
        _ => {
            let (function, closed) = random.pick(&FUNCTIONS);
            (x.apply(function, bits), closed(u))
        }
    };
    result.ok().filter(|result| result.ball().size() < 1000).map(|result| (result, value))
}

#[test]
fn centre_and_slopes_hold_every_value() {
    attempts(5000, |random| {
        let (b, bits) = (Rational::from((random.int(-2..=2), 2)), random.pick(&[2, 5, 20, 100]));
        let depth = random.pick(&[1, 1, 2, 3]);
        let (form, truth) = formula(random, depth, &b, bits)?;
        let truth = truth.to_rational().expect("what is enclosed has a value");
        let slope = form.slopes.get(&0).map(|slope| slope.ball().times(&crate::Ball::exact(b)));
        let linear = slope.iter().fold(form.centre.ball(), |ball, slope| ball.plus(slope));
        for ball in [linear, form.range().ball()] {
            assert_within(&(truth.clone() - ball.exact_mid()), &(power(-200) + ball.exact_radius()), "an affine form");
        }
        Some(())
    });
}

/// `(3 + b)·(5 + 2b)` has the derivative `11 + 4b`.
#[test]
fn the_slope_of_a_product_holds_every_derivative() {
    let factor = |mid: u32, radius: u32| {
        AffineForm::from(Rational::from(mid)).with_input(0, &Rational::from(radius).into(), 20).unwrap()
    };
    let slope = factor(3, 1).mul(&factor(5, 2), 20).unwrap().slopes[&0].ball();
    for derivative in [7, 15] {
        assert_within(&(slope.exact_mid().clone() - derivative), slope.exact_radius(), "a slope");
    }
}

/// Near its zeros the sine is as steep as its bound allows.
#[test]
fn a_sine_holds_both_ends_of_its_argument() {
    trials(6000, |random| {
        let (bits, centre) = random.pick(&[(2, 0), (3, 0), (6, 0), (10, 22), (12, -22), (12, 7)]);
        let centre = Rational::from((centre, 7));
        let mut end = || Float::with_val(bits, random.fraction(8) * power(random.int(-12..=-6)) + &centre);
        let (a, b) = (end(), end());
        let ends = Interval::Between(a.clone().min(&b), a.clone().max(&b));
        let (low, high) = Sin.apply(&ends, bits).unwrap().ends(bits);
        for truth in [a, b].map(|x| Float::with_val(400, x).sin()) {
            assert!(low <= truth && truth <= high);
        }
    });
}

/// At 20 bits, `2^-100 - 1` rounds to the edge.
#[test]
fn the_domain_of_log1p_ends_at_minus_one() {
    let at = |x: Rational| Log1p.apply(&AffineForm::from(x).centre, 20);
    for x in [-1, -2] {
        assert!(matches!(at(x.into()), Err(IntervalError::Outside)));
    }
    let (low, high) = at(power(-100) - 1).unwrap().ends(20);
    let truth = Float::with_val(400, power(-100)).ln();
    assert!(low <= truth && truth <= high && high - low < 0.001);
}

/// The radius is a real number of which only `[1, 3]` is known.
#[test]
fn an_inner_ball_takes_the_least_slope() {
    let radius = Interval::Between(Float::with_val(20, 1), Float::with_val(20, 3)).into();
    let inner = AffineForm::from(Rational::new()).with_input(0, &radius, 20).unwrap().inner().unwrap();
    assert!(inner.lower() == -1 && inner.upper() == 1);
}
