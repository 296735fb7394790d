//! How far the polynomial of a call is from the function of its argument's polynomial.

use super::bounds::{HUGE, TINY, roundings, up};
use super::sizes::{Dropped, Norms, Sizes};
use crate::number::{Function, Interval, Mag, Primitive};
use crate::proof::step::curvature::{CallSizes, remainder};
use crate::series::{Call, DoubleCircuit, Expansion, Operation};
use rug::Float;
use rug::float::Round;

/// The precision at which functions are enclosed.
const BITS: u32 = 64;

/// What most stands in the way of a step. It is a guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Length,
    Width,
    Error,
}

/// Why a step was not proved.
#[derive(Clone, Copy, Debug)]
pub struct Obstacle {
    pub cause: Cause,
    /// The argument of the call that could not be bounded, if that is why.
    pub argument: Option<usize>,
}

impl Obstacle {
    pub(super) const TOO_LONG: Self = Self { cause: Cause::Length, argument: None };

    /// For an argument with these sizes, which is known up to `error`.
    pub(super) fn at(argument: usize, sizes: Sizes, error: f64) -> Self {
        let (width, length) = (sizes.initial_spread, sizes.variation - sizes.initial_spread);
        let cause = match () {
            () if 2.0 * length > width.max(error) => Cause::Length,
            () if error > width => Cause::Error,
            () => Cause::Width,
        };
        Self { cause, argument: Some(argument) }
    }
}

/// Bounds on a call `W ≈ g(U)` with the slope `c·G`, at every point of the cube and the step.
#[derive(Clone, Copy, Debug)]
pub struct CallBounds {
    /// On `|W - g(U)|` and `|c·G - g'(U)|`. They are infinite unless `U` is proved to lie in the domain.
    pub error: f64,
    pub slope_error: f64,
    /// On `|g(U)|` and `|g'(U)|`.
    pub value: f64,
    pub slope: f64,
    /// About the share of the error that is due to dropped orders, and to dropped degrees.
    pub shares: [f64; 2],
}

/// A double and its distance from all of `g([low, high])`.
fn enclose(function: Primitive, [low, high]: [f64; 2], near: Option<f64>) -> Option<[f64; 2]> {
    let argument = (low.is_finite() && high.is_finite()).then(|| [low, high].map(|end| Float::with_val(BITS, end)))?;
    let [low, high] = argument;
    let (low, high) = function.apply(&Interval::Between(low, high), BITS).ok()?.ends(BITS);
    let (low, high) = (low.to_f64_round(Round::Down), high.to_f64_round(Round::Up));
    let mid = near.unwrap_or(low / 2.0 + high / 2.0);
    (low > -HUGE && high < HUGE).then(|| [mid, up((high - mid).max(mid - low))])
}

/// The value of a function, and a bound on its error.
pub fn value(function: Primitive, x: f64) -> Option<[f64; 2]> {
    enclose(function, [x; 2], None)
}

/// Bounds `|W - g(u)|` for all `u` within `margin` of `U`, by the range of `g`.
pub fn distance_by_range(
    expansion: &Expansion,
    norms: &Norms,
    (node, call): (usize, Call),
    margin: f64,
) -> Option<f64> {
    let (mid, radius) = (expansion.value(call.argument), up(norms.sizes[call.argument].variation + margin));
    let range = [(mid - radius).next_down(), (mid + radius).next_up()];
    Some(up(enclose(call.function, range, Some(expansion.value(node)))?[1] + norms.sizes[node].variation))
}

impl CallBounds {
    const NONE: Self =
        Self { error: f64::INFINITY, slope_error: f64::INFINITY, value: f64::INFINITY, slope: 0.0, shares: [0.0; 2] };

    /// Bounds `|g(U + τ) - g(U) - g'(U)·τ|` for `|τ| <= distance`, and proves those points to lie in the domain.
    pub fn curvature(&self, function: Primitive, argument: f64, distance: f64) -> Option<f64> {
        (self.value + self.slope + distance < HUGE).then_some(())?;
        let sizes = CallSizes { value: Mag::new(self.value), slope: Mag::new(self.slope) };
        Some(remainder(function, sizes, || Mag::new(argument), Mag::new(distance))?.to_f64())
            .filter(|&bound| bound < HUGE)
    }
}

