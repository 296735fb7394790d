//! Options.

use super::boundary::float_env;
use super::boundary::guard::{self, call};
use super::boundary::pointer::{self, Out};
use super::status::pivp_status;
use crate::{Error, Options};
use libc::{c_char, c_void};
use std::borrow::Cow;
use std::ops::ControlFlow;

/// Limits, the method, what a solve is to find, and a progress callback. Threads may share it
/// while none is changing it.
pub struct pivp_options {
    inner: Options,
}

/// Told the time reached and the share of the way that is done, from 0 to 1; on a retry both go
/// back. A result other than 0 cancels the solve. It must not unwind or longjmp, nor change or free
/// a handle that the solve is using.
pub type pivp_progress_fn = Option<unsafe extern "C" fn(user: *mut c_void, t: f64, fraction_done: f64) -> i32>;

/// The caller's pointer for its callback.
struct User(*mut c_void);

// SAFETY: it is never read, only handed back on a thread that the caller gave these options to.
unsafe impl Send for User {}
// SAFETY: likewise.
unsafe impl Sync for User {}

impl User {
    fn get(&self) -> *mut c_void {
        self.0
    }
}

/// The options of a solve, where NULL stands for the defaults. The pointer rules must hold.
pub(super) unsafe fn or_default<'a>(options: *const pivp_options) -> Cow<'a, Options> {
    // SAFETY: the same contract.
    unsafe { pointer::optional(options) }.map_or_else(Cow::default, |options| Cow::Borrowed(&options.inner))
}

/// The body of a setter. The pointer rules must hold.
pub(super) unsafe fn set(
    options: *mut pivp_options,
    edit: impl FnOnce(&mut Options) -> Result<(), Error>,
) -> pivp_status {
    call(|| {
        // SAFETY: the same contract.
        let options = unsafe { pointer::handle_mut(options, "options") }?;
        Ok(edit(&mut options.inner)?)
    })
}

/// Makes the default options: 2 GiB of memory, one thread, min_step 2^-256 and no other limit. Limits
/// count over all the retries of a solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_new(out: *mut *mut pivp_options) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let out = unsafe { Out::new(out) }?;
        out.set(pivp_options { inner: Options::default() });
        Ok(())
    })
}

/// Stops a solve with PIVP_TIME_LIMIT after so many seconds of wall-clock time. 0 is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_time_limit(options: *mut pivp_options, seconds: f64) -> pivp_status {
    // SAFETY: the pointer rules.
    unsafe { set(options, |options| options.set_time_limit(seconds)) }
}

/// Stops a solve with PIVP_STEP_LIMIT after so many steps. 0 is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_step_limit(options: *mut pivp_options, steps: u64) -> pivp_status {
    let edit = |options: &mut Options| {
        options.set_step_limit(steps);
        Ok(())
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// Stops a solve with PIVP_MEMORY_LIMIT rather than take more memory than this. 0 is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_memory_limit(options: *mut pivp_options, bytes: u64) -> pivp_status {
    let edit = |options: &mut Options| {
        options.set_memory_limit(bytes);
        Ok(())
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// Stops a solve with PIVP_STEP_TOO_SMALL once a step is less than this share of the time gone since
/// t0. "0" is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_min_step(options: *mut pivp_options, share: *const c_char) -> pivp_status {
    // SAFETY: the pointer rules.
    unsafe { set(options, |options| options.set_min_step(pointer::text(share, "share")?)) }
}

/// Accepts a radius of eps + rtol*|y[i]| for each component. With a positive `rtol`, eps may be 0; a
/// component that then cannot be told from zero ends the solve with PIVP_UNDECIDED. The default is "0".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_relative(options: *mut pivp_options, rtol: *const c_char) -> pivp_status {
    // SAFETY: the pointer rules.
    unsafe { set(options, |options| options.set_relative(pointer::text(rtol, "rtol")?)) }
}

/// With uncertain inputs, PIVP_OK then means radius <= eps + rtol*|y[i]| + (1 + share)*(the radius of
/// pivp_solution_inner, or 0): the result is proved sharp. NULL, the default, leaves that term out.
/// The time and the state of each event are held to the same. It changes nothing for arrays of doubles,
/// or for the paper's method.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_excess(options: *mut pivp_options, share: *const c_char) -> pivp_status {
    let edit = |options: &mut Options| {
        if share.is_null() {
            options.clear_excess();
            return Ok(());
        }
        // SAFETY: the pointer rules.
        options.set_excess(unsafe { pointer::text(share, "share") }?)
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// Lets a solve use up to so many threads, the caller's included, and at most one for each core. 0 asks
/// for one for each core; the default is 1. They help from some hundreds of digits on, and with the
/// pieces of a wide set. They change no digit, and end before the solve returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_threads(options: *mut pivp_options, threads: u32) -> pivp_status {
    let edit = |options: &mut Options| {
        options.set_threads(threads);
        (options.threads.around_spawn, options.threads.around_worker) = (guard::launch, guard::helper);
        Ok(())
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// Has `progress` called some ten times a second, also inside a long step, on the thread that called
/// the solve and in its floating-point environment. NULL removes it. `user` is only passed on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_progress(
    options: *mut pivp_options,
    progress: pivp_progress_fn,
    user: *mut c_void,
) -> pivp_status {
    let user = User(user);
    let edit = |options: &mut Options| {
        match progress {
            None => options.clear_progress(),
            Some(progress) => options.set_progress(move |t, fraction_done| {
                // SAFETY: the caller vouches for its function, and for `user` as its argument.
                match float_env::as_host(|| unsafe { progress(user.get(), t, fraction_done) }) {
                    0 => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                }
            }),
        }
        Ok(())
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// Has the messages of a solve number initial values and events from `base`, which is 0 (the default)
/// or 1, for a language that counts from 1. Indices in arguments and results still count from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_set_message_base(options: *mut pivp_options, base: u32) -> pivp_status {
    let edit = |options: &mut Options| {
        if base > 1 {
            return Err(Error::InvalidArgument(format!("base is {base}: messages count from 0 or from 1")));
        }
        options.index_base = base as usize;
        Ok(())
    };
    // SAFETY: the pointer rules.
    unsafe { set(options, edit) }
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_options_free(options: *mut pivp_options) {
    // SAFETY: the pointer rules.
    unsafe { pointer::free(options) }
}
