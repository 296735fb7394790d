//! The fixed limits on input, and exact arithmetic that keeps within them.
//!
//! GMP aborts where it cannot allocate, so a size is checked before the number is made.

use crate::Error;
use rug::Rational;
use rug::ops::Pow;

/// The largest size of one kind that the library takes.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    most: u64,
    counted: &'static str,
}

pub const NUMBER_BITS: Limit = Limit { most: 1 << 24, counted: "bits in a numerator or denominator" };
pub const TOTAL_BITS: Limit = Limit { most: 1 << 31, counted: "bits in all the numbers of a text or a start" };
pub const EXPONENT: Limit = Limit { most: i32::MAX as u64, counted: "on the size of an exponent" };
pub const DEGREE: Limit = Limit { most: 1_000_000, counted: "on the degree" };
pub const DIMENSION: Limit = Limit { most: 500_000, counted: "variables" };
pub const ORDER: Limit = Limit { most: 100, counted: "on the order of a derivative" };
pub const NESTING: Limit = Limit { most: 100_000, counted: "levels of nesting" };
pub const NAME_BYTES: Limit = Limit { most: 256, counted: "bytes in a name" };
pub const TOKENS: Limit = Limit { most: 1 << 22, counted: "names, numbers and signs in a text" };
pub const NODES: Limit = Limit { most: 1 << 21, counted: "variables, sums and products in a compiled system" };
pub const EXPANSION: Limit = Limit { most: 1 << 23, counted: "terms and their factors" };
pub const TEXT_BYTES: Limit = Limit { most: 1 << 28, counted: "bytes in a text" };

impl Limit {
    pub fn most(self) -> u64 {
        self.most
    }

    /// Refuses a size above the limit.
    pub fn check(self, size: impl TryInto<u64>) -> Result<(), Exceeded> {
        if size.try_into().is_ok_and(|size| size <= self.most) { Ok(()) } else { Err(Exceeded(self)) }
    }
}

/// The limit that a size went past.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("over the limit of {} {}", .0.most, .0.counted)]
pub struct Exceeded(pub Limit);

impl Exceeded {
    /// The error for an argument, or another place that has a name.
    pub fn by(self, place: &str) -> Error {
        Error::TooLarge(format!("{place} is {self}"))
    }
}

/// Exact arithmetic that counts the bits it makes, so that a short text cannot fill the memory.
///
/// Operands are within [`NUMBER_BITS`], so no result is much over twice that when it is refused.
#[derive(Debug, Default)]
pub struct Budget {
    spent: u64,
}

impl Budget {
    /// Counts a number that was just made.
    pub fn admit(&mut self, value: Rational) -> Result<Rational, Exceeded> {
        let bits = length(&value);
        NUMBER_BITS.check(bits)?;
        self.spend(bits).map(|()| value)
    }

    /// Counts bits that were made elsewhere.
    pub fn spend(&mut self, bits: u64) -> Result<(), Exceeded> {
        self.spent += bits;
        TOTAL_BITS.check(self.spent)
    }

    pub fn add(&mut self, a: &Rational, b: &Rational) -> Result<Rational, Exceeded> {
        self.admit(Rational::from(a + b))
    }

    pub fn mul(&mut self, a: &Rational, b: &Rational) -> Result<Rational, Exceeded> {
        self.admit(Rational::from(a * b))
    }

    /// `b` is not zero.
    pub fn div(&mut self, a: &Rational, b: &Rational) -> Result<Rational, Exceeded> {
        self.admit(Rational::from(a / b))
    }

    /// `base` is not zero if `exponent` is negative.
    pub fn pow(&mut self, base: &Rational, exponent: i32) -> Result<Rational, Exceeded> {
        NUMBER_BITS.check((length(base) - 1) * u64::from(exponent.unsigned_abs()))?;
        self.admit(Rational::from(base.pow(exponent)))
    }
}

/// The bits of the longer of numerator and denominator: at least 1.
pub fn length(value: &Rational) -> u64 {
    value.numer().significant_bits().max(value.denom().significant_bits()).into()
}
