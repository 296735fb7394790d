//! Where the function in a strip may vanish.

use rug::{Integer, Rational};

use super::strip::{Strip, horner, size};
use crate::number::{Interval, Mag, Near, Wide, dyadic, floor_scaled, floor_shifted};
use crate::series::{Halt, Pulse};

/// The sieve looks at so many terms, on so many parts of a step.
const SIEVE_TERMS: usize = 6;
const SIEVE_PARTS: usize = 8;

/// A first search works with so many bits, which most often are enough to tell the zeros apart.
const COARSE_BITS: i64 = 72;

/// What is proved of `y` on the next part of [0, 1].
#[derive(Clone, Debug)]
pub enum Finding {
    /// It is positive, or else negative, at a point or on an interval.
    Sign { positive: bool },
    /// It is strictly monotone on an interval, and has no zero there but between `from` and `to`.
    /// The size of its slope there is at least `slope`.
    Zone { rising: bool, from: Rational, to: Rational, slope: Wide },
    /// Nothing is known from here on.
    Doubt(Rational),
}

/// Enclosures, in doubles, of a function within `error` of the polynomial. Together they cover [0, 1].
pub fn sieve(mut coefficients: impl Iterator<Item = Near>, error: Mag) -> impl Iterator<Item = Interval> {
    let first: Vec<Near> = coefficients.by_ref().take(SIEVE_TERMS).collect();
    let error = error + coefficients.map(Near::mag).sum();
    (0..SIEVE_PARTS).map(move |part| {
        let half = 0.5 / SIEVE_PARTS as f64;
        let s = Interval::point(Wide::new((2 * part + 1) as f64 * half)).widen(Mag::new(half));
        first.iter().rev().fold(Interval::ZERO, |sum, &c| sum * s + c.into()).widen(error)
    })
}

impl Strip {
    /// Whether `y` is positive at a point where `G` is so many units, if that is known.
    fn sign(&self, units: &Integer) -> Option<bool> {
        self.exceeds(&units.as_abs(), self.error).then(|| units.is_positive())
    }

    /// `Σ weight(k) · |c_k|`, from the term `first` on.
    fn total(&self, first: usize, weight: impl Fn(usize) -> usize) -> Integer {
        let terms = self.coefficients.iter().enumerate().skip(first);
        terms.fold(Integer::new(), |sum, (k, c)| sum + &*c.as_abs() * weight(k) as u64)
    }

    /// Whether `y` is positive, if `|c_0| - Σ |c_k|` shows that it has one sign throughout.
    fn steady_sign(&self) -> Option<bool> {
        let first = &self.coefficients[0];
        self.exceeds(&(&*first.as_abs() - self.total(1, |_| 1)), self.error).then(|| first.is_positive())
    }

    /// A number of units that `|y'|` is at least, if `|c_1| - Σ k·|c_k| - slope_error` is positive.
    /// A bound that is less than half of `|c_1|` even without the error is left to a shorter strip.
    fn least_slope(&self) -> Option<Integer> {
        let first = self.coefficients.get(1)?.as_abs();
        let (bend, error) = (self.total(2, |k| k), self.slope_error?.shift(-self.unit).to_rational().ceil());
        let least = Integer::from(&*first - &bend) - error.numer();
        (least.is_positive() && bend << 1 <= *first).then_some(least)
    }

    /// Whether `G` moves so little beside its error that halving shows no more.
    fn is_flat(&self) -> bool {
        !self.exceeds(&self.total(1, |_| 16), self.error)
    }

    /// A guess at the point from `low` to `high` where a monotone `G` is nearest to zero, all in units of
    /// `2^-bits`, and `G` there. Newton's method is kept inside a bracket.
    fn root(
        &self,
        [mut low, mut high]: [Integer; 2],
        rising: bool,
        pulse: &mut impl Pulse,
    ) -> Result<(Integer, Integer), Halt> {
        let (terms, bits) = (self.coefficients.len(), self.bits());
        let slopes: Vec<_> = (1..terms).map(|k| Integer::from(&self.coefficients[k] * k as u64)).collect();
        let mut x: Integer = Integer::from(&low + &high) >> 1;
        loop {
            pulse.beat(terms * (64 + (bits as usize / 64).pow(2)))?;
            let value = horner(&self.coefficients, &x, bits);
            if size(&value).shift(self.unit + 3) <= self.error || value.is_zero() {
                return Ok((x, value));
            }
            (if value.is_positive() == rising { &mut high } else { &mut low }).clone_from(&x);
            if Integer::from(&high - &low) <= 1 {
                return Ok((x, value));
            }
            let slope = Some(horner(&slopes, &x, bits)).filter(|slope| !slope.is_zero());
            let newton = slope.map(|slope| x - floor_shifted(value, bits) / slope);
            x = newton.filter(|x| low < *x && *x < high).unwrap_or_else(|| Integer::from(&low + &high) >> 1);
        }
    }

