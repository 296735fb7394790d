//! Compiling expressions to a program with few products.
//!
//! The order is `hash`, `algebra`, `value`, `lower`, `expand`, `derive`, `identities`, `event_function`,
//! `rewrite`, `emit`, `extend`.

mod algebra;
mod derive;
mod emit;
mod event_function;
mod expand;
mod extend;
mod hash;
mod identities;
mod lower;
mod rewrite;
#[cfg(test)]
mod tests;
mod value;

use super::formula::{Compiled, Formulas};
use super::text::{At, Expression, Fault, Model};
use crate::number::limits::Budget;
use emit::cheapest;
use expand::Expansion;
pub use extend::{EventExpression, extended, with_jacobian};
use lower::check_constants;
pub use rewrite::Following;
use rug::Rational;

/// An expression without variables.
pub enum Lowered {
    Rational(Rational),
    /// The value of one base.
    Formula(Formulas, usize),
}

pub fn constant(text: &str, expression: &Expression, budget: &Budget) -> Result<Lowered, Fault> {
    let mut expansion = Expansion::of_constants(budget);
    let sum = expansion.sum_in(text, expression)?;
    let mut table = expansion.into_table();
    if sum.terms.is_empty() && table.formulas.checks.is_empty() {
        return Ok(Lowered::Rational(sum.constant));
    }
    let base = table.base_of(sum).at(0)?;
    Ok(Lowered::Formula(table.formulas, base))
}

/// Lowers constant expressions in the names of a model that has no equations. Its uncertain numbers are numbered as
/// in the compiled system, and those of the expressions follow them.
pub struct Constants<'a>(Expansion<'a>);

impl<'a> Constants<'a> {
    pub fn new(text: &'a str, model: &'a Model, budget: &'a Budget<'a>) -> Result<Self, Fault> {
        Expansion::of_model(text, model, budget).map(Self)
    }

    /// The formulas hold only what this expression needs.
    pub fn lower(&mut self, text: &str, expression: &Expression) -> Result<Lowered, Fault> {
        let of_parameters = std::mem::take(&mut self.0.table().formulas.checks);
        let sum = self.0.sum_in(text, expression);
        let table = self.0.table();
        let (own, sum) = (std::mem::replace(&mut table.formulas.checks, of_parameters), sum?);
        if sum.terms.is_empty() && own.is_empty() {
            return Ok(Lowered::Rational(sum.constant));
        }
        let base = table.base_of(sum).at(0)?;
        let (formulas, base) = table.formulas.extract(base, &own, table.budget).at(0)?;
        Ok(Lowered::Formula(formulas, base))
    }
}

pub fn compile(text: &str, model: &Model, budget: &Budget) -> Result<Compiled, Fault> {
    let mut expansion = Expansion::of_model(text, model, budget)?;
    let mut equations: Vec<_> =
        model.equations.iter().map(|equation| expansion.sum(equation)).collect::<Result<_, _>>()?;
    let mut table = expansion.into_table();
    check_constants(&table)?;
    identities::remove_singularities(&mut table, &mut equations, &mut []).at(0)?;
    identities::avoid_overflow(&mut table, &mut equations, &mut []).at(0)?;
    identities::share_angles(&mut table, &mut equations, &mut []).at(0)?;
    let (polynomials, hidden) = rewrite::rewrite(table, equations, &[]).at(0)?;
    Ok(Compiled { program: cheapest(&polynomials, budget).at(0)?, hidden })
}
