//! What the steps so far say about a run: whether it comes to rest, whether its error swamps it, and why it stopped.

use super::functions::Edges;
use super::peaks::Peaks;
use crate::number::Mag;
use crate::proof::{InitialBox, ProvedState, ValidatedStep};
use crate::solve::problem::PreparedProblem;

/// An enclosure is tight while each radius is below `2^-TIGHT` of its variable's peak.
const TIGHT: f64 = 16.0;
/// An enclosure keeps clear of an edge while each domain guard is known to `CLEAR` bits.
const CLEAR: f64 = 4.0;
/// A solution is slow if, in the time of its fastest mode, each variable moves by less than `2^-SLOW` of its peak.
const SLOW: f64 = 5.0;
/// Steps count as held down after `LASTING` in a row, or half of all. An eccentric orbit is slow for a few in each turn.
const LASTING: u64 = 64;
/// A slow solution is smooth if its second and third terms are below `2^-SMOOTH` of its first two, or `2^-FAINT` of its peak.
const SMOOTH: f64 = 2.0 * SLOW;
const FAINT: f64 = 30.0;
/// Steps have collapsed once they are `2^-COLLAPSED` of the longest.
const COLLAPSED: f64 = 32.0;
/// The terms that are not linear in the uncertain inputs matter once a radius passes `2^-WIDE` of its variable's peak.
const WIDE: f64 = 30.0;
/// A box is blurred once its other errors are `2^-BLURRED` of its linear part.
const BLURRED: i64 = 4;
/// Give up when the nonlinear remainder of the initial box exceeds both the tolerance and every variable by `2^LOST`.
const LOST: f64 = 64.0;
/// After `ENDLESS.0` steps that cover less than `2^-ENDLESS.1` of the span, only an equilibrium can end a run. It
/// is then looked for about a solution that still oscillates, too.
const ENDLESS: (u64, f64) = (256, 20.0);

/// Why the steps are short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShortSteps {
    /// Fast modes that have died out.
    Stiffness,
    /// The solution comes to rest, but an event keeps the run from skipping ahead.
    Events,
    /// The solution grows ever faster.
    BlowUp,
}

/// For the message of an early stop.
#[derive(Clone, Debug, Default)]
pub struct StopDiagnosis {
    pub short_steps: Option<ShortSteps>,
    /// The expression that was nearing the edge of its domain.
    pub edge: Option<String>,
    /// Whether the last step was vanishingly short beside an earlier one.
    pub has_collapsed: bool,
}

/// Looks at each step once it is proved.
#[derive(Debug)]
pub struct Diagnostics<'a> {
    prepared: &'a PreparedProblem<'a>,
    peaks: Peaks,
    /// Those of the derivatives. A function lets them surge while the variables hardly grow.
    speeds: Peaks,
    edges: Edges,
    /// `log2` of the last step and of the longest.
    lengths: (f64, f64),
    is_slow: bool,
    /// For how many steps in a row the fastest mode has held a slow solution down.
    held_steps: u64,
    held_down: Option<ShortSteps>,
    /// Whether nonlinear terms in a box of inputs can arise, and whether they have mattered.
    is_nonlinear: bool,
    was_nonlinear: bool,
}

impl<'a> Diagnostics<'a> {
    pub fn new(prepared: &'a PreparedProblem<'a>, start: &ProvedState) -> Self {
        let sizes =
            start.centre().iter().zip(start.radii()).map(|(mid, &radius)| (mid.near().mag() + radius).guess().log2());
        let is_nonlinear = prepared.initial.has_box() && prepared.circuit.products() > 0;
        Self {
            prepared,
            peaks: Peaks::new(sizes),
            speeds: Peaks::new(start.radii().iter().map(|_| f64::NEG_INFINITY)),
            edges: Edges::default(),
            lengths: (0.0, f64::NEG_INFINITY),
            is_slow: false,
            held_steps: 0,
            held_down: None,
            is_nonlinear,
            was_nonlinear: false,
        }
    }

    /// Takes in a step on which the spectral radius of `|h·Df|` was about `2^log2_rate`. Tells whether the nonlinear
    /// terms in a box of inputs matter after it.
    pub fn note(&mut self, step: &ValidatedStep, log2_rate: f64) -> bool {
        let (series, state) = (step.series(), step.state());
        let (length, gone) = (series.shape().step.wide().abs(), state.clock().gone());
        let motion = |i: usize| series.coefficient(i, 1).guess().log2() - log2_rate;
        self.is_slow = self.peaks.sizes().iter().enumerate().all(|(i, peak)| motion(i) < peak - SLOW);
        // Steps that keep pace with the time gone are held down by nothing.
        let is_held = self.is_slow && log2_rate > -2.0 && length.shift(4) < gone;
        self.held_steps = if is_held { self.held_steps + 1 } else { 0 };
        let has_events = !self.prepared.problem.request.events.is_empty();
        self.held_down = match self.held_steps > LASTING.min(state.steps() / 2) {
            true if has_events && !self.creeps(step, log2_rate) => Some(ShortSteps::Events),
            true if self.is_smooth(step) => Some(ShortSteps::Stiffness),
            _ => None,
        };
        self.lengths = (length.log2(), self.lengths.1.max(length.log2()));
        self.peaks.note(state.centre().iter().map(|value| value.near().guess().log2()), length.log2(), gone.log2());
        if self.prepared.circuit.functions.is_some() {
            let speeds = (0..state.radii().len()).map(|i| (series.coefficient(i, 1).guess() / length).log2());
            self.speeds.note(speeds, length.log2(), gone.log2());
            self.edges.note(step);
        }
        let is_wide = self.is_nonlinear
            && state.radii().iter().zip(self.peaks.sizes()).any(|(radius, peak)| radius.guess().log2() > peak - WIDE);
        self.was_nonlinear |= is_wide;
        is_wide
    }

