//! Curves against exact polynomials, with coefficients at the edges of their words.

use crate::number::{Mag, dyadic};
use crate::proof::Curve;
use crate::series::Packed;
use crate::testing::{Polynomial, Random, assert_dyadic_holds, trials};

/// A curve in whole units, and a function in it that is off by its whole error and by most of each cut.
pub fn sample(random: &mut Random) -> (Curve, Polynomial) {
    let (terms, error) = (random.size(1..=12), random.pick(&[Mag::ZERO, Mag::ZERO, Mag::new(1000.0)]));
    let (longest, is_even, is_mixed) = (random.size(1..=400), random.one_in(2), random.one_in(2));
    let (mut packed, mut truth) = (Packed::new(0, terms), Vec::new());
    for k in 0..terms {
        let bits = if is_even { longest } else { longest * (terms - k) / terms + 1 };
        let (size, sign) = (random.natural(bits..=bits), if is_mixed { random.sign() } else { 1 });
        let whole = size * sign;
        let digit = |j: usize| (whole.clone() >> (32 * j)).keep_bits(32).to_i64_wrapping();
        let top = -i64::from(sign < 0);
        let digits = [u32::MAX.into()].into_iter().chain((0..=bits / 32).map(digit)).chain([top]);
        packed.push(digits, 32, -32);
        truth.push(whole + dyadic(u32::MAX.into(), -32));
    }
    truth[0] += error.to_rational();
    (Curve { packed, error }, Polynomial(truth))
}

#[test]
fn a_curve_holds_its_function_at_a_point() {
    trials(1500, |random| {
        let ((curve, truth), s) = (sample(random), random.share());
        assert_dyadic_holds(&curve.at(&s), &truth.at(&s));
    });
}

#[test]
fn a_curve_holds_its_function_over_an_interval() {
    trials(500, |random| {
        let ((curve, truth), to) = (sample(random), random.share());
        let from = random.share() * &to;
        let value = curve.over(&from, &to);
        [from, to].iter().for_each(|s| assert_dyadic_holds(&value, &truth.at(s)));
    });
}
