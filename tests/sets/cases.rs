//! The cases of `cases.toml` are proved sharp. That of the coupled van der Pol is solved once, in `goals.rs`.

use super::*;

fn check(names: &[&str]) {
    for name in names {
        assert_sharp(name, &solve_case(name, |_| ()));
    }
}

#[test]
fn one_input() {
    check(&["cubic-decay", "reachability-588-box", "arch-prod-destr-i"]);
}

#[test]
fn two_or_three_inputs() {
    check(&["van-der-pol-box", "pendulum-box", "taylormodels-114", "rossler-box"]);
}

#[test]
fn laub_loomis() {
    check(&["arch-laub-loomis-0.01", "arch-laub-loomis-0.1"]);
}
