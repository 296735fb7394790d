#!/usr/bin/env bash
# Type-checks the crate and its tests for a macOS TARGET, on Linux. Nothing is linked, so this machine's
# C compiler and its GMP stand in for Apple's: both systems have 64-bit longs and limbs.
#
# usage: check-macos.sh FOLDER TARGET
set -euo pipefail

folder=$(realpath -m "$1") target=$2
export CARGO_TARGET_DIR=$folder

# gmp-mpfr-sys compiles nothing if it finds the libraries in its cache.
cache=${GMP_MPFR_SYS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gmp-mpfr-sys}
GMP_MPFR_SYS_CACHE=$cache cargo check --locked --package gmp-mpfr-sys
version=$(cargo pkgid --locked gmp-mpfr-sys | sed 's/.*@//')
series=${version%.*} host=$(rustc --print host-tuple)
mkdir -p "$folder/cache/$series"
cp -rT "$cache/$series/$host" "$folder/cache/$series/$target"

env GMP_MPFR_SYS_CACHE="$folder/cache" CRATE_CC_NO_DEFAULTS=1 "CC_${target//-/_}=gcc" \
    cargo check --locked --all-targets --target "$target" --features gmp-mpfr-sys/force-cross
