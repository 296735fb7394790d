//! A solve to a list of times, in doubles.

use super::along;
use crate::solve::api::options::Method;
use crate::solve::api::{Options, Outcome, Reason, Row, Tolerance, WriteRow, all_finite, exact, finite};
use crate::solve::output::count_up_to;
use crate::solve::problem::{Monitor, Problem, Table, check_length};
use crate::system::Constant;
use crate::{Error, System};

/// Refuses options that ask for more than states.
fn admit(options: &Options) -> Result<(), Error> {
    let endless = options.events.iter().position(|event| event.stop_at == 0);
    let lack = if options.jacobian {
        "gives no Jacobian: turn that off".to_owned()
    } else if options.method == Method::PoulyGraca || options.measure_length {
        "takes neither the paper's method nor its measures: use the default method without them".to_owned()
    } else if let Some(event) = endless {
        format!("records no events, and event {} never stops the run: give it a stop_at", event + options.index_base)
    } else {
        return Ok(());
    };
    Err(Error::Unsupported(format!("a solve in doubles {lack}, or solve for balls")))
}

/// Refuses times that do not lead away from `t0` in order. A message counts them from `base`.
fn check_order(t0: f64, times: &[f64], base: usize) -> Result<(), Error> {
    all_finite(times, "times", base)?;
    let is_backward = times.iter().find(|&&t| t != t0).is_some_and(|&t| t < t0);
    let turns = |pair: &[f64]| if is_backward { pair[1] > pair[0] } else { pair[1] < pair[0] };
    let Some(k) = times.windows(2).position(turns) else { return Ok(()) };
    let ([before, t], [first, second]) = ([times[k], times[k + 1]], [base + k, base + k + 1]);
    Err(Error::InvalidArgument(format!(
        "times[{second}] is {t:?}, after times[{first}] = {before:?}: give times that lead away from t0 = {t0:?} in order"
    )))
}

/// Writes the state at each time in order, up to the first that it cannot prove within the tolerance.
pub fn fill_doubles(
    system: &System,
    (t0, y0): (f64, &[f64]),
    times: &[f64],
    eps: f64,
    options: &Options,
    write: &mut WriteRow,
) -> Result<Outcome, Error> {
    check_length(system, y0.len())?;
    all_finite(y0, "y0", options.index_base)?;
    let (t0, eps) = (finite(t0, "t0")?, exact(finite(eps, "eps")?));
    let row = Row::new(y0.len(), &Tolerance::new(eps, options.relative.clone())?);
    let tolerance = row.tolerance_of_balls();
    check_order(t0, times, options.index_base)?;
    admit(options)?;
    let options = Options { dense: true, ..options.clone() };
    let mut monitor = Monitor::new(&options);
    monitor.table = Some(Table::new(times, Some((t0, y0)), row, Box::new(write)));
    let problem = |times: &[f64]| {
        let given = y0.iter().chain([&t0, times.last().unwrap_or(&t0)]).map(|&x| Constant::Rational(exact(x)));
        Problem::new(system, given.collect(), tolerance.clone())
    };
    let whole = problem(times)?;
    let mut outcome = run(&whole, &mut monitor)?;
    // A run that cannot go on is not repeated for the sake of a state that it missed on its way. One that ends sooner is.
    while let Outcome::Stopped(stopped) = &outcome
        && matches!(stopped.reason(), Reason::StepTooSmall | Reason::TooWide | Reason::Undecided)
        && let Some(table) = &mut monitor.table
        && let reached = count_up_to(&whole, times, &whole.span.gone(stopped.last().time()))
        && (table.done + 1..table.times.len()).contains(&reached)
    {
        table.times = &times[..reached];
        monitor.retry();
        match run(&problem(&times[..reached])?, &mut monitor)? {
            sooner @ Outcome::Stopped(_) => outcome = sooner,
            _ => break,
        }
    }
    Ok(outcome)
}

/// Solves to the last time of the table.
fn run(problem: &Problem, monitor: &mut Monitor) -> Result<Outcome, Error> {
    let outcome = along::solve(problem, monitor);
    let table = monitor.table.as_mut().expect("the table is put back");
    let outcome = table.refusal.take().map_or(outcome, Err)?;
    table.push_start(matches!(&outcome, Outcome::Done(last) if last.steps() == 0));
    let is_full = table.done == table.times.len();
    Ok(match outcome {
        // The tolerance of a ball has no unit in the last place to spare, and holds between the times too.
        Outcome::Stopped(stopped) if is_full && stopped.reason() == Reason::TooWide && stopped.last().arrived() => {
            Outcome::Done(stopped.into_last())
        }
        Outcome::Done(_) if !is_full => unreachable!("a state that was missed calls for another attempt"),
        outcome => outcome,
    })
}
