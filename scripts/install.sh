#!/usr/bin/env bash
# Lays out the installed tree. No file in it names ROOT, so the tree may be moved.
#
# usage: install.sh ROOT VERSION LIBRARY HEADER...
set -euo pipefail

root=$1 version=$2 library=$3 headers=("${@:4}")
major=${version%%.*}
umask 022

# fill TEMPLATE FOLDER: installs packaging/TEMPLATE.in with the version written in.
fill() {
    sed "s/@VERSION@/$version/g; s/@MAJOR@/$major/g" "packaging/$1.in" |
        install -D -m 644 /dev/stdin "$root/$2/$1"
}

install -D -m 755 "$library" "$root/lib/libpivp.so.$version"
ln -sf "libpivp.so.$version" "$root/lib/libpivp.so.$major"
ln -sf "libpivp.so.$major" "$root/lib/libpivp.so"
for header in "${headers[@]}"; do
    install -D -m 644 "$header" "$root/include/${header#*include/}"
done
install -D -m 644 -t "$root/share/doc/pivp" LICENSE.md
install -D -m 644 -t "$root/share/doc/pivp/licenses" licenses/*
fill pivp.pc lib/pkgconfig
fill pivp-config.cmake lib/cmake/pivp
fill pivp-config-version.cmake lib/cmake/pivp

echo "Installed libpivp $version in $root. In a system folder, run ldconfig next."
