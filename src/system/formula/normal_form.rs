//! Expressions in a normal form, with common subexpressions shared, and their values at a point.

use super::domain::{Condition, DomainCheck, Failure};
use crate::number::limits::length;
use crate::number::{AffineError, AffineForm, Function, Interval, IntervalError, Tail};
use crate::system::program::Sum;
use rug::Rational;
use std::collections::BTreeMap;

/// The exponent 1. Exponents count twelfths, so that the common roots multiply and cancel like integer powers.
pub const WHOLE: i64 = 12;

/// A product of powers `(base, twelfths)`, sorted by base, with no exponent of zero.
pub type Powers = Vec<(usize, i64)>;

/// What a power is taken of. A base refers only to bases before it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// A variable or the time.
    Input,
    Pi,
    /// One unknown number within `radius` of `mid`. `number` tells it from others.
    Uncertain {
        mid: usize,
        radius: usize,
        number: usize,
    },
    /// A sum over monomials that stands as a factor or an argument, and is not multiplied out.
    Bracket(Sum),
    Call(Function, usize),
    /// It has a value only where the argument is within the reach.
    Tail(Tail, usize),
    /// Two forms of one function. Wherever the text has a value, at least one of them has, and each that has is right.
    /// What occurs only in an alternative has no domain check.
    Either(usize, usize),
}

impl Base {
    /// What a bracket holds.
    pub fn sum(&self) -> Option<&Sum> {
        if let Self::Bracket(sum) = self { Some(sum) } else { None }
    }
}

/// The value of each base, or why it has none.
type Values = BTreeMap<usize, Result<AffineForm, AffineError>>;

/// The first bases are the variables, and then the time.
#[derive(Clone, Debug, Default)]
pub struct Formulas {
    pub bases: Vec<Base>,
    pub monomials: Vec<Powers>,
    /// By base. One that has a negative or fractional exponent in the text has a check, unless it is plainly positive.
    pub checks: BTreeMap<usize, DomainCheck>,
}

/// Where formulas are evaluated.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    /// The variables, and then the time. Without them only constants have values.
    pub inputs: &'a [AffineForm],
    /// The number that the first uncertain base has among all uncertain inputs.
    pub first_uncertain: usize,
    pub bits: u32,
}

/// The `grow` of an evaluation outside the limits of a solve: it ends once the values take more than `room` bytes.
pub fn within(mut room: usize) -> impl FnMut(usize) -> Result<(), ()> {
    move |bytes| room.checked_sub(bytes).map(|left| room = left).ok_or(())
}

/// About the memory that a value takes.
fn bytes(value: &AffineForm) -> usize {
    let of = |interval: &Interval| match interval {
        Interval::Exact(x) => 128 + length(x) as usize / 4,
        Interval::Between(low, _) => 128 + low.prec() as usize / 4,
    };
    value.slopes.values().chain([&value.centre]).map(of).sum()
}

impl Formulas {
    /// The bases that `base` is made from.
    pub fn operands(&self, base: &Base) -> Vec<usize> {
        match *base {
            Base::Input | Base::Pi => Vec::new(),
            Base::Uncertain { mid, radius, .. } => vec![mid, radius],
            Base::Bracket(ref sum) => {
                sum.terms.iter().flat_map(|term| &self.monomials[term.1]).map(|factor| factor.0).collect()
            }
            Base::Call(_, argument) | Base::Tail(_, argument) => vec![argument],
            Base::Either(first, second) => vec![first, second],
        }
    }

    /// The value of a bracket that holds only a number.
    pub fn rational(&self, base: usize) -> Option<&Rational> {
        self.bases[base].sum().filter(|sum| sum.terms.is_empty()).map(|sum| &sum.constant)
    }

    /// The tail, its argument and the other form, if the base is a divided function such as `sin(v)/v`.
    pub fn divided(&self, base: usize) -> Option<(Tail, usize, usize)> {
        let Base::Either(near, far) = self.bases[base] else { return None };
        if let Base::Tail(tail, argument) = self.bases[near] { Some((tail, argument, far)) } else { None }
    }

    /// Adds a condition on a base, under the name that `named` gives. Returns the check, unless one as strong was
    /// there before.
    pub fn require(
        &mut self,
        base: usize,
        condition: Condition,
        named: impl FnOnce() -> DomainCheck,
    ) -> Option<&mut DomainCheck> {
        use Condition::{NotNegative, NotZero, Positive};
        let known = self.checks.get(&base).map(|check| check.condition);
        let condition = match (known, condition) {
            (Some(NotZero), NotNegative) | (Some(NotNegative), NotZero) => Positive,
            _ => condition,
        };
        (known < Some(condition)).then(|| {
            self.checks.insert(base, DomainCheck { condition, ..named() });
            self.checks.get_mut(&base)
        })?
    }

