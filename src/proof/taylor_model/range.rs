//! The least and the greatest value of a curve, by branch and bound.

use super::{Curve, Errors, TaylorModel, TaylorModelInt};
use crate::number::{Ball, Mag, dyadic};
use crate::series::Interrupt;
use rug::{Integer, Rational};

/// The roundings of all the halvings of a curve stay below its unit, for they are `GUARD_BITS` finer.
const GUARD_BITS: i64 = 40;
/// An extremum is sought to `2^-SLACK_BITS` of the error of its curve.
const SLACK_BITS: i64 = 3;

/// What is known of the values of a continuous function on a connected set, such as a box of inputs times an interval.
#[derive(Clone, Debug)]
pub struct Extent {
    /// All values lie between these.
    bounds: [Rational; 2],
    /// Some value is at most the first of these, and some value at least the second.
    attained: Option<[Rational; 2]>,
}

/// From the lesser of the first numbers to the greater of the second.
fn outermost([a, b]: [Rational; 2], [c, d]: [Rational; 2]) -> [Rational; 2] {
    [a.min(c), b.max(d)]
}

impl Extent {
    /// That of values, of which there is at least one, with these outer and inner balls.
    pub fn new(outer: &Ball, inner: Option<&Ball>) -> Self {
        let attained = inner.map_or([outer.upper(), outer.lower()], |inner| [inner.lower(), inner.upper()]);
        Self { bounds: [outer.lower(), outer.upper()], attained: Some(attained) }
    }

    /// The same for a set that holds the one meant, and may have other points.
    pub fn bounds_only(self) -> Self {
        Self { attained: None, ..self }
    }

    /// That of both sets together.
    pub fn join(self, other: Self) -> Self {
        let attained = self.attained.into_iter().chain(other.attained).reduce(outermost);
        Self { bounds: outermost(self.bounds, other.bounds), attained }
    }

    /// All that two extents of one set tell.
    pub fn meet(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (self.bounds.clone(), other.bounds.clone());
        Self { bounds: [a.max(c), b.min(d)], ..self.join(other) }
    }

    /// The outer ball, and the inner one by the intermediate value theorem.
    pub fn balls(&self) -> (Ball, Option<Ball>) {
        let between = |[low, high]: [Rational; 2]| Ball::between(low, high);
        (between(self.bounds.clone()).expect("there is a value"), self.attained.clone().and_then(between))
    }
}

/// A function on the part of [0, 1] from `from` on.
struct Part {
    model: TaylorModelInt,
    from: Rational,
}

/// The error of a model, rounded up to whole units.
fn error(model: &TaylorModelInt) -> Integer {
    model.errors.value.shift(-model.unit).max(Mag::count(1)).to_rational().ceil().into_numer_denom().0
}

/// The ends of an interval of the model's units, widened by its error.
fn widened(model: &TaylorModelInt, low: Integer, high: Integer) -> [Rational; 2] {
    let error = error(model);
    [low - &error, high + &error].map(|end| dyadic(end, model.unit))
}

/// The sum of `first` and the negative ones of the terms, and the same with the positive ones.
fn signed_sums(first: &Integer, terms: impl Iterator<Item = Integer>) -> [Integer; 2] {
    let mut sums = [first.clone(), first.clone()];
    terms.for_each(|term| {
        let side = usize::from(term.is_positive());
        sums[side] += term;
    });
    sums
}

/// That of the function at `s` alone. Its bounds hold `G(s)` widened by the error of the model.
fn at(model: &TaylorModelInt, s: &Rational) -> Extent {
    let restricted = (*s > 0 && *s < 1).then(|| model.clone().restricted(s));
    let model = restricted.as_ref().unwrap_or(model);
    let value: Integer = if s.is_zero() { model.coefficients[0].clone() } else { model.coefficients.iter().sum() };
    let [low, high] = widened(model, value.clone(), value);
    Extent { attained: Some([high.clone(), low.clone()]), bounds: [low, high] }
}

impl Part {
    /// The part of a curve between two points of [0, 1].
    fn new(curve: &Curve, [from, to]: [Rational; 2]) -> Self {
        let (mut coefficients, unit) = (curve.packed.integers(), curve.packed.unit);
        let errors = Errors { value: curve.error + Mag::count(curve.packed.terms()).shift(unit), slope: None };
        coefficients.truncate(if to.is_zero() { 1 } else { usize::MAX });
        coefficients.push(Integer::new());
        coefficients.iter_mut().for_each(|c| *c <<= GUARD_BITS as u32);
        let model = TaylorModelInt::new(coefficients, unit - GUARD_BITS, errors);
        if to.is_zero() || to == 1 {
            Self { model, from }
        } else {
            Self { model: model.restricted(&to), from: from / to }
        }
    }

    /// Whether `G'` keeps its sign on [0, 1], where it lies between `c_1` plus the negative `k·c_k` and plus the positive.
    fn is_monotone(&self) -> bool {
        let Some((slope, later)) = self.model.coefficients[1..].split_first() else { return true };
        let [least, most] = signed_sums(slope, later.iter().zip(2_usize..).map(|(c, k)| (c * k).into()));
        least >= 0 || most <= 0
    }

    /// Bounds the function on [0, 1] in the same way. Near an extremum this errs by the square of the part's length.
    fn bounds(&self) -> [Rational; 2] {
        let [low, high] = signed_sums(&self.model.coefficients[0], self.model.coefficients[1..].iter().cloned());
        widened(&self.model, low, high)
    }

    /// Whether halving could not bring these bounds much nearer to the values that are attained.
    fn is_settled(&self, [low, high]: &[Rational; 2], [least, greatest]: &[Rational; 2]) -> bool {
        let error = dyadic(error(&self.model), self.model.unit);
        let margin = (error.clone() << 1_u32) + (error >> SLACK_BITS as u32);
        Rational::from(least - low) <= margin && Rational::from(high - greatest) <= margin
    }

    fn halves(&self) -> impl Iterator<Item = Self> {
        let ([left, right], from) = (self.model.halves(), self.from.clone() << 1_u32);
        let left = (from < 1).then(|| Self { model: left, from: from.clone() });
        left.into_iter().chain([Self { model: right, from: (from - 1_u32).max(Rational::new()) }])
    }
}

/// The extent of a function, given curves that enclose it, each between two points of [0, 1]. `None` if there is no curve.
///
/// Each bound is within a little more than twice the error of a curve from a value that is attained. After an interrupt
/// no more is halved, and the bounds are only valid.
pub fn extent<'a>(
    curves: impl Iterator<Item = (&'a Curve, [Rational; 2])>,
    interrupt: &mut impl Interrupt,
) -> Option<Extent> {
    let (mut found, mut may_halve): (Option<Extent>, _) = (None, true);
    for (curve, ends) in curves {
        let mut parts = vec![Part::new(curve, ends)];
        while let Some(part) = parts.pop() {
            may_halve = may_halve && interrupt.poll(part.model.work()).is_ok();
            let ends = at(&part.model, &part.from).join(at(&part.model, Rational::ONE));
            let mut extent = found.into_iter().fold(ends, Extent::join);
            if !part.is_monotone() {
                let bounds = part.bounds();
                if may_halve && !extent.attained.as_ref().is_some_and(|attained| part.is_settled(&bounds, attained)) {
                    parts.extend(part.halves());
                } else {
                    extent = extent.join(Extent { bounds, attained: None });
                }
            }
            found = Some(extent);
        }
    }
    found
}
