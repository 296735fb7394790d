//! From the caller's arguments to an outcome. `docs/architecture.md` follows a solve through here.
//!
//! Each module uses only those before it, in the order `api`, `problem`, `control`, `integrator`, `output`,
//! `strategy`, `sets`, `driver`, `paper`, `builder`.

mod api;
mod builder;
mod control;
mod driver;
mod integrator;
mod output;
mod paper;
mod problem;
mod sets;
mod strategy;

pub use api::grid::Grid;
pub use api::options::{Direction, Method, Options};
pub use api::outcome::{Outcome, Reason, Stopped};
pub use api::solution::{Event, Solution};
pub use builder::Ivp;
pub(crate) use driver::doubles::fill_doubles;
pub use paper::{compute_taylor, solve_variable};
pub(crate) use problem::monitor::Progress;

use crate::number::float_state;
use crate::{Error, System};
use problem::Problem;
use problem::monitor::Monitor;

/// Solves the system from `y(t0) = y0` to the time `t`, which may lie before `t0`.
///
/// Each number is a constant expression, such as `8/3` or `20*pi`, and is not rounded. All but `eps`
/// may be uncertain, as in `1.5 +/- 1e-9`, and the result then holds every solution.
///
/// [`Outcome::Done`] proves that every
/// component of `y(t)` lies in its ball, and that every radius is at most `eps`. A thread that is not
/// in the default floating-point state gets [`Error::Unsupported`]. It must not have narrowed MPFR's
/// range of exponents.
///
/// ```
/// use pivp::{Options, Outcome, System};
///
/// let growth = System::parse("y' = y")?;
/// let outcome = pivp::solve(&growth, "0", &["1"], "1", "1e-20", &Options::default())?;
/// let Outcome::Done(e) = outcome else { panic!("no limit was set") };
/// assert!(e.values()[0].to_string().starts_with("[2.7182818284590452353"));
/// # Ok::<(), pivp::Error>(())
/// ```
pub fn solve(system: &System, t0: &str, y0: &[&str], t: &str, eps: &str, options: &Options) -> Result<Outcome, Error> {
    solve_reporting(system, t0, y0, t, eps, options, None)
}

/// Solves to each of `times`, which lead away from `t0` in order, and keeps no path. Each double is taken as the exact
/// number that it is, and the thread must be as for [`solve`].
///
/// Each radius is at most the tolerance plus one unit in the last place of its midpoint. After an early stop, or an
/// event that ends the run, the grid has the times before it.
///
/// ```
/// use pivp::{Options, System};
///
/// // The solution is 1/(1 + t).
/// let decay = System::parse("y' = -y^2")?;
/// let grid = pivp::solve_doubles(&decay, 0.0, &[1.0], &[1.0, 3.0], 1e-12, &Options::default())?;
/// assert!(grid.stopped().is_none() && (grid.mid()[1] - 0.25).abs() <= grid.radius()[1]);
/// # Ok::<(), pivp::Error>(())
/// ```
///
/// # Errors
///
/// A number is not finite, the times are out of order, or a value is beyond the largest double. The options ask for what
/// a grid cannot hold: the Jacobian, an event that never stops the run, or the paper's method or measures.
pub fn solve_doubles(
    system: &System,
    t0: f64,
    y0: &[f64],
    times: &[f64],
    eps: f64,
    options: &Options,
) -> Result<Grid, Error> {
    Grid::gather(system.dim(), times.len(), |write| {
        fill_doubles(system, (t0, y0), times, eps, options, write).map(Some)
    })
}

/// As [`solve`], with a callback that takes the place of the one in `options`.
pub(crate) fn solve_reporting<'a>(
    system: &System,
    t0: &str,
    y0: &[&str],
    t: &str,
    eps: &str,
    options: &'a Options,
    progress: Option<Progress<'a>>,
) -> Result<Outcome, Error> {
    let mut monitor = Monitor::new(options);
    monitor.progress = progress;
    solve_under(Problem::read(system, t0, y0, t, eps, options)?, &mut monitor)
}

fn solve_under(problem: Problem, monitor: &mut Monitor) -> Result<Outcome, Error> {
    float_state::checked(|| match monitor.options.method {
        Method::Auto if monitor.options.measure_length => paper::solve_and_measure(problem, monitor),
        Method::Auto => driver::solve(&problem, monitor),
        Method::PoulyGraca => paper::solve(&problem, monitor),
    })
}

#[cfg(test)]
mod tests;
