//! Wide sets, as Taylor models in the uncertain inputs. `docs/proof-sets.md` has the argument.
//!
//! The order is `bounds`, `model`, `range`, `segment`, `set`, `sizes`, `calls`, `remainder`, `step`, `crossing`.

mod bounds;
mod calls;
mod crossing;
mod model;
mod range;
mod remainder;
mod segment;
mod set;
mod sizes;
mod step;
#[cfg(test)]
mod tests;

pub use calls::Cause;
pub use crossing::{Crossing, Passage, SetCrossings, SetSearch, Unsure};
pub use model::BoxModel;
pub use range::{Extremes, Range};
pub use segment::{Segment, SetWindow};
pub use set::WideSet;
pub use step::{Prover, StepPlan, WideStep};
