//! Reading a time or a range from the Taylor models of a wide set.

use super::search::{Halt, Subject};
use super::{Readback, judge};
use crate::Error;
use crate::series::Interrupted;
use crate::solve::api::{Outcome, Solution, Tolerance};
use crate::solve::driver::not_started;
use crate::solve::output::TimeInterval;
use crate::solve::problem::{Monitor, StartError, compile};
use crate::solve::sets::{Flowpipe, Found, Goal, Keep, Query, WideProblem};
use crate::system::{Constant, EventExpression, Following};
use rug::Rational;

impl Readback {
    /// The stop at a limit, if one has ended the run.
    fn halt(&self, monitor: &Monitor) -> Option<Halt> {
        monitor.stop_reason()?;
        let problem = self.original.problem(Constant::Rational(Rational::new()), &self.tolerance).ok()?;
        Some(Halt::of(not_started(&problem, Interrupted.into(), monitor)))
    }

    /// Some rows of the kept flowpipe over a window; `None` unless it covers that.
    fn read(
        &self,
        rows: Vec<usize>,
        (window, is_start): (&TimeInterval, bool),
        goal: Goal,
    ) -> Option<(Option<Found>, Option<Halt>)> {
        let pipe = self.flowpipe.as_deref()?;
        let window =
            pipe.problem.window(&window.outer, window.inner.as_ref(), is_start).filter(|window| pipe.covers(window))?;
        let (query, monitor) =
            (Query { window, rows, has_events: false }, &mut self.original.monitor(&self.original.options));
        // The last steps of a run that ended early would only fail again.
        let found = pipe.read(&query, (goal, !(goal.is_bounded && self.is_cut_short)), monitor);
        Some((found, self.halt(monitor)))
    }

    /// The state over a window; `None` unless the kept flowpipe gives it.
    pub(super) fn wide_state(&self, window: &TimeInterval, tolerance: &Tolerance) -> Option<Outcome> {
        let problem = &self.flowpipe.as_deref()?.problem;
        let (found, halt) = self.read((0..problem.shown()).collect(), (window, false), Goal::new(tolerance))?;
        Some(super::at_limit(judge::state(tolerance, found?.state(problem, &window.outer), self.dim), halt.as_ref()))
    }

    /// The range of a variable from the kept flowpipe, or else that of an expression from a run of its own. The
    /// flag says that one end of the window is `t0`.
    pub(super) fn wide_range(
        &self,
        (subject, text): (&Subject, &str),
        (window, is_start): (&TimeInterval, bool),
    ) -> Result<(Option<Solution>, Option<Halt>), Error> {
        let (goal, original) = (Goal::of_range(&self.tolerance), &self.original);
        if let (Subject::Variables(variables), Some(pipe)) = (subject, &self.flowpipe)
            && let Ok(row) = pipe.problem.variables.binary_search(&variables.start)
            && let Some((found, halt)) = self.read(vec![row], (window, is_start), goal)
        {
            return Ok((found.map(|found| found.rows(window.outer.clone())), halt));
        }
        let problem =
            original.problem(Constant::Rational(window.ends(&self.times.span.t0)[1].clone()), &self.tolerance)?;
        let monitor = &mut original.monitor(&original.options);
        let expression = EventExpression { event: 0, label: None, text, derivative: 0, following: Following::Output };
        let posed = compile(&problem, false, &[expression], monitor)
            .and_then(|system| WideProblem::new(&problem.extended(&system), Vec::new(), monitor));
        let wide = match posed {
            Ok(Some(wide)) if wide.is_uncertain() => wide,
            Err(StartError::Error(error)) => return Err(error),
            _ => return Ok((None, self.halt(monitor))),
        };
        let Some(gone) = wide.window(&window.outer, window.inner.as_ref(), is_start).filter(|gone| gone.outer[1] > 0.0)
        else {
            return Ok((None, None));
        };
        let query = Query { window: gone, rows: vec![wide.variables.len()], has_events: false };
        let found = Flowpipe::run(wide, (query, Keep::Window), goal, monitor).1;
        let range = found.filter(|found| found.cut_short.is_none()).map(|found| found.rows(window.outer.clone()));
        Ok((range, self.halt(monitor)))
    }
}
