//! The steps of the pilot: the solution in doubles, with a typical error.

use super::growth::Growth;
use super::wrapping::Wrapping;
use crate::number::{ExtFloat, Mag, pow2, rough_log2};
use crate::series::estimate::FloatSeries;
use crate::series::{Batches, Interrupt, Interrupted, LANES, Lanes, Simd};
use crate::solve::control::functions::{Approach, Fit, Regimes, calls_at};
use crate::solve::control::plan::Forecast;
use crate::solve::control::step_size::larger;
use crate::solve::problem::PreparedProblem;
use std::array::from_fn;
use std::sync::Arc;

/// The order, and `log2` of the ratio of one term of a step to the next: for a run of few bits, of whose time the
/// pilot is a large share, and for another.
const ORDERS: [(usize, f64); 2] = [(10, 1.8), (14, 2.3)];
/// The relative accuracy to which the pilot treats functions.
const PILOT_BITS: f64 = 32.0;
/// However loose the tolerance, an error must stay below `2^-TIGHTNESS` of its variable, or its square matters.
pub const TIGHTNESS: f64 = 16.0;

/// The solution, and beside it a typical error: each step adds one as large as the variables, with
/// random signs.
pub struct Orbit<'a> {
    taylor: FloatSeries<f64, 2>,
    batches: Arc<Batches>,
    functions: Option<Functions<'a>>,
    dim: usize,
    order: usize,
    decay: f64,
    /// The values and the perturbations of each group of variables.
    state: Vec<[Lanes; 2]>,
    /// The error is `2^scale` times the perturbations.
    scale: i64,
    /// `log2` of each variable's size in the last step, and the largest so far. Both are filled up to whole groups.
    sizes: Vec<f64>,
    peaks: Vec<f64>,
    pub growth: Growth,
    noise: u64,
    /// The size below which a variable sets no limit on the step, filled up to whole groups.
    floors: Vec<f64>,
    /// Whether no variable moved visibly in the last step, but for the time of a forcing that may settle.
    pub still: bool,
    time: Option<usize>,
    wrapping: Option<Wrapping>,
}

/// What the pilot of a system with functions has beside.
struct Functions<'a> {
    regimes: Regimes<'a>,
    /// The state, followed by the outputs and the calls.
    start: Vec<[Lanes; 2]>,
    approach: Approach,
    simd: Simd,
}

impl<'a> Orbit<'a> {
    /// `affordable` is as in [`Wrapping::new`]. Without it the logarithmic norm is not tried.
    pub fn new(prepared: &'a PreparedProblem, has_few_bits: bool, affordable: Option<f64>, simd: Simd) -> Self {
        let circuit = &prepared.circuit;
        let start: Vec<ExtFloat> = prepared.initial.centre().iter().map(ExtFloat::from_rational).collect();
        let mut sizes: Vec<f64> = start.iter().map(|value| value.log2()).collect();
        sizes.resize(sizes.len().next_multiple_of(LANES), f64::NEG_INFINITY);
        let (order, decay) = ORDERS[usize::from(!has_few_bits)];
        let functions = Regimes::new(prepared, PILOT_BITS).map(|regimes| Functions {
            regimes,
            start: Vec::new(),
            approach: Approach::default(),
            simd,
        });
        let regime = functions.as_ref().map(|functions| functions.regimes.current());
        let [model, expanded] = regime.map_or([circuit; 2], |regime| [&regime.model, &regime.expanded]);
        Self {
            taylor: FloatSeries::new(expanded, simd),
            batches: expanded.batches().clone(),
            dim: circuit.dim(),
            order,
            decay,
            state: start
                .chunks(LANES)
                .map(|group| [from_fn(|lane| group.get(lane).map_or(0.0, |value| value.to_f64())), [0.0; LANES]])
                .collect(),
            scale: 0,
            peaks: sizes.clone(),
            sizes,
            growth: Growth::default(),
            noise: 1,
            floors: prepared.floors().iter().map(|floor| floor.exp2()).chain([0.0; LANES - 1]).collect(),
            still: false,
            time: (functions.is_some() && prepared.reduced.program.has_time).then(|| circuit.dim() - 1),
            wrapping: affordable.map(|bits| Wrapping::new(model, bits)),
            functions,
        }
    }

