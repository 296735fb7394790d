use super::*;

pub fn dense() -> Options {
    let mut options = options();
    options.set_dense(true);
    options
}

/// Reads the first variable back all over a span from 0.
#[track_caller]
fn check(text: &str, y0: &[&str], end: i32, eps: &str, truth: impl Fn(Float) -> Float) {
    let solution = done(run(text, y0, ("0", &end.to_string()), eps, &dense()));
    for (text, t) in times(0, end) {
        assert_within(&done(solution.at(&text).unwrap()).values()[0], &truth(t), eps);
    }
}

#[test]
fn any_time_reads_back() {
    for eps in ["1e-3", "1e-14", "1e-40", "1e-200"] {
        check("x'' = -x", &["0", "1"], 30, eps, Float::sin);
        check("x'' = -x", &["0", "1"], -30, eps, Float::sin);
        check("y' = -y^2", &["1"], 1000, eps, |t| (t + 1_u32).recip());
        check("y' = y*cos(t)", &["1"], 10, eps, |t| t.sin().exp());
    }
}

#[test]
fn the_widest_time_need_not_be_the_last() {
    check("y' = (100 - 20*t)*y", &["1"], 10, "1e-20", |t| (t.clone() * (100_u32 - t * 10_u32)).exp());
}

#[test]
fn skipped_spans_read_back() {
    check("y' = y*(1 - y)", &["1"], 5, "1e-30", |_| float("1"));
    check("k' = 0; y' = -k*y^2", &["0.25", "1"], 5, "1e-30", |_| float("0.25"));
    let squared = done(run("x'' = -x", &["0", "1"], ("0", "1e30"), "1e-30", &dense()));
    let trapped = done(run("y' = y*(1 - y)", &["1/2"], ("0", "1e30"), "1e-30", &dense()));
    for t in ["0", "1", "30", "60", "70", "80", "100", "150", "400", "1e6", "1e29", "1e30"] {
        assert_within(&done(squared.at(t).unwrap()).values()[0], &float(t).sin(), "1e-30");
        assert_within(&done(trapped.at(t).unwrap()).values()[0], &((-float(t)).exp() + 1_u32).recip(), "1e-30");
    }
}

#[test]
fn a_squared_span_is_read_from_what_was_kept() {
    for (end, eps) in [("1e30", "1e-30"), ("-1e9", "1e-200"), ("1e200", "1e-9"), ("1e4*pi", "1e-40")] {
        let solution = done(run("x'' = 2 - x", &["2", "1"], ("0", end), eps, &dense()));
        assert!(solution.steps() < 1000);
        let end = parts(solution.time()).0.trunc().to_integer().unwrap();
        for (_, share) in times(0, 1) {
            let t = share.to_rational().unwrap() * &end;
            let state = done(solution.at(&t.to_string()).unwrap());
            // A solve of its own would report its own steps.
            assert_eq!(state.steps(), solution.steps());
            assert_within(&state.values()[0], &(Float::with_val(2 * BITS, t).sin() + 2_u32), eps);
        }
    }
}

#[test]
fn a_squared_span_holds_the_tolerance_between_its_ends() {
    // Beside the end, which is nearly zero, the hump of `1e40·t·exp(-t)` is huge.
    let hump = done(run("x' = 1e40*y - x; y' = -y", &["0", "1"], ("0", "1e9"), "1e-20", &dense()));
    let mut relative = dense();
    relative.set_relative("1e-20").unwrap();
    let decay = done(run("y' = -y", &["1"], ("0", "1e5"), "0", &relative));
    for t in ["0", "0.001", "1", "7.3", "150", "77777"] {
        let fall = (-float(t)).exp();
        assert_within(&done(hump.at(t).unwrap()).values()[0], &(float("1e40") * float(t) * &fall), "1e-20");
        assert_holds(&done(decay.at(t).unwrap()).values()[0], &fall);
    }
}

#[test]
fn a_squared_span_meets_eps_at_the_zeros_of_a_relative_tolerance() {
    let mut options = dense();
    options.set_relative("1e-9").unwrap();
    let solution = done(run("x'' = -x", &["0", "1"], ("0", "1e9"), "1e-60", &options));
    for (t, truth) in [("0", float("0")), ("1000*pi", float("0")), ("1000*pi + 1e-70", float("1e-70").sin())] {
        assert_within(&done(solution.at(t).unwrap()).values()[0], &truth, "1.1e-60");
    }
}

#[test]
fn the_matrices_of_a_squared_span_count_as_memory() {
    let mut options = dense();
    options.set_memory_limit(100_000);
    let (_, last) = stopped(Reason::MemoryLimit, run("x'' = -x", &["0", "1"], ("0", "1e60"), "1e-30", &options));
    assert_within(&done(last.at("1000").unwrap()).values()[0], &float("1000").sin(), "1e-30");
}

#[test]
fn a_trapping_region_is_found_where_one_variable_decays_to_zero() {
    let mut with_jacobian = dense();
    with_jacobian.set_jacobian(true);
    let pair = done(run("y' = y*(1 - y); z' = -z", &["1/2", "1"], ("0", "1e40"), "1e-20", &dense()));
    let varied = done(run("y' = y*(1 - y)", &["1/2"], ("0", "1e40"), "1e-20", &with_jacobian));
    for t in ["1", "30", "45", "60", "100", "200", "1e6"] {
        let (state, decay) = (done(pair.at(t).unwrap()), (-float(t)).exp());
        let y = (decay.clone() + 1_u32).recip();
        assert_within(&state.values()[0], &y, "1e-20");
        assert_within(&state.values()[1], &decay, "1e-20");
        assert_within(done(varied.at(t).unwrap()).jacobian(0, 0).unwrap(), &(y.square() * decay * 4_u32), "1e-20");
    }
}

