//! Choosing the step, order, precision and scales of the coming series.
//!
//! The stepper may still raise the order or shorten the step, once it has seen the defect.
//!
//! All sizes here are logarithms to base 2. The series is held in units of `2^decay` steps, about
//! the radius of convergence, in which its coefficients are of one size.

use super::coefficients::{CoefficientEstimator, Expansion};
use super::plan::Plan;
use crate::number::{ExtFloat, Mag, rough_log2};
use crate::proof::Regime;
use crate::series::{
    Circuit, Fixed, Gate, Interrupt, Interrupted, Kernel, LANES, Lanes, Linear, MAX_SCALE, MULTIDOUBLE_BITS, Shape,
    Step,
};
use crate::solve::api::Unguarded;
use std::array::from_fn;
use std::ops::Range;

const NOTHING: f64 = f64::NEG_INFINITY;
/// The size of the constant zero.
const NO_SCALE: f64 = -MAX_SCALE as f64;

/// A short step saves products; a long one saves the work that each order takes. As measured, a short one wins at these
/// precisions: where schoolbook products have their longest rows, and where the spectra of the FFT grow too large.
const SHORT_STEPS: [Range<f64>; 2] = [520.0..950.0, 16000.0..f64::INFINITY];

/// The relative accuracy of the nodes from which a frozen one is enclosed.
const WATCHED_BITS: f64 = 20.0;

/// Towards an edge, a variable may be taken to vanish like the power `VANISHING` of the step.
const VANISHING: f64 = 16.0;

/// Where the run stands.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub state: &'a [Fixed],
    /// The errors of the variables and of the outputs.
    pub radii: [&'a [Mag]; 2],
    /// That of a system with functions.
    pub regime: Option<&'a Regime>,
    /// The time left, negative on a backward run.
    pub left: ExtFloat,
    /// The longest step to take.
    pub cap: f64,
    /// How often a series has overflowed here.
    pub overflows: u32,
}

#[derive(Debug)]
pub struct StepController {
    plan: Plan,
    estimator: CoefficientEstimator,
    /// The state in floating point.
    rounded: Vec<ExtFloat>,
    /// The least size that each variable is taken to have.
    floors: Vec<f64>,
    /// The bits between sizes and tolerances in the last step.
    precision: f64,
    /// The bits that the terms of that step had to gain. That is `precision`, but less towards an edge.
    resolution: f64,
    /// The step that was proposed last, if any, and the longest so far.
    previous: f64,
    longest: f64,
    /// How far a size may fall below its floor, and a tolerance below its share of the size. Zero, but towards an edge.
    depth: f64,
    sizes: Vec<f64>,
    /// The error that the tolerances of the variables cause in each node of the arguments.
    errors: Vec<f64>,
    /// The largest coefficient that the estimator saw in each slot, and the largest that each node may have.
    seen: Vec<Lanes>,
    envelopes: Vec<f64>,
    /// The rounding that reaches each node, in units of the last bit.
    roundings: Vec<f64>,
    pub shape: Shape,
    /// The order that should meet the tolerances.
    pub order: usize,
    /// The defect to aim at in each variable, filled up to whole groups.
    pub tolerances: Vec<f64>,
}

/// `max` and `min` without the care for NaN, which keeps loops from using vectors.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The largest term of a sum, without its constant.
#[inline(always)]
pub fn largest(linear: &Linear, nodes: &[f64]) -> f64 {
    linear.terms.iter().map(|(c, j)| c.log2 + nodes[*j]).fold(NOTHING, larger)
}

impl StepController {
    pub fn new(circuit: &Circuit, kernel: Kernel, plan: Plan, floors: Vec<f64>) -> Self {
        Self {
            plan,
            estimator: CoefficientEstimator::new(circuit, kernel),
            rounded: Vec::new(),
            precision: plan.bits(),
            resolution: plan.bits(),
            previous: f64::INFINITY,
            longest: NOTHING,
            depth: 0.0,
            sizes: (0..circuit.dim()).map(|i| floors.get(i).copied().unwrap_or(NOTHING)).collect(),
            errors: Vec::new(),
            tolerances: vec![0.0; circuit.dim().next_multiple_of(LANES)],
            seen: vec![[NOTHING; LANES]; circuit.batches().stored],
            floors,
            envelopes: vec![0.0; circuit.nodes()],
            roundings: vec![NOTHING; circuit.nodes()],
            shape: Shape { scales: vec![0; circuit.nodes()], ..Shape::default() },
            order: 0,
        }
    }

