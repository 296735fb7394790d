//! The choices of a run that are not the caller's. Tests make them differently, to come close to the bounds.

use crate::proof::SetKind;
use crate::series::Kernel;
use std::time::Duration;

/// Every choice is sound, and the default is the fastest.
#[derive(Clone, Copy, Debug)]
pub struct Policy {
    pub kernel: Kernel,
    /// If given, it carries the error whatever that costs.
    pub error_set: Option<SetKind>,
    /// If given, it holds until an attempt has failed.
    pub unguarded: Option<Unguarded>,
    /// Whether a box of inputs is followed again where its linear part is not sharp.
    pub has_taylor_models: bool,
    /// If given, the result is that of Taylor models wherever they prove a state.
    pub coarse: Option<Coarse>,
    /// The work between two looks at the limits, and the time between two calls of the progress callback.
    pub poll_work: usize,
    pub report_interval: Duration,
}

/// An attempt with no guard bits, which accepts any defect.
#[derive(Clone, Copy, Debug)]
pub struct Unguarded {
    pub bits: f64,
    pub carry_bits: f64,
    /// The precision of real initial values and constants.
    pub real_bits: u32,
    /// The accuracy to which functions are replaced by their limits and by polynomials.
    pub model_bits: f64,
    /// The share of the chosen order that a step gets.
    pub orders: f64,
    /// Whether steps are twice as long as they were chosen.
    pub long_steps: bool,
}

/// Taylor models of a wide set, of which no piece is followed again to make a result sharper.
#[derive(Clone, Copy, Debug)]
pub struct Coarse {
    /// The highest degree in the inputs.
    pub degree: usize,
    /// The share of the set's width that a step may lose.
    pub accuracy: f64,
}

impl Default for Policy {
    fn default() -> Self {
        // That much work takes well under a millisecond.
        let (poll_work, report_interval) = (1 << 17, Duration::from_millis(100));
        Self {
            kernel: Kernel::best(),
            error_set: None,
            unguarded: None,
            has_taylor_models: true,
            coarse: None,
            poll_work,
            report_interval,
        }
    }
}