    /// A variable or an output.
    pub fn value(&self, i: usize) -> f64 {
        self.functions.as_ref().map_or(&self.state, |functions| &functions.start)[i / LANES][0][i % LANES]
    }

    /// About `log2` of the largest error so far.
    pub fn peak_error(&self) -> f64 {
        self.peaks.iter().copied().fold(f64::NEG_INFINITY, larger) + self.growth.peak
    }

    /// Whether the last steps have led towards the edge of a domain.
    pub fn nears_edge(&self) -> bool {
        self.functions.as_ref().is_some_and(|functions| functions.approach.is_steady())
    }

    /// With functions: chooses the regime for a step near `trial`, and evaluates them. False if they have no value.
    pub fn evaluate_functions(&mut self, trial: f64) -> bool {
        let Some(Functions { regimes, start, simd, .. }) = &mut self.functions else { return true };
        let parts = |i: usize| [0, 1].map(|u| self.state[i / LANES][u][i % LANES]);
        if !(0..self.dim).all(|i| parts(i)[0].is_finite()) {
            return false;
        }
        let variables = (0..self.dim).map(|i| {
            let size = self.sizes[i].max(rough_log2(self.floors[i]));
            (ExtFloat::new(parts(i)[0]), size, size - PILOT_BITS)
        });
        let Some(is_new) = regimes.choose(variables, None, rough_log2(trial) + 2.0) else { return false };
        let regime = regimes.current();
        if is_new {
            (self.taylor, self.batches) =
                (FloatSeries::new(&regime.expanded, *simd), regime.expanded.batches().clone());
            self.wrapping.iter_mut().for_each(|wrapping| wrapping.trial.adopt(&regime.model));
        }
        let Some(calls) = calls_at(&regime.arguments, (0..self.dim).map(parts)) else { return false };
        self.floors.resize(self.batches.variables * LANES, 0.0);
        start.clone_from(&self.state);
        start.resize(self.batches.variables, [[0.0; LANES]; 2]);
        for (i, parts) in (self.dim..).zip(regimes.outputs().map(|value| [value.to_f64(), 0.0]).chain(calls)) {
            (0..2).for_each(|u| start[i / LANES][u][i % LANES] = parts[u]);
        }
        true
    }

    /// Coefficient `k` of a stored node.
    #[inline(always)]
    fn coefficient(taylor: &FloatSeries<f64, 2>, batches: &Batches, node: usize, k: usize) -> f64 {
        taylor.rows()[k * batches.stored + batches.slots[node] / LANES][0][batches.slots[node] % LANES]
    }

    /// Whether the regime holds for `share` of the trial step.
    fn fit(&mut self, share: f64) -> Fit {
        let Self { functions: Some(Functions { regimes, .. }), taylor, batches, .. } = self else { return Fit::Whole };
        let (taylor, batches) = (&*taylor, &**batches);
        regimes.fit(share, |_, node| {
            ((0..self.order).map(move |k| finite(Self::coefficient(taylor, batches, node, k))), [Mag::ZERO; 2])
        })
    }

    /// `log2` of the factor on the trial step at which the last terms meet the tolerance.
    #[inline(always)]
    fn log2_factor(&self) -> f64 {
        let (rows, unit) = (self.taylor.rows(), self.unit());
        let mut steepest = [-self.decay - 2.0; LANES];
        for (group, floors) in self.floors.as_chunks::<LANES>().0.iter().enumerate() {
            let sizes = |k: usize, part: usize| rows[k * self.batches.stored + group][part].map(f64::abs);
            let of_errors: Lanes = from_fn(|lane| unit * (floors[lane] + sizes(1, 0)[lane]));
            for (part, floors) in [*floors, of_errors].into_iter().enumerate() {
                let size = (0..4).map(|k| sizes(k, part)).fold(floors, |a, b| from_fn(|lane| larger(a[lane], b[lane])));
                let size = size.map(|size| if size == 0.0 { f64::INFINITY } else { rough_log2(size) });
                // The last four terms are checked, for a series may have gaps.
                for k in self.order - 3..self.order + 1 {
                    let (heights, share) = (sizes(k, part).map(rough_log2), 1.0 / k as i32 as f64);
                    steepest = from_fn(|lane| larger((heights[lane] - size[lane]) * share, steepest[lane]));
                }
            }
        }
        -self.decay - steepest.into_iter().fold(f64::NEG_INFINITY, larger)
    }

