//! From text to names, numbers and signs.

use super::characters::{dotted, in_name, is_letter, plain, primes, superscript};
use crate::number::limits::{EXPONENT, Exceeded, NAME_BYTES, ORDER, TEXT_BYTES, TOKENS};
use crate::number::literal::Literal;
use crate::system::fault::{At, Fault, excerpt};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    /// A name in its plain spelling, and the number of primes on it.
    Name(Box<str>, usize),
    Superscript(i32),
    Plus,
    Minus,
    Times,
    Slash,
    DoubleSlash,
    Caret,
    Open,
    Close,
    Equals,
    /// A `;`, or a line end that does not come after an operator or inside brackets.
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    pub fn text<'a>(&self, source: &'a str) -> &'a str {
        &source[self.start..self.end]
    }

    /// The token as a message quotes it.
    pub fn quoted(&self, source: &str) -> String {
        format!("`{}`", excerpt(self.text(source)))
    }

    pub fn is_name(&self, wanted: &str) -> bool {
        matches!(&self.kind, Kind::Name(name, 0) if **name == *wanted)
    }
}

/// Whether `tokens` start with `(t)`.
pub fn starts_with_time(tokens: &[Token]) -> bool {
    matches!(tokens, [open, t, close, ..] if open.kind == Kind::Open && t.is_name("t") && close.kind == Kind::Close)
}

/// Splits a text into tokens, leaving out spaces and comments.
pub fn tokenize(text: &str) -> Result<Vec<Token>, Fault> {
    TEXT_BYTES.check(text.len()).at(0)?;
    if let Some(at) = text.find('\0') {
        return Err(Fault::syntax(at, "a zero byte: this is not plain text"));
    }
    let mut tokens: Vec<Token> = Vec::new();
    let mut depth = 0_usize;
    let mut cursor = Cursor { text, at: 0 };
    while let Some(c) = cursor.peek() {
        let start = cursor.at;
        let kind = match c {
            ' ' | '\n' => {
                cursor.advance();
                if c == ' ' || depth > 0 || !tokens.last().is_some_and(|last| may_end_a_statement(&last.kind)) {
                    continue;
                }
                Kind::End
            }
            '#' => {
                while cursor.take(|c| (plain(c) != '\n').then_some(())).is_some() {}
                continue;
            }
            _ => cursor.token(c)?,
        };
        match kind {
            Kind::Open => depth += 1,
            Kind::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
        TOKENS.check(tokens.len() + 1).at(start)?;
        tokens.push(Token { kind, start, end: cursor.at });
    }
    Ok(tokens)
}

fn may_end_a_statement(kind: &Kind) -> bool {
    matches!(kind, Kind::Number | Kind::Name(..) | Kind::Superscript(_) | Kind::Close)
}

/// The name that `text` starts with, in its plain spelling, without primes.
pub fn leading_name(text: &str) -> String {
    Cursor { text, at: 0 }.word()
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl Cursor<'_> {
    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next().map(plain)
    }

    /// Moves past the next character if `read` makes something of it.
    fn take<T>(&mut self, read: impl Fn(char) -> Option<T>) -> Option<T> {
        let c = self.rest().chars().next()?;
        let found = read(c)?;
        self.at += c.len_utf8();
        Some(found)
    }

    fn advance(&mut self) {
        self.take(Some);
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.take(|c| (plain(c) == wanted).then_some(())).is_some()
    }

    fn token(&mut self, c: char) -> Result<Kind, Fault> {
        let start = self.at;
        if let Some(literal) = Literal::scan(self.rest()) {
            self.at += literal.text.len();
            return Ok(Kind::Number);
        }
        if is_letter(c) || dotted(c).is_some() {
            return self.name();
        }
        if superscript(c).is_some() {
            return self.superscript();
        }
        self.advance();
        Ok(match c {
            '+' if self.rest().strip_prefix('/').is_some_and(|rest| rest.chars().next().map(plain) == Some('-')) => {
                return Err(stray(self.text, start, '±'));
            }
            '+' => Kind::Plus,
            '-' => Kind::Minus,
            '*' if self.eat('*') => Kind::Caret,
            '*' => Kind::Times,
            '/' if self.eat('/') => Kind::DoubleSlash,
            '/' => Kind::Slash,
            '^' => Kind::Caret,
            '(' => Kind::Open,
            ')' => Kind::Close,
            '=' => Kind::Equals,
            ';' => Kind::End,
            _ => return Err(stray(self.text, start, c)),
        })
    }

    fn superscript(&mut self) -> Result<Kind, Fault> {
        let start = self.at;
        let raised: String = std::iter::from_fn(|| self.take(superscript)).collect();
        let digits = raised.strip_prefix(['+', '-']).unwrap_or(&raised);
        if digits.is_empty() || digits.contains(['+', '-']) {
            return Err(Fault::syntax(start, "expected a whole number as the superscript"));
        }
        raised.parse().map(Kind::Superscript).map_err(|_| Exceeded(EXPONENT)).at(start)
    }

    /// Letters and digits, and any indices such as `[1]`.
    fn word(&mut self) -> String {
        let mut name: String = std::iter::from_fn(|| self.take(in_name)).collect();
        while let Some(inside) = self.rest().strip_prefix('[') {
            let inside = inside.trim_start_matches(' ');
            let after = inside.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = &inside[..inside.len() - after.len()];
            let Some(rest) = after.trim_start_matches(' ').strip_prefix(']').filter(|_| !digits.is_empty()) else {
                break;
            };
            let (leading, last) = digits.split_at(digits.len() - 1);
            name.extend(["[", leading.trim_start_matches('0'), last, "]"]);
            self.at = self.text.len() - rest.len();
        }
        name
    }

    fn name(&mut self) -> Result<Kind, Fault> {
        let start = self.at;
        // Dots mark a derivative on a single letter only: in a word, `ä` and `ż` are letters.
        let in_word = self.rest().chars().nth(1).is_some_and(|c| is_letter(plain(c)));
        let mark = self.take(|c| dotted(c).filter(|_| !(in_word && is_letter(c))));
        let (name, mut order) = match mark {
            Some((letter, order)) if !in_word => (format!("{letter}{}", self.word()), order),
            Some((letter, order)) => (letter.to_string(), order),
            None => (self.word(), 0),
        };
        order += std::iter::from_fn(|| self.take(primes)).sum::<usize>();
        NAME_BYTES.check(name.len()).at(start)?;
        ORDER.check(order).at(start)?;
        Ok(Kind::Name(name.into(), order))
    }
}

