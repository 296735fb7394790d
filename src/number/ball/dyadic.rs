//! Balls whose midpoint is an exact binary number of any length.

use super::double::BallF64;
use super::rational::Ball;
use crate::number::{Mag, dyadic, floor_shifted};
use rug::{Float, Integer};

/// The numbers within `radius` of `mantissa · 2^exponent`.
#[derive(Clone, Debug)]
pub struct DyadicBall {
    pub mantissa: Integer,
    pub exponent: i64,
    pub radius: Mag,
}

impl DyadicBall {
    pub fn new((mantissa, exponent): (Integer, i64), radius: Mag) -> Self {
        Self { mantissa, exponent, radius }
    }

    /// About a finite float.
    pub fn about(mid: &Float, radius: Mag) -> Self {
        let (mantissa, exponent) = mid.to_integer_exp().expect("the midpoint is finite");
        Self { mantissa, exponent: exponent.into(), radius }
    }

    /// Holds both balls, about the midpoint of the first.
    pub fn hull(self, other: &Self) -> Self {
        let unit = self.exponent.min(other.exponent);
        let [a, b] = [&self, other].map(|ball| floor_shifted(ball.mantissa.clone(), ball.exponent - unit));
        let distance = BallF64::from(&(a - b)).shift(unit).mag();
        Self { radius: self.radius.max(distance + other.radius), ..self }
    }

    /// A ball that holds this one, with a radius of at least `2^finest` and of about `bits` bits, at most 52. The midpoint
    /// has no digit below those.
    pub fn into_ball(self, finest: i64, bits: i64) -> Ball {
        let finest = Mag::pow2(finest);
        // An exact value keeps all its digits.
        let unit = if self.mantissa.is_zero() { finest } else { Mag::pow2(self.exponent).max(finest) };
        let radius = if self.radius.is_zero() { unit } else { self.radius.max(finest) };
        let grid = radius.exponent() - bits;
        let mid = floor_shifted(self.mantissa, self.exponent - grid);
        // One more unit pays for cutting the midpoint.
        let units = radius.shift(-grid).to_f64().ceil() as u64 + 1;
        Ball::new(dyadic(mid, grid), dyadic(units.into(), grid))
    }
}

impl From<&DyadicBall> for BallF64 {
    fn from(ball: &DyadicBall) -> Self {
        Self::from(&ball.mantissa).shift(ball.exponent).widen(ball.radius)
    }
}
