#!/usr/bin/env bash
# Makes libpivp.a from cargo's UNSEALED archive: one object, whose global symbols are those that the SHARED
# library exports. So a host's own GMP, MPFR or Rust library never meets ours. It takes the binutils of CC.
#
# usage: seal.sh UNSEALED SHARED ARCHIVE
set -euo pipefail

unsealed=$1 shared=$2 archive=$3
read -ra cc <<<"${CC:-cc}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tool() {
    "$("${cc[@]}" -print-prog-name="$1")" "${@:2}"
}

tool nm --dynamic --defined-only --portability "$shared" | grep -o '^pivp_[a-z0-9_]*' >"$work/exported"
mapfile -t exported <"$work/exported"

# Section groups are dissolved, or the host's linker would drop one of ours for another Rust library's of the same name.
# Tables keep sections of their own. GMP's assembly for Arm reaches one through the global offset table by the symbol
# of its section, and the host's linker would ignore an offset into a merged one, and so read the wrong table.
tool ld --relocatable --gc-sections --force-group-allocation --strip-debug --unique=.rodata \
    "${exported[@]/#/--undefined=}" "$unsealed" -o "$work/pivp.o"
tool readelf --relocs --wide "$work/pivp.o" | awk '$3 ~ /^R_AARCH64_.*GOT/ && $NF != "0"' >"$work/offsets"
if [[ -s $work/offsets ]]; then
    echo "seal.sh: a linker would ignore the offsets of these relocations, so the archive would compute wrongly:" >&2
    cat "$work/offsets" >&2
    exit 1
fi
# The standard library comes with bitcode, from which a linker plugin would read the old symbols.
tool objcopy --keep-global-symbols="$work/exported" --remove-section=.llvmbc --remove-section=.llvmcmd "$work/pivp.o"
# The imports of dropped code are left behind, and the weak ones among them are no longer weak.
# A stripped copy tells which they are, so that the names of functions can stay for debuggers.
tool objcopy --strip-unneeded "$work/pivp.o" "$work/stripped.o"
tool nm --undefined-only --portability "$work"/{pivp,stripped}.o | awk '$2 == "U" { print $1 }' |
    sort | uniq --unique >"$work/dead"
[[ ! -s $work/dead ]] || tool objcopy --strip-symbols="$work/dead" "$work/pivp.o"
tool ar crsD "$work/libpivp.a" "$work/pivp.o"
install -m 644 "$work/libpivp.a" "$archive"
