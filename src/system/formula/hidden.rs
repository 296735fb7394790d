//! Hidden variables: those that the compiler adds for real or uncertain constants, and for the expressions of events.

use super::domain::Failure;
use super::normal_form::{Formulas, Point, Powers};
use crate::number::AffineForm;
use crate::system::program::{EventFunction, Program};
use std::ops::Range;

/// Says that an expression is a rational multiple of the one numbered `of`, which is the first such.
#[derive(Clone, Copy, Debug)]
pub struct Multiple {
    pub of: usize,
    pub is_negative: bool,
}

/// The variables of a program that follow the caller's own, and come before the time.
#[derive(Clone, Debug)]
pub struct Hidden {
    pub(in crate::system) formulas: Formulas,
    /// What each stands for.
    pub(in crate::system) definitions: Vec<Powers>,
    /// The last of them, which stand for real or uncertain constants. Their equations are `k' = 0`.
    pub constants: Range<usize>,
    /// The expression that each domain guard is for, as it was written.
    pub guarded: Vec<String>,
    /// One for each event expression, unless that is too large for an [`EventFunction`] or is a constant.
    pub event_functions: Vec<Option<EventFunction>>,
    /// One for each event expression.
    pub multiples: Vec<Multiple>,
}

impl Hidden {
    /// Whether the system is a rational polynomial, with no condition to check.
    pub fn is_empty(&self) -> bool {
        self.formulas.bases.is_empty()
    }

    /// The length of the longest number in the formulas, in bits.
    pub fn longest(&self) -> u64 {
        self.formulas.longest()
    }

    /// What the one with this number among them stands for.
    pub fn formula(&self, number: usize) -> (&Formulas, Powers) {
        (&self.formulas, self.definitions[number].clone())
    }

    /// Their values at a point, which is checked to lie in the system's domain. They have slopes
    /// wherever the point has. `grow` is that of [`Formulas::evaluate`].
    pub fn evaluate<E>(
        &self,
        point: Point,
        grow: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Result<Vec<AffineForm>, Failure>, E> {
        self.formulas.evaluate(&self.definitions, |_| true, point, grow)
    }
}

/// A system as a straight-line program.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub program: Program,
    pub hidden: Hidden,
}
