//! The algorithms of Pouly and Graça's paper, and its measures of cost. Start at `algorithms`.

mod algorithms;
mod run;
mod taylor;
#[cfg(test)]
mod tests;

use super::api::{Options, Outcome, Solution, Tolerance};
use super::driver::{drive, message, not_started};
use super::problem::{Monitor, OutputRequest, Problem, compile};
use crate::number::limits::Exceeded;
use crate::number::{approximate, float_state};
use crate::proof::Measures;
use crate::series::{Circuit, Interrupt, Interrupted, MAX_BITS};
use crate::system::{Expanded, constant};
use crate::{Error, System};
use rug::Rational;
use run::Run;
use std::rc::Rc;

/// Why the work was broken off.
#[derive(Debug)]
enum Stop {
    Interrupted,
    Failed(Error),
}

impl From<Interrupted> for Stop {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Exceeded> for Stop {
    fn from(exceeded: Exceeded) -> Self {
        Self::Failed(Error::TooLarge(format!(
            "multiplied out, the system is {exceeded}: use the default method, without the measure of length"
        )))
    }
}

/// Refuses a hint whose `e^-hint` is beyond any precision.
fn hint_within_reach(hint: &Rational) -> Result<&Rational, Stop> {
    if *hint <= MAX_BITS { Ok(hint) } else { Err(taylor::too_large("bits of precision")) }
}

/// Compiles the system, and checks that the paper covers the problem. Gives the outcome of a run that is stopped in that.
fn admit(problem: &Problem, monitor: &mut Monitor) -> Result<Option<Outcome>, Error> {
    let unsupported = |lack: &str| {
        let cure = "use the default method, without the measure of length";
        Err(Error::Unsupported(format!("the paper's algorithms and measures {lack}: {cure}")))
    };
    if monitor.options.looks_along() {
        return unsupported("give no dense output, events or Jacobian");
    }
    if let Err(error) = compile(problem, false, &[], monitor) {
        return not_started(problem, error, monitor).map(Some);
    }
    let is_exact = problem.span.uncertainty().is_zero() && problem.y0.iter().all(|ball| ball.exact_radius().is_zero());
    if is_exact && problem.system.hidden().is_empty() {
        Ok(None)
    } else {
        unsupported("take only polynomials and rational numbers")
    }
}

/// Empty sums for Len and Int.
fn measures(p: &Expanded, eps: &Rational) -> Measures {
    let (k, eps) = algorithms::k_and_ε(p, eps);
    Measures::new(k, &eps, &p.sigma)
}

/// Multiplies the system out, within the caller's limits.
fn expand(problem: &Problem, monitor: &mut Monitor) -> Result<Expanded, Stop> {
    let mut total = 0.0;
    Expanded::of(problem.system.program(), |bytes| {
        total += bytes as f64;
        monitor.reserve(total)?;
        Ok(monitor.poll(1024 + 64 * bytes)?)
    })
}

/// Does `work` in a run of its own. No solution is ⊥.
fn conduct(
    problem: &Problem,
    monitor: &mut Monitor,
    work: impl FnOnce(&mut Run) -> Result<Option<Solution>, Stop>,
) -> Result<Option<Outcome>, Error> {
    if let Some(stopped) = admit(problem, monitor)? {
        return Ok(Some(stopped));
    }
    if !problem.tolerance.rtol.is_zero() {
        return Err(Error::Unsupported(
            "the paper's algorithms take no relative tolerance: set it to 0, or use the default method".to_owned(),
        ));
    }
    monitor.follows_paper = true;
    if monitor.reserve(1024.0 * problem.system.program().nodes.len() as f64).is_err() {
        return Ok(Some(message::interrupted(problem, problem.initial(), monitor, None)));
    }
    let circuit = Circuit::new(problem.system.program());
    let mut run = Run::new(problem, &circuit, monitor);
    match work(&mut run) {
        Ok(solution) => Ok(solution.map(Outcome::Done)),
        Err(Stop::Interrupted) => Ok(Some(message::interrupted(problem, run.last(), run.monitor, run.short_steps()))),
        Err(Stop::Failed(error)) => Err(error),
    }
}

/// SolvePIVPVariable if there is a hint, and SolvePIVPEx otherwise.
fn solve_with(problem: &Problem, hint: Option<&Rational>, monitor: &mut Monitor) -> Result<Option<Outcome>, Error> {
    let (t0, t, eps) = (problem.span.t0.exact_mid(), problem.span.t.exact_mid(), &problem.tolerance.eps);
    conduct(problem, monitor, |run| {
        let (p, start) = (expand(problem, run.monitor)?, &run.start());
        run.no_measures = run.monitor.options.measure_length.then(|| measures(&p, eps));
        let state = match hint {
            Some(hint) => algorithms::solve_pivp_variable(run, (t0, start), &p, t, eps, hint)?,
            None => Some(algorithms::solve_pivp_ex(run, (t0, start), &p, t, eps)?),
        };
        Ok(state.map(|state| run.finish(&state)).transpose()?)
    })
}

/// SolvePIVPEx.
pub(super) fn solve(problem: &Problem, monitor: &mut Monitor) -> Result<Outcome, Error> {
    Ok(solve_with(problem, None, monitor)?.expect("only a hint of the caller's gives ⊥"))
}

/// The default method, with Len and Int. Where its path is too rough for them, it is run again
/// to a smaller tolerance.
pub(super) fn solve_and_measure(mut problem: Problem, monitor: &mut Monitor) -> Result<Outcome, Error> {
    if let Some(stopped) = admit(&problem, monitor)? {
        return Ok(stopped);
    }
    let measures = match expand(&problem, monitor) {
        Ok(p) => Some(measures(&p, &problem.tolerance.eps)),
        Err(Stop::Interrupted) => return Ok(message::interrupted(&problem, problem.initial(), monitor, None)),
        Err(Stop::Failed(error)) => return Err(error),
    };
    problem.request = Rc::new(OutputRequest { measures, ..OutputRequest::default() });
    let mut bits = 16_u32;
    loop {
        let (outcome, record) = drive(&problem, monitor)?;
        match (outcome, record.measures) {
            (Outcome::Done(_), Some(measures)) if measures.need_a_closer_path() => {
                let Tolerance { eps, rtol, .. } = problem.tolerance;
                problem.tolerance = Tolerance::new(eps >> bits, rtol >> bits)?;
                bits *= 2;
            }
            (Outcome::Done(mut solution), Some(measures)) => {
                solution.measures = Some(measures.balls()?.into());
                return Ok(Outcome::Done(solution));
            }
            (stopped, _) => return Ok(stopped),
        }
    }
}

/// The paper's SolvePIVPVariable: [`solve`](crate::solve()) with one positive `hint` for Int(t0, t).
///
/// `None` is the paper's ⊥: the hint was too small. A hint of `6·Int` or more never is. The method
/// set in `options` plays no part.
///
/// ```
/// let growth = pivp::System::parse("y' = y")?;
/// let attempt = |hint| pivp::solve_variable(&growth, "0", &["1"], "1", "1e-9", hint, &Default::default());
/// assert!(attempt("2")?.is_none() && attempt("21")?.is_some());
/// # Ok::<(), pivp::Error>(())
/// ```
pub fn solve_variable(
    system: &System,
    t0: &str,
    y0: &[&str],
    t: &str,
    eps: &str,
    hint: &str,
    options: &Options,
) -> Result<Option<Outcome>, Error> {
    let mut monitor = Monitor::new(options);
    let problem = Problem::read(system, t0, y0, t, eps, options)?;
    let hint = constant("hint", hint)?;
    if !hint.is_positive() {
        return Err(Error::InvalidArgument(format!(
            "hint is {}: it stands for a bound on the integral Int, and must be positive",
            approximate(&hint, 6)
        )));
    }
    float_state::checked(|| solve_with(&problem, Some(&hint), &mut monitor))
}

/// The paper's ComputeTaylor: encloses, within `eps`, the sum at `t` of the first `terms` terms of
/// the Taylor series through `y(0) = y0`.
///
/// That sum is not the solution, and `t` may lie beyond the radius of convergence. After an early
/// stop the last state is `y0`.
///
/// ```
/// let square = pivp::System::parse("y' = y^2")?;
/// let outcome = pivp::compute_taylor(&square, &["1"], 4, "10", "1e-9", &Default::default())?;
/// let pivp::Outcome::Done(sum) = outcome else { panic!("no limit was set") };
/// assert!((sum.values()[0].to_f64()?.0 - 1111.0).abs() < 1e-9);
/// # Ok::<(), pivp::Error>(())
/// ```
pub fn compute_taylor(
    system: &System,
    y0: &[&str],
    terms: u64,
    t: &str,
    eps: &str,
    options: &Options,
) -> Result<Outcome, Error> {
    let mut monitor = Monitor::new(options);
    let problem = &Problem::read(system, "0", y0, t, eps, options)?;
    let sum = |run: &mut Run| {
        let (start, t) = (run.start(), problem.span.t.exact_mid());
        let sum = algorithms::compute_taylor(run, &start, terms, &problem.tolerance.eps, t)?;
        Ok(Some(Solution::arrival(problem.span.t.clone(), run.balls(&sum, run.taylor.error), 1)))
    };
    Ok(float_state::checked(|| conduct(problem, &mut monitor, sum))?.expect("a sum is never ⊥"))
}
