//! Making constants of the variables whose equation is `k' = 0` and whose value is a real number, of calls on them, and of
//! a forcing or a saturated call over a range of times.

use super::node::{Node, Program, Sum};
use super::stationary::ReducedProgram;
use crate::number::{Ball, Interval, Mag};
use std::iter::repeat_n;

/// A call is saturated if its value has a radius below `2^SATURATED`, although that of its argument is above 1.
const SATURATED: i64 = -16;

/// Whether an interval is bounded, with a radius below `2^exponent`.
fn is_within(value: &Interval, exponent: i64) -> bool {
    value.to_ball(64).is_some_and(|ball| ball.radius < Mag::pow2(exponent))
}

impl Program {
    /// Makes a node the midpoint of a ball.
    fn pin(&mut self, node: usize, ball: &Ball) {
        self.nodes[node] = Node::Sum(Sum::constant(ball.exact_mid().clone()));
        self.radii.insert(node, ball.exact_radius().clone());
    }

    /// Works out, to `bits` bits, each call that no variable enters.
    fn fold_calls(&mut self, bits: u32) {
        for (node, value) in self.enclose(vec![None; self.dim()], bits).into_iter().enumerate() {
            if let (Node::Call(..) | Node::Either(..), Some(value)) = (&self.nodes[node], value)
                && value.is_bounded()
            {
                self.pin(node, &value.ball());
            }
        }
        self.guards.retain(|guard| !self.radii.contains_key(&guard.0));
        self.prune();
    }

    /// The program without its last variable, the time, and without outputs. At each of the `times` it has the same
    /// right-hand side and the same domain, for some values of its real constants. `bits` is the precision.
    ///
    /// Calls that are saturated while the other variables are within `sides` become constants too. The flag tells
    /// whether there are any: the program then holds only there.
    pub fn during(&self, times: Interval, sides: Vec<Interval>, bits: u32) -> (Self, bool) {
        let (mut program, time) = (Self { outputs: Vec::new(), has_time: false, ..self.clone() }, self.dim() - 1);
        let values = self.enclose(repeat_n(None, time).chain([Some(times.clone())]), bits);
        for (node, value) in values.into_iter().enumerate() {
            value.filter(Interval::is_bounded).iter().for_each(|value| program.pin(node, &value.ball()));
        }
        program.equations.pop();
        program.guards.retain(|guard| !program.radii.contains_key(&guard.0));

        let values = self.enclose(sides.into_iter().chain([times]).map(Some), bits);
        let mut is_local = false;
        for (node, value) in values.iter().enumerate() {
            if let (&Node::Call(_, argument), Some(value)) = (&program.nodes[node], value)
                && is_within(value, SATURATED)
                && values[argument].as_ref().is_some_and(|argument| !is_within(argument, 0))
            {
                program.pin(node, &value.ball());
                is_local = true;
            }
        }
        program.guards.retain(|guard| !is_local || values[guard.0].is_none());
        program.prune();
        (program, is_local)
    }
}

impl ReducedProgram {
    /// Turns each variable that has no equation but `k' = 0` into a gate, if `value` gives a ball
    /// for its former number. Calls on constants become gates too, in arithmetic of `bits` bits.
    pub fn inline_constants(&mut self, value: impl Fn(usize) -> Option<Ball>, bits: u32) {
        let (program, dim) = (&mut self.program, self.variables.len());
        let ball = |i: usize| (program.equations[i] == Sum::default()).then(|| value(self.variables[i])).flatten();
        let balls: Vec<Option<Ball>> = (0..dim).map(ball).collect();
        let (kept, pinned): (Vec<usize>, Vec<usize>) = (0..dim).partition(|&i| balls[i].is_none());
        if !pinned.is_empty() {
            balls.iter().enumerate().for_each(|(i, ball)| ball.iter().for_each(|ball| program.pin(i, ball)));
            program.equations = kept.iter().map(|&i| std::mem::take(&mut program.equations[i])).collect();
            program.reorder(kept.iter().copied().chain(pinned).chain(dim..program.nodes.len()));
            self.variables = kept.iter().map(|&i| self.variables[i]).collect();
        }
        if !program.is_polynomial() {
            program.fold_calls(bits);
        }
    }
}
