# shellcheck shell=bash
# Sourced by a script of tests. A test is a function named test_*; it runs under `set -e` in the
# scratch folder $work.

script=$(realpath "$0")
cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MAKEFLAGS MAKELEVEL DESTDIR LD_LIBRARY_PATH PIVP_LIBRARY JULIA_PROJECT JULIA_LOAD_PATH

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

# run_tests LABEL [TEXT]: runs the tests in the order they stand, or those whose names hold TEXT.
run_tests() {
    local name status passed=0 failed=0
    # A test must not run as a condition, which turns off -e.
    set +e
    while read -r name; do
        (
            set -ex
            cd "$work"
            "$name"
        ) </dev/null &>"$work/log"
        status=$?
        if ((status == 0)); then
            echo "$1: ${name#test_} ... ok"
            ((++passed))
        else
            echo "$1: ${name#test_} ... FAILED"
            tail -n 60 "$work/log"
            ((++failed))
        fi
    done < <(grep -o '^test_[a-z_]*' "$script" | grep -F -- "${2-}")

    echo "$1: $passed passed, $failed failed"
    ((passed > 0 && failed == 0))
}
