#!/usr/bin/env bash
# Installs conda-forge's Rust of a VERSION, with the standard library for TARGET, as FOLDER/bin/cargo
# and its fellows. Nothing outside FOLDER is changed, and root is not needed.
#
# usage: setup-rust.sh FOLDER VERSION TARGET
set -euo pipefail

folder=$(realpath -m "$1") version=$2 target=$3
[[ ! -x $folder/bin/cargo ]] || exit 0

if ! command -v micromamba >/dev/null; then
    echo "Rust for $target is installed by micromamba. Install that, or link your own as $folder/bin/cargo." >&2
    exit 1
fi
echo "Installing Rust $version for $target from conda-forge into $folder."
rm -rf "$folder/tree"
micromamba create --yes --quiet --prefix "$folder/tree" --override-channels --channel conda-forge \
    "rust=$version" "rust-std-$target=$version"
# Only these are put on the PATH, and only once they are whole.
mkdir -p "$folder/bin"
ln -sf ../tree/bin/{rustc,rustdoc,cargo} "$folder/bin"
