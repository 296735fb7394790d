//! From intervals to balls and back, with no rational in between: one near `2^-NUMBER_BITS` would take megabytes.

use super::ball::double::BallF64;
use super::ball::dyadic::DyadicBall;
use super::ball::multiprecision::BallMp;
use super::interval::{Interval, rounded};
use super::scalar::ext_float::ExtFloat;
use super::scalar::mag::Mag;
use rug::Float;
use rug::float::Round;

/// Within `2^±RANGE` an [`ExtFloat`] is a [`Float`].
const RANGE: i64 = 1 << 28;

impl Interval {
    /// Holds all within `margin` of the numbers from `low` to `high`, unless one of the three is out of range.
    pub fn around([low, high]: [&Float; 2], margin: Mag, bits: u32) -> Option<Self> {
        let margin = if margin.is_zero() { margin } else { margin.max(Mag::pow2(-RANGE)) };
        let margin = float(margin.guess())?;
        Self::between(rounded(bits, low - &margin, Round::Down), rounded(bits, high + &margin, Round::Up)).ok()
    }

    /// The same for ends that are doubles.
    pub fn around_doubles(ends: [ExtFloat; 2], margin: Mag, bits: u32) -> Option<Self> {
        let [low, high] = ends.map(|end| if end.exponent() < -RANGE { Some(Float::new(53)) } else { float(end) });
        Self::around([&low?, &high?], margin + Mag::pow2(-RANGE), bits)
    }

    /// Holds a ball, unless that is out of range.
    pub fn around_ball(ball: &BallMp, bits: u32) -> Option<Self> {
        Self::around([&ball.mid; 2], ball.radius, bits)
    }

    /// The bits of its ends.
    pub fn precision(&self) -> u32 {
        if let Self::Between(low, _) = self { low.prec() } else { 64 }
    }

    /// A ball that holds it, if it is bounded.
    pub fn to_ball(&self, bits: u32) -> Option<BallMp> {
        let (low, high) = Some(self.ends(bits)).filter(|_| self.is_bounded())?;
        let mid = Float::with_val(bits, &low + &high) >> 1;
        let radius = rounded(53, &high - &mid, Round::Up).max(&rounded(53, &mid - &low, Round::Up));
        Some(BallMp { mid, radius: Mag::exactly(ExtFloat::from_float(&radius)) })
    }

    /// The same in doubles.
    pub fn to_ball_f64(&self) -> Option<BallF64> {
        self.to_ball(64).map(|ball| BallF64::from(&ball.mid).widen(ball.radius))
    }
}

impl DyadicBall {
    /// Holds all within `margin` of it, unless that is out of range.
    pub fn to_interval(&self, margin: Mag, bits: u32) -> Option<Interval> {
        let exponent = i32::try_from(if self.mantissa.is_zero() { 0 } else { self.exponent })
            .ok()
            .filter(|&exponent| i64::from(exponent).abs() < RANGE)?;
        let mid = Float::with_val(self.mantissa.significant_bits().max(2), &self.mantissa) << exponent;
        Interval::around([&mid; 2], if margin.is_zero() { self.radius } else { self.radius + margin }, bits)
    }
}

fn float(x: ExtFloat) -> Option<Float> {
    (x.exponent().abs() <= RANGE + 1).then(|| x.to_float())
}
