//! The part of the error that neither the polynomials nor the variational matrix hold, through the nodes and over a step.
//!
//! The true value of a node is `U(b, s) + T(s)·e + r`, for one `e` of the unit ball. This bounds `r`.

use super::bounds::{HUGE, roundings, up};
use super::calls::{CallBounds, Obstacle, distance_by_range};
use super::sizes::Norms;
use crate::series::{Call, DoubleCircuit, Expansion, Operation};

/// The comparison system is summed to at most `MOST_TERMS` terms and one for each variable,
/// and a tube is sought `TRIES` times.
const MOST_TERMS: usize = 32;
const TRIES: usize = 4;
/// The range of a call is tried once its argument varies by more than `STEEP`. It then holds `MARGIN` of that further.
const STEEP: f64 = 2.0;
const MARGIN: f64 = 0.125;

/// `r` is at most `own`, plus the gains times those of the operands, plus terms of second order in those.
#[derive(Clone, Copy, Debug, Default)]
struct Local {
    own: f64,
    gains: [f64; 2],
    /// For a call that is bounded by its range: how far its argument may be from the polynomial.
    margin: Option<f64>,
    /// About the parts of `own` that are due to dropped orders, to dropped degrees, and to the error times the spread.
    parts: [f64; 3],
}

/// A step, as it is read here.
#[derive(Clone, Copy)]
pub struct Measured<'a> {
    pub circuit: &'a DoubleCircuit,
    pub expansion: &'a Expansion,
    pub norms: &'a Norms,
    pub calls: &'a [CallBounds],
    /// The length of the step.
    pub length: f64,
}

#[derive(Debug, Default)]
pub struct Remainder {
    locals: Vec<Local>,
    /// For each node a bound on `r`, and on that less its linear part in the variables' own.
    nodes: Vec<[f64; 2]>,
    linear: Vec<[f64; 2]>,
    /// For each variable, a bound on its solution less both polynomials, over the step.
    pub bounds: Vec<f64>,
}

impl Measured<'_> {
    fn call(self, node: usize, call: Call) -> Result<Local, Obstacle> {
        let (Self { expansion, norms, .. }, bounds) = (self, self.calls[node]);
        let (u, c) = (norms.sizes[call.argument], call.coefficient.abs());
        let cross = (bounds.slope_error + c * norms.sizes[call.slope].most_spread) * u.most_linear;
        let own = up(bounds.error + cross + c * norms.dropped_linear(expansion, [call.slope, call.argument]));
        let parts = [bounds.error * bounds.shares[0], bounds.error * bounds.shares[1], cross];
        let by_series = Local { own, gains: [bounds.slope, 0.0], margin: None, parts };
        if own < HUGE && u.variation < STEEP {
            return Ok(by_series);
        }
        let margin = MARGIN * u.variation + 4.0 * u.linear;
        match distance_by_range(expansion, norms, (node, call), margin) {
            Some(distance) if distance < own.min(HUGE) => {
                let (own, share) = (up(distance + norms.sizes[node].linear), u.initial_spread / u.variation);
                let parts = if share < 0.5 { [distance, 0.0, 0.0] } else { [0.0, distance, 0.0] };
                Ok(Local { own, gains: [0.0; 2], margin: Some(margin), parts })
            }
            _ if own < HUGE => Ok(by_series),
            _ => Err(Obstacle::at(call.argument, u, u.linear)),
        }
    }

    fn local(self, node: usize) -> Result<Local, Obstacle> {
        let (Self { expansion, norms, .. }, sizes) = (self, &self.norms.sizes);
        Ok(match self.circuit.nodes[node] {
            Operation::Variable => {
                Local { own: sizes[node].top.iter().sum(), parts: [sizes[node].top[0], 0.0, 0.0], ..Local::default() }
            }
            Operation::Sum { constant, radius, ref terms } => {
                let size = terms.iter().map(|&(c, j)| c.abs() * (sizes[j].whole + sizes[j].linear)).sum::<f64>();
                Local { own: up(radius + roundings(terms.len() + 4) * (constant.abs() + size)), ..Local::default() }
            }
            Operation::Product(a, b) => {
                let (u, v, dropped) = (sizes[a], sizes[b], norms.dropped(expansion, [a, b], false));
                let cross =
                    u.most_spread * v.most_linear + v.most_spread * u.most_linear + u.most_linear * v.most_linear;
                let linear = norms.dropped_linear(expansion, [a, b]) + norms.dropped_linear(expansion, [b, a]);
                let (gains, parts) =
                    ([v.whole + v.linear, u.whole + u.linear], [dropped.orders, dropped.degrees, cross]);
                Local { own: up(dropped.total() + cross + linear), gains, margin: None, parts }
            }
            Operation::Call(call) => self.call(node, call)?,
        })
    }
}

