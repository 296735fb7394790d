//! The conditions under which a formula has a value, and what is said when one fails.

use crate::Error;
use crate::number::limits::{Exceeded, NUMBER_BITS};
use crate::number::{AffineError, AffineForm, Interval, IntervalError};
use std::cmp::Ordering;

/// Telling a value from zero gets `UNDECIDED_BITS` of extra precision, beyond the length of the numbers in it.
pub const UNDECIDED_BITS: u32 = 1024;

/// What is said of an uncertain number with a negative radius.
pub const NO_NUMBER: &str = "holds no number: a radius is not negative, and the lower end comes first";

/// What the domain of an expression asks of a base, from the weakest condition to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    /// Only that it has a value, as a tangent may not.
    Finite,
    NotZero,
    NotNegative,
    Positive,
}

/// A condition on a base, which holds wherever the text has a value.
#[derive(Clone, Debug)]
pub struct DomainCheck {
    pub condition: Condition,
    /// The expression that sets it, as it was written, and its offset in the text.
    pub name: String,
    pub at: usize,
    /// Whether the base is the radius of an uncertain number.
    pub is_radius: bool,
}

/// Why an evaluation failed, and the check on the base at which it did, if there is one.
#[derive(Clone, Debug)]
pub struct Failure {
    pub flaw: AffineError,
    pub check: Option<DomainCheck>,
}

impl Condition {
    pub fn check(self, value: &AffineForm) -> Result<(), AffineError> {
        match self {
            Self::Finite => Ok(()),
            Self::NotZero => value.check(Interval::check_not_zero),
            Self::NotNegative => value.check(|interval| interval.check_sign(Ordering::Equal)),
            Self::Positive => value.check(|interval| interval.check_sign(Ordering::Greater)),
        }
    }
}

impl Failure {
    /// What went wrong, as a sentence without a place.
    pub fn cause(&self) -> String {
        let name = self.check.as_ref().map_or("an expression".to_owned(), |check| format!("`{}`", check.name));
        let is_radius = self.check.as_ref().is_some_and(|check| check.is_radius);
        match self.flaw {
            AffineError::AtCentre(IntervalError::Outside) if is_radius => format!("{name} {NO_NUMBER}"),
            AffineError::AtCentre(IntervalError::Outside) => {
                format!("{name} is outside its domain, or on the edge of it")
            }
            AffineError::AtCentre(IntervalError::Unsure) => format!(
                "{UNDECIDED_BITS} more bits did not tell whether {name} is inside its domain: \
                 write a value that is exactly on the edge, such as `sin(pi)`, as a rational number"
            ),
            AffineError::AtCentre(IntervalError::TooLarge) => {
                format!("the size of a value is {}", Exceeded(NUMBER_BITS))
            }
            AffineError::TooWide => {
                format!("the uncertain inputs are too wide to keep {name} inside its domain: narrow them")
            }
        }
    }

    /// The error that tells of it at the start of a run, with a cure for a start on an edge.
    pub fn start_error(&self) -> Error {
        let needs_sign = self.check.as_ref().is_some_and(|check| check.condition == Condition::Positive);
        match self.error("at the start") {
            Error::InvalidArgument(message) if needs_sign && !matches!(self.flaw, AffineError::TooWide) => {
                Error::InvalidArgument(format!(
                    "{message}: a fractional power, a root or a logarithm has no Taylor series at 0, so start \
                     strictly inside, as at 1e-30 in place of 0"
                ))
            }
            error => error,
        }
    }

    /// The error that tells of it, at `place`.
    pub fn error(&self, place: &str) -> Error {
        let message = format!("{place}: {}", self.cause());
        match self.flaw {
            AffineError::AtCentre(IntervalError::Outside) | AffineError::TooWide => Error::InvalidArgument(message),
            AffineError::AtCentre(IntervalError::Unsure) => Error::Undecided(message),
            AffineError::AtCentre(IntervalError::TooLarge) => Error::TooLarge(message),
        }
    }
}
