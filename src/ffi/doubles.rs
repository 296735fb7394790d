//! States at many times, in arrays of doubles.

use super::boundary::guard::call;
use super::boundary::pointer::{self, Rows};
use super::options::{self, pivp_options};
use super::solution::pivp_solution;
use super::status::{Failure, PIVP_EVENT, pivp_status};
use super::system::pivp_system;
use crate::Outcome;
use crate::solve::fill_doubles;

/// Solves to each of `times`, which lead away from t0 in order, and keeps no path. Doubles are taken
/// as the exact numbers they are. A time may be t0, or the same as the one before it.
///
/// Component i at time k is mid[k*dim + i]. The truth is within radius[k*dim + i] of it, and that is
/// at most the tolerance plus one unit in the last place of mid. `done` gets the number of times
/// filled, whatever the status, and nothing is written past them. `options`, `radius` and `done` may
/// be NULL. `times`, `mid` and `radius` must not overlap.
///
/// An event that stops the run gives PIVP_EVENT, with the times up to it. A value past DBL_MAX is
/// PIVP_TOO_LARGE. The Jacobian, an event that never stops the run, and the paper's method and
/// measures are PIVP_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solve_doubles(
    system: *const pivp_system,
    t0: f64,
    y0: *const f64,
    dim: usize,
    times: *const f64,
    count: usize,
    eps: f64,
    options: *const pivp_options,
    mid: *mut f64,
    radius: *mut f64,
    done: *mut usize,
) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules. The initial values are copied, so that `mid` may be `y0`.
        let (mut done, system, y0, options, mut rows) = unsafe {
            let done = pointer::slot(done, "done").ok().map(|done| done.write(0));
            let system = &pointer::handle(system, "system")?.inner;
            let y0 = pointer::per_variable(y0, dim, system.dim(), "y0")?.to_vec();
            (done, system, y0, options::or_default(options), Rows::new(times, count, dim, mid, radius)?)
        };
        let outcome = fill_doubles(system, (t0, &y0), rows.times, eps, &options, &mut |k, mid, radius| {
            rows.write(k, mid, radius);
            done.iter_mut().for_each(|done| **done = k + 1);
        });
        match outcome? {
            Outcome::Done(_) => Ok(()),
            Outcome::Event(_) => Err(Failure::new(PIVP_EVENT, String::new())),
            Outcome::Stopped(stopped) => Err(Failure::from(&stopped)),
        }
    })
}

/// The same from a solution with dense output, at times in any order. Nothing is written if one of
/// them is not finite, or lies outside the run.
///
/// Otherwise every time is filled, and every ball holds the truth. The status is positive if one is
/// wider than the tolerance plus one unit in the last place, as for pivp_solution_at. It is
/// PIVP_TOO_LARGE if one is past DBL_MAX; its mid is then 0, and its radius is infinite. So they
/// are, with PIVP_INVALID_ARGUMENT, where t0 is too uncertain for any bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_grid(
    solution: *const pivp_solution,
    times: *const f64,
    count: usize,
    mid: *mut f64,
    radius: *mut f64,
) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (solution, mut rows) = unsafe {
            let solution = &pointer::handle(solution, "solution")?.inner;
            (solution, Rows::new(times, count, solution.values().len(), mid, radius)?)
        };
        let stopped = solution.dense()?.grid(rows.times, &mut |k, mid, radius| rows.write(k, mid, radius))?;
        stopped.map_or(Ok(()), |stopped| Err(Failure::from(&stopped)))
    })
}
