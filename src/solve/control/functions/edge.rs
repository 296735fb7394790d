//! Telling which expression, if any, is nearing the edge of its domain.

use crate::number::{ExtFloat, Function, Primitive};
use crate::proof::{Regime, ValidatedStep};
use crate::series::Gate;
use std::f64::consts::LOG2_E;

/// Near an edge, a step is a fixed share of the way there, and its guard grows by more than the factor `2^LEAST_GAIN`.
const LEAST_GAIN: f64 = 1.0 / 1024.0;
/// A run heads for an edge after `APPROACH` such steps. Any other step takes `SETBACK` off the count.
const APPROACH: u32 = 16;
const SETBACK: u32 = 4;

/// What a change in a call that guards a domain is measured against, given its value. Each is unbounded at its edge.
fn unit(regime: &Regime, call: usize, value: ExtFloat) -> Option<ExtFloat> {
    match regime.model.gate(call) {
        Gate::Call(Primitive::Function(Function::Log), _) => Some(ExtFloat::new(-1.0)),
        _ => (!value.is_zero()).then_some(value),
    }
}

/// The number of the expression that neared its edge the fastest in a step, if any did. `terms` has the first two
/// coefficients of a node of the expanded circuit.
fn nearest(regime: &Regime, terms: impl Fn(usize) -> [ExtFloat; 2]) -> Option<usize> {
    let (mut most, mut nearest) = (LEAST_GAIN, None);
    for &(call, expression) in &regime.guards {
        let [value, change] = terms(regime.model.link(call));
        let gain = unit(regime, call, value).map_or(0.0, |unit| LOG2_E * (change / unit).to_f64());
        if gain > most {
            (most, nearest) = (gain, Some(expression));
        }
    }
    nearest
}

/// For how many of the last steps a run has neared an edge.
#[derive(Debug, Default)]
pub struct Approach(u32);

impl Approach {
    /// Takes in a step; `terms` is as in [`nearest`].
    pub fn note(&mut self, regime: &Regime, terms: impl Fn(usize) -> [ExtFloat; 2]) {
        let is_nearer = nearest(regime, terms).is_some();
        self.0 = if is_nearer { (self.0 + 1).min(2 * APPROACH) } else { self.0.saturating_sub(SETBACK) };
    }

    pub fn is_steady(&self) -> bool {
        self.0 >= APPROACH
    }
}

/// What the last step showed of the calls that guard a domain.
#[derive(Debug, Default)]
pub struct Edges {
    /// The number of the expression that neared its edge the fastest, if any did.
    pub nearest: Option<usize>,
    /// `log2` of the largest relative error of a guard.
    pub blur: f64,
}

impl Edges {
    pub fn note(&mut self, step: &ValidatedStep) {
        let Some((regime, errors)) = step.guards() else { return };
        let terms = |node: usize| [0, 1].map(|k| step.series().coefficient(node, k).guess());
        let blurs = regime.guards.iter().zip(errors).filter_map(|(&(call, _), error)| {
            Some(error.guess().log2() - unit(regime, call, terms(regime.model.link(call))[0])?.log2())
        });
        (self.nearest, self.blur) = (nearest(regime, terms), blurs.fold(f64::NEG_INFINITY, f64::max));
    }
}
