//! Exact divided differences about a pivot, and the powers of the distance that they take out of a formula.
//!
//! With `h = x - x0`, each base is `B = B0 + h·ΔB`, wherever the text has a value. Where no rule applies, or where
//! `B0` might lack a value, the base is left closed: `B0 = B` and `ΔB = 0`.

use super::pivot::Pivot;
use super::product::Product;
use super::workspace::{GivenUp, Workspace};
use crate::number::Function::{self, *};
use crate::number::limits::Exceeded;
use crate::number::{Tail, exact_root};
use crate::system::compile::hash::HashMap;
use crate::system::formula::{Base, WHOLE};
use rug::Rational;

/// A base is divided by `h` at most so often.
const MOST_DIVISIONS: usize = 8;
/// A power with a larger exponent is left closed.
const MOST_EXPONENT: i64 = 16;
/// A base is left closed if the pivot is not among so many of the bases in it.
const MOST_SEARCHED: usize = 64;

/// `h^order · rest`.
#[derive(Clone, PartialEq)]
pub struct Form {
    pub order: i64,
    pub rest: Product,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Value,
    Difference,
    Form,
}

/// In place of recursion, a rule stops at the first answer that it lacks, and is run again once that is known.
enum Stop {
    Needs(Question, usize),
    GivenUp,
}

impl From<GivenUp> for Stop {
    fn from(_: GivenUp) -> Self {
        Self::GivenUp
    }
}

impl From<Exceeded> for Stop {
    fn from(_: Exceeded) -> Self {
        Self::GivenUp
    }
}

pub struct Laurent<'s, 't, 'a> {
    space: &'s mut Workspace<'t, 'a>,
    pivot: &'s Pivot,
    depends: HashMap<usize, bool>,
    /// The order of a value or a difference is 0.
    answers: HashMap<(Question, usize), Form>,
}

/// `(p, q)` for the exponent `p/q` in lowest terms.
fn fraction(twelfths: i64) -> (i64, i64) {
    let q = (1..WHOLE).find(|q| twelfths * q % WHOLE == 0).unwrap_or(WHOLE);
    (twelfths * q / WHOLE, q)
}

impl<'s, 't, 'a> Laurent<'s, 't, 'a> {
    pub fn new(space: &'s mut Workspace<'t, 'a>, pivot: &'s Pivot) -> Self {
        Self { space, pivot, depends: HashMap::default(), answers: HashMap::default() }
    }

    /// `term` with as high an order as can be found. It is right wherever `h` is not zero.
    pub fn form(&mut self, term: &Product) -> Result<Form, GivenUp> {
        let mut pending = Vec::new();
        loop {
            self.space.spend(1)?;
            let outcome = match pending.last() {
                Some(&(question, base)) => self.answer(question, base),
                None => self.form_of_term(term),
            };
            match outcome {
                Ok(form) => match pending.pop() {
                    Some(key) => _ = self.answers.insert(key, Form { rest: self.space.admit(form.rest)?, ..form }),
                    None => return Ok(form),
                },
                Err(Stop::Needs(question, base)) => pending.push((question, base)),
                Err(Stop::GivenUp) => return Err(GivenUp),
            }
        }
    }

    /// `h^order · rest` as one term.
    pub fn joined(&mut self, form: Form) -> Result<Product, GivenUp> {
        if form.order == 0 {
            return Ok(form.rest);
        }
        let h = self.space.table.gather([Product::base(self.pivot.base), self.pivot.value.clone().negated()])?;
        if h.is_zero() || form.order.abs() > MOST_EXPONENT.pow(2) {
            return Err(GivenUp);
        }
        let h = self.space.admit(h)?;
        self.space.admit(form.rest.times(&h.raised(form.order)))
    }

    fn depends(&mut self, base: usize) -> Result<bool, GivenUp> {
        let pivot = self.pivot.base;
        if base <= pivot || !self.space.table.varies[base] {
            return Ok(base == pivot);
        }
        if !self.depends.contains_key(&base) {
            let below = self.space.below(&[base], pivot + 1, MOST_SEARCHED)?;
            let depends = below.iter().any(|part| *part == pivot || self.depends.get(part) == Some(&true));
            self.depends.insert(base, depends);
        }
        Ok(self.depends[&base])
    }

    fn ask(&mut self, question: Question, base: usize) -> Result<Form, Stop> {
        // The search may miss the pivot, so a base is opened for both its value and its difference, or for neither.
        if !(self.depends(base)? || question != Question::Form && self.space.folds(base)) {
            let rest = match (question, self.space.table.formulas.rational(base)) {
                (Question::Difference, _) => Product::number(0),
                (Question::Value, Some(number)) => Product::number(number),
                _ => Product::base(base),
            };
            return Ok(Form { order: 0, rest });
        }
        self.answers.get(&(question, base)).cloned().ok_or(Stop::Needs(question, base))
    }

