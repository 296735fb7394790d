use super::*;
use pivp::{Direction, Error, Grid};
use std::ops::ControlFlow;

/// The ends of a span, and times that are spread between them.
fn spread(from: f64, to: f64, count: u32) -> Vec<f64> {
    (0..count).map(|k| from + (to - from) * f64::from(k) / f64::from(count)).chain([to]).collect()
}

fn solve(text: &str, (t0, y0): (f64, &[f64]), times: &[f64], eps: f64, options: &Options) -> Grid {
    pivp::solve_doubles(&System::parse(text).unwrap(), t0, y0, times, eps, options).unwrap()
}

fn with_rtol(rtol: f64) -> Options {
    let mut options = options();
    options.set_relative(&Rational::from_f64(rtol).unwrap().to_string()).unwrap();
    options
}

/// The first variable keeps both promises at the times that are done.
#[track_caller]
fn assert_keeps(grid: &Grid, times: &[f64], [eps, rtol]: [f64; 2], truth: &dyn Fn(Float) -> Float) {
    for (k, &t) in times[..grid.done()].iter().enumerate() {
        let (mid, radius) = (grid.mid()[k * grid.dim()], grid.radius()[k * grid.dim()]);
        let truth = truth(Float::with_val(BITS, t));
        assert!((truth.clone() - mid).abs() <= radius, "at {t}, {mid:e} +/- {radius:e} misses {truth:.30}");
        let allowed = truth.abs() * rtol + eps + (mid.abs().next_up() - mid.abs());
        assert!(radius <= allowed, "at {t}, {mid:e} +/- {radius:e} is too wide");
    }
}

