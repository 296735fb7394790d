//! Gives the shared library its SONAME, and makes it usable where cargo leaves it.

use std::env;
use std::io::ErrorKind;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

const SONAME: &str = concat!("libpivp.so.", env!("CARGO_PKG_VERSION_MAJOR"));

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Not `rustc-link-arg-cdylib`, which cargo also applies to libraries that depend on this crate.
    println!("cargo::rustc-link-arg=-Wl,-soname,{SONAME}");
    // The panic hook and each thread's last error must outlive a `dlclose`.
    println!("cargo::rustc-link-arg=-Wl,-z,nodelete");
    // The C tests compile for the same target.
    let target = env::var("TARGET").expect("cargo sets TARGET");
    println!("cargo::rustc-env=PIVP_TARGET={target}");
    link_soname();
}

/// A linked program asks the loader for the SONAME, and cargo makes no file of that name.
fn link_soname() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let build = out.ancestors().find(|folder| folder.ends_with("build"));
    let Some(profile) = build.and_then(|build| build.parent()) else {
        println!("cargo::warning=link {SONAME} to libpivp.so to use it without installing");
        return;
    };
    let link = profile.join(SONAME);
    if let Err(error) = symlink("libpivp.so", &link)
        && error.kind() != ErrorKind::AlreadyExists
    {
        println!("cargo::warning=cannot make {}: {error}", link.display());
    }
}
