//! Reading a system: bytes become text, tokens, statements and expressions.
//!
//! The order is `encoding`, `characters`, `fault`, `expression`, `builtin`, `stray`, `token`, `xppaut`, `grammar`,
//! `initial`.

mod builtin;
mod characters;
mod encoding;
mod expression;
mod fault;
mod grammar;
mod initial;
mod stray;
mod token;
mod xppaut;

pub use encoding::decode;
pub use expression::{Composite, Expression, Model, Operation, Operator};
pub use fault::{At, Fault, abridged, excerpt};
pub use grammar::{dependency::Role, scope::derivative, unknown::closest};
pub use initial::{needs_names, with_constant_names};
pub use token::name;

use crate::number::{limits::Budget, literal::Literal};
use grammar::statement::{Statement, statements};
use grammar::{ambiguity, dependency::Dependencies, parser, scope::Scope, uncertain};
use std::ops::Range;
use token::{Kind, tokenize};

/// A statement: a definition if the order is 0, and otherwise an equation.
pub struct Declaration {
    pub name: String,
    pub order: usize,
    /// Where the right-hand side lies in the text.
    pub span: Range<usize>,
}

/// How a text is laid out.
pub struct Outline {
    pub declarations: Vec<Declaration>,
    /// What each definition is.
    pub roles: Vec<Role>,
    /// The name of the independent variable.
    pub time: String,
    pub tokens: usize,
}

/// Reads the text of a system.
pub fn system(text: &str, budget: &Budget) -> Result<(Model, Outline), Fault> {
    let tokens = tokenize(text).map_err(|fault| xppaut::explain(text, fault))?;
    let statements = statements(text, &tokens).map_err(|fault| xppaut::explain(text, fault))?;
    // Before the scope, which would take the unit of `dose/day` for a second independent variable.
    ambiguity::check_quotients(&statements, &tokens)?;
    statements.iter().try_for_each(ambiguity::check_definition)?;
    let mut scope = Scope::new(text, &statements)?;
    if statements.iter().all(|statement| statement.order == 0) {
        let at = statements.first().map_or(0, |first| first.start);
        return Err(Fault::syntax(at, "no equations: expected one such as `x' = -x`, with a prime on the left"));
    }

    let Dependencies { roles, order, parameters, .. } = Dependencies::of(&statements, &mut scope)?;
    let (mut definitions, mut equations) = (Vec::new(), Vec::new());
    for statement in &statements {
        scope.enter(statement)?;
        if statement.order == 0 {
            definitions.push(roles[definitions.len()].body(text, statement, &scope, budget)?);
            continue;
        }
        for _ in 1..statement.order {
            equations.push(vec![(Operation::Variable(equations.len() + 1), statement.start)]);
        }
        equations.push(parser::expression(text, statement.body, &scope, false, budget)?);
    }
    let declare = |s: &Statement| Declaration { name: s.name.to_owned(), order: s.order, span: s.span() };
    let declarations = statements.iter().map(declare).collect();
    let outline = Outline { declarations, roles, time: scope.time().to_owned(), tokens: tokens.len() };
    Ok((Model { definitions, order, parameters, equations }, outline))
}

/// Reads expressions in the names of a `system` that has been read before. A fault comes with the
/// position of its expression.
pub fn expressions<'a>(
    system: &str,
    texts: impl Iterator<Item = &'a str>,
    budget: &Budget,
) -> Result<Vec<Expression>, (usize, Fault)> {
    let declarations = tokenize(system).expect("the system has been read");
    let statements = statements(system, &declarations).expect("the system has been read");
    let mut scope = Scope::new(system, &statements).expect("the system has been read");
    Dependencies::of(&statements, &mut scope).expect("the system has been read");
    texts.enumerate().map(|(index, text)| expression(text, &scope, budget).map_err(|fault| (index, fault))).collect()
}

fn expression(text: &str, scope: &Scope, budget: &Budget) -> Result<Expression, Fault> {
    let mut tokens = tokenize(text)?;
    tokens.pop_if(|last| last.kind == Kind::End);
    if let Some(token) = tokens.iter().find(|token| matches!(token.kind, Kind::Equals | Kind::End)) {
        let message = "expected one expression: write `a = b` as `a - b`";
        return Err(Fault::syntax(token.start, message));
    }
    parser::expression(text, &tokens, scope, false, budget)
}

/// Reads an expression with no names but the built-in ones.
pub fn constant(text: &str, budget: &Budget) -> Result<Expression, Fault> {
    uncertain::value(text, &uncertain::tokens(text)?, &Scope::default(), budget)
}

/// The constant `text` on one line, so that it means the same among the `declared` names. It fails
/// with a built-in name that one of them hides.
pub fn respell(text: &str, declared: impl Fn(&str) -> bool) -> Result<String, String> {
    let (mut result, mut end) = (String::new(), None);
    for token in tokenize(text).into_iter().flatten().filter(|token| token.kind != Kind::End) {
        let written = token.text(text);
        result.extend(end.replace(token.end).filter(|&end| end < token.start).map(|_| ' '));
        let letters = written.find(|c: char| c.is_ascii_alphabetic()).map(|letter| &text[token.start + letter..]);
        match &token.kind {
            Kind::Name(name, _) => match builtin::in_any_case(name).unwrap_or(name) {
                hidden if declared(hidden) => return Err(hidden.to_owned()),
                name => result.push_str(name),
            },
            Kind::Number if letters.is_some_and(|letters| declared(&token::leading_name(letters))) => {
                let value = Literal::scan(written).and_then(|literal| literal.value(&Budget::default()).ok());
                result.extend(value.map(|value| format!("({}/{})", value.numer(), value.denom())));
            }
            _ => result.push_str(written),
        }
    }
    Ok(result)
}

/// The number of tokens in a right-hand side. One that is past a limit by itself counts a token a byte.
pub fn count_tokens(side: &str) -> usize {
    tokenize(side).map_or(side.len(), |tokens| tokens.len())
}
