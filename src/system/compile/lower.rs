//! From operations to formulas, with a domain check wherever one is not defined everywhere.

use super::value::{Table, Value};
use crate::number::limits::{Budget, EXPONENT, Exceeded};
use crate::number::{AffineError, Function, IntervalError, Tail, exact_root};
use crate::system::formula::Condition::{self, Finite, NotNegative, NotZero, Positive};
use crate::system::formula::{Base, DomainCheck, Failure, NO_NUMBER, Point, WHOLE, within};
use crate::system::text::{At, Composite, Fault, Operator, abridged};
use rug::Rational;

/// The precision of [`check_constants`]. A solve checks again, at its own precision.
const PRECHECK_BITS: u32 = 128;

/// That check ends after `PRECHECK_BYTES.0` bytes of values, and `.1` more for each base. Its cost would not be
/// linear otherwise: a value has a slope for each uncertain parameter that goes into it.
const PRECHECK_BYTES: (usize, usize) = (1 << 24, 1024);

pub struct Lowering<'a> {
    pub table: Table<'a>,
    /// The number of uncertain numbers so far.
    uncertain: usize,
}

/// Where an operator stands.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The offset that a fault gets.
    pub at: usize,
    /// The expression that the operator makes.
    pub written: &'a str,
    /// The outermost call, if the operator is in the body of a function.
    pub call: Option<&'a str>,
}

impl Site<'_> {
    /// What a message puts between backticks.
    fn name(self) -> String {
        let written = abridged(self.written);
        self.call.map_or_else(|| written.clone(), |call| format!("{written}` in `{}", abridged(call)))
    }
}

impl<'a> Lowering<'a> {
    /// For expressions in `dim` variables.
    pub fn new(dim: usize, budget: &'a Budget<'a>) -> Self {
        Self { table: Table::new(dim, budget), uncertain: 0 }
    }

    /// Applies an operator to the values that `pop` gives, from the last operand to the first.
    pub fn apply(&mut self, operator: Operator, mut pop: impl FnMut() -> Value, site: Site) -> Result<Value, Fault> {
        match operator {
            Operator::Divide => self.divide(pop(), pop(), site),
            Operator::Power => self.power(pop(), pop(), site),
            Operator::Function(function) => self.call(function, pop(), site),
            Operator::Composite(composite) => self.composite(composite, pop(), site),
            Operator::Hypot => self.hypot(pop(), pop(), site),
            Operator::Atan2 => self.atan2(pop(), pop(), site),
            Operator::Ball => self.ball(pop(), pop(), site),
            Operator::Interval => {
                let (radius, mid) = self.halves(pop(), pop()).at(site.at)?;
                self.ball(radius, mid, site)
            }
        }
    }

    fn hypot(&mut self, right: Value, left: Value, site: Site) -> Result<Value, Fault> {
        let (right, left) = (self.table.power(right, 2).at(site.at)?, self.table.power(left, 2).at(site.at)?);
        let sum = self.table.add(right, left).at(site.at)?;
        self.power(Value::constant((1, 2).into()), sum, site)
    }

    /// `2·atan(y/(r + x))` with `r = hypot(x, y)`, which has no value on the cut. Where `y` is written as zero, it is
    /// `π/2·(1 - x/r)`.
    fn atan2(&mut self, x: Value, y: Value, site: Site) -> Result<Value, Fault> {
        let at = site.at;
        let (x, y) = (self.table.shared(x, 1).at(at)?.0, self.table.shared(y, 1).at(at)?.0);
        let is_zero = |value: &Value| value.rational().is_some_and(Rational::is_zero);
        if is_zero(&x) && is_zero(&y) {
            return Err(Fault::undefined(at, format!("`{}` has no value: the origin has no angle", site.name())));
        }
        let radius = self.hypot(x.clone(), y.clone(), site)?;
        if is_zero(&y) {
            let cosine = self.divide(radius, x, site)?;
            let turns = self.table.add(cosine.negated(), Value::constant(1.into())).at(at)?;
            let quarter = Value::term((1, 2).into(), [(self.table.intern(Base::Pi), WHOLE)]);
            return self.table.multiply(quarter, turns).at(at);
        }
        // Left of the origin that sum cancels, and `y²/(r - x)` does not.
        let (square, difference) =
            (self.table.power(y.clone(), 2), self.table.add(x.clone().negated(), radius.clone()));
        let difference = self.base_of(difference.at(at)?, site)?;
        let quotient = self.table.multiply(square.at(at)?, Value::power(difference, -WHOLE)).at(at)?;
        let sum = self.table.add(x, radius).and_then(|sum| self.table.either(sum, quotient)).at(at)?;
        let slope = self.divide(sum, y, site)?;
        let half = self.call(Function::Atan, slope, site)?;
        self.table.multiply(Value::constant(2.into()), half).at(at)
    }

