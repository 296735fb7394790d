//! Affine forms: mean-value enclosures of real numbers that depend on uncertain inputs.

use super::ball::rational::Ball;
use super::function::Function;
use super::interval::{Interval, IntervalError};
use super::tail::Tail;
use rug::{Float, Rational};
use std::collections::BTreeMap;

/// A function `g(b)` of the uncertain inputs, each of which is scaled to some `b[k]` in [-1, 1].
///
/// By the mean value theorem `g(b)` lies in `centre + Σ slopes[k] · b[k]`.
#[derive(Clone, Debug)]
pub struct AffineForm {
    /// `g(0)`.
    pub centre: Interval,
    /// The range of `g` by plain interval arithmetic, if it has slopes.
    range: Option<Interval>,
    /// Encloses the slope of `g` in `b[k]` between 0 and any `b`, for each input `k` that `g` depends on.
    pub slopes: BTreeMap<usize, Interval>,
}

/// Why an operation on affine forms has no enclosure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AffineError {
    AtCentre(IntervalError),
    /// The operation succeeds at `b = 0`, but not over the whole box of inputs.
    TooWide,
}

impl From<Interval> for AffineForm {
    fn from(centre: Interval) -> Self {
        Self { centre, range: None, slopes: BTreeMap::new() }
    }
}

impl From<Rational> for AffineForm {
    fn from(value: Rational) -> Self {
        Interval::Exact(value).into()
    }
}

impl AffineForm {
    /// The value, if it is known exactly.
    pub fn exact(&self) -> Option<&Rational> {
        match &self.centre {
            Interval::Exact(value) if !self.is_uncertain() => Some(value),
            _ => None,
        }
    }

    pub fn is_uncertain(&self) -> bool {
        !self.slopes.is_empty()
    }

    pub(super) fn range(&self) -> &Interval {
        self.range.as_ref().unwrap_or(&self.centre)
    }

    /// Succeeds if all its intervals are bounded, as those of a ball must be.
    pub fn check_bounded(&self) -> Result<(), AffineError> {
        self.check(|interval| if interval.is_bounded() { Ok(()) } else { Err(IntervalError::TooLarge) })?;
        if self.slopes.values().all(Interval::is_bounded) { Ok(()) } else { Err(AffineError::TooWide) }
    }

    /// Of two forms of one function, the one with the smaller ball. A bounded form goes before any other.
    pub fn narrower<'a>(&'a self, other: &'a Self) -> &'a Self {
        let width = |form: &Self| {
            let centre = match &form.centre {
                Interval::Exact(_) => Float::new(32),
                Interval::Between(low, high) => Float::with_val(32, high - low),
            };
            (form.check_bounded().is_err(), form.slopes.values().fold(centre, |sum, slope| sum + slope.sizes(32).1 * 2))
        };
        if width(other) < width(self) { other } else { self }
    }

    /// A ball that holds every value of a bounded form.
    pub fn ball(&self) -> Ball {
        self.slopes.values().fold(self.centre.ball(), |ball, slope| ball.widened(&slope.ball().size()))
    }

    /// The same, cut to the range by plain interval arithmetic. Over a wide box that may be far narrower.
    pub fn narrowest_ball(&self) -> Ball {
        let (ball, range) = (self.ball(), Some(self.range()).filter(|range| range.is_bounded()).map(Interval::ball));
        let both =
            range.and_then(|range| Ball::between(ball.lower().max(range.lower()), ball.upper().min(range.upper())));
        both.unwrap_or(ball)
    }

    /// Whether every value is positive, if all have one sign. The mean-value form or the range may show that.
    pub fn is_positive(&self) -> Option<bool> {
        let sign =
            |ball: Ball| ball.exact_mid().cmp_abs(ball.exact_radius()).is_gt().then(|| ball.exact_mid().is_positive());
        sign(self.ball()).or_else(|| self.range().check_not_zero().ok().map(|()| self.range().signs().0.is_gt()))
    }

    /// A ball of which every number is a value of a bounded form. An input whose slope excludes zero can move the
    /// value by `min |slope|` either way, and `g` is continuous.
    pub fn inner(&self) -> Option<Ball> {
        let least = |slope: Ball| (slope.exact_mid().clone().abs() - slope.exact_radius()).max(Rational::new());
        let swing: Rational = self.slopes.values().map(Interval::ball).map(least).sum();
        let centre = self.centre.ball();
        Ball::between(centre.upper() - &swing, centre.lower() + &swing)
    }

