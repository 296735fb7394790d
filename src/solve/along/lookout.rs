//! Telling the pilot where an event will end the run. All of it is a guess.

use super::Target;
use crate::solve::run::Run;

/// Counts the changes of sign from step to step.
#[derive(Debug)]
pub struct Lookout<'a> {
    /// Each event that stops the run, with its variable in the circuit, its last sign and its count.
    counters: Vec<(&'a Target, usize, Option<bool>, u64)>,
    backward: bool,
}

impl<'a> Lookout<'a> {
    /// `None` if only the end of the run matters.
    pub fn new(run: &Run<'a>) -> Option<Self> {
        let counter = |target: &'a Target| {
            let place = run.moving.variables.binary_search(&target.variable).ok()?;
            Some((target, place, target.starts_positive, 0))
        };
        let stopping = run.problem.quest?.targets.iter().filter(|target| target.trigger.stop_at > 0);
        Some(Self { counters: stopping.filter_map(counter).collect(), backward: run.problem.t < run.problem.t0 })
    }

    /// Whether the run has ended by the state with these values.
    pub fn sees_the_end(&mut self, value: impl Fn(usize) -> f64) -> bool {
        self.counters.iter_mut().any(|(target, place, positive, count)| {
            let now = value(*place) > 0.0;
            *count += u64::from(positive.replace(now) == Some(!now) && target.trigger.counts(now, self.backward));
            *count == target.trigger.stop_at
        })
    }
}
