//! Every conversion between C pointers and Rust references.
//!
//! Each unsafe function here needs its pointer to be NULL or valid as the header defines it, and to
//! stay so for `'a`. `name` is the argument's name in the header, for the message.

use super::guard;
use crate::Error;
use libc::c_char;
use std::ffi::{CStr, CString, OsStr};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::OnceLock;
use std::{ptr, slice};

fn null(name: impl Display, wanted: &str) -> Error {
    Error::InvalidArgument(format!("{name} is NULL: pass {wanted}"))
}

/// A handle that may be absent.
pub unsafe fn optional<'a, T>(handle: *const T) -> Option<&'a T> {
    // SAFETY: a valid handle points to a live `T` that no thread is changing.
    unsafe { handle.as_ref() }
}

/// A handle to read.
pub unsafe fn handle<'a, T>(handle: *const T, name: &str) -> Result<&'a T, Error> {
    // SAFETY: the same contract.
    unsafe { optional(handle) }.ok_or_else(|| null(name, "a handle"))
}

/// A handle to change.
pub unsafe fn handle_mut<'a, T>(handle: *mut T, name: &str) -> Result<&'a mut T, Error> {
    // SAFETY: a valid handle points to a live `T`, which is not shared while it is changed.
    unsafe { handle.as_mut() }.ok_or_else(|| null(name, "a handle"))
}

/// The body of an accessor: what `read` finds in the handle, or else `fallback`.
pub unsafe fn access<H, T>(handle: *const H, fallback: T, read: impl FnOnce(&H) -> Option<T>) -> T {
    // SAFETY: the same contract.
    guard::query(fallback, || unsafe { optional(handle) }.and_then(read))
}

/// The body of a `_free` function.
pub unsafe fn free<T>(handle: *mut T) {
    guard::query((), || {
        // SAFETY: a valid handle came from `Box::into_raw` in `Out::set`, and is given up here.
        (!handle.is_null()).then(|| drop(unsafe { Box::from_raw(handle) }))
    });
}

/// A variable of the caller's to write to.
pub unsafe fn slot<'a, T>(slot: *mut T, name: &str) -> Result<&'a mut MaybeUninit<T>, Error> {
    // SAFETY: a valid slot is writable, and need not be initialised.
    unsafe { slot.cast::<MaybeUninit<T>>().as_mut() }
        .ok_or_else(|| null(name, "the address of a variable for the result"))
}

/// The place for a new handle. Take it before anything can fail, so that it is always written.
pub struct Out<'a, T>(&'a mut *mut T);

impl<T> Out<'_, T> {
    /// Sets `*out` to NULL.
    pub unsafe fn new(out: *mut *mut T) -> Result<Self, Error> {
        // SAFETY: the same contract.
        Ok(Self(unsafe { slot(out, "out") }?.write(ptr::null_mut())))
    }

    /// Hands `value` to the caller.
    pub fn set(self, value: T) {
        *self.0 = Box::into_raw(Box::new(value));
    }
}

/// A string in any encoding.
pub unsafe fn bytes<'a>(string: *const c_char, name: impl Display) -> Result<&'a [u8], Error> {
    if string.is_null() {
        return Err(null(name, "a string"));
    }
    // SAFETY: a valid string ends in a NUL.
    Ok(unsafe { CStr::from_ptr(string) }.to_bytes())
}

/// A UTF-8 string.
pub unsafe fn text<'a>(string: *const c_char, name: impl Display) -> Result<&'a str, Error> {
    // SAFETY: the same contract.
    let bytes = unsafe { bytes(string, &name) }?;
    str::from_utf8(bytes).map_err(|error| {
        let before = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Error::Parse(format!("{name}, line {line}, column {column}: expected UTF-8; convert the string to it"))
    })
}

/// A file's name, in any encoding.
pub unsafe fn path<'a>(string: *const c_char, name: &str) -> Result<&'a Path, Error> {
    // SAFETY: the same contract.
    Ok(Path::new(OsStr::from_bytes(unsafe { bytes(string, name) }?)))
}

