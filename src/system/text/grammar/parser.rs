//! From the tokens of one right-hand side to an expression, by operator precedence on a stack.

use super::ambiguity::{check_number, check_operator, check_product, two_ways};
use super::call::{Call, Callee};
use super::pasted::{check_label, check_lost_superscript, check_range};
use super::scope::{Meaning, Scope, derivative};
use super::unknown::{Setting, unknown_name};
use crate::number::limits::{Budget, NESTING};
use crate::number::literal::Literal;
use crate::system::text::builtin::{Builtin, builtin, is_common_name};
use crate::system::text::expression::{Expression, Operation, Operator, Span};
use crate::system::text::fault::{At, Fault};
use crate::system::text::stray::stray;
use crate::system::text::token::{Kind, Token, bracketed_name};
use rug::Rational;

const EXPECTED: &str = "expected a number, a name or `(`";

/// A bracket, or an operator that waits for its right operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pending {
    Bracket,
    Call(Call),
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `//`, which in Julia binds more tightly than `/`.
    Ratio,
    Negate,
    Power,
}

impl Pending {
    fn precedence(self) -> u8 {
        match self {
            Self::Bracket | Self::Call(_) => 0,
            Self::Add | Self::Subtract => 1,
            Self::Multiply | Self::Divide | Self::Ratio => 2,
            Self::Negate => 3,
            Self::Power => 4,
        }
    }
}

/// Reads `tokens`, whose brackets are balanced, as one expression. `in_constant` forbids variables and the time.
pub fn expression(
    text: &str,
    tokens: &[Token],
    scope: &Scope,
    in_constant: bool,
    budget: &Budget,
) -> Result<Expression, Fault> {
    let is_uncertain =
        |token: &&Token| matches!(token.kind, Kind::OpenSquare | Kind::CloseSquare | Kind::Comma | Kind::PlusMinus);
    if let Some(token) = tokens.iter().find(is_uncertain) {
        return Err(misplaced(token.start));
    }
    let (pending, output, spans) = Default::default();
    let mut parser = Parser { text, tokens, scope, in_constant, budget, next: 0, depth: 0, pending, output, spans };
    loop {
        parser.operand()?;
        parser.suffixes()?;
        budget.poll().at(0)?;
        if parser.next == tokens.len() {
            break;
        }
        parser.operator()?;
    }
    parser.reduce(1);
    Ok(parser.output)
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    scope: &'a Scope<'a>,
    in_constant: bool,
    budget: &'a Budget<'a>,
    next: usize,
    /// The brackets and powers among `pending`.
    depth: usize,
    pending: Vec<(Pending, usize)>,
    output: Expression,
    /// Where each value lies that the output so far leaves on the stack.
    spans: Vec<Span>,
}

