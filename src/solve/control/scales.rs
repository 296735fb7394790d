//! The sizes that the variables are taken to have, and the radii to aim at.

use super::step_size::largest;
use crate::number::{ExtFloat, Interval};
use crate::solve::problem::PreparedProblem;
use std::convert::Infallible;

/// With uncertain inputs, a first attempt aims between `2^-12` and `2^-32` of the narrowest: less would widen the
/// result, and more is most often in vain. For that it aims at no less than `2^-MOST_EXTRA` of the tolerance.
const BELOW_INPUTS: (f64, f64) = (12.0, 32.0);
const MOST_EXTRA: f64 = 48.0;

/// A size is handed on to variables that start at zero through at most `PASSES` equations in turn.
const PASSES: usize = 8;

impl PreparedProblem<'_> {
    /// About `log2` of the radius to aim at, for a value of size `2^size`.
    pub fn sought(&self, size: f64) -> f64 {
        let allowed = self.problem.tolerance.allowed(size);
        let near = |narrowest: f64| allowed.clamp(narrowest - BELOW_INPUTS.1, narrowest - BELOW_INPUTS.0);
        self.narrowest.map_or(allowed, near).max(allowed - MOST_EXTRA)
    }

    /// About `log2` of the radius that variable `i` of the circuit may have, at size `2^size`.
    pub fn allowed(&self, i: usize, size: f64) -> f64 {
        let is_hidden = self.reduced.variables[i] >= self.problem.y0.len();
        if is_hidden { f64::INFINITY } else { self.sought(size) }
    }

    /// For each variable, `log2` of the least size that it is taken to have. One that starts at zero
    /// says nothing of its units, so the tolerance must, unless it cannot get so far.
    pub fn floors(&self) -> Vec<f64> {
        let sizes: Vec<f64> = self.initial.centre().iter().map(|value| ExtFloat::from_rational(value).log2()).collect();
        let known = || sizes.iter().copied().filter(|size| size.is_finite());
        let (least, most) = (known().reduce(f64::min).unwrap_or(0.0), known().reduce(f64::max).unwrap_or(0.0));
        let attainable = if known().count() == sizes.len() { sizes.clone() } else { self.attainable(sizes.clone()) };
        let floor = |attainable: f64| {
            let attainable = if attainable.is_finite() { attainable } else { f64::INFINITY };
            self.sought(least.min(attainable)).min(most).min(attainable)
        };
        sizes
            .iter()
            .zip(attainable)
            .map(|(size, attainable)| if size.is_finite() { f64::NEG_INFINITY } else { floor(attainable) })
            .collect()
    }

    /// If [tails are followed](Self::follows_tails): about `log2` of each node at the start that is small and not zero.
    fn calls_at_start(&self) -> Vec<Option<f64>> {
        let Some(program) = self.circuit.functions.as_ref().filter(|_| self.follows_tails) else { return Vec::new() };
        let start = self.initial.centre().iter().map(|value| Some(Interval::Exact(value.clone())));
        let size = |value: Option<Interval>| {
            let ball = value.filter(|value| value.check_not_zero().is_ok())?.to_ball_f64()?;
            Some(ball.guess().log2().min(0.0))
        };
        program.enclose(start, 64).into_iter().map(size).collect()
    }

    /// About `log2` of the size that each variable can reach from the given ones, if nothing cancels.
    /// In a short time, or with small coefficients, that is far below the size of the others.
    fn attainable(&self, mut sizes: Vec<f64>) -> Vec<f64> {
        let span = ExtFloat::from_rational(&self.problem.span.signed()).log2();
        let calls = self.calls_at_start();
        for _ in 0..PASSES {
            let Ok(()) = self.circuit.evaluate_calls(
                &mut sizes,
                |_, sum, sizes| largest(sum, sizes).max(sum.constant.log2),
                |_, (a, b), sizes| sizes[a] + sizes[b],
                |node, _, _| Ok::<_, Infallible>(calls.get(node).copied().flatten().unwrap_or(0.0)),
            );
            for (i, equation) in self.circuit.equations.iter().enumerate() {
                sizes[i] = sizes[i].max(span + largest(equation, &sizes).max(equation.constant.log2));
            }
        }
        sizes
    }
}
