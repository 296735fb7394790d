//! Pulses and switches cost the logarithm of their steepness, and none is stepped over.

use super::closed::*;
use super::*;

const EPS: &str = "1e-20";
const STEEPNESS: [&str; 4] = ["1e2", "1e5", "1e9", "1e12"];

/// The most steps that one pulse or switch may take.
fn budget(k: &str) -> u64 {
    400 + (40.0 * float(k).log2().to_f64()) as u64
}

fn limited(steps: u64) -> Options {
    options_with(|options| options.set_step_limit(steps))
}

/// A function of the steepness `K` and of `U = T - 5`.
struct Shape {
    side: &'static str,
    /// `k` times an integral, from `k·U` and `k`.
    integral: fn(Float, &Float) -> Float,
    /// The steps that an end at 1e9 may add.
    tail: u64,
}

/// A tail that falls exponentially only needs the step to grow.
const FLAT: u64 = 100;
/// One that falls like a power takes some steps for each doubling of the time.
const HEAVY: u64 = 300;

impl Shape {
    /// Checks one run, and returns its steps.
    fn steps(&self, k: &str, clock: Clock, span: (&str, &str), limit: u64) -> u64 {
        let side = self.side.replace('U', "(T - 5)").replace('K', k);
        let solution = integrate(&side, clock, span, EPS, &limited(limit));
        let k = float(k);
        let integral = |t| (self.integral)((float(t) - 5) * &k, &k) / &k;
        assert_within(&solution.values()[0], &(integral(span.1) - integral(span.0)), EPS);
        solution.steps()
    }

    /// Crosses it at each steepness, and each way on each clock. `turn` shifts which way meets which steepness.
    fn cross(&self, turn: usize) {
        let ways = [Clock::Time, Clock::Variable].map(|clock| [(clock, "0", "12", "1e9"), (clock, "11", "-2", "-1e9")]);
        for (k, &(clock, t0, near, far)) in STEEPNESS.into_iter().zip(ways.as_flattened().iter().cycle().skip(turn)) {
            let (soon, late) = (self.steps(k, clock, (t0, near), budget(k) + 1), budget(k) + self.tail + 1);
            assert!(soon <= budget(k), "{soon} steps");
            let late = self.steps(k, clock, (t0, far), late);
            assert!(late <= soon + self.tail, "{soon} steps to {near}, and {late} to {far}");
        }
    }
}

const PULSES: [Shape; 4] = [
    Shape { side: "exp(-(K*U)^2)", integral: |z, _| z.erf() * pi().sqrt() / 2, tail: FLAT },
    Shape { side: "exp(-K^2*T^2 + 10*K^2*T - 25*K^2)", integral: |z, _| z.erf() * pi().sqrt() / 2, tail: FLAT },
    Shape { side: "1/cosh(K*U)^2", integral: |z, _| z.tanh(), tail: FLAT },
    Shape { side: "1/(1 + (K*U)^2)", integral: |z, _| z.atan(), tail: HEAVY },
];

const SWITCHES: [Shape; 4] = [
    Shape { side: "tanh(K*U)", integral: |z, _| softplus(z.clone() * 2) - z, tail: FLAT },
    Shape { side: "erf(K*U)", integral: |z, _| erf_integral(z), tail: FLAT },
    Shape { side: "erfc(K*U)", integral: |z, _| z.clone() - erf_integral(z), tail: FLAT },
    Shape { side: "atan(K*U)", integral: |z, _| z.clone().atan() * &z - z.square().ln_1p() / 2, tail: HEAVY },
];

/// Each is tame, though the exponential in it is huge on one side.
const SWITCHES_OF_EXP: [Shape; 5] = [
    Shape { side: "1/(1 + exp(-K*U))", integral: |z, _| softplus(z), tail: FLAT },
    Shape { side: "exp(K*U)/(1 + exp(K*U))", integral: |z, _| softplus(z), tail: FLAT },
    Shape { side: "exp(-exp(K*U))", integral: |z, _| gompertz_integral(z), tail: FLAT },
    Shape { side: "atan(exp(K*U))", integral: |z, _| atan_exp_integral(z), tail: FLAT },
    Shape { side: "log(1 + exp(K*U))/K", integral: |z, k| softplus_integral(z) / k, tail: FLAT },
];

/// In each a huge exponential meets another, or a tiny one.
const BOUNDED_PRODUCTS: [Shape; 9] = [
    Shape { side: "exp(K*U)/(2*cosh(K*U))", integral: |z, _| softplus(z * 2) / 2, tail: FLAT },
    Shape { side: "sinh(K*U)/(1 + 2*cosh(K*U))", integral: |z, _| spin_one_integral(z), tail: FLAT },
    Shape { side: "U*exp(K*U)/(exp(K*U) - 1)", integral: |z, k| rectifier_integral(z) / k, tail: HEAVY },
    Shape {
        side: "U*(2 - 3*exp(-K*U))/(1 - exp(-K*U))",
        integral: |z, k| (z.clone().square() * 1.5 - rectifier_integral(z)) / k,
        tail: HEAVY,
    },
    Shape { side: "exp(-exp(-K*U))", integral: |z, _| -gompertz_integral(-z), tail: FLAT },
    Shape { side: "exp(-K*U)*exp(-exp(-K*U))", integral: |z, _| (-(-z).exp()).exp(), tail: FLAT },
    Shape {
        side: "cosh(K*U)/cosh(2*K*U)",
        integral: |z, _| (z.sinh() * float("2").sqrt()).atan() / float("2").sqrt(),
        tail: FLAT,
    },
    Shape { side: "sinh(K*U)/sinh(2*K*U)", integral: |z, _| z.exp().atan(), tail: FLAT },
    Shape {
        side: "exp(-(K*U)^2)*cosh(K*U)",
        integral: |z, _| ((z.clone() - 0.5_f64).erf() + (z + 0.5_f64).erf()) * pi().sqrt() * float("0.25").exp() / 4,
        tail: FLAT,
    },
];

