#!/usr/bin/env bash
# Tests the C++, Fortran and Julia wrappers, the examples of each language, and the pages that show them.
#
# usage: run.sh LIBRARY [PART-OF-A-TEST-NAME]
set -euo pipefail
library=$(realpath "$1")
# shellcheck source=tests/harness.sh
source "$(dirname "$0")/../harness.sh"

julia_package=$checkout/bindings/julia
# The colon keeps the standard library that Julia ships compiled.
export PIVP_LIBRARY=$library JULIA_DEPOT_PATH=$work/depot: JULIA_LOAD_PATH=$julia_package:@stdlib

strict=(-Wall -Wextra -pedantic -Werror)
link=(-L"${library%/*}" -lpivp "-Wl,-rpath,${library%/*}")
cpp=(c++ "${strict[@]}" -Wshadow -Wconversion -I"$checkout/include" -I"$checkout/bindings/cpp/include")
fortran=(gfortran -std=f2018 -fcheck=all "${strict[@]}")

# reaches_the_header FILE: the file names every function of the header, one on each line.
reaches_the_header() {
    local missing
    cc -E -P "$checkout/include/pivp.h" | grep -oP '\bpivp_\w+(?=\()' | sort -u >declared
    grep -x pivp_solve_ex declared
    missing=$(sort "$1" | comm -13 - declared)
    [[ ! $missing ]] || ! echo "The wrapper, or its tests, leave out: $missing"
}

# tells_of_the_blow_up COMMAND...
tells_of_the_blow_up() {
    "$@" >printed
    grep -i 'step_too_small: .*blow up' printed
    grep -xE 'proved up to t = 1(\.0)?' printed
}

# swings COMMAND...: x = 2·asin(k·cd(20π, k)) with k = sin(1/2) is -0.72760..., by mpmath.
swings() {
    "$@" | grep -E 'x += \[-0\.72760[0-9]* \+/- '
}

# sweeps FILE: it has the eight values of rho, each with a ball of 30 places or more.
sweeps() {
    diff <(seq 21 28) <(grep -oP '^rho = \K\d+(?=: \[-?\d+\.\d{30,} \+/- )' "$1")
}

test_cpp_under_the_sanitizers() {
    "${cpp[@]}" -std=c++17 -g -fsanitize=address,undefined -fno-sanitize-recover=all -pthread \
        "$checkout/bindings/cpp/tests/wrapper.cpp" -o wrapper "${link[@]}" -lgmp
    localedef -i ps_AF -f UTF-8 ./ps_AF.UTF-8
    # glibc never frees its copy of LOCPATH.
    echo 'leak:__argz_add_sep' >leaks
    LOCPATH=$work LSAN_OPTIONS=suppressions=leaks ./wrapper
    nm --undefined-only --format=just-symbols wrapper >reached
    reaches_the_header reached
}

# Optimised, for the check on a time that is a double must survive that.
test_cpp_tracing() {
    "${cpp[@]}" -std=c++17 -O1 -fsanitize=address,undefined -fno-sanitize-recover=all \
        "$checkout/bindings/cpp/tests/trace.cpp" -o trace "${link[@]}" -lgmp
    ./trace
}

# The ring keeps its shape, and its radius falls as in Kepler's problem, to 9.91556900932... by mpmath.
test_cpp_traced_examples() {
    "${cpp[@]}" -std=c++17 "$checkout/bindings/cpp/examples/traced.cpp" -o traced "${link[@]}"
    ./traced | grep -E '^62\.8319: -0\.7276'
    "${cpp[@]}" -std=c++17 "$checkout/bindings/cpp/examples/bodies.cpp" -o bodies "${link[@]}"
    ./bodies | grep -E '^\[9\.91556900932'
}

