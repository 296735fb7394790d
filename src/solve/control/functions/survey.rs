//! Which nodes of a system matter at a state: sizes go forwards through the program, and tolerances backwards.
//!
//! All sizes here are logarithms to base 2.

use super::values::{call, is_exponential, saturation};
use crate::number::{ExtFloat, Function, Primitive};
use crate::series::{Circuit, Coefficient, Gate, MAX_SCALE};
use crate::system::{Choices, Node, Program, Sum};

/// A call is saturated within `2^-SATURATED` of its limit, and an exponential above `2^SATURATED` is large. An argument
/// is always wanted to so many bits.
const SATURATED: f64 = 20.0;
/// A node is frozen `2^MARGIN` times nearer to its limit than it has to stay.
pub const MARGIN: f64 = 12.0;
/// The bits of its size to which an argument is known in doubles.
const RELIABLE: f64 = 46.0;
/// An alternative is avoided if `CANCELLED` more bits cancel in it.
const CANCELLED: f64 = 6.0;
/// The least size, and the least tolerance.
const LEAST: f64 = -MAX_SCALE as f64 / 2.0;

/// What is guessed of one node.
#[derive(Clone, Copy, Debug)]
struct Guess {
    /// `None` outside its domain, and for a tail far from zero.
    value: Option<ExtFloat>,
    /// Its size if nothing cancels, and that of its derivative if it is a call.
    size: f64,
    slope: f64,
    /// Its distance from a constant that it could be frozen at, and whether that is zero.
    limit: Option<(f64, bool)>,
    /// The largest exponential that it is made from, over the terms that are added to that. One inside a saturated call
    /// does not count.
    growth: f64,
    /// The bits that cancel in it, if it is a sum. A tail, and all that is made from one, has minus infinity.
    loss: f64,
}

impl Guess {
    const NONE: Self = Self { value: None, size: 0.0, slope: 0.0, limit: None, growth: f64::INFINITY, loss: 0.0 };

    fn vanishes(&self) -> bool {
        self.limit.is_some_and(|limit| limit.1)
    }

    fn is_large(&self) -> bool {
        self.growth > SATURATED
    }
}

/// The guesses at one state.
#[derive(Debug, Default)]
pub struct Survey {
    guesses: Vec<Guess>,
    /// The error that each node of the model may have.
    pub allowed: Vec<f64>,
}

fn of_call(function: Primitive, argument: Guess) -> Option<Guess> {
    let x = argument.value?;
    if matches!(function, Primitive::Tail(tail) if x.to_f64().abs() > tail.reach() / 2.0) {
        return None;
    }
    let [value, slope] = call(function, x)?;
    // An arctangent nears its limit so slowly that it holds no step back, unless its argument is an exponential.
    let is_slow = function == Primitive::Function(Function::Atan) && !argument.is_large();
    let limit = saturation(function, x).filter(|limit| limit.0 < -SATURATED && !is_slow);
    let own = if is_exponential(function) { value.log2() } else { 0.0 };
    let growth = if limit.is_some() { 0.0 } else { argument.growth.max(own) };
    // These pass through zero within a step.
    let waves = matches!(function, Primitive::Function(Function::Sin | Function::Cos));
    let [size, slope] = [value, slope].map(|x| if waves { 0.0 } else { x.log2().max(4.0 * LEAST) });
    let loss = if matches!(function, Primitive::Tail(_)) { f64::NEG_INFINITY } else { argument.loss.min(0.0) };
    Some(Guess { value: Some(value), size, slope, limit, growth, loss })
}

impl Survey {
    /// The alternative to take: the first, unless it has no value, has a far larger exponential, or cancels far more.
    fn alternative(&self, first: usize, second: usize) -> usize {
        let (a, b) = (self.guesses[first], self.guesses[second]);
        let cancels = a.loss > b.loss.max(0.0) + CANCELLED && b.growth <= a.growth.max(SATURATED);
        if cancels || a.growth > b.growth.max(SATURATED) { second } else { first }
    }

