//! ARCH-COMP's safety goals, each proved by one range over the whole span.

use super::*;

fn check(name: &str) {
    let (case, goal) = (entry("case", "name", name), entry("goal", "case", name));
    let solution = solve_case(name, |options| options.set_dense(true));
    for expression in texts(&goal["expressions"]) {
        let range = done(solution.range(expression, text(case, "t0"), text(case, "t")).unwrap());
        let ball = &range.values()[0];
        assert!(ball.upper() >= float(text(goal, "reaches")), "{ball} misses a value of {expression}");
        assert!(ball.upper() < float(text(goal, "below")), "{ball} does not prove the goal for {expression}");
    }
}

#[test]
fn laub_loomis_from_a_small_box() {
    check("arch-laub-loomis-0.01");
}

#[test]
fn laub_loomis_from_a_large_box() {
    check("arch-laub-loomis-0.1");
}

#[test]
fn coupled_van_der_pol() {
    check("arch-cvdp23");
}
