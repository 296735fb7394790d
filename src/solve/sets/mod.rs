//! Wide sets: the inputs are cut into pieces, each is followed as a Taylor model, and those that spoil a result are
//! followed again more accurately.
//!
//! The order is `chain`, `goal`, `field`, `problem`, `ledger`, `control`, `piece`, `flow`, `measure`, `flowpipe`,
//! `diagnosis`.

mod chain;
mod control;
mod diagnosis;
mod field;
mod flow;
mod flowpipe;
mod goal;
mod ledger;
mod measure;
mod piece;
mod problem;

pub use diagnosis::{Fate, diagnose};
pub use flowpipe::{Flowpipe, Found, Keep};
pub use goal::Goal;
pub use ledger::Failure;
pub use measure::Query;
pub use piece::Region;
pub use problem::WideProblem;
