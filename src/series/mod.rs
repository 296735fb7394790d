//! Taylor coefficients: guessed in doubles, then computed in fixed point.

mod circuit;
mod digits;
mod expansion;
mod fixed;
mod kernel;
mod linear;
mod planes;
mod real;
mod shape;
mod taylor;

pub use circuit::{Circuit, Gate, Linear};
pub use expansion::{Fault, Series};
pub use fixed::Fixed;
pub use kernel::Kernel;
pub use real::{Dual, Real};
pub use shape::{MAX_BITS, MAX_SCALE, Shape, Step};
pub use taylor::Taylor;

/// The caller wants the work to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halt;

/// Told of work as it is done, so that a limit or a cancel takes effect inside a long step.
pub trait Pulse {
    /// `work` is a rough count of multiplications since the last call.
    fn beat(&mut self, work: usize) -> Result<(), Halt>;
}

/// Never halts.
#[cfg(test)]
impl Pulse for () {
    fn beat(&mut self, _: usize) -> Result<(), Halt> {
        Ok(())
    }
}

#[cfg(test)]
mod tests;
