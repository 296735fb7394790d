#!/usr/bin/env bash
# Builds and installs the library as a user would, outside the checkout, and solves Lorenz with it.
set -euo pipefail
# shellcheck source=tests/harness.sh
source "$(dirname "$0")/../harness.sh"

version=$(cargo pkgid | sed 's/.*[#@]//')
soname=libpivp.so.${version%%.*}

# The builds share their compiled dependencies; `forget_build` makes each compile the crate anew.
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}/install-test")
export CARGO_TARGET_DIR

forget_build() {
    cargo clean --manifest-path "$checkout/Cargo.toml" --release --package pivp
    rm -f "$CARGO_TARGET_DIR"/release/libpivp{.so.*,.a}
}

# c_solves FLAG...: the C example builds strictly with these flags, and runs.
c_solves() {
    cc -std=c99 -Wall -Wextra -pedantic -Werror user/lorenz.c -o lorenz "$@"
    solves_lorenz ./lorenz
}

# stands_alone PROGRAM: it does not load the shared library.
stands_alone() {
    readelf --dynamic "$1" >dynamic
    [[ $(<dynamic) != *libpivp* ]]
}

# cmake_solves OPTION...: the user's project builds with these options, and runs.
cmake_solves() {
    rm -rf build
    cmake -S user -B build "$@"
    cmake --build build
    solves_lorenz build/lorenz
    solves_lorenz build/cpp/lorenz-cpp
    solves_lorenz build/fortran/lorenz-fortran
    build/own-gmp
    stands_alone build/own-gmp
}

# fortran_solves FLAG...: the Fortran example links with these flags, and runs.
fortran_solves() {
    gfortran "$(pkg-config --variable=fortran_source pivp)" user/lorenz.f90 -o lorenz "$@"
    solves_lorenz ./lorenz
}

# julia_solves CALL: the Julia example runs in a new depot, after this call to Pkg. An empty registry
# keeps Pkg from fetching the public one.
julia_solves() {
    local -x JULIA_DEPOT_PATH JULIA_PKG_SERVER=
    JULIA_DEPOT_PATH=$(mktemp -d -p "$work")
    install -D /dev/stdin "$JULIA_DEPOT_PATH/registries/Empty/Registry.toml" <<TOML
name = "Empty"
uuid = "00000000-0000-0000-0000-000000000001"
repo = "file://$work/none"
[packages]
TOML
    julia -e "using Pkg; $1"
    solves_lorenz julia user/lorenz.jl
}

# serves_users PREFIX: each language and build system finds the installed tree.
serves_users() {
    local flags
    export PKG_CONFIG_PATH=$1/lib/pkgconfig
    [[ $(pkg-config --modversion pivp) == "$version" ]]
    read -ra flags < <(pkg-config --cflags --libs pivp)
    LD_LIBRARY_PATH=$1/lib c_solves "${flags[@]}"
    LD_LIBRARY_PATH=$1/lib fortran_solves "${flags[@]}"
    cmake_solves -DCMAKE_PREFIX_PATH="$1" -DWANTED=0.1
    LD_LIBRARY_PATH=$1/lib julia_solves "Pkg.add(url = \"file://$work/repository\", subdir = \"bindings/julia\")"
}