    /// Goes on with another circuit, whose first variables are the same.
    pub fn adopt(&mut self, circuit: &Circuit, kernel: Kernel) {
        let fresh = Self::new(circuit, kernel, self.plan, self.floors.clone());
        let old = std::mem::replace(self, fresh);
        self.sizes[..old.floors.len()].copy_from_slice(&old.sizes[..old.floors.len()]);
        (self.precision, self.previous, self.shape.step) = (old.precision, old.previous, old.shape.step);
        (self.resolution, self.longest) = (old.resolution, old.longest);
    }

    /// The bits between sizes and tolerances in the last step.
    pub fn precision(&self) -> f64 {
        self.precision
    }

    /// About the size and the tolerance that variable `i` will have, given its value and its error.
    pub fn expected(&self, i: usize, value: ExtFloat, radius: Mag) -> (f64, f64) {
        let (radius, last) = (radius.guess().log2(), self.sizes[i] - 5.0);
        let size = [self.floors[i], radius, last].into_iter().fold(value.log2(), larger);
        (size, larger(size - self.plan.bits(), radius - self.plan.carry_bits))
    }

    /// Sets the parts of the shape that tell its cost, before any work is done.
    pub fn outline(&mut self) {
        let is_short = SHORT_STEPS.iter().any(|bits| bits.contains(&self.resolution));
        self.shape.decay = if is_short { 3 } else { 2 };
        self.shape.bits = self.precision as i64;
        let orders = (self.resolution + self.resolution.log2() - 3.0) / self.shape.decay as f64;
        self.shape.max_order = (orders as usize).max(8);
    }

