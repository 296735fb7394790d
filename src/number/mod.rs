//! Exact rationals, balls and upward magnitudes; reading and printing them.

mod ball;
mod decimal;
pub(crate) mod limits;
pub(crate) mod literal;

pub use ball::Ball;
pub(crate) use decimal::approximate;