/// The gains of a node, applied to some figures of its operands.
#[inline(always)]
fn inherited<const N: usize>(operation: &Operation, gains: [f64; 2], values: &[[f64; N]]) -> [f64; N] {
    let add = |sum: [f64; N], gain: f64, node: usize| std::array::from_fn(|i| sum[i] + gain * values[node][i]);
    match *operation {
        Operation::Variable => [0.0; N],
        Operation::Sum { ref terms, .. } => terms.iter().fold([0.0; N], |sum, &(c, node)| add(sum, c.abs(), node)),
        Operation::Product(a, b) => add(add([0.0; N], gains[0], a), gains[1], b),
        Operation::Call(call) => add([0.0; N], gains[0], call.argument),
    }
}

impl Remainder {
    /// Bounds `r` of a node.
    pub fn of(&self, node: usize) -> f64 {
        self.nodes[node][0]
    }

    /// Goes through the nodes, for solutions whose remainders are within `tube`.
    fn through_nodes(&mut self, step: Measured, tube: &[f64]) -> Result<(), Obstacle> {
        let (nodes, sizes) = (&mut self.nodes, &step.norms.sizes);
        let distance = |node: usize, nodes: &[[f64; 2]]| up(sizes[node].linear + nodes[node][0]);
        nodes.clear();
        nodes.extend(self.locals.iter().zip(tube).map(|(local, tube)| [up(local.own + tube), up(local.own)]));
        for (node, local) in self.locals.iter().enumerate().skip(tube.len()) {
            let operation = &step.circuit.nodes[node];
            let quadratic = match *operation {
                Operation::Product(a, b) => nodes[a][0] * nodes[b][0],
                Operation::Call(Call { function, argument, .. }) => {
                    let distance = distance(argument, nodes);
                    let quadratic = match local.margin {
                        Some(margin) => (distance <= margin).then_some(0.0),
                        None => step.calls[node].curvature(function, sizes[argument].whole, distance),
                    };
                    quadratic.ok_or_else(|| Obstacle::at(argument, sizes[argument], sizes[argument].linear))?
                }
                _ => 0.0,
            };
            let bounds = inherited(operation, local.gains, nodes).map(|part| up(local.own + part + quadratic));
            nodes.push(Some(bounds).filter(|bounds| bounds[0] < HUGE).ok_or(Obstacle::TOO_LONG)?);
        }
        match step.circuit.limits.iter().find(|&&(node, most)| up(sizes[node].whole + distance(node, nodes)) > most) {
            Some(&(node, _)) => Err(Obstacle::at(node, sizes[node], sizes[node].linear)),
            None => Ok(()),
        }
    }

    /// Solves `x' = N·x + g` from `start`, with `g` from the last pass through the nodes. With a `tube`, the result bounds
    /// the remainders for as long as they stay within that.
    fn compare(&mut self, step: Measured, start: &[f64], tube: &[f64]) -> Result<(), Obstacle> {
        let (circuit, dim, sizes) = (step.circuit, start.len(), &step.norms.sizes);
        // Each variable has its next term, and the part of the tube that Picard's iteration has left.
        self.linear.clear();
        self.linear.extend(start.iter().zip(tube).map(|(&start, &tube)| [start, tube]));
        self.bounds.clear();
        self.bounds.resize(dim, 0.0);
        for k in 1..=MOST_TERMS + dim {
            self.linear.truncate(dim);
            for (operation, local) in circuit.nodes.iter().zip(&self.locals).skip(dim) {
                self.linear.push(inherited(operation, local.gains, &self.linear).map(up));
            }
            // An equation may be a variable, which must be read before it changes.
            let rates = self.linear.len();
            for &equation in &circuit.equations {
                self.linear.push(self.linear[equation]);
            }
            let mut is_summed = k > 1;
            for (i, &equation) in circuit.equations.iter().enumerate() {
                let ([term, rest], rounding) = (self.linear[rates + i], sizes[equation].whole + sizes[equation].linear);
                let forcing = if k == 1 { self.nodes[equation][1] + roundings(4) * rounding } else { 0.0 };
                let next = [term + forcing, rest].map(|rate| up(step.length * rate / k as f64));
                self.bounds[i] += self.linear[i][0];
                is_summed &=
                    32.0 * (next[0] + next[1]) <= self.bounds[i] + tube[i] || next[0] + next[1] < up(0.0) * 4.0;
                self.linear[i] = next;
            }
            if is_summed {
                self.bounds
                    .iter_mut()
                    .zip(&self.linear)
                    .for_each(|(bound, last)| *bound = up(*bound + last[0] + last[1]));
                return Ok(());
            }
        }
        Err(Obstacle::TOO_LONG)
    }