/// Says what a character that is no part of the grammar was probably meant for.
fn stray(text: &str, at: usize, c: char) -> Fault {
    let (before, rest) = text.split_at(at);
    let digit = |c: char| c.is_ascii_digit();
    let inside_number = before.ends_with(digit) && rest.chars().nth(1).is_some_and(digit);
    let after_name = before.chars().next_back().is_some_and(|c| in_name(c).or(primes(c).map(|_| c)).is_some());
    let interval = c == '['
        && !after_name
        && rest.split(']').next().is_some_and(|inside| inside.contains([',', '±']) || inside.contains("+/-"));
    if c == '±' || interval {
        return Fault::unsupported(at, "uncertain numbers are not supported: give one exact value");
    }
    let cure = match c {
        ',' if inside_number => return Fault::syntax(at, "write the decimal mark as a point"),
        char::REPLACEMENT_CHARACTER => return Fault::syntax(at, "a byte that is not UTF-8: save the text as UTF-8"),
        '√' => return Fault::unsupported(at, "roots are not supported: only polynomials and rational numbers are"),
        _ if primes(c).is_some() && inside_number => "write a number without separators",
        _ if primes(c).is_some() => "a prime goes straight after the name of a variable, and the text takes no quotes",
        ',' => "statements end at a line end or `;`",
        '[' if after_name => "an index is a whole number before any prime, as in `y[1]'`",
        '[' | ']' | '{' | '}' => "group with round brackets",
        '%' | '!' => "a comment starts with `#`",
        '\\' | '&' | '…' => "a line goes on after an operator or inside brackets, with no mark",
        '.' | ':' => "the operators are `+ - * / ^`, and a statement has one `=`",
        '—' | '\u{AD}' => "write a minus sign as `-`",
        '¼'..='¾' | '⅐'..='⅞' => "write a fraction with `/`",
        _ => "expected a name, a number, a bracket or one of `+ - * / ^ =`",
    };
    let shown = match c {
        _ if c.is_ascii_graphic() => format!("`{c}`"),
        _ if c.is_control() => format!("U+{:04X}", c as u32),
        _ => format!("`{c}` (U+{:04X})", c as u32),
    };
    Fault::syntax(at, format!("unexpected {shown}: {cure}"))
}
