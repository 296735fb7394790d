//! Dense output, events and the Jacobian. `docs/proof-along.md` has the argument.

pub mod cursor;
pub mod dense;
pub mod events;
pub mod record;
pub mod recorder;
pub mod sampler;
pub mod setup;
mod window;

pub use cursor::Cursor;
pub use dense::Dense;
pub use events::EventPredictor;
pub use record::Record;
pub use recorder::PathRecorder;
pub use sampler::{Sampler, count_up_to};
pub use setup::EventSetup;
pub use window::Window;
