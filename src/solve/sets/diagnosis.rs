//! Why a set could not be followed: a guess, from single solutions in the region that failed.

use super::flow::{Course, flow};
use super::goal::Goal;
use super::ledger::{Failure, Ledger};
use super::piece::Region;
use super::problem::WideProblem;
use crate::number::pow2;
use crate::proof::SetWindow;
use crate::solve::problem::Monitor;

/// A single solution is followed for at most `WORK`, and to at most `AHEAD` times the time that the set has reached.
const WORK: usize = 1 << 26;
const AHEAD: f64 = 4.0;
/// Its steps have collapsed once they are `COLLAPSED` of the time gone. It is at an edge if the slope of a domain guard has
/// grown by `STEEPER`.
const COLLAPSED: f64 = pow2(-20);
const STEEPER: f64 = pow2(10);

#[derive(Clone, Debug, PartialEq)]
pub enum Fate {
    /// Some solution seems to blow up near this time gone.
    BlowUp(f64),
    /// Some solution seems to reach the edge of this expression's domain near this time gone.
    Edge(f64, String),
    /// Single solutions go on, but the set is stretched and bent.
    Torn,
}

/// For a set that has reached the time gone `settled`, on its way to `end`.
pub fn diagnose(
    problem: &WideProblem,
    region: &Region,
    [settled, end]: [f64; 2],
    goal: Goal,
    monitor: &mut Monitor,
) -> Fate {
    let end = if settled > 0.0 { end.min(AHEAD * settled) } else { end };
    let course = Course { end: SetWindow::at(end), keep: [0.0; 2], has_events: false, may_hand_over: false };
    // Its centre, its outermost corner, and the opposite one.
    let fate = |side: f64| {
        let point = Region::point(region.parts.iter().map(|[mid, radius]| mid + side * radius.copysign(*mid)));
        let flow = flow(problem, vec![point], course, &Ledger::new(goal, monitor).with_work(WORK), monitor);
        let track = flow.tracks.first().filter(|_| flow.stop.is_some_and(|stop| stop.failure == Failure::Stuck))?;
        let (first, last) = (track.kept.backwards().last()?, track.last.as_ref()?);
        let [before, after] = [first, last].map(|segment| problem.field.guard_slopes(segment.centres()));
        let growth = after.into_iter().zip(before).map(|((slope, guard), (old, _))| (slope / old, guard));
        let fate = match growth.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|growth| growth.0 > STEEPER) {
            Some((_, guard)) => Fate::Edge(last.end, problem.guarded[guard].clone()),
            None => Fate::BlowUp(last.end),
        };
        (last.end - last.start < COLLAPSED * last.end).then_some((last.end, fate))
    };
    let fates = [0.0, 1.0, -1.0].into_iter().filter_map(fate);
    fates.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Fate::Torn, |first| first.1)
}
