//! From formulas to polynomials in the variables and in calls. `docs/proof-functions.md` has the argument.

use super::algebra::{self, Derived, Monomial, Polynomials};
use super::derive::Derivatives;
use super::event_function::event_function;
use super::hash::HashMap;
use super::value::{Table, Value};
use crate::number::limits::{DEGREE, DIMENSION, Exceeded};
use crate::number::{Function, Primitive};
use crate::system::formula::{Base, Condition, Formulas, Hidden, Powers, WHOLE};
use crate::system::program::{EventFunction, EventInput, Output, Sum};
use std::collections::{BTreeMap, BTreeSet};

/// Finds the bases that the equations need.
struct Search<'a> {
    table: Table<'a>,
    pending: Vec<usize>,
    monomials: BTreeSet<usize>,
    /// The non-constant ones, each with its operands as sums unless it is a bracket.
    bases: BTreeMap<usize, Vec<Sum>>,
    /// For each base `u` with a power that is no polynomial, the `q` of its call `u^(-1/q)`.
    roots: BTreeMap<usize, i64>,
}

impl Search<'_> {
    fn need_sum(&mut self, sum: &Sum) {
        self.pending.extend(sum.terms.iter().map(|term| term.1).filter(|&number| self.monomials.insert(number)));
    }

    /// A base as a sum, which is then needed.
    fn need(&mut self, base: usize) -> Result<Sum, Exceeded> {
        let sum = self.table.normalise(Value::base(base))?;
        self.need_sum(&sum);
        Ok(sum)
    }

    fn need_base(&mut self, base: usize) -> Result<(), Exceeded> {
        if self.bases.insert(base, Vec::new()).is_none() {
            let formulas = &self.table.formulas;
            match formulas.bases[base].clone() {
                Base::Bracket(sum) => self.need_sum(&sum),
                other => {
                    let operands = formulas.operands(&other).into_iter().map(|operand| self.need(operand));
                    let operands = operands.collect::<Result<_, _>>()?;
                    self.bases.insert(base, operands);
                }
            }
        }
        Ok(())
    }

    /// Makes `base^(twelfths/12)` a polynomial in the base and its root.
    fn need_root(&mut self, base: usize, twelfths: i64) {
        let known = self.roots.get(&base).copied();
        let fits = |q: &i64| q % known.unwrap_or(1) == 0 && twelfths % (WHOLE / q) == 0;
        self.roots.insert(base, [1, 2, 3, 4, 6].into_iter().find(fits).unwrap_or(WHOLE));
    }

    fn finish(&mut self) -> Result<(), Exceeded> {
        while let Some(number) = self.pending.pop() {
            self.table.budget.poll()?;
            for (base, twelfths) in self.table.formulas.monomials[number].clone() {
                if self.table.varies[base] && !self.bases.contains_key(&base) {
                    self.need_base(base)?;
                }
                if self.table.varies[base] && (twelfths < 0 || twelfths % WHOLE != 0) {
                    self.need_root(base, twelfths);
                }
            }
        }
        Ok(())
    }

    /// Gives each domain check a call that has no value at the edge of the domain, even where the expression has
    /// cancelled. Returns each checked base, with that call if it is no power of the base.
    fn domain_guards(&mut self) -> Result<Vec<(usize, Option<usize>)>, Exceeded> {
        let Table { formulas, varies, .. } = &self.table;
        let logarithm = |&call: &usize| match formulas.bases[call] {
            Base::Call(Function::Log, argument) => Some((argument, call)),
            _ => None,
        };
        let logarithms: HashMap<usize, usize> = self.bases.keys().filter_map(logarithm).collect();
        let is_tangent = |base: usize| matches!(formulas.bases[base], Base::Call(Function::Tan, _));
        let checks = formulas.checks.iter().filter(|check| varies[*check.0]);
        let checks: Vec<_> = checks.map(|(&base, check)| (base, check.condition, is_tangent(base))).collect();
        let mut guards = Vec::new();
        for (base, condition, is_tangent) in checks {
            self.need(base)?;
            if is_tangent {
                guards.push((base, Some(base)));
            }
            if condition > Condition::Finite {
                let logarithm = logarithms.get(&base).copied();
                if logarithm.is_none() {
                    self.need_root(base, -WHOLE);
                }
                guards.push((base, logarithm));
            }
        }
        self.finish()?;
        Ok(guards)
    }
}

