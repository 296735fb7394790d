#!/usr/bin/env bash
# Builds and installs the library as a user would, outside the checkout, and solves Lorenz with it.
set -euo pipefail
cd "$(dirname "$0")/../.."
unset MAKEFLAGS MAKELEVEL DESTDIR LD_LIBRARY_PATH

checkout=$PWD
version=$(cargo pkgid | sed 's/.*[#@]//')
soname=libpivp.so.${version%%.*}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The builds share their compiled dependencies; `forget_build` makes each compile the crate anew.
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}/install-test")
export CARGO_TARGET_DIR

forget_build() {
    cargo clean --manifest-path "$checkout/Cargo.toml" --release --package pivp
}

# solves_lorenz COMMAND...: it prints the known state at t = 100, to 25 decimal places.
solves_lorenz() {
    local printed known digits
    printed=$("$@")
    echo "$printed"
    mapfile -t known < <(sed -n '/^name = "lorenz-100"/,/^$/s/^y = //p' "$checkout/tests/cases.toml" |
        grep -oE -- '-?[0-9]+\.[0-9]{25}')
    ((${#known[@]} == 3))
    for digits in "${known[@]}"; do
        [[ $printed == *"[$digits"* ]]
    done
}

# c_solves FLAG...: the C example builds strictly with these flags, and runs.
c_solves() {
    cc -std=c99 -Wall -Wextra -pedantic -Werror user/lorenz.c -o lorenz "$@"
    solves_lorenz ./lorenz
}

# cmake_solves OPTION...: the user's project builds with these options, and runs.
cmake_solves() {
    rm -rf build
    cmake -S user -B build "$@"
    cmake --build build
    solves_lorenz build/lorenz
}

# serves_users PREFIX: each language and build system finds the installed tree.
serves_users() {
    local flags
    export PKG_CONFIG_PATH=$1/lib/pkgconfig
    [[ $(pkg-config --modversion pivp) == "$version" ]]
    read -ra flags < <(pkg-config --cflags --libs pivp)
    LD_LIBRARY_PATH=$1/lib c_solves "${flags[@]}"
    cmake_solves -DCMAKE_PREFIX_PATH="$1" -DWANTED=0.1
}

test_dist_unpacks() {
    make -C "$checkout" dist
    tar -xf "$CARGO_TARGET_DIR/pivp-$version.tar.gz"
    mv "pivp-$version" unpacked
    [[ -x unpacked/scripts/setup.sh && ! -e unpacked/target && ! -e unpacked/.git ]]
    cp -r unpacked/tests/install user
    cp unpacked/examples-c/lorenz.c user
    cp -r unpacked repository
    git -C repository init --initial-branch=main
    git -C repository add --all
    git -C repository -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
        commit --message=Release
}

test_cargo_build_is_usable_in_place() {
    forget_build
    (cd unpacked && cargo build --release --locked)
    c_solves -Iunpacked/include -L"$CARGO_TARGET_DIR/release" -lpivp -Wl,-rpath,"$CARGO_TARGET_DIR/release"
}

test_staged_install_from_the_archive() {
    make -C unpacked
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

# Later tests use what earlier ones leave. A test must not run as a condition, which turns off -e.
passed=0 failed=0
set +e
while read -r name; do
    (
        set -ex
        cd "$work"
        "$name"
    ) </dev/null &>"$work/log"
    status=$?
    if ((status == 0)); then
        echo "install: ${name#test_} ... ok"
        ((++passed))
    else
        echo "install: ${name#test_} ... FAILED"
        tail -n 40 "$work/log"
        ((++failed))
    fi
done < <(grep -o '^test_[a-z_]*' tests/install/run.sh)

echo "install: $passed passed, $failed failed"
((passed > 0 && failed == 0))
