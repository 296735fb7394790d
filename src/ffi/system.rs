//! Systems.

use super::boundary::guard::call;
use super::boundary::pointer::{self, LazyString, Out};
use super::status::pivp_status;
use crate::{Error, System};
use libc::c_char;
use std::ffi::CString;
use std::ptr;
use std::sync::OnceLock;

/// A system y' = p(y). Threads may share it while none is changing it.
pub struct pivp_system {
    pub(super) inner: System,
    variables: OnceLock<Vec<CString>>,
    text: LazyString,
}

impl pivp_system {
    fn new(inner: System) -> Self {
        Self { inner, variables: OnceLock::new(), text: LazyString::default() }
    }

    /// Strings that were lent out stay valid if the change is refused.
    fn change(&mut self, edit: impl FnOnce(&mut System) -> Result<(), Error>) -> Result<(), Error> {
        edit(&mut self.inner)?;
        self.text = LazyString::default();
        Ok(())
    }

    fn variables(&self) -> &[CString] {
        let names = (0..).map_while(|index| self.inner.variable(index));
        self.variables.get_or_init(|| names.map(pointer::c_string).collect())
    }
}

/// Makes the system y' = 0 with `dim` variables, to be filled by pivp_system_add_term().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_new(dim: usize, out: *mut *mut pivp_system) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let out = unsafe { Out::new(out) }?;
        out.set(pivp_system::new(System::new(dim)?));
        Ok(())
    })
}

/// Adds coefficient * y[0]^exponents[0] * y[1]^exponents[1] * ... to the right-hand side of
/// `equation`, counted from 0. `dim` is the length of `exponents`, and must be the system's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_add_term(
    system: *mut pivp_system,
    equation: usize,
    coefficient: *const c_char,
    exponents: *const u32,
    dim: usize,
) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (system, coefficient, exponents) = unsafe {
            let system = pointer::handle_mut(system, "system")?;
            let exponents = pointer::per_variable(exponents, dim, system.inner.dim(), "exponents")?;
            (system, pointer::text(coefficient, "coefficient")?, exponents)
        };
        Ok(system.change(|system| system.add_term(equation, coefficient, exponents))?)
    })
}

/// Makes a system from text such as "k = 4; x' = v; v' = -k*x". Variables are numbered in the order
/// of their equations, and `t` is the time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_parse(text: *const c_char, out: *mut *mut pivp_system) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (out, text) = unsafe { (Out::new(out)?, pointer::bytes(text, "text")?) };
        out.set(pivp_system::new(System::from_bytes(text)?));
        Ok(())
    })
}

/// Makes a system from a file that holds text as for pivp_system_parse(). It may also be in
/// UTF-16 or UTF-32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_read(path: *const c_char, out: *mut *mut pivp_system) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (out, path) = unsafe { (Out::new(out)?, pointer::path(path, "path")?) };
        out.set(pivp_system::new(System::read(path)?));
        Ok(())
    })
}

/// Makes a copy of a system, which changes apart from it. Threads that set parameters each need their own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_clone(system: *const pivp_system, out: *mut *mut pivp_system) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (out, system) = unsafe { (Out::new(out)?, pointer::handle(system, "system")?) };
        out.set(pivp_system::new(system.inner.clone()));
        Ok(())
    })
}

/// Gives a parameter of the text a new value. Parameters that were defined from it follow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_set_parameter(
    system: *mut pivp_system,
    name: *const c_char,
    value: *const c_char,
) -> pivp_status {
    call(|| {
        // SAFETY: the pointer rules.
        let (system, name, value) = unsafe {
            (pointer::handle_mut(system, "system")?, pointer::text(name, "name")?, pointer::text(value, "value")?)
        };
        Ok(system.change(|system| system.set_parameter(name, value))?)
    })
}

/// The number of variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_dim(system: *const pivp_system) -> usize {
    // SAFETY: the pointer rules.
    unsafe { pointer::access(system, 0, |system| Some(system.inner.dim())) }
}

/// The name of a variable, counted from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_variable(system: *const pivp_system, index: usize) -> *const c_char {
    let name = |system: &pivp_system| Some(system.variables().get(index)?.as_ptr());
    // SAFETY: the pointer rules.
    unsafe { pointer::access(system, ptr::null(), name) }
}

/// Text that parses back to the same system.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_text(system: *const pivp_system) -> *const c_char {
    let text = |system: &pivp_system| Some(system.text.get(|| system.inner.text()));
    // SAFETY: the pointer rules.
    unsafe { pointer::access(system, ptr::null(), text) }
}

/// Frees a system. Its solutions live on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivp_system_free(system: *mut pivp_system) {
    // SAFETY: the pointer rules.
    unsafe { pointer::free(system) }
}
