//! From expressions to sums of monomials, with constants folded and nothing expanded.

use super::algebra::{self, Monomial, Multiples};
use crate::number::limits::{Budget, DEGREE, EXPONENT, Exceeded};
use crate::system::Sum;
use crate::system::expression::{Expression, Model, Operation};
use crate::system::fault::{At, Fault};
use rug::Rational;
use std::collections::{BTreeMap, HashMap};

/// A right-hand side whose sums range over monomials, and whose monomials range over bases.
///
/// The bases are the variables, then the time, then the brackets: sums that stand as factors.
/// A bracket refers only to bases before it.
pub struct Polynomials {
    pub monomials: Vec<Monomial>,
    pub brackets: Vec<Sum>,
    pub equations: Vec<Sum>,
}

pub fn lower(model: &Model, budget: &mut Budget) -> Result<Polynomials, Fault> {
    let mut lowering = Lowering::new(model.equations.len(), budget);
    lowering.parameters.resize(model.parameters.len(), Rational::new());
    for &index in &model.parameter_order {
        lowering.parameters[index] = lowering.sum(&model.parameters[index])?.constant;
    }
    let equations = model.equations.iter().map(|equation| lowering.sum(equation)).collect::<Result<_, _>>()?;
    Ok(Polynomials { monomials: lowering.monomials, brackets: lowering.brackets, equations })
}

/// The value of an expression without names.
pub fn evaluate(expression: &Expression, budget: &mut Budget) -> Result<Rational, Fault> {
    Ok(Lowering::new(0, budget).sum(expression)?.constant)
}

/// `scale` times a shape. With the scale apart, a constant factor costs the same on any shape.
struct Value {
    scale: Rational,
    shape: Shape,
    /// As written: terms that cancel still count.
    degree: u64,
}

enum Shape {
    /// Exponents by base. A constant has none.
    Product(BTreeMap<usize, u32>),
    /// Terms over monomials, not yet sorted or joined, and a constant. The scale is not zero.
    Sum(Sum),
}

impl Value {
    fn constant(scale: Rational) -> Self {
        Self { scale, shape: Shape::Product(BTreeMap::new()), degree: 0 }
    }

    fn base(base: usize) -> Self {
        Self { scale: 1.into(), shape: Shape::Product([(base, 1)].into()), degree: 1 }
    }

    fn negated(self) -> Self {
        Self { scale: -self.scale, ..self }
    }

    fn is_constant(&self) -> bool {
        self.degree == 0
    }

    fn terms(&self) -> usize {
        match &self.shape {
            Shape::Product(_) => 0,
            Shape::Sum(sum) => sum.terms.len(),
        }
    }
}

struct Lowering<'a> {
    /// The base that stands for the time.
    time: usize,
    parameters: Vec<Rational>,
    monomials: Vec<Monomial>,
    numbers: HashMap<Monomial, usize>,
    brackets: Vec<Sum>,
    multiples: Multiples,
    budget: &'a mut Budget,
}

impl<'a> Lowering<'a> {
    fn new(time: usize, budget: &'a mut Budget) -> Self {
        Self {
            time,
            parameters: Vec::new(),
            monomials: Vec::new(),
            numbers: HashMap::new(),
            brackets: Vec::new(),
            multiples: Multiples::default(),
            budget,
        }
    }

    fn sum(&mut self, expression: &Expression) -> Result<Sum, Fault> {
        let mut stack: Vec<Value> = Vec::new();
        for &(ref operation, at) in expression {
            let mut pop = || stack.pop().expect("an operator has its operands");
            let value = match operation {
                Operation::Number(number) => Value::constant(number.clone()),
                Operation::Parameter(index) => {
                    Value::constant(self.budget.admit(self.parameters[*index].clone()).at(at)?)
                }
                Operation::Variable(index) => Value::base(*index),
                Operation::Time => Value::base(self.time),
                Operation::Negate => pop().negated(),
                Operation::Add => self.add(pop(), pop()).at(at)?,
                Operation::Subtract => self.add(pop().negated(), pop()).at(at)?,
                Operation::Multiply => self.multiply(pop(), pop()).at(at)?,
                Operation::Divide => self.multiply(reciprocal(pop(), at)?, pop()).at(at)?,
                Operation::Power => {
                    let exponent = whole_exponent(pop(), at)?;
                    let base = if exponent < 0 { reciprocal(pop(), at)? } else { pop() };
                    self.power(base, exponent.abs()).at(at)?
                }
            };
            stack.push(value);
        }
        let value = stack.pop().expect("an expression has a value");
        let sum = self.open(value, Rational::ONE);
        sum.and_then(|sum| algebra::sum(sum.constant, sum.terms, self.budget)).at(expression[0].1)
    }