    /// Evaluates the system at variables with these values and sizes. The `thawed` nodes are not to be replaced.
    /// A sum takes its value from `sharp`, where that has one.
    pub fn evaluate(
        &mut self,
        (circuit, program): (&Circuit, &Program),
        variables: impl Iterator<Item = (ExtFloat, f64)>,
        thawed: &[usize],
        sharp: &[Option<ExtFloat>],
    ) {
        let variable =
            |(value, size): (_, f64)| Guess { value: Some(value), size: size.max(LEAST), growth: 0.0, ..Guess::NONE };
        self.guesses.clear();
        self.guesses.extend(variables.map(variable));
        for (node, gate) in circuit.gates() {
            let of = |node: usize| self.guesses[node];
            let mut guess = match (&program.nodes[node], gate) {
                (&Node::Either(first, second), _) => {
                    let taken = of(self.alternative(first, second));
                    Guess { limit: taken.limit.filter(|limit| limit.1), loss: 0.0, ..taken }
                }
                (_, Gate::Sum(sum)) => {
                    let terms = || sum.terms.iter().map(|(c, j)| (c, of(*j)));
                    let add = |total: ExtFloat, (c, x): (&_, Guess)| Some(total + near(c) * x.value?);
                    let size = terms().map(|(c, x)| c.log2 + x.size).fold(sum.constant.log2.max(LEAST), f64::max);
                    let others = terms().filter(|term| !term.1.is_large()).map(|(c, x)| c.log2 + x.size);
                    let beside = others.fold(sum.constant.log2.max(0.0), f64::max);
                    let vanishes = sum.constant.exact.is_zero() && terms().all(|term| term.1.vanishes());
                    let value =
                        sharp.get(node).copied().flatten().or_else(|| terms().try_fold(near(&sum.constant), add));
                    let largest = terms().filter_map(|(c, x)| Some(c.log2 + x.value?.log2())).fold(LEAST, f64::max);
                    let loss = largest - value.map_or(largest, ExtFloat::log2).max(LEAST);
                    Guess {
                        value,
                        loss: loss.max(0.0) + terms().map(|term| term.1.loss).fold(0.0, f64::min),
                        size,
                        slope: 0.0,
                        limit: (vanishes && !sum.terms.is_empty()).then_some((size, true)),
                        growth: terms().map(|term| term.1.growth - beside).fold(0.0, f64::max),
                    }
                }
                (_, &Gate::Product(a, b)) => {
                    let (a, b) = (of(a), of(b));
                    let (value, size) = (a.value.zip(b.value).map(|(a, b)| a * b), a.size + b.size);
                    let limit = (a.vanishes() || b.vanishes()).then_some((size, true));
                    Guess {
                        value,
                        size,
                        slope: 0.0,
                        limit,
                        growth: a.growth.max(b.growth),
                        loss: a.loss.min(b.loss).min(0.0),
                    }
                }
                (_, &Gate::Call(Primitive::Tail(_), _)) if thawed.contains(&node) => Guess::NONE,
                (_, &Gate::Call(function, argument)) => of_call(function, of(argument)).unwrap_or(Guess::NONE),
            };
            guess.limit.take_if(|_| guess.value.is_none() || thawed.contains(&node));
            self.guesses.push(guess);
        }
    }

    /// Whether doubles lose the argument of some call to cancellation.
    pub fn cancels(&self, (circuit, program): (&Circuit, &Program)) -> bool {
        let is_lost = |call: usize, scale: f64| {
            let &Gate::Call(_, a) = circuit.gate(call) else { return false };
            self.guesses[a].value.is_some_and(|value| self.guesses[a].size - RELIABLE > value.log2().max(scale))
        };
        (circuit.dim()..circuit.nodes()).any(|call| is_lost(call, 0.0))
            || program.guards.iter().any(|guard| is_lost(guard.0, f64::NEG_INFINITY))
    }

