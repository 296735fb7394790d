//! The arithmetic of limbs against exact rationals, with limbs that fill its range.

use std::ops::{Add, Sub};

use rug::Rational;

use super::MAX_ORDER;
use super::arithmetic::{BITS, Lanes, MAX_LIMBS, Quad, RANGE, Sum, carry, convert, divide, dot};
use crate::number::pow2;
use crate::series::kernel::{Dot, PADDING};
use crate::series::{Fixed, Kernel, Shape, Step};
use crate::testing::{Candidate, Random, assert_within, exact, power, program, trials, value};

#[derive(Clone, Copy)]
struct Four([f64; 4]);

impl Add for Four {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + other.0[lane]))
    }
}

impl Sub for Four {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] - other.0[lane]))
    }
}

impl Lanes for Four {
    fn splat(x: f64) -> Self {
        Self([x; 4])
    }

    fn fused(self, factor: Self, addend: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane].mul_add(factor.0[lane], addend.0[lane])))
    }
}

impl Quad for Four {
    fn load(entries: &[f64; 4]) -> Self {
        Self(*entries)
    }

    fn total(self) -> f64 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }
}

fn worth(limbs: &[f64]) -> Rational {
    limbs.iter().map(|&limb| exact(limb)).sum()
}

/// Carried limbs; if `extreme`, all positive and nearly as large as can be.
fn limbs(random: &mut Random, length: usize, extreme: bool) -> Vec<f64> {
    let most = 1 << (BITS - 1);
    let least = if extreme { most - (1 << 30) } else { -most };
    (1..=length as i64).map(|j| random.int(least..=most) as f64 * pow2(-BITS * j)).collect()
}

fn assert_carried(limbs: &[f64]) {
    for (j, limb) in (0..).zip(limbs) {
        assert!(j == 0 || limb.abs() <= pow2(-BITS * j - 1), "limb {j} of {limbs:?} is too large");
        assert!(j + 1 == limbs.len() as i64 || (limb * pow2(BITS * (j + 1))).fract() == 0.0, "off the grid");
    }
}

fn units<const M: usize>(count: f64) -> Rational {
    exact(count) * power(-BITS * M as i64)
}

macro_rules! for_each_length {
    ($check:ident) => {
        trials(40, |random| {
            [$check::<1>, $check::<2>, $check::<3>, $check::<4>, $check::<5>, $check::<6>, $check::<MAX_LIMBS>]
                .into_iter()
                .for_each(|check| check(random));
        })
    };
}

#[test]
fn a_dot_product_is_within_its_length_in_units_for_each_term() {
    fn check<const M: usize>(random: &mut Random) {
        let (any, extreme, doubled) = (random.size(1..=MAX_ORDER), random.one_in(2), random.one_in(2));
        let terms = random.pick(&[1, any, MAX_ORDER]);
        let (count, weight) = if doubled { (terms / 2 + 1, 2.0) } else { (terms, 1.0) };
        let stride = count + PADDING;
        let (mut left, mut right, mut truth) = (vec![0.0; M * stride], vec![0.0; M * stride], Rational::new());
        for i in 0..count {
            let (a, b) = (limbs(random, M + 2, extreme), limbs(random, M + 2, extreme));
            (0..M).for_each(|u| (left[u * stride + i], right[u * stride + i]) = (weight * a[u], b[u]));
            truth += worth(&a) * worth(&b) * exact(weight);
        }
        let sum = dot::<Four, M>(Dot { left: &left, right: &right, stride, count, length: M, doubled });
        assert_carried(&sum);
        assert_within(&(worth(&sum) - truth), &units::<M>(weight * (count * M) as f64), "a dot product");
    }
    for_each_length!(check);
}

