//! Balls of about the precision of a double.

use crate::number::scalar::ext_float::ExtFloat;
use crate::number::scalar::mag::{LowerBound, Mag, Near};
use rug::{Float, Integer};
use std::ops::{Add, Mul};

/// The numbers within `radius` of `mid`.
#[derive(Clone, Copy, Debug)]
pub struct BallF64 {
    mid: ExtFloat,
    radius: Mag,
}

impl BallF64 {
    pub const ZERO: Self = Self { mid: ExtFloat::ZERO, radius: Mag::ZERO };

    /// The one number that `x` is.
    #[inline(always)]
    pub fn point(x: ExtFloat) -> Self {
        Self { mid: x, radius: Mag::ZERO }
    }

    /// A result that was rounded once, and was within `radius` before.
    #[inline(always)]
    fn rounded(mid: ExtFloat, radius: Mag) -> Self {
        Self { mid, radius: radius + Mag::exactly(mid).shift(-52) }
    }

    #[inline(always)]
    pub fn widen(self, more: Mag) -> Self {
        Self { radius: self.radius + more, ..self }
    }

    /// `self · 2^exponent`, exactly.
    #[inline(always)]
    pub fn shift(self, exponent: i64) -> Self {
        Self { mid: self.mid.shift(exponent), radius: self.radius.shift(exponent) }
    }

    /// Bounds the size of every number in it.
    #[inline(always)]
    pub fn mag(self) -> Mag {
        Mag::exactly(self.mid) + self.radius
    }

    /// Bounds `max(0, x)` for every `x` in it.
    #[inline(always)]
    pub fn positive_part(self) -> Mag {
        // Rounding to nearest keeps the sign of the top end.
        let top = self.mid + self.radius.guess();
        if top > ExtFloat::ZERO { Self::rounded(top, Mag::ZERO).mag() } else { Mag::ZERO }
    }

    /// Whether all its numbers are positive, or else all negative; `None` if it holds zero.
    pub fn sign(self) -> Option<bool> {
        (self.radius < Mag::exactly(self.mid)).then_some(self.mid > ExtFloat::ZERO)
    }

    /// Bounds the size of every number in it from below. The factor outweighs the rounding of the difference.
    pub fn least(self) -> LowerBound {
        LowerBound(if self.sign().is_some() {
            (self.mid.abs() - self.radius.guess()).times(0.999)
        } else {
            ExtFloat::ZERO
        })
    }

    #[inline(always)]
    pub fn radius(self) -> Mag {
        self.radius
    }

    /// The lower and the upper end. Their exponents must fit 32 bits.
    pub fn ends(self) -> [rug::Rational; 2] {
        [-1, 1].map(|sign| self.mid.to_rational() + self.radius.to_rational() * sign)
    }

    /// The middle, for use in a guess.
    #[inline(always)]
    pub fn guess(self) -> ExtFloat {
        self.mid
    }
}

impl From<Near> for BallF64 {
    #[inline(always)]
    fn from(near: Near) -> Self {
        Self { mid: near.guess(), radius: near.mag().shift(-50) }
    }
}

impl From<&Float> for BallF64 {
    fn from(x: &Float) -> Self {
        Self::rounded(ExtFloat::from_float(x), Mag::ZERO)
    }
}

impl From<&Integer> for BallF64 {
    /// Truncating to 53 bits errs by no more than [`BallF64::rounded`] adds to the radius.
    fn from(x: &Integer) -> Self {
        Self::rounded(ExtFloat::from_integer(x), Mag::ZERO)
    }
}

impl Add for BallF64 {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::rounded(self.mid + other.mid, self.radius + other.radius)
    }
}

impl Mul for BallF64 {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::rounded(self.mid * other.mid, self.mag() * other.radius + self.radius * Mag::exactly(other.mid))
    }
}

#[cfg(test)]
impl BallF64 {
    pub fn contains(self, x: &rug::Rational) -> bool {
        let [low, high] = self.ends();
        low <= *x && *x <= high
    }
}
