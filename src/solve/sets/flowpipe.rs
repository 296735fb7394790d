//! The tracks of a run, and the balls that are read from them.

use super::flow::{Course, Flow, flow};
use super::goal::Goal;
use super::ledger::{Failure, Ledger};
use super::measure::{Enclosure, Measured, Query, kept_bytes, measure, refine};
use super::piece::{Region, Track};
use super::problem::WideProblem;
use crate::number::Ball;
use crate::proof::SetWindow;
use crate::solve::api::{Event, Solution};
use crate::solve::problem::{EventGroup, Monitor};
use rug::Rational;

/// A run that fails is made again to `BEFORE` times the time at which it did.
const BEFORE: f64 = 15.0 / 16.0;

/// The pieces of a problem, with the steps that they have kept.
#[derive(Debug)]
pub struct Flowpipe {
    pub problem: WideProblem,
    tracks: Vec<Track>,
    /// Every track has the steps between these times gone.
    kept: [f64; 2],
}

/// What a run or a read has found.
#[derive(Debug)]
pub struct Found {
    /// The rows that were asked for; the crossings; and the most steps of a piece.
    measured: Measured,
    steps: u64,
    /// If the run has ended early: the time gone of the rows, and the region that seems to be why.
    pub cut_short: Option<(f64, Region)>,
    /// What has ended it, or has kept it from being made sharper.
    pub failure: Option<Failure>,
}

/// What a run is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// Every step.
    Path,
    /// The steps in its window.
    Window,
    /// Only the state at the end, which may as well be reached by the linear box.
    End,
}

/// A run of all inputs that has been made.
struct Run {
    flow: Flow,
    course: Course,
    ledger: Ledger,
}

impl Run {
    fn new(problem: &WideProblem, course: Course, goal: Goal, monitor: &mut Monitor) -> Self {
        let (ledger, mut whole) = (Ledger::new(goal, monitor), Region::whole(problem, goal.strictness()));
        whole.accuracy = monitor.policy.coarse.map_or(whole.accuracy, |coarse| coarse.accuracy);
        ledger.reopen(1, 0);
        Self { flow: flow(problem, vec![whole], course, &ledger, monitor), course, ledger }
    }

    /// The time gone to which a failed run may get, if that is well beyond its last horizon.
    fn within_reach(&self) -> Option<f64> {
        let stop = self.flow.stop.as_ref()?;
        let gone = BEFORE * stop.gone.min(self.course.end.outer[0]);
        let is_own = matches!(stop.failure, Failure::Stuck | Failure::Effort | Failure::Doubt(_));
        (is_own && BEFORE * gone > self.flow.settled).then_some(gone)
    }
}

/// Has the monitor end the run, if a failure is for lack of memory.
fn reported(failure: Failure, monitor: &mut Monitor) -> Failure {
    match failure {
        Failure::Memory(bytes) => monitor.reserve(bytes as f64).map_or_else(Failure::from, |()| Failure::Effort),
        other => other,
    }
}

impl Flowpipe {
    /// Follows all inputs to the end of a window, and encloses some rows over that. Nothing is found if not even an
    /// earlier state is proved.
    pub fn run(
        problem: WideProblem,
        (query, keep): (Query, Keep),
        goal: Goal,
        monitor: &mut Monitor,
    ) -> (Self, Option<Found>) {
        let course = |end: SetWindow| Course {
            end,
            keep: [if keep == Keep::Path { 0.0 } else { end.outer[0] }, end.outer[1]],
            has_events: query.has_events,
            may_hand_over: keep == Keep::End,
        };
        let mut run = Run::new(&problem, course(query.window), goal, monitor);
        let stop = run.flow.stop.clone();
        if let Some(gone) = run.within_reach() {
            let again = Run::new(&problem, course(SetWindow::at(gone)), goal, monitor);
            if again.flow.stop.is_none() || again.flow.settled > run.flow.settled {
                run = again;
            }
        }
        let Run { flow: Flow { mut tracks, stop: last_stop, settled }, course, ledger } = run;
        let query = Query { window: if last_stop.is_some() { SetWindow::at(settled) } else { course.end }, ..query };
        ledger.reopen(0, kept_bytes(&tracks));
        let failure = stop.as_ref().map(|stop| reported(stop.failure, monitor));
        let measured = match failure {
            Some(failure) if tracks.is_empty() => Err(failure),
            Some(_) => measure(&problem, (&tracks, &query), &ledger, monitor),
            None => {
                refine(&problem, (&mut tracks, &query, Course { may_hand_over: false, ..course }), &ledger, monitor)
            }
        };
        let ends = tracks.iter().map(|track| track.kept.backwards().next().map_or(-1.0, |last| last.end));
        let kept = [course.keep[0], ends.fold(course.keep[1], f64::min)];
        let pipe = Self { problem, tracks, kept };
        let found = pipe.found(measured, monitor).map(|found| Found {
            cut_short: stop.map(|stop| (query.window.outer[0], stop.region)),
            failure: failure.or(found.failure),
            ..found
        });
        (pipe, found)
    }

