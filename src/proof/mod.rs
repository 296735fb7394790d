//! The bounds of the method: what a step, a shortcut and an event are proved by. `docs/proof.md` has the argument,
//! and `docs/architecture.md` lists all else that a ball depends on.
//!
//! Each module uses only those before it, in the order `step`, `regime`, `set`, `taylor_model`, `state`, `events`,
//! `flowpipe`, `shortcut`, `paper`. Guesses come in as arguments, and can make a bound looser but never wrong.

mod events;
mod flowpipe;
mod paper;
mod regime;
mod set;
mod shortcut;
mod state;
mod step;
mod taylor_model;

pub use events::function::{EventEvaluator, Input};
pub use events::order::{Crossings, Doubt};
pub use events::sign::{RootEnclosure, Search};
pub use events::start::Start;
pub use events::zeros::sieve;
pub use flowpipe::{BoxModel, Cause, Crossing, Extremes, Passage, Prover, Range, Segment, SetCrossings, SetSearch};
pub use flowpipe::{SetWindow, StepPlan, Unsure, WideSet, WideStep};
pub use paper::majorant::{ball_about, exp_minus, norm_power, step_error};
pub use paper::measures::Measures;
pub use paper::rounding::{coefficient_error, leverage, sum};
pub use regime::circuits::{Regime, hull};
pub use regime::reference::NoStart;
pub use set::SetKind;
pub use set::initial_box::{InitialBox, inner_ball};
pub use set::log_norm::LogNormTrial;
pub use shortcut::exponential::{Generator, Row, weighted_norm};
pub use shortcut::powers::Powers;
pub use shortcut::trapping_region::{Decay, TrappingRegion, combine, field_at};
pub use state::initial::InitialSet;
pub use state::time::TimeSpan;
pub use state::{ProvedState, Trial, ValidatedStep};
pub use step::displacement::widened;
pub use step::jacobian::Jacobian;
pub use step::{Effort, Refusal};
pub use taylor_model::curve::Curve;
pub use taylor_model::double::TaylorModelF64;
pub use taylor_model::range::{Extent, extent};
pub use taylor_model::short::{ShortCurve, StepTimes};
pub use taylor_model::{Errors, TaylorModel};
