//! One variable over a step, packed, and its value at a time.

use super::integer::bit_length;
use crate::number::{DyadicBall, Mag, floor_scaled, pow2};
use crate::proof::step::roundings;
use crate::series::Packed;
use rug::integer::Order;
use rug::{Integer, Rational};

/// Encloses a function `y` on [0, 1].
#[derive(Debug)]
pub struct Curve {
    /// The coefficients of `G`, each within a unit of those of a polynomial `P`.
    pub packed: Packed,
    /// Bounds `|y - P|`.
    pub error: Mag,
}

/// The word that continues a number in two's complement.
#[inline(always)]
pub(super) fn sign_word(words: &[u64]) -> u64 {
    words.last().map_or(0, |&top| (top as i64 >> 63) as u64)
}

/// An `e` with `|n| <= 2^e`.
pub(super) fn length(n: &[u64]) -> i64 {
    64 * n.len() as i64 - i64::from((n[n.len() - 1] ^ sign_word(n)).leading_zeros())
}

/// About a bound on `|n| · 2^-exponent`: the words below the two top ones add less than one to them.
/// It takes three roundings, and is at least `2^-400`.
fn size(n: &[u64], exponent: i64) -> f64 {
    let word = |from_top: usize| n.len().checked_sub(from_top).map_or(u64::MAX, |j| n[j] ^ sign_word(n));
    (word(1) as f64 * pow2(64) + word(2) as f64 + 1.0) * pow2((64 * (n.len() as i64 - 2) - exponent).max(-400))
}

/// Sets `sum` to `floor(sum · s) + coefficient`, which must fit it. The words of `s` all lie behind
/// the point, and the others are in two's complement.
#[inline(always)]
fn multiply_add(sum: &mut [u64], s: &[u64], coefficient: &[u64], product: &mut [u64]) {
    product[..sum.len()].fill(0);
    let negative = sign_word(sum);
    for (j, &factor) in s.iter().enumerate() {
        let mut carry = 0;
        for (slot, &word) in product[j..].iter_mut().zip(&*sum) {
            let wide = u128::from(word) * u128::from(factor) + u128::from(*slot) + u128::from(carry);
            (*slot, carry) = (wide as u64, (wide >> 64) as u64);
        }
        product[j + sum.len()] = carry;
    }
    // Read without its sign, a negative sum was too large by the place above its top word.
    let mut borrow = 0;
    for (slot, &factor) in product[sum.len()..].iter_mut().zip(s) {
        let wide = i128::from(*slot) - i128::from(factor & negative) + borrow;
        (*slot, borrow) = (wide as u64, wide >> 64);
    }
    let (mut carry, above) = (0, sign_word(coefficient));
    for (j, (slot, &word)) in sum.iter_mut().zip(&product[s.len()..]).enumerate() {
        let wide = u128::from(word) + u128::from(*coefficient.get(j).unwrap_or(&above)) + carry;
        (*slot, carry) = (wide as u64, wide >> 64);
    }
}

/// Horner's rule at `s` cut to `width` words, for sums that fit that width. They start with `used` words,
/// and keep `spare` bits above their coefficients.
#[inline(always)]
fn horner(rows: &[&[u64]], s: &Rational, spare: i64, width: usize, mut used: usize, words: &mut [u64]) -> Integer {
    let (fraction, words) = words.split_at_mut(width);
    let (sum, product) = words.split_at_mut(width);
    if *s < 1 {
        floor_scaled(s, 64 * width as i64).write_digits(fraction, Order::Lsf);
    } else {
        fraction.fill(u64::MAX);
    }
    for row in rows.iter().rev() {
        while used < width && length(row) + spare >= 64 * used as i64 {
            sum[used] = sign_word(&sum[..used]);
            used += 1;
        }
        multiply_add(&mut sum[..used], fraction, row, product);
    }
    Integer::from_digits(&sum[..used], Order::Lsf).keep_signed_bits(64 * used as u32)
}

impl Curve {
    /// A unit so fine that a curve with `terms` terms is read with at most `2^cut` beside its error.
    pub fn unit(terms: usize, cut: i64) -> i64 {
        cut - bit_length(2 * terms + 1)
    }

    /// `y(s)`, for `s` in [0, 1].
    ///
    /// The cut of each coefficient costs a unit, and Horner's rule one at each term. With `2^b` above
    /// `n² · max |c_k|`, which bounds `|G'|`, moving `s` by `2^-b` costs one more.
    pub fn at(&self, s: &Rational) -> DyadicBall {
        let (rows, terms): (Vec<_>, _) = (self.packed.rows().collect(), self.packed.terms());
        let longest = rows.iter().map(|row| length(row)).max().unwrap_or(0);
        let spare = bit_length(terms);
        // Few words are quickest in loops of a known length. Of many, the late coefficients need only some.
        let value = match ((longest + 2 * spare) / 64 + 1) as usize {
            ..=2 => horner(&rows, s, spare, 2, 2, &mut [0; 8]),
            3 => horner(&rows, s, spare, 3, 3, &mut [0; 12]),
            4 => horner(&rows, s, spare, 4, 4, &mut [0; 16]),
            width => horner(&rows, s, spare, width, 1, &mut vec![0; 4 * width]),
        };
        DyadicBall::new((value, self.packed.unit), self.error + Mag::count(2 * terms + 1).shift(self.packed.unit))
    }

    /// The same for every `s` from `from` to `to`, by `|G'| <= Σ k·|c_k|·to^(k-1)`.
    pub fn over(&self, from: &Rational, to: &Rational) -> DyadicBall {
        let half: Rational = Rational::from(to - from) >> 1;
        let mut ball = self.at(&Rational::from(from + &half));
        let later = || self.packed.rows().enumerate().skip(1);
        let longest = later().map(|(_, row)| length(row)).max().unwrap_or(0);
        // Sizes and powers that would underflow are raised. A term takes at most `2n + 10` roundings in all.
        let (mut slope, mut power, to) = (0.0, 1.0, Mag::of(to).to_f64().max(pow2(-400)));
        for (k, row) in later() {
            (slope, power) = (slope + k as f64 * size(row, longest) * power, (power * to).max(pow2(-400)));
        }
        let slope = Mag::new(slope) * (Mag::new(1.0) + roundings(2 * self.packed.terms() + 10));
        ball.radius += slope.shift(self.packed.unit + longest) * Mag::of(&half);
        ball
    }
}
