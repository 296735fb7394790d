//! A curve cut to two words, which takes a double to a ball of doubles without allocating.

use super::curve::{Curve, length, sign_word};
use crate::number::{Ball, Mag, floor_scaled, pow2};
use crate::proof::step::roundings;
use crate::series::Step;
use rug::float::Round;
use rug::{Float, Rational};

/// Sums and differences of times stay under `2^SUM_BITS`, which leaves room for their roundings and a sign.
const SUM_BITS: i64 = 126;
/// The same for the sums that are held in one word.
const WORD_BITS: i64 = 62;
/// A coefficient is at most `2^KEPT_BITS`: far more than a double holds, and room to add up `2^40` of them.
const KEPT_BITS: i64 = 84;
/// A curve that has room gets `GUARD_BITS` more bits, which keep the roundings here below its own.
const GUARD_BITS: i64 = 2;
/// The argument `s` has `PLACES` bits behind the point, so that its product with the mantissa of a step fits.
const PLACES: i64 = SUM_BITS - 15;

/// Converts a time to the argument `s` of one step.
#[derive(Debug)]
pub struct StepTimes {
    /// The first and the last double that lie in the step wherever `t0` is.
    ends: [f64; 2],
    step: Step,
    /// The time at `s = 0` in units of `2^(step.exponent - PLACES)`, rounded down, modulo `2^128`.
    origin: i128,
    /// Bounds the error of `s`.
    error: Mag,
}

/// `floor(x · 2^shift)` modulo `2^128`, for a finite `x`.
fn wrapped(x: f64, shift: i64) -> i128 {
    let (field, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i64, i128::from(x.to_bits() & ((1 << 52) - 1)));
    let size = if field == 0 { fraction } else { fraction | 1 << 52 };
    let mantissa = if x < 0.0 { -size } else { size };
    match field.max(1) - 1075 + shift {
        128.. => 0,
        up @ 0.. => mantissa << up,
        down => mantissa >> (-down).min(127),
    }
}

impl StepTimes {
    /// For a step that begins once the time `start` has gone since `t0`.
    pub fn new(t0: &Ball, start: &Rational, step: Step) -> Self {
        let origin = Rational::from(start * step.mantissa.signum()) + t0.exact_mid();
        let end = step.wide().to_rational() + &origin;
        let rounded = |time: Rational, round| Float::with_val_round(53, time, round).0.to_f64_round(round);
        let first = rounded((&origin).min(&end).clone() + t0.exact_radius(), Round::Up);
        let last = rounded((&origin).max(&end).clone() - t0.exact_radius(), Round::Down);
        let origin = floor_scaled(&origin, PLACES - step.exponent).to_i128_wrapping();
        let error = Mag::pow2(1 - PLACES) + Mag::of(t0.exact_radius()).over(step.length());
        Self { ends: [first, last], step, origin, error }
    }

    /// About `s · 2^128`, if the time is surely in the step.
    ///
    /// The time since the origin is then under `2^SUM_BITS` units, so it is right modulo `2^128`. It is within a unit,
    /// also after it is kept inside the step, and the division loses less than one more.
    pub fn argument(&self, t: f64) -> Option<u128> {
        (self.ends[0] <= t && t <= self.ends[1]).then(|| {
            let (mantissa, since) = (self.step.mantissa, wrapped(t, PLACES - self.step.exponent));
            let (length, since) = (i128::from(mantissa).abs(), since.wrapping_sub(self.origin));
            let gone = if mantissa < 0 { -since } else { since }.clamp(0, (length << PLACES) - 1);
            (gone as u128 / length as u128) << (128 - PLACES)
        })
    }
}

/// Encloses a function on [0, 1] by a polynomial with whole coefficients of two words.
#[derive(Debug)]
pub struct ShortCurve {
    /// By falling order. Their sizes add up to less than `2^SUM_BITS`.
    coefficients: Vec<i128>,
    /// The sizes of so many add up to less than `2^WORD_BITS`.
    narrow: usize,
    /// A power of two, whose products with the numbers from 1 to `2^127` are normal doubles.
    unit: f64,
    /// Bounds the error of Horner's rule at an argument of the step, in units. It is at least 1.
    error: f64,
}