#[test]
fn bounded_products_of_huge_factors_cost_the_logarithm_of_their_steepness() {
    BOUNDED_PRODUCTS.iter().enumerate().for_each(|(turn, shape)| shape.cross(turn));
    for shape in &BOUNDED_PRODUCTS {
        shape.steps("1", Clock::Time, ("-1e9", "1e9"), budget("1e9"));
        shape.steps("1e6", Clock::Variable, ("4.999999", "12"), budget("1e6"));
    }
}

#[test]
fn a_quotient_that_cancels_to_another_factor_keeps_both() {
    // The quotient is exp(t^2).
    let side = "2*T*(exp(T + T^2) + exp(2*T + T^2))/(exp(T) + exp(2*T))*exp(T^2)/(1 + exp(T^2))";
    let integral = |u: &str| float(u).exp() - float(u).exp().ln_1p();
    let solution = integrate(side, Clock::Time, ("0", "1"), EPS, &options());
    assert_within(&solution.values()[0], &(integral("1") - integral("0")), EPS);
}

#[test]
fn a_hill_function_that_is_written_with_a_logarithm_is_cheap() {
    for n in STEEPNESS {
        let side = format!("1/(1 + exp(-{n}*log(T)))/T");
        let solution = integrate(&side, Clock::Variable, ("0.1", "3"), EPS, &limited(budget(n)));
        let integral = |t| softplus(float(t).ln() * float(n)) / float(n);
        assert_within(&solution.values()[0], &(integral("3") - integral("0.1")), EPS);
    }
}

#[test]
fn pulses_cost_the_logarithm_of_their_steepness() {
    PULSES.iter().enumerate().for_each(|(turn, shape)| shape.cross(turn));
}

#[test]
fn switches_cost_the_logarithm_of_their_steepness() {
    SWITCHES.iter().enumerate().for_each(|(turn, shape)| shape.cross(turn));
}

#[test]
fn so_do_switches_made_of_a_huge_exponential() {
    SWITCHES_OF_EXP.iter().enumerate().for_each(|(turn, shape)| shape.cross(turn));
}

#[test]
fn a_run_may_start_or_end_in_the_steep_part() {
    for shape in PULSES.iter().chain(&SWITCHES).chain(&SWITCHES_OF_EXP) {
        shape.steps("1e6", Clock::Time, ("0", "5.000001"), budget("1e6"));
        shape.steps("1e6", Clock::Variable, ("4.999999", "12"), budget("1e6"));
    }
}

#[test]
fn a_carrier_costs_nothing_outside_its_pulse() {
    // This integral holds only far from the pulse.
    let integral = |z: Float, k: &Float| {
        z.signum() * pi().sqrt() / 2 * (-(500_u32 / k.clone()).square()).exp() * float("5000").sin()
    };
    Shape { side: "exp(-(K*U)^2)*sin(1000*T)", integral, tail: FLAT }.cross(0);
}

#[test]
fn a_train_of_switches_costs_each_of_them() {
    for k in ["1e2", "1e6", "1e12"] {
        // The first variable is even and has the period 2 pi.
        let text = format!("x' = tanh({k}*sin(t)); y' = cos(t)*tanh({k}*sin(t))^2");
        let solution = done(run(&text, &["0", "0"], ("1", "4*pi - 1"), EPS, &limited(3 * budget(k))));
        let sine = float("1").sin();
        assert_within(&solution.values()[0], &float("0"), EPS);
        assert_within(&solution.values()[1], &(((float(k) * &sine).tanh() / float(k) - sine) * 2), EPS);
    }
}

#[test]
fn a_pulse_far_ahead_is_not_stepped_over() {
    for side in [
        "K/sqrt(pi)*exp(-(K*U)^2)",
        "K/2/cosh(K*U)^2",
        "K/4*(tanh(K*U + 1) - tanh(K*U - 1))",
        "K/4*(erf(K*U + 1) - erf(K*U - 1))",
        "K*exp(K*U - exp(K*U))",
    ] {
        for (k, clock, span, area) in
            [("1e3", Clock::Variable, ("3e6", "0"), "-1"), ("1e12", Clock::Time, ("0", "3e6"), "1")]
        {
            let side = side.replace('U', "(T - 1e6)").replace('K', k);
            let solution = integrate(&side, clock, span, "1e-9", &limited(budget(k) + 2 * FLAT));
            assert_within(&solution.values()[0], &float(area), "1e-9");
        }
    }
}
