//! Short curves against exact polynomials, at exact times.

use super::curve::sample;
use crate::number::{Ball, Mag};
use crate::proof::{Curve, ShortCurve, StepTimes};
use crate::series::{Packed, Step};
use crate::testing::{Polynomial, Random, assert_within, exact, power, trials};
use rug::Rational;

/// A step, a double in it or just outside, and the true argument of that.
fn time(random: &mut Random) -> (StepTimes, f64, Rational) {
    let mantissa = random.pick(&[1, 3, 12_345, i16::MAX]) * random.sign() as i16;
    let step = Step { mantissa, exponent: random.pick(&[-1080, -200, -15, 0, 900]) };
    let length = step.wide().to_rational();
    let radius = if random.one_in(4) { length.clone().abs() * power(random.int(-120..=-4)) } else { Rational::new() };
    let offset = random.fraction(200).fract_trunc(rug::Integer::new()).0 * power(random.pick(&[-300, -60, 0, 0, 40]));
    let origin = if random.one_in(4) { Rational::new() } else { offset * &length };
    let start = random.pick(&[Rational::new(), length.clone().abs() * 1000_u32]);
    let t0 = Ball::new(&origin - start.clone() * mantissa.signum(), radius.clone());
    let t = (random.share() * power(random.pick(&[-130, -70, 0, 0, 0])) * &length + &origin).to_f64();
    let t = random.pick(&[t, t, t.next_up(), t.next_down()]);
    (StepTimes::new(&t0, &start, step), t, (exact(t) - origin - radius * random.sign()) / length)
}

/// Whether the time is one of the step.
fn check(curve: &Curve, truth: &Polynomial, (times, t, s): (StepTimes, f64, Rational)) -> bool {
    let Some(argument) = times.argument(t) else { return false };
    assert!(!s.is_negative() && s <= 1, "{t} lies outside the step");
    let (mid, radius) = ShortCurve::new(curve, &times).unwrap().at(argument);
    assert_within(&(truth.at(&s) - exact(mid)), &exact(radius), "the error");
    true
}

/// A curve in whole units whose coefficients are `(high · 2^64 + low) · 2^shift`.
fn curve(coefficients: &[(i64, u32)], shift: i64) -> (Curve, Polynomial) {
    let mut packed = Packed::new(0, coefficients.len());
    coefficients.iter().for_each(|&(high, low)| packed.push([low.into(), 0, high].into_iter(), 32, shift));
    let value = |&(high, low): &(i64, u32)| (power(64) * high + low) * power(shift);
    (Curve { packed, error: Mag::ZERO }, Polynomial(coefficients.iter().map(value).collect()))
}

#[test]
fn a_short_curve_holds_its_function() {
    let mut inside = 0;
    trials(3000, |random| {
        let (curve, truth) = sample(random);
        inside += u32::from(check(&curve, &truth, time(random)));
    });
    assert!(inside > 1000);
}

/// The value is tiny beside the slope, so that its own rounding hides no error of the argument.
#[test]
fn the_error_of_the_argument_is_paid() {
    let (curve, truth) = curve(&[(0, 0), (1 << 60, 0)], 100);
    trials(3000, |random| _ = check(&curve, &truth, time(random)));
}

/// The sum is a double, and the slope is zero after the cut.
#[test]
fn the_cut_to_two_words_is_paid() {
    let step = Step { mantissa: 1, exponent: 0 };
    let times = || StepTimes::new(&Ball::exact(Rational::new()), &Rational::new(), step);
    // Each later coefficient is just under a unit, of which the first has 2^83.
    let terms: Vec<_> = [(1 << 50, 0)].into_iter().chain([(0, u32::MAX >> 1); 40]).collect();
    let (curve, truth) = curve(&terms, 100);
    assert!(check(&curve, &truth, (times(), 1.0, 1.into())));
}

#[test]
fn a_curve_near_the_ends_of_the_range_has_no_short_form() {
    let times = StepTimes::new(&Ball::exact(Rational::new()), &Rational::new(), Step { mantissa: 1, exponent: 0 });
    for unit in (-1200..-800).chain(800..1100) {
        let mut packed = Packed::new(unit, 1);
        packed.push([3].into_iter(), 32, unit);
        let short = ShortCurve::new(&Curve { packed, error: Mag::ZERO }, &times);
        let ball = short.map(|short| short.at(0));
        assert!(ball.is_none_or(|(mid, radius)| exact(mid) == power(unit) * 3_u32 && exact(radius) >= power(unit)));
        assert!(ball.is_some() || unit.abs() > 890);
    }
}