#[test]
fn a_sum_and_its_quotient_are_within_their_bounds_at_full_load() {
    fn check<const M: usize>(random: &mut Random) {
        let extreme = random.one_in(2);
        let (mut sum, mut truth, mut load) = (Sum::<f64, M>::new(), Rational::new(), 0.0);
        loop {
            let (mut a, mut b) = (limbs(random, M + 1, extreme), limbs(random, M + 1, extreme));
            let large = random.pick(&[0, 10, 200]);
            *if random.one_in(2) { &mut a[0] } else { &mut b[0] } += random.int(0..=large) as f64;
            let more = (a[0].abs() + 0.5) * (b[0].abs() + 0.5) + M as f64;
            if load + more >= RANGE {
                break;
            }
            sum.add(&std::array::from_fn(|j| a[j]), &std::array::from_fn(|j| b[j]));
            (truth, load) = (truth + worth(&a) * worth(&b), load + more);
        }
        let mut result = sum.limbs();
        let before = worth(&result);
        assert_within(&(truth - &before), &units::<M>(1.5 * load + 0.25), "a sum");
        let any = random.size(1..=MAX_ORDER);
        let divisor = random.pick(&[1, 3, any]) as f64;
        divide(&mut result, divisor, 1.0 / divisor);
        carry(&mut result);
        assert_carried(&result);
        assert_eq!((result[M - 1] * pow2(BITS * M as i64)).fract(), 0.0);
        assert_within(&(worth(&result) * exact(divisor) - before), &units::<M>(divisor / 2.0 + 0.6), "a quotient");
    }
    for_each_length!(check);
}

#[test]
fn digits_convert_to_limbs_or_are_out_of_range() {
    trials(2000, |random| {
        let x = Fixed::round(&random.fraction(60), random.int(1..=500)).0;
        let (factor, length) = (random.int(-32767..=32767) as i16, random.size(1..=MAX_LIMBS));
        let (near, far) = (random.int(-20..=0), random.int(-500..=2000));
        let shift = random.pick(&[near, near, far]) - x.near().mag().exponent();
        let truth = value(&x) * factor * power(shift);
        match convert(&x.row, factor, x.exponent + shift, length) {
            Some(row) => {
                assert_carried(&row[..=length]);
                assert_within(&(worth(&row) - truth), &power(-30 - BITS * length as i64), "a conversion");
            }
            None => assert!(truth.abs() > 80),
        }
    });
}

/// The terms of `y' = 64·x² - 64·z²` cancel. The less room `y` has, the larger they are in its scale.
#[test]
fn large_terms_are_scaled_down_or_else_added_in_digits() {
    let text = "x' = x^2; z' = z^2; y' = 64*x^2 - 64*z^2";
    let mut in_limbs = Vec::new();
    for room in 0..24 {
        let start = [(2, 3).into(), (2, 3).into(), power(-8)];
        let mut candidate = Candidate::new(program(text), &start, Kernel::best());
        let step = Step { mantissa: 3, exponent: -3 };
        candidate.expand(&Shape { step, decay: 2, bits: 200, scales: vec![0, 0, room], max_order: 120 }).unwrap();
        assert_within(&(candidate.path()[2].at(&1.into()) - power(-8)), &power(-170), "y, which is constant");
        in_limbs.push(candidate.series.is_in_limbs());
    }
    assert!(!in_limbs[0] && in_limbs[23] == Kernel::best().has_limbs());
}

/// The first load is too high since products grow with the order, the second by its number of terms.
#[test]
fn a_load_beyond_the_range_is_found() {
    let names = || (0..60).map(|i| format!("x{i}"));
    let many =
        names().map(|x| format!("{x}' = 0; ")).collect::<String>() + "y' = " + &names().collect::<Vec<_>>().join(" + ");
    for (text, exponent, max_order) in [("x' = x^2; z' = z^2; y' = 16*x^2 - 16*z^2", -1, 120), (&many, -9, 2)] {
        let program = program(text);
        let start = vec![(99, 100).into(); program.dim()];
        let mut candidate = Candidate::new(program, &start, Kernel::best());
        let step = Step { mantissa: 1, exponent };
        candidate.expand(&Shape { step, decay: 1, bits: 200, scales: vec![], max_order }).unwrap();
        assert!(!candidate.series.is_in_limbs(), "{text}");
    }
}
