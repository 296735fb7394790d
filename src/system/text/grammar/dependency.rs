//! What each definition depends on: that decides what it is, and when it is worked out.

use super::scope::{Meaning, Scope};
use super::statement::Statement;
use super::{parser, uncertain};
use crate::number::limits::Budget;
use crate::system::text::expression::Expression;
use crate::system::text::fault::Fault;
use crate::system::text::token::Kind;
use std::collections::HashSet;

/// What a statement without a derivative on the left defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Parameter,
    /// A named expression: it depends on a variable or the time, directly or through other names.
    Expression,
    Function,
}

impl Role {
    /// Reads the right-hand side of a definition that has this role.
    pub fn body(self, text: &str, definition: &Statement, scope: &Scope, budget: &Budget) -> Result<Expression, Fault> {
        match self {
            Self::Parameter => uncertain::value(text, definition.body, scope, budget),
            Self::Expression | Self::Function => parser::expression(text, definition.body, scope, false, budget),
        }
    }
}

pub struct Dependencies {
    pub roles: Vec<Role>,
    /// Whether each definition depends on a variable or the time.
    pub varies: Vec<bool>,
    /// The indices of the definitions, each after those that it uses.
    pub order: Vec<usize>,
    /// Those of the parameters alone, in an order that no unused definition of another kind changes.
    pub parameters: Vec<usize>,
}

impl Dependencies {
    /// Looks only at the names in each body, since how a body is parsed depends on its role. Ties the
    /// arguments in `scope` that a function's value does not follow.
    pub fn of<'a>(statements: &[Statement<'a>], scope: &mut Scope<'a>) -> Result<Self, Fault> {
        let definitions: Vec<_> = statements.iter().filter(|statement| statement.order == 0).collect();
        let (mut uses, mut varies) = (vec![Vec::new(); definitions.len()], vec![false; definitions.len()]);
        for (user, definition) in definitions.iter().enumerate() {
            scope.enter(definition)?;
            for token in definition.body {
                let Kind::Name(name, primes) = &token.kind else { continue };
                match scope.get(name) {
                    Some(Meaning::Defined { index, .. }) if *primes == 0 => uses[user].push((index, token.start)),
                    Some(Meaning::Variable { .. }) => varies[user] = true,
                    _ => varies[user] |= scope.is_time(name),
                }
            }
        }
        scope.leave();
        let cycle = |(index, at): (usize, usize)| {
            Fault::syntax(at, format!("`{}` is defined in terms of itself", definitions[index].name))
        };
        let order = sorted(&uses, 0..uses.len()).map_err(cycle)?;
        for &user in &order {
            varies[user] |= uses[user].iter().any(|used| varies[used.0]);
        }
        for (index, definition) in definitions.iter().enumerate() {
            if varies[index] && !definition.arguments.is_empty() {
                tie_arguments(index, definition, scope);
            }
        }
        let role = |index: usize| match (definitions[index].arguments.len(), varies[index]) {
            (0, false) => Role::Parameter,
            (0, true) => Role::Expression,
            _ => Role::Function,
        };
        let is_parameter = |index: &usize| role(*index) == Role::Parameter;
        let mut parameters = sorted(&uses, (0..uses.len()).filter(is_parameter)).map_err(cycle)?;
        parameters.retain(is_parameter);
        Ok(Self { roles: (0..uses.len()).map(role).collect(), varies, order, parameters })
    }
}

/// A function that uses the state or the time takes the present one, whatever its arguments are. A call would suggest
/// otherwise by an argument that is named like the time, or that is ignored and is the only one or named like a variable.
fn tie_arguments<'a>(index: usize, function: &Statement<'a>, scope: &mut Scope<'a>) {
    let used: HashSet<_> = function.names().collect();
    for (position, &argument) in function.arguments.iter().enumerate() {
        let is_variable = matches!(scope.declared(argument), Some(Meaning::Variable { .. }));
        if argument == scope.time() || (!used.contains(argument) && (is_variable || function.arguments.len() == 1)) {
            scope.tie(index, position, argument);
        }
    }
}

/// The `roots` and all that they use, each after what it uses, by a depth-first search. A use is an index and
/// its offset in the text; the error is one that closes a cycle.
fn sorted(uses: &[Vec<(usize, usize)>], roots: impl Iterator<Item = usize>) -> Result<Vec<usize>, (usize, usize)> {
    let mut order = Vec::with_capacity(uses.len());
    let (mut seen, mut placed) = (vec![false; uses.len()], vec![false; uses.len()]);
    for root in roots {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![(root, uses[root].iter())];
        while let Some((index, rest)) = path.last_mut() {
            match rest.next() {
                Some(&(used, at)) if !placed[used] => {
                    if std::mem::replace(&mut seen[used], true) {
                        return Err((used, at));
                    }
                    path.push((used, uses[used].iter()));
                }
                Some(_) => {}
                None => {
                    placed[*index] = true;
                    order.push(*index);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
