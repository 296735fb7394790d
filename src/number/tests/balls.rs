//! Ball arithmetic against the exact results at the ends.

use super::scalars::{exponent, pair};
use crate::number::{Ball, BallF64, BallMp, ExtFloat, Interval, Mag, Near};
use crate::testing::{Random, assert_bounds, assert_dyadic_holds, assert_holds, assert_within, power, trials};
use rug::{Float, Rational};

/// None, or far below `2^exponent`, or about that.
fn radius(random: &mut Random, exponent: i64) -> Mag {
    let (small, large) = (random.mag(-90..=-40), random.mag(-3..=2));
    random.pick(&[Mag::ZERO, small, large]).shift(exponent)
}

/// A ball, and one of its ends.
fn ball_mp(random: &mut Random, precision: u32) -> (BallMp, Rational) {
    let mid = Float::with_val(precision, random.fraction(100) * random.int(-3..=3));
    let radius = radius(random, 0);
    let end = mid.to_rational().unwrap() + radius.to_rational() * random.sign();
    (BallMp { mid, radius }, end)
}

#[test]
fn double_balls_hold_sums_and_products() {
    trials(3000, |random| {
        let [a, b] = pair(random).map(|(mid, _)| BallF64::point(mid).widen(radius(random, mid.exponent())));
        let shift = exponent(random);
        for x in a.ends() {
            assert_bounds(a.mag(), &x, "an end");
            assert!(x <= a.positive_part().to_rational());
            assert!(a.shift(shift).contains(&(power(shift) * &x)));
            for y in b.ends() {
                assert!((a + b).contains(&(x.clone() + &y)) && (a * b).contains(&(y * &x)));
            }
        }
        let x = random.fraction(200);
        assert!(BallF64::from(Near::of(&x)).contains(&x));
        let (float, whole) = (Float::with_val(200, x), random.natural(1..=200) * random.sign());
        assert!(BallF64::from(&float).contains(&float.to_rational().unwrap()));
        assert!(BallF64::from(&whole).contains(&whole.into()));
    });
}

#[test]
fn multiprecision_balls_hold_every_result_down_to_two_bits() {
    trials(5000, |random| {
        let precision = random.pick(&[2, 5, 53, 100]);
        let [(mut sum, x), (a, y), (b, z)] = [(); 3].map(|()| ball_mp(random, precision));
        assert_bounds(a.mag(), &y, "an end");
        assert_bounds(a.size(), &a.mid.to_rational().unwrap(), "the middle");
        let (n, fraction) = (random.int(1..=100) as u32, random.fraction(100));
        assert_holds(&BallMp::of(&fraction, precision), &fraction);
        let truth = match random.int(0..=3) {
            0 => {
                sum.add_product(&a, &b);
                x + y * z
            }
            1 => {
                sum.add_whole(n);
                x + n
            }
            2 => {
                sum.divide(n);
                x / n
            }
            _ => {
                sum.flush(random.int(-2..=3));
                x
            }
        };
        assert_holds(&sum, &truth);
    });
}

/// A ball, and one of its ends.
fn ball(random: &mut Random) -> (Ball, Rational) {
    let (mid, radius) = (random.fraction(100), radius(random, 0).to_rational());
    (Ball::new(mid.clone(), radius.clone()), mid + radius * random.sign())
}

#[test]
fn exact_balls_hold_every_result_and_are_held_when_rounded() {
    trials(2000, |random| {
        let ([(a, x), (b, y)], bits) = ([(); 2].map(|()| ball(random)), random.pick(&[2, 20, 100]));
        assert_holds(&BallMp::around(&a, bits), &x);
        for (ball, truth) in [
            (Interval::of(&a, bits).unwrap().ball(), x.clone()),
            (Interval::of(&a, 200).unwrap().add(&Interval::integer(0), bits).unwrap().ball(), x.clone()),
            (a.times(&b), x.clone() * &y),
            (a.hull(&b), x.clone()),
            (a.hull(&b), y.clone()),
            (a.plus(&b), x + y),
        ] {
            assert_within(&(truth - ball.exact_mid()), ball.exact_radius(), "a result");
        }
    });
}

#[test]
fn a_dyadic_ball_holds_its_ends_in_each_form() {
    trials(2000, |random| {
        let ((a, x), (b, y)) = (random.dyadic_ball(), random.dyadic_ball());
        [&x, &y].into_iter().for_each(|end| assert_dyadic_holds(&a.clone().hull(&b), end));
        assert!(BallF64::from(&a).contains(&x));
        let ball = a.into_ball(random.int(-400..=0), random.pick(&[9, 48]));
        assert_within(&(x - ball.exact_mid()), ball.exact_radius(), "an end");
    });
}

#[test]
fn the_least_size_in_a_ball_is_a_lower_bound() {
    trials(2000, |random| {
        let ball = BallF64::point(ExtFloat::new(random.double())).widen(random.mag(-60..=0));
        let [low, high] = ball.ends();
        assert!(ball.least().guess().to_rational() <= low.max(-high).max(Rational::new()));
    });
}
