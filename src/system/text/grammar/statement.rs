//! Statements, and what their left-hand sides declare.

use crate::number::limits::ORDER;
use crate::system::text::fault::{At, Fault};
use crate::system::text::token::{self, Kind, Token, bracketed_name};
use std::ops::Range;

/// `name = body` or `name(arguments) = body` if the order is 0, and otherwise an equation for that derivative of `name`.
pub struct Statement<'a> {
    pub name: &'a str,
    pub order: usize,
    pub arguments: Vec<&'a str>,
    /// The independent variable, if the left-hand side names it.
    pub time: Option<&'a str>,
    pub start: usize,
    /// Never empty.
    pub body: &'a [Token],
}

impl<'a> Statement<'a> {
    /// Reads the tokens between two ends of statements, of which there is at least one.
    pub fn read(text: &str, tokens: &'a [Token]) -> Result<Self, Fault> {
        let start = tokens[0].start;
        let malformed = || Fault::syntax(start, advice(text, tokens));
        let equals = tokens.iter().position(|token| token.kind == Kind::Equals).ok_or_else(malformed)?;
        let (head, body) = (&tokens[..equals], &tokens[equals + 1..]);
        if let Some(name) = value_at_a_time(head) {
            let indexed = head.len() == 4 && head[2].text(text).parse::<u32>().is_ok_and(|index| index > 0);
            let index =
                || Fault::syntax(start, "an initial value goes to the solver in y0, and an index is written `y[1]`");
            return Err(if indexed { index() } else { initial_value(start, name) });
        }
        let ((name, order, time), arguments) = match function(head) {
            Some((name, arguments)) => ((name, 0, None), arguments),
            None => (lagrange(head).or_else(|| leibniz(text, head)).ok_or_else(malformed)?, Vec::new()),
        };
        ORDER.check(order).at(start)?;
        if body.is_empty() {
            return Err(Fault::syntax(tokens[equals].end, "expected an expression after `=`"));
        }
        if body[0].kind == Kind::Equals {
            return Err(Fault::syntax(body[0].start, "a second `=`: write an equation with one"));
        }
        if let Some(second) = body.iter().find(|token| token.kind == Kind::Equals) {
            let message =
                "a second `=`: a statement has one, and ends at `;` or at a line end that follows no operator";
            return Err(Fault::syntax(second.start, message));
        }
        Ok(Self { name, order, arguments, time, start, body })
    }

    /// The names on the right-hand side, without their primes.
    pub fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        token::names(self.body)
    }

    /// Where the right-hand side lies in the text.
    pub fn span(&self) -> Range<usize> {
        self.body[0].start..self.body[self.body.len() - 1].end
    }
}

/// Reads all the statements of a text.
pub fn statements<'a>(text: &str, tokens: &'a [Token]) -> Result<Vec<Statement<'a>>, Fault> {
    let groups = tokens.split(|token| token.kind == Kind::End).filter(|group| !group.is_empty());
    groups.map(|group| Statement::read(text, group)).collect()
}

/// The refusal of a statement that gives the variable `name` a value.
pub fn initial_value(at: usize, name: &str) -> Fault {
    Fault::syntax(at, format!("an initial value for `{name}` among the equations: pass it to the solver in y0"))
}

/// The `x` of `x(0)`, `x'(-1/2)` or `x(t0)`.
fn value_at_a_time(head: &[Token]) -> Option<&str> {
    let [Token { kind: Kind::Name(name, _), .. }, open, time @ .., close] = head else { return None };
    let is_fixed = |token: &Token| {
        !matches!(token.kind, Kind::Name(..)) || ["t0", "t_0", "pi", "π"].iter().any(|name| token.is_name(name))
    };
    let is_one = !time.is_empty() && time.iter().all(|token| token.kind != Kind::Separator);
    (open.kind == Kind::Open && close.kind == Kind::Close && is_one && time.iter().all(is_fixed)).then_some(name)
}