/// An array with one entry for each variable. It is not touched unless `dim` is the system's.
pub unsafe fn per_variable<'a, T>(
    array: *const T,
    dim: usize,
    system_dim: usize,
    name: &str,
) -> Result<&'a [T], Error> {
    if dim != system_dim {
        return Err(Error::InvalidArgument(format!(
            "dim is {dim}, but the system has dimension {system_dim}: \
             give {name} one entry for each variable"
        )));
    }
    if dim == 0 {
        return Ok(&[]);
    }
    if array.is_null() {
        return Err(null(name, "an array with one entry for each variable"));
    }
    // SAFETY: a valid array has `dim` entries.
    Ok(unsafe { slice::from_raw_parts(array, dim) })
}

/// The initial values of a solve.
pub unsafe fn initial_values<'a>(
    y0: *const *const c_char,
    dim: usize,
    system_dim: usize,
    index_base: usize,
) -> Result<Vec<&'a str>, Error> {
    // SAFETY: the same contract.
    let strings = unsafe { per_variable(y0, dim, system_dim, "y0") }?;
    // SAFETY: each entry of a valid array is NULL or valid.
    let read = |(i, &string)| unsafe { text(string, format_args!("y0[{i}]")) };
    (index_base..).zip(strings).map(read).collect()
}

/// The times at which states are asked for, and the caller's arrays for those.
pub struct Rows<'a> {
    pub times: &'a [f64],
    mid: &'a mut [MaybeUninit<f64>],
    /// Empty if it is NULL.
    radius: &'a mut [MaybeUninit<f64>],
}

impl Rows<'_> {
    /// No array is touched unless `count` rows of `dim` doubles can exist, and the three lie apart.
    pub unsafe fn new(
        times: *const f64,
        count: usize,
        dim: usize,
        mid: *mut f64,
        radius: *mut f64,
    ) -> Result<Self, Error> {
        let most = isize::MAX as usize / size_of::<f64>() / dim;
        if count > most {
            return Err(Error::TooLarge(format!(
                "count is {count}, over the limit of {most} times, beyond which no array holds {dim} doubles for each"
            )));
        }
        if count == 0 {
            return Ok(Self { times: &[], mid: &mut [], radius: &mut [] });
        }
        if times.is_null() {
            return Err(null("times", "an array of `count` doubles"));
        }
        if mid.is_null() {
            return Err(null("mid", "an array of `count*dim` doubles"));
        }
        let (length, radii) = (count * dim, if radius.is_null() { 0 } else { count * dim });
        let arrays = [("times", times.addr(), count), ("mid", mid.addr(), length), ("radius", radius.addr(), radii)];
        for [first, second] in [[0, 1], [0, 2], [1, 2]].map(|pair| pair.map(|i| arrays[i])) {
            let (lower, upper) = if first.1 <= second.1 { (first, second) } else { (second, first) };
            if upper.1 - lower.1 < lower.2 * size_of::<f64>() {
                return Err(Error::InvalidArgument(format!(
                    "{} and {} overlap, with a count of {count}: give each an array of its own",
                    first.0, second.0
                )));
            }
        }
        // SAFETY: valid arrays have these lengths, and the results need not be initialised. None overlaps another.
        unsafe {
            let radius = if radius.is_null() { &mut [] } else { slice::from_raw_parts_mut(radius.cast(), length) };
            Ok(Self {
                times: slice::from_raw_parts(times, count),
                mid: slice::from_raw_parts_mut(mid.cast(), length),
                radius,
            })
        }
    }

    /// Writes the state at time `k`.
    pub fn write(&mut self, k: usize, mid: &[f64], radius: &[f64]) {
        for (array, row) in [(&mut *self.mid, mid), (&mut *self.radius, radius)] {
            array.iter_mut().skip(k * row.len()).zip(row).for_each(|(slot, &value)| *slot = MaybeUninit::new(value));
        }
    }
}

/// `text` for C, with any NUL in it spelt out.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// A string that a handle lends to C, made when the first thread asks for it.
#[derive(Default)]
pub struct LazyString(OnceLock<CString>);

impl LazyString {
    /// The string, which lives as long as `self`.
    pub fn get(&self, make: impl FnOnce() -> String) -> *const c_char {
        self.0.get_or_init(|| c_string(&make())).as_ptr()
    }
}