/// The numbers that the polynomials give to what [`Search`] found.
struct Numbering {
    /// The hidden variables for constants.
    constants: HashMap<Powers, usize>,
    bases: HashMap<usize, usize>,
    /// Each with its `q`.
    roots: HashMap<usize, (usize, i64)>,
}

impl Numbering {
    /// With `w = u^(-1/q)`, any power `u^(k/q)` is `u^n · w^(n·q - k)`, for the least `n` that leaves
    /// no exponent negative. All constant factors together are one variable.
    fn monomial(&self, powers: &Powers, varies: &[bool]) -> Result<Monomial, Exceeded> {
        let mut factors = Vec::new();
        for &(base, twelfths) in powers.iter().filter(|factor| varies[factor.0]) {
            let whole = (twelfths.max(0) + WHOLE - 1) / WHOLE;
            if whole > 0 {
                factors.push((self.bases[&base], whole));
            }
            if whole * WHOLE != twelfths {
                let (root, q) = self.roots[&base];
                factors.push((root, (whole * WHOLE - twelfths) / (WHOLE / q)));
            }
        }
        factors.extend(constant_part(powers, varies).map(|part| (self.constants[&part], 1)));
        DEGREE.check(factors.iter().map(|factor| factor.1).sum::<i64>())?;
        Ok(algebra::monomial(factors.into_iter().map(|(base, power)| (base, power as u32)).collect()))
    }
}

fn constant_part(powers: &Powers, varies: &[bool]) -> Option<Powers> {
    Some(powers.iter().copied().filter(|factor| !varies[factor.0]).collect()).filter(|part: &Powers| !part.is_empty())
}

/// How the expression of an event is to be followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Following {
    /// As a polynomial in the variables if it is one, and else as an output.
    Function,
    /// As a hidden variable, which its event function then just reads.
    Variable,
    Output,
}

/// How it is followed.
enum Followed {
    /// As a polynomial in the variables: this base.
    Polynomial(usize),
    /// As a hidden variable: this base, with this equation.
    Variable(usize, Sum),
    Output(Output),
}

/// For each base, whether it is a polynomial in the variables and the time.
fn polynomial_bases(table: &Table) -> Vec<bool> {
    let mut marks = Vec::with_capacity(table.varies.len());
    for (base, &varies) in table.formulas.bases.iter().zip(&table.varies) {
        let is_plain =
            |&(base, power): &(usize, i64)| !table.varies[base] || marks[base] && power > 0 && power % WHOLE == 0;
        marks.push(match base {
            Base::Bracket(sum) => sum.terms.iter().flat_map(|term| &table.formulas.monomials[term.1]).all(is_plain),
            other => !varies || *other == Base::Input,
        });
    }
    marks
}

/// Differentiates the expressions of the events that need it.
fn follow<'a>(
    table: Table<'a>,
    equations: &[Sum],
    events: &[(usize, Following)],
) -> Result<(Table<'a>, Vec<Followed>), Exceeded> {
    let is_polynomial = if events.is_empty() { Vec::new() } else { polynomial_bases(&table) };
    let mut derivatives = Derivatives::new(table, equations);
    let follow = |&(base, following): &(usize, Following)| {
        Ok(if following == Following::Variable {
            Followed::Variable(base, derivatives.of_base(base)?)
        } else if is_polynomial[base] && following == Following::Function {
            Followed::Polynomial(base)
        } else {
            let value = derivatives.table.normalise(Value::base(base))?;
            Followed::Output(Output { value, rate: derivatives.of_base(base)? })
        })
    };
    let followed = events.iter().map(follow).collect::<Result<_, _>>()?;
    Ok((derivatives.table, followed))
}

