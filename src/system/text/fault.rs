//! What is wrong with a text, and where.

use super::characters::line_and_column;
use crate::Error;
use crate::number::limits::Exceeded;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Syntax,
    /// Well formed, but without a value.
    Undefined,
    TooLarge,
    Unsupported,
}

/// An error at an offset, not yet tied to a system or an argument.
#[derive(Debug)]
pub struct Fault {
    kind: Kind,
    /// The offset in the text, in bytes.
    at: usize,
    message: String,
}

impl Fault {
    pub fn syntax(at: usize, message: impl Into<String>) -> Self {
        Self { kind: Kind::Syntax, at, message: message.into() }
    }

    pub fn undefined(at: usize, message: impl Into<String>) -> Self {
        Self { kind: Kind::Undefined, at, message: message.into() }
    }

    pub fn too_large(at: usize, exceeded: Exceeded) -> Self {
        Self { kind: Kind::TooLarge, at, message: exceeded.to_string() }
    }

    pub fn unsupported(at: usize, message: impl Into<String>) -> Self {
        Self { kind: Kind::Unsupported, at, message: message.into() }
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    /// The error for the text of a system. `origin` goes before the line and column.
    pub fn in_system(mut self, origin: &str, text: &str) -> Error {
        if let Kind::Undefined = self.kind {
            self.kind = Kind::Syntax;
        }
        self.at_line(origin, text)
    }

    /// The error for the text of a system that an argument has changed, as `origin` tells.
    pub fn at_line(self, origin: &str, text: &str) -> Error {
        let (line, column) = line_and_column(text, self.at);
        self.placed(&format!("{origin}line {line}, column {column}"))
    }

    /// The error for the argument `name`, whose value is `text`.
    pub fn in_argument(self, name: &str, text: &str) -> Error {
        let shown = excerpt(text);
        if shown == text {
            self.placed(&format!("{name} is \"{shown}\""))
        } else {
            self.at_line(&format!("{name} is \"{shown}\": "), text)
        }
    }

    fn placed(self, place: &str) -> Error {
        let message = format!("{place}: {}", self.message);
        match self.kind {
            Kind::Syntax => Error::Parse(message),
            Kind::Undefined => Error::InvalidArgument(message),
            Kind::TooLarge => Error::TooLarge(message),
            Kind::Unsupported => Error::Unsupported(message),
        }
    }
}

/// Turns an exceeded limit into a fault at an offset.
pub trait At<T> {
    fn at(self, offset: usize) -> Result<T, Fault>;
}

impl<T> At<T> for Result<T, Exceeded> {
    fn at(self, offset: usize) -> Result<T, Fault> {
        self.map_err(|exceeded| Fault::too_large(offset, exceeded))
    }
}

/// The characters that are quoted of the start of a long expression, and of its end.
const QUOTED: (usize, usize) = (32, 48);

/// The start of a text, short enough to quote on one line.
pub fn excerpt(text: &str) -> String {
    let mut shown: String = text.chars().take(48).take_while(|c| !c.is_control()).collect();
    if shown.len() < text.len() {
        shown.push_str("...");
    }
    shown
}

/// An expression, short enough to quote on one line. A long one loses its middle, for its divisor or exponent is last.
pub fn abridged(text: &str) -> String {
    let head = text.chars().take(QUOTED.0 + QUOTED.1).take_while(|c| !c.is_control());
    if head.clone().map(char::len_utf8).sum::<usize>() == text.len() {
        return text.to_owned();
    }
    let tail = text.chars().rev().take(QUOTED.1).take_while(|c| !c.is_control()).map(char::len_utf8).sum::<usize>();
    format!("{} ... {}", head.take(QUOTED.0).collect::<String>().trim_end(), text[text.len() - tail..].trim_start())
}
