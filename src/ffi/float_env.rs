//! Swaps the host's floating-point environment for the default one, which every bound assumes.
//!
//! The C library's `fenv_t` holds the rounding mode, the trap masks, the flags and flush-to-zero:
//! MXCSR and the x87 words on x86-64, FPCR and FPSR on AArch64.

use libc::c_int;
use std::cell::Cell;
use std::hint::black_box;
use std::ptr;

#[cfg(not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64"))))]
compile_error!("FE_DFL_ENV is known only for Linux on x86-64, AArch64 and RISC-V 64");

/// Room for a `fenv_t`, which takes at most 32 bytes on the supported targets.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Environment([u8; 64]);

/// `(const fenv_t *) -1`, in both glibc and musl.
const FE_DFL_ENV: *const Environment = ptr::without_provenance(usize::MAX);

#[link(name = "m")]
unsafe extern "C" {
    fn fegetenv(environment: *mut Environment) -> c_int;
    fn fesetenv(environment: *const Environment) -> c_int;
}

thread_local! {
    /// The host's environment while this thread runs library code.
    static HOST: Cell<Option<Environment>> = const { Cell::new(None) };
}

/// Saves the host's environment and sets the default one.
fn enter() {
    let mut host = Environment([0; 64]);
    // SAFETY: `host` has the size and alignment of a `fenv_t`; the default is what Rust assumes.
    unsafe {
        fegetenv(&raw mut host);
        fesetenv(FE_DFL_ENV);
    }
    HOST.set(Some(host));
}

/// Puts back what `enter` saved.
fn leave() {
    if let Some(host) = HOST.take() {
        // SAFETY: `fegetenv` filled `host`, and our callers do no arithmetic until the next `enter`.
        unsafe { fesetenv(&raw const host) };
    }
}

/// The compiler takes arithmetic to be pure, and could move it past `fesetenv` if it saw both.
#[inline(never)]
fn opaque<T>(body: impl FnOnce() -> T) -> T {
    black_box(black_box(body)())
}

/// Whether this thread is within a C call, and not in a callback of the host's.
pub fn in_library() -> bool {
    HOST.get().is_some()
}

/// Runs `body`, which must not unwind, in the default environment.
pub fn as_library<T>(body: impl FnOnce() -> T) -> T {
    if in_library() {
        return body();
    }
    enter();
    let result = opaque(body);
    leave();
    result
}

/// Runs a callback in the host's environment. What it changes there, it keeps.
pub fn as_host<T>(callback: impl FnOnce() -> T) -> T {
    if !in_library() {
        return callback();
    }
    leave();
    let result = opaque(callback);
    enter();
    result
}
