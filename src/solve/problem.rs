//! The arguments of a solve, read and checked.

use rug::Rational;

use super::Options;
use super::solution::Solution;
use super::tolerance::Tolerance;
use crate::number::Ball;
use crate::system::{Program, constant};
use crate::{Error, System};

/// An initial value problem, in exact numbers.
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    pub system: &'a System,
    pub program: &'a Program,
    pub t0: Rational,
    pub t: Rational,
    /// The caller's variables at `t0`, and then the time if the program has it.
    pub start: Vec<Rational>,
    pub tolerance: Tolerance,
}

impl<'a> Problem<'a> {
    pub fn read(
        system: &'a System,
        t0: &str,
        y0: &[&str],
        t: &str,
        eps: &str,
        options: &Options,
    ) -> Result<Self, Error> {
        if y0.len() != system.dim() {
            return Err(Error::InvalidArgument(format!(
                "y0 has length {}, but the system has dimension {}: give one value for each variable",
                y0.len(),
                system.dim()
            )));
        }
        let t0 = constant("t0", t0)?;
        let value = |(i, text): (usize, &&str)| constant(&format!("y0[{i}]"), text);
        let mut start = y0.iter().enumerate().map(value).collect::<Result<Vec<_>, _>>()?;
        let (t, eps) = (constant("t", t)?, constant("eps", eps)?);
        let tolerance = Tolerance::new(eps, options.relative.clone())?;
        let program = system.program()?;
        start.extend(program.has_time.then(|| t0.clone()));
        Ok(Self { system, program, t0, t, start, tolerance })
    }

    /// `t - t0`.
    pub fn span(&self) -> Rational {
        Rational::from(&self.t - &self.t0)
    }

    /// The exact state at `t0`.
    pub fn initial(&self) -> Solution {
        let exact = |value: &Rational| Ball::new(value.clone(), Rational::new());
        let values = self.start[..self.system.dim()].iter().map(exact);
        Solution::new(self.t0.clone(), values.collect(), 0)
    }
}