    /// Takes a step near `trial` and at most `left` in size, and returns it; `None` where doubles
    /// give out.
    #[inline(always)]
    pub fn step(
        &mut self,
        prepared: &PreparedProblem,
        mut trial: f64,
        left: f64,
        interrupt: &mut impl Interrupt,
    ) -> Result<Option<f64>, Interrupted> {
        for _ in 0..40 {
            self.taylor.start(
                self.functions.as_ref().map_or(&self.state, |functions| &functions.start),
                trial,
                self.order,
            );
            self.taylor.expand(0, interrupt)?;
            let top = &self.taylor.rows()[self.order * self.batches.stored..][..self.batches.variables];
            if !top.as_flattened().as_flattened().iter().fold(true, |all, part| all & part.is_finite()) {
                trial *= pow2(-24);
                continue;
            }
            let log2_factor = self.log2_factor();
            if log2_factor < -2.0 {
                trial *= log2_factor.exp2();
                continue;
            }
            let mut share = log2_factor.exp2().min(left / trial.abs());
            let is_last = share < log2_factor.exp2();
            match self.fit(share) {
                Fit::Whole => {}
                Fit::Halved(halvings) => share /= halvings.exp2(),
                Fit::Nowhere if self.evaluate_functions(trial) => continue,
                Fit::Nowhere | Fit::Blurred => break,
            }
            if !self.advance(share) {
                break;
            }
            self.wrap(prepared, trial, share, is_last, interrupt)?;
            if let Some(Functions { regimes, approach, .. }) = &mut self.functions {
                let term = |node: usize, k: usize| Self::coefficient(&self.taylor, &self.batches, node, k);
                approach.note(regimes.current(), |node| [term(node, 0), term(node, 1) * share].map(finite));
                regimes.forget_thaws();
            }
            return Ok(self.evaluate_functions(trial * share).then_some(trial * share));
        }
        Ok(None)
    }

    /// `2^-scale`.
    fn unit(&self) -> f64 {
        if self.scale < 900 { pow2(-self.scale) } else { 0.0 }
    }

