//! For the C interface: compiles the trampolines, and sets how the shared library is linked.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "ffi")]
    build_c_interface();
}

#[cfg(feature = "ffi")]
fn build_c_interface() {
    use std::env;

    const TRAMPOLINES: &str = "src/ffi/boundary/float_env.c";
    println!("cargo::rerun-if-changed={TRAMPOLINES}");
    cc::Build::new().file(TRAMPOLINES).flag("-fvisibility=hidden").compile("pivp_float_env");

    // On macOS the SONAME is called the install name, and a library with thread-local data is never unloaded.
    let is_apple = env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple");

    // A linked program asks the loader for the SONAME, and cargo makes no file of that name. So the library
    // has one only if the caller asks, as `make` and CMake do, and then makes that file.
    println!("cargo::rerun-if-env-changed=PIVP_SONAME");
    if let Ok(soname) = env::var("PIVP_SONAME") {
        let option = if is_apple { "-install_name,@rpath/" } else { "-soname," };
        // Not `rustc-link-arg-cdylib`, which cargo also applies to libraries that depend on this crate.
        println!("cargo::rustc-link-arg=-Wl,{option}{soname}");
    }
    if !is_apple {
        // The panic hook and each thread's last error must outlive a `dlclose`.
        println!("cargo::rustc-link-arg=-Wl,-z,nodelete");
    }
    // The C tests compile for the same target.
    let target = env::var("TARGET").expect("cargo sets TARGET");
    println!("cargo::rustc-env=PIVP_TARGET={target}");
}
