//! What a call refuses, and why.

/// A call that could not be carried out. The text names the place, the cause and the cure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument that makes no sense, such as a negative `eps`.
    #[error("{0}")]
    InvalidArgument(String),
    /// Text that does not follow the grammar.
    #[error("{0}")]
    Parse(String),
    /// A size beyond one of the library's fixed limits.
    #[error("{0}")]
    TooLarge(String),
    /// A file that could not be read.
    #[error("{0}")]
    Io(String),
    /// A function that is not analytic, options or inputs that the chosen method does not take, or a floating-point
    /// state other than the default one.
    #[error("{0}")]
    Unsupported(String),
    /// A sign in the input that a stated amount of extra precision did not settle, as in `1/sin(pi)`.
    #[error("{0}")]
    Undecided(String),
}
