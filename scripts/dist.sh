#!/usr/bin/env bash
# Writes the source archive: the files that git tracks or, in an unpacked archive, all but the build.
#
# usage: dist.sh FOLDER/NAME.tar.gz
set -euo pipefail

archive=$1
name=$(basename "$archive" .tar.gz)

sources() {
    if [[ -e .git ]]; then
        git ls-files -z
    else
        find . \( -path ./target -o -samefile "$(dirname "$archive")" \) -prune -o ! -type d -printf '%P\0' |
            LC_ALL=C sort -z
    fi
}

mkdir -p "$(dirname "$archive")"
sources | tar --create --gzip --file "$archive" --owner=0 --group=0 --numeric-owner \
    --transform "s,^,$name/,S" --null --files-from -
echo "Wrote $archive"