#[test]
fn a_trapping_region_answers_uncertain_times() {
    let solution = done(run("y' = y*(1 - y)", &["1/2"], ("0", "[1e30, 2e30]"), "1e-20", &dense()));
    for t in ["1.7e30", "[1e6, 1e30]"] {
        assert_within(&done(solution.at(t).unwrap()).values()[0], &float("1"), "1e-20");
    }
    let (_, hull) = stopped(Reason::TooWide, solution.at("[0, 1e30]").unwrap());
    ["0.5", "1"].iter().for_each(|end| assert_within(&hull.values()[0], &float(end), "0.2501"));
}

#[test]
fn times_may_be_real_or_uncertain() {
    let solution = done(run("y' = y*cos(t)", &["1"], ("pi", "3*pi"), "1e-150", &dense()));
    for (t, truth) in [("pi", "0"), ("5*pi/2", "1"), ("3*pi", "0")] {
        assert_within(&done(solution.at(t).unwrap()).values()[0], &float(truth).exp(), "1e-150");
    }
    let (_, wide) = stopped(Reason::TooWide, solution.at("6 +/- 0.001").unwrap());
    ["5.999", "6.001"].iter().for_each(|t| assert_within(&wide.values()[0], &float(t).sin().exp(), "0.01"));
}

#[test]
fn a_state_that_misses_some_times_does_not_pass_for_that_at_t() {
    let (_, last) = stopped(Reason::TooWide, run("y' = -y^2", &["1"], ("0 +/- 9", "1 +/- 9"), "1e-3", &dense()));
    assert_eq!(parts(last.time()), (float("1"), float("27")));
    assert_holds(&last.values()[0], &float("0.5"));
}

#[test]
fn uncertain_inputs_are_carried() {
    let solution = done(run("y' = -y^2", &["1 +/- 1e-20"], ("0", "3"), "1e-18", &dense()));
    for y0 in ["0.99999999999999999999", "1.00000000000000000001"] {
        assert_within(
            &done(solution.at("0.7").unwrap()).values()[0],
            &(float(y0).recip() + float("0.7")).recip(),
            "1e-18",
        );
    }
    let (message, _) = stopped(Reason::TooWide, run("y' = -y", &["1 +/- 1e-9"], ("0", "30"), "1e-12", &dense()));
    assert!(message.contains("keep the path wider than eps near t = 0"), "{message}");
}

#[test]
fn a_relative_tolerance_holds_throughout() {
    let mut options = dense();
    options.set_relative("1e-20").unwrap();
    let solution = done(run("y' = -t*y", &["1"], ("0", "30"), "0", &options));
    for (text, t) in times(0, 30) {
        let (state, truth) = (done(solution.at(&text).unwrap()), (-t.square() / 2_u32).exp());
        assert_holds(&state.values()[0], &truth);
        assert!(parts(&state.values()[0]).1 <= truth * float("1e-20"));
    }
}

#[test]
fn a_relative_tolerance_above_one_reads_back() {
    for (rtol, eps) in [("100", "0"), ("1e9", "1e-9")] {
        let mut options = dense();
        options.set_relative(rtol).unwrap();
        let solution = done(run("y' = -y^2", &["1"], ("0", "30"), eps, &options));
        for (text, t) in times(0, 30) {
            assert_holds(&done(solution.at(&text).unwrap()).values()[0], &(t + 1_u32).recip());
        }
    }
}

#[test]
fn the_proved_part_of_a_stopped_run_reads_back() {
    let (_, last) = stopped(Reason::StepTooSmall, run("y' = y^2", &["1"], ("0", "2"), "1e-20", &dense()));
    assert_within(&done(last.at("0.999").unwrap()).values()[0], &float("1000"), "1e-20");
    let message = last.at("1.5").unwrap_err().to_string();
    assert!(message.starts_with("t is \"1.5\": the run went from 0 to "), "{message}");
    assert!(last.at("-1e-99").unwrap_err().to_string().contains("t lies 1e-99 outside"));
}

#[test]
fn the_memory_limit_counts_what_is_kept() {
    let mut options = dense();
    options.set_memory_limit(400_000);
    let oscillate =
        |options: &Options| run("x' = y; y' = -x; z' = x^2", &["0", "1", "0"], ("0", "2000"), "1e-30", options);
    let (_, last) = stopped(Reason::MemoryLimit, oscillate(&options));
    assert!(last.steps() > 10);
    assert_within(&done(last.at(&last.time().mid()).unwrap()).values()[0], &parts(last.time()).0.sin(), "1e-30");
    options.set_dense(false);
    assert!(done(oscillate(&options)).at("1").unwrap_err().to_string().contains("turn dense output on"));
}

/// The limits hold the path, and at first also the spectra of a transform, which must then give way.
#[test]
fn what_is_kept_comes_before_a_faster_kernel() {
    let mut options = dense();
    for limit in [1_900_000, 2_200_000, 2_500_000] {
        options.set_memory_limit(limit);
        let solution = done(run("y' = 1 + y^2", &["0"], ("0", "1.3"), "1e-460", &options));
        assert_within(&done(solution.at("1.25").unwrap()).values()[0], &float("1.25").tan(), "1e-460");
    }
}

#[test]
fn a_chaotic_path_agrees_with_separate_runs() {
    let solution = done(run(LORENZ, &LORENZ_START, ("0", "20"), "1e-20", &dense()));
    for (t, _) in times(0, 20).step_by(8) {
        let sharp = done(run(LORENZ, &LORENZ_START, ("0", &t), "1e-50", &options()));
        for (ball, truth) in done(solution.at(&t).unwrap()).values().iter().zip(sharp.values()) {
            assert_within(ball, &parts(truth).0, "1e-20");
        }
    }
}
