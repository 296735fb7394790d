//! The C interface: pointers in, safe Rust called, statuses out.
//!
//! The doc comments of the public items here are `include/pivp.h`. Its conventions are stated once,
//! in `cbindgen.toml`; "the pointer rules" in a safety comment are those, and the C caller keeps them.
//!
//! To add a function, wrap its body in [`boundary::guard::call`] if it returns a status and in
//! [`boundary::guard::query`] otherwise, read its arguments with [`boundary::pointer`], and run `make header`.

#![allow(unsafe_code, non_camel_case_types)]

/// cbindgen:ignore
mod boundary;

// The header follows this order; the blank lines keep rustfmt from sorting it.
mod status;
mod system;

mod options;
mod solve;

mod solution;

mod ball;

mod along;

mod doubles;

mod paper;
