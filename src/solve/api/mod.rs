//! What a caller passes and gets.

pub mod grid;
pub mod options;
pub mod outcome;
pub mod policy;
pub mod row;
pub mod solution;
pub mod tolerance;

pub use grid::{WriteRow, all_finite, finite};
pub use options::{Direction, Options};
pub use outcome::{Outcome, Reason, Stopped};
pub use policy::{Policy, Unguarded};
pub use row::{Row, exact, out_of_range};
pub use solution::{DenseOutput, Event, Path, Solution};
pub use tolerance::{Tolerance, Verdict};
