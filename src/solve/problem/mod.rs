//! The arguments of a solve, read and checked.

pub mod monitor;
pub mod prepared;
pub mod reals;
pub mod request;
pub mod table;

pub use monitor::Monitor;
pub use prepared::{PreparedProblem, compile, place};
pub use reals::{FIRST_BITS, StartError, evaluate_sharply};
pub use request::{EventGroup, Member, OutputRequest};
pub use table::Table;

use super::api::{Options, Solution, Tolerance};
use crate::number::limits::Budget;
use crate::number::{AffineForm, Ball};
use crate::proof::TimeSpan;
use crate::system::{Constant, threshold};
use crate::{Error, System};
use rug::Rational;
use std::rc::Rc;

/// An initial value problem.
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    pub system: &'a System,
    /// `y0`, `t0` and `t`, as they were written.
    pub given: Rc<[Constant]>,
    /// What is known of those: to 64 bits at first, and to more in a [prepared](prepared::PreparedProblem) problem.
    pub y0: Vec<Ball>,
    pub span: TimeSpan,
    pub tolerance: Tolerance,
    /// Whether only the centre of the given numbers is checked to lie in the domain. No hidden variable may then move.
    pub checks_centre: bool,
    pub request: Rc<OutputRequest>,
}

/// Balls about `y0`, `t0` and `t`.
fn enclose(given: &[AffineForm]) -> (Vec<Ball>, TimeSpan) {
    let (y0, [t0, t]) = given.split_last_chunk().expect("there are two times");
    (y0.iter().map(AffineForm::ball).collect(), TimeSpan { t0: t0.ball(), t: t.ball() })
}

/// Refuses a `y0` of the wrong length.
pub fn check_length(system: &System, length: usize) -> Result<(), Error> {
    if length == system.dim() {
        return Ok(());
    }
    Err(Error::InvalidArgument(format!(
        "y0 has length {length}, but the system has dimension {}: give one value for each variable",
        system.dim()
    )))
}

/// The entries of the identity matrix, by rows.
pub fn identity(dim: usize) -> impl Iterator<Item = Rational> {
    (0..dim * dim).map(move |entry| u32::from(entry / dim == entry % dim).into())
}

impl<'a> Problem<'a> {
    pub fn read(
        system: &'a System,
        t0: &str,
        y0: &[&str],
        t: &str,
        eps: &str,
        options: &Options,
    ) -> Result<Self, Error> {
        check_length(system, y0.len())?;
        let budget = &Budget::default();
        let starts = y0.iter().enumerate().map(|(i, &text)| (format!("y0[{}]", i + options.index_base), text));
        let starts = system.initial_values(starts, budget)?.into_iter().map(Ok);
        let times =
            [("t0", t0), ("t", t)].into_iter().map(|(name, text)| Constant::read_with_value(name, text, budget));
        let read = starts.chain(times);
        let (given, values): (Vec<_>, Vec<_>) = read.collect::<Result<_, _>>()?;
        let tolerance =
            Tolerance::new(threshold("eps", eps)?, options.relative.clone())?.with_excess(options.excess.clone());
        Ok(Self::with_values(system, given, &values, tolerance))
    }

    /// From `y0`, `t0` and `t` that have been read before.
    pub fn new(system: &'a System, given: Vec<Constant>, tolerance: Tolerance) -> Result<Self, Error> {
        let values = given.iter().map(Constant::roughly).collect::<Result<Vec<_>, _>>()?;
        Ok(Self::with_values(system, given, &values, tolerance))
    }

    fn with_values(system: &'a System, given: Vec<Constant>, values: &[AffineForm], tolerance: Tolerance) -> Self {
        let (y0, span) = enclose(values);
        Self { system, given: given.into(), y0, span, tolerance, checks_centre: false, request: Rc::default() }
    }

    /// The same problem for an [extended](System::extended) system, whose Jacobian starts as the identity.
    pub fn extended<'b>(&self, system: &'b System) -> Problem<'b>
    where
        'a: 'b,
    {
        let (dim, mut problem) = (self.system.dim(), Problem { system, ..self.clone() });
        let entries = || identity(dim).take(system.dim() - dim);
        let (y0, times) = self.given.split_at(dim);
        problem.given = y0.iter().cloned().chain(entries().map(Constant::Rational)).chain(times.to_vec()).collect();
        problem.y0.extend(entries().map(Ball::exact));
        problem
    }

    /// The state at `t0`.
    pub fn initial(&self) -> Solution {
        Solution::new(self.span.t0.clone(), self.y0.clone(), 0)
    }
}
