//! Making constants of the variables whose equation is `k' = 0` and whose value is a real number, of calls on them, and of
//! a forcing over a range of times.

use super::node::{Node, Program, Sum};
use super::stationary::ReducedProgram;
use crate::number::{Ball, Interval};
use std::iter::repeat_n;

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
    pub fn during(&self, times: Interval, bits: u32) -> Self {
        let (mut program, time) = (Self { outputs: Vec::new(), has_time: false, ..self.clone() }, self.dim() - 1);
        let values = self.enclose(repeat_n(None, time).chain([Some(times)]), bits);
        for (node, value) in values.into_iter().enumerate() {
            value.filter(Interval::is_bounded).iter().for_each(|value| program.pin(node, &value.ball()));
        }
        program.equations.pop();
        program.guards.retain(|guard| !program.radii.contains_key(&guard.0));
        program.prune();
        program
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