    fn value(&mut self, base: usize) -> Result<Product, Stop> {
        Ok(self.ask(Question::Value, base)?.rest)
    }

    fn difference(&mut self, base: usize) -> Result<Product, Stop> {
        Ok(self.ask(Question::Difference, base)?.rest)
    }

    fn answer(&mut self, question: Question, base: usize) -> Result<Form, Stop> {
        let rest = match question {
            Question::Value => self.find_value(base)?.unwrap_or_else(|| Product::base(base)),
            Question::Difference => self.find_difference(base)?,
            Question::Form => return self.find_form(base),
        };
        Ok(Form { order: 0, rest })
    }

    /// Takes the lowest order of its terms out of a bracket, and then divides for as long as the value is zero.
    fn find_form(&mut self, base: usize) -> Result<Form, Stop> {
        let terms = if base == self.pivot.base { None } else { self.space.terms(base)? };
        let forms = terms.iter().flatten().map(|term| self.form_of_term(term)).collect::<Result<Vec<_>, _>>()?;
        let (mut order, mut rest) = (forms.iter().map(|form| form.order).min().unwrap_or(0), Product::base(base));
        if order != 0 {
            let lowered = forms.into_iter().map(|form| self.joined(Form { order: form.order - order, ..form }));
            let lowered = lowered.collect::<Result<Vec<_>, _>>()?;
            rest = self.space.table.gather(lowered)?;
        }
        for _ in 0..MOST_DIVISIONS {
            if !self.value_of_term(&rest)?.is_zero() {
                break;
            }
            let parts = self.difference_of_term(&rest)?;
            (order, rest) = (order + 1, self.space.table.gather(parts)?);
        }
        if rest.is_zero() || order.abs() > MOST_EXPONENT.pow(2) { Err(Stop::GivenUp) } else { Ok(Form { order, rest }) }
    }

    fn form_of_term(&mut self, term: &Product) -> Result<Form, Stop> {
        let (mut order, mut rest) = (0, Product::number(&term.scale));
        for &(base, twelfths) in &term.powers {
            let factor = match fraction(twelfths) {
                (exponent, 1) if exponent.abs() <= MOST_EXPONENT => {
                    let form = self.ask(Question::Form, base)?;
                    order += form.order * exponent;
                    form.rest.raised(exponent)
                }
                _ => Product::power(base, twelfths),
            };
            rest = self.space.admit(rest.times(&factor))?;
        }
        Ok(Form { order, rest })
    }

    fn find_value(&mut self, base: usize) -> Result<Option<Product>, Stop> {
        if base == self.pivot.base {
            return Ok(Some(self.pivot.value.clone()));
        }
        if let Base::Call(function, argument) = self.space.table.formulas.bases[base] {
            let argument = self.value(argument)?;
            return self.value_of_call(function, argument);
        }
        if let Some((tail, argument, _)) = self.space.table.formulas.divided(base) {
            let start = self.value(argument)?;
            if start.is_zero() {
                return Ok(Some(self.at_zero(tail)));
            }
            if !self.space.is_not_zero(&start) {
                return Ok(None);
            }
            let excess = self.excess(tail, argument)?;
            return Ok(Some(self.value_of_term(&excess)?.times(&start.raised(-1))));
        }
        let Some(terms) = self.space.terms(base)? else { return Ok(None) };
        let values = terms.iter().map(|term| self.value_of_term(term)).collect::<Result<_, _>>()?;
        Ok(Some(self.space.simplified(values)?))
    }

    fn value_of_term(&mut self, term: &Product) -> Result<Product, Stop> {
        term.powers.iter().try_fold(Product::number(&term.scale), |product, &(base, twelfths)| {
            let factor = self.value_of_power(base, twelfths)?;
            Ok(self.space.admit(product.times(&factor))?)
        })
    }

    fn value_of_power(&mut self, base: usize, twelfths: i64) -> Result<Product, Stop> {
        let root = self.value_of_root(base, twelfths)?;
        Ok(root.map_or_else(|| Product::power(base, twelfths), |root| root.raised(fraction(twelfths).0)))
    }