test_dist_unpacks() {
    make -C "$checkout" dist
    tar -xf "$CARGO_TARGET_DIR/pivp-$version.tar.gz"
    mv "pivp-$version" unpacked
    [[ -x unpacked/scripts/setup.sh && ! -e unpacked/target && ! -e unpacked/.git ]]
    cp -r unpacked/tests/install user
    cp unpacked/{examples-{c/lorenz.c,fortran/lorenz.f90},tests/c/{check.h,own_gmp.c,panic.c},bindings/*/examples/lorenz.*} user
    cp -r unpacked repository
    git -C repository init --initial-branch=main
    git -C repository add --all
    git -C repository -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
        commit --message=Release
}

test_cargo_build_is_usable_in_place() {
    forget_build
    (cd unpacked && cargo build --release --locked)
    # The build script leaves nothing outside its own folder.
    [[ ! -L $CARGO_TARGET_DIR/release/$soname && ! -e $CARGO_TARGET_DIR/release/libpivp.a ]]
    c_solves -Iunpacked/include -L"$CARGO_TARGET_DIR/release" -lpivp -Wl,-rpath,"$CARGO_TARGET_DIR/release"
}

test_julia_finds_the_build_beside_it() {
    ln -s "$CARGO_TARGET_DIR" unpacked/target
    julia_solves 'Pkg.develop(path = "unpacked/bindings/julia")'
    rm unpacked/target
}

test_staged_install_from_the_archive() {
    make -C unpacked
    c_solves -Iunpacked/include -L"$CARGO_TARGET_DIR/release" -lpivp -Wl,-rpath,"$CARGO_TARGET_DIR/release"
    make -C unpacked install DESTDIR="$work/staging area" PREFIX=/opt/pivp CARGO=false
    cd "staging area/opt/pivp/lib"
    [[ $(readlink libpivp.so) == "$soname" && $(readlink "$soname") == "libpivp.so.$version" ]]
    [[ $(readelf --dynamic libpivp.so) == *"soname: [$soname]"* ]]
    [[ -s ../share/doc/pivp/licenses/LGPL-3.0.txt ]]
}

test_moved_tree_serves_users() {
    mv "staging area/opt/pivp" moved
    serves_users "$work/moved"
}

test_archive_defines_only_the_interface() {
    cc -E -P moved/include/pivp.h | grep -oP '\bpivp_\w+(?=\()' | sort -u >declared
    grep -x pivp_solve_ex declared
    nm --extern-only --defined-only --format=just-symbols moved/lib/libpivp.a | sort | diff declared -
}

test_archive_links_through_pkg_config() {
    local flags
    export PKG_CONFIG_PATH=$work/moved/lib/pkgconfig
    read -ra flags < <(pkg-config --static --cflags --libs pivp)
    c_solves -static "${flags[@]}" -Wl,--fatal-warnings
    stands_alone lorenz
    c_solves "${flags[@]/#-lpivp/-l:libpivp.a}"
    stands_alone lorenz
    cc user/panic.c -o panic -static "${flags[@]}"
    ./panic
}

# The host's are shared or static, and come before or after ours.
test_archive_leaves_the_hosts_gmp_alone() {
    local kind theirs ours=(moved/lib/libpivp.a -Imoved/include)
    for kind in so a; do
        theirs=("-l:libmpfr.$kind" "-l:libgmp.$kind")
        cc user/own_gmp.c -o ours-last "${theirs[@]}" "${ours[@]}" -lm
        cc user/own_gmp.c -o ours-first "${ours[@]}" "${theirs[@]}" -lm
        ./ours-last
        ./ours-first
    done
}

# Each library catches a panic of its own.
test_archive_links_beside_another_rust_library() {
    rustc --edition 2024 --crate-type staticlib user/other.rs
    cc user/panic.c -o ours-last -Imoved/include -Wl,--undefined=start_other libother.a moved/lib/libpivp.a -lm
    cc user/panic.c -o ours-first -Imoved/include -Wl,--undefined=start_other moved/lib/libpivp.a libother.a -lm
    [[ $(./ours-last && ./ours-first) == $'hook\ncaught\nhook\ncaught' ]]
}

test_archive_goes_into_a_shared_library() {
    cc -shared -o libhost.so -Wl,--whole-archive moved/lib/libpivp.a -Wl,--no-whole-archive,-z,defs,-z,text -lm
    c_solves -Imoved/include -L. -lhost -Wl,-rpath,"$work"
}

test_cmake_serves_a_project_without_cpp() {
    rm -rf build
    cmake -S user -B build -DCMAKE_PREFIX_PATH="$work/moved" -DC_ONLY=ON
    cmake --build build
    solves_lorenz build/lorenz
}

test_libdir_may_lie_anywhere() {
    local libdir flags
    make -C unpacked install PREFIX="$work/before" LIBDIR=lib/arch CARGO=false
    mv before after
    make -C unpacked install PREFIX="$work/headers" LIBDIR="$work/libraries" CARGO=false
    for libdir in "$work/after/lib/arch" "$work/libraries"; do
        read -ra flags < <(PKG_CONFIG_PATH=$libdir/pkgconfig pkg-config --cflags --libs pivp)
        LD_LIBRARY_PATH=$libdir c_solves "${flags[@]}"
        cmake_solves -Dpivp_DIR="$libdir/cmake/pivp"
    done
}

test_pkg_config_names_no_system_folder() {
    local flags
    make -C unpacked install DESTDIR="$work/package" PREFIX=/usr LIBDIR=/usr/lib64 CARGO=false
    export PKG_CONFIG_SYSTEM_INCLUDE_PATH=/usr/include PKG_CONFIG_SYSTEM_LIBRARY_PATH=/usr/lib64
    read -ra flags < <(PKG_CONFIG_PATH=package/usr/lib64/pkgconfig pkg-config --cflags --libs pivp)
    [[ ${flags[*]} == -lpivp && -e package/usr/lib64/$soname ]]
}

test_cmake_refuses_other_versions() {
    local wanted
    for wanted in 999 "0...<$version"; do
        rm -rf build
        cmake -S user -B build -DCMAKE_PREFIX_PATH="$work/moved" -DWANTED="$wanted" &>refusal || true
        grep "pivp-config.cmake, version: $version" refusal
    done
}

test_install_from_a_git_url() {
    forget_build
    git clone "file://$work/repository" clone
    make -C clone install PREFIX="$work/prefix"
    rm -rf clone
    serves_users "$work/prefix"
}

test_fetch_content() {
    forget_build
    cmake_solves -DURL="file://$work/repository"
}

# Later tests use what earlier ones leave.
run_tests install
