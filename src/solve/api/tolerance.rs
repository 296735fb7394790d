//! The radius that the caller accepts.

use super::solution::Solution;
use crate::Error;
use crate::number::{Ball, DyadicBall, ExtFloat, approximate};
use crate::series::MAX_SCALE;
use rug::Rational;

/// No radius is below `2^-FINEST_BITS` of the tolerance, for the digits would fill the memory.
const FINEST_BITS: f64 = 256.0;
/// Without `eps`, a ball that holds zero meets no tolerance however small it is. Its radius is at least `2^FINEST_ZERO`.
const FINEST_ZERO: f64 = -16384.0;
/// A radius is rounded up to `RADIUS_BITS` bits, or to `SHARP_RADIUS_BITS` if it is to be compared with an inner one.
const RADIUS_BITS: i64 = 9;
const SHARP_RADIUS_BITS: i64 = 48;

/// A ball passes if `radius <= eps + rtol · |y|` for every `y` in it. With an `excess`, it may be wider by
/// `1 + excess` times its inner radius.
#[derive(Clone, Debug)]
pub struct Tolerance {
    pub eps: Rational,
    pub rtol: Rational,
    pub excess: Option<Rational>,
    /// `log2` of `eps` and `rtol`: minus infinity for zero.
    pub absolute: f64,
    pub relative: f64,
}

/// A ball, with its inner ball if it has one.
pub type Entry<'a> = (&'a Ball, Option<&'a Ball>);

/// How a state compares with the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Met,
    /// About this many bits are missing.
    Short(f64),
    /// This variable may be zero, so that a relative tolerance says nothing yet. At most `bits` are
    /// missing, which is infinite if there is no `eps`.
    Unsigned {
        variable: usize,
        bits: f64,
    },
}

impl Tolerance {
    pub fn new(eps: Rational, rtol: Rational) -> Result<Self, Error> {
        if eps.is_negative() || (eps.is_zero() && rtol.is_zero()) {
            return Err(Error::InvalidArgument(format!(
                "eps is {}: it is the largest radius to accept, and must be positive, or 0 beside a relative tolerance",
                approximate(&eps, 6)
            )));
        }
        let (absolute, relative) = (ExtFloat::from_rational(&eps).log2(), ExtFloat::from_rational(&rtol).log2());
        Ok(Self { eps, rtol, excess: None, absolute, relative })
    }

    pub fn with_excess(self, excess: Option<Rational>) -> Self {
        Self { excess, ..self }
    }

    /// About `log2` of the radius that passes, for a value of size `2^size`.
    pub fn allowed(&self, size: f64) -> f64 {
        self.allowed_up_to(f64::INFINITY, size)
    }

    /// The same, if `rtol` is taken to be at most `2^loosest`.
    pub fn allowed_up_to(&self, loosest: f64, size: f64) -> f64 {
        self.absolute.max(self.relative.min(loosest) + size)
    }

    /// Holds `ball`, without the digits that lie far below the tolerance.
    pub fn round(&self, ball: DyadicBall) -> Ball {
        let is_zero = ball.mantissa.is_zero();
        let size = if is_zero {
            f64::NEG_INFINITY
        } else {
            (i64::from(ball.mantissa.significant_bits()) + ball.exponent) as f64
        };
        let holds_zero = is_zero || (!ball.radius.is_zero() && size < ball.radius.exponent() as f64);
        let finest = if holds_zero && self.eps.is_zero() {
            FINEST_ZERO
        } else {
            self.allowed_up_to(0.0, size).min(0.0) - FINEST_BITS
        };
        let bits = if self.excess.is_some() { SHARP_RADIUS_BITS } else { RADIUS_BITS };
        ball.into_ball(finest.max(-1.1 * MAX_SCALE as f64) as i64, bits)
    }

    /// Compares balls that have no inner ones, exactly.
    pub fn judge(&self, values: &[Ball]) -> Verdict {
        self.judge_entries(values.iter().map(|value| (value, None)))
    }

    /// Compares the values and the Jacobian of a state, with their inner balls, exactly.
    pub fn judge_state(&self, state: &Solution) -> Verdict {
        self.judge_entries(state.entries())
    }

    /// The same for any balls, each with its inner one.
    pub fn judge_entries<'a>(&self, entries: impl IntoIterator<Item = Entry<'a>>) -> Verdict {
        let mut verdict = Verdict::Met;
        for (variable, entry) in entries.into_iter().enumerate() {
            if *entry.0.exact_radius() <= self.eps {
                continue;
            }
            let (gap, allowed) = (self.gap(entry), self.allowed_gap(entry));
            if gap <= allowed {
                continue;
            }
            let bits = ExtFloat::from_rational(&gap).log2() - ExtFloat::from_rational(&allowed).log2();
            if !self.rtol.is_zero() && entry.0.contains(&0) {
                return Verdict::Unsigned { variable, bits };
            }
            if !matches!(verdict, Verdict::Short(most) if most > bits) {
                verdict = Verdict::Short(bits.max(0.0));
            }
        }
        verdict
    }

    /// The part of a radius that more work may remove: with an excess, that beyond the inner radius.
    pub fn gap(&self, (value, inner): Entry) -> Rational {
        let inner = inner.filter(|_| self.excess.is_some());
        (value.exact_radius() - inner.map_or(Rational::ZERO, Ball::exact_radius)).into()
    }

    /// The largest [gap](Self::gap) that passes.
    pub fn allowed_gap(&self, (value, inner): Entry) -> Rational {
        let least = (value.exact_mid().clone().abs() - value.exact_radius()).max(Rational::new());
        let beyond = self.excess.as_ref().zip(inner).map(|(share, inner)| Rational::from(share * inner.exact_radius()));
        least * &self.rtol + &self.eps + beyond.unwrap_or_default()
    }
}
