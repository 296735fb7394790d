//! Initial values that use the constant names of a system.

use super::expression::{Expression, Model};
use super::fault::Fault;
use super::grammar::dependency::Dependencies;
use super::grammar::scope::{Meaning, Scope, derivative};
use super::grammar::{statement::statements, uncertain};
use super::token::{Kind, Token, tokenize};
use crate::number::limits::Budget;
use std::collections::HashMap;

/// The names of a system, as an initial value sees them.
pub struct ConstantNames<'a> {
    scope: Scope<'a>,
    /// The variables, and the definitions that depend on one or on the time.
    varying: HashMap<&'a str, Meaning>,
}

/// Each name among `tokens` with its primes and offset, and whether it is built in where nothing is declared.
fn names(tokens: &[Token]) -> impl Iterator<Item = (&str, usize, usize, bool)> {
    let plain = Scope::default();
    tokens.iter().enumerate().filter_map(move |(index, token)| {
        let Kind::Name(name, primes) = &token.kind else { return None };
        let called = tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Open);
        Some((&**name, *primes, token.start, plain.is_builtin_value(name, called)))
    })
}

/// Whether `text` has a name that only a system can give a meaning.
pub fn needs_names(text: &str) -> bool {
    tokenize(text).is_ok_and(|tokens| names(&tokens).any(|(.., is_builtin)| !is_builtin))
}

/// Reads the definitions of a `system`, and gives `then` those as a model without equations, and their names.
pub fn with_constant_names<T>(
    system: &str,
    budget: &Budget,
    then: impl FnOnce(&Model, &ConstantNames) -> T,
) -> Result<T, Fault> {
    let tokens = tokenize(system)?;
    let statements = statements(system, &tokens)?;
    let mut scope = Scope::new(system, &statements)?;
    let Dependencies { roles, varies, order, parameters } = Dependencies::of(&statements, &mut scope)?;
    let mut definitions = Vec::with_capacity(roles.len());
    for (statement, role) in statements.iter().filter(|statement| statement.order == 0).zip(roles) {
        scope.enter(statement)?;
        definitions.push(role.body(system, statement, &scope, budget)?);
    }
    let varying = scope.keep_constants(&varies);
    Ok(then(&Model { definitions, order, parameters, equations: Vec::new() }, &ConstantNames { scope, varying }))
}

impl ConstantNames<'_> {
    /// Reads an initial value.
    pub fn read(&self, text: &str, budget: &Budget) -> Result<Expression, Fault> {
        let tokens = uncertain::tokens(text)?;
        for (name, primes, at, is_builtin) in names(&tokens) {
            if let Some(cause) = self.objection(name, is_builtin) {
                return Err(Fault::syntax(at, format!("`{}` {cause}", derivative(name, primes))));
            }
        }
        uncertain::value(text, &tokens, &self.scope, budget)
    }

    /// Why an initial value cannot have this name.
    fn objection(&self, name: &str, is_builtin: bool) -> Option<String> {
        let (varying, is_time) = (self.varying.get(name), self.scope.is_time(name));
        if is_builtin {
            let cause = "could be read two ways beside a name of the system, for the system hides the built-in one: \
                         rename it in the system's text";
            return (varying.is_some() || is_time || self.scope.get(name).is_some()).then(|| cause.to_owned());
        }
        let (what, cure) = match varying {
            Some(Meaning::Variable { .. }) => ("is a variable", "to tie two together, write both with one parameter"),
            Some(_) => ("depends on a variable or the time", "write out its value at the start"),
            None if is_time => ("is the independent variable", "write the value of t0"),
            None => return None,
        };
        Some(format!("{what}, but an initial value may use only numbers, parameters and functions of them: {cure}"))
    }
}