    /// The value and the size of a sum.
    pub fn sum(&self, sum: &Sum) -> (ExtFloat, f64) {
        let constant = ExtFloat::from_rational(&sum.constant);
        sum.terms.iter().fold((constant, constant.log2()), |(value, size), (c, node)| {
            let (c, guess) = (ExtFloat::from_rational(c), self.guesses[*node]);
            (value + c * guess.value.unwrap_or(ExtFloat::ZERO), size.max(c.log2() + guess.size))
        })
    }

    /// The choices under which no equation, and then no rate of an output, is off by more than its `aim`. A limit other
    /// than zero is known to `bits` bits.
    pub fn choose(&mut self, (circuit, program): (&Circuit, &Program), aims: &[f64], bits: f64) -> Choices {
        let (mut choices, mut enclosed) = (Choices::default(), vec![false; circuit.nodes()]);
        // A node that the model does not need allows NaN, which `min` passes over.
        let mut allowed = vec![f64::NAN; circuit.nodes()];
        let want = |allowed: &mut [f64], node: usize, error: f64| allowed[node] = allowed[node].min(error);
        for (equation, aim) in circuit.equations.iter().zip(aims) {
            equation.terms.iter().for_each(|(c, node)| want(&mut allowed, *node, aim - c.log2));
        }
        for (output, aim) in program.outputs.iter().zip(&aims[circuit.dim()..]) {
            let terms = output.rate.terms.iter();
            terms.for_each(|(c, node)| want(&mut allowed, *node, aim - ExtFloat::from_rational(c).log2()));
        }
        program.guards.iter().for_each(|guard| want(&mut allowed, guard.0, -LEAST));
        for node in (circuit.dim()..circuit.nodes()).rev() {
            let (guess, gate) = (self.guesses[node], circuit.gate(node));
            let taken = if let Node::Either(a, b) = program.nodes[node] { Some(self.alternative(a, b)) } else { None };
            let mut error = allowed[node];
            if let Some((distance, is_zero)) = guess.limit.filter(|_| !error.is_nan() && taken.is_none()) {
                allowed[node] = error.max(if is_zero { LEAST } else { -bits });
                if distance < allowed[node] - MARGIN {
                    let is_positive = matches!(*gate, Gate::Call(_, a) if self.guesses[a].value > Some(ExtFloat::ZERO));
                    choices.frozen.insert(node, is_positive);
                    (enclosed[node], error) = (true, f64::NAN);
                }
            }
            match (taken, gate) {
                (Some(taken), _) if !error.is_nan() => {
                    want(&mut allowed, taken, error);
                    choices
                        .seconds
                        .extend(matches!(program.nodes[node], Node::Either(a, _) if a != taken).then_some(node));
                }
                (_, Gate::Sum(sum)) if !error.is_nan() => {
                    sum.terms.iter().for_each(|(c, j)| want(&mut allowed, *j, error - c.log2));
                }
                (_, &Gate::Product(a, b)) if !error.is_nan() => {
                    want(&mut allowed, a, error - self.guesses[b].size);
                    want(&mut allowed, b, error - self.guesses[a].size);
                }
                (_, &Gate::Call(function, a)) if !error.is_nan() => {
                    let has_edge = matches!(function, Primitive::Root(_) | Primitive::Function(Function::Log));
                    let scale = if has_edge { self.guesses[a].value.map_or(0.0, ExtFloat::log2) } else { 0.0 };
                    want(&mut allowed, a, (error - guess.slope).min(scale - SATURATED));
                }
                _ if !enclosed[node] => {}
                (Some(taken), _) => enclosed[taken] = true,
                // Intervals would not follow the argument of a steep function closely enough.
                (_, &Gate::Call(_, a)) if !self.guesses[a].is_large() => {
                    if guess.limit.is_some() || guess.is_large() {
                        want(&mut allowed, a, self.guesses[a].value.map_or(0.0, ExtFloat::log2) - SATURATED);
                        choices.watched.push(a);
                    }
                }
                _ => program.nodes[node].operands().for_each(|operand| enclosed[operand] = true),
            }
        }
        self.allowed = allowed;
        choices
    }
}

fn near(coefficient: &Coefficient) -> ExtFloat {
    coefficient.near.guess()
}
