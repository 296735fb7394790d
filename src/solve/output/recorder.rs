//! Gathering dense output, events and measures from the steps of an attempt.

use super::dense::Dense;
use super::events::{crossings, occurrences};
use super::record::Record;
use super::sampler::Sampler;
use crate::number::{DyadicBall, Mag, Near};
use crate::proof::{Crossings, ProvedState, ValidatedStep};
use crate::series::{Fixed, Interrupted};
use crate::solve::api::{Solution, Verdict};
use crate::solve::control::Plan;
use crate::solve::integrator::{StepObserver, StopCause};
use crate::solve::problem::{EventGroup, Monitor, PreparedProblem};
use rug::Rational;
use std::ops::ControlFlow;

/// About how much memory a ball takes beside its digits.
const BYTES_PER_BALL: usize = 256;

/// Makes the record of an attempt from its steps.
#[derive(Debug)]
pub struct PathRecorder<'a> {
    prepared: &'a PreparedProblem<'a>,
    crossings: Crossings<'a>,
    /// The occurrences of each event.
    counts: Vec<u64>,
    record: Record,
    sampler: Sampler,
    /// The steps that were recorded whole: their length, their number and the state after them.
    gone: Rational,
    steps: u64,
    centre: Vec<Fixed>,
    radii: Vec<Mag>,
}

impl<'a> PathRecorder<'a> {
    pub fn new(prepared: &'a PreparedProblem<'a>, plan: Plan) -> Self {
        let (request, (gone, steps, centre, radii)) = (&prepared.problem.request, Default::default());
        let record = Record {
            dense: request.dense.then(|| Dense::new(prepared).into()),
            measures: request.measures.clone(),
            ..Record::default()
        };
        Self {
            prepared,
            crossings: crossings(prepared, plan),
            counts: EventGroup::no_occurrences(&prepared.problem.request.events),
            record,
            sampler: Sampler::default(),
            gone,
            steps,
            centre,
            radii,
        }
    }

    /// Records the crossings whose order is now proved, up to one that stops the run. Returns about their memory.
    fn record_events(&mut self) -> usize {
        let mut bytes = 0;
        while !self.record.has_stopped()
            && let Some(root) = self.crossings.pop()
        {
            for event in occurrences(self.prepared, root, &mut self.counts) {
                let time = event.state().time();
                let balls = [event.state().values(), std::slice::from_ref(time)].concat();
                bytes +=
                    balls.iter().map(|ball| BYTES_PER_BALL + ball.exact_mid().denom().capacity() / 2).sum::<usize>();
                if !self.record.judge(&self.prepared.problem.tolerance, &balls, time) {
                    self.record.unsigned = Some(time.exact_mid().clone());
                }
                self.record.events.push(event);
            }
        }
        bytes
    }

    /// The time gone up to which the run is proved to go on. Of the times that cannot be told from that of its
    /// last event, it has those that the tolerance does not tell from it either.
    fn reached(&self) -> Rational {
        let problem = &self.prepared.problem;
        match self.record.events.last().filter(|_| self.record.has_stopped()).map(|event| event.state().time()) {
            Some(time) if problem.tolerance.judge(std::slice::from_ref(time)) == Verdict::Met => {
                (problem.span.gone(time) + time.exact_radius()).min(self.gone.clone())
            }
            Some(time) => problem.span.gone(time) - time.exact_radius(),
            None => self.crossings.unsettled().map_or(&self.gone, |root| &root.from).clone(),
        }
    }

    /// Takes balls that hold from now to the end, unless an event may yet happen in them.
    pub fn skip_to_end(&mut self, balls: Vec<DyadicBall>, monitor: &mut Monitor) -> Result<bool, StopCause> {
        let may_skip = self.crossings.are_over(&self.prepared.circuit, &self.gone, &balls, monitor)?;
        if let Some(dense) = self.record.dense.as_mut().filter(|_| may_skip) {
            dense.skip_to_end(self.gone.clone(), balls);
            self.sampler.fill(self.prepared, &mut self.record, &self.prepared.problem.span.length(), monitor)?;
        }
        Ok(may_skip)
    }

    /// Notes that the whole span is gone.
    pub fn arrive(&mut self, state: &ProvedState, monitor: &mut Monitor) -> Result<(), Interrupted> {
        if self.prepared.problem.request.events.is_empty() {
            return Ok(());
        }
        self.crossings.arrive(&self.prepared.circuit, state.balls(), monitor)
    }

    /// The record, and the state up to which it is complete, if that may not be the last of the attempt.
    pub fn close(mut self, has_failed: bool) -> (Record, Option<Solution>) {
        let prepared = self.prepared;
        self.record.doubt = self.crossings.doubt().filter(|_| !self.record.has_stopped());
        let last = if self.record.has_stopped() {
            self.record.events.last().map(|event| event.state().clone())
        } else if let Some(root) = self.crossings.unsettled() {
            Some(prepared.state_after(root.from.clone(), root.values.clone(), root.steps))
        } else if !prepared.problem.request.has_path() || !(has_failed || self.record.doubt.is_some()) {
            None
        } else if self.steps == 0 {
            Some(prepared.state_after(Rational::new(), Vec::new(), 0))
        } else {
            let balls = self.centre.iter().zip(self.radii).map(|(mid, radius)| DyadicBall::new(mid.to_parts(), radius));
            Some(prepared.state_after(self.gone, balls.collect(), self.steps))
        };
        (self.record, last)
    }
}

impl StepObserver for PathRecorder<'_> {
    fn observe(&mut self, step: &ValidatedStep, _: bool, monitor: &mut Monitor) -> Result<ControlFlow<()>, StopCause> {
        let (problem, state) = (&self.prepared.problem, step.state());
        if let Some(measures) = &mut self.record.measures {
            measures.add(step.series(), Near::of(step.share()), step.errors(), monitor)?;
        }
        if !problem.request.has_path() {
            return Ok(ControlFlow::Continue(()));
        }
        let gone: Rational = (step.start() + step.length()).into();
        if let Some(dense) = self.record.dense.as_mut().filter(|_| self.sampler.may_read(&gone)) {
            let excess = dense.keep(self.prepared, step, monitor)?;
            if excess > 0.0 && monitor.table.is_none() && self.prepared.holds_path() {
                self.record.note_width(excess, &problem.span.after(step.start().clone()));
            }
        }
        self.crossings.advance(step, monitor)?;
        let bytes = self.record_events();
        (self.gone, self.steps) = (gone, state.steps());
        self.centre.resize_with(state.centre().len(), Fixed::default);
        self.centre.iter_mut().zip(state.centre()).for_each(|(copy, value)| copy.assign(value));
        state.radii().clone_into(&mut self.radii);
        if monitor.table.is_some() {
            let reached = self.reached();
            self.sampler.fill(self.prepared, &mut self.record, &reached, monitor)?;
        }
        if self.record.has_stopped() || self.crossings.doubt().is_some() {
            return Ok(ControlFlow::Break(()));
        }
        monitor.keep(bytes)?;
        Ok(ControlFlow::Continue(()))
    }
}