    /// `B0^(1/q)` for the power `B^(p/q)`, unless that power is left closed.
    fn value_of_root(&mut self, base: usize, twelfths: i64) -> Result<Option<Product>, Stop> {
        let (value, (p, q)) = (self.value(base)?, fraction(twelfths));
        if value == Product::base(base) || p.abs() > MOST_EXPONENT {
            return Ok(None);
        }
        if q == 1 {
            return Ok((p > 0 || self.space.is_not_zero(&value)).then_some(value));
        }
        let is_rational = value.powers.is_empty() && value.scale.is_positive();
        if let Some(root) = is_rational.then(|| exact_root(&value.scale, q as u32)).flatten() {
            return Ok(Some(Product::number(root)));
        }
        let radicand = self.space.table.enclose([value])?;
        Ok(self.space.is_positive(&Product::base(radicand)).then(|| Product::power(radicand, WHOLE / q)))
    }

    /// `None` unless the call has a rule for its difference at this argument.
    fn value_of_call(&mut self, function: Function, argument: Product) -> Result<Option<Product>, Stop> {
        let (pi, one) = (self.space.table.intern(Base::Pi), Product::number(1));
        let quarters = Rational::from(&argument.scale * 2);
        Ok(Some(match function {
            Exp | Cos | Cosh | Erfc if argument.is_zero() => one,
            Acos if argument.is_zero() => Product::new((1, 2), vec![(pi, WHOLE)]),
            Log if argument == one => Product::number(0),
            Log if !self.space.is_positive(&argument) => return Ok(None),
            _ if argument.is_zero() => argument,
            Sin | Cos if quarters.is_integer() && argument.powers == [(pi, WHOLE)] => {
                Product::number([0, 1, 0, -1, 0][quarters.numer().mod_u(4) as usize + usize::from(function == Cos)])
            }
            Log1p => {
                let sum = self.space.simplified(vec![one, argument.clone()])?;
                return Ok(self.space.is_positive(&sum).then(|| self.space.table.call(Log1p, argument)).transpose()?);
            }
            Exp | Expm1 | Log | Sin | Cos | Sinh | Cosh | Tanh => self.space.table.call(function, argument)?,
            _ => return Ok(None),
        }))
    }

    fn at_zero(&mut self, tail: Tail) -> Product {
        let value = Product::number(tail.leading_coefficient());
        if tail.function() != Erf {
            return value;
        }
        value.times(&Product::new(2, vec![(self.space.table.intern(Base::Pi), -WHOLE / 2)]))
    }

    fn find_difference(&mut self, base: usize) -> Result<Product, Stop> {
        let value = self.value(base)?;
        if value == Product::base(base) {
            return Ok(Product::number(0));
        }
        if base == self.pivot.base {
            return Ok(Product::number(1));
        }
        if let Base::Call(function, argument) = self.space.table.formulas.bases[base] {
            return self.difference_of_call(function, argument, [Product::base(base), value]);
        }
        if let Some((tail, argument, far)) = self.space.table.formulas.divided(base) {
            let (start, inner) = (self.value(argument)?, self.difference(argument)?);
            if start.is_zero() {
                return Ok(self.divided(tail.next(), argument, [Product::base(far), value])?.times(&inner));
            }
            // `Δ(v·g) = Δv·g + v0·Δg`.
            let excess = self.excess(tail, argument)?;
            let parts =
                self.difference_of_term(&excess)?.into_iter().chain([inner.times(&Product::base(base)).negated()]);
            return Ok(self.space.table.gather(parts)?.times(&start.raised(-1)));
        }
        let mut parts = Vec::new();
        for term in self.space.terms(base)?.expect("a bracket that is not closed is small") {
            parts.extend(self.difference_of_term(&term)?);
        }
        Ok(self.space.table.gather(parts)?)
    }

    /// The terms of `Δ(a·b) = Δa·b + a0·Δb`. A factor that vanishes goes first, and is then the only one to be divided.
    fn difference_of_term(&mut self, term: &Product) -> Result<Vec<Product>, Stop> {
        let valued =
            term.powers.iter().map(|&(base, twelfths)| Ok((base, twelfths, self.value_of_power(base, twelfths)?)));
        let mut factors = valued.collect::<Result<Vec<_>, Stop>>()?;
        factors.sort_by_key(|factor| !factor.2.is_zero());
        let (mut others, mut parts) = (term.clone(), Vec::new());
        for (base, twelfths, value) in factors {
            if !others.is_zero() {
                others = others.times(&Product::power(base, -twelfths));
                let part = self.difference_of_power(base, twelfths)?.times(&others);
                parts.push(self.space.admit(part)?);
                others = self.space.admit(others.times(&value))?;
            }
        }
        Ok(parts)
    }

