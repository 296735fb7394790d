//! The spellings of an uncertain number: `a +/- r`, `[a +/- r]`, `[+/- r]` and `[a, b]`.

use super::parser::{self, misplaced};
use super::pasted::check_shared_scale;
use super::scope::Scope;
use crate::number::limits::Budget;
use crate::system::text::expression::{Expression, Operation, Operator};
use crate::system::text::fault::Fault;
use crate::system::text::token::{Kind, Token, tokenize};

/// Whether `tokens` have a `+` or `-` between operands, outside all brackets.
fn has_open_sum(tokens: &[Token]) -> bool {
    let mut depth = 0;
    tokens.windows(2).any(|pair| {
        depth += i32::from(pair[0].kind == Kind::Open) - i32::from(pair[0].kind == Kind::Close);
        depth == 0 && pair[0].kind.ends_an_operand() && matches!(pair[1].kind, Kind::Plus | Kind::Minus)
    })
}

/// The tokens of a constant that comes as an argument.
pub fn tokens(text: &str) -> Result<Vec<Token>, Fault> {
    let mut tokens = tokenize(text)?;
    if let Some(at) = text.find('#') {
        return Err(Fault::syntax(at, "unexpected `#`: a number takes no comment"));
    }
    tokens.pop_if(|last| last.kind == Kind::End);
    Ok(tokens)
}

/// Reads a whole constant, which may be uncertain.
pub fn value(text: &str, tokens: &[Token], scope: &Scope, budget: &Budget) -> Result<Expression, Fault> {
    let inside = match tokens {
        [Token { kind: Kind::OpenSquare, .. }, inside @ .., Token { kind: Kind::CloseSquare, .. }] => inside,
        _ => tokens,
    };
    let Some(split) = inside.iter().position(|token| matches!(token.kind, Kind::PlusMinus | Kind::Comma)) else {
        return parser::expression(text, tokens, scope, true, budget);
    };
    let (left, mark, right) = (&inside[..split], &inside[split], &inside[split + 1..]);
    let (is_ball, span) = (mark.kind == Kind::PlusMinus, tokens[0].start..tokens[tokens.len() - 1].end);
    let opened = |kind: Kind| left.iter().filter(|token| token.kind == kind).count();
    if opened(Kind::Open) != opened(Kind::Close) {
        return Err(misplaced(mark.start));
    }
    if right.is_empty() || (left.is_empty() && !is_ball) {
        return Err(Fault::syntax(mark.start, format!("expected a number beside {}", mark.quoted(text))));
    }
    if is_ball {
        check_shared_scale(text, left, mark, right)?;
    }
    let mut expression = match left {
        [] => vec![(Operation::Number(0.into()), mark.start)],
        _ => parser::expression(text, left, scope, true, budget)?,
    };
    expression.extend(parser::expression(text, right, scope, true, budget)?);
    // After the parser, which knows that `10−3` may be no sum.
    if is_ball && has_open_sum(right) {
        return Err(super::ambiguity::two_ways(mark.start, "a sum after `+/-`", "put the radius in round brackets"));
    }
    expression.push((Operation::Partial(if is_ball { Operator::Ball } else { Operator::Interval }, span), mark.start));
    Ok(expression)
}