    /// Completes the outlined shape.
    #[inline(always)]
    pub fn propose(
        &mut self,
        circuit: &Circuit,
        at: Situation,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Interrupted> {
        let decay = self.shape.decay;
        let to_end = at.left.log2() + 0.1;
        let previous = self.previous.min(at.cap).min(to_end);
        if self.plan.meets_edge {
            self.depth = VANISHING * (self.longest - previous).max(0.0);
        }
        let unit = ExtFloat::from_log2(previous).shift(decay);
        self.rounded.clear();
        self.rounded.extend(at.state.iter().map(|value| value.near().guess()));
        let expansion = Expansion {
            rounded: &self.rounded,
            state: at.state,
            step: if at.left < ExtFloat::ZERO { -unit } else { unit },
            order: self.shape.max_order,
            bits: self.plan.bits().max(self.precision) as u32 + 64,
            careful: at.overflows > 0,
        };
        self.estimator.estimate(circuit, expansion, interrupt)?;
        // The stretch is the new step over the previous one. Sizes depend on it, so a large change is redone.
        let mut assumed = 0.0;
        let mut stretch = loop {
            self.set_tolerances(at, assumed);
            let stretch = self.longest_stretch().min(at.cap.min(to_end) - previous);
            if stretch > assumed - 2.0 {
                break stretch;
            }
            assumed = stretch;
        };
        // High powers of a small variable can be far larger over `2^decay` steps than over one.
        // Where halving the step saves many bits, it is shortened.
        let usual = self.precision * 1.25 + 64.0;
        loop {
            let bits = self.set_scales(circuit, at, previous, stretch);
            if bits <= usual {
                break;
            }
            let saving = bits - self.set_scales(circuit, at, previous, stretch - 1.0);
            if saving < 4.0 {
                self.set_scales(circuit, at, previous, stretch);
                break;
            }
            stretch -= ((bits - usual) / saving).max(0.25);
        }
        self.previous = previous + stretch;
        self.longest = self.longest.max(self.previous);
        Ok(())
    }

    /// For a run that tests the bounds: lowers the order, lengthens the step up to `2^cap`, and accepts any defect.
    pub fn drop_margins(&mut self, unguarded: Unguarded, cap: f64) {
        self.order = (self.order as f64 * unguarded.orders).ceil() as usize;
        self.tolerances.fill(f64::INFINITY);
        if unguarded.long_steps && self.shape.decay > 1 && self.shape.step.wide().log2() + 1.1 < cap {
            self.shape.step.exponent += 1;
            self.shape.decay -= 1;
        }
    }

    /// The size of a stored node is that of its first terms, so that passing through zero costs nothing.
    #[inline(always)]
    fn first_terms(&self, slot: usize, stretch: f64) -> f64 {
        let height = |k: usize| self.estimator.heights(slot / LANES, k)[slot % LANES];
        let first = (0..(self.estimator.order + 1) / 4).position(|k| height(k) > NOTHING).unwrap_or(0);
        (first..first + 3).map(|k| height(k) + k as f64 * stretch).fold(NOTHING, larger)
    }

    /// The size of variable `i`, or towards an edge that of its motion.
    #[inline(always)]
    fn resolved(&self, i: usize, stretch: f64) -> f64 {
        if self.depth == 0.0 {
            return self.sizes[i];
        }
        let term = |k: usize| self.estimator.heights(i / LANES, k)[i % LANES] + k as f64 * stretch;
        let motion = (1..4).map(term).fold(NOTHING, larger);
        if motion > NOTHING { motion.max(self.sizes[i] - self.depth).min(self.sizes[i]) } else { self.sizes[i] }
    }

    /// Variable `i` may be off by a share of what is resolved of it, or else by `least`.
    #[inline(always)]
    fn set_tolerance(&mut self, i: usize, (size, least): (f64, f64), stretch: f64) {
        self.sizes[i] = larger(size, -MAX_SCALE as f64);
        let resolved = self.resolved(i, stretch);
        self.tolerances[i] = larger(resolved - self.plan.bits(), least);
        self.resolution = larger(self.resolution, resolved - self.tolerances[i]);
        self.precision = larger(self.precision, self.sizes[i] - self.tolerances[i]);
    }

    #[inline(always)]
    fn set_tolerances(&mut self, at: Situation, stretch: f64) {
        (self.precision, self.resolution) = (self.plan.carry_bits, self.plan.carry_bits);
        for (i, radius) in at.radii.into_iter().flatten().enumerate() {
            let (seen, radius) = (self.first_terms(i, stretch), radius.guess().log2());
            let floor = self.floors.get(i).copied().unwrap_or(if seen > NOTHING { NOTHING } else { -self.plan.bits() });
            let size = larger(larger(seen, if seen > NOTHING { floor - self.depth } else { floor }), radius);
            self.set_tolerance(i, (size, radius - self.plan.carry_bits), stretch);
        }
        if let Some(regime) = at.regime {
            self.set_tolerances_of_calls(&regime.arguments, regime.first_call(), stretch);
        }
    }

    /// A call may be off by as much as the tolerances of the variables move it. The first call is variable `i`.
    fn set_tolerances_of_calls(&mut self, arguments: &Circuit, mut i: usize, stretch: f64) {
        let mut errors = std::mem::take(&mut self.errors);
        errors.clear();
        errors.extend(&self.tolerances[..arguments.dim()]);
        for (node, gate) in arguments.gates() {
            let size = |node: usize| self.first_terms(self.estimator.batches.slots[arguments.link(node)], stretch);
            errors.push(match *gate {
                Gate::Sum(ref sum) => largest(sum, &errors),
                Gate::Product(a, b) => larger(larger(size(a), errors[a]) + errors[b], size(b) + errors[a]),
                Gate::Call(_, a) => {
                    let (least, carry) = (size(arguments.slope(node)) + errors[a], self.plan.carry_bits);
                    let size = larger(self.first_terms(i, stretch), least + carry);
                    self.set_tolerance(i, (if size > NOTHING { size } else { -self.plan.bits() }, least), stretch);
                    i += 1;
                    self.tolerances[i - 1]
                }
            });
        }
        self.errors = errors;
    }

    /// The largest stretch at which no coefficient is far above its size, and the last ones meet the
    /// tolerance. The last four are checked, for a series may have gaps.
    #[inline(always)]
    fn longest_stretch(&self) -> f64 {
        let (order, most_excess) = (self.estimator.order, self.precision + 4.0 + self.precision / 64.0);
        let last = most_excess.min((self.shape.decay * order as i64) as f64 - rough_log2(order as f64) + 3.0);
        // The largest excess for each order of a coefficient: minus the stretch.
        let mut steepest = [NOTHING; LANES];
        for k in 1..=order {
            let (room, share) = (if k + 4 > order { last } else { most_excess }, 1.0 / k as i32 as f64);
            for (group, tolerances) in self.tolerances.as_chunks::<LANES>().0.iter().enumerate() {
                let heights = self.estimator.heights(group, k);
                steepest = from_fn(|lane| larger((heights[lane] - tolerances[lane] - room) * share, steepest[lane]));
            }
        }
        -steepest.into_iter().fold(NOTHING, larger)
    }

    /// Finds the largest coefficient of each stored node, for the given stretch.
    #[inline(always)]
    fn set_seen(&mut self, stretch: f64) {
        for (group, seen) in self.seen.iter_mut().enumerate() {
            let (mut most, mut lift) = ([NOTHING; LANES], 0.0);
            for k in 0..self.estimator.order + 1 {
                let heights = self.estimator.heights(group, k);
                (most, lift) = (from_fn(|lane| larger(heights[lane] + lift, most[lane])), lift + stretch);
            }
            *seen = most;
        }
    }

    /// Sets step, scales, order and precision for a step of about `previous + stretch`, and returns
    /// the precision.
    #[inline(always)]
    fn set_scales(&mut self, circuit: &Circuit, at: Situation, previous: f64, stretch: f64) -> f64 {
        let exponent = (previous + stretch).floor() - 6.0;
        let mantissa = (previous + stretch - exponent).exp2().floor();
        let length = exponent + mantissa.log2();
        let stretch = length - previous;
        let sign = if at.left < ExtFloat::ZERO { -1.0 } else { 1.0 };
        self.shape.step = Step { mantissa: (sign * mantissa) as i16, exponent: exponent as i64 };
        let headroom = 1.2 + 4.0 * f64::from(at.overflows * at.overflows);
        let scale = |envelope: f64| (envelope + headroom).ceil() as i64;
        self.set_seen(stretch);
        let (scales, slots, seen) = (&mut self.shape.scales, &self.estimator.batches.slots, self.seen.as_flattened());
        for (i, size) in self.sizes.iter().enumerate() {
            self.envelopes[i] = larger(seen[i], *size);
            scales[i] = scale(self.envelopes[i]);
        }
        for (node, gate) in circuit.gates() {
            match *gate {
                Gate::Sum(ref sum) => {
                    let seen = seen[slots[node]];
                    let terms = largest(sum, &self.envelopes).max(sum.constant.log2);
                    let inherited = largest(sum, &self.roundings);
                    // Rounding comes in at the last bits of the terms, whatever cancels above it.
                    let noise = terms.max(inherited) - self.precision + 8.0;
                    self.envelopes[node] = if seen > NOTHING {
                        seen.max(noise)
                    } else {
                        if terms > NOTHING { terms + 1.0 } else { NO_SCALE }
                    };
                    scales[node] = scale(self.envelopes[node]);
                    self.roundings[node] = inherited.max(scales[node] as f64);
                }
                Gate::Product(a, b) => {
                    let (envelopes, roundings) = (&mut self.envelopes, &mut self.roundings);
                    envelopes[node] = envelopes[a] + envelopes[b];
                    scales[node] = scales[a] + scales[b];
                    let inherited = larger(envelopes[a] + roundings[b], envelopes[b] + roundings[a]);
                    roundings[node] = inherited.max(scales[node] as f64);
                }
                Gate::Call(..) => unreachable!("the kernels take no call"),
            }
        }
        self.set_order(stretch);
        at.regime.into_iter().for_each(|regime| self.resolve_watched(regime, stretch));
        let mut bits = self.plan.carry_bits;
        for (i, equation) in circuit.equations.iter().enumerate() {
            let rounding = larger(length + largest(equation, &self.roundings), self.shape.scales[i] as f64);
            bits = bits.max(rounding - self.tolerances[i]);
        }
        // Digits charge every order a full unit; multi-doubles only those few whose last limb is nearly used up.
        bits += if bits < MULTIDOUBLE_BITS { 1.0 } else { rough_log2(self.order as f64) - 1.0 };
        self.shape.bits = bits.ceil() as i64;
        self.shape.max_order = self.order.max((bits / self.shape.decay as f64) as usize + 3);
        bits
    }

    /// Raises the order until the polynomial of each watched node has `WATCHED_BITS`.
    fn resolve_watched(&mut self, regime: &Regime, stretch: f64) {
        for &node in &regime.watched {
            let slot = self.estimator.batches.slots[regime.model.link(node)];
            let least = self.first_terms(slot, stretch - self.shape.decay as f64) - WATCHED_BITS;
            let height = |k: usize| self.estimator.heights(slot / LANES, k)[slot % LANES];
            let matters = |&k: &usize| height(k) + k as f64 * (stretch - self.shape.decay as f64) > least;
            self.order = (self.order..self.estimator.order).rfind(matters).map_or(self.order, |k| k + 1);
        }
    }

    /// The order is that of the last term that matters.
    #[inline(always)]
    fn set_order(&mut self, stretch: f64) {
        let slope = stretch - self.shape.decay as f64;
        let order = (2..=self.estimator.order).rev().find_map(|k| {
            let mut most = [NOTHING; LANES];
            for (group, tolerances) in self.tolerances.as_chunks::<LANES>().0.iter().enumerate() {
                let heights = self.estimator.heights(group, k);
                most = from_fn(|lane| larger(heights[lane] - tolerances[lane], most[lane]));
            }
            let excess = most.into_iter().fold(NOTHING, larger) + k as f64 * slope;
            (excess + rough_log2(k as f64) > 3.0).then_some(k + usize::from(excess > 2.0))
        });
        self.order = order.unwrap_or(2);
    }
}