    /// The terms of `value / divisor`.
    fn open(&mut self, value: Value, divisor: &Rational) -> Result<Sum, Exceeded> {
        let scale = if *divisor == 1 { value.scale } else { self.budget.div(&value.scale, divisor)? };
        match value.shape {
            Shape::Product(factors) if factors.is_empty() => Ok(Sum { constant: scale, terms: Vec::new() }),
            Shape::Product(factors) => {
                let number = *self.numbers.entry(factors.into_iter().collect()).or_insert_with_key(|monomial| {
                    self.monomials.push(monomial.clone());
                    self.monomials.len() - 1
                });
                Ok(Sum { constant: Rational::new(), terms: vec![(scale, number)] })
            }
            Shape::Sum(mut sum) => {
                for number in sum.terms.iter_mut().map(|term| &mut term.0).chain([&mut sum.constant]) {
                    *number = self.budget.mul(number, &scale)?;
                }
                Ok(sum)
            }
        }
    }

    /// Moves the terms of the shorter into the longer, so that no term is moved often.
    fn add(&mut self, right: Value, left: Value) -> Result<Value, Exceeded> {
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
            Shape::Product(_) => (1.into(), self.open(long, Rational::ONE)?),
        };
        let added = self.open(short, &scale)?;
        if !added.constant.is_zero() {
            sum.constant = self.budget.add(&sum.constant, &added.constant)?;
        }
        sum.terms.extend(added.terms);
        Ok(Value { scale, shape: Shape::Sum(sum), degree })
    }

    fn multiply(&mut self, right: Value, left: Value) -> Result<Value, Exceeded> {
        let degree = left.degree + right.degree;
        DEGREE.check(degree)?;
        if left.scale.is_zero() || right.scale.is_zero() {
            return Ok(Value { degree, ..Value::constant(Rational::new()) });
        }
        if left.is_constant() || right.is_constant() {
            let scale = self.budget.mul(&left.scale, &right.scale)?;
            return Ok(Value { scale, ..if left.is_constant() { right } else { left } });
        }
        let ((a, mut long), (b, mut short)) = (self.factors(left)?, self.factors(right)?);
        if long.len() < short.len() {
            std::mem::swap(&mut long, &mut short);
        }
        for (base, exponent) in short {
            *long.entry(base).or_default() += exponent;
        }
        Ok(Value { scale: self.budget.mul(&a, &b)?, shape: Shape::Product(long), degree })
    }

    /// `exponent` is not negative.
    fn power(&mut self, base: Value, exponent: i32) -> Result<Value, Exceeded> {
        let times = exponent.unsigned_abs();
        let degree = base.degree * u64::from(times);
        DEGREE.check(degree)?;
        match exponent {
            0 => Ok(Value::constant(1.into())),
            1 => Ok(base),
            _ => {
                let (scale, mut factors) = self.factors(base)?;
                factors.values_mut().for_each(|power| *power *= times);
                Ok(Value { scale: self.budget.pow(&scale, exponent)?, shape: Shape::Product(factors), degree })
            }
        }
    }

    /// `value` as a constant times powers of bases. A sum of several terms becomes a bracket.
    fn factors(&mut self, value: Value) -> Result<(Rational, BTreeMap<usize, u32>), Exceeded> {
        let sum = match value.shape {
            Shape::Product(factors) => return Ok((value.scale, factors)),
            Shape::Sum(sum) => algebra::sum(sum.constant, sum.terms, self.budget)?,
        };
        let (scale, factors) = match sum.terms.as_slice() {
            [] => (sum.constant, BTreeMap::new()),
            [(coefficient, number)] if sum.constant.is_zero() && self.monomials[*number].len() == 1 => {
                (coefficient.clone(), [self.monomials[*number][0]].into())
            }
            _ => {
                let (scale, index) = self.multiples.find(&sum, self.brackets.len(), self.budget)?;
                if index == self.brackets.len() {
                    self.brackets.push(sum);
                }
                (scale, [(self.time + 1 + index, 1)].into())
            }
        };
        Ok((self.budget.mul(&value.scale, &scale)?, factors))
    }
}

fn reciprocal(value: Value, at: usize) -> Result<Value, Fault> {
    if !value.is_constant() {
        return Err(Fault::unsupported(at, "division by a variable is not supported: only polynomials are"));
    }
    if value.scale.is_zero() {
        return Err(Fault::division_by_zero(at));
    }
    Ok(Value::constant(value.scale.recip()))
}

/// An exponent whose negative is an `i32` too.
fn whole_exponent(value: Value, at: usize) -> Result<i32, Fault> {
    if !value.is_constant() || !value.scale.is_integer() {
        return Err(Fault::unsupported(at, "this power is not supported: an exponent must be a constant whole number"));
    }
    value.scale.numer().to_i32().filter(|&exponent| exponent > i32::MIN).ok_or(Exceeded(EXPONENT)).at(at)
}
