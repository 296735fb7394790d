//! Checks that this thread's doubles round to nearest and keep subnormals, as every bound assumes.
//!
//! A Rust program may have linked code that changed that, and the C interface relies on `fesetenv` to restore it,
//! which in some C libraries leaves the SSE control register alone. So the arithmetic itself is asked.

use crate::Error;
use std::hint::black_box;

/// The bits of `a + b`, as the processor finds them now.
fn sum(a: f64, b: f64) -> u64 {
    black_box(black_box(a) + black_box(b)).to_bits()
}

/// Refuses any state but the default one. It takes three additions.
pub fn check() -> Result<(), Error> {
    const ONE: u64 = 1.0_f64.to_bits();
    const SMALLEST: f64 = f64::from_bits(1);
    let flaw = if sum(1.0, const { 0.25 * f64::EPSILON }) != ONE || sum(1.0, const { 0.75 * f64::EPSILON }) != ONE + 1 {
        "do not round to nearest"
    } else if sum(SMALLEST, SMALLEST) != 2 {
        "flush subnormals to zero, as after loading code that was linked with -ffast-math"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported(format!(
        "this thread's doubles {flaw}, so no bound would hold: \
         restore the default floating-point state before each call, and before a callback returns"
    )))
}

/// Does `work`, which may run a callback of the host's. Its result stands only if the state is the default one before
/// and after, so `work` must run no further callback once one has left another.
pub fn checked<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    check()?;
    let result = work();
    check().and(result)
}
