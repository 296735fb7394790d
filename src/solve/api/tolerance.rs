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
        ball.into_ball(finest.max(-1.1 * MAX_SCALE as f64) as i64)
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
    pub fn judge_entries<'a>(&self, entries: impl IntoIterator<Item = (&'a Ball, Option<&'a Ball>)>) -> Verdict {
        let mut verdict = Verdict::Met;
        for (variable, (value, inner)) in entries.into_iter().enumerate() {
            let radius = value.exact_radius();
            if *radius <= self.eps {
                continue;
            }
            let least = (value.exact_mid().clone().abs() - radius).max(Rational::new());
            let mut allowed = Rational::from(&least * &self.rtol) + &self.eps;
            if let Some((share, inner)) = self.excess.as_ref().zip(inner) {
                allowed += Rational::from(share + 1) * inner.exact_radius();
            }
            if *radius <= allowed {
                continue;
            }
            let bits = ExtFloat::from_rational(radius).log2() - ExtFloat::from_rational(&allowed).log2();
            if least.is_zero() && !self.rtol.is_zero() {
                return Verdict::Unsigned { variable, bits };
            }
            if !matches!(verdict, Verdict::Short(most) if most > bits) {
                verdict = Verdict::Short(bits.max(0.0));
            }
        }
        verdict
    }
}