    /// With `r = B^(1/q)` and `S(n) = (r^n - r0^n)/(r - r0)`, which is a polynomial, `Δ(r^p) = ΔB·S(p)/S(q)`.
    /// And `Δ(1/a) = -Δa/(a·a0)`.
    fn difference_of_power(&mut self, base: usize, twelfths: i64) -> Result<Product, Stop> {
        let Some(root) = self.value_of_root(base, twelfths)? else { return Ok(Product::number(0)) };
        let (inner, (p, q)) = (self.difference(base)?, fraction(twelfths));
        let mut geometric = |n: i64| {
            self.space.table.gather((0..n).map(|i| root.raised(n - 1 - i).times(&Product::power(base, i * WHOLE / q))))
        };
        let rising = inner.times(&geometric(p.abs())?).times(&geometric(q)?.raised(-1));
        Ok(if p > 0 { rising } else { rising.negated().times(&Product::power(base, twelfths)).times(&root.raised(p)) })
    }

    /// The function that `tail` is near zero, given two terms whose difference is `argument` times it.
    fn divided(&mut self, tail: Tail, argument: usize, [whole, head]: [Product; 2]) -> Result<Product, Stop> {
        let excess = self.space.table.gather([whole, head.negated()])?;
        Ok(Product::base(self.space.table.divided(tail, argument, excess.value())?))
    }

    /// `argument` times the divided function of `tail`, as a term that does not divide by `argument`.
    fn excess(&mut self, tail: Tail, argument: usize) -> Result<Product, Stop> {
        let function = tail.function();
        let mut lower = Tail::new(function, 0).expect("the function has tails");
        let call = Product::base(self.space.table.intern(Base::Call(function, argument)));
        let (mut whole, mut far) = (call.clone(), call);
        while lower.next() != tail {
            self.space.spend(1)?;
            let head = self.at_zero(lower);
            lower = lower.next();
            whole = self.divided(lower, argument, [far, head])?;
            let parts = self.space.table.formulas.divided(whole.powers[0].0);
            far = Product::base(parts.expect("it is a divided function").2);
        }
        let head = self.at_zero(lower);
        Ok(self.space.table.gather([whole, head.negated()])?)
    }

    /// By the addition formula for `g(a0 + d)`. `ends` are the call and its value.
    fn difference_of_call(&mut self, function: Function, argument: usize, ends: [Product; 2]) -> Result<Product, Stop> {
        let (start, inner, one) = (self.value(argument)?, self.difference(argument)?, Product::number(1));
        if inner.is_zero() {
            return Ok(inner);
        }
        let step = if start.is_zero() {
            Product::base(argument)
        } else {
            self.joined(Form { order: 1, rest: inner.clone() })?
        };
        let first = |function| Tail::new(function, 1).expect("the function has tails");
        if matches!(function, Log | Log1p) {
            let unit = if function == Log { start } else { self.space.simplified(vec![one, start])? }.raised(-1);
            let ratio = self.space.table.enclose([step.times(&unit)])?;
            return Ok(self.divided(first(Log1p), ratio, ends)?.times(&unit).times(&inner));
        }
        let mut at_start =
            |function| Ok::<_, Stop>(self.value_of_call(function, start.clone())?.expect("it is entire"));
        // `Σ weight · (g(d) - g(0))`.
        let weights = match function {
            Exp | Expm1 => vec![(at_start(Exp)?, Exp)],
            Sin => vec![(at_start(Sin)?, Cos), (at_start(Cos)?, Sin)],
            Cos => vec![(at_start(Cos)?, Cos), (at_start(Sin)?.negated(), Sin)],
            Sinh => vec![(at_start(Sinh)?, Cosh), (at_start(Cosh)?, Sinh)],
            Cosh => vec![(at_start(Cosh)?, Cosh), (at_start(Sinh)?, Sinh)],
            Tanh => vec![(self.space.table.gather([one, ends[0].clone().times(&ends[1]).negated()])?, Tanh)],
            Acos => vec![(one.negated(), Asin)],
            Erfc => vec![(one.negated(), Erf)],
            _ => vec![(one, function)],
        };
        let (step, mut parts) = (self.space.table.enclose([step])?, Vec::new());
        for (weight, function) in weights.into_iter().filter(|weight| !weight.0.is_zero()) {
            let whole = Product::base(self.space.table.intern(Base::Call(function, step)));
            let head = Product::number(u8::from(matches!(function, Exp | Cos | Cosh)));
            parts.push(self.divided(first(function), step, [whole, head])?.times(&weight));
        }
        Ok(self.space.table.gather(parts)?.times(&inner))
    }
}