test_cpp_examples() {
    "${cpp[@]}" -std=c++17 -O2 "$checkout/bindings/cpp/examples/lorenz.cpp" -o lorenz "${link[@]}"
    solves_lorenz ./lorenz
    "${cpp[@]}" -std=c++20 "$checkout/bindings/cpp/examples/blow_up.cpp" -o blow_up "${link[@]}"
    tells_of_the_blow_up ./blow_up
    "${cpp[@]}" -std=c++17 "$checkout/bindings/cpp/examples/pendulum.cpp" -o pendulum "${link[@]}"
    swings ./pendulum
}

# The module is also found beside the examples, under the name that it had there.
test_fortran_example() {
    "${fortran[@]}" "$checkout"/examples-fortran/{pivp_c.f90,lorenz.f90} -o lorenz "${link[@]}"
    solves_lorenz ./lorenz
}

test_fortran_doubles() {
    "${fortran[@]}" "$checkout"/bindings/fortran/{pivp,tests/doubles}.f90 -o doubles "${link[@]}"
    ./doubles
    "${fortran[@]}" "$checkout"/{bindings/fortran/pivp.f90,examples-fortran/grid.f90} -o grid "${link[@]}"
    ./grid | grep -E '^ +62\.832 +-0\.7276'
}

test_fortran_sets() {
    "${fortran[@]}" "$checkout"/bindings/fortran/{pivp,tests/sets}.f90 -o sets "${link[@]}"
    ./sets
}

test_fortran_has_the_statuses_of_the_header() {
    diff <(grep -oP '^#define \KPIVP_(?!VERSION|METHOD)\w+ -?\d+' "$checkout/include/pivp.h") \
        <(grep -oP 'parameter, public :: \K.*' "$checkout/bindings/fortran/pivp.f90" | sed 's/ =//; s/.*/\U&/')
}

# y(1) = y0/(1 - y0), and y has a pole at 1/y0.
test_fortran_tells_how_far_it_came() {
    "${fortran[@]}" "$checkout"/{bindings/fortran/pivp.f90,examples-fortran/pole.f90} -o pole "${link[@]}"
    ./pole 0.75 | grep -E '^y\(1\) = \[?(3|2\.9{8})'
    ./pole '0.5 +/- 0.0001' | grep -Pz 'wider than eps.*\ny\(1\) = \[1\.00'
    ./pole 2 | grep -Pz 'blow up.*\nproved up to t = \[?0\.(5|49{8})'
    ./pole one | grep -F 'y0[1] is "one"'
}

# The package looks up a C function when it first calls it.
test_julia_package() {
    julia --depwarn=error --check-bounds=yes -e 'include(ARGS[1])
        called = [name for (name, address) in PIVP.ADDRESSES if address[] != C_NULL]
        write("reached", join(called, "\n"))' "$julia_package/test/runtests.jl"
    reaches_the_header reached
}

test_julia_examples() {
    solves_lorenz julia "$julia_package/examples/lorenz.jl"
    tells_of_the_blow_up julia "$julia_package/examples/blow_up.jl"
    swings julia "$julia_package/examples/pendulum.jl"
}

# The values at t = 10 are from mpmath.
test_julia_traces_lorenz() {
    julia "$julia_package/examples/traced.jl" | grep -E '\[-5\.8576853824.*\[-5\.8310824864.*\[23\.9321329870'
}

# By symmetry each planet moves as one body about a mass of 1 + Σ 1/(40000·sin(kπ/29)). The values are from mpmath.
test_julia_traces_thirty_bodies() {
    (($(wc -l <"$julia_package/examples/bodies.jl") < 20))
    julia "$julia_package/examples/bodies.jl" >printed
    grep -F 'u[175] = [0.5394716312' printed
    grep -F 'u[179] = [0.5391300272' printed
}

test_julia_finds_the_shortest_orbit() {
    julia "$julia_package/examples/orbit.jl" >printed
    grep -xE 'period = 1\.55865221071617[0-9]{86}' printed
}