impl Parser<'_> {
    /// Reads any signs, functions and opening brackets, and then a number or a name.
    fn operand(&mut self) -> Result<(), Fault> {
        loop {
            let Some(token) = self.tokens.get(self.next) else {
                return Err(match self.tokens.last() {
                    Some(last) => Fault::syntax(last.end, format!("{EXPECTED} after {}", last.quoted(self.text))),
                    None => Fault::syntax(0, "expected a number"),
                });
            };
            self.next += 1;
            match &token.kind {
                Kind::Plus => {}
                Kind::Minus => self.push(Pending::Negate, token.start)?,
                Kind::Open => self.push(Pending::Bracket, token.start)?,
                Kind::Number => return self.number(token),
                Kind::Name(name, order) => {
                    match Callee::named(name, self.scope, self.is_at_bracket()).filter(|_| *order == 0) {
                        Some(callee) => {
                            let call = Call::open(callee, self.text, self.tokens, self.next - 1)?;
                            self.next += 1;
                            call.check_argument(self.text, self.tokens, self.next, self.scope)?;
                            self.push(Pending::Call(call), token.start)?;
                        }
                        None => return self.name(name, *order, token.start),
                    }
                }
                _ => return Err(Fault::syntax(token.start, format!("{EXPECTED}, not {}", token.quoted(self.text)))),
            }
        }
    }

    fn is_at_bracket(&self) -> bool {
        self.tokens.get(self.next).is_some_and(|token| token.kind == Kind::Open)
    }

    /// Reads the comma that ends an argument.
    fn separator(&mut self) -> Result<(), Fault> {
        self.reduce(1);
        let Some((Pending::Call(call), _)) = self.pending.last_mut() else {
            return Err(stray(self.text, self.tokens[self.next].start, ','));
        };
        call.given += 1;
        let call = *call;
        if call.given > call.callee.arity() {
            return Err(call.wrong_arity(self.text, self.tokens, self.next));
        }
        self.next += 1;
        call.check_argument(self.text, self.tokens, self.next, self.scope)
    }

    /// Puts out a call whose arguments have been read. It lies at `span`.
    fn end_call(&mut self, call: Call, span: Span) -> Result<(), Fault> {
        if call.given < call.callee.arity() {
            return Err(call.wrong_arity(self.text, self.tokens, self.next));
        }
        self.spans.truncate(self.spans.len() + 1 - call.given);
        let (at, span) = (span.start, self.widen(span));
        match call.callee {
            Callee::Sqrt => self.raise((1, 2).into(), span),
            Callee::Operator(operator) => self.output.push((Operation::Partial(operator, span), at)),
            Callee::Defined { index, arity } => self.output.push((Operation::Defined { index, arity, span }, at)),
        }
        Ok(())
    }

    /// Puts out an operand that starts at `at`, and ends with the last token read.
    fn leaf(&mut self, operation: Operation, at: usize) {
        self.output.push((operation, at));
        self.spans.push(at..self.tokens[self.next - 1].end);
    }

    /// Makes the last value reach over `span` too, and returns where it then lies.
    fn widen(&mut self, span: Span) -> Span {
        let last = self.spans.last_mut().expect("an operator has its operands");
        *last = last.start.min(span.start)..last.end.max(span.end);
        last.clone()
    }

    /// Puts out a power of the last value, whose exponent is given by `mark`.
    fn raise(&mut self, exponent: Rational, mark: Span) {
        let (at, span) = (mark.start, self.widen(mark));
        self.output.extend([(Operation::Number(exponent), at), (Operation::Partial(Operator::Power, span), at)]);
    }

    fn number(&mut self, token: &Token) -> Result<(), Fault> {
        check_number(self.text, token, self.scope)?;
        let literal = Literal::scan(token.text(self.text)).expect("the token is a literal");
        let value = literal.value(self.budget).at(token.start)?;
        self.leaf(Operation::Number(value), token.start);
        Ok(())
    }

    fn name(&mut self, name: &str, primes: usize, at: usize) -> Result<(), Fault> {
        let ((before, rest), called) = (self.tokens.split_at(self.next), self.is_at_bracket());
        let refuse = |cause: &str| Err(Fault::syntax(at, format!("`{}` {cause}", derivative(name, primes))));
        let is_time = self.scope.is_time(name);
        let operation = match self.scope.get(name) {
            Some(Meaning::Variable { first, order }) if primes < order => Operation::Variable(first + primes),
            Some(Meaning::Variable { .. }) => return refuse("is given by an equation: write its right-hand side here"),
            Some(Meaning::Defined { index, arity }) if primes == 0 => {
                Operation::Defined { index, arity, span: at..before[before.len() - 1].end }
            }
            Some(Meaning::Argument(index)) if primes == 0 => Operation::Argument(index),
            None if is_time && primes == 0 => Operation::Time,
            None if builtin(name) == Some(Builtin::Pi) && primes == 0 => Operation::Pi,
            None if !is_time && (builtin(name).is_none() || is_common_name(name)) => {
                let ends_number = matches!(before, [.., Token { kind: Kind::Number, end, .. }, _] if *end == at);
                return Err(match self.pending.last() {
                    Some(&(Pending::Ratio, _)) if self.text[..at].ends_with(' ') => {
                        Fault::syntax(at, format!("unknown name `{name}`; `//` divides, and a comment starts with `#`"))
                    }
                    _ => unknown_name(self.scope, name, Setting { called, ends_number }, at),
                });
            }
            _ => return refuse(&format!("has a prime, but `{name}` has no equation")),
        };
        if self.in_constant && matches!(operation, Operation::Time) {
            return refuse("is not constant: only an equation, such as `x' = ...`, may depend on it");
        }
        let time = bracketed_name(rest).filter(|&time| time == self.scope.time());
        let time = time.filter(|_| matches!(operation, Operation::Variable(_)));
        if time.is_some_and(|time| self.scope.is_time(time)) {
            self.next += 3;
        } else if let Some(time) = time.filter(|time| matches!(self.scope.get(time), Some(Meaning::Argument(_)))) {
            return refuse(&format!(
                "is known only at the present time, and `{time}` is an argument: leave out `({time})`"
            ));
        } else if called {
            check_label(self.text, &before[before.len() - 1], rest)?;
            return refuse(&format!("is not a function: for a product, write `{}*(`", derivative(name, primes)));
        }
        self.leaf(operation, at);
        Ok(())
    }

    /// Reads any closing brackets and superscripts.
    fn suffixes(&mut self) -> Result<(), Fault> {
        while let Some(token) = self.tokens.get(self.next) {
            let previous = &self.tokens[self.next - 1];
            let after_superscript = matches!(previous.kind, Kind::Superscript(_));
            let mixed_powers = || two_ways(token.start, "a superscript beside another power", "add brackets");
            match token.kind {
                Kind::Close => {
                    self.reduce(1);
                    let (bracket, at) = self.pending.pop().expect("the brackets are balanced");
                    match bracket {
                        Pending::Call(call) => self.end_call(call, at..token.end)?,
                        _ => _ = self.widen(at..token.end),
                    }
                    self.depth -= 1;
                }
                Kind::Caret if after_superscript => return Err(mixed_powers()),
                Kind::Superscript(_) if after_superscript || self.waiting() == Some(Pending::Power) => {
                    return Err(mixed_powers());
                }
                Kind::Superscript(exponent) => self.raise(exponent.into(), token.start..token.end),
                _ => break,
            }
            self.next += 1;
        }
        Ok(())
    }

    /// Reads a binary operator, or finds a product that is written without one.
    fn operator(&mut self) -> Result<(), Fault> {
        let (previous, rest) = (&self.tokens[self.next - 1], &self.tokens[self.next..]);
        let at = rest[0].start;
        let operator = match rest[0].kind {
            Kind::Plus => Pending::Add,
            Kind::Minus => Pending::Subtract,
            Kind::Times => Pending::Multiply,
            Kind::Slash => Pending::Divide,
            Kind::DoubleSlash => Pending::Ratio,
            Kind::Caret => Pending::Power,
            Kind::Separator => return self.separator(),
            Kind::Equals | Kind::End => return Err(Fault::syntax(at, "expected one number")),
            _ => return self.product_without_sign(previous, rest),
        };
        if self.waiting() != Some(Pending::Power) {
            check_lost_superscript(self.text, self.tokens, self.next, self.in_constant)?;
        }
        check_range(self.text, self.tokens, self.next)?;
        check_operator(self.text, previous, rest, self.in_constant)?;
        self.next += 1;
        if operator != Pending::Power {
            self.reduce(Pending::Negate.precedence());
            if operator == Pending::Ratio && matches!(self.pending.last(), Some((Pending::Divide, _))) {
                return Err(two_ways(at, "`a/b//c`", "add brackets"));
            }
            self.reduce(operator.precedence());
        }
        self.push(operator, at)
    }

    fn product_without_sign(&mut self, previous: &Token, rest: &[Token]) -> Result<(), Fault> {
        let at = rest[0].start;
        check_label(self.text, previous, rest)?;
        check_product(self.text, previous, rest, self.scope.time(), self.in_constant)?;
        match self.waiting() {
            Some(Pending::Divide | Pending::Ratio) => {
                Err(two_ways(at, "a product without `*` after a division", "write `a/b*c` or `a/(b*c)`"))
            }
            Some(Pending::Power) => {
                Err(two_ways(at, "a product without `*` after a power", "write `a^b*c` or `a^(b*c)`"))
            }
            _ => {
                self.reduce(Pending::Multiply.precedence());
                self.push(Pending::Multiply, at)
            }
        }
    }

    fn push(&mut self, pending: Pending, at: usize) -> Result<(), Fault> {
        self.depth += usize::from(matches!(pending, Pending::Bracket | Pending::Call(_) | Pending::Power));
        self.pending.push((pending, at));
        NESTING.check(self.depth).at(at)
    }

    /// Applies the waiting operators of at least this precedence, which is above a bracket's.
    fn reduce(&mut self, precedence: u8) {
        while let Some((pending, at)) = self.pending.pop_if(|entry| entry.0.precedence() >= precedence) {
            self.depth -= usize::from(pending == Pending::Power);
            let right = if pending == Pending::Negate { None } else { self.spans.pop() };
            let span = self.widen(right.unwrap_or(at..at));
            let operation = match pending {
                Pending::Bracket | Pending::Call(_) => continue,
                Pending::Add => Operation::Add,
                Pending::Subtract => Operation::Subtract,
                Pending::Multiply => Operation::Multiply,
                Pending::Divide | Pending::Ratio => Operation::Partial(Operator::Divide, span),
                Pending::Negate => Operation::Negate,
                Pending::Power => Operation::Partial(Operator::Power, span),
            };
            self.output.push((operation, at));
        }
    }

    /// What the last operand, with its sign, belongs to.
    fn waiting(&self) -> Option<Pending> {
        self.pending.iter().map(|entry| entry.0).rfind(|&pending| pending != Pending::Negate)
    }
}

/// The refusal of a sign of an uncertain number that stands anywhere else.
pub fn misplaced(at: usize) -> Fault {
    let message = "an uncertain number stands alone, as an initial value, a time or a parameter: \
                   `k = 1.5 +/- 0.1` or `k = [1.4, 1.6]`, with a point as the decimal mark";
    Fault::syntax(at, message)
}
