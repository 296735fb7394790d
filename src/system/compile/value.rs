//! Sums and products of formulas, with constants folded and nothing expanded.

use super::algebra::{self, Multiples, over, times};
use super::hash::HashMap;
use crate::number::limits::{Budget, DEGREE, Exceeded};
use crate::number::{Function, Tail};
use crate::system::formula::{Base, Formulas, Powers, WHOLE};
use crate::system::program::Sum;
use rug::Rational;
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

/// The copies of a bracket: it is held as a base, in the polynomials, and while it is made.
const BRACKET_COPIES: usize = 3;

/// `scale` times a shape. With the scale apart, a constant factor costs the same on any shape.
#[derive(Clone)]
pub struct Value {
    scale: Rational,
    shape: Shape,
    /// As written: terms that cancel still count. It is 0 only for a rational number.
    degree: u64,
}

#[derive(Clone)]
enum Shape {
    /// Bases with their twelfths, not yet sorted or joined. A rational number has none.
    Product(Vec<(usize, i64)>),
    /// Terms over monomials, not yet sorted or joined, and a constant. The scale is not zero.
    Sum(Sum),
}

impl Value {
    pub fn constant(scale: Rational) -> Self {
        Self { scale, shape: Shape::Product(Vec::new()), degree: 0 }
    }

    pub fn base(base: usize) -> Self {
        Self::power(base, WHOLE)
    }

    pub fn power(base: usize, twelfths: i64) -> Self {
        Self::term(1.into(), [(base, twelfths)])
    }

    pub fn term(scale: Rational, powers: impl IntoIterator<Item = (usize, i64)>) -> Self {
        let powers: Vec<_> = powers.into_iter().filter(|factor| factor.1 != 0).collect();
        let degree = powers.iter().map(|factor| factor.1.unsigned_abs().div_ceil(WHOLE as u64)).sum();
        Self { scale, shape: Shape::Product(powers), degree }
    }

    pub fn negated(self) -> Self {
        Self { scale: -self.scale, ..self }
    }

    /// The value, if it was written as a rational number.
    pub fn rational(&self) -> Option<&Rational> {
        (self.degree == 0).then_some(&self.scale)
    }

    fn terms(&self) -> usize {
        match &self.shape {
            Shape::Product(_) => 0,
            Shape::Sum(sum) => sum.terms.len(),
        }
    }
}

/// A value in a form that is short however long its expression, and equal for equal values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term(Rational, Powers);

/// Makes formulas, each only once.
pub struct Table<'a> {
    pub formulas: Formulas,
    /// For each base, whether it depends on a variable or the time.
    pub varies: Vec<bool>,
    /// The denominators that have met an equal factor, as in `y/y`, or have been inverted, as in `1/(1/y)`. Their checks
    /// go if nothing else divides by them.
    pub cancelled: BTreeSet<usize>,
    numbers: HashMap<Powers, usize>,
    multiples: Multiples,
    /// The bases that `multiples` does not find.
    others: HashMap<Base, usize>,
    pub budget: &'a Budget<'a>,
}

impl<'a> Table<'a> {
    /// Starts with `dim` variables and the time.
    pub fn new(dim: usize, budget: &'a Budget<'a>) -> Self {
        Self {
            formulas: Formulas { bases: vec![Base::Input; dim + 1], ..Formulas::default() },
            varies: vec![true; dim + 1],
            cancelled: BTreeSet::new(),
            numbers: HashMap::default(),
            multiples: Multiples::default(),
            others: HashMap::default(),
            budget,
        }
    }

    fn push(&mut self, base: Base) -> usize {
        self.varies.push(self.formulas.operands(&base).into_iter().any(|operand| self.varies[operand]));
        self.formulas.bases.push(base);
        self.varies.len() - 1
    }

    /// The number of a base, which is made if it is new.
    pub fn intern(&mut self, base: Base) -> usize {
        self.others.get(&base).copied().unwrap_or_else(|| {
            let index = self.push(base.clone());
            self.others.insert(base, index);
            index
        })
    }

    /// `(scale, base)` such that `sum` is `scale` times the base.
    fn bracket(&mut self, sum: &Sum) -> Result<(Rational, usize), Exceeded> {
        let known = |base: usize| self.formulas.bases[base].sum().expect("only brackets are numbered");
        let (scale, base) = self.multiples.find(sum, self.varies.len(), known, self.budget)?;
        if base == self.varies.len() {
            self.budget.reserve(BRACKET_COPIES * sum.bytes())?;
            self.push(Base::Bracket(sum.clone()));
        }
        Ok((scale, base))
    }

