//! Linear combinations of rows, with the step and the scales folded into word multipliers.

use rug::Rational;

use super::Fault;
use super::circuit::{Coefficient, Linear, Numerator};
use super::digits::{self, BITS};
use super::shape::ceil_log2;
use crate::number::{Mag, floor_scaled};

/// The largest multiplier.
const WORD: i128 = 1 << 32;
/// The multipliers between two carries add up to at most this, so their products to at most 2^61.
const BUDGET: i64 = 1 << 34;

/// Adds `multiplier` times a source row, moved `place` digits to the right.
#[derive(Clone, Copy, Debug)]
struct Pass {
    source: usize,
    multiplier: i64,
    place: i64,
    /// Whether the sum must be carried first.
    carry: bool,
}

/// `Σ multiplier · B^-place · source / divisor`.
#[derive(Clone, Debug, Default)]
pub struct Combination {
    passes: Vec<Pass>,
    /// How many of the passes apply above order 0, where there is no constant.
    varying: usize,
    divisor: u64,
    /// The digits that the sum needs before the point.
    top: usize,
    /// The sum of the multipliers' sizes, and 4 for each constant that was rounded.
    weight: i64,
    /// The same sum since the last carry.
    load: i64,
}

impl Combination {
    fn clear(&mut self, divisor: u64) {
        self.passes.clear();
        (self.divisor, self.top, self.weight, self.load) = (divisor, 0, 0, 0);
    }

    #[inline(always)]
    fn push(&mut self, source: usize, multiplier: i64, place: i64) {
        if multiplier == 0 {
            return;
        }
        let carry = self.load + multiplier.abs() > BUDGET;
        self.load = multiplier.abs() + if carry { 0 } else { self.load };
        self.weight += multiplier.abs();
        self.top = self.top.max((-place).max(0) as usize);
        self.passes.push(Pass { source, multiplier, place, carry });
    }

    /// Adds `value · 2^shift · source`, for a value below 2^98.
    #[inline(always)]
    fn push_short(&mut self, source: usize, value: i128, shift: i64) {
        let mut place = -shift.div_euclid(BITS);
        let mut value = value << shift.rem_euclid(BITS);
        while value.abs() > WORD {
            let (_, digit) = digits::split((value % (1 << BITS)) as i64);
            self.push(source, digit, place);
            (value, place) = ((value - i128::from(digit)) >> BITS, place - 1);
        }
        self.push(source, value as i64, place);
    }

    /// Adds `value · 2^shift · source`, with the factor cut two digits below the longest row.
    /// A source is below `B/2 + 1`, so that errs by less than a multiplier of 4 can drop.
    fn push_long(&mut self, source: usize, value: &Rational, shift: i64, length: usize) {
        let last = length as i64 + 2;
        let row = digits::from_integer(&floor_scaled(value, shift + BITS * last));
        for (back, &digit) in row.iter().rev().enumerate() {
            self.push(source, digit, last - back as i64);
        }
        self.weight += 4;
    }

    /// Becomes `2^shift` times the row at 0.
    pub fn set_shift(&mut self, shift: i64) {
        self.clear(1);
        self.push_short(0, 1, shift);
        self.varying = self.passes.len();
    }

    /// Becomes `factor · 2^shift · linear`, for rows of at most `length` digits.
    ///
    /// `source` gives the place of a node's row and its scale; for `None`, those of the number 1.
    /// A term that outweighs the result by far more than the precision is an overflow.
    #[inline(always)]
    pub fn set(
        &mut self,
        linear: &Linear,
        (factor, shift): (i16, i64),
        length: usize,
        source: impl Fn(Option<usize>) -> (usize, i64),
    ) -> Result<(), Fault> {
        self.clear(linear.divisor);
        let add = |this: &mut Self, coefficient: &Coefficient, node| {
            let (row, scale) = source(node);
            let shift = shift + scale;
            if coefficient.log2 + shift as f64 > (BITS * (2 * length as i64 + 16)) as f64 {
                return Err(Fault::Overflow);
            }
            match &coefficient.numerator {
                Numerator::Short { mantissa: 0, .. } => {}
                Numerator::Short { mantissa, exponent } => {
                    let value = i128::from(*mantissa) * i128::from(factor);
                    this.push_short(row, value, shift + exponent);
                }
                Numerator::Long(value) => {
                    this.push_long(row, &Rational::from(value * factor), shift, length);
                }
            }
            Ok(())
        };
        for (coefficient, node) in &linear.terms {
            add(self, coefficient, Some(*node))?;
        }
        self.varying = self.passes.len();
        add(self, &linear.constant, None)?;
        // A carry leaves the first digit as it is, so no product may land there.
        self.top += usize::from(self.weight > BUDGET);
        Ok(())
    }

    /// The scratch digits that [`Combination::apply`] needs for a result of `length`.
    pub fn room(&self, length: usize) -> usize {
        self.top + length + 2
    }

    /// About how many multiplications [`Combination::apply`] takes.
    #[inline(always)]
    pub fn work(&self, length: usize) -> usize {
        (self.varying + 4) * (length + 2)
    }

    /// The combination of rows of `width` digits, divided by `extra`: `length` carried digits behind
    /// the point, between two zeros. The constant counts if `first` is set.
    #[inline(always)]
    pub fn apply<'a>(
        &self,
        (rows, width): (&[i64], usize),
        first: bool,
        extra: u64,
        length: usize,
        scratch: &'a mut [i64],
    ) -> Result<&'a [i64], Fault> {
        let sum = &mut scratch[..self.room(length)];
        sum.fill(0);
        let passes = if first { self.passes.len() } else { self.varying };
        for pass in &self.passes[..passes] {
            if pass.carry {
                digits::carry(sum);
            }
            if let Some(target) = sum.get_mut((self.top as i64 + pass.place) as usize..) {
                for (slot, digit) in target.iter_mut().zip(&rows[pass.source..][..width]) {
                    *slot += pass.multiplier * digit;
                }
            }
        }
        match self.divisor * extra {
            1 => {}
            both if both <= 1 << 32 => digits::divide(sum, both),
            _ => [self.divisor, extra].into_iter().for_each(|q| digits::divide(sum, q)),
        }
        digits::carry(sum);
        if sum[..=self.top].iter().any(|&digit| digit != 0) {
            return Err(Fault::Overflow);
        }
        sum[self.top + length + 1] = 0;
        Ok(&sum[self.top..])
    }

    /// Bounds the errors of `orders` results, the `k`-th times its `extra`, in units of
    /// `2^(scale - bits)`.
    ///
    /// Dividing and rounding err by under 0.51 units of the last digit. A pass drops the digits
    /// more than one place behind it: under `|multiplier| · 2^-28.9` units, before the division.
    /// [`Shape::lengths`](super::Shape::lengths) makes that unit at most `1/(k + 1)` of ours, and
    /// those fractions add up to at most `1 + log2(orders)`.
    pub fn rounding(&self, orders: usize) -> Mag {
        let dropped = Mag::new(self.weight as f64) * Mag::new(1.01).shift(-29);
        let harmonic = Mag::count(1 + ceil_log2(orders) as usize);
        Mag::new(0.51) * Mag::count(orders) + dropped.over(Mag::new(self.divisor as f64)) * harmonic
    }
}