    /// Whether no variable and no call bent in the step. Else the solution itself may need such steps: it is forced
    /// fast, oscillates below its peak, or nears a singularity.
    fn is_smooth(&self, step: &ValidatedStep) -> bool {
        let count = step.guards().map_or(self.peaks.sizes().len(), |(regime, _)| regime.expanded.dim());
        (0..count).all(|i| {
            let mut terms = step.series().coefficients(i).map(|c| c.mag());
            let [line, bend] = [(); 2].map(|()| terms.by_ref().take(2).sum::<Mag>().guess().log2());
            bend <= (line - SMOOTH).max(self.peaks.sizes().get(i).unwrap_or(&0.0) - FAINT)
        })
    }

    /// Whether a variable of the caller's moved at a steady pace. One that comes to rest in the time of the fastest
    /// mode does not.
    fn creeps(&self, step: &ValidatedStep, log2_rate: f64) -> bool {
        (0..self.prepared.shown()).any(|i| {
            let bend: Mag = step.series().coefficients(i).skip(2).map(|c| c.mag()).sum();
            bend.guess().log2() < step.series().coefficient(i, 1).guess().log2() + log2_rate - SLOW
        })
    }

    /// Whether it is worth looking for an equilibrium, once `2^done` of the span is gone.
    pub fn may_rest(&self, state: &ProvedState, done: f64) -> bool {
        self.is_slow || (state.steps() > ENDLESS.0 && done < -ENDLESS.1)
    }

    /// Whether the nonlinear remainder of the initial box has swamped all else. Where it comes from products with
    /// a parameter, no step would ever fail for that.
    pub fn is_lost(&self, state: &ProvedState) -> bool {
        state.initial_box().filter(|_| self.was_nonlinear).is_some_and(|set| {
            let radii = || (0..state.radii().len()).map(|i| set.radii(i));
            let sizes = radii().map(|(linear, _)| linear.guess().log2()).chain(self.peaks.sizes().iter().copied());
            let most = sizes.fold(self.prepared.problem.tolerance.absolute, f64::max) + LOST;
            radii().any(|(_, remainder)| remainder.guess().log2() > most)
        })
    }

    /// Whether a box is wide and has lost more than a little: to its nonlinear terms, or within a step, where it loses its
    /// dependence on the inputs.
    pub fn is_blurred(&self, state: &ProvedState) -> bool {
        let has_path = self.prepared.problem.request.has_path();
        let is_blurred = |set: &InitialBox, i: usize| {
            let ((linear, others), least) = (set.radii(i), self.peaks.sizes()[i] - WIDE);
            let is_wide = |radius: Mag| radius.guess().log2() > least;
            let was_wide = self.was_nonlinear && is_wide(self.prepared.initial.radius(i));
            (has_path && is_wide(linear))
                || (self.was_nonlinear && (was_wide || is_wide(linear)) && others > linear.shift(-BLURRED))
        };
        state.initial_box().is_some_and(|set| (0..state.radii().len()).any(|i| is_blurred(set, i)))
    }

    /// Whether the enclosure is tight enough to show that it is the true solution whose steps shrink. At an edge,
    /// it need only keep clear of that.
    pub fn is_tight(&self, state: &ProvedState) -> bool {
        let allowed = self.prepared.problem.tolerance.absolute.min(0.0);
        let is_tight = |i: usize| state.radii()[i].guess().log2() <= self.peaks.sizes()[i].max(allowed) - TIGHT;
        (self.edges.nearest.is_some() && self.edges.blur <= -CLEAR) || (0..state.radii().len()).all(is_tight)
    }

    pub fn diagnosis(&self) -> StopDiagnosis {
        let blow_up = |peaks: &Peaks| peaks.seem_to_blow_up().then_some(ShortSteps::BlowUp);
        let short_steps = blow_up(&self.speeds).or(self.held_down).or(blow_up(&self.peaks));
        StopDiagnosis {
            short_steps,
            edge: self.edges.nearest.map(|i| self.prepared.problem.system.hidden().guarded[i].clone()),
            has_collapsed: self.lengths.0 < self.lengths.1 - COLLAPSED,
        }
    }
}
