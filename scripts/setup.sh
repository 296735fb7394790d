#!/usr/bin/env bash
# Installs the Debian packages that a job lacks. With --check, only names them.
#
# usage: setup.sh [--check] build|test|lint|arm|python
set -euo pipefail

only_check=false
if [[ ${1-} == --check ]]; then
    only_check=true
    shift
fi
missing=()

fail() {
    echo "$*" >&2
    exit 1
}

# need PACKAGE COMMAND...: PACKAGE is missing unless COMMAND succeeds.
need() {
    "${@:2}" &>/dev/null || missing+=("$1")
}

has_header() {
    cc -E -x c - <<<"#include <$1>"
}

need_rust_component() {
    cargo "$2" --version &>/dev/null && return
    echo "Installing the Rust component $1."
    rustup component add "$1"
}

case ${1-} in
build)
    command -v "${CARGO:-cargo}" >/dev/null ||
        fail "cargo is not on the PATH: install Rust, or run \`make\` before \`sudo make install\`."
    need build-essential has_header stdio.h
    need m4 command -v m4
    ;;
test)
    need g++ command -v c++
    need bsdutils command -v script
    need cmake command -v cmake
    need gfortran command -v gfortran
    need git command -v git
    need libmpfr-dev has_header mpfr.h
    need libopenmpi-dev command -v mpicc
    need locales test -e /usr/share/i18n/locales/de_DE
    need openmpi-bin command -v mpirun
    need pkg-config command -v pkg-config
    need valgrind has_header valgrind/valgrind.h
    ;;
lint)
    need_rust_component rustfmt fmt
    need_rust_component clippy clippy
    need clang-format command -v clang-format
    need clang-tidy command -v clang-tidy
    need shellcheck command -v shellcheck
    ;;
arm)
    need build-essential has_header stdio.h
    need m4 command -v m4
    need gcc-aarch64-linux-gnu command -v aarch64-linux-gnu-gcc
    need libc6-dev-arm64-cross test -e /usr/aarch64-linux-gnu/include/stdio.h
    need qemu-user command -v qemu-aarch64
    need valgrind has_header valgrind/valgrind.h
    ;;
python)
    need python3-venv python3 -c 'import ensurepip, tomllib'
    ;;
*)
    fail "usage: $0 [--check] build|test|lint|arm|python"
    ;;
esac

((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
if $only_check || ! command -v apt-get >/dev/null || ! command -v "${as_root[0]-env}" >/dev/null; then
    fail "Missing: ${missing[*]}. Install that and try again; on Debian, as root: apt-get install ${missing[*]}"
fi

echo "Installing the missing Debian packages: ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends "${missing[@]}"