/// A system whose first variables solve `equations`, and what its other variables stand for.
/// Each base in `events` gets an event function, and is followed as it says.
pub fn rewrite(
    table: Table,
    mut equations: Vec<Sum>,
    events: &[(usize, Following)],
) -> Result<(Polynomials, Hidden), Exceeded> {
    let (dim, (table, followed)) = (equations.len(), follow(table, &equations, events)?);
    let mut search = Search { table, pending: Vec::new(), monomials: [].into(), bases: [].into(), roots: [].into() };
    let (mut definitions, mut outputs, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
    for event in followed {
        inputs.push(match event {
            Followed::Polynomial(base) => Err(search.need(base).map(|_| base)?),
            Followed::Variable(base, rate) => {
                definitions.push(vec![(base, WHOLE)]);
                equations.push(rate);
                Ok(EventInput::Variable(equations.len() - 1))
            }
            Followed::Output(output) => {
                outputs.push(output);
                Ok(EventInput::Output(outputs.len() - 1))
            }
        });
    }
    let of_outputs = outputs.iter().flat_map(|output| [&output.value, &output.rate]);
    equations.iter().chain(of_outputs).for_each(|sum| search.need_sum(sum));
    search.finish()?;
    let guards = search.domain_guards()?;
    let roots = search.roots.keys().copied().collect::<Vec<_>>();
    let radicands: HashMap<usize, Sum> =
        roots.into_iter().map(|base| Ok((base, search.need(base)?))).collect::<Result<_, Exceeded>>()?;
    let Search { table: Table { mut formulas, varies, budget, .. }, monomials, bases, roots, .. } = search;

    let parts: BTreeSet<_> = monomials.iter().filter_map(|&m| constant_part(&formulas.monomials[m], &varies)).collect();
    let (first_constant, time) = (equations.len(), equations.len() + parts.len());
    DIMENSION.check(time)?;
    equations.resize(time, Sum::default());
    let constants = parts.iter().cloned().zip(first_constant..).collect();
    definitions.extend(parts);

    // A polynomial with no condition to check keeps no formulas.
    let is_plain = |base: &usize| matches!(formulas.bases[*base], Base::Input | Base::Bracket(_));
    let is_polynomial =
        definitions.is_empty() && formulas.checks.is_empty() && roots.is_empty() && bases.keys().all(is_plain);
    let mut numbering =
        Numbering { constants, bases: (0..dim).zip(0..).chain([(dim, time)]).collect(), roots: HashMap::default() };
    let mut derived = Vec::new();
    for (base, mut operands) in bases {
        let mut operand = || operands.remove(0);
        derived.extend(match &mut formulas.bases[base] {
            Base::Bracket(sum) => Some(Derived::Bracket(if is_polynomial { std::mem::take(sum) } else { sum.clone() })),
            Base::Call(function, _) => Some(Derived::Call(Primitive::Function(*function), operand())),
            Base::Tail(tail, _) => Some(Derived::Call(Primitive::Tail(*tail), operand())),
            Base::Either(..) => Some(Derived::Either(operand(), operand())),
            _ => None,
        });
        numbering.bases.entry(base).or_insert(time + derived.len());
        if let Some(&q) = roots.get(&base) {
            derived.push(Derived::Call(Primitive::Root(q as u8), radicands[&base].clone()));
            numbering.roots.insert(base, (time + derived.len(), q));
        }
    }
    let mut plain = vec![Monomial::new(); formulas.monomials.len()];
    for number in monomials {
        budget.reserve(algebra::monomial_bytes(formulas.monomials[number].len()) / 2)?;
        plain[number] = numbering.monomial(&formulas.monomials[number], &varies)?;
    }

    let guarded = guards.iter().map(|guard| formulas.checks[&guard.0].name.clone()).collect();
    let guard = |(base, call): (usize, Option<usize>)| {
        call.map_or_else(|| numbering.roots[&base].0, |call| numbering.bases[&call])
    };
    let guards = guards.into_iter().map(guard).collect();
    let formulas = if is_polynomial { Formulas::default() } else { formulas };
    let polynomials = Polynomials { monomials: plain, derived, equations, outputs, guards };
    let function_of = |input: Result<EventInput, usize>| match input {
        Ok(input) => Some(EventFunction::of(input)),
        Err(base) => event_function(&polynomials, *numbering.bases.get(&base)?),
    };
    let (event_functions, constants) = (inputs.into_iter().map(function_of).collect(), first_constant..time);
    let hidden = Hidden { formulas, definitions, constants, guarded, event_functions, multiples: Vec::new() };
    Ok((polynomials, hidden))
}
