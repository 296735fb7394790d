//! Passes that rewrite formulas by identities. `docs/rewriting.md` says why each holds.
//!
//! The order is `product`, `sign`, `rebuild`, `workspace`, `roots`, `pivot`, `laurent`, `removable`, `growth`,
//! `overflow`, `angles`.

mod angles;
mod growth;
mod laurent;
mod overflow;
mod pivot;
mod product;
mod rebuild;
mod removable;
mod roots;
mod sign;
mod workspace;

pub use angles::share_angles;
pub use overflow::avoid_overflow;
pub use removable::remove_singularities;
