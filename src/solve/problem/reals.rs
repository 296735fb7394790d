//! The values at the start, worked out to a given precision within the limits.

use super::Problem;
use super::monitor::Monitor;
use crate::Error;
use crate::number::{AffineError, AffineForm, Interval, IntervalError};
use crate::series::{Interrupt, Interrupted};
use crate::system::{Constant, Failure, Point, with_extra_bits};

/// The precision of a first evaluation, which serves most runs.
pub const FIRST_BITS: u32 = 320;

/// How often the numbers of a start are held: as values, as balls, in the program and in the circuit.
const COPIES: f64 = 4.0;

/// About the work of one pass over a node, and of making one byte of a real number, as [`Interrupt`] counts it.
const WORK_PER_NODE: usize = 1024;
const WORK_PER_BYTE: usize = 32;

/// Why a run cannot start.
#[derive(Debug)]
pub enum StartError {
    Error(Error),
    /// The start is not surely inside the system's domain.
    Domain(Failure),
    /// The monitor has ended the run.
    Interrupted(Interrupted),
}

impl From<Interrupted> for StartError {
    fn from(interrupted: Interrupted) -> Self {
        Self::Interrupted(interrupted)
    }
}

/// Tells the monitor of one pass over the program.
pub fn pass(problem: &Problem, monitor: &mut Monitor) -> Result<(), Interrupted> {
    monitor.poll(WORK_PER_NODE * problem.system.program().nodes.len())
}

/// `y0`, `t0`, `t`, and then the hidden variables, at `t0`.
fn evaluate(problem: &Problem, bits: u32, monitor: &mut Monitor) -> Result<Vec<AffineForm>, StartError> {
    let mut total = 0.0;
    let mut grow = |bytes: usize| {
        total += COPIES * bytes as f64;
        monitor.reserve(total)?;
        monitor.poll(WORK_PER_BYTE * bytes)
    };
    let mut values = Vec::with_capacity(problem.given.len());
    for (position, constant) in problem.given.iter().enumerate() {
        let i = constant.first_uncertain(position, problem.given.len());
        values.push(constant.evaluate_under(i, bits, &mut grow)?.map_err(StartError::Error)?);
    }
    let centres: Option<Vec<AffineForm>> =
        problem.checks_centre.then(|| values.iter().map(|value| value.centre.clone().into()).collect());
    let point = Point { inputs: centres.as_ref().unwrap_or(&values), first_uncertain: values.len(), bits };
    values.extend(problem.system.hidden().evaluate(point, grow)?.map_err(StartError::Domain)?);
    Ok(values)
}

/// The same, with extra precision until each value and the span have `bits` correct bits.
pub fn evaluate_sharply(problem: &Problem, bits: u32, monitor: &mut Monitor) -> Result<Vec<AffineForm>, StartError> {
    monitor.move_to(problem.span.t0.exact_mid().to_f64(), 0.0);
    pass(problem, monitor)?;
    let dim = problem.system.dim();
    let is_final = |result: &Result<Vec<AffineForm>, StartError>| match result {
        Ok(values) => {
            let is_sharp = |value: &Interval| matches!(value, Interval::Exact(_)) || value.ball().is_sharp(bits);
            let span = || values[dim].centre.negated().ball().plus(&values[dim + 1].centre.ball());
            values.iter().all(|value| is_sharp(&value.centre)) && span().is_sharp(bits)
        }
        Err(StartError::Error(error)) => !matches!(error, Error::Undecided(_)),
        Err(StartError::Domain(failure)) => {
            !matches!(failure.flaw, AffineError::TooWide | AffineError::AtCentre(IntervalError::Unsure))
        }
        Err(StartError::Interrupted(_)) => true,
    };
    let longest = problem.given.iter().map(Constant::longest).fold(problem.system.hidden().longest(), u64::max);
    with_extra_bits(bits, longest, |bits| evaluate(problem, bits, monitor), is_final)
}