/// Solves to the times, and reads them from dense output in another order.
#[track_caller]
fn check(text: &str, (t0, y0): (f64, &[f64]), times: &[f64], [eps, rtol]: [f64; 2], truth: impl Fn(Float) -> Float) {
    let mut options = with_rtol(rtol);
    let grid = solve(text, (t0, y0), times, eps, &options);
    assert_eq!((grid.stopped().map(ToString::to_string), grid.done()), (None, times.len()), "{text}");
    assert_keeps(&grid, times, [eps, rtol], &truth);

    options.set_dense(true);
    let system = System::parse(text).unwrap();
    let ivp = pivp::Ivp::new(&system).t0(t0).y0(y0).t(times[times.len() - 1]).eps(eps).options(&options);
    let mut shuffled = times.to_vec();
    shuffled.sort_by_key(|t| t.to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let grid = done(ivp.solve().unwrap()).grid(&shuffled).unwrap();
    assert_eq!((grid.stopped().map(ToString::to_string), grid.done()), (None, times.len()), "{text}");
    assert_keeps(&grid, &shuffled, [eps, rtol], &truth);
}

#[test]
fn every_time_meets_the_tolerance() {
    for tolerance in [[1e-3, 0.0], [1e-12, 0.0], [1e-17, 0.0], [1e-60, 0.0], [0.0, 1e-10], [1e-30, 1e-15], [1e-9, 4.0]]
    {
        check("x'' = -x", (0.0, &[0.0, 1.0]), &spread(0.0, 30.0, 500), tolerance, Float::sin);
        check("x'' = -x", (0.0, &[0.0, 1.0]), &spread(0.0, -30.0, 500), tolerance, Float::sin);
        check("y' = -y^2", (1.0, &[0.5]), &spread(2.0, 1000.0, 300), tolerance, |t| (t + 1_u32).recip());
        check("y' = -y^2", (3.0, &[0.25]), &spread(3.0, -0.99, 300), tolerance, |t| (t + 1_u32).recip());
        check("y' = y*cos(t)", (0.0, &[1.0]), &spread(0.0, 10.0, 256), tolerance, |t| t.sin().exp());
    }
}

#[test]
fn times_may_repeat_and_be_the_start() {
    check("y' = -y^2", (0.0, &[1.0]), &[0.0, -0.0, 0.1, 0.1, 0.1, 7.0, 7.0], [1e-12, 0.0], |t| (t + 1_u32).recip());
    check("y' = -y^2", (0.0, &[0.1]), &[0.0, 0.0], [1e-12, 0.0], |_| Float::with_val(BITS, 0.1));
    assert_eq!(solve("y' = -y^2", (0.0, &[1.0]), &[], 1e-12, &options()).done(), 0);
}

#[test]
fn times_may_be_large_or_small_beside_the_steps() {
    let t0 = 1e15;
    check("y' = -y^2", (t0, &[1.0]), &spread(t0, t0 + 50.0, 400), [1e-20, 0.0], |t| (t - t0 + 1_u32).recip());
    let times = [5e-324, 1e-310, 1e-200, 1e-40, 1e-20, 1.0, 1e10, 1e100];
    let truth = |t: Float| t.clone() / (t + 1_u32);
    check("y' = (1 - y)^2", (0.0, &[0.0]), &times, [1e-50, 1e-12], truth);
    let grid = solve("y' = (1 - y)^2", (0.0, &[0.0]), &times[..6], 0.0, &with_rtol(1e-12));
    assert_eq!(grid.done(), 6);
    assert_keeps(&grid, &times, [0.0, 1e-12], &truth);
    check("y' = 1e-308", (-f64::MAX, &[0.0]), &[0.0, f64::MAX], [1e-12, 0.0], |t| (t + f64::MAX) * float("1e-308"));
}

#[test]
fn the_widest_time_need_not_be_the_last() {
    let truth = |t: Float| (t.clone() * (100_u32 - t * 10_u32)).exp();
    check("y' = (100 - 20*t)*y", (0.0, &[1.0]), &spread(0.0, 10.0, 200), [1e-20, 0.0], truth);
}

#[test]
fn values_may_be_subnormal_or_zero() {
    check("y' = -2*t*y", (0.0, &[1.0]), &spread(26.0, 28.0, 200), [0.0, 1e-10], |t| (-t.square()).exp());
    check("y' = -y", (0.0, &[1.0]), &spread(700.0, 800.0, 100), [0.0, 1e-10], |t| (-t).exp());
    let times = [1.0, 3.0, 4.0];
    let grid = solve("y' = -1/3", (0.0, &[1.0]), &times, 0.0, &with_rtol(1e-10));
    assert_eq!(grid.done(), 3);
    assert_keeps(&grid, &times, [0.0, 1e-10], &|t| 1_u32 - t / 3_u32);
}

#[test]
fn shortcuts_give_every_time() {
    let times = [0.0, 1.0, 30.0, 60.0, 70.0, 80.0, 100.0, 150.0, 400.0, 1e6, 1e29, 1e30];
    for tolerance in [[1e-30, 0.0], [0.0, 1e-12]] {
        check("x'' = -x", (0.0, &[0.0, 1.0]), &times, tolerance, Float::sin);
        check("y' = y*(1 - y)", (0.0, &[0.5]), &times, tolerance, |t| ((-t).exp() + 1_u32).recip());
        check("y' = y*(1 - y)", (0.0, &[1.0]), &times, tolerance, |_| float("1"));
        check("k' = 0; y' = -k*y^2", (0.0, &[0.25, 1.0]), &times[..9], tolerance, |_| float("0.25"));
        check("y' = cos(t)", (0.0, &[0.0]), &times, tolerance, Float::sin);
    }
    // The solution falls below every double, so that no relative tolerance keeps it from its equilibrium.
    let grid = solve("y' = -y*(1 + y)", (0.0, &[1.0]), &times, 0.0, &with_rtol(1e-9));
    assert_eq!(grid.done(), times.len());
    assert_keeps(&grid, &times, [0.0, 1e-9], &|t| (t.exp() * 2_u32 - 1_u32).recip());
}

#[test]
fn many_times_of_a_squared_span_are_read() {
    let mut options = options();
    options.set_dense(true);
    options.set_jacobian(true);
    for (end, limit) in [(1000.0, 0), (-1000.0, 0), (1000.0, 100), (1e12, 0)] {
        options.set_step_limit(limit);
        let squared = done(run("x'' = -x", &["0 +/- 1e-15", "1"], ("0", &end.to_string()), "1e-12", &options));
        let times = spread(end, 0.0, 3000);
        let grid = squared.grid(&times).unwrap();
        assert!(squared.steps() < 100 && grid.stopped().is_none());
        assert_keeps(&grid, &times, [1e-12, 0.0], &|t| t.clone().sin() + t.cos() * float("1e-15"));
    }
}

#[test]
fn no_path_is_kept() {
    let (mut options, times) = (options(), spread(0.0, 1000.0, 20_000));
    options.set_memory_limit(200_000);
    assert_eq!(solve("x'' = -x^3", (0.0, &[1.0, 0.0]), &times, 1e-12, &options).done(), times.len());
    options.set_dense(true);
    stopped(Reason::MemoryLimit, run("x'' = -x^3", &["1", "0"], ("0", "1000"), "1e-12", &options));
}

#[test]
fn a_run_that_stops_has_the_times_before_that() {
    let pole = |t: Float| (1_u32 - t).recip();
    let times: Vec<f64> = (0..50).map(|k| 1.0 - 0.5_f64.powi(k)).chain([1.0, 2.0]).collect();
    let grid = solve("y' = y^2", (0.0, &[1.0]), &times, 1e-25, &options());
    assert_eq!((grid.done(), grid.stopped().unwrap().reason()), (50, Reason::StepTooSmall));
    assert_keeps(&grid, &times, [1e-25, 0.0], &pole);

    let (mut limited, mut cancelled) = (options(), options());
    limited.set_step_limit(10);
    cancelled.set_progress(|_, _| ControlFlow::Break(()));
    for (options, reason) in [(limited, Reason::StepLimit), (cancelled, Reason::Cancelled)] {
        let grid = solve("y' = y^2", (0.0, &[1.0]), &times[..50], 1e-9, &options);
        let stopped = grid.stopped().unwrap();
        assert_eq!(stopped.reason(), reason);
        assert_eq!(grid.done(), times.partition_point(|&t| stopped.last().time().lower() >= t));
        assert_keeps(&grid, &times, [1e-9, 0.0], &pole);
    }
}

#[test]
fn an_event_ends_the_times() {
    for sign in [1.0, -1.0] {
        let (mut options, times) = (options(), spread(0.0, sign * 20.0, 2000));
        options.add_event("x", Direction::Either, 3);
        let grid = solve("x'' = -x", (0.0, &[0.0, 1.0]), &times, 1e-12, &options);
        assert_eq!(grid.done(), 943);
        assert_holds(grid.event().unwrap().time(), &(pi() * 3_u32 * sign));
        assert_keeps(&grid, &times, [1e-12, 0.0], &Float::sin);
    }
    // The time of the event is one of them.
    let mut options = options();
    options.add_event("y - 4", Direction::Rising, 1);
    assert_eq!(solve("y' = y^2", (0.0, &[1.0]), &spread(0.0, 2.0, 8), 1e-12, &options).done(), 4);
    // The sine touches 1 at 1.57.
    options.add_event("y - 1", Direction::Either, 1);
    let grid = solve("y' = cos(t)", (0.0, &[0.0]), &spread(0.0, 2.0, 20), 1e-12, &options);
    assert_eq!((grid.done(), grid.stopped().unwrap().reason()), (16, Reason::Undecided));
}

#[test]
fn uncertain_parameters_end_the_times_where_they_are_too_wide() {
    // The spread of 1/(1 - k*t) passes 1e-6 where t/(1 - t)^2 is 1000, which is at 0.969.
    let times = spread(0.0, 0.99, 99);
    let grid = solve("k = 1 +/- 1e-9; y' = k*y^2", (0.0, &[1.0]), &times, 1e-6, &options());
    assert_eq!(grid.stopped().unwrap().reason(), Reason::TooWide);
    assert!((90..=97).contains(&grid.done()), "{}", grid.done());
    for k in ["0.999999999", "1.000000001"] {
        assert_keeps(&grid, &times, [1e-6, 0.0], &|t| (1_u32 - t * float(k)).recip());
    }
    // Only the times that are asked for count: at t = 5 the spread is 7e-6.
    let hump = solve("k = 1 +/- 1e-12; y' = k*(5 - t)*y", (0.0, &[1.0]), &[0.5, 10.0], 1e-7, &options());
    assert_eq!((hump.stopped().map(ToString::to_string), hump.done()), (None, 2));
}

#[test]
fn a_value_beyond_doubles_is_refused() {
    let growth = System::parse("y' = 2*t*y").unwrap();
    let result = pivp::solve_doubles(&growth, 0.0, &[1.0], &[26.0, 27.0, 1e9], 0.0, &with_rtol(1e-9));
    assert!(matches!(result, Err(Error::TooLarge(message)) if message.contains("t = 27.0")));
    check("y' = 2*t*y", (0.0, &[1.0]), &spread(24.0, 26.64, 100), [0.0, 1e-9], |t| t.square().exp());
}

#[test]
fn a_grid_is_read_from_real_and_uncertain_starts() {
    let mut options = options();
    options.set_dense(true);
    options.set_jacobian(true);
    let times = spread(4.0, 20.0, 300);
    let real = done(run("x'' = -x", &["0", "-1"], ("pi", "20"), "1e-25", &options)).grid(&times).unwrap();
    assert_eq!((real.dim(), real.stopped().is_none()), (2, true));
    assert_keeps(&real, &times, [1e-25, 0.0], &Float::sin);

    let late = done(run("y' = -y^2", &["1"], ("0 +/- 1e-9", "20"), "1e-6", &options)).grid(&times).unwrap();
    for t0 in ["-1e-9", "1e-9"] {
        assert_keeps(&late, &times, [1e-6, 0.0], &|t| (t - float(t0) + 1_u32).recip());
    }

    // This run takes no step, and yet its state is not constant.
    let times = [0.0, 1e-3, 2e-3];
    let brief = done(run("y' = -y^2", &["1"], ("0", "0 +/- 0.003"), "0.01", &options)).grid(&times).unwrap();
    assert_keeps(&brief, &times, [0.01, 0.0], &|t| (t + 1_u32).recip());
}

#[test]
fn a_grid_says_where_it_is_too_wide() {
    let mut options = options();
    options.set_dense(true);
    let (_, last) = stopped(Reason::TooWide, run("y' = y^2", &["1 +/- 1e-9"], ("0", "0.99"), "1e-6", &options));
    let times = [0.5, 0.985, 0.1, 0.98];
    let grid = last.grid(&times).unwrap();
    assert!(grid.stopped().unwrap().last().time().contains(&0.985) && grid.done() == 4);
    for y0 in ["0.999999999", "1.000000001"] {
        assert_keeps(&grid, &times, [1e-4, 0.0], &|t| (float(y0).recip() - t).recip());
    }
}
