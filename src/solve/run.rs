//! What every route to the answer shares: the problem without its resting variables, and the last
//! proved state.

use rug::{Float, Integer, Rational};

use super::problem::Problem;
use super::solution::Solution;
use crate::number::{Ball, Mag, Wide, dyadic, floor_shifted};
use crate::series::{Circuit, Kernel, MAX_SCALE};
use crate::system::Moving;

/// A ball is never made finer than this many bits below `eps`, for its digits would fill the memory.
const FINEST: f64 = 256.0;

/// `mantissa · 2^exponent`, and a radius.
pub type Value = ((Integer, i64), Mag);

/// The value that a float and a radius make.
pub fn value(mid: &Float, radius: Mag) -> Value {
    let (mantissa, exponent) = mid.to_integer_exp().expect("the middle is finite");
    ((mantissa, exponent.into()), radius)
}

#[derive(Debug)]
pub struct Run<'a> {
    pub problem: &'a Problem<'a>,
    pub kernel: Kernel,
    pub moving: &'a Moving,
    pub circuit: &'a Circuit,
    /// The variables of the circuit at `t0`.
    pub start: Vec<Rational>,
    pub last: Solution,
    /// Whether the last steps were held down by fast modes that have died out.
    pub stiff: bool,
}

impl Run<'_> {
    /// About `log2` of the radius that variable `i` of the circuit may have, at size `2^size`.
    pub fn allowed(&self, i: usize, size: f64) -> f64 {
        let is_time = self.moving.variables[i] == self.problem.system.dim();
        if is_time { f64::INFINITY } else { self.problem.tolerance.allowed(size) }
    }

    /// For each variable, `log2` of the least size that it is taken to have. One that starts at zero
    /// says nothing of its units, so the tolerance must.
    pub fn floors(&self) -> Vec<f64> {
        let sizes: Vec<f64> = self.start.iter().map(|value| Wide::from_rational(value).log2()).collect();
        let known = || sizes.iter().copied().filter(|size| size.is_finite());
        let (least, most) = (known().reduce(f64::min).unwrap_or(0.0), known().reduce(f64::max).unwrap_or(0.0));
        let floor = self.problem.tolerance.allowed(least).min(most);
        sizes.iter().map(|size| if size.is_finite() { f64::NEG_INFINITY } else { floor }).collect()
    }

    /// The whole state, given the variables of the circuit, which are below `2^(2·MAX_SCALE)`.
    pub fn solution(&self, time: Rational, values: impl Iterator<Item = Value>, steps: u64) -> Solution {
        let mut balls = self.problem.initial().values().to_vec();
        let finest = Mag::pow2((self.problem.tolerance.absolute.min(0.0) - FINEST).max(-1.1 * MAX_SCALE as f64) as i64);
        for (&variable, ((mantissa, exponent), radius)) in self.moving.variables.iter().zip(values) {
            let Some(ball) = balls.get_mut(variable) else { break };
            // An exact value keeps all its digits; another has none that mean nothing.
            let unit = if mantissa.is_zero() { finest } else { Mag::pow2(exponent).max(finest) };
            let radius = if radius.is_zero() { unit } else { radius.max(finest) };
            let grid = radius.exponent() - 9;
            let mid = floor_shifted(mantissa, exponent - grid);
            // One more unit pays for cutting the middle.
            let units = radius.shift(-grid).to_f64().ceil() as u32 + 1;
            *ball = Ball::new(dyadic(mid, grid), dyadic(units.into(), grid));
        }
        Solution::new(time, balls, steps)
    }
}
