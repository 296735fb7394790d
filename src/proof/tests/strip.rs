//! Strips against exact polynomials, cut so coarsely that every unit of rounding shows.

use rug::{Integer, Rational};

use crate::number::{Mag, dyadic, floor_shifted};
use crate::proof::{Finding, Strip};

const EXPONENT: i64 = -60;

/// `scale · Π (64·s - root)`, in units of `2^EXPONENT`.
fn with_roots(scale: i64, roots: &[i64]) -> Vec<Integer> {
    roots.iter().fold(vec![scale.into()], |old, &root| {
        let term = |k: Option<usize>| k.and_then(|k| old.get(k)).cloned().unwrap_or_default();
        (0..=old.len()).map(|k| term(k.checked_sub(1)) * 64 - term(Some(k)) * root).collect()
    })
}

fn strip(exact: &[Integer], grain: i64, error: Mag) -> Strip {
    let unit = Strip::unit(exact.len(), grain);
    Strip::new(exact.iter().map(|c| floor_shifted(c.clone(), EXPONENT - unit)).collect(), unit, error, Some(error))
}

fn value(exact: &[Integer], s: &Rational) -> Rational {
    exact.iter().rev().fold(Rational::new(), |sum, c| sum * s + dyadic(c.clone(), EXPONENT))
}

#[track_caller]
fn assert_holds(((mantissa, exponent), radius): ((Integer, i64), Mag), truth: Rational) {
    assert!((dyadic(mantissa, exponent) - truth).abs() <= radius.to_rational());
}

#[test]
fn every_form_holds_the_polynomial() {
    for (scale, grain) in (1..40).map(|k| (k * 7_654_321 - 99_999_999, -2 * k + 20)) {
        let exact = with_roots(scale, &[-70, 3, 41, 90, 17]);
        let (whole, share) = (strip(&exact, grain, Mag::ZERO), Rational::from((5, 7)));
        let ([left, right], part) = (whole.halves(), whole.clone().restricted(&share));
        for s in (0..=9).map(|k| Rational::from((k, 9))) {
            assert_holds(whole.at(&s), value(&exact, &s));
            assert_holds(whole.over(&(s.clone() / 2), &s), value(&exact, &s));
            assert_holds(left.at(&s), value(&exact, &(s.clone() / 2)));
            assert_holds(right.at(&s), value(&exact, &((s.clone() + 1) / 2)));
            assert_holds(part.at(&s), value(&exact, &(s * &share)));
        }
    }
}

#[test]
fn zones_hold_the_zeros_of_every_function_in_the_strip() {
    let (roots, error) = ([3, 4, 32, 61], Mag::pow2(-20));
    let exact = with_roots(1 << 40, &roots);
    let findings = strip(&exact, -30, error).survey(None, &mut ()).unwrap();
    let zone = |finding| match finding {
        Finding::Zone { from, to, .. } => Some((from, to)),
        Finding::Sign { .. } => None,
        Finding::Doubt(s) => panic!("a doubt at {s}"),
    };
    let zones: Vec<_> = findings.into_iter().filter_map(zone).collect();
    assert!(zones.iter().all(|(from, to)| Rational::from(to - from) < 0.001));
    for root in roots {
        // Wherever the polynomial is within the error of zero, some function in the strip vanishes.
        let near = (-400..=400).map(|k| Rational::from((root, 64)) + Rational::from((k, 1 << 18)));
        for s in near.filter(|s| value(&exact, s).abs() <= error.to_rational()) {
            assert!(zones.iter().any(|(from, to)| *from <= s && s <= *to));
        }
    }
}

#[test]
fn a_double_root_or_a_loose_slope_is_a_doubt() {
    let loose = Strip::new(vec![(-1 << 29).into(), (3 << 29).into()], -29, Mag::pow2(-20), Some(Mag::new(3.0)));
    for strip in [strip(&with_roots(1 << 40, &[21, 21]), -50, Mag::pow2(-40)), loose] {
        assert!(matches!(strip.survey(None, &mut ()).unwrap().last(), Some(Finding::Doubt(_))));
    }
}

#[test]
fn reading_an_exact_strip_pays_for_its_rounding() {
    let line = Strip { coefficients: vec![0.into(), 1.into()], unit: 0, error: Mag::ZERO, slope_error: None };
    assert_holds(line.at(&(1, 3).into()), (1, 3).into());
}

/// `5 + 5s + 2s²` is within a unit of each coefficient. Its slope at 1 is 9, and that of what is kept is 4.
#[test]
fn cut_coefficients_count_in_the_slope() {
    let strip = Strip::new(vec![5.into(), 4.into(), 1.into()], 0, Mag::ZERO, Some(Mag::ZERO));
    assert_eq!(strip.coefficients, [5, 4]);
    assert!(strip.slope_error.unwrap() >= Mag::new(5.0));
}
