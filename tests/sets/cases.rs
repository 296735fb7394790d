//! The true hull of each case lies between its inner and its outer balls, which are as close as the excess asks.

use super::*;

fn check(names: &[&str]) {
    for name in names {
        let (case, solution) = (entry("case", "name", name), solve_case(name, |_| ()));
        let [within, eps, excess] = ["within", "eps", "excess"].map(|key| float(text(case, key)));
        let hull = texts(&case["hull"]);
        assert_eq!(solution.values().len(), hull.len());
        for (index, (outer, hull)) in solution.values().iter().zip(hull).enumerate() {
            let (inner, hull) = (solution.inner(index), ends(hull));
            assert_covers(outer, &hull, &within);
            if let Some(inner) = inner {
                assert_inside(inner, &hull, &within);
            }
            let allowed = inner.map_or(float("0"), width) * (excess.clone() + 1_u32) + eps.clone() * 2_u32;
            assert!(width(outer) <= allowed, "{outer} is far wider than {inner:?}");
        }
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

#[test]
fn coupled_van_der_pol() {
    check(&["arch-cvdp23"]);
}
