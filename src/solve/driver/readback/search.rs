//! The extents of variables or of an expression over a window: from the kept curves, or from solves of their own.

use super::original::Original;
use crate::number::{Ball, Number};
use crate::proof::{Extent, TimeSpan};
use crate::series::Interrupt;
use crate::solve::api::{Outcome, Reason, Solution, Stopped, Tolerance, Verdict};
use crate::solve::driver::{drive, not_started};
use crate::solve::output::{Dense, Window};
use crate::solve::problem::{Monitor, OutputRequest, PreparedProblem, Problem, compile};
use crate::system::{Constant, EventExpression, Following};
use crate::{Error, System};
use rug::Rational;
use std::ops::Range;
use std::rc::Rc;

/// A solve for a range is held to `2^-SPARE_BITS` of the gap that is allowed, which is two of its errors and a little.
const SPARE_BITS: u32 = 3;
/// A solve that begins at a window gets a start with `RESTART_BITS` more than the first run had, beyond its tolerance.
const RESTART_BITS: u32 = 32;
/// A time is too far to step to if it is `FAR` times that which must be stepped through.
const FAR: u32 = 64;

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
    /// The window may lie too far beyond the run for a bound.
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

/// The time from which a run lies in a trapping region, with the variables from then to the end of a window.
struct Settled(Rational, Vec<Ball>);

impl Settled {
    /// `None` unless the run has a region, and `far` is too far beyond its start to step to.
    fn of(run: (&Dense, &TimeSpan), far: &Rational, tolerance: &Tolerance, monitor: &mut Monitor) -> Option<Self> {
        let ((dense, span), far) = (run, Ball::exact(far.clone()));
        let gone = Rational::from(dense.settles_at()? + span.t0.exact_radius());
        if gone.clone() * FAR >= span.gone(&far) {
            return None;
        }
        let since = span.after(gone).exact_mid().clone();
        let rest = Window::between(&Ball::exact(since.clone()), &far);
        let extents = rest.extents(run, 0..dense.initial().len(), tolerance, monitor)?;
        Some(Self(since, extents.iter().map(|extent| extent.balls().0).collect()))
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
pub fn solution(window: &Window, extents: &[Extent], steps: u64) -> Solution {
    let (values, inner) = extents.iter().map(Extent::balls).unzip();
    let mut solution = Solution::arrival(window.outer.clone(), values, steps);
    solution.inner = inner;
    solution
}

/// The same tolerance, `bits` bits tighter.
fn tightened(tolerance: &Tolerance, bits: u32) -> Result<Tolerance, Error> {
    let tighter = Tolerance::new(tolerance.eps.clone() >> bits, tolerance.rtol.clone() >> bits)?;
    Ok(tighter.with_excess(tolerance.excess.clone()))
}

/// The problem whose `y0`, `t0` and `t` lie in these balls.
fn posed<'a>(system: &'a System, balls: &[&[Ball]], tolerance: Tolerance) -> Result<Problem<'a>, Error> {
    let read = |ball: &Ball| Constant::read("a state of the run", Number::from(ball).text("a ball")?);
    Problem::new(system, balls.iter().copied().flatten().map(read).collect::<Result<_, _>>()?, tolerance)
}

/// The problem for a system with an expression as its first hidden variable.
fn showing<'a>(problem: &Problem<'a>, system: &'a System) -> Problem<'a> {
    let request = OutputRequest { shows_expression: true, ..OutputRequest::default() };
    Problem { request: Rc::new(request), ..problem.extended(system) }
}

