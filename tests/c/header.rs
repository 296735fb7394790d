//! The header is what cbindgen makes of `src/ffi`, and the library exports just what it declares.

use crate::program::{ROOT, compiler, library, output_of, read};
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

const VERSION_MACROS: &str = concat!(
    "\n/* The version of this header; pivp_version() gives that of the loaded library. */",
    concat!("\n#define PIVP_VERSION_MAJOR ", env!("CARGO_PKG_VERSION_MAJOR")),
    concat!("\n#define PIVP_VERSION_MINOR ", env!("CARGO_PKG_VERSION_MINOR")),
    concat!("\n#define PIVP_VERSION_PATCH ", env!("CARGO_PKG_VERSION_PATCH")),
    concat!("\n#define PIVP_VERSION_STRING \"", env!("CARGO_PKG_VERSION"), "\""),
);

fn generate() -> String {
    let root = Path::new(ROOT);
    let mut text = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap())
        .with_after_include(VERSION_MACROS)
        .with_src(root.join("src/ffi/mod.rs"))
        .generate()
        .unwrap()
        .write(&mut text);
    String::from_utf8(text).unwrap()
}

/// The names of the functions that the header declares.
fn declared() -> BTreeSet<String> {
    let code = output_of(compiler(false).args(["-E", "-P", "include/pivp.h"]));
    code.split('(')
        .filter_map(|before| before.rsplit([' ', '*', '\n']).next())
        .filter(|name| name.starts_with("pivp_") && !name.ends_with(')'))
        .map(String::from)
        .collect()
}

#[test]
fn is_fresh() {
    let (path, fresh) = (Path::new(ROOT).join("include/pivp.h"), generate());
    if env::var_os("PIVP_WRITE_HEADER").is_some() {
        fs::write(&path, &fresh).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == fresh, "include/pivp.h is stale: run `make header`");
}

#[test]
fn is_valid_c_and_cpp() {
    for (cpp, language) in [(false, "c"), (true, "c++")] {
        output_of(compiler(cpp).args(["-fsyntax-only", "-x", language, "include/pivp.h"]));
    }
}

#[test]
fn declares_exactly_what_the_library_exports() {
    let symbols = output_of(Command::new("nm").args(["--dynamic", "--defined-only"]).arg(library()));
    let names = symbols.lines().filter_map(|line| line.rsplit(' ').next());
    let exported: BTreeSet<String> = names.map(String::from).collect();
    assert!(exported.contains("pivp_solve_ex"));
    assert_eq!(exported, declared());
}

#[test]
fn every_function_is_in_the_manual() {
    let manual = read("docs/c-interface.md");
    let mut missing = declared();
    missing.retain(|name| !manual.contains(&format!("{name}(")));
    assert!(missing.is_empty(), "docs/c-interface.md lacks {missing:?}");
}