test_julia_keeps_a_system_through_precompilation() {
    echo 'module Model; import PIVP; const POLE = PIVP.System(1, [(1, 1, [2])]); end' >Model.jl
    JULIA_LOAD_PATH+=:$work julia -e 'using Model, PIVP
        @assert 2 in PIVP.solve(Model.POLE, [1], (0, 0.5); eps = 1e-9)[1]'
}

# `script` lends a terminal.
test_julia_shows_a_bar_only_when_interactive() {
    cat >long.jl <<'JULIA'
using PIVP
try
    PIVP.solve(PIVP.System("x'' = -x^3"), [1, 0], (0, 10^6); eps = "1e-99", time_limit = 2)
catch stop
    println(stop.status)
end
exit()
JULIA
    script -qec "julia -i --banner=no long.jl" /dev/null >interactive
    grep -Pz '% \|.*\| t = .*\r\e\[Ktime_limit' interactive
    [[ $(script -qec "julia long.jl" /dev/null) == time_limit$'\r' ]]
}

test_julia_workers_give_the_digits_of_the_serial_sweep() {
    julia "$julia_package/examples/sweep.jl" >serial
    sweeps serial
    julia -e 'using Distributed; addprocs(2; exeflags = "--bind-to=127.0.0.1"); include(ARGS[1])' \
        "$julia_package/examples/sweep.jl" | diff serial -
}

test_mpi_gives_the_digits_of_the_serial_sweep() {
    julia "$julia_package/examples/sweep.jl" >serial
    sweeps serial
    mpicc -std=c99 "${strict[@]}" -I"$checkout/include" "$checkout/examples-c/mpi/sweep.c" \
        -o sweep "${link[@]}"
    # For a container: root, few cores, no ssh, and nothing but loopback and shared memory.
    for ranks in 1 2; do
        mpirun -n "$ranks" --allow-run-as-root --oversubscribe --bind-to none --mca plm isolated \
            --mca oob_tcp_if_include lo --mca pml ob1 --mca btl self,vader \
            --mca btl_vader_single_copy_mechanism none ./sweep | diff serial -
    done
}

# Every listing is the whole of an example that a test above runs, and is linked to it.
test_pages_show_the_examples() {
    local page path listing
    for page in "$checkout"/docs/{cpp,julia,fortran,sweeps}.md; do
        rm -rf listings && mkdir listings
        awk '/^```/ { file = /^```(c|cpp|julia|fortran)$/ ? "listings/" NR : ""; next }
            file { print > file }' "$page"
        for listing in listings/*; do
            path=$(head -n "${listing#*/}" "$page" | grep -oP '\]\(\.\./\K[^)]+' | tail -n 1)
            diff "$listing" "$checkout/$path"
            grep -F "${path##*/}" "$script" "$checkout/tests/install/run.sh"
        done
    done
}

# The first listing is a program, and each later one a body for its `main`. In the output that the page
# shows, … stands for any text.
test_tutorial_prints_what_it_shows() {
    local page=$checkout/docs/tutorial.md body shown printed i
    awk '/^```/ { file = /^```cpp$/ ? (n++ ? sprintf("body-%02d", n) : "program") : ""; next }
        file { print > file }' "$page"
    {
        sed '/^} catch/,$d' program
        for body in body-*; do echo "{ $(<"$body") }"; done
        sed -n '/^} catch/,$p' program
    } >tutorial.cpp
    "${cpp[@]}" -std=c++17 -Wno-shadow tutorial.cpp -o tutorial "${link[@]}"
    ./tutorial >printed
    mapfile -t printed <printed
    mapfile -t shown < <(awk '/^```/ { inside = /^```text$/; next } inside' "$page" |
        sed 's/[][(){}.*+?^$|\\]/\\&/g; s/…/.*/g')
    ((${#shown[@]} > 0 && ${#printed[@]} == ${#shown[@]}))
    for i in "${!shown[@]}"; do
        [[ ${printed[i]} =~ ^${shown[i]}$ ]]
    done
}

run_tests bindings "${2-}"
