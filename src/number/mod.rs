//! Exact rationals, balls and upward magnitudes; reading and printing them.

mod ball;
mod bounds;
mod decimal;
mod dyadic;
mod enclosure;
mod function;
mod interval;
pub(crate) mod limits;
pub(crate) mod literal;
mod mag;
mod quantity;
mod wide;

pub use ball::Ball;
pub(crate) use bounds::{Bounds, Trouble, exact_root};
pub(crate) use decimal::approximate;
pub(crate) use dyadic::{dyadic, floor_scaled, floor_shifted};
pub(crate) use enclosure::Enclosure;
pub(crate) use function::Function;
pub(crate) use interval::Interval;
pub(crate) use mag::{Mag, Near};
pub(crate) use quantity::{Flaw, Quantity};
pub(crate) use wide::{Wide, pow2, rough_log2};

#[cfg(test)]
mod tests;