    /// The part of an interval that holds any zero in it, if `|y'| >= slope` there: by the mean value
    /// theorem a zero is within `|y(x)| / slope` of any `x` of the interval.
    fn zone(
        &self,
        [from, to]: [&Rational; 2],
        rising: bool,
        slope: Wide,
        pulse: &mut impl Pulse,
    ) -> Result<[Rational; 2], Halt> {
        let bits = self.bits();
        let (x, value) = self.root([from, to].map(|end| floor_scaled(end, bits)), rising, pulse)?;
        let distance = (size(&value).shift(self.unit) + self.radius()).over(Mag::exactly(slope)).to_rational();
        let x = dyadic(x, -bits);
        if x < *from {
            return Ok([from.clone(), to.clone()]);
        }
        Ok([Rational::from(&x - &distance).max(from.clone()), (x + distance).min(to.clone())])
    }

    /// A `depth` such that `y` is strictly monotone on `[0, 2^-depth]`, if one is found.
    pub fn monotone_start(mut self, pulse: &mut impl Pulse) -> Result<Option<u32>, Halt> {
        let mut depth = 0;
        while self.least_slope().is_none() {
            if self.is_flat() {
                return Ok(None);
            }
            ([self, _], depth) = (self.split(pulse)?, depth + 1);
        }
        Ok(Some(depth))
    }

    fn split(&self, pulse: &mut impl Pulse) -> Result<[Self; 2], Halt> {
        pulse.beat(self.coefficients.len().pow(2) * (8 + self.bits() as usize / 64))?;
        Ok(self.halves())
    }

    /// Findings that cover [0, 1] from left to right, or up to a doubt. Those that follow each other
    /// share a point. With `skip`, they begin with the sign at `2^-skip`, and leave out what is before it.
    pub fn survey(self, skip: Option<u32>, pulse: &mut impl Pulse) -> Result<Vec<Finding>, Halt> {
        if skip.is_some() || self.bits() < COARSE_BITS + 32 {
            return self.search(skip, pulse);
        }
        let mut findings = self.coarser(self.bits() - COARSE_BITS).search(None, pulse)?;
        let is_sign = |finding: Option<&Finding>| matches!(finding, Some(Finding::Sign { .. }));
        let is_clear = findings.windows(2).all(|pair| is_sign(pair.first()) || is_sign(pair.last()));
        if !(is_clear && is_sign(findings.first()) && is_sign(findings.last())) {
            return self.search(None, pulse);
        }
        for finding in &mut findings {
            if let Finding::Zone { rising, from, to, slope } = finding {
                [*from, *to] = self.zone([from, to], *rising, *slope, pulse)?;
            }
        }
        Ok(findings)
    }

    /// The same by halving, in all the bits of the strip.
    fn search(mut self, skip: Option<u32>, pulse: &mut impl Pulse) -> Result<Vec<Finding>, Halt> {
        let (mut findings, mut parts) = (Vec::new(), Vec::new());
        if let Some(skip) = skip {
            for depth in 1..=skip {
                let [left, right] = self.split(pulse)?;
                parts.push((right, Rational::from(1) >> depth, depth));
                self = left;
            }
            let Some(positive) = self.sign(&self.coefficients.iter().sum()) else {
                return Ok(vec![Finding::Doubt(Rational::new())]);
            };
            findings.push(Finding::Sign { positive });
        } else {
            parts.push((self, Rational::new(), 0));
        }
        while let Some((part, start, depth)) = parts.pop() {
            if let Some(positive) = part.steady_sign() {
                findings.push(Finding::Sign { positive });
            } else if let Some(least) = part.least_slope() {
                let rising = part.coefficients[1].is_positive();
                let (first, last) = (part.sign(&part.coefficients[0]), part.sign(&part.coefficients.iter().sum()));
                findings.extend(first.map(|positive| Finding::Sign { positive }));
                // There is no zero if it starts out moving away from zero, or ends still moving towards it.
                if first != Some(rising) && last != Some(!rising) {
                    // `from_integer` cuts towards zero, so this is not too large.
                    let slope = Wide::from_integer(&least).shift(part.unit);
                    let zone = part.zone([Rational::ZERO, Rational::ONE], rising, slope, pulse)?;
                    let [from, to] = zone.map(|s| (s >> depth) + &start);
                    findings.push(Finding::Zone { rising, from, to, slope: slope.shift(depth.into()) });
                }
                findings.extend(last.map(|positive| Finding::Sign { positive }));
            } else if part.is_flat() {
                findings.push(Finding::Doubt(start));
                break;
            } else {
                let ([left, right], middle) = (part.split(pulse)?, (Rational::from(1) >> (depth + 1)) + &start);
                parts.extend([(right, middle, depth + 1), (left, start, depth + 1)]);
            }
        }
        Ok(findings)
    }
}
