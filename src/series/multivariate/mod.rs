//! The Taylor series of one step in doubles, with polynomials in the uncertain inputs as its coefficients.
//!
//! The order is `basis`, `circuit`, `product`, `block`, `expansion`.

mod basis;
mod block;
mod circuit;
mod expansion;
mod product;
#[cfg(test)]
mod tests;

pub use basis::Basis;
pub use circuit::{Call, DoubleCircuit, Operation};
pub use expansion::{CHORD, Expansion, MOST_ORDER, Orders, Start};
