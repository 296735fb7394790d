//! Tests of the C interface, from C, against the header and the shared library.

mod examples;
mod header;
mod program;

use program::{Program, library, output_of};
use std::process::Command;

/// Each name is a C file here that needs nothing but the library.
macro_rules! c_tests {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            Program::build(concat!("tests/c/", stringify!($name), ".c")).assert_passes(&[]);
        }
    )*};
}

c_tests!(
    along, bad_input, cancel, doubles, ending, float_env, helpers, limits, panic, paper, process, ranges, sequences,
    solving, statuses, systems, threads
);

#[test]
fn locale() {
    let program = Program::build("tests/c/locale.c");
    let compiled = program.folder().join("de_DE.UTF-8");
    output_of(Command::new("localedef").args(["-i", "de_DE", "-f", "UTF-8"]).arg(compiled));
    program.assert_passes(&[]);
}

/// Not under Valgrind, which emulates few floating-point states.
#[test]
fn float_check() {
    assert_eq!(Program::build("tests/c/float_check.c").run(&[]), "");
}

#[test]
fn own_gmp() {
    Program::build_with("tests/c/own_gmp.c", &["-lmpfr", "-lgmp", "-lpivp"]).assert_passes(&[]);
}

#[test]
fn reload() {
    Program::build_with("tests/c/reload.c", &["-ldl"]).assert_passes(&[library().to_str().unwrap()]);
}

/// Not under Valgrind, which would count towards the caps.
#[test]
fn sizes() {
    assert_eq!(Program::build("tests/c/sizes.c").run(&[]), "");
}

/// Not under Valgrind, which would count towards the caps.
#[test]
fn compiling() {
    assert_eq!(Program::build("tests/c/compiling.c").run(&[]), "");
}

/// Not under Valgrind, where its long texts take minutes.
#[test]
fn small_stack() {
    assert_eq!(Program::build("tests/c/small_stack.c").run(&[]), "");
}