/// `floor(n · 2^shift)`, which must fit, for `n` in two's complement.
fn shifted(n: &[u64], shift: i64) -> i128 {
    let down = (-shift).max(0) as usize;
    let word = |j: usize| u128::from(n.get(down / 64 + j).copied().unwrap_or(sign_word(n)));
    let whole = (word(0) | word(1) << 64) >> (down % 64) | word(2) << 64 << (64 - down % 64);
    (whole as i128) << shift.max(0)
}

/// `x` after at most three roundings.
#[inline(always)]
fn double(x: u128) -> f64 {
    (x >> 64) as u64 as f64 * pow2(64) + x as u64 as f64
}

/// `x · s / 2^128`, less than 3 too low.
#[inline(always)]
fn product(x: i128, s: u128) -> i128 {
    let (high, low) = (i128::from((x >> 64) as i64), u128::from(x as u64));
    let (first, second) = ((s >> 64) as u64, s as u64);
    high * i128::from(first) + ((high * i128::from(second)) >> 64) + ((low * u128::from(first)) >> 64) as i128
}

/// The same for one word, off by less than 2.
#[inline(always)]
fn narrow_product(x: i64, s: u128) -> i64 {
    ((i128::from(x) * i128::from((s >> 65) as i64)) >> 63) as i64
}

impl ShortCurve {
    /// To be read at the arguments of `times`. `None` if its values come near either end of the range of doubles.
    pub fn new(curve: &Curve, times: &StepTimes) -> Option<Self> {
        let (packed, terms) = (&curve.packed, curve.packed.terms());
        let longest = packed.rows().map(length).max().unwrap_or(0);
        let shift = (KEPT_BITS - longest).min(GUARD_BITS);
        let unit = Some(packed.unit - shift).filter(|unit| (-1022..=1023 - 128).contains(unit))?;
        let mut coefficients: Vec<i128> = packed.rows().map(|row| shifted(row, shift)).collect();
        // Zero is within a unit of all that was rounded down to 0 or -1.
        coefficients.truncate(coefficients.iter().rposition(|&c| c != 0 && c != -1).map_or(0, |last| last + 1));
        let slope: f64 = (0..).zip(&coefficients).map(|(k, c)| f64::from(k) * double(c.unsigned_abs())).sum();
        let slope = Mag::new(slope) * (Mag::new(1.0) + roundings(terms + 4));
        let packing = curve.error + Mag::count(terms).shift(packed.unit);
        let error = packing.shift(-unit) + Mag::count(4 * terms + 1) + slope * times.error;
        coefficients.reverse();
        let sums = coefficients.iter().scan(0, |sum, c| {
            *sum += c.abs();
            Some(*sum)
        });
        let narrow = sums.take_while(|&sum| sum < 1 << WORD_BITS).count();
        Some(Self { coefficients, narrow, unit: pow2(unit), error: error.to_f64() })
    }

    /// A midpoint, and a radius that is normal or infinite.
    pub fn at(&self, argument: u128) -> (f64, f64) {
        let (narrow, wide) = self.coefficients.split_at(self.narrow);
        let sum = narrow.iter().fold(0, |sum, &c| narrow_product(sum, argument) + c as i64);
        let (mid, rounding) = if wide.is_empty() {
            (sum as f64, sum.abs_diff(sum as f64 as i64) as f64)
        } else {
            let sum = wide.iter().fold(sum.into(), |sum, &c| product(sum, argument) + c);
            (sum as f64, double(sum.abs_diff(sum as f64 as i128)))
        };
        // The factor outweighs the five roundings of the radius.
        (mid * self.unit, (rounding + self.error) * (1.0 + pow2(-50)) * self.unit)
    }
}
