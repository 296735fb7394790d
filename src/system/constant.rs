//! Numbers that come as arguments.

use super::{compile, text};
use crate::Error;
use crate::number::limits::Budget;
use rug::Rational;

/// The exact value of a constant expression. A message calls it `name`.
pub fn constant(name: &str, text: &str) -> Result<Rational, Error> {
    let budget = &mut Budget::default();
    let value = text::constant(text, budget).and_then(|expression| compile::evaluate(&expression, budget));
    value.map_err(|fault| fault.in_argument(name, text))
}

/// Text for `value`, which was read from `written`, that means the same whatever names are declared.
pub fn spelling(value: &Rational, written: &str) -> String {
    let plain = written.strip_prefix('-').unwrap_or(written).bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if plain { written.to_owned() } else { value.to_string() }
}