    /// Every few steps, carries the error of the logarithmic norm over all of them with the Jacobian of the last.
    fn wrap(
        &mut self,
        prepared: &PreparedProblem,
        trial: f64,
        share: f64,
        is_last: bool,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Interrupted> {
        let Some(wrapping) = &mut self.wrapping else { return Ok(()) };
        let Some(time) = wrapping.due(trial * share, is_last) else { return Ok(()) };
        let range = |node: usize| {
            let value = |k: usize| Self::coefficient(&self.taylor, &self.batches, node, k);
            let half = value(1) * share / 2.0;
            let later = (2..self.order).rev().fold(0.0, |sum, k| sum * share + value(k).abs()) * share * share;
            [value(0) + half, half.abs() + later].map(finite)
        };
        let circuit = self.functions.as_ref().map_or(&prepared.circuit, |functions| &functions.regimes.current().model);
        wrapping.trial.step(circuit, range, ExtFloat::new(time), &self.sizes, interrupt)?;
        let lost = self.forecast(prepared).wrapping;
        self.wrapping.iter_mut().for_each(|wrapping| wrapping.note(lost));
        Ok(())
    }

    /// Moves on by `share` of the trial step. False if the state is no longer finite.
    #[inline(always)]
    fn advance(&mut self, share: f64) -> bool {
        let (unit, rows, mut growths) = (self.unit(), self.taylor.rows(), [f64::NEG_INFINITY; LANES]);
        self.still = true;
        let records = self.sizes.as_chunks_mut().0.iter_mut().zip(self.peaks.as_chunks_mut::<LANES>().0);
        for (group, ([values, perturbations], (heights, peaks))) in self.state.iter_mut().zip(records).enumerate() {
            let mut next = [[0.0; LANES]; 2];
            for k in (0..self.order + 1).rev() {
                let terms = &rows[k * self.batches.stored + group];
                (0..2).for_each(|u| next[u] = from_fn(|lane| next[u][lane] * share + terms[u][lane]));
            }
            if self.functions.is_some() {
                // The lanes behind the state hold outputs and calls.
                next.iter_mut().for_each(|part| part[(self.dim - group * LANES).min(LANES)..].fill(0.0));
            }
            let moves: Lanes = from_fn(|lane| (next[0][lane] - values[lane]).abs());
            let sizes: Lanes = from_fn(|lane| values[lane].abs() + 4.0 * moves[lane]);
            self.noise = self.noise.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let noise: Lanes = from_fn(|lane| unit.copysign(f64::from_bits(self.noise << lane)));
            *perturbations = from_fn(|lane| next[1][lane] + sizes[lane] * noise[lane]);
            if !(0..LANES).fold(true, |all, lane| all & (sizes[lane] + perturbations[lane]).is_finite()) {
                return false;
            }
            let is_time = |lane: usize| self.time == Some(group * LANES + lane);
            let rests = |lane: usize| (rough_log2(moves[lane]) <= peaks[lane] - 40.0) | is_time(lane);
            self.still &= (0..LANES).fold(true, |all, lane| all & rests(lane));
            (*values, *heights) = (next[0], sizes.map(rough_log2));
            *peaks = from_fn(|lane| larger(heights[lane], peaks[lane]));
            let growth = |lane: usize| {
                if sizes[lane] > 0.0 { rough_log2(perturbations[lane]) - peaks[lane] } else { f64::NEG_INFINITY }
            };
            growths = from_fn(|lane| larger(growth(lane), growths[lane]));
        }
        let growth = growths.into_iter().fold(f64::NEG_INFINITY, larger);
        self.growth.note((growth + self.scale as f64).max(0.0));
        if growth > 32.0 || (growth < -32.0 && self.scale > 0) {
            let shift = if growth > 0.0 { 32 } else { -32 };
            self.state
                .iter_mut()
                .for_each(|[_, perturbations]| *perturbations = perturbations.map(|slope| slope * pow2(-shift)));
            self.scale += shift;
        }
        true
    }

    /// The bits that would just do if the run ended here, with errors of the given sizes. A variable
    /// that doubles take for zero has no size, and says nothing.
    fn bits(&self, prepared: &PreparedProblem, error: impl Fn(usize) -> f64) -> f64 {
        let floors = prepared.floors();
        let tight = |i: usize| self.peaks[i].max(floors[i]) - TIGHTNESS;
        let need = |(i, &size): (usize, &f64)| error(i).max(size) - prepared.allowed(i, size).min(tight(i));
        let needs = self.sizes[..floors.len()].iter().enumerate().map(need).filter(|need| need.is_finite());
        needs.fold(self.growth.peak + TIGHTNESS, f64::max)
    }

    /// For a run that ends here, and without the share of [`Growth::bits_for_squares`].
    pub fn forecast(&self, prepared: &PreparedProblem) -> Forecast {
        let bits = self.bits(prepared, |i| rough_log2(self.state[i / LANES][1][i % LANES]) + self.scale as f64);
        let wrapping = self.wrapping.as_ref().map_or(0.0, |wrapping| {
            wrapping.extrapolated().unwrap_or_else(|| self.bits(prepared, |i| wrapping.trial.log2_error(i)) - bits)
        });
        let (steps, growth) = (self.growth.steps() as f64, self.growth.last);
        let (shear, swing) = (self.growth.shear(0.0), self.growth.swing);
        Forecast { bits, steps, growth, shear, swing, wrapping: wrapping.max(0.0), meets_edge: false }
    }
}

fn finite(x: f64) -> ExtFloat {
    ExtFloat::new(if x.is_finite() { x } else { 0.0 })
}
