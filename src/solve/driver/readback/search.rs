//! The extents of variables or of an expression over an interval: from the kept curves, or from solves of their own.

use super::original::Original;
use crate::number::Ball;
use crate::proof::{Extent, TimeSpan};
use crate::series::Interrupt;
use crate::solve::api::{Outcome, Reason, Solution, Stopped, Tolerance, Verdict};
use crate::solve::driver::{drive, not_started};
use crate::solve::output::{Dense, TimeInterval};
use crate::solve::problem::{Monitor, OutputRequest, Problem, compile};
use crate::system::{Constant, EventExpression, Following};
use crate::{Error, System};
use rug::Rational;
use std::ops::Range;
use std::rc::Rc;

/// A solve for a range is held to `2^-SPARE_BITS` of the gap that is allowed, which is two of its errors and a little.
pub const SPARE_BITS: u32 = 3;
/// A solve that begins at an interval gets a start with `RESTART_BITS` more than the first run had, beyond its tolerance.
const RESTART_BITS: u32 = 32;
/// A time is too far to step to if it is `FAR` times that which must be stepped through.
pub const FAR: u32 = 64;

/// The dense output of a run, and its span.
type Steps = (Box<Dense>, TimeSpan);

/// What is sought.
#[derive(Clone, Debug)]
pub enum Subject<'a> {
    /// Some of the caller's variables. Those from the dimension on are the entries of the Jacobian.
    Variables(Range<usize>),
    Expression(&'a str),
}

/// Why a solve gave no extent.
#[derive(Debug)]
pub enum Halt {
    Refused(Error),
    /// Its last state has the variables of the solve, and then the expression if that got a value.
    Stopped(Box<Stopped>),
    /// The interval may lie too far beyond the run for a bound.
    Unbounded,
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl Halt {
    pub fn of(outcome: Result<Outcome, Error>) -> Self {
        match outcome {
            Ok(Outcome::Stopped(stopped)) => Self::Stopped(stopped.into()),
            Ok(_) => unreachable!("a run that has not arrived has stopped"),
            Err(error) => Self::Refused(error),
        }
    }

    /// The stop, if it is due to a limit.
    pub fn limit(&self) -> Option<&Stopped> {
        let Self::Stopped(stopped) = self else { return None };
        matches!(stopped.reason(), Reason::TimeLimit | Reason::StepLimit | Reason::MemoryLimit).then_some(stopped)
    }
}

/// The solves and searches for one call, which share the limits of the first run.
pub struct Search<'a> {
    pub original: &'a Original,
    /// The dense output of that run, and its span.
    pub kept: Option<(&'a Dense, &'a TimeSpan)>,
    pub subject: Subject<'a>,
    /// It has an excess.
    pub tolerance: Tolerance,
    pub monitor: Monitor<'a>,
}

/// A state of these extents.
pub fn solution(interval: &TimeInterval, extents: &[Extent], steps: u64) -> Solution {
    let (values, inner) = extents.iter().map(Extent::balls).unzip();
    let mut solution = Solution::arrival(interval.outer.clone(), values, steps);
    solution.inner = inner;
    solution
}

/// The same tolerance, `bits` bits tighter.
pub fn tightened(tolerance: &Tolerance, bits: u32) -> Result<Tolerance, Error> {
    let tighter = Tolerance::new(tolerance.eps.clone() >> bits, tolerance.rtol.clone() >> bits)?;
    Ok(tighter.with_excess(tolerance.excess.clone()))
}

/// The problem whose `y0`, `t0` and `t` lie in these balls.
pub fn posed<'a>(system: &'a System, balls: &[&[Ball]], tolerance: Tolerance) -> Result<Problem<'a>, Error> {
    Problem::new(system, balls.iter().copied().flatten().map(Constant::of_state).collect::<Result<_, _>>()?, tolerance)
}

/// The problem for a system with an expression as its first hidden variable.
pub fn showing<'a>(problem: &Problem<'a>, system: &'a System) -> Problem<'a> {
    let request = OutputRequest { shows_expression: true, ..OutputRequest::default() };
    Problem { request: Rc::new(request), ..problem.extended(system) }
}

