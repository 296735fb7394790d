//! Another Rust library of the host's, with a standard library and a panic hook of its own.

use std::panic;

extern "C" fn start() {
    panic::set_hook(Box::new(|_| println!("hook")));
    if panic::catch_unwind(|| panic!("theirs")).is_err() {
        println!("caught");
    }
}

/// Runs before the host's `main`.
#[unsafe(export_name = "start_other")]
#[unsafe(link_section = ".init_array")]
pub static START: extern "C" fn() = start;