    /// `u·(u²)^(-1/3)`. A constant may be zero, so it takes whichever of `u^(1/3)` and `-(-u)^(1/3)` has a value.
    fn cbrt(&mut self, u: Value, site: Site) -> Result<Value, Fault> {
        let (at, third) = (site.at, || Value::constant((1, 3).into()));
        let u = self.table.shared(u, 1).at(at)?.0;
        match u.rational().map(Rational::is_negative) {
            Some(true) => return Ok(self.power(third(), u.negated(), site)?.negated()),
            Some(false) => return self.power(third(), u, site),
            None => {}
        }
        let base = self.base_of(u.clone(), site)?;
        if self.table.varies[base] {
            let root = self.power(Value::constant((-1, 3).into()), Value::power(base, 2 * WHOLE), site)?;
            return self.table.multiply(root, u).at(at);
        }
        let [above, below] = [base, self.base_of(u.negated(), site)?].map(|base| Value::power(base, WHOLE / 3));
        let root = self.table.either(above, below.negated()).at(at)?;
        let root = self.base_of(root, site)?;
        self.require(root, Finite, site);
        Ok(Value::base(root))
    }

    /// Each formula has the domain of its function, and none subtracts values of the same sign.
    fn composite(&mut self, composite: Composite, u: Value, site: Site) -> Result<Value, Fault> {
        let number = |n: i32| Value::constant(n.into());
        match composite {
            Composite::Sec | Composite::Csc => {
                let function = if composite == Composite::Sec { Function::Cos } else { Function::Sin };
                let divisor = self.call(function, u, site)?;
                self.reciprocal(divisor, site)
            }
            Composite::Cot => {
                let (cos, sin) = (self.call(Function::Cos, u.clone(), site)?, self.call(Function::Sin, u, site)?);
                self.divide(sin, cos, site)
            }
            Composite::Log(base) => {
                let logarithm = self.call(Function::Log, u, site)?;
                let unit = self.call(Function::Log, number(base), site)?;
                self.divide(unit, logarithm, site)
            }
            Composite::Cbrt => self.cbrt(u, site),
            Composite::Exprel => {
                let (argument, tail) = (self.base_of(u, site)?, Tail::new(Function::Exp, 1).expect("exp has tails"));
                let excess = Value::base(self.table.intern(Base::Call(Function::Expm1, argument)));
                self.table.divided(tail, argument, excess).map(Value::base).at(site.at)
            }
            // 2·asinh(sqrt((u - 1)/2))
            Composite::Acosh => {
                let excess = self.table.add(number(-1), u).at(site.at)?;
                let half = self.divide(number(2), excess, site)?;
                let root = self.power(Value::constant((1, 2).into()), half, site)?;
                let angle = self.call(Function::Asinh, root, site)?;
                self.table.multiply(number(2), angle).at(site.at)
            }
            // (log1p(u) - log1p(-u))/2
            Composite::Atanh => {
                let above = self.call(Function::Log1p, u.clone(), site)?;
                let below = self.call(Function::Log1p, u.negated(), site)?;
                let difference = self.table.add(below.negated(), above).at(site.at)?;
                self.divide(number(2), difference, site)
            }
        }
    }

    fn divide(&mut self, divisor: Value, dividend: Value, site: Site) -> Result<Value, Fault> {
        let reciprocal = self.reciprocal(divisor, site)?;
        self.table.multiply(reciprocal, dividend).at(site.at)
    }

    /// Returns the check, unless one as strong was there before.
    fn require(&mut self, base: usize, condition: Condition, site: Site) -> Option<&mut DomainCheck> {
        let named = || DomainCheck { condition, name: site.name(), at: site.at, is_radius: false };
        self.table.formulas.require(base, condition, named)
    }

    /// Requires a radicand to be in the domain. A root is not analytic at zero, so only a constant may be there.
    fn require_root(&mut self, base: usize, site: Site) {
        self.require(base, if self.table.varies[base] { Positive } else { NotNegative }, site);
    }

    fn base_of(&mut self, value: Value, site: Site) -> Result<usize, Fault> {
        self.table.normalise(value).and_then(|sum| self.table.base_of(sum)).at(site.at)
    }

    fn reciprocal(&mut self, value: Value, site: Site) -> Result<Value, Fault> {
        let (scale, factors) = self.table.factors(value).at(site.at)?;
        if scale.is_zero() {
            return Err(Fault::undefined(site.at, "division by zero"));
        }
        let factors = self.table.join(factors);
        factors.iter().for_each(|factor| _ = self.require(factor.0, NotZero, site));
        let Table { cancelled, varies, .. } = &mut self.table;
        cancelled.extend(factors.iter().filter(|factor| factor.1 < 0 && varies[factor.0]).map(|factor| factor.0));
        Ok(Value::term(scale.recip(), factors.into_iter().map(|(base, twelfths)| (base, -twelfths))))
    }