/// For a call whose slope is a polynomial in itself or its partner, and whose polynomial is at most `size`: a Lipschitz
/// constant of the former, and the largest error for which that holds.
fn lipschitz(function: Primitive, size: f64) -> Option<[f64; 2]> {
    use Function::{Cos, Cosh, Exp, Expm1, Sin, Sinh, Tan, Tanh};
    match function {
        Primitive::Bell | Primitive::Function(Exp | Expm1 | Sin | Cos | Sinh | Cosh) => Some([1.0, HUGE]),
        Primitive::Function(Tan | Tanh) => Some([up(2.0 * size + 0.125), 0.125]),
        Primitive::Root(q) => {
            let rate = (0..q).fold(1.0 + 1.0 / f64::from(q), |power, _| power * size * 1.0625);
            Some([up(rate), size / 16.0])
        }
        _ => None,
    }
}

/// For each node of a slope, its distance from the exact polynomial in the calls and the program's own nodes.
pub(super) fn own_errors(circuit: &DoubleCircuit, expansion: &Expansion, norms: &Norms) -> Vec<f64> {
    let (mut errors, size) = (vec![0.0; circuit.needed], |node: usize| norms.sizes[node].whole);
    for operation in &circuit.nodes[circuit.needed..] {
        errors.push(match *operation {
            Operation::Sum { constant, ref terms, .. } => {
                let rounding = roundings(terms.len() + 4);
                let term = |&(c, node): &(f64, usize)| c.abs() * (errors[node] + rounding * size(node));
                up(terms.iter().map(term).sum::<f64>() + rounding * constant.abs())
            }
            Operation::Product(a, b) => {
                let inherited = size(a) * errors[b] + size(b) * errors[a] + errors[a] * errors[b];
                up(inherited + norms.dropped(expansion, [a, b], false).total())
            }
            Operation::Variable | Operation::Call(_) => 0.0,
        });
    }
    errors
}

/// Sets the bounds of each call, by node. `starts` has the errors of their values at the centre.
pub fn bound(
    circuit: &DoubleCircuit,
    expansion: &Expansion,
    norms: &Norms,
    starts: &[f64],
    bounds: &mut Vec<CallBounds>,
) {
    bounds.clear();
    if circuit.calls().next().is_none() {
        return;
    }
    bounds.resize(circuit.nodes.len(), CallBounds::NONE);
    let (own, sizes) = (own_errors(circuit, expansion, norms), &norms.sizes);
    let mut dropped = vec![Dropped::default(); circuit.nodes.len()];
    circuit
        .calls()
        .for_each(|(node, call)| dropped[node] = norms.dropped(expansion, [call.argument, call.slope], true));
    let residual = |node: usize, call: Call| starts[node] + call.coefficient.abs() * dropped[node].total();
    let finish = |node: usize, call: Call, error: f64, slope_error: f64| CallBounds {
        error,
        slope_error,
        value: up(sizes[node].whole + error),
        slope: up(call.coefficient.abs() * sizes[call.slope].whole + slope_error),
        shares: [dropped[node].orders, dropped[node].degrees].map(|part| part / (residual(node, call) + TINY)),
    };
    for (node, call) in circuit.calls() {
        let Some([rate, most]) = lipschitz(call.function, sizes[node].whole) else { continue };
        let variation = sizes[call.argument].variation;
        let partner = match circuit.nodes[call.slope] {
            Operation::Call(partner) => residual(call.slope, partner),
            _ => 0.0,
        };
        let inherited = call.coefficient.abs() * (own[call.slope] + roundings(2) * sizes[call.slope].whole);
        let Some(exponent) = Some(up(rate * variation)).filter(|&exponent| exponent < 100.0) else { continue };
        let error =
            up(up(residual(node, call).max(partner) + inherited * variation) * Mag::new(exponent).exp().to_f64());
        if error < most {
            bounds[node] = finish(node, call, error, up(inherited + rate * error));
        }
    }
    for (node, call) in circuit.calls().filter(|call| lipschitz(call.1.function, 1.0).is_none()) {
        let Operation::Call(slope) = circuit.nodes[call.slope] else { unreachable!("its slope is a call") };
        let (inner, shift) = (bounds[call.slope], own[slope.argument]);
        let Some(curvature) = inner.curvature(slope.function, sizes[slope.argument].whole, shift) else { continue };
        let slope_error = up(call.coefficient.abs() * (inner.error + inner.slope * shift + curvature));
        let error = up(residual(node, call) + slope_error * sizes[call.argument].variation);
        bounds[node] = finish(node, call, error, slope_error);
    }
}
