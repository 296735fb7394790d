#!/usr/bin/env bash
# Lays out the installed tree, under DESTDIR unless that is empty. A relative LIBDIR is under PREFIX.
#
# SONAME and LINK are the names by which the loader and the linker find the shared LIBRARY.
# A FILE is the archive, a header or the Fortran module.
#
# usage: install.sh DESTDIR PREFIX LIBDIR VERSION LIBRARY SONAME LINK FILE...
set -euo pipefail

stage=$1 prefix=$2 libdir=$3 version=$4 library=$5 soname=$6 link=$7 files=("${@:8}")
name=$(basename "$library")
umask 022

[[ $libdir == /* ]] || libdir=$prefix/$libdir
root=$stage$prefix lib=$stage$libdir

# path_to TARGET FOLDER: the way from FOLDER to TARGET, by their names alone.
path_to() {
    realpath --canonicalize-missing --no-symlinks --relative-to="$2/" "$1/"
}

# The files for pkg-config and CMake find the prefix from their own place, so that the tree may be
# moved. They name it where LIBDIR lies outside it.
down=$(path_to "$libdir" "$prefix") up=$(path_to "$prefix" "$libdir")
named_prefix=$(realpath --canonicalize-missing --no-symlinks "$prefix/")
pc_prefix="\${pcfiledir}/../$up" pc_libdir="\${prefix}/$down" cmake_prefix="\${_pivp_libdir}/$up"
if [[ $down/ == ../* ]]; then
    pc_prefix=${named_prefix// /\\ } pc_libdir=${libdir// /\\ } cmake_prefix=$named_prefix
elif [[ $named_prefix == /usr || $named_prefix == / ]]; then
    # pkg-config leaves out -I and -L for a system folder only if it is spelled plainly.
    pc_prefix=${named_prefix%/}
fi

# fill TEMPLATE FOLDER: installs packaging/TEMPLATE.in in FOLDER of LIBDIR, with the blanks filled in.
fill() {
    local text
    text=$(<"packaging/$1.in")
    text=${text//@VERSION@/"$version"}
    text=${text//@LIBRARY@/"$name"}
    text=${text//@SONAME@/"$soname"}
    text=${text//@PC_PREFIX@/"$pc_prefix"}
    text=${text//@PC_LIBDIR@/"$pc_libdir"}
    text=${text//@CMAKE_PREFIX@/"$cmake_prefix"}
    printf '%s\n' "$text" | install -D -m 644 /dev/stdin "$lib/$2/$1"
}

install -D -m 755 "$library" "$lib/$name"
ln -sf "$name" "$lib/$soname"
ln -sf "$soname" "$lib/$link"
for file in "${files[@]}"; do
    case $file in
    *.a) install -m 644 -t "$lib" "$file" ;;
    *.f90) install -D -m 644 -t "$root/include" "$file" ;;
    *) install -D -m 644 "$file" "$root/include/${file#*include/}" ;;
    esac
done
install -D -m 644 -t "$root/share/doc/pivp" LICENSE.md
install -D -m 644 -t "$root/share/doc/pivp/licenses" licenses/*
fill pivp.pc pkgconfig
fill pivp-config.cmake cmake/pivp
fill pivp-config-version.cmake cmake/pivp
install -m 644 -t "$lib/cmake/pivp" packaging/pivp-targets.cmake

echo "Installed libpivp $version in $root. In a system folder, run ldconfig next."
