//! Dense output, events and the Jacobian.

use super::ball::pivp_ball;
use super::boundary::guard::call;
use super::boundary::pointer::{self, Out};
use super::options::{pivp_options, set};
use super::solution::{lend, pivp_solution};
use super::solve::deliver;
use super::status::pivp_status;
use crate::{Direction, Error, Options};
use libc::c_char;

/// With `on` other than 0, a solve keeps its path for pivp_solution_at. The memory limit counts it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_dense(options: *mut pivp_options, on: i32) -> pivp_status {
    let edit = |options: &mut Options| {
        options.set_dense(on != 0);
        Ok(())
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// The state at a time between t0 and the time of a solution that was solved with dense output on.
///
/// PIVP_OK proves that it is within the eps of that solve. Where it is wider, as it may be after an
/// early stop, the status is positive and *out must be freed too. An interval of times, such as
/// "[1, 1.5]", gives the hull with its inner balls. With an excess, PIVP_OK proves the formula of that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_at(
    solution: *const pivp_solution,
    t: *const c_char,
    out: *mut *mut pivp_solution,
) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (out, solution, t) =
            unsafe { (Out::new(out)?, pointer::handle(solution, "solution")?, pointer::text(t, "t")?) };
        deliver(solution.inner.at(t)?, out)
    })
}

/// The values that an expression takes between two times of a solution with dense output, over all
/// uncertain inputs. It may use the system's variables, its definitions and t. The times come in either
/// order, and cannot be uncertain.
///
/// *out has one component, with its inner ball, and its time is the ball from `from` to `to`. PIVP_OK
/// proves the formula of pivp_options_set_excess, with a share of 0 unless one was set. Otherwise a
/// positive status comes with a *out that must be freed too, and that encloses the range if it has arrived.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_range(
    solution: *const pivp_solution,
    expression: *const c_char,
    from: *const c_char,
    to: *const c_char,
    out: *mut *mut pivp_solution,
) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (out, solution, expression, from, to) = unsafe {
            let (out, solution) = (Out::new(out)?, pointer::handle(solution, "solution")?);
            (
                out,
                solution,
                pointer::text(expression, "expression")?,
                pointer::text(from, "from")?,
                pointer::text(to, "to")?,
            )
        };
        deliver(solution.inner.range(expression, from, to)?, out)
    })
}

/// About how many bytes a solution holds for its dense output and events, as the memory limit counts
/// them. A garbage collector cannot see these, so its host may want to know.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_path_bytes(solution: *const pivp_solution) -> usize {
    // SAFETY: the pointer rules.
    unsafe { pointer::access(solution, 0, |solution| Some(solution.inner.path_bytes())) }
}

/// Has a solve find every change of sign of an expression in the system's variables, its definitions
/// and t. The solve reads the expression. `direction` is 1 for rising in t, -1 for falling and 0 for
/// either.
///
/// The solve ends with PIVP_EVENT at occurrence number `stop_at`; 0 records them all and goes on. A
/// zero exactly at the start is no occurrence, nor is one that cannot be told from the start and is
/// proved to lie within the tolerance of t0, or its uncertainty. Any other such zero, a touch, a
/// contact at the end, and two events that cannot be ordered are PIVP_UNDECIDED. Expressions that are
/// rational multiples of each other have the same zeros, and need no order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_add_event(
    options: *mut pivp_options,
    expression: *const c_char,
    direction: i32,
    stop_at: u64,
) -> pivp_status {
    let edit = |options: &mut Options| {
        let direction = match direction {
            1 => Direction::Rising,
            -1 => Direction::Falling,
            0 => Direction::Either,
            _ => {
                let cure = "give 1 for rising, -1 for falling or 0 for either";
                return Err(Error::InvalidArgument(format!("direction is {direction}: {cure}")));
            }
        };
        // SAFETY: the pointer rules.
        options.add_event(unsafe { pointer::text(expression, "expression") }?, direction, stop_at);
        Ok(())
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// The number of events up to the time of a solution, the one that stopped the solve included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_event_count(solution: *const pivp_solution) -> usize {
    // SAFETY: the pointer rules.
    unsafe { pointer::access(solution, 0, |solution| Some(solution.inner.events().len())) }
}

/// The time and state of an event, counted from 0 in the order that they happened. `which` may be
/// NULL, or gets the position of its expression among those added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_event(
    solution: *const pivp_solution,
    index: usize,
    which: *mut usize,
    out: *mut *mut pivp_solution,
) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (out, events) = unsafe { (Out::new(out)?, pointer::handle(solution, "solution")?.inner.events()) };
        let event = events.get(index).ok_or_else(|| {
            Error::InvalidArgument(format!(
                "index is {index}, but the number of events is {}: count from 0",
                events.len()
            ))
        })?;
        // SAFETY: the pointer rules.
        if let Ok(which) = unsafe { pointer::slot(which, "which") } {
            which.write(event.which());
        }
        out.set(pivp_solution::new(event.state().clone()));
        Ok(())
    })
}

/// With `on` other than 0, a solve encloses the derivative of the state by y0 too, within eps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_jacobian(options: *mut pivp_options, on: i32) -> pivp_status {
    let edit = |options: &mut Options| {
        options.set_jacobian(on != 0);
        Ok(())
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// The derivative of y[row] by y0[column], at a fixed time, also where an event set that time. NULL
/// unless it was asked for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_jacobian(
    solution: *const pivp_solution,
    row: usize,
    column: usize,
) -> *const pivp_ball {
    // SAFETY: the pointer rules.
    unsafe { lend(solution, |solution| solution.jacobian.get(row)?.get(column)) }
}
