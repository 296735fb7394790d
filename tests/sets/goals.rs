//! ARCH-COMP's safety goals, each proved by one range over the whole span.

use super::*;

fn check(name: &str, excess: &str) -> Solution {
    let (case, goal) = (entry("case", "name", name), entry("goal", "case", name));
    let solution = solve_case(name, |options| {
        options.set_dense(true);
        options.set_excess(excess).unwrap();
    });
    for expression in texts(&goal["expressions"]) {
        let range = done(solution.range(expression, text(case, "t0"), text(case, "t")).unwrap());
        let ball = &range.values()[0];
        assert!(ball.upper() >= float(text(goal, "reaches")), "{ball} misses a value of {expression}");
        assert!(ball.upper() < float(text(goal, "below")), "{ball} does not prove the goal for {expression}");
    }
    solution
}

#[test]
fn laub_loomis_from_a_small_box() {
    check("arch-laub-loomis-0.01", "0.1");
}

#[test]
fn laub_loomis_from_a_large_box() {
    // The goal needs no sharp result, which costs several times as much.
    check("arch-laub-loomis-0.1", "1");
}

#[test]
fn coupled_van_der_pol() {
    assert_sharp("arch-cvdp23", &check("arch-cvdp23", "0.1"));
}
