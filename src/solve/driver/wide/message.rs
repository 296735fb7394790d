//! The sentences with which a run of a wide set ends.

use crate::number::{Ball, approximate};
use crate::proof::Doubt;
use crate::series::Interrupted;
use crate::solve::api::{Reason, Solution, Verdict};
use crate::solve::control::StopDiagnosis;
use crate::solve::driver::message::{stopped, undecided};
use crate::solve::problem::{Monitor, Problem};
use crate::solve::sets::{Failure, Fate, Goal, Region, WideProblem, diagnose};
use rug::Rational;

/// Why the tolerance is not met.
pub enum Cause {
    Limit(Reason),
    /// A doubt, with the names of its two events.
    Doubt(Doubt, [String; 2]),
    /// The set was not followed to the end: what seems to be why, and the cure.
    Lost(String),
    /// It has arrived. At this time on its way, if not at its end, it is too wide.
    Wide(Option<Ball>),
}

/// The status and the cause of a failure. If that has ended the run, it comes with a region, and with the times gone that
/// were reached and asked for.
pub fn cause(
    (problem, wide): (&Problem, &WideProblem),
    failure: Failure,
    early: Option<(&Region, [f64; 2])>,
    monitor: &mut Monitor,
) -> (Reason, Cause) {
    let limit = |reason| (reason, Cause::Limit(reason));
    let (region, times) = match (failure, early) {
        _ if monitor.stop_reason().is_some() => return limit(monitor.reason(Interrupted)),
        (_, None) => return (Reason::TooWide, Cause::Wide(None)),
        (Failure::Doubt(doubt), _) => {
            return (
                Reason::Undecided,
                Cause::Doubt(doubt, doubt.functions().map(|group| wide.groups[group].name.clone())),
            );
        }
        (_, Some(early)) => early,
    };
    let goal = Goal::new(&problem.tolerance);
    let near = |gone: f64| approximate(wide.span.after(Rational::from_f64(gone).unwrap_or_default()).exact_mid(), 4);
    let fate = diagnose(wide, region, times, goal, monitor);
    if let Some(reason) = monitor.stop_reason() {
        return limit(reason);
    }
    let cure = "narrow them, or ask for a shorter time";
    let sentence = match fate {
        Fate::BlowUp(gone) => format!("some solutions seem to blow up near t = {}; {cure}", near(gone)),
        Fate::Edge(gone, expression) => {
            format!("for some, `{expression}` seems to reach the edge of its domain near t = {}; {cure}", near(gone))
        }
        Fate::Torn if failure == Failure::Effort && goal.is_bounded => format!(
            "the flow stretches and bends the set, as chaos or a long shear does, beyond {} pieces or the effort that is spent without an \
             excess; set one, {cure}",
            goal.most_pieces()
        ),
        Fate::Torn if failure == Failure::Effort => {
            format!(
                "the flow stretches and bends the set, as chaos or a long shear does, beyond {} pieces; {cure}",
                goal.most_pieces()
            )
        }
        Fate::Torn => {
            format!(
                "the flow stretches the set, as chaos or a long shear does, beyond the precision or the range of doubles; {cure}"
            )
        }
    };
    (Reason::TooWide, Cause::Lost(sentence))
}

impl Cause {
    /// The sentence for a run whose last state is this.
    pub fn tell(&self, problem: &Problem, last: &Solution, monitor: &Monitor) -> String {
        let (tolerance, t) = (&problem.tolerance, approximate(last.time().exact_mid(), 20));
        let usual = |reason| stopped(reason, problem, last, monitor, &StopDiagnosis::default());
        match self {
            Self::Limit(reason) => usual(*reason),
            Self::Doubt(doubt, [first, second]) => undecided(*doubt, [first, second], true, last),
            Self::Lost(sentence) => format!("the uncertain inputs are too wide to follow at t = {t}: {sentence}"),
            Self::Wide(Some(time)) if tolerance.excess.is_none() => format!(
                "the uncertain inputs keep the path wider than eps near t = {}: narrow them, raise eps, or set excess",
                approximate(time.exact_mid(), 20)
            ),
            Self::Wide(Some(time)) if tolerance.judge_state(last) == Verdict::Met => format!(
                "the event near t = {} is not proved sharp: narrow the uncertain inputs, or raise excess or eps",
                approximate(time.exact_mid(), 20)
            ),
            Self::Wide(_) => usual(Reason::TooWide),
        }
    }
}
