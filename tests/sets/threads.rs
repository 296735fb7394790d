//! The digits do not depend on the number of threads.

use super::*;

/// The steps, and the exact outer and inner balls.
fn digits(name: &str, threads: u32) -> (u64, Vec<[Option<String>; 2]>) {
    let solution = solve_case(name, |options| options.set_threads(threads));
    let exact = |ball: Option<&Ball>| ball.map(|ball| format!("{} +/- {}", ball.mid(), ball.radius()));
    let balls = solution.values().iter().enumerate().map(|(index, outer)| [Some(outer), solution.inner(index)]);
    (solution.steps(), balls.map(|pair| pair.map(exact)).collect())
}

#[test]
fn two_threads_give_the_digits_of_one() {
    for name in ["reachability-588-box", "van-der-pol-box", "taylormodels-114", "rossler-box"] {
        assert_eq!(digits(name, 1), digits(name, 2), "{name}");
    }
}
