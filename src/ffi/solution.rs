//! Solutions.

use super::ball::pivp_ball;
use super::boundary::pointer;
use crate::Solution;
use std::ptr;

/// A time and the proved state at it. It never changes, so threads may share it, and it outlives its
/// system and options.
pub struct pivp_solution {
    pub(super) inner: Solution,
    time: pivp_ball,
    values: Vec<pivp_ball>,
    inner_balls: Vec<Option<pivp_ball>>,
    pub(super) jacobian: Vec<Vec<pivp_ball>>,
    pub(super) hint: Option<pivp_ball>,
    pub(super) length: Option<pivp_ball>,
    pub(super) integral: Option<pivp_ball>,
}

impl pivp_solution {
    pub(super) fn new(inner: Solution) -> Self {
        let dim = inner.values().len();
        let row = |i| (0..dim).map(|j| inner.jacobian(i, j).map(pivp_ball::new)).collect();
        Self {
            jacobian: (0..dim).map_while(row).collect(),
            time: pivp_ball::new(inner.time()),
            values: inner.values().iter().map(pivp_ball::new).collect(),
            inner_balls: (0..dim).map(|i| inner.inner(i).map(pivp_ball::new)).collect(),
            hint: inner.hint().map(pivp_ball::new),
            length: inner.length().map(pivp_ball::new),
            integral: inner.integral().map(pivp_ball::new),
            inner,
        }
    }
}

/// The body of an accessor that lends a ball. The pointer rules must hold.
pub(super) unsafe fn lend(
    solution: *const pivp_solution,
    pick: impl FnOnce(&pivp_solution) -> Option<&pivp_ball>,
) -> *const pivp_ball {
    // SAFETY: the same contract.
    unsafe { pointer::access(solution, ptr::null(), |solution| pick(solution).map(ptr::from_ref)) }
}

/// The number of components.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_dim(solution: *const pivp_solution) -> usize {
    // SAFETY: the pointer rules.
    unsafe { pointer::access(solution, 0, |solution| Some(solution.values.len())) }
}

/// The time of the state: the one asked for, that of an event, or after an early stop the last one proved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_time(solution: *const pivp_solution) -> *const pivp_ball {
    // SAFETY: the pointer rules.
    unsafe { lend(solution, |solution| Some(&solution.time)) }
}

/// A component of the state, counted from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_value(solution: *const pivp_solution, index: usize) -> *const pivp_ball {
    // SAFETY: the pointer rules.
    unsafe { lend(solution, |solution| solution.values.get(index)) }
}

/// A ball of which every number is the value of the component for some choice of the uncertain inputs.
/// NULL if no such ball is proved. An exact component is its own. Its decimal and its doubles are
/// rounded outwards, so only its exact midpoint and radius keep that promise to the last digit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_inner(solution: *const pivp_solution, index: usize) -> *const pivp_ball {
    // SAFETY: the pointer rules.
    unsafe { lend(solution, |solution| solution.inner_balls.get(index)?.as_ref()) }
}

/// The number of steps of the run that gave the answer, without earlier tries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_steps(solution: *const pivp_solution) -> u64 {
    // SAFETY: the pointer rules.
    unsafe { pointer::access(solution, 0, |solution| Some(solution.inner.steps())) }
}

/// 1 if the state is the one at `t`, or at the event that was to stop the run, however wide it is.
/// 0 if the run ended earlier.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_arrived(solution: *const pivp_solution) -> i32 {
    // SAFETY: the pointer rules.
    unsafe { pointer::access(solution, 0, |solution| Some(solution.inner.arrived().into())) }
}

/// Frees a solution, with its balls and their strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_solution_free(solution: *mut pivp_solution) {
    // SAFETY: the pointer rules.
    unsafe { pointer::free(solution) }
}