    /// The only term of a sum.
    pub fn single<'b>(&'b self, sum: &'b Sum) -> Option<(&'b Rational, &'b Powers)> {
        match sum.terms.as_slice() {
            [(coefficient, number)] if sum.constant.is_zero() => Some((coefficient, &self.formulas.monomials[*number])),
            _ => None,
        }
    }

    /// The base that equals `sum`, with no factor left over.
    pub fn base_of(&mut self, sum: Sum) -> Result<usize, Exceeded> {
        if let Some((scale, powers)) = self.single(&sum)
            && let [(base, WHOLE)] = powers[..]
            && *scale == 1
        {
            return Ok(base);
        }
        let (scale, base) = self.bracket(&sum)?;
        Ok(if scale == 1 { base } else { self.intern(Base::Bracket(sum)) })
    }

    /// `value` in the normal form of a sum.
    pub fn normalise(&mut self, value: Value) -> Result<Sum, Exceeded> {
        let sum = self.terms_of(value)?;
        algebra::sum(sum.constant, sum.terms, self.budget)
    }

    /// A sum as one term. A monomial of up to `most` bases stays as it is, so that it can cancel.
    pub fn as_term(&mut self, sum: &Sum, most: usize) -> Result<Value, Exceeded> {
        if sum.terms.is_empty() {
            return Ok(Value::constant(sum.constant.clone()));
        }
        if let Some((scale, powers)) = self.single(sum).filter(|term| term.1.len() <= most) {
            return Ok(Value::term(scale.clone(), powers.iter().copied()));
        }
        let (scale, base) = self.bracket(sum)?;
        Ok(Value::term(scale, [(base, WHOLE)]))
    }

    /// `value` as one term of up to `most` bases, with its degree as written, and the key by which it is found again.
    pub fn shared(&mut self, value: Value, most: usize) -> Result<(Value, Term), Exceeded> {
        let written = value.degree;
        let sum = self.normalise(value)?;
        let mut term = self.as_term(&sum, most)?;
        if term.degree > 0 {
            term.degree = term.degree.max(written);
        }
        let (scale, powers) = self.factors(term.clone())?;
        Ok((term, Term(scale, powers)))
    }

    /// A copy of one term, whose number counts against the budget.
    pub fn copy(&mut self, term: &Value) -> Result<Value, Exceeded> {
        self.multiply(term.clone(), Value::constant(1.into()))
    }

    /// Whether `sum` is a negative multiple of a monomial that all its rational multiples share, and that monomial.
    pub fn up_to_scale(&mut self, sum: &Sum) -> Result<(bool, Powers), Exceeded> {
        let term = self.as_term(sum, usize::MAX)?;
        self.factors(term).map(|(scale, powers)| (scale.is_negative(), powers))
    }

    /// The terms of `value`.
    fn terms_of(&mut self, value: Value) -> Result<Sum, Exceeded> {
        let Shape::Sum(mut sum) = value.shape else {
            let mut sum = Sum::default();
            return self.append(value, &mut sum).map(|()| sum);
        };
        if value.scale != 1 {
            for number in sum.terms.iter_mut().map(|term| &mut term.0).chain([&mut sum.constant]) {
                *number = self.budget.mul(number, &value.scale)?;
            }
        }
        Ok(sum)
    }

    /// Puts the terms of `value` after those of `sum`.
    fn append(&mut self, value: Value, sum: &mut Sum) -> Result<(), Exceeded> {
        let constant = match value.shape {
            Shape::Product(factors) => match self.join(factors) {
                powers if powers.is_empty() => value.scale,
                powers => {
                    sum.terms.push((value.scale, self.number(powers)?));
                    return Ok(());
                }
            },
            Shape::Sum(_) => {
                let added = self.terms_of(value)?;
                sum.terms.extend(added.terms);
                added.constant
            }
        };
        if !constant.is_zero() {
            sum.constant = if sum.constant.is_zero() { constant } else { self.budget.add(&sum.constant, &constant)? };
        }
        Ok(())
    }

    /// The monomial of these factors.
    pub fn join(&mut self, factors: Vec<(usize, i64)>) -> Powers {
        let below: Vec<_> = factors.iter().filter(|f| f.1 < 0 && self.varies[f.0]).map(|factor| factor.0).collect();
        let powers = algebra::monomial(factors);
        let stays = |base: &usize| powers.binary_search_by_key(base, |factor| factor.0).is_ok_and(|i| powers[i].1 < 0);
        self.cancelled.extend(below.into_iter().filter(|base| !stays(base)));
        powers
    }

    /// The number of a monomial, which is made if it is new.
    fn number(&mut self, powers: Powers) -> Result<usize, Exceeded> {
        let monomials = &mut self.formulas.monomials;
        Ok(match self.numbers.entry(powers) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.budget.reserve(algebra::monomial_bytes(new.key().len()))?;
                monomials.push(new.key().clone());
                *new.insert(monomials.len() - 1)
            }
        })
    }

    /// Moves the terms of the shorter into the longer, so that no term is moved often.
    pub fn add(&mut self, right: Value, left: Value) -> Result<Value, Exceeded> {
        let degree = left.degree.max(right.degree);
        if degree == 0 {
            return Ok(Value::constant(self.budget.add(&left.scale, &right.scale)?));
        }
        let (long, short) = if left.terms() >= right.terms() { (left, right) } else { (right, left) };
        if short.scale.is_zero() || long.scale.is_zero() {
            return Ok(Value { degree, ..if short.scale.is_zero() { long } else { short } });
        }
        let (scale, mut sum) = match long.shape {
            Shape::Sum(sum) => (long.scale, sum),
            Shape::Product(_) => (1.into(), self.terms_of(long)?),
        };
        let short = if scale == 1 { short } else { Value { scale: over(&short.scale, &scale, self.budget)?, ..short } };
        self.append(short, &mut sum)?;
        Ok(Value { scale, shape: Shape::Sum(sum), degree })
    }

    pub fn multiply(&mut self, right: Value, left: Value) -> Result<Value, Exceeded> {
        let degree = left.degree + right.degree;
        DEGREE.check(degree)?;
        if left.scale.is_zero() || right.scale.is_zero() {
            return Ok(Value { degree, ..Value::constant(Rational::new()) });
        }
        if left.degree == 0 || right.degree == 0 {
            let (number, other) = if left.degree == 0 { (left, right) } else { (right, left) };
            return Ok(Value { scale: times(number.scale, &other.scale, self.budget)?, ..other });
        }
        let ((a, mut long), (b, mut short)) = (self.factors(left)?, self.factors(right)?);
        if long.len() < short.len() {
            std::mem::swap(&mut long, &mut short);
        }
        long.extend(short);
        Ok(Value { scale: times(a, &b, self.budget)?, shape: Shape::Product(long), degree })
    }

    /// `exponent` is not negative.
    pub fn power(&mut self, base: Value, exponent: i32) -> Result<Value, Exceeded> {
        let degree = base.degree * u64::from(exponent.unsigned_abs());
        DEGREE.check(degree)?;
        match exponent {
            0 => Ok(Value::constant(1.into())),
            1 => Ok(base),
            _ => {
                let (scale, mut factors) = self.factors(base)?;
                factors.iter_mut().for_each(|factor| factor.1 *= i64::from(exponent));
                let scale = if scale == 1 { scale } else { self.budget.pow(&scale, exponent)? };
                Ok(Value { scale, shape: Shape::Product(factors), degree })
            }
        }
    }

    /// `value` as a rational number times powers of bases, not yet joined. A sum of several terms becomes a bracket.
    pub fn factors(&mut self, value: Value) -> Result<(Rational, Vec<(usize, i64)>), Exceeded> {
        let sum = match value.shape {
            Shape::Product(factors) => return Ok((value.scale, factors)),
            Shape::Sum(sum) => algebra::sum(sum.constant, sum.terms, self.budget)?,
        };
        let term = self.as_term(&sum, 1)?;
        let (scale, factors) = self.factors(term)?;
        Ok((times(value.scale, &scale, self.budget)?, factors))
    }

    /// `(sign, base)` such that `function(sum)` is `sign · function(base)`. An even or odd function takes its argument
    /// with a positive first term, so that `sin(x - y)` and `sin(y - x)` share a base.
    pub fn argument(&mut self, function: Function, mut sum: Sum) -> Result<(i32, usize), Exceeded> {
        let parity =
            function.parity().filter(|_| sum.terms.first().map_or(&sum.constant, |term| &term.0).is_negative());
        if parity.is_some() {
            sum.terms.iter_mut().map(|term| &mut term.0).chain([&mut sum.constant]).for_each(|x| *x *= -1);
        }
        Ok((parity.unwrap_or(1), self.base_of(sum)?))
    }

    /// The divided function that is `tail` near zero, and `excess/argument` elsewhere.
    pub fn divided(&mut self, tail: Tail, argument: usize, excess: Value) -> Result<usize, Exceeded> {
        let far = self.multiply(excess, Value::power(argument, -WHOLE))?;
        let far = self.normalise(far)?;
        let base = Base::Either(self.intern(Base::Tail(tail, argument)), self.base_of(far)?);
        Ok(self.intern(base))
    }

    /// The function that has these two forms.
    pub fn either(&mut self, first: Value, second: Value) -> Result<Value, Exceeded> {
        let (first, second) = (self.normalise(first)?, self.normalise(second)?);
        if first == second {
            return self.as_term(&first, usize::MAX);
        }
        let base = Base::Either(self.base_of(first)?, self.base_of(second)?);
        Ok(Value::base(self.intern(base)))
    }

    /// `1 + sign · base²`.
    pub fn one_and_square(&mut self, sign: i32, base: usize) -> Result<usize, Exceeded> {
        self.one_plus(Value::term(sign.into(), [(base, 2 * WHOLE)]))
    }

    /// The base that equals `1 + value`.
    pub fn one_plus(&mut self, value: Value) -> Result<usize, Exceeded> {
        let sum = self.add(Value::constant(1.into()), value)?;
        let sum = self.normalise(sum)?;
        self.base_of(sum)
    }
}
