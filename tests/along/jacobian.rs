use super::*;
use pivp::{Direction, Error, Method};

fn varied() -> Options {
    let mut options = options();
    options.set_jacobian(true);
    options
}

#[test]
fn closed_forms_hold_at_any_time() {
    let mut options = varied();
    options.set_dense(true);
    for eps in ["1e-8", "1e-60"] {
        // x = log(exp(x0) + t), and y = y0 + the integral of exp(x) - t.
        let solution = done(run("x' = exp(-x); y' = exp(x) - t", &["1", "0"], ("0", "5"), eps, &options));
        for (text, t) in times(0, 5) {
            let (state, e) = (done(solution.at(&text).unwrap()), float("1").exp());
            let truth = [e.clone() / (e.clone() + &t), float("0"), e * t, float("1")];
            assert_eq!(state.values().len(), 2);
            truth.iter().enumerate().for_each(|(k, x)| assert_within(state.jacobian(k / 2, k % 2).unwrap(), x, eps));
            assert!(state.jacobian(2, 0).is_none() && state.jacobian(0, 2).is_none());
        }
    }
}

#[test]
fn lorenz_shrinks_volumes_at_its_rate() {
    let solution = done(run(LORENZ, &LORENZ_START, ("0", "3"), "1e-60", &varied()));
    let entry = |row: usize, column: usize| parts(solution.jacobian(row, column % 3).unwrap());
    let (mut determinant, mut radius) = (float("0"), float("0"));
    for (first, turn) in (0..3).flat_map(|first| [(first, 1), (first, 2)]) {
        let factors = [0, 1, 2].map(|row| entry(row, first + row * turn));
        let product = factors.iter().fold(float("1"), |product, x| product * &x.0);
        radius +=
            factors.iter().fold(float("1"), |product, x| product * (x.0.clone().abs() + &x.1)) - product.clone().abs();
        determinant += if turn == 1 { product } else { -product };
    }
    assert!((determinant - float("-41").exp()).abs() <= radius && radius < float("1e-55"));
}

#[test]
fn shortcuts_keep_the_derivative() {
    let resting = done(run("y' = y*(1 - y)", &["0"], ("0", "3"), "1e-30", &varied()));
    assert_within(resting.jacobian(0, 0).unwrap(), &float("3").exp(), "1e-30");
    let squared = done(run("x'' = -x", &["0", "1"], ("0", "1e20"), "1e-30", &varied()));
    assert_within(squared.jacobian(1, 0).unwrap(), &-float("1e20").sin(), "1e-30");
    let parameter = done(run("k' = 0; y' = sqrt(k)*y", &["4", "1"], ("0", "1"), "1e-30", &varied()));
    assert_within(parameter.jacobian(1, 0).unwrap(), &(float("2").exp() / 4_u32), "1e-30");
}

#[test]
fn at_an_event_the_time_is_held_fixed() {
    let mut options = varied();
    options.add_event("y - 3", Direction::Rising, 1);
    let Outcome::Event(solution) = run("y' = y^2", &["1"], ("0", "2"), "1e-40", &options) else { panic!("no event") };
    for state in [&solution, solution.events()[0].state()] {
        assert_within(state.jacobian(0, 0).unwrap(), &float("9"), "1e-40");
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let mut options = varied();
    let large = pivp::solve(&System::new(1000).unwrap(), "0", &["0"; 1000], "1", "1e-9", &options);
    assert!(matches!(large, Err(Error::TooLarge(_))));
    options.set_method(Method::PoulyGraca);
    let growth = System::parse("y' = y").unwrap();
    assert!(matches!(pivp::solve(&growth, "0", &["1"], "1", "1e-9", &options), Err(Error::Unsupported(_))));
    assert!(matches!(pivp::compute_taylor(&growth, &["1"], 3, "1", "1e-9", &options), Err(Error::Unsupported(_))));
}

#[test]
fn a_run_that_cannot_start_has_its_jacobian_and_its_path() {
    let mut options = Options::default();
    options.set_jacobian(true);
    options.set_dense(true);
    options.add_event("y - 4", Direction::Either, 0);
    let (_, last) = stopped(Reason::Undecided, run("y' = sqrt(sin(y))", &["pi"], ("0", "1"), "1e-9", &options));
    assert_within(last.jacobian(0, 0).unwrap(), &float("1"), "0");
    let (_, read) = stopped(Reason::Undecided, last.at("0").unwrap());
    assert_holds(&read.values()[0], &pi());
}