    fn power(&mut self, exponent: Value, base: Value, site: Site) -> Result<Value, Fault> {
        let at = site.at;
        let sum = self.table.normalise(exponent).at(at)?;
        let exponent = self.table.as_term(&sum, usize::MAX).at(at)?;
        let Some(rational) = exponent.rational() else { return self.general_power(exponent, base, site) };
        let times = rational.numer().to_i32().filter(|&times| times > i32::MIN);
        let degree = rational.denom().to_u32().filter(|&degree| WHOLE % i64::from(degree) == 0);
        let (base, times) = match (times, degree) {
            (Some(times), Some(1)) => (base, times),
            (None, Some(1)) => return Err(Exceeded(EXPONENT)).at(at),
            _ if base.rational().is_some_and(Rational::is_zero) => (base, rational.cmp0() as i32),
            (Some(times), Some(degree)) => (self.root(base, degree, site)?, times),
            _ => return self.general_power(exponent, base, site),
        };
        let base = if times < 0 { self.reciprocal(base, site)? } else { base };
        self.table.power(base, times.abs()).at(at)
    }

    /// `degree` divides [`WHOLE`].
    fn root(&mut self, value: Value, degree: u32, site: Site) -> Result<Value, Fault> {
        if let Some(root) = value.rational().filter(|x| x.is_positive()).and_then(|x| exact_root(x, degree)) {
            return Ok(Value::constant(root));
        }
        let base = self.base_of(value, site)?;
        self.require_root(base, site);
        Ok(Value::power(base, WHOLE / i64::from(degree)))
    }

    /// `exp(exponent · log(base))`, or for a base of zero, zero wherever the exponent is positive.
    fn general_power(&mut self, exponent: Value, base: Value, site: Site) -> Result<Value, Fault> {
        if base.rational().is_some_and(Rational::is_zero) {
            let exponent = self.base_of(exponent, site)?;
            self.require(exponent, Positive, site);
            return Ok(base);
        }
        let logarithm = self.call(Function::Log, base, site)?;
        let product = self.table.multiply(exponent, logarithm).at(site.at)?;
        self.call(Function::Exp, product, site)
    }

    fn call(&mut self, function: Function, argument: Value, site: Site) -> Result<Value, Fault> {
        let sum = self.table.normalise(argument).at(site.at)?;
        let is_pole = sum.terms.is_empty() && sum.constant.is_integer() && !sum.constant.is_positive();
        let (sign, argument) = self.table.argument(function, sum).at(site.at)?;
        match function {
            Function::Gamma if self.table.varies[argument] => {
                let cause = "is a function of a variable, but `gamma` takes only constants and parameters";
                return Err(Fault::unsupported(site.at, format!("`{}` {cause}", site.name())));
            }
            Function::Gamma if is_pole => {
                let cause = "has no value: `gamma` has poles at 0, -1, -2, ...";
                return Err(Fault::undefined(site.at, format!("`{}` {cause}", site.name())));
            }
            Function::Log => _ = self.require(argument, Positive, site),
            Function::Log1p => {
                let sum = self.table.one_plus(Value::base(argument)).at(site.at)?;
                self.require(sum, Positive, site);
            }
            Function::Asin | Function::Acos => {
                let radicand = self.table.one_and_square(-1, argument).at(site.at)?;
                self.require_root(radicand, site);
            }
            _ => {}
        }
        let base = self.table.intern(Base::Call(function, argument));
        if matches!(function, Function::Tan | Function::Gamma) {
            self.require(base, Finite, site);
        }
        Ok(Value::term(sign.into(), [(base, WHOLE)]))
    }

    /// The radius and the midpoint of an interval.
    fn halves(&mut self, high: Value, low: Value) -> Result<(Value, Value), Exceeded> {
        let mut half = |low| {
            let sum = self.table.add(high.clone(), low)?;
            self.table.multiply(sum, Value::constant((1, 2).into()))
        };
        Ok((half(low.clone().negated())?, half(low)?))
    }

    fn ball(&mut self, radius: Value, mid: Value, site: Site) -> Result<Value, Fault> {
        match radius.rational() {
            Some(radius) if radius.is_zero() => return Ok(mid),
            Some(radius) if radius.is_negative() => {
                return Err(Fault::undefined(site.at, format!("this {NO_NUMBER}")));
            }
            _ => {}
        }
        let (mid, radius) = (self.base_of(mid, site)?, self.base_of(radius, site)?);
        if let Some(check) = self.require(radius, NotNegative, site) {
            check.is_radius = true;
        }
        self.uncertain += 1;
        Ok(Value::base(self.table.intern(Base::Uncertain { mid, radius, number: self.uncertain - 1 })))
    }
}

/// Refuses a constant that is plainly outside a domain, such as `log(-1)`.
pub fn check_constants(table: &Table) -> Result<(), Fault> {
    let point = Point { inputs: &[], first_uncertain: 0, bits: PRECHECK_BITS };
    let room = PRECHECK_BYTES.0 + PRECHECK_BYTES.1 * table.varies.len();
    match &table.formulas.evaluate(&[], |base| !table.varies[base], point, within(room)) {
        Ok(Err(failure @ Failure { flaw: AffineError::AtCentre(IntervalError::Outside), check })) => {
            Err(Fault::undefined(check.as_ref().map_or(0, |check| check.at), failure.cause()))
        }
        _ => Ok(()),
    }
}