    fn found(&self, measured: Result<Measured, Failure>, monitor: &mut Monitor) -> Option<Found> {
        let measured = measured.map_err(|failure| reported(failure, monitor)).ok()?;
        let steps = self.tracks.iter().map(|track| track.steps).max().unwrap_or(0);
        let failure = measured.failure.map(|failure| reported(failure, monitor));
        Some(Found { measured, steps, cut_short: None, failure })
    }

    pub fn covers(&self, window: &SetWindow) -> bool {
        self.kept[0] <= window.outer[0] && window.outer[1] <= self.kept[1]
    }

    /// Encloses some rows over a window that it covers. If it `may_refine`, pieces that spoil the goal are followed again.
    pub fn read(&self, query: &Query, (goal, may_refine): (Goal, bool), monitor: &mut Monitor) -> Option<Found> {
        let (ledger, window) = (&Ledger::new(goal, monitor), query.window);
        let measured = if may_refine && window.outer[1] > 0.0 {
            let course = Course { end: window, keep: window.outer, has_events: false, may_hand_over: false };
            refine(&self.problem, (&mut self.tracks.clone(), query, course), ledger, monitor)
        } else {
            measure(&self.problem, (&self.tracks, query), ledger, monitor)
        };
        self.found(measured, monitor)
    }

    /// The times gone at which the steps of the longest track begin.
    pub fn step_times(&self) -> Vec<f64> {
        let longest = self.tracks.iter().max_by_key(|track| track.steps).into_iter();
        let starts = longest.flat_map(|track| track.kept.backwards()).map(|segment| segment.start);
        starts.filter(|&start| start <= self.kept[1]).collect()
    }

    /// The memory of the steps and the events.
    pub fn bytes(&self) -> usize {
        kept_bytes(&self.tracks)
    }
}

impl WideProblem {
    /// The caller's variables at a time, given those that move.
    fn state(&self, time: Ball, rows: &[Enclosure], steps: u64) -> Solution {
        let (mut values, mut inner) = (self.y0.clone(), vec![None; self.y0.len()]);
        for (&variable, Enclosure(outer, attained)) in self.variables[..self.shown()].iter().zip(rows) {
            (values[variable], inner[variable]) = (outer.clone(), attained.clone());
        }
        let mut state = Solution::new(time, values, steps);
        state.inner = inner;
        state
    }
}

impl Found {
    /// The rows as they are, as a state at a time.
    pub fn rows(&self, time: Ball) -> Solution {
        let (values, inner) = self.measured.state.iter().map(|row| (row.0.clone(), row.1.clone())).unzip();
        let mut rows = Solution::arrival(time, values, self.steps);
        rows.inner = inner;
        rows
    }

    /// The caller's variables, if the rows are those that move. They hold at `time`, unless the run has ended early.
    pub fn state(&self, problem: &WideProblem, time: &Ball) -> Solution {
        let early = self.cut_short.as_ref().and_then(|(gone, _)| Rational::from_f64(*gone));
        let time = early.map_or_else(|| time.clone(), |gone| problem.span.after(gone));
        let mut state = problem.state(time, &self.measured.state, self.steps);
        state.arrived = self.cut_short.is_none();
        state
    }

    /// The occurrences of the caller's events, each with the inner ball of its time. One that stops the run has arrived.
    pub fn events(&self, problem: &WideProblem) -> Vec<(Event, Option<Ball>)> {
        let (span, mut counts, mut events) = (&problem.span, EventGroup::no_occurrences(&problem.groups), Vec::new());
        for (search, rising, rows) in &self.measured.crossings {
            let Enclosure(since, attained) = &rows[problem.shown()];
            let state = problem.state(since.clone().plus(&span.t0), rows, self.steps);
            let inner = attained
                .as_ref()
                .and_then(|ball| Ball::between(ball.lower() + span.t0.upper(), ball.upper() + span.t0.lower()));
            let group = &problem.groups[problem.searches[*search].function];
            for (which, stops) in group.count(*rising != span.is_backward(), &mut counts) {
                let mut state = state.clone();
                state.arrived = stops;
                events.push((Event { which, state }, inner.clone()));
            }
        }
        events
    }
}