    /// The length of the longest number in them, in bits.
    pub fn longest(&self) -> u64 {
        let sums = self.bases.iter().filter_map(Base::sum);
        let numbers = sums.flat_map(|sum| sum.terms.iter().map(|term| &term.0).chain([&sum.constant]));
        numbers.map(length).max().unwrap_or(0)
    }

    /// The bounded values of the `wanted` monomials, once the checks on the `checked` bases are seen to hold.
    /// A base without a value fails only a check on it, and what cannot do without it.
    /// `grow` is told of the bytes of each value as it is made, and can end the work.
    pub fn evaluate<E>(
        &self,
        wanted: &[Powers],
        checked: impl Fn(usize) -> bool,
        point: Point,
        mut grow: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Result<Vec<AffineForm>, Failure>, E> {
        let mut needed = vec![false; self.bases.len()];
        let restricted = self.checks.keys().copied().filter(|&base| checked(base));
        wanted.iter().flatten().map(|factor| factor.0).chain(restricted).for_each(|base| needed[base] = true);
        for (index, base) in self.bases.iter().enumerate().rev() {
            if needed[index] {
                self.operands(base).into_iter().for_each(|operand| needed[operand] = true);
            }
        }
        let mut values = BTreeMap::new();
        for index in (0..self.bases.len()).filter(|&index| needed[index]) {
            let check = self.checks.get(&index);
            let in_domain = |value| check.map_or(Ok(()), |check| check.condition.check(&value)).map(|()| value);
            let value = self.value(index, &values, point).and_then(in_domain);
            match values.entry(index).or_insert(value) {
                Ok(value) => grow(bytes(value))?,
                &mut Err(flaw) if check.is_some() => return Ok(Err(Failure { flaw, check: check.cloned() })),
                Err(_) => grow(0)?,
            }
        }
        let mut results = Vec::with_capacity(wanted.len());
        for powers in wanted {
            match product(Rational::ONE, powers, &values, point.bits)
                .and_then(|value| value.check_bounded().map(|()| value))
            {
                Ok(value) => grow(bytes(&value)).map(|()| results.push(value))?,
                Err(flaw) => return Ok(Err(Failure { flaw, check: None })),
            }
        }
        Ok(Ok(results))
    }

    fn value(&self, base: usize, values: &Values, point: Point) -> Result<AffineForm, AffineError> {
        let bits = point.bits;
        match self.bases[base] {
            Base::Input => Ok(point.inputs[base].clone()),
            Base::Pi => Ok(Interval::pi(bits).into()),
            Base::Uncertain { mid, radius, number } => {
                let (input, mid, radius) =
                    (point.first_uncertain + number, known(values, mid)?, known(values, radius)?);
                radius.check_bounded()?;
                mid.with_input(input, radius, bits)
            }
            Base::Bracket(ref sum) => {
                sum.terms.iter().try_fold(AffineForm::from(sum.constant.clone()), |total, (coefficient, number)| {
                    total.add(&product(coefficient, &self.monomials[*number], values, bits)?, bits)
                })
            }
            Base::Call(function, argument) => known(values, argument)?.apply(function, bits),
            Base::Tail(tail, argument) => known(values, argument)?.apply_tail(tail, bits),
            Base::Either(first, second) => match (known(values, first), known(values, second)) {
                (Ok(first), Ok(second)) => Ok(first.narrower(second).clone()),
                (Ok(only), _) | (_, Ok(only)) => Ok(only.clone()),
                // The domain of an alternative is not that of the text.
                (Err(flaw), Err(AffineError::AtCentre(IntervalError::Outside))) | (_, Err(flaw)) => Err(flaw),
            },
        }
    }
}

fn known(values: &Values, base: usize) -> Result<&AffineForm, AffineError> {
    values[&base].as_ref().map_err(|&flaw| flaw)
}

fn product(scale: &Rational, powers: &Powers, values: &Values, bits: u32) -> Result<AffineForm, AffineError> {
    if let [(base, WHOLE)] = powers[..]
        && *scale == 1
    {
        return known(values, base).cloned();
    }
    powers.iter().try_fold(AffineForm::from(scale.clone()), |product, &(base, twelfths)| {
        product.mul(&known(values, base)?.power(&(twelfths, WHOLE).into(), bits)?, bits)
    })
}
