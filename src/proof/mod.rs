//! All that the guarantee rests on. `docs/proof.md` has the argument.

mod defect;
mod ellipsoid;
mod frame;
mod growth;
mod step;
mod tangent;

pub use step::{Effort, Prover, Refusal};

use crate::number::Mag;

/// Bounds the relative error of `n` roundings to nearest in a row, for `n` up to 2^40.
#[inline(always)]
fn roundings(n: usize) -> Mag {
    (Mag::count(n) * Mag::new(1.01)).shift(-53)
}
