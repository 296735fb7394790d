//! Expressions with elementary functions, in the order `domain`, `normal_form`, `extract`, `hidden`, `start`.

mod domain;
mod extract;
mod hidden;
mod normal_form;
mod start;

pub use domain::{Condition, DomainCheck, Failure, NO_NUMBER, UNDECIDED_BITS};
pub use hidden::{Compiled, Hidden, Multiple};
pub use normal_form::{Base, Formulas, Point, Powers, WHOLE, within};
pub use start::StartProgram;