    /// Whether some value is proved to be zero.
    pub fn attains_zero(&self) -> bool {
        self.inner().is_some_and(|inner| inner.contains(&0))
    }

    /// Succeeds if `test` does on every value.
    pub fn check(&self, test: impl Fn(&Interval) -> Result<(), IntervalError>) -> Result<(), AffineError> {
        test(&self.centre).map_err(AffineError::AtCentre)?;
        test(self.range()).map_err(|_| AffineError::TooWide)
    }

    /// Adds `factor` times the slopes of `other` to these.
    fn add_slopes(&mut self, factor: &Interval, other: &Self, bits: u32) -> Result<(), IntervalError> {
        for (&input, slope) in &other.slopes {
            let sum = self.slopes.entry(input).or_insert(Interval::integer(0));
            *sum = sum.add(&slope.mul(factor, bits)?, bits)?;
        }
        Ok(())
    }

    /// The form with this centre. If it is `uncertain`, `complete` gives it slopes and returns its range.
    fn build(
        centre: Result<Interval, IntervalError>,
        uncertain: bool,
        complete: impl FnOnce(&mut Self) -> Result<Interval, IntervalError>,
    ) -> Result<Self, AffineError> {
        let mut result = Self::from(centre.map_err(AffineError::AtCentre)?);
        if uncertain {
            result.range = Some(complete(&mut result).map_err(|_| AffineError::TooWide)?);
        }
        Ok(result)
    }

    /// This plus `radius · b[input]`, for a new input and a bounded radius. The slope encloses the radius, so that each
    /// `b` stands for a true value of the inputs.
    pub fn with_input(&self, input: usize, radius: &Self, bits: u32) -> Result<Self, AffineError> {
        let largest = radius.ball().size();
        Self::build(Ok(self.centre.clone()), self.is_uncertain() || !largest.is_zero(), |result| {
            let slope = if radius.is_uncertain() { Interval::of(&radius.ball(), bits)? } else { radius.centre.clone() };
            result.slopes.clone_from(&self.slopes);
            result.slopes.insert(input, slope);
            self.range().add(&Interval::of(&Ball::new(Rational::new(), largest), bits)?, bits)
        })
    }

    pub fn add(mut self, other: &Self, bits: u32) -> Result<Self, AffineError> {
        Self::build(self.centre.add(&other.centre, bits), self.is_uncertain() || other.is_uncertain(), |result| {
            result.slopes = std::mem::take(&mut self.slopes);
            result.add_slopes(&Interval::integer(1), other, bits)?;
            self.range().add(other.range(), bits)
        })
    }

    pub fn mul(&self, other: &Self, bits: u32) -> Result<Self, AffineError> {
        Self::build(self.centre.mul(&other.centre, bits), self.is_uncertain() || other.is_uncertain(), |result| {
            result.add_slopes(other.range(), self, bits)?;
            result.add_slopes(self.range(), other, bits)?;
            self.range().mul(other.range(), bits)
        })
    }

    pub fn power(&self, exponent: &Rational, bits: u32) -> Result<Self, AffineError> {
        Self::build(self.centre.power(exponent, bits), self.is_uncertain(), |result| {
            let lower = self.range().power(&(exponent.clone() - 1), bits)?;
            result.add_slopes(&lower.mul(&Interval::Exact(exponent.clone()), bits)?, self, bits)?;
            self.range().power(exponent, bits)
        })
    }

    pub fn apply(&self, function: Function, bits: u32) -> Result<Self, AffineError> {
        Self::build(function.apply(&self.centre, bits), self.is_uncertain(), |result| {
            result.add_slopes(&function.slope(self.range(), bits)?, self, bits)?;
            function.apply(self.range(), bits)
        })
    }

    pub fn apply_tail(&self, tail: Tail, bits: u32) -> Result<Self, AffineError> {
        Self::build(tail.apply(&self.centre, bits), self.is_uncertain(), |result| {
            result.add_slopes(&tail.derivative().apply(self.range(), bits)?, self, bits)?;
            tail.apply(self.range(), bits)
        })
    }
}
