//! The Taylor series of one step, in fixed point and with bounds on its rounding. `docs/kernels.md` is the guide.
//!
//! Each module uses only those before it, in the order `interrupt`, `simd`, `circuit`, `format`, `kernel`, `digits`,
//! `multidouble`, `multivariate`, `choice`, `candidate`, `estimate`. No bound may rest on [`estimate`].

mod candidate;
mod choice;
mod circuit;
mod digits;
pub mod estimate;
mod format;
mod interrupt;
mod kernel;
mod multidouble;
mod multivariate;
mod simd;
#[cfg(test)]
mod tests;

pub use candidate::Series;
pub use choice::Kernel;
pub use circuit::{Batches, Circuit, Coefficient, Gate, Linear};
#[cfg(test)]
pub use digits::product::Scheme;
pub use digits::product::pool::Threads;
pub use format::{Fixed, MAX_BITS, MAX_SCALE, Packed, Shape, Step};
pub use interrupt::{Interrupt, Interrupted, SeriesError};
pub use kernel::VariationalRecurrence;
pub use multidouble::{DoubleRows, MULTIDOUBLE_BITS};
pub use multivariate::{Basis, CHORD, Call, DoubleCircuit, Expansion, MOST_ORDER, Operation, Orders, Start};
pub use simd::{Doubles, Integers, Job, LANES, Lanes, Simd, no_unroll};