impl<'a> Search<'a> {
    /// The sharpest extents that are found, if any, and what kept them from being sharper, if a solve was halted.
    pub fn run(&mut self, window: &Window) -> (Option<Vec<Extent>>, Option<Halt>) {
        let mut found = None;
        if let (Some(kept), Subject::Variables(variables)) =
            (self.kept.filter(|kept| !kept.0.is_squared()), &self.subject)
        {
            found = window.extents(kept, variables.clone(), &self.tolerance, &mut self.monitor);
            if found.is_none() {
                return (None, Some(Halt::Unbounded));
            }
        }
        loop {
            let so_far = found.as_ref().map(|extents| solution(window, extents, 0));
            if so_far.as_ref().is_some_and(|so_far| self.tolerance.judge_state(so_far) == Verdict::Met) {
                return (found, None);
            }
            // A relative tolerance counts at the least size in the window, which only a first extent tells.
            let gap = so_far.and_then(|so_far| so_far.entries().map(|entry| self.tolerance.allowed_gap(entry)).min());
            let is_last = gap.is_some() || self.tolerance.rtol.is_zero();
            let aim = match gap.map(|gap| Tolerance::new(gap, Rational::new())) {
                Some(Ok(aim)) => aim,
                Some(Err(_)) => return (found, None),
                None => self.tolerance.clone(),
            };
            let aim = aim.with_excess(self.original.options.excess.clone());
            found = match (self.solve(window, &aim), found) {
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
    fn solve(&mut self, window: &Window, aim: &Tolerance) -> Result<Vec<Extent>, Halt> {
        let original = self.original;
        let t0 = original.problem(Constant::Rational(Rational::new()), aim)?.span.t0;
        let [near, far] = window.ends(&t0);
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
        let is_remote = self.is_squared() && gone(&near) > Rational::from(window.outer.exact_radius() * FAR);
        if !is_remote {
            // The expression need not have a value before the window.
            let is_early = |halt: &Halt| match halt {
                Halt::Stopped(stopped) => {
                    halt.limit().is_none() && gone(stopped.last().time().exact_mid()) < gone(&near)
                }
                Halt::Refused(error) => matches!(error, Error::InvalidArgument(_) | Error::Undecided(_)),
                Halt::Unbounded => false,
            };
            match self.follow(&whole, with_expression, window, true) {
                Err(halt) if with_expression.is_some() && gone(&near) > 0 && is_early(&halt) => {}
                result => return result,
            }
        }
        let bits = RESTART_BITS + self.kept.map_or(0, |kept| kept.0.bits as u32);
        let approach = original.problem(Constant::Rational(near.clone()), &tightened(aim, bits)?)?.extended(&plain);
        let (start, _) = self.arrive(&approach)?;
        let tolerance = whole.tolerance.clone().with_excess(None);
        let restarted = posed(&plain, &[start.values(), &[near, far].map(Ball::exact)], tolerance)?;
        self.follow(&restarted, with_expression, window, false)
    }

    fn is_squared(&self) -> bool {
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
    fn step(&mut self, problem: &Problem, end: &Rational) -> Result<(Solution, Option<(Box<Dense>, TimeSpan)>), Halt> {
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
        window: &Window,
    ) -> Result<Vec<Extent>, Halt> {
        let [_, far] = window.ends(&problem.span.t0);
        let (last, stepped) = self.step(problem, &far)?;
        let at_end = variables.clone().map(|i| Extent::new(&last.values()[i], last.inner(i).filter(|_| is_whole)));
        let Some((dense, span)) = stepped else { return Ok(at_end.collect()) };
        let has_end = window.inner.as_ref().is_some_and(|inner| inner.contains(&far));
        if has_end && window.outer.exact_radius().is_zero() {
            return Ok(at_end.collect());
        }
        let search = || window.extents((&dense, &span), variables.clone(), &problem.tolerance, &mut self.monitor);
        let extents = (!dense.is_empty()).then(search).flatten().ok_or(Halt::Unbounded)?;
        Ok(if has_end {
            extents.into_iter().zip(at_end).map(|(extent, end)| extent.join(end)).collect()
        } else {
            extents
        })
    }

    /// The extents of the subject along a problem, given the system with its expression if it is one.
    ///
    /// An expression that is a variable has no attracting equilibrium, so at late times it is enclosed over a trapping
    /// region of the problem itself.
    fn follow(
        &mut self,
        problem: &Problem,
        with_expression: Option<&System>,
        window: &Window,
        is_whole: bool,
    ) -> Result<Vec<Extent>, Halt> {
        let Some(system) = with_expression else {
            let Subject::Variables(variables) = self.subject.clone() else {
                unreachable!("an expression has a system")
            };
            return self.extents((problem, is_whole), variables, window);
        };
        let (early, late) = match self.late(problem, system, window)? {
            Some((since, late)) if window.outer.contains(&since) => {
                (window.within(&window.ends(&problem.span.t0)[0], &since), Some(late))
            }
            Some((_, late)) => (None, Some(late)),
            None => (Some(window.clone()), None),
        };
        let (dim, problem) = (system.dim(), showing(problem, system));
        let early = early.map(|early| self.extents((&problem, is_whole), dim..dim + 1, &early)).transpose()?;
        Ok(early.into_iter().flatten().chain(late).reduce(Extent::join).into_iter().collect())
    }

    /// The time from which a trapping region gives the extent of the expression, and that, if the rest is too far to step.
    fn late(
        &mut self,
        problem: &Problem,
        system: &System,
        window: &Window,
    ) -> Result<Option<(Rational, Extent)>, Halt> {
        let [_, far] = window.ends(&problem.span.t0);
        let settle = |search: &mut Self, bits: u32| {
            let tolerance = tightened(&problem.tolerance, bits)?;
            let (_, stepped) = search.step(&Problem { tolerance: tolerance.clone(), ..problem.clone() }, &far)?;
            Ok::<_, Halt>(
                stepped.and_then(|(dense, span)| Settled::of((&dense, &span), &far, &tolerance, &mut search.monitor)),
            )
        };
        let settled = match self.kept {
            Some(_) if self.is_squared() => settle(self, 0)?,
            kept => kept.and_then(|kept| Settled::of(kept, &far, &problem.tolerance, &mut self.monitor)),
        };
        let Some(settled) = settled else { return Ok(None) };
        let Some(extent) = self.over(system, &settled, window, &far) else { return Ok(None) };
        let (outer, inner) = extent.balls();
        let aim = problem.tolerance.clone().with_excess(self.tolerance.excess.clone());
        if let Verdict::Short(bits) | Verdict::Unsigned { bits, .. } = aim.judge_entries([(&outer, inner.as_ref())])
            && bits.is_finite()
            && let Ok(Some(later)) = settle(self, bits as u32 + SPARE_BITS)
            && let Some(extent) = self.over(system, &later, window, &far)
        {
            return Ok(Some((later.0, extent)));
        }
        Ok(Some((settled.0, extent)))
    }

    /// The extent of the expression over a trapping region, at the times of the window up to `far` that lie in it.
    fn over(&mut self, system: &System, settled: &Settled, window: &Window, far: &Rational) -> Option<Extent> {
        let (Settled(since, values), dim) = (settled, system.dim());
        let mut value = |time: Ball| {
            let problem = posed(system, &[&values[..dim], &[time.clone(), time]], self.tolerance.clone()).ok()?;
            let mut prepared = PreparedProblem::new(&showing(&problem, system), &mut self.monitor).ok()?;
            prepared.sharpen(self.kept.map_or(0.0, |kept| kept.0.bits), &mut self.monitor).ok()?;
            Some(Extent::new(&prepared.problem.y0[dim], None))
        };
        let late = window.within(since, far)?;
        let mut ends = late.inner.iter().flat_map(|inner| [inner.lower(), inner.upper()]);
        let bounds = value(late.outer.clone())?.bounds_only();
        ends.try_fold(bounds, |extent, end| Some(extent.join(value(Ball::exact(end))?)))
    }
}
