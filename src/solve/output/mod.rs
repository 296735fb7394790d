//! Dense output, events and the Jacobian. `docs/proof-along.md` has the argument.

pub mod cursor;
pub mod dense;
pub mod events;
mod interval;
pub mod record;
pub mod recorder;
pub mod sampler;
pub mod setup;

pub use cursor::Cursor;
pub use dense::Dense;
pub use events::EventPredictor;
pub use interval::TimeInterval;
pub use record::Record;
pub use recorder::PathRecorder;
pub use sampler::{Sampler, count_up_to};
pub use setup::EventSetup;
