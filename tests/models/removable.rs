//! Quotients whose two sides vanish together.

use super::closed::*;
use super::*;

/// Functions of `U`, each with its integral from 0.
const QUOTIENTS: [(&str, Closed); 9] = [
    ("1/(U/(exp(U) - 1))", exprel_integral),
    ("sin(U)/U", sine_integral),
    ("U^3/(exp(U) - 1)", planck_integral),
    ("(1 - cos(U))/U^2", |u| sine_integral(u.clone()) - (1 - u.clone().cos()) / u),
    ("1/tanh(U) - 1/U", |u| (u.clone().sinh() / u).ln()),
    ("log(1 + U)/U", |u| -(-u).li2()),
    ("(exp(U) - 1)/U", exprel_integral),
    ("exprel(U)", exprel_integral),
    ("0.1*U/(1 - exp(-U/10))", |u| u.clone().square() / 20 + (-(u / -10_i32).exp_m1()).li2() * 10),
];

/// Integrates each over a span of `T`, with the singularity at `T = at`.
fn check(at: &str, clock: Clock, span: (&str, &str), eps: &str) {
    let u = if at == "0" { "T".into() } else { format!("(T - {at})").replace("- -", "+ ") };
    for (side, integral) in QUOTIENTS {
        let solution = integrate(&side.replace('U', &u), clock, span, eps, &options());
        let integral = |t| if t == at { float("0") } else { integral(float(t) - float(at)) };
        assert_within(&solution.values()[0], &(integral(span.1) - integral(span.0)), eps);
    }
}

#[test]
fn at_the_start() {
    check("0", Clock::Time, ("0", "3"), "1e-30");
    check("0", Clock::Variable, ("0", "-0.5"), "1e-9");
    check("0.1", Clock::Variable, ("0.1", "3"), "1e-30");
}

#[test]
fn on_the_way() {
    check("0", Clock::Time, ("-0.7", "3"), "1e-30");
    check("0", Clock::Variable, ("3", "-0.7"), "1e-9");
    check("-40", Clock::Variable, ("-40.7", "-37"), "1e-30");
}

#[test]
fn at_the_end() {
    check("0", Clock::Time, ("3", "0"), "1e-30");
    check("-40", Clock::Variable, ("-40.7", "-40"), "1e-30");
}

#[test]
fn at_200_digits() {
    check("0", Clock::Time, ("0", "1"), "1e-200");
    check("-40", Clock::Variable, ("-40.6", "-39"), "1e-200");
}

#[test]
fn from_a_hair_beside_it() {
    for t0 in ["1e-25", "-1e-25", "-1e-100"] {
        let solution = integrate("(exp(T) - 1)/T", Clock::Variable, (t0, "1"), "1e-30", &options());
        assert_within(&solution.values()[0], &(exprel_integral(float("1")) - exprel_integral(float(t0))), "1e-30");
    }
}

#[test]
fn again_and_again() {
    // u = sin(t) passes 0 seven times.
    let text = "y' = sin(u)/u*u'; u'' = -u";
    let solution = done(run(text, &["0", "0", "1"], ("0", "20"), "1e-30", &options()));
    assert_within(&solution.values()[0], &sine_integral(float("20").sin()), "1e-30");
}

#[test]
fn several_zeros_of_one_denominator() {
    // By partial fractions, each is a sum of `weight · sin(pi*(T - zero))/(T - zero)`.
    let rows: [(&str, &[(f64, f64)]); 5] = [
        ("sin(pi*T)/(1 - T^2)", &[(0.5, 1.0), (-0.5, -1.0)]),
        ("cos(pi*T)/(1 - 4*T^2)", &[(0.25, 0.5), (0.25, -0.5)]),
        ("sin(pi*T)/(T*(T - 1))", &[(-1.0, 0.0), (-1.0, 1.0)]),
        ("sin(pi*T)/(T - T^3)", &[(1.0, 0.0), (0.5, 1.0), (0.5, -1.0)]),
        ("sin(pi*T)/(T^2 - 3*T + 2)", &[(1.0, 1.0), (1.0, 2.0)]),
    ];
    for (side, parts) in rows {
        for (clock, span) in [(Clock::Time, ("-1.3", "2.2")), (Clock::Variable, ("1", "-0.5"))] {
            let add = |t, total, &(weight, zero): &(f64, f64)| total + sine_integral((float(t) - zero) * pi()) * weight;
            let integral = |t| parts.iter().fold(float("0"), |total: Float, part| add(t, total, part));
            let solution = integrate(side, clock, span, "1e-30", &options());
            assert_within(&solution.values()[0], &(integral(span.1) - integral(span.0)), "1e-30");
        }
    }
    let solution = integrate("(1 - T^3)/(1 - T^2)", Clock::Time, ("0", "2"), "1e-30", &options());
    assert_within(&solution.values()[0], &(float("3").ln() + 2), "1e-30");
}

#[test]
fn a_pole_beside_a_removable_zero_ends_the_run_under_its_name() {
    let long = "(1 + t + t^2 + t^3 + t^4 + t^5 + t^6 + t^7 + t^8 + t^9 + t^10 + t^11 + t^12)/(1 - t^3)";
    for (side, name) in [
        ("(exp(t) - 1)/t/(1 - t)", "(exp(t) - 1)/t/(1 - t)"),
        ("(1 + t^3)/(1 - t^2)", "(1 + t^3)/(1 - t^2)"),
        (long, "(1 + t + t^2 + t^3 + t^4 + t^5 + ... t^7 + t^8 + t^9 + t^10 + t^11 + t^12)/(1 - t^3)"),
    ] {
        let options = options_with(|options| options.set_min_step("1e-6").unwrap());
        let Outcome::Stopped(stopped) = run(&format!("y' = {side}"), &["0"], ("-2", "2"), "1e-9", &options) else {
            panic!("it passed the pole")
        };
        assert!(stopped.to_string().contains(&format!("`{name}`")), "{stopped}");
        assert!((0.999..1.0).contains(&parts(stopped.last().time()).0.to_f64()), "{stopped}");
    }
}

#[test]
fn a_variable_that_lies_too_deep_to_be_found_is_not_taken_for_a_constant() {
    let bracket = |name: char| (0..31).map(|i| format!("{name}{i}")).collect::<Vec<_>>();
    let (u, v) = (bracket('u'), bracket('v'));
    let resting: String = u.iter().chain(&v).map(|name| format!("; {name}' = 0")).collect();
    let wide = format!("({})*({}) + exp(1)*sin(x)", u.join(" + "), v.join(" + "));
    let text = format!("y' = (B*(1 + x) - B)/x; x' = 1; B = {wide}{resting}");
    let y0 = [&["0", "1"][..], &["0"; 62]].concat();
    let integral = (float("1").cos() - float("2").cos()) * float("1").exp();
    assert_within(&done(run(&text, &y0, ("0", "1"), "1e-20", &options())).values()[0], &integral, "1e-20");

    let text = format!("y' = (x^2 + {}exp(1)*x{})/x^2; x' = 1", "sin(".repeat(64), ")".repeat(64));
    let options = options_with(|options| options.set_min_step("1e-3").unwrap());
    assert!(matches!(run(&text, &["0", "-1"], ("0", "2"), "1e-6", &options), Outcome::Stopped(_)));
}