/// `f(u)` or `f(u, v)`.
fn function(head: &[Token]) -> Option<(&str, Vec<&str>)> {
    let [Token { kind: Kind::Name(name, 0), .. }, open, list @ .., close] = head else { return None };
    let arguments = list.split(|token| token.kind == Kind::Separator).map(|argument| match argument {
        [Token { kind: Kind::Name(name, 0), .. }] => Some(&**name),
        _ => None,
    });
    (open.kind == Kind::Open && close.kind == Kind::Close).then_some((name, arguments.collect::<Option<_>>()?))
}

/// A name, the order of its derivative, and the independent variable if that is written.
type Head<'a> = (&'a str, usize, Option<&'a str>);

/// `k`, `x'` or `x''(t)`.
fn lagrange(head: &[Token]) -> Option<Head<'_>> {
    let (Token { kind: Kind::Name(name, order), .. }, rest) = head.split_first()? else { return None };
    let time = bracketed_name(rest).filter(|_| *order > 0 && rest.len() == 3);
    (rest.is_empty() || time.is_some()).then_some((name, *order, time))
}

/// `dx/dt`, `dx(t)/dt`, `d^2x/dt^2` or `d²x/dt²`.
fn leibniz<'a>(text: &str, head: &'a [Token]) -> Option<Head<'a>> {
    let (Token { kind: Kind::Name(first, 0), .. }, rest) = head.split_first()? else { return None };
    let (name, order, rest) = match (first.strip_prefix('d')?, raised(text, rest)?) {
        ("", (order, [Token { kind: Kind::Name(name, 0), .. }, rest @ ..])) => (&**name, order, rest),
        (name, _) if token::name(name).is_some() => (name, 1, rest),
        _ => return None,
    };
    let argument = bracketed_name(rest);
    let rest = if argument.is_some() { &rest[3..] } else { rest };
    let [Token { kind: Kind::Slash, .. }, Token { kind: Kind::Name(dt, 0), .. }, rest @ ..] = rest else { return None };
    let time = dt.strip_prefix('d').filter(|&time| token::name(time).is_some_and(|plain| *plain == *time))?;
    let matched = matches!(raised(text, rest)?, (below, []) if below == order);
    (matched && order > 0 && argument.is_none_or(|argument| argument == time)).then_some((name, order, Some(time)))
}

/// The exponent that `tokens` start with, or 1, and what follows it.
fn raised<'a>(text: &str, tokens: &'a [Token]) -> Option<(usize, &'a [Token])> {
    match tokens {
        [Token { kind: Kind::Superscript(order), .. }, rest @ ..] => Some(((*order).try_into().ok()?, rest)),
        [Token { kind: Kind::Caret, .. }, order, rest @ ..] => Some((order.text(text).parse().ok()?, rest)),
        _ => Some((1, tokens)),
    }
}

/// What to write for a statement whose left-hand side declares nothing.
fn advice(text: &str, tokens: &[Token]) -> String {
    let first = &tokens[0];
    let head = tokens.iter().position(|token| token.kind == Kind::Equals).map_or(&[][..], |equals| &tokens[..equals]);
    let has_derivative = head.iter().any(|token| matches!(token.kind, Kind::Name(_, 1..)));
    let is_call = matches!(head, [_, open, .., close] if open.kind == Kind::Open && close.kind == Kind::Close);
    match first.kind {
        Kind::Name(_, 0) if is_call => {
            "the arguments of a function are one or more plain names: write `f(u, v) = ...`".to_owned()
        }
        _ if has_derivative && !is_call => {
            "the highest derivative stands alone on the left: write `m*x'' + x = 0` as `x'' = -x/m`".to_owned()
        }
        Kind::DoubleSlash => "`//` divides: a comment starts with `#`".to_owned(),
        Kind::Plus | Kind::Minus | Kind::Times | Kind::Slash | Kind::Caret => format!(
            "a statement cannot start with {}: to go on with the line above, end that line with the operator",
            first.quoted(text)
        ),
        _ => "expected `x' = ...`, `dx/dt = ...` or `name = ...`; a comment starts with `#`".to_owned(),
    }
}
