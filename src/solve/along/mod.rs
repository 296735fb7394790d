//! Dense output, events and the Jacobian. `docs/proof-along.md` has the argument.

mod dense;
mod events;
mod leg;
mod lookout;
mod path;
mod trail;

use std::sync::Arc;

pub use lookout::Lookout;
pub use path::{Event, Path};
pub use trail::{Record, Retries, Trail};

use super::launch::{FIRST_BITS, Refusal, evaluate_sharply};
use super::problem::Problem;
use super::watch::Watch;
use super::{Method, Options, Outcome, driver};
use crate::series::Kernel;
use crate::system::Watched;
use crate::{Error, System};

/// At most so many derivatives of an event's expression, from the 0th on, may vanish at the start.
const FLATTEST: usize = 6;

/// The changes of sign that count as an event, as `t` grows: also on a backward run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From negative to positive.
    Rising,
    /// From positive to negative.
    Falling,
    /// Both.
    Either,
}

/// An event as the caller added it.
#[derive(Clone, Debug)]
pub struct Trigger {
    pub expression: String,
    pub direction: Direction,
    pub stop_at: u64,
}

impl Trigger {
    /// Whether a crossing counts, which is `rising` in the order of the run.
    fn counts(&self, rising: bool, backward: bool) -> bool {
        self.direction != if rising == backward { Direction::Rising } else { Direction::Falling }
    }
}

/// An event with its variables in the program.
#[derive(Clone, Debug)]
pub struct Target {
    trigger: Trigger,
    variable: usize,
    /// Its sign at the start: none if that lies on the zero, as far as its enclosure tells.
    starts_positive: Option<bool>,
    /// If derivatives vanish there too, the last of them.
    guide: Option<usize>,
}

/// What a run is to find on its way.
#[derive(Clone, Debug)]
pub struct Quest {
    pub dense: bool,
    pub targets: Vec<Target>,
}

/// Whether `problem` may skip time, by squaring or in a trap.
pub fn may_skip(problem: &Problem) -> bool {
    problem.quest.is_none_or(|quest| quest.targets.is_empty())
}

/// Whether `problem` asks for dense output.
pub fn is_dense(problem: &Problem) -> bool {
    problem.quest.is_some_and(|quest| quest.dense)
}

/// The arguments of a solve, as they were written.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub system: &'a System,
    pub t0: &'a str,
    pub y0: &'a [&'a str],
    pub t: &'a str,
    pub eps: &'a str,
    pub options: &'a Options,
}

impl<'a> Call<'a> {
    /// The problem of an [extended](System::extended) system, whose Jacobian starts as the identity.
    fn problem<'b>(&self, system: &'b System) -> Result<Problem<'b>, Error> {
        let dim = self.system.dim();
        let identity = (0..system.dim() - dim).map(|entry| if entry / dim == entry % dim { "1" } else { "0" });
        let y0: Vec<_> = self.y0.iter().copied().chain(identity).collect();
        Problem::read(system, self.t0, &y0, self.t, self.eps, self.options)
    }

    fn watched(&self, event: usize, derivative: usize) -> Watched<'a> {
        Watched { event, text: &self.options.events[event].expression, derivative }
    }

    /// For each event, how many derivatives of its expression, from the 0th on, may vanish at the start;
    /// and if none may, whether it is positive there.
    fn starts(&self, watch: &mut Watch) -> Result<Result<Vec<(usize, bool)>, Refusal>, Error> {
        let mut starts = vec![(0, false); self.options.events.len()];
        for derivative in 0..FLATTEST {
            let open = (0..starts.len()).filter(|&event| starts[event].0 == derivative);
            let watched: Vec<_> = open.map(|event| self.watched(event, derivative)).collect();
            if watched.is_empty() {
                break;
            }
            let system = self.system.extended(false, &watched)?;
            let values = match evaluate_sharply(&self.problem(&system)?, FIRST_BITS, watch) {
                Ok(values) => values,
                Err(refusal) if derivative == 0 || matches!(refusal, Refusal::Halted(_)) => return Ok(Err(refusal)),
                Err(_) => break,
            };
            // `t0` and `t` stand before the hidden variables.
            let first = system.hidden()?.constants.start + 2 - watched.len();
            for (one, value) in watched.iter().zip(&values[first..]) {
                let ball = value.ball();
                let may_vanish = ball.exact_mid().cmp_abs(ball.exact_radius()).is_le();
                starts[one.event] = (derivative + usize::from(may_vanish), ball.exact_mid().is_positive());
            }
        }
        Ok(Ok(starts))
    }

    /// Solves with what the options ask for along the path. The arguments have been checked.
    pub fn solve(self, watch: &mut Watch) -> Result<Outcome, Error> {
        let options = self.options;
        if options.method != Method::Auto || options.measure_length {
            return Err(unsupported());
        }
        let starts = match self.starts(watch)? {
            Ok(starts) => starts,
            Err(refusal) => return driver::refused(&self.problem(self.system)?, refusal, watch),
        };
        let mut watched: Vec<_> = (0..starts.len()).map(|event| self.watched(event, 0)).collect();
        let flat = starts.iter().enumerate().filter(|(_, start)| start.0 > 1);
        watched.extend(flat.map(|(event, start)| self.watched(event, start.0 - 1)));
        let system = self.system.extended(options.jacobian, &watched)?;

        let first = system.hidden()?.constants.start - watched.len();
        let target = |(event, trigger): (usize, &Trigger)| Target {
            trigger: trigger.clone(),
            variable: first + event,
            starts_positive: (starts[event].0 == 0).then_some(starts[event].1),
            guide: watched.iter().position(|one| one.event == event && one.derivative > 0).map(|place| first + place),
        };
        let quest = Quest { dense: options.dense, targets: options.events.iter().enumerate().map(target).collect() };
        let mut problem = self.problem(&system)?;
        problem.quest = (quest.dense || !quest.targets.is_empty()).then_some(&quest);
        let mut outcome = driver::drive(&problem, Kernel::best(), watch, None)?;

        let solution = match &mut outcome {
            Outcome::Done(solution) | Outcome::Event(solution) => solution,
            Outcome::Stopped(stopped) => &mut stopped.last,
        };
        solution.split(self.system.dim());
        let mut path = solution.path.take().and_then(Arc::into_inner).unwrap_or_default();
        path.complete(self, &problem, solution);
        let has_stopped = path.has_stopped;
        solution.path = Some(path.into());
        Ok(match outcome {
            Outcome::Done(solution) if has_stopped => Outcome::Event(solution),
            other => other,
        })
    }
}

/// The refusal of the paper's algorithms.
pub fn unsupported() -> Error {
    let message = "the paper's algorithms and measures give no dense output, events or Jacobian: \
                   use the default method, without the measure of length";
    Error::Unsupported(message.to_owned())
}
