//! Statements, and what their left-hand sides declare.

use super::token::{Kind, Token, starts_with_time};
use crate::number::limits::ORDER;
use crate::system::fault::{At, Fault};
use std::ops::Range;

/// `name = body` if the order is 0, and otherwise an equation for that derivative of `name`.
pub struct Statement<'a> {
    pub name: &'a str,
    pub order: usize,
    pub start: usize,
    /// Never empty.
    pub body: &'a [Token],
}

impl<'a> Statement<'a> {
    /// Reads the tokens between two ends of statements, of which there is at least one.
    pub fn read(text: &str, tokens: &'a [Token]) -> Result<Self, Fault> {
        let start = tokens[0].start;
        let malformed = || Fault::syntax(start, advice(text, &tokens[0]));
        let equals = tokens.iter().position(|token| token.kind == Kind::Equals).ok_or_else(malformed)?;
        let (head, body) = (&tokens[..equals], &tokens[equals + 1..]);
        if let [Token { kind: Kind::Name(name, _), .. }, open, inside, close] = head
            && (&open.kind, &close.kind) == (&Kind::Open, &Kind::Close)
            && (inside.kind == Kind::Number || inside.is_name("t0") || inside.is_name("t_0"))
        {
            return Err(initial_value(start, name));
        }
        let (name, order) = lagrange(head).or_else(|| leibniz(text, head)).ok_or_else(malformed)?;
        ORDER.check(order).at(start)?;
        if body.is_empty() {
            return Err(Fault::syntax(tokens[equals].end, "expected an expression after `=`"));
        }
        Ok(Self { name, order, start, body })
    }

    /// Where the right-hand side lies in the text.
    pub fn span(&self) -> Range<usize> {
        self.body[0].start..self.body[self.body.len() - 1].end
    }
}

pub fn initial_value(at: usize, name: &str) -> Fault {
    Fault::syntax(at, format!("an initial value for `{name}` among the equations: pass it to the solver in y0"))
}

/// `k`, `x'` or `x''(t)`.
fn lagrange(head: &[Token]) -> Option<(&str, usize)> {
    let (Token { kind: Kind::Name(name, order), .. }, rest) = head.split_first()? else { return None };
    (rest.is_empty() || (*order > 0 && rest.len() == 3 && starts_with_time(rest))).then_some((name, *order))
}

/// `dx/dt`, `dx(t)/dt`, `d^2x/dt^2` or `d²x/dt²`.
fn leibniz<'a>(text: &str, head: &'a [Token]) -> Option<(&'a str, usize)> {
    let (Token { kind: Kind::Name(first, 0), .. }, rest) = head.split_first()? else { return None };
    let (name, order, rest) = match (first.strip_prefix('d')?, raised(text, rest)?) {
        ("", (order, [Token { kind: Kind::Name(name, 0), .. }, rest @ ..])) => (&**name, order, rest),
        (name, _) if name.starts_with(super::characters::is_letter) => (name, 1, rest),
        _ => return None,
    };
    let [slash, dt, rest @ ..] = (if starts_with_time(rest) { &rest[3..] } else { rest }) else { return None };
    let matched = matches!(raised(text, rest)?, (below, []) if below == order);
    (slash.kind == Kind::Slash && dt.is_name("dt") && matched && order > 0).then_some((name, order))
}

/// The exponent that `tokens` start with, or 1, and what follows it.
fn raised<'a>(text: &str, tokens: &'a [Token]) -> Option<(usize, &'a [Token])> {
    match tokens {
        [Token { kind: Kind::Superscript(order), .. }, rest @ ..] => Some(((*order).try_into().ok()?, rest)),
        [Token { kind: Kind::Caret, .. }, order, rest @ ..] => Some((order.text(text).parse().ok()?, rest)),
        _ => Some((1, tokens)),
    }
}

fn advice(text: &str, first: &Token) -> String {
    match first.kind {
        Kind::DoubleSlash => "`//` divides: a comment starts with `#`".to_owned(),
        Kind::Plus | Kind::Minus | Kind::Times | Kind::Slash | Kind::Caret => format!(
            "a statement cannot start with {}: to go on with the line above, end that line with the operator",
            first.quoted(text)
        ),
        _ => "expected `x' = ...`, `dx/dt = ...` or `name = constant`; a comment starts with `#`".to_owned(),
    }
}
