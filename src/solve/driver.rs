//! The default method: attempts at rising precision, until one meets the tolerance.

use super::attempt::attempt;
use super::message::{self, UNDECIDED_BITS};
use super::outcome::{Outcome, Reason, Stopped};
use super::path::Follower;
use super::pilot;
use super::plan::Plan;
use super::problem::Problem;
use super::run::Run;
use super::solution::Solution;
use super::squaring::Squaring;
use super::stepper::Obstacle;
use super::tolerance::Verdict;
use super::watch::Watch;
use crate::Error;
use crate::series::{Circuit, Halt, Kernel, MAX_BITS};

pub fn drive(
    problem: &Problem,
    kernel: Kernel,
    watch: &mut Watch,
    follower: Option<&mut dyn Follower>,
) -> Result<Outcome, Error> {
    let last = problem.initial();
    let moving = &problem.program.freeze(follower.is_none().then_some(&problem.start));
    if problem.t == problem.t0 || moving.variables.iter().all(|&i| i == problem.system.dim()) {
        return Ok(Outcome::Done(Solution::new(problem.t.clone(), last.values().to_vec(), 0)));
    }
    let circuit = &Circuit::new(&moving.program);
    let start = moving.variables.iter().map(|&i| problem.start[i].clone()).collect();
    let mut run = Run { problem, kernel, moving, circuit, start, last, stiff: false };
    watch.move_to(problem.t0.to_f64(), 0.0);
    let squaring = follower.is_none().then(|| Squaring::if_cheaper(&run, watch)).flatten();
    let result = match squaring {
        Some(squaring) => by_squaring(&mut run, &squaring, watch),
        None => by_steps(&mut run, watch, follower),
    };
    let reason = match result {
        Ok(()) => return Ok(Outcome::Done(run.last)),
        Err(Obstacle::TooPrecise) => return Err(message::too_precise(problem, &run.last)),
        Err(Obstacle::TooLarge) => return Err(message::too_large(problem, &run.last)),
        Err(Obstacle::Halted) => watch.reason(Halt),
        Err(Obstacle::Undecided) => Reason::Undecided,
        Err(Obstacle::Stalled | Obstacle::Loose) => Reason::StepTooSmall,
    };
    let message = message::stopped(reason, problem, &run.last, watch, run.stiff);
    Ok(Outcome::Stopped(Stopped { reason, message, last: run.last }))
}

/// The bits that a state at `t`, computed with `bits`, is short of; `None` if it will do.
/// `first_unsigned` remembers the precision at which a value first could not be told from zero.
fn shortfall(run: &Run, bits: f64, first_unsigned: &mut Option<f64>) -> Result<Option<f64>, Obstacle> {
    match run.problem.tolerance.judge(run.last.values()) {
        Verdict::Met => Ok(None),
        Verdict::Short(missing) => Ok(Some(missing)),
        Verdict::Unsigned { bits: missing, .. } => {
            if missing.is_infinite() && bits >= *first_unsigned.get_or_insert(bits) + UNDECIDED_BITS {
                return Err(Obstacle::Undecided);
            }
            Ok(Some(missing.min(bits)))
        }
    }
}

fn by_squaring(run: &mut Run, squaring: &Squaring, watch: &mut Watch) -> Result<(), Obstacle> {
    let (mut bits, mut first_unsigned) = (squaring.bits, None);
    while bits <= MAX_BITS as f64 {
        match squaring.attempt(run, bits as u32, watch) {
            Ok(()) => match shortfall(run, bits, &mut first_unsigned)? {
                Some(missing) => bits += missing + 16.0 + bits / 8.0,
                None => return Ok(()),
            },
            Err(Obstacle::Loose) => bits *= 2.0,
            Err(obstacle) => return Err(obstacle),
        }
    }
    Err(Obstacle::TooPrecise)
}

fn by_steps(run: &mut Run, watch: &mut Watch, mut follower: Option<&mut dyn Follower>) -> Result<(), Obstacle> {
    let mut plan = Plan::new(run.circuit, watch.memory_limit());
    watch.reserve(plan.bytes())?;
    plan.follow(&pilot::fly(run, plan.may_be_componentwise(), watch)?);
    let mut first_unsigned = None;
    while plan.bits() <= MAX_BITS as f64 {
        watch.reserve(plan.bytes())?;
        match attempt(run, plan, watch, follower.as_deref_mut()) {
            Ok(()) => match shortfall(run, plan.bits(), &mut first_unsigned)? {
                Some(missing) => plan.make_up(missing),
                None => return Ok(()),
            },
            Err(Obstacle::Loose) => {
                let gone = run.last.time().exact_mid().clone() - &run.problem.t0;
                plan.escalate((gone / run.problem.span()).to_f64(), -run.problem.tolerance.allowed(0.0));
            }
            Err(obstacle) => return Err(obstacle),
        }
    }
    Err(Obstacle::TooPrecise)
}
