#!/usr/bin/env bash
# Cross-builds and installs the library for aarch64 Linux, and runs tests on it under QEMU.
# With --full, it runs the slower C tests and the Rust tests too.
#
# usage: run.sh [--full]
set -euo pipefail
# shellcheck source=tests/harness.sh
source "$(dirname "$0")/../harness.sh"

CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}/arm")
export CARGO_TARGET_DIR CARGO_BUILD_TARGET=aarch64-unknown-linux-gnu CC=aarch64-linux-gnu-gcc
export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
# The crate compiles on every core.
export CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16

make install PREFIX="$work/prefix" CARGO=cargo
shared=(-L"$work/prefix/lib" -lpivp "-Wl,-rpath,$work/prefix/lib")
static=("$work/prefix/lib/libpivp.a")

# runs SOURCE FLAG...: a C file of the checkout builds with these flags, and succeeds.
runs() {
    "$CC" -std=c99 -O1 -Wall -Wextra -pedantic -Werror -I"$work/prefix/include" "$checkout/$1" -o "$work/program" \
        "${@:2}" -lm -pthread || return
    (cd "$checkout" && qemu-aarch64 "$work/program")
}

# pass NAME...: these tests of tests/c pass with the shared library.
pass() {
    local name
    for name; do
        runs "tests/c/$name.c" "${shared[@]}"
    done
}

test_lorenz() {
    solves_lorenz runs examples-c/lorenz.c "${shared[@]}"
}

test_floating_point_state() {
    pass float_env float_check
}

test_known_answers() {
    pass solving along doubles paper helpers
}

test_errors_and_panics() {
    pass bad_input panic
}

# The host's GMP and MPFR are a second copy of those that the build made.
test_archive_beside_the_hosts_gmp() {
    local built=("$CARGO_TARGET_DIR/$CARGO_BUILD_TARGET"/release/build/gmp-mpfr-sys-*/out)
    runs tests/c/own_gmp.c -isystem "${built[0]}/include" "${static[@]}" "${built[0]}"/lib/lib{mpfr,gmp}.a -static
}

# The tests leave -e off, and must not run as a condition.
run_tests arm
status=$?
set -e
((status == 0))
[[ ${1-} == --full ]] || exit 0

# Left out are the tests that need Valgrind or a locale, cap the process's memory, or start the test program again.
pass cancel ending limits sequences small_stack statuses systems threads
echo "arm: the other C tests ... ok"
suites=()
for suite in tests/*.rs tests/*/main.rs; do
    suite=$(basename "${suite%/main.rs}" .rs)
    [[ $suite == c ]] || suites+=(--test "$suite")
done
cargo test --locked --no-fail-fast --features gmp-mpfr-sys/force-cross --lib "${suites[@]}" \
    --config "target.$CARGO_BUILD_TARGET.linker='$CC'" --config "target.$CARGO_BUILD_TARGET.runner='qemu-aarch64'" \
    -- --skip only_the_hosts_panics_reach_its_hook
