//! Guesses, none of which enters a bound.
//!
//! The [`pilot`] foresees the precision of a run, and the [`plan`] holds it. Each step, its order and its precision
//! are chosen in [`step_size`], from the estimates of [`coefficients`]. [`functions`] chooses how a step
//! treats each function. The rest tells why a run stopped
//! ([`diagnosis`]).

pub mod coefficients;
pub mod diagnosis;
pub mod functions;
pub mod matrix;
pub mod peaks;
pub mod pilot;
pub mod plan;
pub mod scales;
pub mod step_size;

pub use diagnosis::{Diagnostics, ShortSteps, StopDiagnosis};
pub use functions::{Fit, Regimes};
pub use matrix::Matrix;
pub use peaks::Peaks;
pub use plan::{Forecast, Plan, series_time};
pub use step_size::{Situation, StepController};