impl Search<'_> {
    /// The sharpest extents that are found, if any, and what kept them from being sharper, if a solve was halted.
    pub fn run(&mut self, interval: &TimeInterval) -> (Option<Vec<Extent>>, Option<Halt>) {
        let mut found = None;
        if let (Some(kept), Subject::Variables(variables)) =
            (self.kept.filter(|kept| !kept.0.is_squared()), &self.subject)
        {
            found = interval.extents(kept, variables.clone(), &self.tolerance, &mut self.monitor);
            if found.is_none() {
                return (None, Some(Halt::Unbounded));
            }
        }
        loop {
            let so_far = found.as_ref().map(|extents| solution(interval, extents, 0));
            // A relative tolerance counts at the least size in the interval, which only a first extent tells.
            let entries = so_far.iter().flat_map(Solution::entries);
            let short = entries.filter(|&entry| self.tolerance.judge_entries([entry]) != Verdict::Met);
            let gap = short.map(|entry| self.tolerance.allowed_gap(entry)).min();
            if found.is_some() && gap.is_none() {
                return (found, None);
            }
            let is_last = gap.is_some() || self.tolerance.rtol.is_zero();
            let aim = match gap.map(|gap| Tolerance::new(gap, Rational::new())) {
                Some(Ok(aim)) => aim,
                Some(Err(_)) => return (found, None),
                None => self.tolerance.clone(),
            };
            let aim = aim.with_excess(self.original.options.excess.clone());
            found = match (self.solve(interval, &aim), found) {
                (Ok(new), Some(old)) => Some(new.into_iter().zip(old).map(|(new, old)| new.meet(old)).collect()),
                (Ok(new), None) => Some(new),
                (Err(halt), old) => return (old, Some(halt)),
            };
            if is_last {
                return (found, self.time_limit());
            }
        }
    }

    /// The stop at the time limit, if that has run out. It ends the search of a curve early, and no solve has told of that.
    fn time_limit(&mut self) -> Option<Halt> {
        let interrupted = self.monitor.poll(usize::MAX).err()?;
        let problem = self.original.problem(Constant::Rational(Rational::new()), &self.tolerance).ok()?;
        Some(Halt::of(not_started(&problem, interrupted.into(), &self.monitor)))
    }

    /// The extents from solves of their own, with gaps within `aim` unless the inputs are too uncertain for that.
    fn solve(&mut self, interval: &TimeInterval, aim: &Tolerance) -> Result<Vec<Extent>, Halt> {
        let original = self.original;
        let t0 = original.problem(Constant::Rational(Rational::new()), aim)?.span.t0;
        let [near, far] = interval.ends(&t0);
        let whole = original.problem(Constant::Rational(far.clone()), &tightened(aim, SPARE_BITS)?)?;
        let mut compiled = |jacobian: bool, expressions: &[EventExpression]| {
            compile(&whole, jacobian, expressions, &mut self.monitor)
                .map_err(|error| Halt::of(not_started(&whole, error, &self.monitor)))
        };
        let (plain, with_expression) = match self.subject {
            Subject::Variables(ref variables) => (compiled(variables.end > whole.system.dim(), &[])?, None),
            Subject::Expression(text) => {
                let expression =
                    EventExpression { event: 0, label: None, text, derivative: 0, following: Following::Variable };
                (compiled(false, &[])?, Some(compiled(false, &[expression])?))
            }
        };
        let (whole, with_expression) = (whole.extended(&plain), with_expression.as_deref());
        let gone = |time: &Rational| whole.span.gone(&Ball::exact(time.clone()));
        let is_remote = self.is_squared() && gone(&near) > Rational::from(interval.outer.exact_radius() * FAR);
        if !is_remote {
            // The expression need not have a value before the interval.
            let is_early = |halt: &Halt| match halt {
                Halt::Stopped(stopped) => {
                    halt.limit().is_none() && gone(stopped.last().time().exact_mid()) < gone(&near)
                }
                Halt::Refused(error) => matches!(error, Error::InvalidArgument(_) | Error::Undecided(_)),
                Halt::Unbounded => false,
            };
            match self.follow(&whole, with_expression, interval, true) {
                Err(halt) if with_expression.is_some() && gone(&near) > 0 && is_early(&halt) => {}
                result => return result,
            }
        }
        let bits = RESTART_BITS + self.kept.map_or(0, |kept| kept.0.bits as u32);
        let approach = original.problem(Constant::Rational(near.clone()), &tightened(aim, bits)?)?.extended(&plain);
        let (start, _) = self.arrive(&approach)?;
        let tolerance = whole.tolerance.clone().with_excess(None);
        let restarted = posed(&plain, &[start.values(), &[near, far].map(Ball::exact)], tolerance)?;
        self.follow(&restarted, with_expression, interval, false)
    }

    pub fn is_squared(&self) -> bool {
        self.kept.is_some_and(|kept| kept.0.is_squared())
    }

    /// The state at the end of a problem, however wide, and its dense output.
    fn arrive(&mut self, problem: &Problem) -> Result<(Solution, Option<Box<Dense>>), Halt> {
        self.monitor.retry();
        let (mut outcome, record) = drive(problem, &mut self.monitor)?;
        let last = outcome.solution_mut();
        if last.arrived() { Ok((last.clone(), record.dense)) } else { Err(Halt::of(Ok(outcome))) }
    }

    /// The same by steps to `end`, with their span. There are none if nothing moves.
    pub fn step(&mut self, problem: &Problem, end: &Rational) -> Result<(Solution, Option<Steps>), Halt> {
        let shows_expression = problem.request.shows_expression;
        let request = OutputRequest { dense: true, needs_curves: true, shows_expression, ..OutputRequest::default() };
        let given = problem.given[..problem.given.len() - 1].iter().cloned().chain([Constant::Rational(end.clone())]);
        let span = TimeSpan { t0: problem.span.t0.clone(), t: Ball::exact(end.clone()) };
        let problem = Problem { given: given.collect(), span, request: Rc::new(request), ..problem.clone() };
        let (last, dense) = self.arrive(&problem)?;
        let spanned = |dense: Box<Dense>| {
            let span = TimeSpan { t0: dense.t0.clone(), t: problem.span.t.clone() };
            (dense, span)
        };
        Ok((last, dense.map(spanned)))
    }

    /// The extents of some variables of a problem. `is_whole` tells that its inputs are the caller's, and no others.
    fn extents(
        &mut self,
        (problem, is_whole): (&Problem, bool),
        variables: Range<usize>,
        interval: &TimeInterval,
    ) -> Result<Vec<Extent>, Halt> {
        let [_, far] = interval.ends(&problem.span.t0);
        let (last, stepped) = self.step(problem, &far)?;
        let at_end = variables.clone().map(|i| Extent::new(&last.values()[i], last.inner(i).filter(|_| is_whole)));
        let Some((dense, span)) = stepped else { return Ok(at_end.collect()) };
        let has_end = interval.inner.as_ref().is_some_and(|inner| inner.contains(&far));
        if has_end && interval.outer.exact_radius().is_zero() {
            return Ok(at_end.collect());
        }
        let search = || interval.extents((&dense, &span), variables.clone(), &problem.tolerance, &mut self.monitor);
        let extents = (!dense.is_empty()).then(search).flatten().ok_or(Halt::Unbounded)?;
        let join = |(extent, end): (Extent, Extent)| if has_end { extent.join(end) } else { extent };
        Ok(extents.into_iter().zip(at_end).map(join).collect())
    }

    /// The extents of the subject along a problem, given the system with its expression if it is one.
    fn follow(
        &mut self,
        problem: &Problem,
        with_expression: Option<&System>,
        interval: &TimeInterval,
        is_whole: bool,
    ) -> Result<Vec<Extent>, Halt> {
        let Some(system) = with_expression else {
            let Subject::Variables(variables) = self.subject.clone() else {
                unreachable!("an expression has a system")
            };
            return self.extents((problem, is_whole), variables, interval);
        };
        let (early, late) = match self.late(problem, system, interval)? {
            Some((since, late)) if interval.outer.contains(&since) => {
                (interval.within(&interval.ends(&problem.span.t0)[0], &since), Some(late))
            }
            Some((_, late)) => (None, Some(late)),
            None => (Some(interval.clone()), None),
        };
        let (dim, problem) = (system.dim(), showing(problem, system));
        let early = early.map(|early| self.extents((&problem, is_whole), dim..dim + 1, &early)).transpose()?;
        Ok(early.into_iter().flatten().chain(late).reduce(Extent::join).into_iter().collect())
    }
}