    /// Proves a step whose remainders start within `start`.
    pub fn enclose(&mut self, step: Measured, start: &[f64]) -> Result<(), Obstacle> {
        self.locals.clear();
        for node in 0..step.circuit.needed {
            self.locals.push(step.local(node)?);
        }
        let mut tube = vec![0.0; start.len()];
        for _ in 0..=TRIES {
            self.through_nodes(step, &tube)?;
            self.compare(step, start, &tube)?;
            if self.bounds.iter().zip(&tube).all(|(bound, tube)| bound < tube) {
                let has_outputs = step.circuit.rows.len() > tube.len();
                tube.clone_from(&self.bounds);
                return if has_outputs { self.through_nodes(step, &tube) } else { Ok(()) };
            }
            tube.iter_mut().zip(&self.bounds).for_each(|(tube, bound)| *tube = tube.max(2.0 * bound));
        }
        Err(Obstacle::TOO_LONG)
    }

    /// About `|Df|` times a vector.
    pub fn couple(&self, circuit: &DoubleCircuit, vector: &[f64]) -> Vec<f64> {
        let mut values: Vec<_> = vector.iter().map(|&entry| [entry]).collect();
        for (operation, local) in circuit.nodes.iter().zip(&self.locals).skip(vector.len()) {
            values.push(inherited(operation, local.gains, &values));
        }
        circuit.equations.iter().map(|&node| values[node][0]).collect()
    }

    /// About the spectral radius of `|Df|`, by a few powers of it from a positive vector.
    pub fn rate(&self, circuit: &DoubleCircuit, scales: &[f64]) -> f64 {
        let twice = |vector: &[f64]| self.couple(circuit, &self.couple(circuit, vector));
        let length = |vector: &[f64]| vector.iter().zip(scales).map(|(entry, scale)| entry / scale).sum::<f64>();
        let second = twice(scales);
        Some((length(&twice(&second)) / length(&second)).sqrt()).filter(|rate| rate.is_finite()).unwrap_or(0.0)
    }

    /// Turns weights on some nodes into the effect of each node on their weighted sum.
    pub fn pull_back(&self, circuit: &DoubleCircuit, weights: &mut [f64]) {
        for (node, (operation, local)) in circuit.nodes.iter().zip(&self.locals).enumerate().rev() {
            let own = weights[node];
            let mut pass = |operand: usize, gain: f64| weights[operand] += own * gain;
            match *operation {
                Operation::Variable => {}
                Operation::Sum { ref terms, .. } => terms.iter().for_each(|&(c, operand)| pass(operand, c.abs())),
                Operation::Product(a, b) => [a, b].into_iter().zip(local.gains).for_each(|(a, gain)| pass(a, gain)),
                Operation::Call(call) => pass(call.argument, local.gains[0]),
            }
        }
    }

    /// About what each node has from dropped orders, from dropped degrees, and from the error times the spread.
    pub fn parts(&self, circuit: &DoubleCircuit) -> Vec<[f64; 3]> {
        let mut parts = Vec::with_capacity(self.locals.len());
        for (operation, local) in circuit.nodes.iter().zip(&self.locals) {
            let inherited = inherited(operation, local.gains, &parts);
            parts.push(std::array::from_fn(|i| inherited[i] + local.parts[i]));
        }
        parts
    }
}
